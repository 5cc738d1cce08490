"""Chooses a graph with small complexes among those that have the same cycles.

Turning a part over between two vertices that separate it keeps the cycle space (Whitney), so a
local search over such flips changes neither weak reversibility nor the deficiency. Nor does a new
order of the arcs along an unbranched path.
"""

import random
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from sbml_wr.exact.complexes import Complex, Edge, add, make_complex
from sbml_wr.exact.graph import adjacency, reachable
from sbml_wr.exact.numbers import Exponent
from sbml_wr.limits import Budget
from sbml_wr.odes.fluxes.system import Flux

_WORK = 600_000  # edges looked at for one linkage class
_KICKS = 30  # random restarts of the local search
_LONG = 12  # shorter paths are left to the search over flips

Arc = tuple[int, int]


class _Shape(NamedTuple):
    potentials: list[tuple[float, ...]]
    arcs: list[Arc]


def shape(arcs: Sequence[tuple[Hashable, Hashable]], loads: Sequence[Sequence[Flux]]) -> list[Edge]:
    """Give each arc of a linkage class its two complexes, as small as they can be."""
    number = {v: n for n, v in enumerate(dict.fromkeys(v for arc in arcs for v in arc))}
    vectors = [fluxes[0].vector for fluxes in loads]
    numbered = [(number[a], number[b]) for a, b in arcs]
    if len(number) > 2:
        numbered = _reordered(numbered, vectors)
        numbered = _Search(loads).best(numbered, _potentials(numbered, vectors))
    complexes = least_complexes(_potentials(numbered, vectors))
    return [(complexes[a], complexes[b]) for a, b in numbered]


def least_complexes(potentials: Sequence[Complex]) -> list[Complex]:
    """Add to all potentials, of which one is zero, the least that leaves no entry negative."""
    lack: dict[str, Exponent] = {}
    for species, n in (entry for y in potentials for entry in y):
        lack[species] = max(lack.get(species, 0), -n)
    shift = make_complex(lack)
    return [add(y, shift) for y in potentials]


def kinetic_key(flux: Flux) -> frozenset[Complex]:
    return frozenset(flux.terms or ())


def _potentials(arcs: list[Arc], vectors: list[Complex]) -> list[Complex]:
    leaving = adjacency(range(1 + max(map(max, arcs))), ((a, e) for e, (a, _) in enumerate(arcs)))
    found: dict[int, Complex] = {0: ()}
    queue = [0]
    for a in queue:
        for e in leaving[a]:
            if (b := arcs[e][1]) not in found:
                found[b] = add(found[a], vectors[e])
                queue.append(b)
    return [found[v] for v in leaving]


class _Search:
    def __init__(self, loads: Sequence[Sequence[Flux]]) -> None:
        names: dict[Hashable, int] = {}

        def labels(keys: list[tuple[int, Hashable]]) -> list[tuple[int, int]]:
            return sorted({(e, names.setdefault(key, len(names))) for e, key in keys})

        fluxes = [(e, flux) for e, load in enumerate(loads) for flux in load]
        self._kinetic = labels([(e, y) for e, flux in fluxes for y in flux.terms or ()])
        self._written = [labels([(e, f.written[end]) for e, f in fluxes]) for end in (0, 1)]
        if any(flux.terms is None for _, flux in fluxes):
            self._kinetic = []
        self._budget = Budget(_WORK)

    def best(self, arcs: list[Arc], potentials: list[Complex]) -> list[Arc]:
        species = sorted({s for y in potentials for s, _ in y})
        dense = [tuple(float(y.get(s, 0)) for s in species) for y in map(dict, potentials)]
        best = self._descend(_Shape(dense, arcs))
        draw = random.Random(0)
        for _ in range(min(_KICKS, 2 * len(potentials))):
            if self._budget.is_spent:
                break
            kicked = best
            for _ in range(3):
                kicked = draw.choice([kicked, *self._flips(kicked)])
            best = min(best, self._descend(kicked), key=self._cost)
        return best.arcs

    def _descend(self, shape: _Shape) -> _Shape:
        while (better := min([shape, *self._flips(shape)], key=self._cost)) is not shape:
            shape = better
        return shape

    def _cost(self, shape: _Shape) -> tuple[int, float, int]:
        """Prefer one monomial at each vertex, then small complexes, then the written graph."""
        potentials, arcs = shape
        size = sum(sum(row) - len(row) * min(row) for row in zip(*potentials, strict=True))
        written = {(arcs[e][end], y) for end in (0, 1) for e, y in self._written[end]}
        return len({(arcs[e][0], y) for e, y in self._kinetic}), round(size, 6), len(written)

    def _flips(self, shape: _Shape) -> Iterator[_Shape]:
        potentials, arcs = shape
        both_ways = (arc for a, b in arcs for arc in ((a, b), (b, a)))
        graph = adjacency(range(len(potentials)), both_ways)
        yield _flipped(shape, 0, 0, set(graph) - {0})
        for a, b in combinations(graph, 2):
            self._budget.spend(len(arcs))
            if self._budget.is_spent:
                return
            seen = {a, b}
            parts = [reachable(graph, v, seen) for v in graph if v not in seen]
            for part in parts if len(parts) > 1 or b in graph[a] else ():
                self._budget.spend(len(potentials) * len(potentials[0]) // 3)
                yield _flipped(shape, a, b, set(part))


def _flipped(shape: _Shape, a: int, b: int, part: set[int]) -> _Shape:
    """Reflect the part through the midpoint of a and b. Its arcs keep their vectors."""
    potentials, swap = list(shape.potentials), {a: b, b: a}
    ends = potentials[a], potentials[b]
    for v in part:
        potentials[v] = tuple([p + q - x for p, q, x in zip(*ends, potentials[v], strict=True)])
    arcs = [
        (swap.get(v, v), swap.get(u, u)) if u in part or v in part else (u, v)
        for u, v in shape.arcs
    ]
    return _Shape(potentials, arcs)


def _reordered(arcs: Sequence[Arc], vectors: Sequence[Complex]) -> list[Arc]:
    """Put the arcs of each long path in an order that keeps its complexes small."""
    between: dict[frozenset[int], list[int]] = defaultdict(list)
    for e, arc in enumerate(arcs):
        between[frozenset(arc)].append(e)
    moved = list(arcs)
    for path in _paths(list(between)):
        from .ordering import small_order  # it loads numpy

        places = list(pairwise(path))
        steps = [between[frozenset(place)] for place in places]
        along = [
            add((), vectors[e], 1 if arcs[e] == place else -1)
            for place, (e, *_) in zip(places, steps, strict=True)
        ]
        for (a, b), n in zip(places, small_order(along), strict=True):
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
