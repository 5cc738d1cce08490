"""The choice of solver, the fallback, and the clock of one search."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

from sbml_wr.causes import Cause
from sbml_wr.errors import InputError, LimitReached
from sbml_wr.quiet import silenced

from . import gurobi, highs
from .program import Backend, Program, Solution, Unavailable


class Solver:
    """Runs programs on Gurobi or HiGHS, and remembers which of them ran."""

    def __init__(self, choice: str = "auto", seconds: float | None = None) -> None:
        backends: dict[str, Backend] = {"gurobi": gurobi.solve, "highs": highs.solve}
        self._backends = backends if choice == "auto" else {choice: backends[choice]}
        self._deadline = time.monotonic() + (seconds or math.inf)
        self.ran: set[str] = set()
        if choice == "gurobi":
            try:
                with silenced():
                    gurobi.require()
            except Unavailable as error:
                raise InputError(f"Gurobi cannot run ({error}). Use --solver highs.") from error

    def solve(self, program: Program) -> Solution:
        failure = ""
        for name, backend in self._backends.items():
            try:
                with silenced():
                    solution = backend(program, self.seconds_left())
            except Unavailable as error:
                failure = str(error)
            else:
                self.ran.add(name)
                return solution
        raise LimitReached(
            f"Gurobi could not solve this ({failure}). Use --solver auto.",
            cause=Cause.SOLVER_FAILURE,
        )

    def seconds_left(self) -> float:
        """Return the seconds until the time limit, or raise LimitReached if it has passed."""
        left = self._deadline - time.monotonic()
        if left <= 0:
            raise LimitReached("The time limit was reached.", cause=Cause.TIME_LIMIT)
        return left

    @contextmanager
    def default_limit(self, seconds: float) -> Iterator[None]:
        """Bound a search that can take exponential time, unless the user has set a limit."""
        deadline = self._deadline
        if math.isinf(deadline):
            self._deadline = time.monotonic() + seconds
        try:
            yield
        finally:
            self._deadline = deadline

    @contextmanager
    def unlimited(self) -> Iterator[None]:
        """Lift the time limit, so that the best answer so far can be finished."""
        deadline, self._deadline = self._deadline, math.inf
        try:
            yield
        finally:
            self._deadline = deadline
