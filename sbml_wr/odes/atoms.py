"""The parts of formulas that an expansion keeps whole, and what they tell about a value.

An atom is an irrational constant, a parameter left free, something that events or time change, or
a function of the variables that is not a polynomial.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import TypeAlias

from sbml_wr.causes import Cause
from sbml_wr.errors import Unsupported
from sbml_wr.exact.formula import Formula, negative, power
from sbml_wr.exact.intervals import Interval
from sbml_wr.exact.linear import subtract
from sbml_wr.exact.numbers import ONE, ZERO, Exponent, Rational
from sbml_wr.exact.polynomials import UNIT, Algebra, Polynomial, Quotient

from .bounds import Bounds
from .scope import Evaluator, Scope

Value: TypeAlias = Rational | Quotient


class Dependence(IntEnum):
    """What a value depends on, from the tamest to the wildest."""

    PARAMETERS = 0
    EVENTS = 1
    TIME = 2
    POLYNOMIAL = 3
    RATIONAL = 4
    OTHER = 5


@dataclass(frozen=True)
class Opaque:
    """An atom. Its formula is never negative unless its sign is unknown."""

    formula: Formula
    dependence: Dependence
    bounds: Interval
    irrational: bool = False  # a constant that no free symbol enters


class Atoms(Evaluator[Value]):
    """One model's atoms. A value is a quotient of polynomials in them and in the amounts."""

    def __init__(self, scope: Scope, bounds: Bounds) -> None:
        super().__init__(scope.definitions)
        self.scope, self.bounds = scope, bounds
        self.algebra = Algebra()
        self.atoms: dict[str, Opaque] = {}
        self._names: dict[Formula, Value] = {}

    def dependence(self, value: Value) -> Dependence:
        return self._dependence([value])

    def is_constant(self, value: Value) -> bool:
        """Whether it is one number, be it irrational."""
        if not isinstance(value, Quotient):
            return True
        names = (s for polynomial in value for monomial in polynomial for s, _ in monomial)
        return all(s in self.atoms and self.atoms[s].irrational for s in names)

    def rounded(self, value: Value) -> Value:
        """With each irrational constant at double precision."""
        if not isinstance(value, Quotient) or not any(a.irrational for a in self.atoms_of(value)):
            return value
        above, below = (Quotient(self._rounded(polynomial)) for polynomial in value)
        if not below.numerator:
            raise Unsupported("a denominator that rounds to zero", cause=Cause.ROUNDING)
        return simplified(self.algebra.product(above, self.algebra.reciprocal(below)))

    def signs(self, value: Value) -> set[int | None]:
        """The signs of a value's terms. None stands for one that is not known."""
        above, below = map(self._signs, as_quotient(value))
        if below not in ({1}, {-1}):
            return {None}
        return above if below == {1} else {s and -s for s in above}

    def _signs(self, polynomial: Polynomial) -> set[int | None]:
        def known(name: str, n: Exponent) -> bool:
            return name not in self.atoms or self.atoms[name].bounds.sign is not None or not n % 2

        return {
            (1 if c > 0 else -1) if all(known(*power) for power in monomial) else None
            for monomial, c in polynomial.items()
        }

    def atoms_of(self, value: Value) -> Iterator[Opaque]:
        if isinstance(value, Quotient):
            names = (s for polynomial in value for monomial in polynomial for s, _ in monomial)
            yield from (self.atoms[s] for s in dict.fromkeys(names) if s in self.atoms)

    def _rounded(self, polynomial: Polynomial) -> Polynomial:
        found: Polynomial = {}
        for monomial, c in polynomial.items():
            rest = []
            for name, n in monomial:
                if name in self.atoms and self.atoms[name].irrational:
                    c *= self.scope.value(power(self.scope.value(self.atoms[name].formula), n))
                else:
                    rest.append((name, n))
            subtract(found, -c, {tuple(rest): ONE})
        return found

    def _atom(self, formula: Formula, dependence: Dependence, irrational: bool = False) -> Value:
        if formula not in self._names:
            bounds = self.bounds(formula)
            name = f"#{len(self.atoms)}"  # no id starts so
            flip = bounds.sign == -1
            size, bounds = (negative(formula), -bounds) if flip else (formula, bounds)
            self.atoms[name] = Opaque(size, dependence, bounds, irrational)
            terms: Polynomial = {((name, 1),): -ONE if flip else ONE}
            vanishes = bounds.sign == 0 and dependence < Dependence.POLYNOMIAL
            self._names[formula] = ZERO if vanishes else Quotient(terms)
        return self._names[formula]

    def _dependence(self, values: Iterable[Value]) -> Dependence:
        worst = Dependence.PARAMETERS
        for value in values:
            if not isinstance(value, Quotient):
                continue
            for polynomial in value:
                below = polynomial is value.denominator
                for monomial in polynomial:
                    for name, n in monomial:
                        if name in self.atoms:
                            found = self.atoms[name].dependence
                        else:
                            found = Dependence.RATIONAL if below or n < 0 else Dependence.POLYNOMIAL
                        if found > worst:
                            worst = found
        return worst


def as_quotient(value: Value) -> Quotient:
    return value if isinstance(value, Quotient) else Quotient({(): value} if value else {})


def simplified(value: Value) -> Value:
    """A number, where the value is one."""
    if isinstance(value, Quotient) and value.denominator is UNIT and not any(value.numerator):
        return value.numerator.get((), ZERO)
    return value
