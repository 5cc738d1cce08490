"""What the attempt at one relation proves, and what limits that."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from sbml_wr.causes import Cause
from sbml_wr.errors import LimitReached, Unsupported
from sbml_wr.exact.complexes import Complex, Edge
from sbml_wr.exact.formula import Formula
from sbml_wr.exact.numbers import Rational
from sbml_wr.model.network import Network
from sbml_wr.odes.fluxes.system import Flux, FluxSystem
from sbml_wr.odes.polynomial.system import KineticSystem
from sbml_wr.realization.result import Realization, Refutation
from sbml_wr.realization.rules.certificate import Claim
from sbml_wr.results.status import Status

from .rules.relation import Relation, SetAside


@dataclass(frozen=True)
class Translation:
    """A weakly reversible graph that carries each flux on edges with the flux's vector.

    If the edges of a flux f have c1, c2, ... times its vector, each runs at f/(c1 + c2 + ...).
    """

    network: Network
    placement: tuple[tuple[Flux, Edge], ...]  # each flux has the scale of its edge

    @cached_property
    def weights(self) -> dict[tuple[str, bool], Rational]:
        """The sum of the scales of each flux."""
        sums: dict[tuple[str, bool], Rational] = defaultdict(Rational)
        for flux, _ in self.placement:
            sums[flux.key] += flux.scale
        return dict(sums)

    def share(self, flux: Flux) -> Rational:
        """The part of a flux that this one of its edges carries."""
        return flux.scale / self.weights[flux.key]

    @property
    def shared(self) -> list[str]:
        """The reactions that lie on several edges."""
        return list(dict.fromkeys(f.origin for f, _ in self.placement if self.share(f) != 1))

    @property
    def least_deficiency(self) -> bool:
        """Whether no translation has a lower one. The search is exact for deficiency zero."""
        return self.network.deficiency <= 1

    @property
    def unchanged(self) -> bool:
        return all(flux.scale == 1 and edge == flux.written for flux, edge in self.placement)

    @property
    def rescaled(self) -> list[Flux]:
        return [flux for flux, _ in self.placement if flux.scale != 1]

    def kinetic_complexes(self) -> dict[Complex, list[Complex]] | None:
        """The monomials of the rates that leave each vertex, if all rates are polynomial."""
        found: dict[Complex, dict[Complex, None]] = {y: {} for y in self.network.complexes}
        for flux, (source, _) in self.placement:
            if flux.terms is None:
                return None
            found[source] |= dict.fromkeys(flux.terms)
        return {y: list(monomials) for y, monomials in found.items()}


class Doubt(Enum):
    CAN_VANISH = auto()  # factors of the rates
    LEFT_OUT = auto()  # reactions whose rate is zero
    FIXED_VOLUMES = auto()
    FIXED_ORDERS = auto()
    FIXED_STOICHIOMETRIES = auto()
    ZERO_AT_START = auto()
    NO_VALUES = auto()
    COMPLEMENTS = auto()


class Caveat(NamedTuple):
    doubt: Doubt
    items: tuple[str, ...] = ()


class Condition(NamedTuple):
    """The sign that a formula in the parameters must keep."""

    formula: Formula
    positive: bool


@dataclass(frozen=True, kw_only=True)
class Verdict:
    relation: Relation
    status: Status
    cause: Cause | None = None  # unless it is found
    ids: tuple[str, ...] = ()  # of the elements that the cause concerns
    detail: str = ""  # the message of an error from below
    answer: Realization | Translation | Refutation | None = None
    system: KineticSystem | None = None  # the ODEs that the answer is for,
    fluxes: FluxSystem | None = None  # or the fluxes
    scaled: bool = False  # whether species could be rescaled
    set_aside: SetAside | None = None  # then it is about the core
    bounded_with: frozenset[str] | None = None  # of modulated rates: see rules.modulation
    excluded: tuple[Edge, ...] = ()
    values: Mapping[str, Rational] = field(default_factory=dict)  # at which there is none
    free: frozenset[str] = frozenset()  # the parameters for whose every value the answer holds
    conditions: tuple[Condition, ...] = ()  # on those values, which are otherwise positive
    counts_idle: bool = False  # whether it counts reactions whose rate is zero at the start
    any_constants: bool = False  # whether there is none at other rate constants either
    cuts_list: bool = False  # whether it ends an enumeration early
    caveats: tuple[Caveat, ...] = ()
    claim: Claim | None = None


def stopped(relation: Relation, error: Unsupported | LimitReached) -> Verdict:
    status = Status.UNSUPPORTED if isinstance(error, Unsupported) else Status.UNDECIDED
    return Verdict(
        relation=relation, status=status, cause=error.cause, ids=error.ids, detail=str(error)
    )


def caveat_about(doubt: Doubt, items: Iterable[str]) -> tuple[Caveat, ...]:
    """Make one caveat about the items, or none if there are no items."""
    listed = tuple(items)
    return (Caveat(doubt, listed),) if listed else ()
