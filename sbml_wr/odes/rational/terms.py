"""ODEs in amounts as a sum of terms `factor * vector * x^monomial / denominator`."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, TypeAlias

from sbml_wr.exact.complexes import Complex, Vector, show_sum
from sbml_wr.exact.formula import Formula, monomial, product, total
from sbml_wr.exact.numbers import Exponent, Rational
from sbml_wr.odes.field import VectorField
from sbml_wr.odes.polynomial.system import Factor


class Summand(NamedTuple):
    monomial: Complex
    factor: Factor
    coefficient: Rational


Sum: TypeAlias = tuple[Summand, ...]  # sorted; several, with no common or negative power
Denominator: TypeAlias = tuple[tuple[Sum, Exponent], ...]  # a product of powers; () is 1


class Coefficient(NamedTuple):
    """An atom of the factors: a part of the rates that is known only by its range.

    `finite` and `positive` hold for all time, for as long as its `species` stay bounded.
    """

    formula: Formula
    value: Rational | None  # at the start, perhaps rounded
    changes: bool  # with events, time or the state
    species: frozenset[str]  # the variables in it
    nonnegative: bool
    finite: bool  # its size has an upper bound
    positive: bool  # it has a positive lower bound
    low: Rational | None = None  # bounds that hold whatever its species do
    high: Rational | None = None
    is_driven: bool = False  # by time or events
    is_defined: bool = True  # it is proved to have a value at all times


class Complement(NamedTuple):
    """constant + weights . x, such as 1 - M, which acts as one more species."""

    constant: Rational
    weights: Complex

    def __str__(self) -> str:
        parts = [(self.constant, "1"), *((Rational(c), s) for s, c in self.weights)]
        return show_sum(sorted([part for part in parts if part[0]], key=lambda part: part[0] < 0))

    def name(self, laws: VectorField) -> str:
        """No id starts with a bracket. An amount is called so where the user sees another unit."""
        weights = tuple(
            (s if laws.scope.value_or_none(laws.volume(s)) == 1 else f"amount of {s}", c)
            for s, c in self.weights
        )
        return f"({self._replace(weights=weights)})"


class Start(NamedTuple):
    amount: Rational | None  # None unless it is an exact number
    sign: int | None  # None where it depends on free parameters; else 1, 0 or -1
    nonnegative: bool


@dataclass(frozen=True, slots=True)
class RationalTerm:
    monomial: Complex
    factor: Factor
    denominator: Denominator
    vector: Vector
    origins: Mapping[str, Vector]  # what each reaction or rate rule contributes, by its label

    @property
    def summands(self) -> list[Summand]:
        return [summand for below, _ in self.denominator for summand in below]

    @property
    def atoms(self) -> set[str]:
        factors = [self.factor, *(summand.factor for summand in self.summands)]
        return {name for factor in factors for name, _ in factor}


@dataclass(frozen=True)
class RationalSystem:
    species: tuple[str, ...]  # the variables, and then the complements
    terms: tuple[RationalTerm, ...]  # no two with one monomial, factor and denominator
    start: Mapping[str, Start]
    laws: VectorField = field(compare=False)  # the ODEs as written, for amounts of any sign
    atoms: Mapping[str, Coefficient] = field(default_factory=dict)
    complements: Mapping[str, Complement] = field(default_factory=dict)
    jumps: Mapping[str, bool] = field(default_factory=dict)  # set by events: never below zero?
    watched: frozenset[str] = frozenset()  # the species that events read
    residues: frozenset[tuple[str, str]] = frozenset()  # (origin, species) left by rounding
    cancelled: tuple[RationalTerm, ...] = ()  # whose origins sum to zero; of the whole model only
    differences: tuple[Formula, ...] = ()  # in which like terms of one rate were netted
    coincidences: tuple[Formula, ...] = ()  # whose constants make a complement, or cancel
    divisors: frozenset[str] = frozenset()  # species that a rate divides by, before cancelling
    zeros: tuple[str, ...] = ()  # the constants of the rates that are zero
    fixed: tuple[str, ...] = ()  # symbols that were to stay free, and could not
    assumed: tuple[str, ...] = ()  # species whose start is only taken to be nonnegative
    is_sharpened: bool = False  # it rests on more than version 1 of the certificates read

    @cached_property
    def variables(self) -> tuple[str, ...]:
        return tuple(s for s in self.species if s not in self.complements)

    @property
    def is_autonomous(self) -> bool:
        """Whether the ODEs are rational in the state and nothing else happens."""
        return not self.jumps and not any(atom.changes for atom in self.atoms.values())

    def needs(self, term: RationalTerm) -> set[str]:
        """The species on which the rate of a term depends."""
        monomials = [term.monomial, *(summand.monomial for summand in term.summands)]
        named = {s for y in monomials for s, _ in y}
        return named.union(*(self.atoms[name].species for name in term.atoms))

    def restricted(self, species: Collection[str]) -> "RationalSystem":
        """The ODEs of some species. They are closed only if their rates need no others."""
        terms = []
        for term in self.terms:
            if vector := _on(term.vector, species):
                origins = {o: w for o, v in term.origins.items() if (w := _on(v, species))}
                terms.append(replace(term, vector=vector, origins=origins))
        used = set().union(*(term.atoms for term in terms))
        return replace(
            self,
            species=tuple(s for s in self.species if s in species),
            terms=tuple(terms),
            cancelled=(),
            atoms={name: atom for name, atom in self.atoms.items() if name in used},
            complements={s: c for s, c in self.complements.items() if s in species},
            jumps={s: safe for s, safe in self.jumps.items() if s in species},
        )

    def formula(self, below: Sum) -> Formula:
        """A sum as a formula in which the species stand for their amounts."""
        return total(self._product(*summand) for summand in below)

    def rate(self, term: RationalTerm) -> Formula:
        """factor * x^monomial / denominator, in which the species stand for their amounts."""
        powers: list[tuple[Formula, Exponent]] = [
            (self.atoms[a].formula, n) for a, n in term.factor
        ]
        powers += [*term.monomial, *((self.formula(below), -n) for below, n in term.denominator)]
        return monomial(Rational(1), powers)

    def _product(self, y: Complex, factor: Factor, c: Rational) -> Formula:
        atoms = monomial(c, [(self.atoms[name].formula, n) for name, n in factor])
        return product([atoms, monomial(Rational(1), y)])


def _on(vector: Vector, species: Collection[str]) -> Vector:
    return {s: c for s, c in vector.items() if s in species}
