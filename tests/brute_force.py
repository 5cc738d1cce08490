"""Slow and obvious answers for small networks, in floating point on small whole numbers."""

from functools import cache
from itertools import combinations, product
from random import Random

import networkx as nx
import numpy as np
from scipy.optimize import linprog

from sbml_wr.exact.complexes import make_complex
from sbml_wr.exact.numbers import Rational

SPECIES = ("X0", "X1", "X2")


def point(y):
    return np.array([float(dict(y).get(s, 0)) for s in SPECIES])


def random_network(seed, species=2, size=4, reactions=5, order=2):
    """Any reactions with whole rate constants, and no complex at which they all cancel."""
    draw = Random(seed)
    lattice = list(product(range(order + 1), repeat=species))
    while True:
        complexes = [
            make_complex(dict(zip(SPECIES, p, strict=False))) for p in draw.sample(lattice, size)
        ]
        pairs = [(a, b) for a in complexes for b in complexes if a != b]
        rates = {edge: Rational(draw.randint(1, 3)) for edge in draw.sample(pairs, reactions)}
        w = net_vectors(rates)
        changed = {s for y, v in w.items() for s, c in zip(SPECIES, v, strict=True) if c}
        if changed == {s for y in w for s, _ in y} and all(w[a].any() for a, _ in rates):
            return rates


def net_vectors(rates):
    w = {y: np.zeros(len(SPECIES)) for edge in rates for y in edge}
    for (a, b), k in rates.items():
        w[a] += float(k) * (point(b) - point(a))
    return w


def is_weakly_reversible(edges):
    graph = nx.DiGraph(list(edges))
    return all(nx.has_path(graph, b, a) for a, b in edges)


def deficiency(edges):
    graph = nx.Graph(list(edges))
    rank = np.linalg.matrix_rank([point(b) - point(a) for a, b in edges])
    return len(graph) - nx.number_connected_components(graph) - rank


def densest_by_linprog(rates):
    """The paper's loop, with one LP for each edge."""
    w = net_vectors(rates)
    allowed = {(a, b) for a in w for b in w if a != b}
    while True:
        dense = set()
        for y in w:
            targets = [b for a, b in allowed if a == y]
            if _least_rate(y, targets, [], w[y]) is None:
                return set()
            dense |= {(y, t) for t in targets if _least_rate(y, targets, [t], w[y]) > 1e-7}
        graph = nx.DiGraph(list(dense))
        allowed = {(a, b) for a, b in dense if nx.has_path(graph, b, a)}
        if allowed == dense:
            return dense


def structures(rates, within):
    """Every set of reactions inside `within` that has these ODEs with positive rates."""
    w = net_vectors(rates)

    @cache
    def supports(y):
        targets = [b for a, b in within if a == y]
        subsets = (s for n in range(len(targets) + 1) for s in combinations(targets, n))
        return [s for s in subsets if (_least_rate(y, s, s, w[y]) or 0) > 1e-7]

    for choice in product(*map(supports, w)):
        yield frozenset((y, t) for y, targets in zip(w, choice, strict=True) for t in targets)


def _least_rate(y, targets, wanted, w):
    """The most that the least rate to `wanted` can be, up to 1. None if there are no rates."""
    n = len(targets)
    equations = np.column_stack([*(point(t) - point(y) for t in targets), np.zeros(len(w))])
    below = [np.eye(n + 1)[n] - np.eye(n + 1)[targets.index(t)] for t in wanted]
    found = linprog(
        -np.eye(n + 1)[n],
        below or None,
        np.zeros(len(below)) if below else None,
        equations,
        w,
        [(0, None)] * n + [(0, 1)],
    )
    return -found.fun if found.status == 0 else None


def has_translation_of_deficiency_zero(vectors):
    """Tries every directed graph with one edge for each vector and all edges on cycles."""
    vectors = np.array(vectors)
    rank = np.linalg.matrix_rank(vectors)
    for ends in _graphs(len(vectors)):
        incidence = np.zeros((len(vectors), 1 + max(map(max, ends))))
        for e, (a, b) in enumerate(ends):
            incidence[e, a], incidence[e, b] = -1, 1
        # The vectors are differences of potentials, and have no relations but the cycles.
        ranks = (np.linalg.matrix_rank(m) for m in (incidence, np.hstack([incidence, vectors])))
        if set(ranks) == {rank}:
            return True
    return False


@cache
def _graphs(size):
    """Vertices are numbered as they appear. A graph with all edges on cycles has at most `size`."""
    partial = [((), 0)]
    for _ in range(size):
        partial = [
            ((*ends, (a, b)), max(used, a + 1, b + 1))
            for ends, used in partial
            for a in range(min(used + 1, size))
            for b in range(min(max(used, a + 1) + 1, size))
            if a != b and (a, b) not in ends
        ]
    return [ends for ends, _ in partial if is_weakly_reversible(ends)]
