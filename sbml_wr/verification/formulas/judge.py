"""Judges whether two formulas are the same, and looks for a point at which they differ."""

from collections.abc import Collection, Iterator
from random import Random
from typing import NamedTuple

from sbml_wr.english import some
from sbml_wr.errors import Unsupported
from sbml_wr.exact.arithmetic import Number, evaluate, is_true, nearest
from sbml_wr.exact.complexes import show_monomial
from sbml_wr.exact.numbers import ONE, ZERO, Rational, brief, rational, to_float
from sbml_wr.odes.scope import Memo

from .forms import ROUNDING, TIME, Form, Forms, minus, names, number, summed, symbol, within
from .identity import RELATIVE, Sides, cancel
from .twins import Mismatch, Unproved

Point = dict[str, Rational]

_POINTS = 120
_ENOUGH = 10
_JUMPING = {"floor", "ceiling", "rem", "quotient", "factorial"}
_SEEN = Rational(1, 10**6)  # a term that is never this share of the whole was not put to the test

_UNRESOLVED = Rational(1, 10**250)  # irrational constants are known to some 300 digits


class Samples(NamedTuple):
    witness: Point | None = None  # where the forms differ
    telling: bool = False  # they agree, each term counted somewhere, and nothing jumps in between
    error: Rational = ZERO


def sample(forms: Forms, first: Form, second: Form) -> Samples:
    contents = forms.contents([first, second])
    unseen, count, worst = {*first, *second}, 0, ZERO
    for point in _points(forms, contents):
        try:
            values = Values(forms, point)
            pieces = [values.piece(first), values.piece(second)]
            x, y = (nearest(values.of(piece)) for piece in pieces)
            sizes = [(z, abs(nearest(values.of({z: c})))) for p in pieces for z, c in p.items()]
        except Unsupported:
            continue
        gross = sum((size for _, size in sizes), ZERO)
        if abs(x - y) > RELATIVE * abs(x) + ROUNDING * gross:
            return Samples(point)
        unseen -= {z for z, size in sizes if size > _SEEN * gross}
        count, worst = count + 1, max(worst, abs(x - y) / (gross or ONE))
    jumps = any(
        name in forms.steps or (name in forms.atoms and forms.atoms[name].op in _JUMPING)
        for name in contents
    )
    return Samples(telling=count >= _ENOUGH and not unseen and not jumps, error=worst)


def _points(forms: Forms, contents: set[str]) -> Iterator[Point]:
    """Yield seeded points: near 1, on every scale, and around the numbers in the forms."""
    leaves = sorted(name for name in contents if name[0] != "#")
    args = [arg for name in contents & forms.atoms.keys() for arg in forms.atoms[name].args]
    numbers = {abs(c) ** n for arg in args for c in arg.values() for n in (1, -1)}
    thresholds: dict[str, list[Rational]] = {leaf: [] for leaf in leaves}
    for step in sorted(forms.steps[name] for name in contents & forms.steps.keys()):
        for leaf in forms.leaves([symbol(step.base)]):
            thresholds[leaf].append(step.threshold)
    marks = sorted({ONE, *(rational(to_float(c)) for c in numbers)})
    signed = {leaf for leaf in leaves if not forms.is_nonnegative(symbol(leaf))}
    draw = Random(0)

    def value(leaf: str, kind: int, scale: Rational) -> Rational:
        near = Rational(draw.randint(30, 300), 101)
        if kind >= 2 and thresholds[leaf]:
            at = draw.choice(thresholds[leaf])
            share = Rational(draw.choice([0, -1, 1, 1]), draw.choice([1, 10, 10**3, 10**9]))
            away = share * (abs(at) or ONE)
            if at + away >= 0 or leaf in signed:
                return at + away
        sizes = [near, near * scale, draw.choice(marks), near * draw.choice([*marks, scale])]
        return sizes[kind] * (draw.choice([1, 1, -1]) if kind % 2 and leaf in signed else 1)

    for n in range(_POINTS):
        scale = Rational(10) ** draw.randint(-12, 12)
        yield {leaf: value(leaf, n % 4, scale) for leaf in leaves}


class Values:
    """Evaluates forms at one point. Raises Unsupported where a form has no value."""

    def __init__(self, forms: Forms, point: Point) -> None:
        self._forms, self._point = forms, point
        self._value = Memo(self._look_up)

    def piece(self, form: Form) -> Form:
        """The piece that applies. The others need have no value here."""
        steps = names([form]) & self._forms.steps.keys()
        return within(form, {name: is_true(self._value(name)) for name in steps})

    def of(self, form: Form) -> Number:
        terms: list[Number] = [ZERO]
        for monomial, c in self.piece(form).items():
            powers = [evaluate("power", [self._value(s), Rational(n)]) for s, n in monomial]
            terms.append(evaluate("times", [c, *powers]))
        return evaluate("plus", terms)

    def _look_up(self, name: str) -> Number:
        if step := self._forms.steps.get(name):
            relation = "gt" if step.strict else "geq"
            return evaluate(relation, [self._value(step.base), step.threshold])
        if atom := self._forms.atoms.get(name):
            return evaluate("plus" if atom.op == "sum" else atom.op, [*map(self.of, atom.args)])
        return self._point[name]


class Judge:
    """With `exact`, every term of the first model is real, however small.

    Events set the `switched` leaves, perhaps never to values at which two formulas differ.
    """

    def __init__(self, forms: Forms, exact: bool, switched: Collection[str] = ()) -> None:
        self.forms = forms
        self.error = ZERO
        self.sampled = False  # whether some pair agreed only at samples
        self._exact, self._switched = exact, switched

    def proves(self, sides: Sides) -> bool:
        """Tell whether the sides are proved equal, up to the digits that a file holds."""
        rest = cancel(self.forms, sides)
        return rest.is_empty and rest.error <= ROUNDING

    def require_digits(self, what: str, sides: Sides) -> None:
        """Require equality to the last digit, since in an event any difference can matter."""
        rest = cancel(self.forms, sides)
        if rest.is_empty and rest.error > ROUNDING:
            raise Mismatch(f"{what} is off by {to_float(rest.error):.1g} of its size")
        self.require(what, sides)

    def require(self, what: str, sides: Sides, integrated: bool = False) -> None:
        """Raises Mismatch unless the sides are one function, or are smooth and agree at samples."""
        rest = cancel(self.forms, sides, integrated, self._exact)
        self.error = max(self.error, rest.error)
        if rest.is_empty:
            return
        first, second = map(summed, rest.sides)
        gap = max(map(abs, minus(first, second).values()), default=ZERO)
        if self.forms.is_inexact and gap < _UNRESOLVED:
            raise Unproved(f"rounding leaves open whether {what} is the same in both")
        is_certain = self.forms.leaves([first, second]).isdisjoint(self._switched)
        difference = Mismatch if is_certain else Unproved
        x, y = (number(summed(side)) for side in sides)
        if x is not None and y is not None and not integrated:
            raise Mismatch(_unequal(what, x, y))
        if all(name[0] != "#" for name in names([first, second])):
            monomial = min(first | second)
            x, y = first.get(monomial, ZERO), second.get(monomial, ZERO)
            shown = show_monomial(monomial).replace(TIME, "time")
            raise difference(_unequal(f"the coefficient of {shown} in {what}", x, y))
        found = sample(self.forms, first, second)
        if found.witness is not None:
            where = some(
                f"{s.replace(TIME, 'time')} = {brief(x)}" for s, x in found.witness.items()
            )
            raise difference(f"at {where}, {what} is not the same in both")
        if rest.is_final or not found.telling:
            raise Unproved(f"the formulas for {what} differ")
        self.sampled, self.error = True, max(self.error, found.error)


def _unequal(what: str, x: Rational, y: Rational) -> str:
    first, second = (f"{to_float(n):.12g}" for n in (x, y))
    if first == second:
        second = f"{first} {'+' if y > x else '-'} {to_float(abs(y - x)):.3g}"
    return f"{what} is {first} in the first model and {second} in the second"
