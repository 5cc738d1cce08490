"""Applies every rule until none adds anything, first for all rate constants and starts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

from sbml_wr.exact.numbers import Rational
from sbml_wr.long_run.rules.fates import Fact, Facts, Generality
from sbml_wr.long_run.rules.knowledge import Knowledge, Span, Stage
from sbml_wr.long_run.rules.steps import Limits, Monotone
from sbml_wr.odes.rational.terms import RationalSystem
from sbml_wr.solvers.solver import Solver

from .growth import (
    find_box,
    find_drained,
    find_exhausted,
    find_linear_growth,
    find_monotone,
    find_unbounded,
)
from .networks import find_network
from .persistence import find_limits, find_persistent, is_small
from .prover import Prover
from .settling import find_settling

_FATES = (Fact.PERSISTS, Fact.VANISHES, Fact.ABSENT, Fact.ACCUMULATES)


@dataclass
class LongRun:
    """A proof as far as it has come. It stands if the search is stopped."""

    solver: Solver
    facts: Facts = field(default_factory=Facts)
    history: list[Prover] = field(default_factory=list)  # all stages, the late ones too
    is_finished: bool = False

    @property
    def provers(self) -> list[Prover]:
        """The stages whose ODEs hold from the start."""
        return [prover for prover in self.history if not prover.known.is_late]

    @property
    def stages(self) -> tuple[Stage, ...]:
        return tuple(
            Stage(p.known.generality, p.known.has_complements, tuple(p.steps), p.known.is_late)
            for p in self.history
        )

    def search(self, system: RationalSystem, other: Callable[[], RationalSystem | None]) -> None:
        """`other` gives a reading with complements, which is tried on what stays open."""
        for generality in Generality:
            known_before = len(self.facts)
            self._stage(Knowledge(system, generality, self.facts))
            is_open = not (self._is_settled(system.variables) and self.facts.settling)
            if is_open and (second := other()):
                before = self._count(system.variables)
                self._stage(Knowledge(second, generality, self.facts))
                if self._count(system.variables) == before and self._forget(second):
                    self.history.pop()
            has_news = generality is Generality.ALL_STARTS or len(self.facts) > known_before
            if has_news and not self._is_settled(system.variables):
                self._late_stage()
        self.is_finished = True

    def _late_stage(self) -> None:
        """Apply the rules to what is left once inputs have settled. Keep that only if it helps."""
        if late := self.provers[-1].known.late():
            before = len(self.facts)
            self._stage(late)
            if len(self.facts) == before:
                self.history.pop()

    def _forget(self, system: RationalSystem) -> bool:
        """Drop the facts about complements, unless an earlier stage has them too."""
        if sum(prover.known.has_complements for prover in self.provers) > 1:
            return False
        for grounds in self.facts.grounds.values():
            for name in system.complements:
                grounds.pop(name, None)
        return True

    def _count(self, species: tuple[str, ...]) -> int:
        proved = sum(s in grounds for grounds in self.facts.grounds.values() for s in species)
        return proved + bool(self.facts.settling)

    def _is_settled(self, species: tuple[str, ...]) -> bool:
        facts = self.facts
        return all(
            (s in facts[Fact.BOUNDED] or s in facts[Fact.UNBOUNDED])
            and any(s in facts[fate] for fate in _FATES)
            for s in species
        )

    def _stage(self, known: Knowledge) -> None:
        generality, provers = known.generality, self.provers
        earlier = [step for prover in self.history for step in prover.steps]
        is_first = all(prover.known.generality is not generality for prover in provers)
        prover = Prover(known, self.solver)
        if provers and provers[-1].is_cut_short:
            prover.is_cut_short, prover.obstacles = True, provers[-1].obstacles
        self.history.append(prover)
        numbers = generality is not Generality.ALL and is_small(known)
        rules: list[Callable[[Prover], None]] = [
            find_monotone,
            find_linear_growth,
            find_drained,
            find_exhausted,
            find_persistent,
            *([partial(find_limits, earlier=earlier)] if numbers else []),
            find_unbounded,
        ]
        self._repeat(prover, rules)
        if known.system.jumps:  # a late stage needs to know that dosed species stay finite
            find_linear_growth(prover)
        before = len(self.facts)
        if generality is not Generality.THESE and not known.is_late:
            find_network(prover)
        elif is_first:
            steps = (step for step in earlier + prover.steps if isinstance(step, Monotone))
            find_box(prover, [c for step in steps for c in step.sums])
        if len(self.facts) > before:
            self._repeat(prover, rules)
        if generality is Generality.THESE and numbers and not known.sums:
            find_limits(prover, earlier)
        find_settling(prover)

    def _repeat(self, prover: Prover, rules: list[Callable[[Prover], None]]) -> None:
        known = prover.known
        idle, turn = 0, 0  # rules in a row that have nothing to add
        while idle < len(rules) and not self._is_settled(tuple(known.continuous)):
            self.solver.seconds_left()
            before = len(self.facts), len(known.spent), bool(known.sums)
            rules[turn % len(rules)](prover)
            same = before == (len(self.facts), len(known.spent), bool(known.sums))
            idle, turn = idle + 1 if same else 1, turn + 1


def find_ceilings(provers: Sequence[Prover]) -> dict[str, Rational]:
    found: dict[str, Rational] = {}
    steps = [step for p in provers for step in p.steps]
    sums = [c for step in steps if isinstance(step, Monotone | Limits) for c in step.sums]
    for known in (p.known for p in provers if p.known.generality is Generality.THESE):
        for c in sums:
            for s, most in known.maxima(c).items():
                found[s] = min(most, found.get(s, most))
        for s, (low, high) in known.facts.ranges.items():
            if low >= 0 and isinstance(high, Rational):
                found[s] = min(high, found.get(s, high))
    return found


def find_spans(provers: Sequence[Prover]) -> dict[str, Span]:
    found: dict[str, Span] = {}
    for known in (p.known for p in provers):
        for s, (low, high) in known.limits.items():
            if s in known.bounded:
                old = found.get(s, (low, high))
                found[s] = max(low, old[0]), min(high, old[1])
    return found
