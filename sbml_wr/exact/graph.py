"""Components of directed graphs. Importing networkx takes longer than most whole runs."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import TypeVar

V = TypeVar("V", bound=Hashable)


def adjacency(vertices: Iterable[V], edges: Iterable[tuple[V, V]]) -> dict[V, list[V]]:
    graph: dict[V, list[V]] = {v: [] for v in vertices}
    for tail, head in edges:
        graph[tail].append(head)
    return graph


def reachable(graph: Mapping[V, Iterable[V]], start: V, seen: set[V] | None = None) -> list[V]:
    """The vertices that `start` reaches without entering `seen`, which gains them."""
    seen = set() if seen is None else seen
    seen.add(start)
    found = [start]
    for vertex in found:
        for head in graph[vertex]:
            if head not in seen:
                seen.add(head)
                found.append(head)
    return found


def components(vertices: Iterable[V], edges: Iterable[tuple[V, V]]) -> list[list[V]]:
    """Connected components, with directions ignored."""
    graph = adjacency(vertices, (e for a, b in edges for e in ((a, b), (b, a))))
    seen: set[V] = set()
    return [reachable(graph, v, seen) for v in graph if v not in seen]


def strong_components(graph: Mapping[V, Iterable[V]]) -> list[list[V]]:
    """Kosaraju's algorithm, without recursion."""
    finished: list[V] = []
    seen: set[V] = set()
    for root in graph:
        if root in seen:
            continue
        seen.add(root)
        path = [(root, iter(graph[root]))]
        while path:
            for head in path[-1][1]:
                if head not in seen:
                    seen.add(head)
                    path.append((head, iter(graph[head])))
                    break
            else:
                finished.append(path.pop()[0])
    reverse = adjacency(graph, ((head, tail) for tail in graph for head in graph[tail]))
    seen = set()
    return [reachable(reverse, v, seen) for v in reversed(finished) if v not in seen]


def membership(groups: Iterable[Iterable[V]]) -> dict[V, int]:
    """The number of each vertex's group."""
    return {v: number for number, group in enumerate(groups) for v in group}


def find_one_way_edges(graph: Mapping[V, Collection[V]]) -> list[tuple[V, V]]:
    return [(a, b) for a in graph for b in graph[a] if a not in graph[b]]


def find_cross_component_edges(graph: Mapping[V, Iterable[V]]) -> list[tuple[V, V]]:
    """The paper's FindCrossComponentEdges: the edges that lie on no cycle."""
    component = membership(strong_components(graph))
    return [(a, b) for a in graph for b in graph[a] if component[a] != component[b]]
