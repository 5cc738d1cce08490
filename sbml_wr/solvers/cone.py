"""The cone {z ≥ 0 : A z = 0}: which variables can be positive, and why the others cannot."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sbml_wr.exact.linear import inner, subtract
from sbml_wr.exact.numbers import ONE, ZERO, Rational

from .simplex import Row

_FILL = 12  # new entries that one substitution may cause


class _Forced(NamedTuple):
    """u·A is positive on these columns and zero on the other remaining ones."""

    u: Row
    columns: dict[int, Row]


class _Substituted(NamedTuple):
    """`row` gives `variable` as a nonnegative sum of others, so both could go."""

    variable: int
    number: int
    row: Row
    column: Row


class Cone:
    """An exact record of how the cone was resolved.

    Construction applies the rules that need no solver. They leave `rows`, which
    `support.resolve` settles by `force` and `settle`.
    """

    def __init__(self, columns: Sequence[Row], required: Iterable[int] = ()) -> None:
        self._size = len(columns)
        self._required = set(required)
        self.columns = {j: dict(column) for j, column in enumerate(columns)}
        self.rows: dict[int, Row] = {}
        for j, column in self.columns.items():
            for r, a in column.items():
                self.rows.setdefault(r, {})[j] = a
        self._trail: list[_Forced | _Substituted] = []
        self._settled: Row = {}
        self.blocked: int | None = None  # a required variable that was forced to zero
        self._presolve()

    def force(self, u: Row, variables: Iterable[int]) -> set[int]:
        """Record that u proves these variables zero. Returns the rows that changed."""
        dropped = {j: self.columns.pop(j) for j in variables}
        self._trail.append(_Forced(u, dropped))
        changed: set[int] = set()
        for j, column in dropped.items():
            if j in self._required and self.blocked is None:
                self.blocked = j
            for r in column:
                del self.rows[r][j]
            changed.update(column)
        return changed

    def settle(self, point: Row) -> None:
        """Record positive values that satisfy all remaining rows of these variables."""
        self._settled |= point

    def point(self) -> list[Rational]:
        """A member of largest support, unless the cone is `blocked`."""
        z = [ZERO] * self._size
        for j in self.columns:
            z[j] = self._settled.get(j, ONE)
        for step in reversed(self._trail):
            if isinstance(step, _Substituted):
                rest = sum([a * z[j] for j, a in step.row.items()], ZERO)
                z[step.variable] = -rest / step.row[step.variable]
        return z

    def separator(self, variables: Iterable[int]) -> Row:
        """A sparse u with u·A ≥ 0, and > 0 on these variables, which must be zero in `point`."""
        wanted = set(variables)
        for step in self._trail:
            if isinstance(step, _Substituted) and step.variable in wanted:
                wanted.update(step.row)
        u: Row = {}
        slack: Row = {}  # u·A, in the matrix as it stood at the step being undone
        for step in reversed(self._trail):
            if isinstance(step, _Forced):
                _undo_forced(step, wanted, u, slack)
            else:
                _undo_substituted(step, wanted, u, slack)
        return u

    def _presolve(self) -> None:
        # Signs go first, so that a proof is as plain as it can be.
        by_sign, by_substitution = dict.fromkeys(self.rows), dict[int, None]()
        while (by_sign or by_substitution) and self.blocked is None:
            substitute = not by_sign
            r = (by_sign or by_substitution).popitem()[0]
            row = self.rows.get(r)
            if not row:
                continue
            positive = [j for j, a in row.items() if a > 0]
            if len(positive) in (0, len(row)):
                by_sign |= dict.fromkeys(self.force({r: ONE if positive else -ONE}, list(row)))
            elif len(positive) not in (1, len(row) - 1):
                continue
            elif substitute:
                by_sign |= dict.fromkeys(self._substitute(r, positive))
            else:
                by_substitution[r] = None
        self.rows = {r: row for r, row in self.rows.items() if row}

    def _substitute(self, r: int, positive: list[int]) -> Iterable[int]:
        row = self.rows[r]
        if len(row) == 2:
            variable = min(row, key=lambda j: (j in self._required, len(self.columns[j])))
        else:
            variable = positive[0] if len(positive) == 1 else min(row, key=row.__getitem__)
            if (len(row) - 2) * (len(self.columns[variable]) - 2) > _FILL:
                return ()
        del self.rows[r]
        for j in row:
            del self.columns[j][r]
        column = self.columns.pop(variable)
        for other, a in column.items():
            target = self.rows[other]
            subtract(target, a / row[variable], row)
            for j in row:
                if j in target:
                    self.columns[j][other] = target[j]
                elif j != variable:
                    self.columns[j].pop(other, None)
        self._trail.append(_Substituted(variable, r, row, column))
        return column


def _undo_forced(step: _Forced, wanted: set[int], u: Row, slack: Row) -> None:
    """Add as little of the step's own direction as makes its columns nonnegative."""
    have = {j: inner(u, column) for j, column in step.columns.items()}
    gain = {j: inner(step.u, column) for j, column in step.columns.items()}
    weight = max([ZERO, *(-have[j] / gain[j] for j in have)])
    if any(j in wanted and not have[j] + weight * gain[j] for j in have):
        weight += 1
    subtract(u, -weight, step.u)
    slack.update({j: have[j] + weight * gain[j] for j in have})


def _undo_substituted(step: _Substituted, wanted: set[int], u: Row, slack: Row) -> None:
    pivot = step.row[step.variable]
    share = ZERO  # the slack that the variable takes from those that it is a sum of
    if step.variable in wanted:
        share = min(-slack[j] * pivot / a for j, a in step.row.items() if j != step.variable) / 2
        subtract(slack, -share / pivot, step.row)
    if weight := (share - inner(u, step.column)) / pivot:
        u[step.number] = weight
