"""An order for the arcs of a long path, in which a species is used soon after it is made.

The arcs of an unbranched path can be put in any order, and the graph keeps its cycles.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from sbml_wr.exact.complexes import Complex, add
from sbml_wr.exact.numbers import Exponent

Arc = tuple[int, int]

_LONG = 12  # shorter paths are left to the search over flips


def reordered(arcs: Sequence[Arc], vectors: Sequence[Complex]) -> list[Arc]:
    """The same arcs, each with its vector, in a graph with the same cycles."""
    between: dict[frozenset[int], list[int]] = defaultdict(list)
    for e, arc in enumerate(arcs):
        between[frozenset(arc)].append(e)
    moved = list(arcs)
    for path in _paths(list(between)):
        places = list(pairwise(path))
        steps = [between[frozenset(place)] for place in places]
        along = [
            add((), vectors[e], 1 if arcs[e] == place else -1)
            for place, (e, *_) in zip(places, steps, strict=True)
        ]
        for (a, b), n in zip(places, _order(along), strict=True):
            for e in steps[n]:
                moved[e] = (a, b) if arcs[e] == places[n] else (b, a)
    return moved


def _paths(links: list[frozenset[int]]) -> Iterator[list[int]]:
    """The long paths whose inner vertices have two neighbours. A ring is one."""
    neighbours = defaultdict(list)
    for a, b in map(sorted, links):
        neighbours[a].append(b)
        neighbours[b].append(a)
    ends = [v for v, own in neighbours.items() if len(own) != 2] or [0]
    seen: set[int] = set()
    for start in ends:
        for first in neighbours[start]:
            path = [start, first]
            while path[-1] not in seen and path[-1] not in ends:
                seen.add(path[-1])
                path += [v for v in neighbours[path[-1]] if v != path[-2]]
            if len(path) > _LONG:
                yield path


def _order(steps: list[Complex]) -> list[int]:
    """Greedily: what borrows nothing and leaves the fewest species over, the newest used first."""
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
