"""Positive solutions of A x = b that survive being written as doubles.

Terms that cancel lose digits and make ODEs hard to integrate. So the solution starts at the
vertex with the least cancellation, and the other variables get what short decimals it can spare.
"""

from collections.abc import Sequence

from sbml_wr.exact.linear import back_substitute, echelon, inner, transpose
from sbml_wr.exact.numbers import ONE, ZERO, Rational, round_down

from .simplex import RHS, Row, Tableau


def positive_solution(columns: Sequence[Row], b: Row) -> list[Rational] | None:
    """An exact x > 0 with Σ x_j columns_j = b, or None if there is none."""
    rows = transpose(dict(enumerate(columns)))
    if len(columns) <= len(rows):
        equations = [rows.get(r, {}) | ({RHS: -b[r]} if r in b else {}) for r in {**rows, **b}]
        pivots = echelon(equations, prefer=lambda j: j == RHS)
        if RHS in pivots:
            return None
        if len(pivots) == len(columns):
            x = back_substitute(pivots, {RHS: ONE})
            return [x[j] for j in range(len(columns))] if min(x.values()) > 0 else None
    tableau = Tableau(rows, b)
    if tableau.farkas is not None:
        return None
    # A unit of cost is flux as large as an entry of b, in that entry's row.
    largest = max(map(abs, b.values()), default=ONE)
    weight = {r: 1 / abs(b.get(r, largest)) for r in rows}
    cost = {j: sum([abs(a) * weight[r] for r, a in c.items()], ZERO) for j, c in enumerate(columns)}
    tableau.minimize(cost)
    return _leave_vertex(tableau, cost)


def _leave_vertex(tableau: Tableau, cost: Row) -> list[Rational] | None:
    x = dict.fromkeys(cost, ZERO) | tableau.vertex()
    drain = transpose(tableau.rows)  # what a unit of each variable takes from the basic ones
    free = {j: drain.get(j, {}) for j in cost if j not in tableau.rows}

    def move(j: int, value: Rational) -> None:
        change, x[j] = value - x[j], value
        for basic, a in free[j].items():
            x[basic] -= a * change

    if stuck := [basic for basic in tableau.rows if not x[basic]]:
        direction = _escape(tableau, stuck, list(free))
        if direction is None:
            return None
        room = [ONE / inner(cost, direction)]
        for basic, row in tableau.rows.items():
            if (loss := inner(direction, row)) > 0:
                room.append(x[basic] / loss)
        step = round_down(min(room) / 2)
        for j, d in direction.items():
            move(j, step * d)
    # Variables that take nothing from the smallest basic one go first: they may refill it.
    smallest = min(tableau.rows, key=x.__getitem__, default=0)
    share = Rational(1, len(free) + 1)
    for j in sorted(free, key=lambda j: free[j].get(smallest, ZERO) > 0):
        room = [ONE / cost[j], *(x[basic] / a for basic, a in free[j].items() if a > 0)]
        move(j, max(x[j], round_down(x[j] + share * min(room))))
    return list(x.values())


def _escape(tableau: Tableau, stuck: list[int], free: list[int]) -> Row | None:
    """A small step of the free variables that raises every basic variable that is zero."""
    slack = max([*free, *stuck]) + 1
    rows = {
        n: {j: -a for j, a in tableau.rows[basic].items() if j != basic} | {slack + n: -ONE}
        for n, basic in enumerate(stuck)
    }
    escape = Tableau(rows, dict.fromkeys(rows, ONE))
    if escape.farkas is not None:
        return None
    escape.minimize(dict.fromkeys(free, ONE))
    return {j: d for j, d in escape.vertex().items() if j < slack and d}
