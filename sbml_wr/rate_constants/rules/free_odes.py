"""Polynomial ODEs in which each term of each rate has a positive constant that is left free."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

from sbml_wr.exact.complexes import Complex, Vector
from sbml_wr.exact.formula import Formula, symbols
from sbml_wr.exact.linear import subtract
from sbml_wr.exact.numbers import ONE, ZERO, Exponent, Rational
from sbml_wr.odes.polynomial.system import Atom, KineticSystem, Term


@dataclass(frozen=True, slots=True)
class Constant:
    name: str
    value: Rational | None  # positive
    formula: Formula | None = None  # in the model's parameters, unless it is a plain number
    levers: Mapping[str, int] = field(default_factory=dict)  # parameters with exponent 1 or -1


class Parameter(NamedTuple):
    """A positive value that can be set, and that changes nothing but these constants."""

    value: Rational
    exponents: Mapping[str, "Exponent | None"]  # None where a constant holds it in a sum, say

    @property
    def exponent(self) -> int | None:
        """1 if the constants are all proportional to it, -1 if all to its inverse, else None."""
        return next((n for n in (1, -1) if set(self.exponents.values()) == {n}), None)


@dataclass(frozen=True, slots=True)
class RateTerm:
    """The part size * constant * x^monomial of a rate, in amounts."""

    origin: str  # the reaction, or the variable of the rate rule
    label: str
    change: Vector  # that a unit of the rate makes
    monomial: Complex
    size: Rational
    constant: Constant

    @property
    def vector(self) -> Vector:
        return {s: self.size * n for s, n in self.change.items()}


@dataclass(frozen=True)
class FreeOdes:
    species: tuple[str, ...]
    terms: tuple[RateTerm, ...]
    left_out: tuple[str, ...] = ()  # the origins with a term that is zero at the model's values
    signed: tuple[str, ...] = ()  # those with a term whose sign may rest on those values
    traced: bool = True  # whether the formulas show all that the constants have in common
    reshaped: tuple[str, ...] = ()  # the origins whose terms other values could switch or reorder
    timed: bool = False  # whether the rates depend on time
    # Those of the constants' formulas. One is None if the constants do not show all that it does.
    parameters: Mapping[str, Parameter | None] = field(default_factory=dict)

    @cached_property
    def constants(self) -> dict[str, Constant]:
        return {term.constant.name: term.constant for term in self.terms}

    @cached_property
    def values(self) -> Vector | None:
        """The values of the constants, if all have one."""
        known = {name: c.value for name, c in self.constants.items() if c.value is not None}
        return known if len(known) == len(self.constants) else None

    @cached_property
    def shared(self) -> list[str]:
        """The constants that several terms have."""
        uses = Counter(term.constant.name for term in self.terms)
        return [name for name, n in uses.items() if n > 1]

    @cached_property
    def system(self) -> KineticSystem:
        """The ODEs with an atom for each constant."""
        origins: dict[tuple[Complex, str], dict[str, Vector]] = defaultdict(dict)
        for term in self.terms:
            own = origins[term.monomial, term.constant.name].setdefault(term.label, {})
            subtract(own, -term.size, term.change)
        terms = []
        for (monomial, name), parts in origins.items():
            w: Vector = {}
            for vector in parts.values():
                subtract(w, -ONE, vector)
            if w:
                terms.append(Term(monomial, ((name, 1),), w, parts))
        atoms = {
            name: Atom(name, c.value, changes=False, nonnegative=True, can_vanish=False)
            for name, c in self.constants.items()
        }
        return KineticSystem(self.species, tuple(terms), atoms=atoms)

    @cached_property
    def independent(self) -> bool:
        """Whether it is shown that no parameters tie the constants to one another."""
        left = {n: symbols(c.formula) for n, c in self.constants.items() if c.formula is not None}
        while left:
            users = Counter(id for ids in left.values() for id in ids)
            free = [
                name
                for name, ids in left.items()
                if any(users[id] == 1 for id in self.constants[name].levers)
                or all(users[id] == 1 for id in ids)
            ]
            if not free:
                return False
            for name in free:
                del left[name]
        return self.traced

    def apart(self) -> "FreeOdes":
        """The same ODEs, in which each term has a constant to itself."""
        if not (shared := set(self.shared)):
            return self
        seen: Counter[tuple[str, str]] = Counter()
        terms = []
        for term in self.terms:
            if (name := term.constant.name) in shared:
                seen[name, term.origin] += 1
                number = seen[name, term.origin]
                place = term.origin if number == 1 else f"{term.origin}, {number}"
                terms.append(
                    replace(term, constant=replace(term.constant, name=f"{name}[{place}]"))
                )
            else:
                terms.append(term)
        return replace(self, terms=tuple(terms))


class Condition(NamedTuple):
    """form·k compares so with 0, at those constants k that make each form of `where` 0."""

    form: Vector
    relation: Literal["=", ">=", ">"]
    where: tuple[Vector, ...] = ()


class Range(NamedTuple):
    """An interval of positive numbers. A `high` of None is infinite."""

    low: Rational
    high: Rational | None
    includes_low: bool = False
    includes_high: bool = False


ANY_VALUE = Range(ZERO, None)
