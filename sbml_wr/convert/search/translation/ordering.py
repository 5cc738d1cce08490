"""Orders the steps of a path so that its complexes are small.

Along the path each species has a level, and a complex holds what lies above the least level. So a
species is absent only where it is at its lowest, and a good order keeps it there for long.
"""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from sbml_wr.exact.complexes import Complex
from sbml_wr.exact.numbers import Exponent, to_float
from sbml_wr.limits import Budget

Array: TypeAlias = NDArray[np.float64]

_MOVES = 6_000  # that are tried for one path
_RUNS = (1, 2, 4, 8, 16)  # how many steps in a row move together
_HEIGHT = 0.25  # the price of a species' largest change, against 1 for its presence in a complex
_NOISE = 1e-9


def small_order(steps: Sequence[Complex]) -> list[int]:
    """Start from a greedy order, and move runs of steps for as long as that helps."""
    order = _greedy(steps)
    columns = {s: j for j, s in enumerate(dict.fromkeys(s for step in steps for s, _ in step))}
    changes = np.zeros((len(steps), len(columns)))
    for row, step in zip(changes, steps, strict=True):
        row[[columns[s] for s, _ in step]] = [to_float(n) for _, n in step]
    changes /= np.abs(changes).max(axis=0)
    budget, before = Budget(_MOVES), None
    while order != before and not budget.is_spent:
        before = order
        for length in (n for n in _RUNS if 2 * n <= len(order) and not budget.is_spent):
            budget.spend(len(order))
            order = _swept(order, changes, length)
    return order


def _swept(order: list[int], changes: Array, length: int) -> list[int]:
    """Move each run of this length to its best place."""
    prices = _prices(changes[order])
    widths = prices.sum(axis=1)
    for first in order:
        start = min(order.index(first), len(order) - length)
        run, rest = order[start : start + length], order[:start] + order[start + length :]
        own = np.flatnonzero(changes[run].any(axis=0))
        others = np.delete(widths - prices[:, own].sum(axis=1), range(start, start + length))
        costs = length * others + _costs(changes[:, own][rest], changes[run][:, own])
        place = int(costs.round(6).argmin())
        if costs[place] < costs[start] - 1e-6:
            order = rest[:place] + run + rest[place:]
            prices = _prices(changes[order])
            widths = prices.sum(axis=1)
    return order


def _levels(changes: Array) -> Array:
    return np.vstack([np.zeros(changes.shape[1]), changes.cumsum(axis=0)])


def _prices(changes: Array) -> Array:
    """Return the price of each species in each complex."""
    levels = _levels(changes)
    heights: Array = levels - levels.min(axis=0)
    return (heights > _NOISE) + _HEIGHT * heights


def _costs(rest: Array, run: Array) -> Array:
    """Price the run's own species for each place of the run in the rest, up to a constant."""
    levels, inside = _levels(rest), run.cumsum(axis=0)
    net, dip = inside[-1], inside.min(axis=0)
    late, times = _running_least(levels[::-1] + net)
    parts = [  # before the run, within it and after it: the least level, and how often it occurs
        _running_least(levels),
        (levels + dip, (inside[:-1] <= dip + _NOISE).sum(axis=0)),
        (late[::-1], times[::-1]),
    ]
    least = np.minimum.reduce([low for low, _ in parts])
    absent = sum(count * (low <= least + _NOISE) for low, count in parts)
    places = np.arange(len(levels))[:, None]
    heights = len(run) * levels - places * net - (len(levels) + len(run)) * least
    costs: Array = (_HEIGHT * heights - absent).sum(axis=1)
    return costs


def _running_least(levels: Array) -> tuple[Array, Array]:
    """Return the least level up to each row, and how often it has occurred."""
    least = np.minimum.accumulate(levels)
    hits = (levels <= least + _NOISE).cumsum(axis=0)
    stale = np.zeros(levels.shape)
    stale[1:] = np.where(least[1:] < least[:-1] - _NOISE, hits[:-1], 0)
    return least, hits - np.maximum.accumulate(stale)


def _greedy(steps: Sequence[Complex]) -> list[int]:
    """Take next the step that needs no new species and leaves the fewest over.

    Among equals, take the one that uses the species that was touched last.
    """
    level: dict[str, Exponent] = {}
    touched: dict[str, int] = {}
    borrowed: set[str] = set()  # such a species is in most complexes, whatever the order

    def cost(n: int) -> tuple[int, int]:
        own = [(level.get(s, 0), c) for s, c in steps[n] if s not in borrowed]
        left_over = sum((old + c != 0) - (old != 0) + 4 * (old + c < 0) for old, c in own)
        return left_over, -max(touched.get(s, -1) for s, _ in steps[n])

    order: list[int] = []
    left = list(range(len(steps)))
    while left:
        order.append(best := min(left, key=cost))
        left.remove(best)
        for s, c in steps[best]:
            level[s], touched[s] = level.get(s, 0) + c, len(order)
            if level[s] < 0:
                borrowed.add(s)
    return order
