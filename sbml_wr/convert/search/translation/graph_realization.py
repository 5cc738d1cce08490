"""Graph realization: a digraph with a given cycle space, once its edges are rescaled.

In a basis of the edges, each other edge must be a path in a tree. The tree is found by Tutte's
method of bridges, in polynomial time.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations, count
from typing import NamedTuple, TypeAlias

from sbml_wr.exact.graph import components, membership
from sbml_wr.exact.numbers import ONE, Rational

Ends: TypeAlias = dict[int, tuple[int, int]]  # the two vertices of each edge
Path: TypeAlias = frozenset[int]
Cycles: TypeAlias = Mapping[int, Mapping[int, Rational]]  # by chord, which has 1 in its own alone


class Block(NamedTuple):
    """A part of a graph that no one vertex separates."""

    ends: Ends  # tail and head
    lengths: dict[int, Rational]  # along each cycle, the coefficients are proportional to these


def realize_graph(edges: Iterable[int], cycles: Cycles) -> list[Block] | None:
    """Find the blocks of a graph with these cycles, or None if no scaling of edges allows one."""
    if (lengths := _lengths(cycles)) is None:
        return None
    blocks = []
    for members in components(edges, ((j, e) for j, cycle in cycles.items() for e in cycle)):
        own = {j: cycles[j] for j in members if j in cycles}
        paths = {j: frozenset(cycle) - {j} for j, cycle in own.items()}
        tree = _tree(sorted(set(members) - set(own)), paths.values(), count())
        if tree is None or (directed := _orient(tree, own)) is None:
            return None
        blocks.append(Block(directed, {e: lengths.get(e, ONE) for e in members}))
    return blocks


def _lengths(cycles: Cycles) -> dict[int, Rational] | None:
    """The scaling under which all entries are ±1. A spanning forest of the entries fixes it."""
    ratios = defaultdict(list)
    for chord, cycle in cycles.items():
        for e, entry in cycle.items():
            ratios[chord].append((e, abs(entry)))
            ratios[e].append((chord, 1 / abs(entry)))
    lengths: dict[int, Rational] = {}
    for root in cycles:
        queue = [] if root in lengths else [root]
        lengths.setdefault(root, ONE)
        for known in queue:
            for e, ratio in ratios[known]:
                if e not in lengths:
                    lengths[e] = lengths[known] * ratio
                    queue.append(e)
                elif lengths[e] != lengths[known] * ratio:
                    return None
    return lengths


def _tree(edges: list[int], given: Iterable[Path], fresh: Iterator[int]) -> Ends | None:
    """A tree on these edges in which each given set is a path."""
    paths = list(dict.fromkeys(path for path in given if len(path) > 1))
    longest = sorted(max(paths, key=len, default=()))
    if len(longest) <= 2:
        centre = next(fresh)
        return {e: (centre, next(fresh)) for e in edges}
    for cut in longest[:3]:  # of three edges of a path, the middle one separates the tree
        links = ((min(path), e) for path in paths if cut not in path for e in path)
        bridges = components((e for e in edges if e != cut), links)
        if len(bridges) > 1:
            break
    else:
        return None
    through = [path for path in paths if cut in path]
    crossings = [_crossings(bridge, through) for bridge in bridges]
    side = _two_colour(crossings)
    if side is None:
        return None
    tree = {cut: (next(fresh), next(fresh))}
    tips: list[dict[int, int]] = [{}, {}]  # where each path through the cut ends so far
    # A bridge hangs below those that more paths enter, or that keep its paths together.
    for b in sorted(range(len(bridges)), key=lambda b: _height(crossings[b])):
        own = {cut, *bridges[b]}
        part = _tree(sorted(own), (path & own for path in paths), fresh)
        if part is None:
            return None
        ends = part.pop(cut)
        root = next(v for pair in part.values() for v in pair if v in ends)
        tip = tips[side[b]]
        top = tip.get(min(crossings[b], default=-1), tree[cut][side[b]])
        part = {e: (top if u == root else u, top if v == root else v) for e, (u, v) in part.items()}
        for number, piece in crossings[b].items():
            [tip[number]] = _odd_vertices(part, piece) - {top}
        tree |= part
    return tree


def _crossings(bridge: list[int], through: list[Path]) -> dict[int, Path]:
    """The piece that each path through the cut has in this bridge."""
    return {n: piece for n, path in enumerate(through) if (piece := path.intersection(bridge))}


def _height(crossings: Mapping[int, Path]) -> tuple[int, int]:
    return -len(crossings), len(set(crossings.values()))


def _two_colour(crossings: list[dict[int, Path]]) -> list[int] | None:
    """Put two bridges on opposite sides if they share a path and neither fits below the other."""

    def below(low: Mapping[int, Path], high: Mapping[int, Path]) -> bool:
        return low.keys() <= high.keys() and len({high[n] for n in low}) == 1

    overlaps = [
        (i, j)
        for (i, a), (j, b) in combinations(enumerate(crossings), 2)
        if not (a.keys().isdisjoint(b) or below(a, b) or below(b, a))
    ]
    return _parities(len(crossings), [(i, j, True) for i, j in overlaps])


def _parities(size: int, relations: list[tuple[int, int, bool]]) -> list[int] | None:
    """Bits that differ, or agree, as each relation says."""
    links = [((i, bit), (j, bit ^ differ)) for i, j, differ in relations for bit in (0, 1)]
    part = membership(components(((i, bit) for i in range(size) for bit in (0, 1)), links))
    if any(part[i, 0] == part[i, 1] for i in range(size)):
        return None
    return [int(part[i, 0] > part[i, 1]) for i in range(size)]


def _odd_vertices(ends: Ends, edges: Iterable[int]) -> set[int]:
    odd: set[int] = set()
    for e in edges:
        odd ^= set(ends[e])
    return odd


def _orient(tree: Ends, cycles: Cycles) -> Ends | None:
    """Directions under which each cycle has its signs. By Camion's theorem any tree will do."""
    ends, relations = dict(tree), []
    for chord, cycle in cycles.items():
        path = [e for e in cycle if e != chord]
        tail, at = ends[chord] = min(odd := _odd_vertices(tree, path)), max(odd)
        meeting = defaultdict(list)
        for e in path:
            for v in tree[e]:
                meeting[v].append(e)
        while at != tail:
            e = meeting[at].pop()
            along = tree[e][0] == at
            at = tree[e][along]
            meeting[at].remove(e)
            relations.append((chord, e, along != (cycle[e] > 0)))
    turned = _parities(max(ends) + 1, relations)
    if turned is None:
        return None
    return {e: (v, u) if turned[e] else (u, v) for e, (u, v) in ends.items()}
