"""All that one call of `realize` came to: the verdicts, the output, and what follows."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple
from weakref import WeakKeyDictionary

from sbml_wr.causes import Cause
from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.numbers import ONE, Rational, smallest_integers
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.model.network import Network
from sbml_wr.realization.result import Realization, Round
from sbml_wr.realization.rules import certificate
from sbml_wr.results.answer import Answer
from sbml_wr.results.status import Status
from sbml_wr.solvers.solver import Solver
from sbml_wr.theory.conservation import conservation_laws
from sbml_wr.theory.theorems import Finding, findings, permanence, with_those_of
from sbml_wr.verification.agreement import Output, Runs

from .generalized import Generalized, generalized
from .rules.core import core_of
from .rules.relation import Relation
from .verdict import Translation, Verdict

if TYPE_CHECKING:
    from sbml_wr.steady_states.result import Steady

_FOUND: "WeakKeyDictionary[Outcome, Steady | None]" = WeakKeyDictionary()


class Setback(NamedTuple):
    """What went wrong after a network was found."""

    status: Status
    cause: Cause
    detail: str = ""


@dataclass(frozen=True, kw_only=True, eq=False)
class Outcome(Answer):
    verdicts: tuple[Verdict, ...]
    solvers: tuple[str, ...] = ()  # that ran
    rounds: tuple[Round, ...] = ()
    output: Output | None = None
    runs: Runs | None = None
    setback: Setback | None = None

    @property
    def verdict(self) -> Verdict:
        return self.verdicts[-1]

    @cached_property
    def searched(self) -> LoadedModel:
        """What the verdict is about: the model, or its core."""
        return core_of(self.loaded, self.verdict.set_aside)

    @property
    def status(self) -> Status:
        return (self.setback or self.verdict).status

    @property
    def cause(self) -> Cause | None:
        return (self.setback or self.verdict).cause

    @property
    def ids(self) -> tuple[str, ...]:
        return self.verdict.ids

    @property
    def answer(self) -> Realization | Translation | None:
        answer = self.verdict.answer
        return answer if isinstance(answer, Realization | Translation) else None

    @property
    def realization(self) -> Realization | None:
        return self.answer if isinstance(self.answer, Realization) else None

    @property
    def relation(self) -> Relation | None:
        return self.verdict.relation if self.answer else None

    @property
    def network(self) -> Network | None:
        return self.answer.network if self.answer else None

    @property
    def before(self) -> Network | None:
        """The model's mass-action network, or else the graph of its written reactions."""
        if self.status is Status.UNDECIDED and self.answer is None:
            return None  # reading it may be what reached the limit
        if self.relation is Relation.TRANSLATED and self.verdict.fluxes:
            return self.verdict.fluxes.written
        if self.loaded.network:
            return self.loaded.network
        if self.status is Status.UNSUPPORTED or self.loaded.fluxes is None:
            return None
        return self.loaded.fluxes.written

    @property
    def already_weakly_reversible(self) -> bool:
        system = self.loaded.dynamics.system if self.before else None
        if system is None or system.network is None:
            return False
        return system.mass_action and system.network.weakly_reversible

    @property
    def scaling(self) -> dict[str, Rational] | None:
        if not self.realization or not self.verdict.scaled:
            return None
        return dict.fromkeys(self.realization.network.species, ONE) | dict(self.realization.scaling)

    @cached_property
    def conservation_laws(self) -> list[Vector]:
        """Of the model's own amounts."""
        scaling = self.scaling or {}
        laws = conservation_laws(self.network) if self.network else []
        weights = (smallest_integers([n * scaling.get(s, 1) for s, n in u.items()]) for u in laws)
        return [dict(zip(u, own, strict=True)) for u, own in zip(laws, weights, strict=True)]

    @cached_property
    def generalized(self) -> Generalized | None:
        return generalized(self.answer) if isinstance(self.answer, Translation) else None

    @cached_property
    def theorems(self) -> list[Finding]:
        answer, system = self.realization, self.verdict.system
        if answer and self.relation is Relation.MODULATED:
            return self._permanence(answer.network)
        if not answer or not system or system.changes or self.verdict.counts_idle:
            return []
        loaded = self.searched
        rounded = not loaded.unknowns and loaded.is_rounded
        shown = findings(answer.network, answer.steady_state is not None, rounded)
        own = system.network
        if own is None or not own.weakly_reversible or own.reactions == answer.network.reactions:
            return shown
        if not loaded.unknowns and not all((own.rates or {}).values()):
            return shown
        own = replace(own, rates=None) if loaded.unknowns else own
        written = findings(own, rounded=rounded)
        if any(atom.can_vanish for atom in system.atoms.values()):  # and take a reaction with it
            written = [finding._replace(needs_values=True) for finding in written]
        return with_those_of(shown, written)

    @property
    def has_certificate(self) -> bool:
        return self.verdict.claim is not None

    @property
    def certificate(self) -> dict[str, Any] | None:
        if not self.has_certificate:
            return None
        claims = [verdict.claim for verdict in self.verdicts if verdict.claim]
        return certificate.to_json(claims, self.loaded, self.options.ignore_events)

    def _permanence(self, network: Network) -> list[Finding]:
        """It needs rates between positive bounds, as conserved totals can keep them."""
        totals = (law for law in self.conservation_laws if min(law.values()) > 0)
        needed = self.verdict.bounded_with
        if needed is None or not needed <= set().union(*totals) or not network.weakly_reversible:
            return []
        return [found] if (found := permanence(network)).proved else []


def steady_states_of(outcome: Outcome) -> "Steady | None":
    """Where formulas give all the positive ones."""
    if not isinstance(outcome.answer, Translation):
        return None
    if outcome not in _FOUND:
        from sbml_wr.steady_states.result import whole_formulas  # python-flint

        options = outcome.options
        solver = Solver(options.solver, options.time_limit)
        _FOUND[outcome] = whole_formulas(outcome.loaded.model, options.keep_parameters, solver)
    return _FOUND[outcome]
