"""All that `analyze` came to: the long run and the steady states, put together."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING

from sbml_wr.errors import LimitReached
from sbml_wr.long_run.result import Analysis
from sbml_wr.long_run.rules.fates import Fact, Generality
from sbml_wr.long_run.run import Run, run_beside
from sbml_wr.model.network import Network
from sbml_wr.results.certificate import Json
from sbml_wr.solvers.solver import Solver
from sbml_wr.steady_states.probe import Approach, approaches, probed
from sbml_wr.steady_states.result import Grounds, Steady, with_balance, with_facts
from sbml_wr.switching.rules.uniqueness import UNIQUE, Uniqueness
from sbml_wr.switching.search.uniqueness import prove_unique
from sbml_wr.theory.theorems import Finding, Theorem

from .rules.certificate import extended
from .rules.kinds import Behaviour, Kind, grows, never_rests, settles, switches

if TYPE_CHECKING:
    from .observation import Observation


@dataclass(frozen=True, eq=False)
class Conclusion(Analysis):
    uniqueness: Uniqueness | None = None
    observed: "Observation | None" = None
    outcomes: tuple[Approach, ...] = ()  # of a switch: a run to each stable state

    @property
    def known_steady(self) -> Steady | None:
        return self.steady if isinstance(self.steady, Steady) else None

    @cached_property
    def behaviour(self) -> Behaviour | None:
        """A model can both switch and settle. That it switches says more."""
        if self.cause and not self.error:  # a run contradicts the proof
            return None
        at_values, steady = None, None if self.options.keep_parameters else self.known_steady
        if steady and steady.counted and steady.at_values:
            states = steady.counted.nonnegative
            at_values = switches(states)
            if steady.has_all_within_reach and not at_values:
                stages = [prover.known for prover in self.provers]
                has_boundary = steady.counted.boundary_complete
                at_values = never_rests(stages, steady.at_values, states, has_boundary)
        return at_values or settles(self.facts, self.species) or grows(self.facts, self.species)

    @property
    def has_certificate(self) -> bool:
        return super().has_certificate or bool(self.behaviour or self.uniqueness)

    @property
    def certificate(self) -> Json | None:
        proof = super().certificate
        return proof and extended(proof, self.behaviour, self.uniqueness)


def conclude(analysis: Analysis, solver: Solver) -> Conclusion:
    """Let the theorems and the sign conditions complete the count of steady states."""
    found = Conclusion(**{field.name: getattr(analysis, field.name) for field in fields(analysis)})
    if found.error or not found.core:
        return found
    with suppress(LimitReached):
        solver.seconds_left()
        found = replace(found, uniqueness=prove_unique(found.loaded))
    if (steady := found.known_steady) is None:
        return found
    for network, finding in _theorems(found, steady):
        if finding.theorem is Theorem.COMPLEX_BALANCE and network.rates and not steady.is_solved:
            steady = with_balance(steady, found.loaded.model, network)
    return replace(found, steady=with_facts(steady, _grounds(found, steady)))


def _theorems(found: Conclusion, steady: Steady) -> Iterator[tuple[Network, Finding]]:
    """Yield those that are about all positive states of the core, and no others."""
    for known in (prover.known for prover in found.provers if not prover.known.has_complements):
        for step, network, findings in known.networks:
            if set(network.species) == set(steady.read.odes.species):
                shown = replace(network, rates=None) if step.sums else network  # it is scaled
                yield from ((shown, f) for f in findings if f.proved and not f.numerical)


def _grounds(found: Conclusion, steady: Steady) -> Grounds:
    theorems = [finding.theorem for _, finding in _theorems(found, steady)]
    grounds = Grounds(
        at_most_one=next((name for theorem, name in UNIQUE.items() if theorem in theorems), None),
        exists=Theorem.EXISTENCE in theorems,
    )
    unique, species = found.uniqueness, steady.read.odes.species
    if unique and not grounds.at_most_one and set(unique.species) == set(species):
        within_reach = bool(unique.complements)
        grounds = grounds._replace(at_most_one=unique.ground, within_reach=within_reach)
    persistent = found.facts[Fact.PERSISTS]
    if all(s in persistent and persistent[s].generality is not Generality.THESE for s in species):
        grounds = grounds._replace(exists=grounds.exists or bool(found.facts.settling))
    return grounds


def can_be_simulated(found: Conclusion) -> bool:
    """tellurium would pass over an algebraic rule, a fast reaction or a missing law."""
    loaded, model = found.loaded, found.loaded.model
    if isinstance(found.error, LimitReached) or loaded.unknowns:
        return False
    if found.error is None:
        return True
    is_odd = any(reaction.fast or reaction.law is None for reaction in model.reactions)
    return not (is_odd or model.algebraic_rules or model.obstacles) and bool(loaded.species)


def with_simulation(found: Conclusion) -> Conclusion:
    """Add what tellurium shows. It can refute a proof, and point to a steady state to prove."""
    from sbml_wr.simulation.runner import SimulationFailed, Simulator

    from .observation import observe

    loaded, species = found.loaded, found.species or found.loaded.species
    try:
        simulator = Simulator(loaded.sbml, species)
    except SimulationFailed as failure:
        return replace(found, run=Run(failure=str(failure)))
    found = replace(found, run=(run := run_beside(loaded, simulator, found.ceilings)))
    nonnegative = {s for prover in found.provers for s in prover.known.system.species}
    with suppress(SimulationFailed):
        if run.course:
            bounded = found.facts[Fact.BOUNDED]
            seen = observe(loaded, simulator, run.fastest, found.core, nonnegative, bounded)
            found = replace(found, observed=seen)
    if (steady := found.known_steady) is None:
        return found
    if found.observed and found.observed.amounts:
        steady = with_facts(steady, steady.grounds, [found.observed.amounts])
    found = replace(found, steady=probed(steady, simulator))
    if found.behaviour and found.behaviour.kind is Kind.SWITCHES:
        return replace(found, outcomes=approaches(simulator, found.behaviour.states))
    return found
