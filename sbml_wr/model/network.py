"""Reaction graphs, and the mass-action networks that rate constants make of them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from sbml_wr.english import count
from sbml_wr.exact.complexes import Complex, Edge, Vector, reaction_vector, show_complex, show_edge
from sbml_wr.exact.graph import adjacency, components, find_cross_component_edges
from sbml_wr.exact.linear import rank
from sbml_wr.exact.numbers import Rational, brief, to_float

if TYPE_CHECKING:
    import networkx as nx
    import numpy as np
    from numpy.typing import NDArray


@dataclass(frozen=True, repr=False)
class Network:
    """Complexes and the reactions between them.

    A complex is a sorted tuple of (species, coefficient). `rates` holds each reaction's exact
    rate constant, for species in amounts, and is None unless the kinetics are mass action.
    """

    species: tuple[str, ...]
    complexes: tuple[Complex, ...]
    reactions: tuple[Edge, ...]
    rates: Mapping[Edge, Rational] | None = None

    @property
    def Y(self) -> "NDArray[np.float64]":
        """The complexes as columns, with a row for each species."""
        import numpy as np

        row = {s: i for i, s in enumerate(self.species)}
        Y = np.zeros((len(self.species), len(self.complexes)))
        for j, y in enumerate(self.complexes):
            for species, n in y:
                Y[row[species], j] = n
        return Y

    @property
    def A_k(self) -> "NDArray[np.float64]":
        """The Kirchhoff matrix: entry (i, j) is the rate constant from complex j to complex i."""
        import numpy as np

        if self.rates is None:
            raise AttributeError("only a mass-action network has a Kirchhoff matrix")
        index = {y: j for j, y in enumerate(self.complexes)}
        A_k = np.zeros((len(index), len(index)))
        for (source, target), k in self.rates.items():
            A_k[index[target], index[source]] = to_float(k)
        np.fill_diagonal(A_k, -A_k.sum(axis=0))
        return A_k

    @property
    def M(self) -> "NDArray[np.float64]":
        """Y @ A_k: the coefficients of the ODEs, with a column for each complex."""
        return self.Y @ self.A_k

    @property
    def graph(self) -> "nx.DiGraph[str]":
        """The reaction graph, with complexes such as "2 A + B" as nodes and rates as `k`."""
        import networkx as nx

        graph: nx.DiGraph[str] = nx.DiGraph()
        graph.add_nodes_from(map(show_complex, self.complexes))
        for edge in self.reactions:
            weight = {} if self.rates is None else {"k": to_float(self.rates[edge])}
            graph.add_edge(show_complex(edge[0]), show_complex(edge[1]), **weight)
        return graph

    @cached_property
    def linkage_classes(self) -> list[list[Complex]]:
        return components(self.complexes, self.reactions)

    @cached_property
    def weakly_reversible(self) -> bool:
        graph = adjacency(self.complexes, self.reactions)
        return bool(self.reactions) and not find_cross_component_edges(graph)

    @cached_property
    def deficiency(self) -> int:
        span = subspace_basis(self.linkage_classes)
        return len(span) - rank(span)

    def counts(self) -> dict[str, int]:
        return {
            "species": len(self.species),
            "complexes": len(self.complexes),
            "reactions": len(self.reactions),
            "linkage_classes": len(self.linkage_classes),
            "deficiency": self.deficiency,
        }

    def __str__(self) -> str:
        return "\n".join(
            show_edge(edge) + ("" if self.rates is None else f" ; {brief(self.rates[edge])}")
            for edge in self.reactions
        )

    def __repr__(self) -> str:
        return f"<Network: {show_counts(self.counts())}>"


def network_of(
    species: Iterable[str],
    reactions: Iterable[Edge],
    rates: Mapping[Edge, Rational] | None = None,
    order: Iterable[Complex] = (),
) -> Network:
    """Build the network on the complexes that the reactions use, listed as in `order` if given."""
    edges = tuple(dict.fromkeys(reactions))
    used = dict.fromkeys(y for edge in edges for y in edge)
    complexes = dict.fromkeys(y for y in order if y in used) | used
    return Network(tuple(species), tuple(complexes), edges, rates)


def subspace_basis(classes: Iterable[list[Complex]]) -> list[Vector]:
    """List n - l vectors that span the stoichiometric subspace: a basis at deficiency zero."""
    return [
        reaction_vector(root, y)
        for members in classes
        for root in [min(members, key=len)]  # a small root keeps the vectors sparse
        for y in members
        if y != root
    ]


def show_counts(counts: Mapping[str, int]) -> str:
    return (
        f"{counts['species']} species, {count(counts['complexes'], 'complex')}, "
        f"{count(counts['reactions'], 'reaction')}, "
        f"{count(counts['linkage_classes'], 'linkage class')}, deficiency {counts['deficiency']}"
    )
