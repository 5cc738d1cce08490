"""Each argument here shows that the species of one block have limits.

docs/methods/behaviour.md gives the proofs.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple, Self

from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.graph import adjacency, reachable
from sbml_wr.exact.linear import rank, subtract
from sbml_wr.exact.numbers import ONE, ZERO, Rational
from sbml_wr.limits import Budget
from sbml_wr.results.certificate import Json, demand
from sbml_wr.theory.theorems import Theorem

from .fates import Ground
from .knowledge import Knowledge, Step
from .limit_set import Block, Flux, LimitSet, Order, is_bounded

_ORBIT_WORK = 100_000  # entries of the vectors that are made for one norm
_LARGEST_ENTRY = 2**6  # an orbit that grows or shrinks by this factor is taken to be infinite
_GAIN_ROUNDS = 30


class Argument(NamedTuple):
    """An argument has its name in a certificate, its test, and its reason in words."""

    name: str
    holds: Callable[[Block], bool]
    reason: str


def _is_globally_stable(block: Block) -> bool:
    """The core is complex balanced, and a theorem or persistence keeps it off the boundary."""
    persists = block.persists(block.limit.species)
    return any(
        finding.theorem is Theorem.GLOBAL_STABILITY
        and (finding.proved or persists)
        and not finding.numerical
        for *_, findings in block.limit.known.networks
        for finding in findings
    )


def _is_linear(block: Block) -> bool:
    """The ODEs are x' = Ax + b(t) with a constant A, and an inflow b that has a limit."""

    def is_first_order(flux: Flux) -> bool:
        return block.is_closed([flux]) and [*flux.orders.values()] == [Order(ONE, ONE)]

    def is_inflow(flux: Flux) -> bool:
        has_limit = flux.is_regular and flux.orders.keys().isdisjoint(block.limit.unsettled)
        return min(flux.vector.values()) > 0 and (has_limit or flux.is_fading)

    return all(is_first_order(flux) or is_inflow(flux) for flux in block.unspent)


def _moves_along_a_line(block: Block) -> bool:
    """One number describes the state, and it cannot drift along a stretch of steady states."""
    if block.is_closed(block.unspent) and rank(flux.vector for flux in block.unspent) == 1:
        needed = {s for flux in block.unspent for s in flux.orders}
        if rank({s: w for s, w in f.vector.items() if s in needed} for f in block.fluxes) <= 1:
            return True
    return (
        block.is_autonomous_in_the_limit
        and len(block.basis) == 1
        and block.has_limit_totals
        and any(_prevails_at_an_end(block, flux) for flux in block.lasting)
    )


def _prevails_at_an_end(block: Block, flux: Flux) -> bool:
    """Tell whether the flux exceeds all that oppose it at one end of the line.

    The net rate is analytic, so its zeros are then isolated.
    """
    vector = flux.vector
    if not block.persists(flux.monomial.keys() - vector.keys()):
        return False
    if max(vector.values()) > 0 and all(vector.get(s, ZERO) <= 0 for s in flux.monomial):
        return True  # where a product is used up, nothing else runs
    if len(vector) > 1:
        return False
    [(s, w)] = vector.items()
    opposed = [other for other in block.lasting if other.vector[s] * w < 0]
    return all(_order(other, s).high < _order(flux, s).low for other in opposed)


def _is_nonexpansive(block: Block) -> bool:
    """No two solutions draw apart in a polyhedral norm, and the limit cannot drift."""
    if block.is_closed(block.unspent) and _has_norm(block, block.unspent, block.fluxes):
        return True
    return (
        block.is_autonomous_in_the_limit
        and block.has_limit_totals
        and _has_norm(block, block.lasting, block.lasting)
        and _is_nondegenerate(block)
    )


def _has_norm(block: Block, fluxes: list[Flux], measured: list[Flux]) -> bool:
    """Tell whether the measured vectors have a finite orbit under the projections of the fluxes."""
    projections: dict[str, list[Vector]] = {s: [] for s in block.species}
    for flux in fluxes:
        for s in flux.orders.keys() & block.species.keys():
            w, (low, high) = flux.vector.get(s, ZERO), flux.orders[s]
            if not ((w < 0 and low >= 0) or (w > 0 and high <= 0)):
                return False
            if (along := {name: n / w for name, n in flux.vector.items()}) not in projections[s]:
                projections[s].append(along)
    budget = Budget(_ORBIT_WORK)
    orbit = {_up_to_sign(_scaled(f.vector, max(map(abs, f.vector.values())))) for f in measured}
    newest = set(orbit)
    while newest:  # whole generations, so that no order of the species decides at the bound
        images = set()
        for p in newest:
            for s, n in p:
                for along in projections[s]:
                    budget.spend(len(p))
                    subtract(image := dict(p), n, along)
                    images.add(_up_to_sign(image))
            if budget.is_spent:
                return False
        newest = images - orbit
        orbit |= newest
        sizes = (size for p in newest for _, n in p for size in (abs(n), Rational(n.denominator)))
        if any(size > _LARGEST_ENTRY for size in sizes):
            return False
    return True


def _up_to_sign(p: Vector) -> frozenset[tuple[str, Rational]]:
    return frozenset(_scaled(p, -ONE if p and p[min(p)] < 0 else ONE).items())


def _is_nondegenerate(block: Block) -> bool:
    """Tell whether the Jacobian is regular with 1 for each derivative that cannot be zero.

    Without expansion its determinant has terms of one sign, so it is then always regular.
    """
    columns: dict[str, Vector] = {s: {} for s in block.species}
    for flux in block.lasting:
        for s in flux.orders.keys() & block.species.keys():
            needed = flux.monomial if flux.orders[s].low > 0 else {**flux.monomial, **flux.orders}
            if block.persists(needed.keys() - {s}):
                subtract(columns[s], ONE if flux.vector[s] > 0 else -ONE, flux.vector)
    images: list[Vector] = [{} for _ in block.basis]
    for image, direction in zip(images, block.basis, strict=True):
        for s, n in direction.items():
            subtract(image, n, columns[s])
    return rank(images) == len(images)


def _has_small_gain(block: Block) -> bool:
    """On a logarithmic scale, each species swings less than those that drive it."""
    needed = {s for flux in block.lasting for s in (*flux.orders, *flux.monomial)}
    if not block.is_autonomous_in_the_limit or not block.persists([*needed, *block.species]):
        return False
    gains = {s: list(_gains(block, s)) for s in block.species}
    if not all(own and all(gain.damping > 0 for gain in own) for own in gains.values()):
        return False
    swings = dict.fromkeys(block.species, ONE)
    for _ in range(_GAIN_ROUNDS):
        raised = {s: max(swings[s], *(gain.swing(swings) for gain in gains[s])) for s in swings}
        if raised == swings:
            break
        swings = raised
    else:
        return False
    damped = {
        s for s in swings if any(g.is_strict or g.swing(swings) < swings[s] for g in gains[s])
    }
    drives = adjacency(swings, ((i, s) for s in swings for gain in gains[s] for i in gain.inputs))
    for s in list(damped):
        reachable(drives, s, damped)
    return len(damped) == len(swings)


class _Gain(NamedTuple):
    """This bounds the orders of one flux that makes a species over one that uses it."""

    damping: Rational  # the least by which the ratio falls with the species itself
    inputs: Vector  # the most by which it moves with each other species
    is_strict: bool  # one of these bounds is never reached

    def swing(self, swings: Vector) -> Rational:
        return sum((n * swings[s] for s, n in self.inputs.items()), ZERO) / self.damping


def _gains(block: Block, s: str) -> Iterator[_Gain]:
    making = [flux for flux in block.lasting if flux.vector.get(s, ZERO) > 0]
    using = [flux for flux in block.lasting if flux.vector.get(s, ZERO) < 0]
    for made, used in product(making, using):
        damping, inputs, is_strict = ZERO, {}, False
        for name in {*made.orders, *used.orders} & block.species.keys():
            above, below = _order(made, name), _order(used, name)
            low, high = above.low - below.high, above.high - below.low
            is_strict |= low < high
            if name == s:
                damping = -high
            elif low >= 0 and _are_opposed(block, s, name):
                is_strict |= high > 0
            elif low or high:
                inputs[name] = max(-low, high)
        yield _Gain(damping, inputs, is_strict)


def _are_opposed(block: Block, s: str, other: str) -> bool:
    """Tell whether one species is highest on the limit set where the other is lowest."""
    pairs = [{name: d[name] for name in (s, other) if name in d} for d in block.directions]
    return rank(pairs) == 1 and any(d.get(s, ZERO) * d.get(other, ZERO) < 0 for d in pairs)


def _passes_dulac(block: Block) -> bool:
    """The state moves in a plane, where the flow over some monomial shrinks every area."""
    fluxes = block.fluxes
    if not block.is_closed(fluxes) or not block.persists(block.species):
        return False
    is_strict = False
    for s in block.species:
        making = [_order(flux, s) for flux in fluxes if flux.vector.get(s, ZERO) > 0]
        using = [_order(flux, s) for flux in fluxes if flux.vector.get(s, ZERO) < 0]
        if any(made.high > used.low for made, used in product(making, using)):
            return False
        is_strict |= any(made.low < used.high for made, used in product(making, using))
    held = {s for flux in fluxes for s in flux.monomial}
    return is_strict and block.persists(held) and rank(flux.vector for flux in fluxes) == 2


def _is_a_monotone_pair(block: Block) -> bool:
    """Two species each help the other, or each hinder the other."""
    if len(block.species) != 2 or not block.is_closed(block.fluxes):
        return False
    effects = [
        w * end
        for flux in block.fluxes
        for s, w in flux.vector.items()
        for other, order in flux.orders.items()
        if other != s
        for end in order
    ]
    return all(effect >= 0 for effect in effects) or all(effect <= 0 for effect in effects)


def _order(flux: Flux, s: str) -> Order:
    return flux.orders.get(s, Order())


def _scaled(vector: Vector, unit: Rational) -> Vector:
    return vector if unit == 1 else {s: n / unit for s, n in vector.items()}


ARGUMENTS = {
    argument.name: argument
    for argument in (
        Argument("linear", _is_linear, "the rates that last are linear"),
        Argument("line", _moves_along_a_line, "the state can only move along one line"),
        Argument("balanced", _is_globally_stable, "a free energy falls all the time"),
        Argument("nonexpansive", _is_nonexpansive, "two runs never draw apart"),
        Argument("small-gain", _has_small_gain, "the feedback is too weak to keep up a swing"),
        Argument("pair", _is_a_monotone_pair, "two species only help or only hinder each other"),
        Argument("dulac", _passes_dulac, "the state moves in a plane that has no cycle (Dulac)"),
    )
}


@dataclass(frozen=True)
class Settles(Step):
    """One block of the bounded core after another has limits, until all species have."""

    rule = "settles"
    version = 2
    blocks: tuple[tuple[str, tuple[str, ...]], ...] = ()  # each an argument with its species

    def check(self, known: Knowledge) -> None:
        demand(is_bounded(known), "the core is not proved bounded")
        limit = LimitSet(known)
        for name, species in self.blocks:
            demand(name in ARGUMENTS and set(species) <= set(limit.species), "a block is unknown")
            demand(ARGUMENTS[name].holds(Block(limit, species)), "a block may not settle")
            limit.settle(species)
        demand(not limit.unsettled, "a species may have no limit")
        known.facts.settling = known.facts.settling or Ground(known.generality, self._why(limit))

    def _why(self, limit: LimitSet) -> str:
        reasons = [*dict.fromkeys(ARGUMENTS[name].reason for name, _ in self.blocks)]
        if len(self.blocks) > 1:
            return f"it is a chain of parts, and in each of them {' or '.join(reasons)}"
        if reasons:
            return reasons[0]
        if all(flux.is_spent for flux in limit.fluxes):
            return "every reaction runs down, since what it uses is not replaced"
        return "the ranges that the species end in shrink to one point"

    def details(self) -> Json:
        return {"blocks": [{"argument": name, "species": [*own]} for name, own in self.blocks]}

    @classmethod
    def read(cls, sums: tuple[Vector, ...], details: Json) -> Self:
        blocks = ((str(b["argument"]), (*map(str, b["species"]),)) for b in details["blocks"])
        return cls(sums, tuple(blocks))
