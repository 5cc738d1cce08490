"""Short cycles of reaction vectors: a solver proposes the lines, and their weights are exact."""

from collections.abc import Sequence

from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.linear import kernel, subtract, transpose
from sbml_wr.exact.numbers import ONE, ZERO
from sbml_wr.solvers.program import Program
from sbml_wr.solvers.simplex import Row, Tableau
from sbml_wr.solvers.solver import Solver

from .lines import Line

_CALL = 200  # the work of calling a solver at all, in matrix entries


class Circuits:
    def __init__(self, lines: Sequence[Line], solver: Solver) -> None:
        self._lines, self._solver = lines, solver
        self._arcs = [(e, ONE) for e in range(len(lines))]
        self._arcs += [(e, -ONE) for e, line in enumerate(lines) if line.two_way]
        self._columns = {
            j: {s: sign * n for s, n in lines[e].vector.items()}
            for j, (e, sign) in enumerate(self._arcs)
        }
        self._rows = transpose(self._columns)
        self.work = 0

    def through(self, lines: Sequence[int], costs: Sequence[float]) -> Row:
        """A cheap kernel vector, positive on these one-way lines and negative on no other."""
        self.work += _CALL + sum(map(len, self._rows.values()))
        change: Vector = {}
        for e in lines:
            subtract(change, -ONE, self._lines[e].vector)
        weights = self._proposed(change, costs)
        cycle = dict.fromkeys(lines, ONE)
        for j, z in (self._exact(change) if weights is None else weights).items():
            if j >= 0:
                e, sign = self._arcs[j]
                subtract(cycle, -z, {e: sign})
        return cycle

    def _proposed(self, change: Vector, costs: Sequence[float]) -> Row | None:
        """Weights of the arcs that undo the change. None if the solver's are not exactly so."""
        program = Program()
        for e, _ in self._arcs:
            program.variable(costs[e])
        for s, row in self._rows.items():
            back = -float(change.get(s, ZERO))
            program.constrain({j: float(n) for j, n in row.items()}, back, back)
        if (x := self._solver.solve(program).x) is None:
            return None
        used = {j: column for j, column in self._columns.items() if x[j] > 0} | {-1: change}
        weights = kernel(transpose(used).values(), used, lambda j: j < 0).get(-1)
        return weights if weights and min(weights.values()) > 0 else None

    def _exact(self, change: Vector) -> Row:
        back = {r: -change.get(s, ZERO) for r, s in enumerate(self._rows)}
        tableau = Tableau(dict(enumerate(self._rows.values())), back, self._solver.seconds_left)
        assert tableau.farkas is None
        return tableau.vertex()
