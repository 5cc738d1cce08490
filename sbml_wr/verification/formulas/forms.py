"""A normal form for formulas: polynomials in leaves, and in atoms that two models share.

A leaf is a variable, the time or a free parameter. An atom is a sum under a negative or fractional
power, a function of forms, or a step, which is 1 above a threshold and 0 below. Comparisons, logic
and piecewise functions are polynomials in steps. Equal forms are equal functions.
"""

import itertools
import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from typing import NamedTuple, TypeAlias

from sbml_wr import limits
from sbml_wr.errors import LimitReached, Unsupported
from sbml_wr.exact.arithmetic import bounded, ends, evaluate, nearest
from sbml_wr.exact.complexes import Complex, add
from sbml_wr.exact.numbers import ONE, ZERO, Rational, exponent
from sbml_wr.exact.polynomials import UNIT, Polynomial

Form: TypeAlias = Polynomial
Region: TypeAlias = Mapping[str, bool]  # which steps are on

TIME = "(time)"  # no id is spelled so
ROUNDING = Rational(1, 10**13)  # numbers within an atom that are so close are one number
_PRODUCT_TERMS = 20_000  # the factors of a larger product stay whole
_HASTY_TERMS = 100
_REGIONS = 64  # into which a function of piecewise arguments is split


class Atom(NamedTuple):
    op: str  # an operator of MathML, "sum", or a name for what has no value
    args: tuple[Form, ...]


class Heaviside(NamedTuple):
    """A function that is 1 above a threshold and 0 below. They sort as they come on."""

    base: str  # an atom, of a sum without a constant
    threshold: Rational
    strict: bool  # it is still off at the threshold


def constant(c: Rational) -> Form:
    return {(): c} if c else {}


def symbol(name: str) -> Form:
    return {((name, 1),): ONE}


def number(form: Form) -> Rational | None:
    """The value of a form that is a constant."""
    return None if any(form) else form.get((), ZERO)


def scaled(form: Form, c: Rational) -> Form:
    return {monomial: c * x for monomial, x in form.items()} if c else {}


def summed(forms: Iterable[Form]) -> Form:
    total: Form = {}
    for form in forms:
        for monomial, c in form.items():
            total[monomial] = total[monomial] + c if monomial in total else c
    return {monomial: c for monomial, c in total.items() if c}


def minus(first: Form, second: Form) -> Form:
    return summed([first, scaled(second, -ONE)])


def monic(form: Form) -> tuple[Rational, Form]:
    """Split a form into a factor and a rest that is the same for all its multiples."""
    lead = form[min(form)] if form else ONE
    return lead, scaled(form, 1 / lead)


def names(forms: Iterable[Form]) -> set[str]:
    return {name for form in forms for monomial in form for name, _ in monomial}


class Forms:
    """The table of atoms, and the operations that need it.

    A `hasty` one multiplies out less. That is enough where two formulas are spelled alike.
    """

    def __init__(self, nonnegative: Collection[str] = (), hasty: bool = False) -> None:
        self.kept_factors = False  # whether a product was too large to be multiplied out
        self._largest_product = _HASTY_TERMS if hasty else _PRODUCT_TERMS
        self.atoms: dict[str, Atom] = {}
        self.steps: dict[str, Heaviside] = {}
        self.asked_for_signs = False  # whether more `nonnegative` leaves might change a form
        self.is_inexact = False  # whether an irrational constant was cut off
        self._nonnegative = {TIME, *nonnegative}
        self._alike: dict[object, list[str]] = {}
        self._ladders: dict[str, dict[Rational, dict[bool, str]]] = {}
        self._budget = limits.Budget(
            10 * limits.EXPANDED_TERMS,
            lambda: LimitReached("The formulas are too large to be compared."),
        )

    def atom(self, op: str, *args: Form) -> str:
        alike = self._alike.setdefault((op, *map(frozenset, args)), [])
        for name in alike:
            pairs = zip(args, self.atoms[name].args, strict=True)
            if all(_alike(new, old) for new, old in pairs):
                return name
        alike.append(name := f"#{len(self.atoms)}")
        self.atoms[name] = Atom(op, args)
        return name

    def times(self, first: Form, second: Form) -> Form:
        if first is UNIT or second is UNIT:
            return second if first is UNIT else first
        if min(len(first), len(second)) > 1 and len(first) * len(second) > self._largest_product:
            self.kept_factors = True
            first, second = symbol(self.atom("sum", first)), symbol(self.atom("sum", second))
        self._budget.spend(len(first) * len(second))
        product: Form = {}
        for y, a in first.items():
            for z, b in second.items():
                monomial = self._merged(add(y, z)) if y and z else y or z
                product[monomial] = product[monomial] + a * b if monomial in product else a * b
        return {monomial: bounded(c) for monomial, c in product.items() if c}

    def power(self, base: Form, n: Rational) -> Form:
        if n.denominator > 1 or n < 0:
            return self.by_regions(lambda x: self._root(x, n), base)
        result = UNIT
        for bit in f"{int(n):b}":
            result = self.times(self.times(result, result), base if bit == "1" else UNIT)
        return result

    def function(self, op: str, *args: Form) -> Form:
        """Apply a function to forms. An irrational constant is taken to some 300 digits."""
        values = [x for x in map(number, args) if x is not None]
        if len(values) < len(args):
            return symbol(self.atom(op, *args))
        try:
            value = evaluate(op, values)
        except Unsupported:
            return symbol(self.atom(f"{op} without a value", *args))
        self.is_inexact |= not isinstance(value, Rational)
        return constant(ends(value)[0] if nearest(value) else ZERO)

    def above(self, form: Form, strict: bool) -> Form:
        """1 where the form is above zero, or at it if not `strict`; else 0."""
        return self.by_regions(lambda x: self._above(x, strict), form)

    def ramp(self, form: Form) -> Form:
        """max(form, 0)"""
        return self.by_regions(self._ramp, form)

    def step(self, base: str, threshold: Rational, strict: bool) -> Form:
        known = threshold < 0 or (threshold == 0 and not strict)
        if known and self.is_nonnegative(symbol(base)):
            return UNIT
        ladder = self._ladders.setdefault(base, {})
        if threshold not in ladder:
            threshold = next((t for t in ladder if _close(t, threshold)), threshold)
        name = ladder.setdefault(threshold, {}).setdefault(strict, f"#step{len(self.steps)}")
        self.steps[name] = Heaviside(base, threshold, strict)
        return symbol(name)

    def by_regions(self, f: Callable[..., Form], *args: Form) -> Form:
        """A function of piecewise arguments, as a piecewise function."""
        regions = list(itertools.islice(self.regions(args), _REGIONS + 1)) if self.steps else []
        if not 1 < len(regions) <= _REGIONS:
            return f(*args)
        pieces = []
        for region in regions:
            piece = f(*(within(x, region) for x in args))
            for name, on in region.items():
                piece = self.times(piece, symbol(name) if on else minus(UNIT, symbol(name)))
            pieces.append(piece)
        return summed(pieces)

    def regions(self, forms: Iterable[Form]) -> Iterator[Region]:
        """Each way in which the steps of these forms can be on, if their bases are independent."""
        ladders: dict[str, list[str]] = {}
        for name in sorted(names(forms) & self.steps.keys(), key=self.steps.__getitem__):
            ladders.setdefault(self.steps[name].base, []).append(name)
        for heights in itertools.product(*(range(len(rungs) + 1) for rungs in ladders.values())):
            pairs = zip(ladders.values(), heights, strict=True)
            yield {name: n < height for rungs, height in pairs for n, name in enumerate(rungs)}

    def contents(self, forms: Iterable[Form]) -> set[str]:
        """The leaves, atoms and steps of these forms, at any depth."""
        found = names(forms)
        queue = list(found)
        for name in queue:
            if name in self.steps:
                new = {self.steps[name].base} - found
            else:
                new = names(self.atoms[name].args) - found if name in self.atoms else set()
            found |= new
            queue += new
        return found

    def leaves(self, forms: Iterable[Form]) -> set[str]:
        return {name for name in self.contents(forms) if name[0] != "#"}

    def is_nonnegative(self, form: Form) -> bool:
        """Tell whether each term of the form is plainly not negative."""
        return all(
            c > 0 and all(n % 2 == 0 or self._known(s) for s, n in y) for y, c in form.items()
        )

    def _known(self, name: str) -> bool:
        if atom := self.atoms.get(name):
            return atom.op == "exp" or (atom.op == "sum" and self.is_nonnegative(atom.args[0]))
        known = name in self.steps or name in self._nonnegative
        self.asked_for_signs |= not known
        return known

    def _merged(self, monomial: Complex) -> Complex:
        """A product of steps on one base is the highest of them."""
        if not self.steps:
            return monomial
        steps = sorted([(self.steps[s], s) for s, _ in monomial if s in self.steps])
        highest = {step.base: (name, 1) for step, name in steps}
        return add(tuple([p for p in monomial if p[0] not in self.steps]), highest.values())

    def _above(self, form: Form, strict: bool) -> Form:
        if (value := number(form)) is not None:
            return constant(Rational(int(value > 0 if strict else value >= 0)))
        lead, rest = monic({monomial: c for monomial, c in form.items() if monomial})
        base, threshold = self.atom("sum", rest), -form.get((), ZERO) / lead
        if lead > 0:
            return self.step(base, threshold, strict)
        return minus(UNIT, self.step(base, threshold, not strict))

    def _ramp(self, form: Form) -> Form:
        if self.is_nonnegative(scaled(form, -ONE)):
            return {}
        if self.is_nonnegative(form):
            return form
        # Either strictness would do. This one gives a form and its negative the same step.
        return self.times(form, self._above(form, strict=form[min(filter(None, form))] > 0))

    def _root(self, base: Form, n: Rational) -> Form:
        """A negative or fractional power. The common factor of the terms comes out of it."""
        if number(base) is not None:
            return self.function("power", base, constant(n))
        if n < 0 and self._is_infinite(base):
            return {}
        whole = n.denominator == 1
        common = self._common(base) if whole or len(base) == 1 else ()
        # A root of x^2 is |x|, and x*y has a root where x and y have none.
        signed = [] if whole else [m for name, m in common if not self._known(name)]
        if len(signed) > 1 or any(m % 2 == 0 for m in signed):
            common = ()
        rest = self.expanded({add(y, common, -1): c for y, c in base.items()})
        if not rest:
            return self.function("power", rest, constant(n))
        if not whole and number(rest) is not None and rest[()] < 0:
            common, rest = (), base
        lead = rest[min(rest)] if whole else abs(rest[min(rest)])
        powers = add((), common, exponent(n))
        if number(rest) is None:
            powers = add(powers, [(self.atom("sum", scaled(rest, 1 / lead)), exponent(n))])
        factor = self.function("power", constant(lead), constant(n))
        return self.times(factor, self.expanded({powers: ONE}))

    def _is_infinite(self, form: Form) -> bool:
        """Tell whether a term divides by zero. Simulators take 5/(1 + K/0) as 0."""
        plain = (y for y in form if not any(name in self.steps for name, _ in y))
        return any(n > 0 and self._is_pole(name) for y in plain for name, n in y)

    def _is_pole(self, name: str) -> bool:
        match self.atoms.get(name):
            case Atom("power without a value", (base, _)):
                return not base
            case Atom("sum", (terms,)):
                return self._is_infinite(terms)
        return False

    def _common(self, form: Form) -> Complex:
        powers = [dict(monomial) for monomial in form]
        smooth = names([form]) - self.steps.keys()
        return add((), [(name, min(p.get(name, 0) for p in powers)) for name in smooth])

    def expanded(self, form: Form) -> Form:
        """With the whole positive powers of sums multiplied out."""
        terms = []
        for monomial, c in form.items():
            sums = [(s, math.floor(n)) for s, n in monomial if n >= 1 and self.is_sum(s)]
            term = {add(monomial, sums, -1): c}
            for name, n in sums:
                term = self.times(term, self.power(self.atoms[name].args[0], Rational(n)))
            terms.append(term)
        return summed(terms)

    def is_sum(self, name: str) -> bool:
        return name in self.atoms and self.atoms[name].op == "sum"


def within(form: Form, region: Region) -> Form:
    """What is left of a form where these steps are on or off."""
    return summed(
        {tuple([power for power in monomial if power[0] not in region]): c}
        for monomial, c in form.items()
        if all(region.get(name, True) for name, _ in monomial)
    )


def can_cancel(form: Form) -> bool:
    """Tell whether a form may be like (time - 48)^8 + 1, whose last digits decide its value."""
    signs = {c > 0 for c in form.values()}
    return len(signs) == 2 and len(form) > 2 and any(n > 1 for y in form for _, n in y)


def _alike(new: Form, old: Form) -> bool:
    return new == old or (not can_cancel(new) and all(_close(c, old[y]) for y, c in new.items()))


def _close(x: Rational, y: Rational) -> bool:
    return x == y or abs(x - y) <= ROUNDING * abs(x)
