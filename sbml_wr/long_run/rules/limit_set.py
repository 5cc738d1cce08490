"""The limit set of a bounded run holds the states that the run keeps coming back to.

It is made of whole solutions of the ODEs without their spent and fading terms. The run settles if
it is a single point, and that is shown for one block of species after another.
"""

from collections.abc import Collection, Iterable
from functools import cached_property
from typing import NamedTuple

from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.linear import echelon, rank, subtract
from sbml_wr.exact.numbers import ZERO, Rational
from sbml_wr.odes.rational.orthant import minorants
from sbml_wr.odes.rational.terms import RationalTerm, Sum

from .fates import Fact
from .knowledge import Knowledge


class Order(NamedTuple):
    """The slope of ln(rate) in ln(amount) equals both ends, or lies strictly between them."""

    low: Rational = ZERO
    high: Rational = ZERO


class Flux(NamedTuple):
    """A flux is one term of the ODEs, with what is known of its rate late in the run."""

    vector: Vector
    monomial: Vector
    orders: dict[str, Order]  # in each species on which the rate depends
    is_regular: bool  # its constants are positive and fixed, and it is smooth on the limit set
    is_spent: bool  # its integral is finite
    is_fading: bool  # it tends to zero


def is_bounded(known: Knowledge) -> bool:
    """Tell whether the core is nonnegative and bounded, and all else is absent or accumulates.

    Where the core is empty, it is what accumulates that must be bounded.
    """
    if known.is_late:  # such a stage may hold only a part of the model
        return False
    core, aside = (
        known.core.system.species or known.core.accumulating,
        known.facts[Fact.ACCUMULATES],
    )
    return all(s in known.continuous and s in known.bounded for s in core) and all(
        s in aside for s in known.core.accumulating
    )


class LimitSet:
    """It holds which species of a bounded core have a limit, and how the others may still move."""

    def __init__(self, known: Knowledge) -> None:
        self.known, self.species = known, known.core.system.species
        self.persistent = set(known.persistent)
        self._vanishing = set(known.facts[Fact.VANISHES])
        self._fixed = {s for s in self.species if not known.changing[s]}
        inside = set(self.species)
        self.fluxes = [
            self._flux(j, vector)
            for j, term in enumerate(known.terms)
            if (vector := _on(term.vector, inside))
        ]
        # A weighted sum that only spent terms change has a limit. So any two points of the
        # limit set differ by a combination of these directions.
        self.directions = list(echelon(f.vector for f in self.fluxes if not f.is_spent).values())
        self.unsettled: dict[str, None] = {}
        pinned = [s for s, (low, high) in known.limits.items() if low == high]
        self.settle([*sorted(self._vanishing), *pinned])

    def settle(self, species: Iterable[str]) -> None:
        """Note that these species have limits, and with them all that the totals then fix."""
        for s in species:
            moving = sorted((d for d in self.directions if s in d), key=len)
            for other in moving[1:]:
                subtract(other, other[s] / moving[0][s], moving[0])
            if moving:
                self.directions = [d for d in self.directions if d is not moving[0]]
        free = {s for direction in self.directions for s in direction}
        self.unsettled = {s: None for s in self.species if s in free}

    def _flux(self, j: int, vector: Vector) -> Flux:
        known, term = self.known, self.known.terms[j]
        orders = {s: Order(Rational(n), Rational(n)) for s, n in term.monomial}
        for below, power in term.denominator:
            monomials = [] if self._is_conserved(below) else [dict(y) for y, _, _ in below]
            for s in dict.fromkeys(s for y in monomials for s in y):
                shares = [power * y.get(s, 0) for y in monomials]
                low, high = orders.get(s, Order())
                orders[s] = Order(low - max(shares), high - min(shares))
        orders |= {s: Order() for s in sorted(known.needs[j]) if self._is_hidden(s, term)}
        return Flux(
            vector,
            {s: Rational(n) for s, n in term.monomial},
            {s: order for s, order in orders.items() if s not in self._fixed},
            self._is_regular(term),
            j in known.spent,
            bool(self._vanishing) and known.has_bounded_rate(j, self._vanishing),
        )

    def _is_hidden(self, s: str, term: RationalTerm) -> bool:
        return any(s in self.known.system.atoms[name].species for name in term.atoms)

    def _is_conserved(self, below: Sum) -> bool:
        if any(factor or [n for _, n in y] != [1] for y, factor, _ in below):
            return False
        return not self.known.slopes({y[0][0]: c for y, _, c in below})

    def _is_regular(self, term: RationalTerm) -> bool:
        system = self.known.system
        atoms = [system.atoms[name] for name in term.atoms]
        powers = [*term.monomial, *(power for part in term.summands for power in part.monomial)]
        return (
            all(atom.nonnegative and atom.positive and not atom.changes for atom in atoms)
            and all(n >= 1 or s in self.persistent for s, n in powers)
            and all(
                any(self.persistent.issuperset(dict(y)) for y, _ in minorants(system, below))
                for below, _ in term.denominator
            )
        )


class Block:
    """A block is a set of species, with the fluxes that change them and their vectors within it."""

    def __init__(self, limit: LimitSet, species: Iterable[str]) -> None:
        self.limit, self.species = limit, dict.fromkeys(species)
        self.fluxes = [
            flux._replace(vector=vector)
            for flux in limit.fluxes
            if (vector := _on(flux.vector, self.species))
        ]
        self.unspent = [flux for flux in self.fluxes if not flux.is_spent]
        self.lasting = [flux for flux in self.unspent if not flux.is_fading]

    @cached_property
    def is_autonomous_in_the_limit(self) -> bool:
        """Tell whether the lasting rates need only the block, and species that have limits."""
        inputs = {s for flux in self.lasting for s in flux.orders if s not in self.species}
        return inputs.isdisjoint(self.limit.unsettled) and all(f.is_regular for f in self.lasting)

    def is_closed(self, fluxes: Collection[Flux]) -> bool:
        """Tell whether the rates of these fluxes depend on nothing but the block."""
        return all(f.is_regular and f.orders.keys() <= self.species.keys() for f in fluxes)

    @cached_property
    def directions(self) -> list[Vector]:
        return [d for whole in self.limit.directions if (d := _on(whole, self.species))]

    @cached_property
    def basis(self) -> list[Vector]:
        """Return a basis of the span of the lasting fluxes."""
        return list(echelon(flux.vector for flux in self.lasting).values())

    @cached_property
    def has_limit_totals(self) -> bool:
        """Tell whether each sum that the lasting fluxes conserve has a limit."""
        return rank([*self.basis, *self.directions]) == len(self.basis)

    def persists(self, species: Iterable[str]) -> bool:
        return self.limit.persistent.issuperset(species)


def _on(vector: Vector, species: Collection[str]) -> Vector:
    return {s: c for s, c in vector.items() if s in species}
