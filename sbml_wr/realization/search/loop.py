"""FindWeaklyReversibleRealization of Szederkényi, Hangos and Tuza (arXiv 1103.4741)."""

from collections.abc import Callable, Sequence
from typing import Protocol

from sbml_wr.exact.graph import find_cross_component_edges, find_one_way_edges
from sbml_wr.model.options import TWO_WAY

from .problem import Arc, Graph


class Procedures(Protocol):
    def is_removable(self, edges: Sequence[Arc]) -> bool:
        """Exclude these reactions too, and tell whether a realization remains."""

    def find_constr_dense_realization(self) -> Graph:
        """The graph that holds every realization without the excluded reactions."""


def find_weakly_reversible_realization(
    procedures: Procedures,
    require: str = "weakly-reversible",
    observe: Callable[[Graph | None, Sequence[Arc]], None] = lambda graph, removed: None,
) -> Graph | None:
    """The densest realization with the required graph, which holds all others."""
    forbidden: Sequence[Arc] = ()
    while procedures.is_removable(forbidden):
        graph = procedures.find_constr_dense_realization()
        forbidden = _find_forbidden_edges(graph, require)
        observe(graph, forbidden)
        if not forbidden:
            return graph
    observe(None, ())
    return None


def _find_forbidden_edges(graph: Graph, require: str) -> Sequence[Arc]:
    if require == "nothing":
        return ()
    return find_one_way_edges(graph) if require in TWO_WAY else find_cross_component_edges(graph)
