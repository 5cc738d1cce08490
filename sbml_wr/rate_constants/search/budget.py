"""The counted work that one part of an answer may take."""

from sbml_wr.errors import LimitReached
from sbml_wr.solvers.solver import Solver

STEPS = 4_000_000  # each about one operation on exact numbers


class Budget:
    def __init__(self, solver: Solver) -> None:
        self.solver, self._left = solver, STEPS

    def spend(self, steps: int) -> None:
        self.solver.seconds_left()
        self._left -= steps
        if self._left < 0:
            raise LimitReached(f"It takes more than the limit of {STEPS:,} steps.")
