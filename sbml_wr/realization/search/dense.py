"""The loop's procedures by linear programming, with exact results.

The solutions of a block are a convex cone, so one of them has every reaction that any has.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from sbml_wr.exact.linear import inner
from sbml_wr.exact.numbers import Rational
from sbml_wr.solvers.cone import Cone
from sbml_wr.solvers.simplex import Row
from sbml_wr.solvers.solver import Solver
from sbml_wr.solvers.support import resolve

from .problem import Arc, Block, Graph, Problem


class Support:
    """The reactions that a block can have when only its `live` rate constants are allowed."""

    __slots__ = ("arcs", "block", "cone", "live", "point", "required")

    def __init__(self, block: Block, live: tuple[int, ...]) -> None:
        self.block, self.live = block, live
        columns = [block.rates[v] for v in live]
        self.required = range(len(columns), len(columns) + len(block.multipliers))
        self.cone = Cone([*columns, *block.multipliers.values()], self.required)
        self.point: list[Rational] = []
        self.arcs: set[Arc] | None = None  # None if there is no solution

    def finish(self) -> None:
        """Read off the answer of the resolved cone."""
        if self.cone.blocked is None:
            self.point = point = self.cone.point()
            if all(point[j] for j in self.required):
                arcs = self.block.arcs
                self.arcs = {arcs[v] for v, k in zip(self.live, point, strict=False) if k}

    def direction(self, against: set[Arc] | None) -> Row:
        """Return the direction that rules out these reactions, or the whole block if None."""
        if against is not None:
            arcs = self.block.arcs
            return self.cone.separator(j for j, v in enumerate(self.live) if arcs[v] in against)
        if self.cone.blocked is not None:
            return self.cone.separator([self.cone.blocked])
        return self.cone.separator([next(j for j in self.required if not self.point[j])])

    def exceptions(self, u: Row) -> set[Arc]:
        """Return the candidates that must be ruled out first for the direction to be a proof."""
        pairs = zip(self.block.arcs, self.block.rates, strict=True)
        return {arc for arc, vector in pairs if inner(u, vector) < 0}


class Pruned(NamedTuple):
    graph: Graph
    edges: Sequence[Arc]


Memory: TypeAlias = dict[tuple[Block, tuple[int, ...]], Support]


class ExactProcedures:
    """The loop's procedures. They keep a `history`, from which `explain` reads why it failed."""

    def __init__(
        self,
        problem: Problem,
        solver: Solver | None,
        allowed: Iterable[Arc] | None = None,
        memory: Memory | None = None,
    ) -> None:
        self.problem = problem
        self.history: list[Support | Pruned] = []
        self.failures: list[Support] = []
        self.supports: dict[Block, Support] = {}
        self._solver, self._memory = solver, memory
        self._graph = problem.graph(allowed)

    def is_removable(self, edges: Sequence[Arc]) -> bool:
        blocks = self.problem.blocks
        if edges:
            self.history.append(Pruned(self._graph, edges))
            changed = {source for source, _ in edges}
            self._graph = self._graph | {source: set(self._graph[source]) for source in changed}
            for source, target in edges:
                self._graph[source].discard(target)
            blocks = [b for b in blocks if any(c.source in changed for c in b.columns)]
        supports = self._solve(blocks)
        self.failures = [support for support in supports if support.arcs is None]
        if not self.failures:
            self.history += supports
            for support in supports:
                self.supports[support.block] = support
                for column in support.block.columns:
                    self._graph[column.source] = set()
                for source, target in support.arcs or ():
                    self._graph[source].add(target)
        return not self.failures

    def find_constr_dense_realization(self) -> Graph:
        return self._graph

    def _solve(self, blocks: list[Block]) -> list[Support]:
        graph, memory = self._graph, {} if self._memory is None else self._memory
        known, new = [], []
        for block in blocks:
            live = tuple([v for v, (a, b) in enumerate(block.arcs) if b in graph[a]])
            if support := memory.get((block, live)):
                known.append(support)
            else:
                new.append(Support(block, live))
        blocked = [support for support in new if support.cone.blocked is not None]
        new = blocked or new  # signs alone may have decided
        resolve([support.cone for support in new], self._solver)
        for support in new:
            support.finish()
            memory[support.block, support.live] = support
        return known + new
