"""The one form in which linear and mixed-integer programs reach a solver."""

import math
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Protocol


@dataclass
class Program:
    """Minimize cost·x over lower ≤ x ≤ upper and row_lower ≤ rows·x ≤ row_upper."""

    cost: list[float] = field(default_factory=list)
    lower: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)
    integer: list[bool] = field(default_factory=list)
    rows: list[dict[int, float]] = field(default_factory=list)
    row_lower: list[float] = field(default_factory=list)
    row_upper: list[float] = field(default_factory=list)

    def variable(
        self, cost: float = 0, lower: float = 0, upper: float = math.inf, integer: bool = False
    ) -> int:
        self.cost.append(cost)
        self.lower.append(lower)
        self.upper.append(upper)
        self.integer.append(integer)
        return len(self.cost) - 1

    def binary(self, cost: float = 0) -> int:
        return self.variable(cost, 0, 1, integer=True)

    def constrain(
        self, row: dict[int, float], lower: float = -math.inf, upper: float = math.inf
    ) -> int:
        self.rows.append(row)
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        return len(self.rows) - 1

    def pivot_limit(self) -> int:
        """For an LP: far more than it needs, unless the simplex cycles in floating point."""
        return 50 * (len(self.cost) + len(self.rows))


class Outcome(Enum):
    OPTIMAL = auto()
    INFEASIBLE = auto()
    STOPPED = auto()  # by a limit or by numerical trouble


@dataclass(frozen=True)
class Solution:
    """A proposal in floating point. No outcome is a verdict until it is confirmed."""

    outcome: Outcome
    x: list[float] | None = None
    duals: list[float] | None = None  # of an LP whose rows are all equations
    bound: float = -math.inf  # of a MILP


class Unavailable(Exception):
    """This solver cannot take this program: it is missing, unlicensed, or over its licence."""


class Backend(Protocol):
    def __call__(self, program: Program, seconds: float) -> Solution: ...
