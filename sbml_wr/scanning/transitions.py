"""Narrows each change in the number or the stability of steady states, and names its kind."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sbml_wr.limits import Budget
from sbml_wr.steady_states.rules.equations import SteadyState
from sbml_wr.steady_states.rules.states import jacobian_at

from .points import Line, Point

_WIDTH = 1e-4  # to which a change is narrowed, as a share of its value
_HALVINGS = 24  # of one interval
_POINTS = 250  # that all narrowing may add
_CUTS = (0.5, 0.41, 0.63)  # the later ones are for a middle that lies on the change itself
_CLOSE = 0.15  # a distance between states that are about to meet


class Transition(NamedTuple):
    before: Point
    after: Point
    kind: str | None  # "fold", "hopf" or "boundary"; None where that was not shown


def find_transitions(line: Line, points: Sequence[Point]) -> tuple[list[Transition], list[Point]]:
    """Return the transitions, and the points that were added to narrow them."""
    budget, found, added = Budget(_POINTS), [], []
    usable = [point for point in points if point.counted and not _is_on_a_change(point, points)]
    pending = [(before, after, 0) for before, after in pairwise(usable)][::-1]
    while pending:
        before, after, depth = pending.pop()
        if not _differ(before, after):
            continue
        is_narrow = after.value - before.value <= _WIDTH * max(abs(before.value), abs(after.value))
        middle = None
        for cut in () if is_narrow or depth == _HALVINGS or budget.is_spent else _CUTS:
            budget.spend()
            value = float(f"{before.value + cut * (after.value - before.value):.7g}")
            point = line.at(value, [before, after])
            if point.counted and not _is_on_a_change(point, [before, point, after]):
                middle = point
                break
        if middle:
            added.append(middle)
            pending += [(middle, after, depth + 1), (before, middle, depth + 1)]
        else:
            found.append(Transition(before, after, _kind(before, after, usable)))
    return found, added


def matched(
    first: Sequence[SteadyState], second: Sequence[SteadyState], sizes: dict[str, float]
) -> list[tuple[SteadyState, SteadyState]]:
    """Pair the states of two points, so that each is near its partner."""
    from scipy.optimize import linear_sum_assignment

    if not first or not second:
        return []
    costs = [[distance(x, y, sizes) ** 2 for y in second] for x in first]
    return [(first[i], second[j]) for i, j in zip(*linear_sum_assignment(costs), strict=True)]


def sizes_in(points: Sequence[Point]) -> dict[str, float]:
    """Find the largest amount of each species."""
    sizes: dict[str, float] = {}
    for state in (state for point in points for state in (*point.states, *point.boundary)):
        sizes |= {s: max(x, sizes.get(s, 0)) for s, x in state.amounts.items()}
    return sizes


def distance(first: SteadyState, second: SteadyState, sizes: dict[str, float]) -> float:
    """It is the largest relative difference, in which amounts near zero count as equal."""
    pairs = ((first.amounts.get(s, 0), second.amounts.get(s, 0), size) for s, size in sizes.items())
    return max((abs(x - y) / (x + y + 0.01 * size) for x, y, size in pairs if size), default=0)


def _is_on_a_change(point: Point, others: Sequence[Point]) -> bool:
    """Exactly at a bifurcation, a state is neither stable nor unstable."""

    def undecided(at: Point) -> int:
        return sum(state.stable is None for state in (*at.states, *at.boundary))

    return undecided(point) > min(undecided(other) for other in others if other.counted)


def _differ(before: Point, after: Point) -> bool:
    """States on the boundary count only if they are stable."""

    def tally(point: Point) -> tuple[object, ...]:
        zeros = ([s for s, x in y.amounts.items() if not x] for y in point.boundary if y.stable)
        return Counter(state.stable for state in point.states), sorted(zeros)

    return tally(before) != tally(after)


def _kind(before: Point, after: Point, points: Sequence[Point]) -> str | None:
    fewer, more = sorted((before, after), key=lambda point: len(point.states))
    sizes = sizes_in(points)
    pairs = matched(fewer.states, more.states, sizes)
    if any(distance(x, y, sizes) > _CLOSE for x, y in pairs):
        return None
    changed = [(x, y) for x, y in pairs if x.stable != y.stable]
    born = [y for y in more.states if all(y is not partner for _, partner in pairs)]
    if changed:
        is_hopf = not born and all(_is_hopf(fewer, x, more, y) for x, y in changed)
        return "hopf" if is_hopf else None
    if len(born) == 2 and before.complete and after.complete:
        signs = {np.prod(np.sign(_eigenvalues(more, y).real)) for y in born}
        return "fold" if signs == {1, -1} and distance(born[0], born[1], sizes) < _CLOSE else None
    # A boundary state changes its stability where a positive one passes through it.
    flipped = [y for x, y in matched(fewer.boundary, more.boundary, sizes) if x.stable != y.stable]
    touching = flipped if not fewer.complete else more.boundary
    if len(born) == 1 and any(distance(born[0], y, sizes) < _CLOSE for y in touching):
        return "boundary"
    return None


def _is_hopf(first: Point, x: SteadyState, second: Point, y: SteadyState) -> bool:
    """Just one pair of eigenvalues has crossed the imaginary axis, and far from zero."""
    if {x.stable, y.stable} != {True, False}:
        return False
    values = _eigenvalues(first, x) if y.stable else _eigenvalues(second, y)
    rising = values[values.real > 0]
    return len(rising) == 2 and bool((np.abs(rising.imag) > 10 * rising.real).all())


def _eigenvalues(point: Point, state: SteadyState) -> "np.typing.NDArray[np.complex128]":
    jacobian = jacobian_at(point.read, state) if point.read else None
    rows = [[0.0]] if jacobian is None else [[*map(float, row)] for row in jacobian.tolist()]
    return np.array(np.linalg.eigvals(rows), dtype=complex)
