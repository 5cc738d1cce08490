"""The loop's procedures as the paper has them: an LP for IsRemovable, and a MILP a column.

Maximize Σ δ_t over Σ k_t (y_t − y_j) = w_j and ε δ_t ≤ k_t ≤ bound δ_t, with δ binary.
"""

from collections.abc import Sequence

from sbml_wr.causes import Cause
from sbml_wr.errors import LimitReached
from sbml_wr.exact.numbers import ONE, to_float
from sbml_wr.solvers.program import Outcome, Program
from sbml_wr.solvers.solver import Solver

from .problem import Arc, Column, Graph, Problem

EPSILON, BOUND = 1e-4, 100.0  # as shares of the column's largest entry


class PaperProcedures:
    """Thresholds that are given apply to the raw rate constants, as in the paper."""

    def __init__(
        self, problem: Problem, solver: Solver, epsilon: float | None, bound: float | None
    ) -> None:
        self._problem, self._solver = problem, solver
        self._epsilon, self._bound = epsilon, bound
        self._excluded = problem.graph(problem.excluded)
        self._Y = [[(s, float(n)) for s, n in y.items()] for y in problem.Y]
        self._supports: dict[int, list[int]] = {}

    def is_removable(self, edges: Sequence[Arc]) -> bool:
        changed = {source for source, _ in edges}
        for source, target in edges:
            self._excluded[source].add(target)
        columns = enumerate(self._problem.columns)
        stale = [(i, c) for i, c in columns if c.source in changed or not edges]
        if edges and any(self._solve(column, False) is None for _, column in stale):
            return False
        for i, column in stale:
            if (support := self._solve(column, True)) is None:
                return False
            self._supports[i] = support
        return True

    def find_constr_dense_realization(self) -> Graph:
        columns = self._problem.columns
        arcs = [(columns[i].source, t) for i, targets in self._supports.items() for t in targets]
        return self._problem.graph(arcs)

    def _solve(self, column: Column, densest: bool) -> list[int] | None:
        j, excluded = column.source, self._excluded[column.source]
        targets = [t for t in range(len(self._Y)) if t != j and t not in excluded]
        if not targets:
            return None if column.w else []
        scale = max(map(abs, column.w.values()), default=ONE)
        epsilon = self._epsilon / to_float(scale) if self._epsilon else EPSILON
        bound = self._bound / to_float(scale) if self._bound else max(BOUND, epsilon)
        program = Program()
        rows: dict[int, dict[int, float]] = {s: {} for s in column.w}
        for t in targets:
            k = program.variable(cost=not densest, upper=bound)
            for s, n in [*self._Y[t], *((s, -n) for s, n in self._Y[j])]:
                row = rows.setdefault(s, {})
                row[k] = row.get(k, 0) + n
        for s, row in rows.items():
            w = to_float(column.w.get(s, 0) / scale)
            program.constrain(row, w, w)
        for k in range(len(targets)) if densest else ():
            delta = program.binary(cost=-1)
            program.constrain({k: 1, delta: -epsilon}, lower=0)
            program.constrain({k: 1, delta: -bound}, upper=0)
        solution = self._solver.solve(program)
        if solution.outcome is Outcome.INFEASIBLE:
            return None
        if solution.outcome is Outcome.STOPPED or solution.x is None:
            raise LimitReached(
                "The solver stopped before it had finished a column's MILP.",
                cause=Cause.SOLVER_FAILURE,
            )
        return [
            t for t, delta in zip(targets, solution.x[len(targets) :], strict=False) if delta > 0.5
        ]
