"""Proofs that two sums of forms are one function, up to the rounding of their coefficients."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple, TypeAlias

from sbml_wr.exact.complexes import Complex, add
from sbml_wr.exact.numbers import ONE, ZERO, Rational

from .elementary import with_exponentials_joined
from .forms import ROUNDING, TIME, Form, Forms, constant, minus, names, summed, symbol, within

Parts: TypeAlias = Sequence[Form]  # to be summed. Rounding leaves a trace only where parts cancel
Sides: TypeAlias = tuple[Parts, Parts]

RELATIVE = Rational(1, 10**9)  # how far the models may differ in a number that is not zero
_OF_A_PART = Rational(1, 10**6)  # and in the least share of a reaction in that number
_REGIONS = 4096
_CLEARED_TERMS = 4000


class Rest(NamedTuple):
    """What is left of two sides when all that is shown equal is taken out."""

    sides: Sides
    error: Rational  # the largest in what was taken out

    @property
    def is_empty(self) -> bool:
        return not any(part for side in self.sides for part in side)


def cancel(forms: Forms, sides: Sides, integrated: bool = False, exact: bool = False) -> Rest:
    """Take out of both sides all that is proved equal.

    If the sides are `integrated` over time, their values at a single instant do not count. If the
    first is `exact`, none of its terms is put down to rounding.
    """
    rest = _by_coefficients(forms, sides, exact)
    if not rest.is_empty and forms.steps:
        a, b = ([_open_steps(forms, part, integrated) for part in side] for side in rest.sides)
        rest = _worse(_by_coefficients(forms, (a, b), exact), rest)
    for leaves in _neighbourhoods(forms, rest.sides):
        near, far = _split(forms, rest.sides, leaves)
        if (cleared := _cleared(forms, near)) and cleared.is_empty:
            rest = _worse(Rest(far, cleared.error), rest)
    if not rest.is_empty and (cleared := _cleared(forms, rest.sides)) and cleared.is_empty:
        return _worse(cleared, rest)
    return rest


def _worse(rest: Rest, earlier: Rest) -> Rest:
    return rest._replace(error=max(rest.error, earlier.error))


def _by_coefficients(forms: Forms, sides: Sides, exact: bool) -> Rest:
    """The coefficient of each monomial is compared in each region that its steps make."""
    a, b = map(summed, sides)
    if a == b:
        return Rest(((), ()), ZERO)

    def smooth(y: Complex) -> Complex:
        return tuple([power for power in y if power[0] not in forms.steps]) if forms.steps else y

    unequal: dict[Complex, tuple[dict[int, Form], dict[int, Form]]] = {
        smooth(y): ({}, {}) for y in a | b if a.get(y) != b.get(y)
    }
    for which, side in enumerate(sides):
        for n, part in enumerate(side):
            for y, c in part.items():
                if (shares := unequal.get(key := smooth(y))) is not None:
                    shares[which].setdefault(n, {})[() if y == key else add(y, key, -1)] = c
    worst, left = ZERO, set()
    for key, (first, second) in unequal.items():
        error = _error(forms, [*first.values()], [*second.values()], exact)
        if error is None:
            left.add(key)
        else:
            worst = max(worst, error)
    one, two = (
        [{y: c for y, c in part.items() if smooth(y) in left} for part in side if left]
        for side in sides
    )
    return Rest((one, two), worst)


def _error(forms: Forms, first: Parts, second: Parts, exact: bool) -> Rational | None:
    """Return the relative gap of two sums of steps, or None if it is more than rounding."""
    regions = list(islice(forms.regions([*first, *second]), _REGIONS + 1)) if forms.steps else [{}]
    if len(regions) > _REGIONS:
        return None
    worst = ZERO
    for region in regions:
        xs, ys = (
            [(within(part, region) if region else part).get((), ZERO) for part in side]
            for side in (first, second)
        )
        x, y = sum(xs, ZERO), sum(ys, ZERO)
        if x and y:
            error, limit = abs(x - y) / abs(x), RELATIVE
        elif x and exact:
            return None
        else:
            error, limit = abs(x + y) / (sum(map(abs, xs if x else ys)) or ONE), ROUNDING
        if error > limit or (x != y and _hides_a_part(xs, ys)):
            return None
        worst = max(worst, error)
    return worst


def _hides_a_part(xs: Sequence[Rational], ys: Sequence[Rational]) -> bool:
    """A slow leak beside a fast exchange is a tiny share of their sum, and is no rounding."""
    first, second = Counter(filter(None, xs)), Counter(filter(None, ys))
    sizes = [abs(x) for x in ((first - second) + (second - first)).elements()]
    gap = abs(sum(xs, ZERO) - sum(ys, ZERO))
    return gap > ROUNDING * sum(sizes) and gap > _OF_A_PART * min(sizes)


def _open_steps(forms: Forms, form: Form, integrated: bool) -> Form:
    """Put > in place of >= wherever the value at the threshold cannot tell them apart."""
    for name in sorted(names([form]) & forms.steps.keys()):
        step = forms.steps[name]
        base = forms.atoms[step.base].args[0]
        jump = minus(within(form, {name: True}), off := within(form, {name: False}))
        if integrated and base == symbol(TIME):
            on = forms.step(step.base, step.threshold, strict=step.threshold > 0)
        elif not step.strict and _vanishes(forms, jump, minus(base, constant(step.threshold))):
            on = forms.step(step.base, step.threshold, strict=True)
        else:
            continue
        form = summed([off, forms.times(jump, on)])
    return form


def _vanishes(forms: Forms, form: Form, equation: Form) -> bool:
    """Whether the form is zero where the equation is, as shown by solving that for one leaf."""
    for monomial, c in equation.items():
        if len(monomial) == 1 and monomial[0][1] == 1:
            name = monomial[0][0]
            value = {y: -x / c for y, x in equation.items() if y != monomial}
            powers = {y: Rational(dict(y).get(name, 0)) for y in form}
            if all(n >= 0 for n in powers.values()):
                return not summed(
                    forms.times({add(y, monomial, -n): form[y]}, forms.power(value, n))
                    for y, n in powers.items()
                )
    return False


def _neighbourhoods(forms: Forms, sides: Sides) -> Iterator[set[str]]:
    """Yield the leaves of each denominator, since clearing all at once often costs too much."""
    monomials = {y for side in sides for part in side for y in part}
    found = {frozenset(_below(forms, y)) for y in monomials} - {frozenset()}
    if len(found) > 1:
        yield from map(set, sorted(found, key=lambda leaves: (len(leaves), sorted(leaves))))


def _below(forms: Forms, monomial: Complex) -> set[str]:
    return forms.leaves(symbol(name) for name, n in monomial if n < 0 and forms.is_sum(name))


def _split(forms: Forms, sides: Sides, leaves: set[str]) -> tuple[Sides, Sides]:
    """The terms with a denominator in these leaves, and the others."""
    monomials = {y for side in sides for part in side for y in part}
    near = {y for y in monomials if set() < _below(forms, y) <= leaves}

    def kept(side: Parts, wanted: bool) -> Parts:
        return [{y: c for y, c in part.items() if (y in near) == wanted} for part in side]

    a, b = sides
    return (kept(a, True), kept(b, True)), (kept(a, False), kept(b, False))


def _cleared(forms: Forms, sides: Sides) -> Rest | None:
    """The rest when both sides are multiplied by their denominators. None if that is too long."""
    parts = [part for side in sides for part in side if part]
    middle = sum(map(bool, sides[0]))
    done: set[str] = set()
    while sums := {name for name in names(parts) - done if forms.is_sum(name)}:
        name = max(sums, key=lambda name: int(name[1:]))  # the outermost
        done.add(name)
        least = min(math.floor(dict(y).get(name, 0)) for part in parts for y in part)
        factor = [(name, max(0, -least))]
        if sum(map(len, parts)) * len(forms.atoms[name].args[0]) > 10 * _CLEARED_TERMS:
            return None
        parts = [forms.expanded({add(y, factor): c for y, c in part.items()}) for part in parts]
        if sum(map(len, parts)) > _CLEARED_TERMS:
            return None
    if not done:
        return Rest(sides, ZERO)
    parts = [with_exponentials_joined(forms, part) for part in parts]
    return _by_coefficients(forms, (parts[:middle], parts[middle:]), exact=False)
