"""Realizations inside the densest one: minimal ones, the core that all share, and all of them.

The union of two realizations is one, so each set of reactions holds a unique densest or none.
"""

from collections.abc import Iterator

from sbml_wr.solvers.solver import Solver

from .dense import ExactProcedures, Memory
from .loop import find_weakly_reversible_realization
from .problem import Arc, Problem, arcs_of

_SMALL_BLOCK = 150  # below this the exact simplex beats a call to a solver
_MEMORY = 200_000  # rate constants in remembered blocks


class Subgraphs:
    def __init__(self, problem: Problem, dense: set[Arc], solver: Solver) -> None:
        self.problem, self.dense, self.solver = problem, dense, solver
        largest = max(len(block.arcs) for block in problem.blocks)
        self._proposer = solver if largest > _SMALL_BLOCK else None
        self._capacity = len(problem.blocks) + _MEMORY // largest
        self._memory: Memory = {}

    def attempt(self, allowed: set[Arc]) -> tuple[set[Arc] | None, ExactProcedures]:
        self.solver.seconds_left()
        if len(self._memory) > self._capacity:
            self._memory.clear()
        procedures = ExactProcedures(self.problem, self._proposer, allowed, self._memory)
        graph = find_weakly_reversible_realization(procedures, self.problem.require)
        return None if graph is None else arcs_of(graph), procedures

    def densest(self, allowed: set[Arc]) -> set[Arc] | None:
        return self.attempt(allowed)[0]

    def thinned(self, arcs: set[Arc]) -> Iterator[set[Arc]]:
        """Ever smaller realizations, ending with one that no reaction can leave."""
        sources = {column.source for column in self.problem.columns if column.w}
        stack = [sorted(arcs, key=lambda arc: (arc[1] in sources, arc))]
        while stack:
            if not (chunk := [arc for arc in stack.pop() if arc in arcs]):
                continue
            if (smaller := self.densest(arcs.difference(chunk))) is not None:
                yield (arcs := smaller)
            elif len(chunk) > 1:
                stack += [chunk[len(chunk) // 2 :], chunk[: len(chunk) // 2]]

    def core(self) -> list[Arc]:
        """The reactions that are in every realization."""
        core = min([self.dense, *self.thinned(self.dense)], key=len)
        for arc in sorted(core):
            if arc in core and (other := self.densest(self.dense - {arc})) is not None:
                core = core & other
        return sorted(core)

    def __iter__(self) -> Iterator[set[Arc]]:
        """Each structure once, with polynomial delay.

        The proper substructures of one are split by the first of its reactions that they lack.
        """
        yield self.dense
        stack = [(self.dense, set[Arc](), iter(sorted(self.dense)))]
        while stack:
            structure, kept, rest = stack[-1]
            if (arc := next(rest, None)) is None:
                stack.pop()
                continue
            smaller = self.densest(structure - {arc})
            if smaller is not None and kept <= smaller:
                yield smaller
                stack.append((smaller, set(kept), iter(sorted(smaller - kept))))
            kept.add(arc)
