"""An expansion that keeps each denominator whole, so that a sum of fractions stays a sum."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property

from sbml_wr.exact.arithmetic import Number
from sbml_wr.exact.complexes import Complex, add, make_complex
from sbml_wr.exact.formula import Apply, Formula, negative, symbols, total, walk
from sbml_wr.exact.intervals import NONNEGATIVE, REAL, Interval
from sbml_wr.exact.numbers import ONE, ZERO, Exponent, Rational
from sbml_wr.exact.polynomials import UNIT, Polynomial, Quotient, TooIntricate
from sbml_wr.odes.expansion import Dependence, Expansion, Opaque, Value, as_quotient
from sbml_wr.odes.field import VectorField
from sbml_wr.odes.parameters import inputs_of_events
from sbml_wr.odes.polynomial.system import Factor
from sbml_wr.odes.scope import Scope

from .terms import Complement, Denominator, Sum, Summand

_SUMMANDS = 300  # of one product; a larger one stays whole


def linear_part(terms: Polynomial, variables: Collection[str]) -> Complement | None:
    """The constant and linear terms of a polynomial, if they have both signs."""
    linear = {
        y[0][0]: c
        for y, c in terms.items()
        if len(y) == 1 and y[0][1] == 1 and y[0][0] in variables
    }
    form = Complement(terms.get((), ZERO), make_complex(linear))
    signs = {c > 0 for c in [*linear.values(), form.constant] if c}
    return form if len(signs) == 2 else None


def multiple(form: Complement, complement: Complement) -> Rational | None:
    """The t > 0 for which form - t * complement has no negative part, if the negatives agree."""
    first, second = (dict([*f.weights, ("", f.constant)]) for f in (form, complement))
    lowered = [s for s, c in second.items() if c < 0]
    times = Rational(first.get(lowered[0], 0)) / second[lowered[0]]
    if times <= 0 or any(first.get(s, 0) != times * second[s] for s in lowered):
        return None
    rest = (first.get(s, 0) - times * second.get(s, 0) for s in first | second)
    return times if all(c >= 0 for c in rest) else None


def parts_of(formula: Formula, definitions: Mapping[str, Formula]) -> list[Formula]:
    """The summands as they are written, each with its sign."""
    match formula:
        case str() if formula in definitions:
            return parts_of(definitions[formula], definitions)
        case Apply("plus", args):
            return [part for a in args for part in parts_of(a, definitions)]
        case Apply("minus", (*first, last)):
            kept = [part for a in first for part in parts_of(a, definitions)]
            return kept + [negative(part) for part in parts_of(last, definitions)]
    return [formula]


class Fractions(Expansion):
    """Every value is a polynomial, in which a denominator is an atom with a negative power.

    Linear forms with a negative weight are noted in `forms`, and written in `complements`. A root
    is taken apart as if its variables were never negative, unless they are `unsigned`. With
    `laws`, the form of a law is asked for a range wherever plain intervals show none.
    """

    def __init__(
        self,
        scope: Scope,
        variables: Collection[str],
        free: Collection[str],
        complements: Mapping[str, Complement],
        unsigned: Collection[str] = (),
        laws: VectorField | None = None,
        splits_sums: bool = False,
    ) -> None:
        super().__init__(scope, variables, free)
        self.forms: dict[Complement, None] = {}
        self.differences: dict[Formula, None] = {}
        self.coincidences: dict[Formula, None] = {}
        self.divisors: set[str] = set()
        self.rooted: set[str] = set()  # the variables whose sign a root has relied on
        self._complements, self._unsigned = complements, unsigned
        self._laws, self._splits_sums = laws, splits_sums
        self.is_sharpened = self.has_whole_sum = False
        self._below: dict[str, Polynomial] = {}
        self._sums: dict[str, Sum] = {}
        self._known: dict[frozenset[tuple[Complex, Rational]], str] = {}

    def parts(self, value: Value) -> Iterator[tuple[tuple[Complex, Factor, Denominator], Rational]]:
        for powers, c in self._cleared(as_quotient(value).numerator).items():
            below = [(self._sums[s], -n) for s, n in powers if s in self._below]
            yield (*self._split(powers), tuple(sorted(below))), c

    def _split(self, powers: Complex) -> tuple[Complex, Factor]:
        return (
            tuple([(s, n) for s, n in powers if s not in self.atoms]),
            tuple([(s, n) for s, n in powers if s in self.atoms and s not in self._below]),
        )

    def _summands(self, polynomial: Polynomial) -> Sum:
        return tuple(sorted(Summand(*self._split(y), c) for y, c in polynomial.items()))

    def _algebraic(self, formula: Apply, args: list[Value]) -> Value | None:
        if self._is_root_of_quadratic(formula, args):
            for part in () if self._free else walk(formula):  # a proviso holds all its constants
                self.differences.pop(part, None)
            self.is_sharpened = True
            return None
        if formula.op in ("plus", "minus"):
            value = super()._algebraic(formula, args)
            self._note_difference(formula, args)
            if (
                isinstance(value, Quotient)
                and self._below
                and (one := self._joined(value)) is not value
            ):
                self.differences[formula] = None
                return one
            return value
        args = [self._operand(f, a) for f, a in zip(formula.args, args, strict=True)]
        if formula.op == "divide" and (exact := self._divided(*args)) is not None:
            if not all(s in self.variables for s in symbols(formula)):
                self.coincidences[formula] = None
            return exact
        return super()._algebraic(formula, args)

    def _range(self, formula: Formula) -> Interval:
        plain = self.bounds(formula)
        if self._laws is None or (plain.is_bounded and plain.sign is not None):
            return plain
        span = self._laws.span(formula)
        sharp = plain & span if span.defined else plain
        self.is_sharpened |= sharp != plain
        return sharp

    def _is_root_of_quadratic(self, formula: Apply, args: list[Value]) -> bool:
        """Such a law stays whole, since it has a sign and a bound that its parts lack."""
        if self._laws is None or formula.op not in ("divide", "plus", "minus") or not self.atoms:
            return False
        parts = args[-1:] if formula.op == "divide" else args
        atoms = (atom.formula for part in parts for atom in self.atoms_of(part))
        has_root = any(isinstance(f, Apply) and f.op in ("root", "power") for f in atoms)
        # With a positive denominator, the factors of the numerator say more than a range would.
        if not has_root or (formula.op == "divide" and self.signs(args[-1]) == {1}):
            return False
        return self._laws.expression(formula).has("fraction") and self._range(formula).is_bounded

    def _sum(self, formula: Apply, args: list[Value]) -> Value | None:
        """A sum stays whole if it has a sign that its terms lack, as 2 + sin(x) has.

        With `laws`, so does one whose terms have both signs, such as 1 - exp(-x), unless this
        expansion `splits_sums`.
        """
        value = super()._sum(formula, args)
        if not isinstance(value, Quotient) or not self.atoms:
            return value
        signs, names = self.signs(value), {s for y in value.numerator for s, _ in y}
        may_be_mixed = self._laws is not None and not self._splits_sums
        is_mixed = may_be_mixed and len(signs) > 1 and None not in signs
        has_only_atoms = names <= self.atoms.keys() - self._below.keys()
        if (None in signs or is_mixed) and has_only_atoms and self._range(formula).sign:
            self.is_sharpened |= is_mixed
            self.has_whole_sum |= is_mixed
            return None
        return value

    def _atom(self, formula: Formula, dependence: Dependence, irrational: bool = False) -> Value:
        """What events set is zero only if the amounts are nonnegative, which is yet to be shown."""
        if formula not in self._names and self._events_read_variables:
            name = f"#{len(self.atoms)}"
            if super()._atom(formula, dependence, irrational) == ZERO:
                self._names[formula] = Quotient({((name, 1),): ONE})
        return super()._atom(formula, dependence, irrational)

    @cached_property
    def _events_read_variables(self) -> bool:
        return not inputs_of_events(self.scope.model).isdisjoint(self.variables)

    def _power(self, written: Formula, base: Value, exponent: Rational | None) -> Value | None:
        """sqrt(u^2) is u, and sqrt(u*v) is sqrt(u)*sqrt(v), only if u is not negative."""
        if exponent is None or exponent.denominator == 1:
            return super()._power(written, base, exponent)
        powers = [power for y in as_quotient(base).numerator for power in y]
        if any(s in self.variables and not n % 2 for s, n in powers):
            return None
        inputs = self.scope.reached([written])
        if not inputs.isdisjoint(self._assigned):
            inputs |= inputs_of_events(self.scope.model)
        is_plain = len(powers) == 1 and powers[0][1] == 1  # it lacks a value below zero either way
        signs = set() if is_plain else inputs.intersection(self.variables)
        signs.update(s for s, _ in powers if s in self._complements and not is_plain)
        if not signs.isdisjoint(self._unsigned):
            return None
        if (value := super()._power(written, base, exponent)) is not None:
            self.rooted |= signs
        return value

    def _constant(self, formula: Apply, args: Sequence[Number]) -> Value:
        if formula.op in ("plus", "minus") and symbols(formula):
            self._note_difference(formula, [a for a in args if isinstance(a, Rational)])
        return super()._constant(formula, args)

    def _note_difference(self, formula: Apply, args: list[Value]) -> None:
        signs: dict[Complex, bool] = {}
        for n, value in enumerate(args):
            for y, c in as_quotient(value).numerator.items():
                positive = (c > 0) != (formula.op == "minus" and n == 1)
                if signs.setdefault(y, positive) != positive:
                    self.differences[formula] = None

    def _divided(self, above: Value, below: Value) -> Value | None:
        """The quotient, if it is a polynomial."""
        if not isinstance(above, Quotient) or not isinstance(below, Quotient):
            return None
        if min(len(above.numerator), len(below.numerator)) < 2:
            return None
        try:
            ratio = self.algebra.product(above, Quotient(UNIT, below.numerator))
        except TooIntricate:
            return None
        return ratio if ratio.denominator is UNIT else None

    def _whole(self, formula: Formula, value: Value) -> Value:
        if not isinstance(value, Quotient):
            return value
        if len(value.numerator) < 2:
            self.divisors |= {s for y in value.numerator for s, n in y if n > 0}
            return value
        if self.dependence(value) < Dependence.POLYNOMIAL:
            return super()._whole(formula, value)
        common, rest = self._factored(value.numerator)
        if len(rest) < 2:
            return self.product([Quotient({common: ONE}), Quotient(rest)])
        scale = rest[min(rest, key=lambda y: ([p for p in y if p[0] in self.variables], y))]
        if sum(c / scale > 0 for c in rest.values()) == 1 and len(rest) > 2:
            scale = -scale
        rest = {y: c / scale for y, c in rest.items()}
        name = self._known.setdefault(frozenset(rest.items()), f"#/{len(self._known)}")
        if name not in self._below:
            self._below[name], self._sums[name] = rest, self._summands(rest)
            bounds = NONNEGATIVE if self.signs(Quotient(rest)) == {1} else REAL
            self.atoms[name] = Opaque(formula, Dependence.RATIONAL, bounds)
        return Quotient({add(common, [(name, 1)]): scale})

    def _factored(self, polynomial: Polynomial) -> tuple[Complex, Polynomial]:
        """Write a sum as a monomial times a polynomial with no fraction and no common power."""
        common: Complex = ()
        while True:
            powers = [dict(y) for y in polynomial]
            names = {s for y in polynomial for s, _ in y}
            least = make_complex({s: min(y.get(s, 0) for y in powers) for s in names})
            common = add(common, least)
            polynomial = {add(y, least, -1): c for y, c in polynomial.items()}
            inner = [n for y in polynomial for s, n in y if s in self._below]
            if not inner:
                return common, polynomial
            if any(n.denominator != 1 for n in inner):
                raise TooIntricate
            polynomial = self._cleared(polynomial, _SUMMANDS)

    def _cleared(self, polynomial: Polynomial, most: float = math.inf) -> Polynomial:
        """Multiply out the denominators that have come above the line."""
        if not any(n > 0 and s in self._below for y in polynomial for s, n in y):
            return polynomial
        parts = []
        for y, c in polynomial.items():
            above: list[tuple[str, Exponent]] = [
                (s, math.ceil(n)) for s, n in y if n > 0 and s in self._below
            ]
            if math.prod(len(self._below[s]) ** int(n) for s, n in above) > most:
                raise TooIntricate
            sums = [self.algebra.power(Quotient(self._below[s]), int(n)) for s, n in above]
            parts.append(as_quotient(self.product([Quotient({add(y, above, -1): c}), *sums])))
        return self.algebra.sum(parts).numerator

    def _joined(self, total: Quotient) -> Quotient:
        """Put a sum over one denominator if that shows its sign, as in 1 - x/(1 + x)."""
        terms = total.numerator
        if len({c > 0 for c in terms.values()}) < 2:
            return total
        if not any(s in self._below for y in terms for s, _ in y):
            return total
        try:
            common, rest = self._factored(terms)
        except TooIntricate:
            return total
        if len({c > 0 for c in rest.values()}) > 1:
            return total
        return Quotient({add(y, common): c for y, c in rest.items()})

    def rate(self, law: Formula) -> Value:
        """Expand a whole law. One that is itself a complement rests on its constants."""
        value = self(law)
        if (rewritten := self._complemented(value)) is not value:
            self.coincidences[law] = None
        return rewritten

    def _operand(self, formula: Formula, value: Value) -> Value:
        rewritten = self._complemented(value)
        if rewritten is not value and not self._is_literal(formula):
            self.coincidences[formula] = None
        return rewritten

    def _is_literal(self, formula: Formula) -> bool:
        """Whether a sum holds its complement whatever its constants are, as K + 1 - x does."""
        literal = []
        for part in parts_of(formula, self.scope.definitions):
            if all(s in self.variables for s in symbols(part)):
                literal.append(part)
            elif self.signs(self(part)) != {1}:
                return False
        return self.signs(self._complemented(self(total(literal)))) == {1}

    def _complemented(self, value: Value) -> Value:
        """A sum, with its negative linear part written as a complement if one fits."""
        if not isinstance(value, Quotient) or len(value.numerator) < 2:
            return value
        if (form := linear_part(value.numerator, self.variables)) is None:
            return value
        self.forms[form] = None
        for name, complement in self._complements.items():
            if (times := multiple(form, complement)) is not None:
                back: dict[Complex, Rational] = {((name, 1),): times}
                back |= {((s, 1),): -times * c for s, c in complement.weights}
                if complement.constant:
                    back[()] = -times * complement.constant
                return self.algebra.sum([value, Quotient(back)])
        return value
