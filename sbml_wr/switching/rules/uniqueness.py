"""The claim that each set of totals has at most one positive steady state, and what it rests on."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from sbml_wr.errors import Unsupported
from sbml_wr.odes.parameters import inputs_of
from sbml_wr.odes.rational.core import find_core
from sbml_wr.odes.rational.orthant import is_positive
from sbml_wr.odes.rational.terms import RationalSystem

from .family import Family
from .signs import sign_problem


@dataclass(frozen=True)
class Uniqueness:
    """If the problem cannot be satisfied, no two positive steady states share their totals.

    That holds for all totals, and for all values in the `Family` or else for the model's own.
    """

    problem: str  # in SMT-LIB
    all_values: bool
    species: tuple[str, ...]  # the core, whose states are meant
    complements: tuple[str, ...]  # such as (1 - M); states where one is negative are not meant
    zeros: tuple[str, ...]  # constants that stay zero


def claims(family: Family, all_values: bool) -> Iterator[Uniqueness]:
    """Yield the claims that the sign conditions could prove, the strongest first."""
    species = family.core.system.species
    for system in _cores(family, all_values):
        # Where terms cancel at the model's own values alone, the family has another core.
        if tuple(s for s in system.species if s in family.variables) != species:
            continue
        if not _can_rest_on_a_complement(system) and (problem := sign_problem(system)):
            yield Uniqueness(problem, all_values, species, tuple(system.complements), family.zeros)


def claim_of(family: Family, problem: str, all_values: bool) -> Uniqueness | None:
    """Return what a problem would prove of this model, or None if it is not this model's."""
    return next((c for c in claims(family, all_values) if c.problem == problem), None)


def _cores(family: Family, all_values: bool) -> Iterator[RationalSystem]:
    with suppress(Unsupported):
        reading = family.reading() if all_values else family.own_reading
        yield find_core(reading.plain).system
        if not (complemented := family.own_reading.complemented()):
            return
        if all_values:
            totals = _hidden_totals(family, complemented)
            complemented = (family.reading(totals) if totals else reading).complemented()
        if complemented:
            yield find_core(complemented).system


def _hidden_totals(family: Family, system: RationalSystem) -> set[str]:
    """The parameters in complements, such as T in T - x. As idle species they take any value."""
    named = inputs_of(family.own, family.scope.reached(system.coincidences))
    positive = {id for id, value in family.values.items() if value is not None and value > 0}
    return (named & positive).difference(family.variables)


def _can_rest_on_a_complement(system: RationalSystem) -> bool:
    """Whether the complements hold a siphon, as 1 - x is in x' = x (1 - x).

    If not, every complement is positive at a steady state whose species are positive.
    """
    empty = set(system.complements)
    while made := {
        s
        for term in system.terms
        if empty.isdisjoint(dict(term.monomial)) and is_positive(system, term.factor)
        for s, n in term.vector.items()
        if s in empty and n > 0
    }:
        empty -= made
    return bool(empty)
