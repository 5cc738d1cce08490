"""A small exact simplex method for A x = b, x ≥ 0."""

from collections.abc import Callable, Mapping

from sbml_wr.exact.linear import subtract
from sbml_wr.exact.numbers import ONE, ZERO, Rational

Row = dict[int, Rational]

RHS = -1  # the key of b in a row. Variables are 0 and up; artificial ones are -2 and down.
_PATIENCE = 20  # degenerate pivots before Bland's rule takes over


class Tableau:
    """After construction, either `farkas` is None and the basis is feasible, or
    farkas·A ≥ 0 and farkas·b < 0, which proves that there is no solution.
    """

    def __init__(
        self,
        rows: Mapping[int, Row],
        b: Mapping[int, Rational],
        tick: Callable[[], object] = lambda: None,
    ) -> None:
        self._tick = tick
        self.rows: dict[int, Row] = {}  # by basic variable, with 1 there
        sign = {r: -ONE if b.get(r, ZERO) < 0 else ONE for r in {**rows, **b}}
        infeasibility: Row = {}
        for r in sign:
            row = {j: sign[r] * a for j, a in rows.get(r, {}).items()}
            if b.get(r):
                row[RHS] = abs(b[r])
            subtract(infeasibility, ONE, row)
            self.rows[-2 - r] = row | {-2 - r: ONE}
        self._descend(infeasibility, stop_at_zero=True)
        self.farkas: Row | None = None
        if RHS in infeasibility:
            dual = {r: sign[r] * (infeasibility.get(-2 - r, ZERO) - 1) for r in sign}
            self.farkas = {r: u for r, u in dual.items() if u}
        else:
            self._drop_artificials()

    def minimize(self, cost: Row) -> None:
        """Move to a cheapest vertex. The costs must be nonnegative."""
        reduced = dict(cost)
        for basic, row in self.rows.items():
            subtract(reduced, reduced.get(basic, ZERO), row)
        self._descend(reduced)

    def vertex(self) -> Row:
        """Return the values of the basic variables. All others are zero."""
        return {basic: row.get(RHS, ZERO) for basic, row in self.rows.items()}

    def _descend(self, reduced: Row, stop_at_zero: bool = False) -> None:
        stalled = 0
        while RHS in reduced or not stop_at_zero:
            self._tick()
            improving = [j for j, c in reduced.items() if c < 0 and j >= 0]
            if not improving:
                return
            j = min(improving) if stalled > _PATIENCE else min(improving, key=reduced.__getitem__)
            step, leaving = min(
                (row.get(RHS, ZERO) / row[j], basic)
                for basic, row in self.rows.items()
                if row.get(j, ZERO) > 0
            )
            stalled = 0 if step else stalled + 1
            subtract(reduced, reduced[j], self._pivot(leaving, j))

    def _pivot(self, leaving: int, entering: int) -> Row:
        row = self.rows.pop(leaving)
        scale = row[entering]
        row = {j: a / scale for j, a in row.items()}
        for other in self.rows.values():
            if entering in other:
                subtract(other, other[entering], row)
        self.rows[entering] = row
        return row

    def _drop_artificials(self) -> None:
        self.rows = {
            basic: {j: a for j, a in row.items() if j >= RHS} for basic, row in self.rows.items()
        }
        for basic in [basic for basic in self.rows if basic < 0]:
            if self.rows[basic]:
                self._pivot(basic, min(self.rows[basic]))
            else:
                del self.rows[basic]  # a redundant equation
