"""The factors of a linear conjugacy (Johnston, Siegel and Szederkényi, arXiv 1107.1659).

The cone gives one exact choice. Its free parameters are then moved towards 1, and to short
decimals, as far as every reaction keeps a positive rate.
"""

import math
from collections import defaultdict
from collections.abc import Iterator

from sbml_wr.exact.graph import components
from sbml_wr.exact.linear import echelon, kernel, transpose
from sbml_wr.exact.numbers import ONE, Rational, log10, round_down
from sbml_wr.solvers.interior import positive_solution
from sbml_wr.solvers.simplex import Row

from .dense import Support
from .equations import Equations

_PASSES = 3


def choose_scaling(support: Support, groups: list[Equations]) -> Row:
    """A factor for each species that changes."""
    keys = support.block.multipliers
    d = {s: support.point[j] for s, j in zip(keys, support.required, strict=True)}
    users: dict[int, set[int]] = defaultdict(set)
    for number, group in enumerate(groups):
        for _, s, _ in group.right:
            users[s].add(number)
    links = [(group.right[0][1], s) for group in groups for _, s, _ in group.right]
    for part in components(d, links):
        middle = _median([d[s] for s in part])
        d |= {s: d[s] / middle for s in part}
    basis = kernel(_relations(groups), d)
    for _ in range(_PASSES):
        before = dict(d)
        for free, direction in basis.items():
            touched = [groups[n] for n in sorted(set().union(*(users[s] for s in direction)))]
            for value in _better_values(d[free], d[free] / _median([d[s] for s in direction])):
                moved = d | {s: d[s] + (value - d[free]) * a for s, a in direction.items()}
                if all(moved[s] > 0 for s in direction) and all(
                    positive_solution(group.columns, group.demand(moved)) for group in touched
                ):
                    d = moved
                    break
        if d == before:
            break
    return d


def _relations(groups: list[Equations]) -> Iterator[Row]:
    """The linear equations that the factors must satisfy, once the rates are eliminated."""
    for group in groups:
        rows = transpose({-1 - j: column for j, column in enumerate(group.columns)})
        for row, s, w in group.right:
            rows.setdefault(row, {})[s] = w
        pivots = echelon(rows.values(), prefer=lambda key: key >= 0)
        yield from (row for pivot, row in pivots.items() if pivot >= 0)


def _better_values(current: Rational, ideal: Rational) -> Iterator[Rational]:
    """The ideal, short decimals on the way there, and roundings of the current value."""
    gap = log10(ideal / current)
    way = [current * Rational(10 ** (gap * t)) for t in (0.9, 0.5, 0.2) if 0.02 < abs(gap) < 200]
    values = [ideal, *(round_down(x, digits) for x in way for digits in (1, 2))]
    for value in dict.fromkeys([*values, *(round_down(current, n) for n in (2, 3, 6, 12))]):
        if value == current:
            return
        yield value


def _median(values: list[Rational]) -> Rational:
    middle = sorted(values)[(len(values) - 1) // 2 : len(values) // 2 + 1]
    return min(middle, key=lambda value: math.fabs(log10(value)), default=ONE)
