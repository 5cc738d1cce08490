"""What is known so far of a system, and what that says of the rate of each term."""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from typing import TypeAlias

from sbml_wr.exact.complexes import Complex, Vector
from sbml_wr.exact.numbers import ZERO, Exponent, Rational
from sbml_wr.model.network import Network
from sbml_wr.odes.polynomial.system import Factor
from sbml_wr.odes.rational.core import find_core
from sbml_wr.odes.rational.orthant import downstream, flaws, is_nonnegative, is_positive, majorants
from sbml_wr.odes.rational.terms import RationalSystem
from sbml_wr.theory.theorems import Finding

from .fates import Fact, Facts, Generality, Ground, Rule, Step
from .setting import generalized, surely_present

Orders: TypeAlias = dict[str, Exponent]
Span: TypeAlias = tuple[Rational | float, Rational | float]  # a float is infinite

_IMPLIED = {Fact.VANISHES: Fact.BOUNDED, Fact.ABSENT: Fact.BOUNDED, Fact.BOUNDED: Fact.LASTS}


class Knowledge:
    """`system` is the part that provably stays in the orthant. Terms go by their number in it."""

    def __init__(self, whole: RationalSystem, generality: Generality, facts: Facts) -> None:
        self.whole, self.facts, self.generality = whole, facts, generality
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
        self.exhausted: dict[int, Step] = {}  # those of them that a step has named
        self.limits: dict[str, Span] = {}  # of the lower and the upper limit of a species
        self.sums: list[Vector] = []  # by which the limits are narrowed
        self.networks: list[tuple[Step, Network, list[Finding]]] = []
        self._enduring: tuple[int, set[str]] = (-1, set())
        self.learn(Fact.ABSENT, self.core.absent, Step(Rule.CORE))
        rising = (s for s in self.core.accumulating if s in self.changing and s not in whole.jumps)
        self.learn(Fact.ACCUMULATES, rising, Step(Rule.CORE))

    def learn(self, fact: Fact, species: Iterable[str], step: Step) -> None:
        species = list(species)
        for s in species:
            self.facts[fact].setdefault(s, Ground(step, self.generality))
        if fact in _IMPLIED:
            self.learn(_IMPLIED[fact], species, step)

    @cached_property
    def needs(self) -> list[set[str]]:
        return [self.system.needs(term) for term in self.terms]

    @cached_property
    def present(self) -> set[str]:
        return surely_present(self.system)

    @cached_property
    def continuous(self) -> dict[str, None]:
        """The species that no event sets. Only they can be in a sum."""
        return {s: None for s in self.system.species if s not in self.system.jumps}

    @property
    def enduring(self) -> set[str]:
        """The species that exist for all time, with all they depend on. Only they have limits."""
        lasting = self.facts[Fact.LASTS]
        if self._enduring[0] != len(lasting):
            others = [s for s in self.system.species if s not in lasting]
            ending = downstream(self.system, others) if others else set()
            self._enduring = len(lasting), self.continuous.keys() - ending
        return self._enduring[1]

    def slopes(self, c: Vector) -> dict[int, Rational]:
        """c·w for the terms at which it is not zero."""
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

    def is_tame(self, j: int, holding: Collection[str] = (), order: Exponent = 0) -> bool:
        """Whether the rate is bounded, or at most a constant times a power of those `holding`.

        With `holding`, the power must be positive and at least `order`.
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
        """Orders n such that the rate exceeds a constant times Π min(1, x)^y · Π max(1, x)^n.

        They are of the species that are not known to be bounded, and none is negative.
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

    def scarce(self, j: int) -> Complex:
        """The part of a term's monomial that is not known to persist."""
        return tuple([(s, n) for s, n in self.terms[j].monomial if s not in self.persistent])

    def drain(self, j: int, s: str) -> Exponent:
        """The power of s that the rate eventually exceeds where s is large, whatever the rest."""
        others = [name for name, _ in self.terms[j].monomial if name != s]
        if others and (
            s not in self.facts[Fact.LASTS] or any(o not in self.persistent for o in others)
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

    def rises_slowly(self, s: str) -> bool:
        """Whether a species that is positive has been so for some time."""
        return all(j in self.spent or self.is_tame(j) for j in self.rising({s: Rational(1)}))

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
