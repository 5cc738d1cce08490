"""Applies every rule until none adds anything, first for all rate constants and starts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.numbers import ZERO, Rational
from sbml_wr.long_run.rules.fates import Fact, Facts, Generality
from sbml_wr.long_run.rules.knowledge import Knowledge, Span, Stage
from sbml_wr.long_run.rules.steps import Limits, Monotone
from sbml_wr.odes.rational.terms import RationalSystem
from sbml_wr.solvers.solver import Solver

from .growth import find_drained, find_exhausted, find_linear_growth, find_monotone, find_unbounded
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
    provers: list[Prover] = field(default_factory=list)
    is_finished: bool = False

    @property
    def stages(self) -> tuple[Stage, ...]:
        return tuple(
            Stage(p.known.generality, p.known.has_complements, tuple(p.steps)) for p in self.provers
        )

    def search(self, system: RationalSystem, other: Callable[[], RationalSystem | None]) -> None:
        """`other` gives a reading with complements, which is tried on what stays open."""
        for generality in Generality:
            self._stage(system, generality)
            is_open = not (self._is_settled(system.variables) and self.facts.settling)
            if is_open and (second := other()):
                before = self._count(system.variables)
                self._stage(second, generality)
                if self._count(system.variables) == before and self._forget(second):
                    self.provers.pop()
        self.is_finished = True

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

    def _stage(self, system: RationalSystem, generality: Generality) -> None:
        earlier = [step for prover in self.provers for step in prover.steps]
        prover = Prover(Knowledge(system, generality, self.facts), self.solver)
        if self.provers and self.provers[-1].is_cut_short:
            prover.is_cut_short, prover.obstacles = True, self.provers[-1].obstacles
        self.provers.append(prover)
        known = prover.known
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
        if generality is not Generality.THESE:
            before = len(self.facts)
            find_network(prover)
            if len(self.facts) > before:
                self._repeat(prover, rules)
        elif numbers and not known.sums:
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
            for s, most in _ceilings(known, c).items():
                found[s] = min(most, found.get(s, most))
    return found


def find_spans(provers: Sequence[Prover]) -> dict[str, Span]:
    found: dict[str, Span] = {}
    for known in (p.known for p in provers):
        for s, (low, high) in known.limits.items():
            if s in known.bounded:
                old = found.get(s, (low, high))
                found[s] = max(low, old[0]), min(high, old[1])
    return found


def _ceilings(known: Knowledge, whole: Vector) -> dict[str, Rational]:
    c = {s: weight for s, weight in whole.items() if s not in known.core.absent}
    if not c or min(c.values()) < 0 or not c.keys() <= known.continuous.keys() or known.rising(c):
        return {}
    amounts = {s: a for s in c if (a := known.system.start[s].amount) is not None}
    total = sum((c[s] * amount for s, amount in amounts.items()), ZERO)
    return {s: total / c[s] for s in c} if len(amounts) == len(c) else {}
