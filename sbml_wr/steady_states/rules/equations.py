"""The data types of steady states: the equations, the steps that solve them, the answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from sbml_wr.exact.complexes import Complex, Vector
from sbml_wr.exact.formula import Formula
from sbml_wr.exact.linear import transpose
from sbml_wr.exact.numbers import Rational

Sum: TypeAlias = tuple[tuple[Complex, Rational], ...]  # of monomials with their coefficients
Enclosure: TypeAlias = tuple[Rational, Rational]  # a number lies between these, or is both


class Rate(NamedTuple):
    """monomial / denominator, in species and constants. Exponents are any rational numbers."""

    monomial: Complex
    denominator: tuple[tuple[Sum, int], ...] = ()  # a product of powers


@dataclass(frozen=True)
class Odes:
    """x' is the sum of vector * rate.

    The `constants` are positive: irrational numbers with an enclosure, or else any numbers.
    """

    species: tuple[str, ...]
    terms: Mapping[Rate, Vector]
    constants: Mapping[str, Enclosure | None] = field(default_factory=dict)

    @cached_property
    def rows(self) -> dict[str, dict[Rate, Rational]]:
        return {s: {} for s in self.species} | transpose(self.terms)

    @cached_property
    def poles(self) -> list[Sum]:
        """The denominators that may be zero at positive amounts."""
        sums = {below for rate in self.terms for below, _ in rate.denominator}
        return sorted(below for below in sums if any(c < 0 for _, c in below))


class Solve(NamedTuple):
    """Solves the equation for the species. Equations are numbered anew at each step."""

    equation: int
    species: str


class Combine(NamedTuple):
    """Replaces the equation by a linear combination of itself and others."""

    equation: int
    multiples: Mapping[int, Rational]


class Isolate(NamedTuple):
    """Keeps those factors of an equation in one species whose roots meet the conditions."""

    equation: int


EliminationStep: TypeAlias = Solve | Combine | Isolate


class Derivation(NamedTuple):
    """An elimination starts from these linear combinations of the ODEs, and takes these steps."""

    sums: tuple[Vector, ...]
    steps: tuple[EliminationStep, ...] = ()


Status: TypeAlias = Literal["formulas", "implicit", "none"]


@dataclass(frozen=True)
class Description:
    """The positive steady states are the values of `formulas`, at all positive values of the
    `free` species at which the `equations` are zero and the `conditions` are positive.

    A formula uses constants, free species and earlier formulas. Those of no species name a part
    that repeats.
    """

    status: Status
    free: tuple[str, ...] = ()
    formulas: Mapping[str, Formula] = field(default_factory=dict)
    equations: tuple[Formula, ...] = ()
    conditions: tuple[Formula, ...] = ()


class Total(NamedTuple):
    """A conserved sum of amounts, and its value at the start."""

    law: Vector
    value: float


class SteadyState(NamedTuple):
    """One steady state, proved to exist. On the boundary, some amounts are exactly zero.

    `stable` is True if all eigenvalues of the Jacobian on the compatibility class have negative
    real parts, False if one has a positive real part, and None if neither was proved. A state is
    `out_of_reach` if it lies beyond a bound that the model never crosses, such as M <= 1.
    """

    amounts: dict[str, float]
    stable: bool | None
    out_of_reach: bool = False


class StateCount(NamedTuple):
    """The steady states with the given totals: the positive ones, and those with a zero."""

    totals: tuple[Total, ...]
    states: tuple[SteadyState, ...]
    complete: bool  # proved: there is no other positive one
    boundary: tuple[SteadyState, ...] = ()
    boundary_complete: bool = False  # proved: no other has a zero, and no rate is undefined there

    @property
    def nonnegative(self) -> tuple[SteadyState, ...]:
        return self.states + self.boundary

    @property
    def all_complete(self) -> bool:
        return self.complete and self.boundary_complete
