"""The linear equations of a realization: Σ_t k_t (y_t − y_j) = w_j for each term, with k ≥ 0.

They are made homogeneous by positive multipliers on the right-hand side: one for each term
(equivalence), or one for each species (linear conjugacy). Their solutions are then a cone.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple, TypeAlias

from sbml_wr import limits
from sbml_wr.errors import LimitReached
from sbml_wr.exact.complexes import Complex, Edge
from sbml_wr.exact.numbers import ZERO, Rational
from sbml_wr.odes.polynomial.system import Factor, KineticSystem
from sbml_wr.solvers.simplex import Row

Arc: TypeAlias = tuple[int, int]  # a reaction, by the numbers of its complexes
Graph: TypeAlias = dict[int, set[int]]


@dataclass(slots=True)
class SpeciesIndex:
    """A trie of the complexes' sorted species."""

    complexes: list[int] = field(default_factory=list)
    longer: dict[int, "SpeciesIndex"] = field(default_factory=dict)

    def add(self, number: int, species: Iterable[int]) -> None:
        node = self
        for s in sorted(species):
            if s not in node.longer:
                node.longer[s] = SpeciesIndex()
            node = node.longer[s]
        node.complexes.append(number)

    def made_of(self, species: Collection[int]) -> list[int]:
        """The complexes that hold no other species."""
        found: list[int] = []
        nodes = [self]
        for node in nodes:
            found += node.complexes
            if len(node.longer) > len(species):
                nodes += [node.longer[s] for s in species if s in node.longer]
            elif node.longer:
                nodes += [child for s, child in node.longer.items() if s in species]
        return sorted(found)


class Column(NamedTuple):
    """A column of M. A complex that is no monomial of the ODEs has one with w = 0."""

    source: int
    factor: Factor
    w: Row
    targets: list[int]


@dataclass(eq=False, slots=True)
class Block:
    """Columns that share unknowns. Row `i * species + s` is species s of the i-th column."""

    columns: list[Column]
    arcs: list[Arc] = field(default_factory=list)  # of each rate constant
    owners: list[int] = field(default_factory=list)  # the column of each rate constant
    rates: list[Row] = field(default_factory=list)
    multipliers: dict[int, Row] = field(default_factory=dict)


class Problem:
    def __init__(
        self,
        system: KineticSystem,
        complexes: Sequence[Complex],
        require: str = "weakly-reversible",
        conjugate: bool = False,
        excluded: Collection[Edge] = (),
    ) -> None:
        self.system, self.complexes = system, complexes
        self.require, self.conjugate = require, conjugate
        self.balanced = False  # whether equations of balance couple the columns
        species = {s: i for i, s in enumerate(system.species)}
        self.Y = [{species[s]: Rational(n) for s, n in y} for y in complexes]
        number = {y: j for j, y in enumerate(complexes)}
        self.excluded = {(number[a], number[b]) for a, b in excluded if a in number and b in number}
        vectors: dict[int, dict[Factor, Row]] = defaultdict(dict)
        for term in system.terms:
            w = {species[s]: c for s, c in term.vector.items()}
            vectors[number[term.monomial]][term.factor] = w
        self._candidates = limits.Budget(limits.CANDIDATE_REACTIONS, partial(_too_many, complexes))
        index = SpeciesIndex()
        for j, y in enumerate(self.Y):
            index.add(j, y)
        self.columns = [
            Column(j, factor, w, self._targets(j, w, index))
            for j in range(len(complexes))
            for factor, w in (vectors.get(j) or {(): {}}).items()
        ]
        self.blocks = self.independent_blocks()

    def independent_blocks(self) -> list[Block]:
        if self.conjugate:
            return [self.block(self.columns)]
        by_source: dict[int, list[Column]] = defaultdict(list)
        for column in self.columns:
            by_source[column.source].append(column)
        return [self.block(columns) for columns in by_source.values()]

    def block(self, columns: list[Column]) -> Block:
        block, Y = Block(columns), self.Y
        for i, (source, _, w, targets) in enumerate(columns):
            base = i * len(self.system.species)
            away = {base + s: -n for s, n in Y[source].items()}
            for target in targets:
                vector = away.copy()
                for s, n in Y[target].items():
                    if change := vector.get(base + s, ZERO) + n:
                        vector[base + s] = change
                    else:
                        del vector[base + s]
                block.rates.append(vector)
                block.arcs.append((source, target))
            block.owners += [i] * len(targets)
            for s, c in w.items():
                block.multipliers.setdefault(s if self.conjugate else i, {})[base + s] = -c
        return block

    def restrict(self, arcs: Collection[Arc]) -> None:
        """Forget all other candidates, once they are known to be in no solution."""
        self.columns = [
            column._replace(targets=[t for t in column.targets if (column.source, t) in arcs])
            for column in self.columns
        ]
        self.blocks = self.independent_blocks()

    def graph(self, arcs: Iterable[Arc] | None = None) -> Graph:
        """Return the graph of these reactions, or of all candidates if there are none given."""
        graph: Graph = {j: set() for j in range(len(self.complexes))}
        if arcs is None:
            for column in self.columns:
                graph[column.source].update(column.targets)
        for source, target in arcs or ():
            graph[source].add(target)
        return graph

    def edge(self, arc: Arc) -> Edge:
        return self.complexes[arc[0]], self.complexes[arc[1]]

    def _targets(self, j: int, w: Row, index: SpeciesIndex) -> list[int]:
        """A target holds only species that its source holds or that the term produces."""
        found = index.made_of({*self.Y[j], *[s for s, c in w.items() if c > 0]})
        self._candidates.spend(len(found))
        return [t for t in found if t != j and (j, t) not in self.excluded]


def _too_many(complexes: Sequence[Complex]) -> LimitReached:
    return LimitReached(
        f"The {len(complexes):,} complexes allow more than the limit of "
        f"{limits.CANDIDATE_REACTIONS:,} candidate reactions."
    )


def arcs_of(graph: Graph) -> set[Arc]:
    return {(source, target) for source, targets in graph.items() for target in targets}
