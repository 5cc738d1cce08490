"""What is known so far of a system, and what that says of the rate of each term."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple, Self, TypeAlias

from sbml_wr.exact.complexes import Complex, Vector, show_sum
from sbml_wr.exact.numbers import ZERO, Exponent, Rational
from sbml_wr.model.network import Network
from sbml_wr.odes.polynomial.system import Factor
from sbml_wr.odes.rational.core import find_core
from sbml_wr.odes.rational.orthant import (
    downstream,
    flaws,
    is_finite,
    is_nonnegative,
    is_positive,
    majorants,
)
from sbml_wr.odes.rational.terms import RationalSystem
from sbml_wr.results.certificate import Json
from sbml_wr.theory.theorems import Finding

from .fates import Fact, Facts, Generality, Ground, generalized
from .inputs import late_system

Orders: TypeAlias = dict[str, Exponent]
Span: TypeAlias = tuple[Rational | float, Rational | float]  # a float is infinite

_SHOWN = 6  # species of a sum
_LATE = "once timed events and inputs have settled"
_IMPLIED = {Fact.VANISHES: Fact.BOUNDED, Fact.ABSENT: Fact.BOUNDED, Fact.BOUNDED: Fact.NO_BLOW_UP}


class Knowledge:
    """The state of one stage of a proof.

    `system` is the part of the model that provably stays nonnegative. A term is named by its
    index j in `terms`, and a weighted sum of amounts c·x by its weights c. A stage that
    `is_late` has the ODEs as they are once timed events and inputs have settled.
    """

    def __init__(
        self, whole: RationalSystem, generality: Generality, facts: Facts, is_late: bool = False
    ) -> None:
        self.whole, self.facts, self.generality, self.is_late = whole, facts, generality, is_late
        self.complements, self.has_complements = whole.complements, bool(whole.complements)
        self.core = find_core(generalized(whole, generality))
        present = self.core.present
        bounds = [majorants(present, term) for term in present.terms]
        self.flaws = flaws(present, bounds)
        doubtful = downstream(present, self.flaws)
        self.system = present.restricted(set(present.species) - doubtful) if doubtful else present
        self.terms = self.system.terms
        self.bounded, self.persistent = facts[Fact.BOUNDED], facts[Fact.PERSISTS]
        self.majorants = [
            own for own, t in zip(bounds, present.terms, strict=True) if t.vector.keys() - doubtful
        ]
        self.signed = [is_nonnegative(present, term.factor) for term in self.terms]
        self.changing: dict[str, list[int]] = {s: [] for s in self.system.species}
        for j, term in enumerate(self.terms):
            for s in term.vector:
                self.changing[s].append(j)
        self.spent: set[int] = set()  # the terms whose rate has a finite integral
        self.exhausted: dict[int, str] = {}  # those that lower a sum, with the reason
        self.limits: dict[str, Span] = {}  # of the lower and the upper limit of a species
        self.sums: list[Vector] = []  # by which the limits are narrowed
        self.networks: list[tuple[Step, Network, list[Finding]]] = []
        self._complete: tuple[int, set[str]] = (-1, set())
        self.learn(
            Fact.ABSENT, self.core.absent, "it starts at zero, and nothing present can make it"
        )
        for s in () if is_late else self.core.accumulating:  # it may have fallen before
            if s in self.changing and s not in whole.jumps:
                rises = "it never falls, and does not act back on what drives the model"
                reason = rises if self.changing[s] else "nothing that is present changes it"
                self.learn(Fact.ACCUMULATES, [s], reason)

    def learn(self, fact: Fact, species: Iterable[str], reason: str) -> None:
        """Note a fact and what it implies. The table of fates shows the reason to the user."""
        species = list(species)
        ground = Ground(self.generality, f"{_LATE}, {reason}" if self.is_late else reason)
        for s in species:
            self.facts[fact].setdefault(s, ground)
        if fact in _IMPLIED:
            self.learn(_IMPLIED[fact], species, reason)

    def late(self) -> "Knowledge | None":
        """Start anew at a late time, with the species that are sure to get there."""
        if self.generality is Generality.ALL:  # other constants could change what inputs settle to
            return None
        wild = [s for s in self.system.species if s not in self.facts[Fact.NO_BLOW_UP]]
        lasting = self.system.restricted(self.changing.keys() - downstream(self.system, wild))
        late = late_system(lasting, [s for s in self.present if self.never_runs_out(s)])
        return Knowledge(late, self.generality, self.facts, is_late=True) if late else None

    @cached_property
    def needs(self) -> list[set[str]]:
        return [self.system.needs(term) for term in self.terms]

    @cached_property
    def present(self) -> set[str]:
        """The species that are positive just after the start."""
        system = self.system
        steady = [s for s in system.species if s not in system.jumps]
        present = {s for s in steady if system.start[s].sign == 1}
        waiting = [
            term
            for term in system.terms
            if is_positive(system, term.factor)
            and all(is_finite(system, s.factor) for s in term.summands)
        ]
        while len(present) < len(steady):
            ready = [all(s in present for s, _ in term.monomial) for term in waiting]
            made = {
                s
                for t, go in zip(waiting, ready, strict=True)
                if go
                for s in t.vector
                if t.vector[s] > 0
            }
            if not (new := made - present - system.jumps.keys()):
                break
            present |= new
            waiting = [term for term, go in zip(waiting, ready, strict=True) if not go]
        return present

    @cached_property
    def continuous(self) -> dict[str, None]:
        """The species that no event sets. Only they can be in a sum."""
        return {s: None for s in self.system.species if s not in self.system.jumps}

    @property
    def forward_complete(self) -> set[str]:
        """Only these species have limits: neither they nor anything upstream can blow up."""
        lasting = self.facts[Fact.NO_BLOW_UP]
        if self._complete[0] != len(lasting):
            others = [s for s in self.system.species if s not in lasting]
            ending = downstream(self.system, others) if others else set()
            self._complete = len(lasting), self.continuous.keys() - ending
        return self._complete[1]

    def slopes(self, c: Vector) -> dict[int, Rational]:
        """Each term changes c·x by c·w times its rate. This gives the c·w that are not zero."""
        found: dict[int, Rational] = {}
        for s, weight in c.items():
            for j in self.changing[s]:
                found[j] = found.get(j, ZERO) + weight * self.terms[j].vector[s]
        return {j: slope for j, slope in found.items() if slope}

    def rising(self, c: Vector) -> list[int]:
        """The terms that can raise c·x."""
        return [j for j, slope in self.slopes(c).items() if slope > 0 or not self.signed[j]]

    def falling(self, c: Vector) -> list[int]:
        return [j for j, slope in self.slopes(c).items() if slope < 0 or not self.signed[j]]

    def ceilings(self, j: int, bounded: Collection[str] | None = None) -> Iterator[Complex]:
        """The z for which the rate is at most a constant times x^z."""
        bounded = self.bounded if bounded is None else bounded
        return (z for z, factor in self.majorants[j] if self._is_capped(factor, bounded, 1))

    def has_bounded_rate(self, j: int, holding: Collection[str] = (), order: Exponent = 0) -> bool:
        """Tell whether the rate is bounded.

        With `holding`, it must instead be at most a constant times a monomial in those species,
        whose degree is positive and at least `order`.
        """
        for z in self.ceilings(j):
            power = sum(n for s, n in z if s in holding)
            enough = not holding or (power > 0 and power >= order)
            if enough and all(s in self.bounded or s in holding for s, _ in z):
                return True
        return False

    def is_capped_by(self, j: int, species: Collection[str]) -> bool:
        """Whether the rate is bounded for as long as these species are."""
        return any(all(s in species or s in self.bounded for s, _ in z) for z in self.ceilings(j))

    def floor(self, j: int) -> Orders | None:
        """Find n >= 0 such that the rate exceeds a constant times Π min(1, x)^y · Π max(1, x)^n.

        Only species that may be unbounded have an n. None means that the rate can fade although
        the species of its monomial x^y do not.
        """
        term = self.terms[j]
        if not is_positive(self.system, term.factor):
            return None
        if not self._is_capped(term.factor, self.bounded, -1):
            return None
        orders: Orders = {s: n for s, n in term.monomial if s not in self.bounded}
        for below, power in term.denominator:
            degrees: Orders = {}
            for y, factor, _ in below:
                if not self._is_capped(factor, self.bounded, 1):
                    return None
                degrees |= {s: max(n, degrees.get(s, 0)) for s, n in y if s not in self.bounded}
            orders |= {s: orders.get(s, 0) - power * n for s, n in degrees.items()}
        return orders if all(n >= 0 for n in orders.values()) else None

    def nonpersistent_part(self, j: int) -> Complex:
        """The part of a term's monomial that is not known to persist."""
        return tuple([(s, n) for s, n in self.terms[j].monomial if s not in self.persistent])

    def drain(self, j: int, s: str) -> Exponent:
        """The power of s that the rate eventually exceeds where s is large, whatever the rest."""
        others = [name for name, _ in self.terms[j].monomial if name != s]
        if others and (
            s not in self.facts[Fact.NO_BLOW_UP] or any(o not in self.persistent for o in others)
        ):
            return 0
        return (self.floor(j) or {}).get(s, 0)

    def is_outgrown(self, j: int, drains: Orders) -> bool:
        """Whether the rate is negligible beside Σ x^drains where that is large (Young)."""
        for z in self.ceilings(j):
            free = [(s, n) for s, n in z if s not in self.bounded]
            if (
                all(s in drains for s, _ in free)
                and sum(Rational(n) / drains[s] for s, n in free) < 1
            ):
                return True
        return False

    def never_runs_out(self, s: str) -> bool:
        """Tell whether each outflow is at most linear in s, so that s cannot reach zero."""
        return s in self.continuous and all(
            any(dict(z).get(s, 0) >= 1 for z, _ in self.majorants[j])
            for j in self.falling({s: Rational(1)})
        )

    def rises_slowly(self, s: str) -> bool:
        """Tell whether its inflow is bounded or integrable, so that it needs time to leave zero."""
        return all(
            j in self.spent or self.has_bounded_rate(j) for j in self.rising({s: Rational(1)})
        )

    def maxima(self, weights: Vector) -> dict[str, Rational]:
        """If nothing raises a sum with positive weights, its start bounds each of its species."""
        c = {s: weight for s, weight in weights.items() if s not in self.core.absent}
        if not c or min(c.values()) < 0 or not c.keys() <= self.continuous.keys() or self.rising(c):
            return {}
        amounts = {s: a for s in c if (a := self.system.start[s].amount) is not None}
        total = sum((c[s] * amount for s, amount in amounts.items()), ZERO)
        return {s: total / c[s] for s in c} if len(amounts) == len(c) else {}

    def origin(self, terms: Iterable[int], s: str, sign: int) -> str:
        """Name a reaction behind these terms that raises s, or with sign -1 lowers it."""
        shares = [(o, w.get(s, 0)) for j in terms for o, w in self.terms[j].origins.items()]
        named = [o for o, w in shares if sign * w > 0] or [o for o, w in shares if w]
        return named[0] if named else "its equation"

    def _is_capped(self, factor: Factor, bounded: Collection[str], sign: int) -> bool:
        """Whether factor^sign is bounded if these species are."""
        for name, n in factor:
            atom = self.system.atoms.get(name) or self.core.present.atoms[name]
            if n * sign > 0:
                local, always = atom.finite, atom.low is not None and atom.high is not None
            else:
                local, always = atom.positive, atom.low is not None and atom.low > 0
            if not always and not (local and all(s in bounded for s in atom.species)):
                return False
        return True


@dataclass(frozen=True)
class Step(ABC):
    """A rule, applied to some weighted sums of amounts. Each rule is a subclass.

    docs/methods/long-run.md states the rules, and `steps.RULES` lists them.
    """

    rule: ClassVar[str]  # its name in a certificate
    version: ClassVar[int] = 1  # of the certificates that can hold it
    sums: tuple[Vector, ...] = ()

    @abstractmethod
    def check(self, known: Knowledge) -> None:
        """Demand the rule's hypotheses, and then let `known` learn its conclusions."""

    def covered(self, known: Knowledge) -> Collection[str]:
        """The species that the sums may hold."""
        return known.forward_complete

    def details(self) -> Json:
        """What a certificate holds of the step, besides its rule and its sums."""
        return {}

    @classmethod
    def read(cls, sums: tuple[Vector, ...], details: Json) -> Self:
        return cls(sums)


class Stage(NamedTuple):
    """Steps on one reading of the model. Each stage may use what the earlier ones proved."""

    generality: Generality
    has_complements: bool
    steps: tuple[Step, ...]
    is_late: bool = False


def sum_of(c: Vector) -> str:
    parts = sorted(((weight, s) for s, weight in c.items()), key=lambda part: part[0] < 0)
    if len(parts) <= _SHOWN:
        return show_sum(parts)
    return f"{show_sum(parts[: _SHOWN - 2])} + ... ({len(parts)} species)"
