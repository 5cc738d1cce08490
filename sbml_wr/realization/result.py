"""What a search ends with: a realization or a refutation."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from sbml_wr.causes import Cause
from sbml_wr.exact.complexes import Complex, Edge
from sbml_wr.exact.numbers import Rational
from sbml_wr.model.network import Network
from sbml_wr.odes.polynomial.system import Factor

from .rules.certificate import RefutationStep


class Round(NamedTuple):
    """One pass of the paper's loop."""

    stage: str
    edges: int | None  # None if no realization avoids what was removed before
    strong_components: int
    removed: tuple[Edge, ...]


class Optimality(NamedTuple):
    """The objective's value, and a bound that no realization is below."""

    value: int
    lower_bound: int

    @property
    def optimal(self) -> bool:
        return self.value <= self.lower_bound


@dataclass(frozen=True)
class Realization:
    """A mass-action network whose ODEs are the system's, in the species scaling * x.

    `coefficients` solve Σ k (target - source) = scaling * w exactly, for each factor.
    `network.rates` follow from them by the change of variables, at the initial values.
    """

    network: Network
    coefficients: Mapping[Edge, Mapping[Factor, Rational]]
    scaling: Mapping[str, Rational] = field(default_factory=dict)  # the factors other than 1
    optimality: Optimality | None = None
    core: tuple[Edge, ...] | None = None
    steady_state: Mapping[str, float] | None = None  # at which it is balanced
    numerical: bool = False  # whether that steady state is only approximate


@dataclass(frozen=True)
class Refutation:
    """No realization exists. Without `steps`, `cause` says why."""

    steps: tuple[RefutationStep, ...] = ()
    cause: Cause | None = None
    complexes: tuple[Complex, ...] | None = None  # what it covers, if not every set of complexes
    numerical: bool = False
