"""The claim that each set of totals has at most one positive steady state, and what it rests on."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from sbml_wr.errors import Unsupported
from sbml_wr.long_run.rules.fates import Facts, Generality, generalized
from sbml_wr.long_run.rules.knowledge import Knowledge
from sbml_wr.long_run.rules.network import WeaklyReversible
from sbml_wr.long_run.rules.steps import apply
from sbml_wr.odes.parameters import inputs_of
from sbml_wr.odes.rational.core import find_core
from sbml_wr.odes.rational.orthant import is_positive
from sbml_wr.odes.rational.terms import RationalSystem
from sbml_wr.theory.theorems import Theorem

from .family import Family
from .signs import sign_problem

# The theorems that give each class just one positive steady state, with their names in a sentence.
UNIQUE = {
    Theorem.DEFICIENCY_ZERO: "the Deficiency Zero Theorem",
    Theorem.DEFICIENCY_ONE: "the Deficiency One Theorem",
    Theorem.COMPLEX_BALANCE: "complex balance",
}


@dataclass(frozen=True)
class Uniqueness:
    """No two positive steady states share their totals.

    That holds for all totals, and for all values in the `Family` or else for the model's own.
    """

    ground: str  # the theorem or the test, as it is named in a sentence
    evidence: WeaklyReversible | str  # a network, or a problem in SMT-LIB that has no solution
    all_values: bool
    species: tuple[str, ...]  # the core, whose states are meant
    complements: tuple[str, ...]  # such as (1 - M); states where one is negative are not meant
    zeros: tuple[str, ...]  # constants that stay zero
    absent: tuple[str, ...]
    fixed: tuple[str, ...]  # parameters that are exponents or stoichiometries
    totals: str = ""  # the clause on catalysts, for the model's own values


def knowledge_of(family: Family) -> Knowledge:
    return Knowledge(family.reading().plain, Generality.ALL, Facts())


def by_network(family: Family, step: WeaklyReversible) -> Uniqueness | None:
    """Check that a network has the family's ODEs, and apply its theorems. Raises Invalid."""
    known, species = knowledge_of(family), family.core.system.species
    apply(known, step)
    [(_, _, findings)] = known.networks
    for finding in findings if known.core.system.species == species else ():
        if finding.theorem in UNIQUE and not finding.needs_values:
            ground = f"{UNIQUE[finding.theorem]}, for a network with the same ODEs"
            return Uniqueness(
                ground, step, True, species, (), family.zeros, family.core.absent, family.fixed
            )
    return None


def claims(family: Family, all_values: bool) -> Iterator[Uniqueness]:
    """Yield the claims that the sign conditions could prove, the strongest first."""
    species = family.core.system.species
    for system in _cores(family, all_values):
        # Where terms cancel at the model's own values alone, the family has another core.
        if tuple(s for s in system.species if s in family.variables) != species:
            continue
        if not _can_rest_on_a_complement(system) and (problem := sign_problem(system)):
            yield Uniqueness(
                "the sign conditions",
                problem,
                all_values,
                species,
                tuple(system.complements),
                family.zeros,
                family.core.absent,
                family.fixed,
                family.totals.clause(),
            )


def claim_of(family: Family, problem: str, all_values: bool) -> Uniqueness | None:
    """Return what a problem would prove of this model, or None if it is not this model's."""
    return next((c for c in claims(family, all_values) if c.evidence == problem), None)


def _cores(family: Family, all_values: bool) -> Iterator[RationalSystem]:
    with suppress(Unsupported):
        reading = family.reading() if all_values else family.own_reading
        yield find_core(reading.plain).system
        # States beyond a complement may be left out only where the ODEs need it to make sense.
        complemented: RationalSystem | None = family.own_reading.best()
        if not complemented or not complemented.complements:
            return
        if all_values:
            totals = _hidden_totals(family, complemented)
            complemented = (family.reading(totals) if totals else reading).complemented()
        if complemented:
            # Another start has a complement positive that is zero at this one.
            yield find_core(generalized(complemented, Generality.ALL_STARTS)).system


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
