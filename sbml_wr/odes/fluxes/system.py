"""A model of any kinetics as fluxes, and a weakly reversible graph that carries them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from sbml_wr.exact.complexes import Complex, Edge, add
from sbml_wr.exact.formula import Formula, product, quotient
from sbml_wr.exact.numbers import ONE, Rational
from sbml_wr.model.network import Network, network_of


@dataclass(frozen=True, slots=True)
class Flux:
    """One direction of a reaction or rate rule, with a nonnegative rate of any form."""

    origin: str  # the reaction, or the variable of the rate rule
    label: str
    backward: bool
    written: Edge
    vector: Complex  # entries of either sign
    rate: Formula  # in amount per time
    terms: Mapping[Complex, Rational] | None  # the rate, if a polynomial, at the present values
    scale: Rational = ONE  # the vector is the model's times this, and the rate is divided by it

    @property
    def key(self) -> tuple[str, bool]:
        return self.origin, self.backward

    def rescaled(self, c: Rational) -> "Flux":
        """The vector v at the rate f changes the ODEs as c·v at the rate f/c does."""
        if c == 1:
            return self
        rate = quotient(product([Rational(c.denominator), self.rate]), Rational(c.numerator))
        terms = self.terms and {y: k / c for y, k in self.terms.items()}
        vector = add((), self.vector, c)
        return replace(self, vector=vector, rate=rate, terms=terms, scale=self.scale * c)

    def added(self, edge: Edge) -> Complex | None:
        """What the edge has on both sides beyond `scale` times the written reaction.

        None where the written reaction does not show its vector, as under a conversion factor.
        """
        left, right = (add(y, own, -self.scale) for y, own in zip(edge, self.written, strict=True))
        return left if left == right else None


class Assumption(NamedTuple):
    """How a rate of unknown sign was taken."""

    id: str
    label: str
    one_way: bool  # as its reaction is marked; or else it takes both signs


class Reading(NamedTuple):
    """How the directions of the rates are found."""

    trusts_flags: bool = True  # a rate of unknown sign runs one way if it is marked irreversible
    free: frozenset[str] = frozenset()  # parameters that take any value of their present sign
    by_parts: bool = True  # whether signs are also proved part by part


@dataclass(frozen=True)
class FluxSystem:
    """ODEs of any kinetics: the sum of vector * rate over the fluxes."""

    species: tuple[str, ...]
    fluxes: tuple[Flux, ...]
    assumptions: tuple[Assumption, ...] = ()
    warnings: tuple[str, ...] = ()
    idle: tuple[str, ...] = ()  # the reactions whose rate is zero
    reading: Reading = field(default_factory=Reading)  # the plainest that gives these fluxes
    dormant: tuple[Flux, ...] = ()  # those that the laws do not have at the present values
    taken_nonnegative: tuple[str, ...] = ()  # without proof, by a refutation

    @cached_property
    def written(self) -> Network:
        """The graph of the written reactions, whatever their rates."""
        return network_of(self.species, (flux.written for flux in self.fluxes))
