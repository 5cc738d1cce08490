"""The four behaviours, each with the test of its hypotheses.

docs/methods/behaviour.md gives the proofs.
"""

from collections.abc import Collection, Iterable, Sequence
from enum import StrEnum
from typing import NamedTuple

from sbml_wr.long_run.rules.fates import Fact, Facts, Generality
from sbml_wr.long_run.rules.knowledge import Knowledge
from sbml_wr.odes.rational.orthant import minorants
from sbml_wr.steady_states.rules.classes import conserved
from sbml_wr.steady_states.rules.core_odes import CoreOdes
from sbml_wr.steady_states.rules.equations import SteadyState
from sbml_wr.steady_states.rules.states import jacobian_at


class Kind(StrEnum):
    SETTLES = "settles"
    SWITCHES = "switches"
    NEVER_RESTS = "never-rests"
    GROWS = "grows"


class Behaviour(NamedTuple):
    kind: Kind
    generality: Generality
    reason: str
    states: tuple[SteadyState, ...] = ()  # on which it rests
    species: tuple[str, ...] = ()  # that grow
    is_periodic: bool = False


def switches(states: Iterable[SteadyState]) -> Behaviour | None:
    """The states must have the totals of the start."""
    stable = tuple(state for state in states if state.stable and not state.out_of_reach)
    if len(stable) < 2:
        return None
    reason = f"it has {len(stable)} stable steady states, and the start decides which it reaches"
    return Behaviour(Kind.SWITCHES, Generality.THESE, reason, stable)


def settles(facts: Facts, variables: Iterable[str]) -> Behaviour | None:
    """Where all species vanish, that is enough, whatever events and inputs there are."""
    if facts.settling:
        return Behaviour(Kind.SETTLES, *facts.settling)
    gone = facts[Fact.VANISHES] | facts[Fact.ABSENT]
    core = [s for s in variables if s not in facts[Fact.ACCUMULATES]]
    if gone.keys() >= set(core) and any(s in facts[Fact.VANISHES] for s in core):
        narrowest = max((gone[s].generality for s in core), key=list(Generality).index)
        return Behaviour(Kind.SETTLES, narrowest, "all that drives it dies out")
    return None


def grows(facts: Facts, variables: Iterable[str]) -> Behaviour | None:
    """A product that only piles up is no behaviour, unless there is nothing else."""
    unbounded, variables = facts[Fact.UNBOUNDED], list(variables)
    core = [s for s in variables if s not in facts[Fact.ACCUMULATES] | facts[Fact.ABSENT]]
    if not (species := [s for s in core or variables if s in unbounded]):
        return None
    widest = min(species, key=lambda s: list(Generality).index(unbounded[s].generality))
    generality, reason = unbounded[widest]
    own = tuple(s for s in species if unbounded[s].generality is generality)
    return Behaviour(Kind.GROWS, generality, reason, species=own)


def never_rests(
    stages: Sequence[Knowledge], read: CoreOdes, states: Iterable[SteadyState], has_boundary: bool
) -> Behaviour | None:
    """The states must be all positive ones with the totals of the start.

    With `has_boundary` they also include all in which a species is zero.
    """
    species = read.odes.species
    known = next((k for k in stages if all(s in k.continuous for s in species)), None)
    if known is None or not _for_all_starts(known.facts, Fact.BOUNDED).issuperset(species):
        return None
    lasting = _for_all_starts(known.facts, Fact.PERSISTS)
    persists = lasting.issuperset(species)
    near = tuple(
        state
        for state in states
        if not state.out_of_reach and all(x or s not in lasting for s, x in state.amounts.items())
    )
    if not near or not (persists or has_boundary) or any(x.stable is not False for x in near):
        return None
    if not _is_smooth(known, read, near, lasting):
        return None
    is_periodic = persists and len(near) == 1 and _is_source_in_a_plane(read, near[0])
    reason = f"the {len(near)} steady states at which it could rest are all unstable"
    if len(near) == 1:
        reason = "the only steady state at which it could rest is unstable"
    return Behaviour(Kind.NEVER_RESTS, Generality.THESE, reason, near, is_periodic=is_periodic)


def _is_source_in_a_plane(read: CoreOdes, state: SteadyState) -> bool:
    """By Poincaré and Bendixson, a run that stays in a compact set then tends to a cycle."""
    if len(read.odes.species) - len(conserved(read.odes)) != 2:
        return False
    jacobian = jacobian_at(read, state)
    return jacobian is not None and jacobian.det() > 0 and jacobian.trace() > 0


def _for_all_starts(facts: Facts, fact: Fact) -> set[str]:
    return {s for s, ground in facts[fact].items() if ground.generality is not Generality.THESE}


def _is_smooth(
    known: Knowledge, read: CoreOdes, states: Sequence[SteadyState], lasting: Collection[str]
) -> bool:
    """A run could come to rest where a rate has no value, or along a root such as sqrt(x)."""
    zero = {s for state in states for s, x in state.amounts.items() if not x}
    monomials = [y for t in known.terms for y in (t.monomial, *(s.monomial for s in t.summands))]
    if any(n < 1 and s in zero for y in monomials for s, n in y):
        return False
    return not read.odes.poles or all(
        any(all(s in lasting for s, _ in y) for y, _ in minorants(known.system, below))
        for term in known.terms
        for below, _ in term.denominator
    )
