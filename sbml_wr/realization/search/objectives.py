"""Fewest reactions and least deficiency, with no bound on the rate constants.

The union of two realizations is one, so each set of reactions holds a unique densest or none.

A MILP on binaries alone proposes a graph, and the exact loop tests it. Each failure is explained,
and the explanation goes back as clauses that every realization satisfies (Benders' method).
"""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from sbml_wr.errors import LimitReached
from sbml_wr.exact.graph import components, membership
from sbml_wr.exact.linear import kernel, rank, transpose
from sbml_wr.model.network import subspace_basis
from sbml_wr.model.options import TWO_WAY
from sbml_wr.realization.result import Optimality
from sbml_wr.solvers.program import Outcome, Program
from sbml_wr.solvers.solver import Solver

from .dense import ExactProcedures, Memory
from .loop import find_weakly_reversible_realization
from .problem import Arc, Problem, arcs_of
from .refutation import explain

_SMALL_BLOCK = 150  # below this the exact simplex beats a call to a solver
_MEMORY = 200_000  # rate constants in remembered blocks

_PARTITION_ROWS = 500_000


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
        """Yield ever smaller realizations, until no reaction can be taken out."""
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


class _Search:
    """The best realization so far, and a bound that none is below."""

    def __init__(self, subgraphs: Subgraphs, value: Callable[[set[Arc]], int], bound: int) -> None:
        self.subgraphs, self._value, self.bound = subgraphs, value, bound
        self.best = subgraphs.dense
        self.program = Program()
        self.chosen: dict[Arc, int] = {}

    def result(self) -> tuple[set[Arc], Optimality]:
        return self.best, Optimality(self._value(self.best), self.bound)

    @property
    def finished(self) -> bool:
        return self._value(self.best) <= self.bound

    def offer(self, arcs: set[Arc]) -> None:
        self._keep(arcs)
        for smaller in self.subgraphs.thinned(arcs):
            self._keep(smaller)

    def run(self, offset: int, proposal: Callable[[list[float]], set[Arc]]) -> None:
        """Test proposals until one is optimal. The program's optimum plus `offset` is a bound."""
        self._require_cycles()
        tried = set()
        while not self.finished:
            solution = self.subgraphs.solver.solve(self.program)
            if solution.x is None:
                return
            if math.isfinite(solution.bound):
                self.bound = max(self.bound, math.ceil(solution.bound - 1e-6) + offset)
            allowed = proposal(solution.x)
            if self.finished or frozenset(allowed) in tried:
                return
            tried.add(frozenset(allowed))
            found, procedures = self.subgraphs.attempt(allowed)
            if found is not None:
                self.offer(found)
            for failure in procedures.failures:
                for inference in explain(procedures, failure):
                    for arc in sorted(inference.rules_out) if inference.rules_out else [None]:
                        self._clause(arc, inference.unless)
            if solution.outcome is not Outcome.OPTIMAL:
                return

    def _keep(self, arcs: set[Arc]) -> None:
        self.best = min(self.best, arcs, key=lambda graph: (self._value(graph), len(graph)))

    def _clause(self, given: Arc | None, one_of: Iterable[Arc]) -> None:
        row = {self.chosen[arc]: 1.0 for arc in sorted(one_of)}
        if given is None:
            self.program.constrain(row, lower=1)
        else:
            row[self.chosen[given]] = row.get(self.chosen[given], 0) - 1
            self.program.constrain(row, lower=0)

    def _require_cycles(self) -> None:
        """Add the clauses that need no failed attempt: each term needs a way out and a way in."""
        problem = self.subgraphs.problem
        entering: dict[int, list[Arc]] = {j: [] for j in range(len(problem.complexes))}
        for arc in self.chosen:
            entering[arc[1]].append(arc)
            if problem.require in TWO_WAY:
                self._clause(arc, [(arc[1], arc[0])])
        for j, _, w, targets in problem.columns:
            for s, c in w.items():
                here = problem.Y[j].get(s, 0)
                self._clause(
                    None, [(j, t) for t in targets if (problem.Y[t].get(s, 0) - here) * c > 0]
                )
            if w and problem.require != "nothing":
                self._clause(None, entering[j])


def sparsest(subgraphs: Subgraphs) -> tuple[set[Arc], Optimality]:
    sources = {column.source for column in subgraphs.problem.columns if column.w}
    search = _Search(subgraphs, len, len(sources))
    with suppress(LimitReached):
        search.offer(subgraphs.dense)
        search.chosen = {arc: search.program.binary(cost=1) for arc in sorted(subgraphs.dense)}
        search.run(0, lambda x: {arc for arc, v in search.chosen.items() if x[v] > 0.5})
    return search.result()


def least_deficiency(subgraphs: Subgraphs) -> tuple[set[Arc], Optimality]:
    """All weakly reversible realizations span one subspace, so the most linkage classes win.

    An unused complex counts as a class (Johnston, Siegel and Szederkényi, arXiv 1203.5140).
    """
    problem = subgraphs.problem
    vertices = sorted({j for arc in subgraphs.dense for j in arc})
    classes = components(vertices, subgraphs.dense)
    span = subspace_basis([problem.complexes[j] for j in members] for members in classes)
    offset = len(vertices) - rank(span)
    search = _Search(subgraphs, lambda arcs: offset - len(components(vertices, arcs)), 0)
    with suppress(LimitReached):
        if not problem.system.atoms:
            if (arcs := subgraphs.densest(_kernel_classes(subgraphs))) is not None:
                search.offer(arcs)
            search.bound = 0 if search.finished else 1
        if not search.finished:
            search.offer(subgraphs.dense)
        if not search.finished and len(vertices) * len(subgraphs.dense) < _PARTITION_ROWS:
            search.chosen = {arc: search.program.binary() for arc in sorted(subgraphs.dense)}
            _count_classes(search, classes)
            search.run(offset, lambda x: _within_classes(search, vertices, x))
    return search.result()


def _kernel_classes(subgraphs: Subgraphs) -> set[Arc]:
    """At deficiency zero, the linkage classes are the supports of a basis of ker M.

    This is the polynomial test of Craciun, Jin and Yu (arXiv 2205.14267).
    """
    M = {column.source: column.w for column in subgraphs.problem.columns if column.w}
    links = [(j, i) for j, vector in kernel(transpose(M).values(), M).items() for i in vector]
    part = membership(components(M, links))
    return {(a, b) for a, b in subgraphs.dense if a in part and part[a] == part.get(b)}


def _count_classes(search: _Search, classes: list[list[int]]) -> None:
    """Each complex joins a class that is named after its first member. Ends of an arc agree."""
    program = search.program
    joins: dict[int, dict[int, int]] = {}
    for members in map(sorted, classes):
        for n, j in enumerate(members):
            joins[j] = {first: program.binary(cost=-(first == j)) for first in members[: n + 1]}
            program.constrain(dict.fromkeys(joins[j].values(), 1.0), 1, 1)
            for first in members[:n]:
                program.constrain({joins[j][first]: 1, joins[first][first]: -1}, upper=0)
    for (a, b), chosen in search.chosen.items():
        for first, variable in joins[a].items():
            other = {joins[b][first]: -1.0} if first in joins[b] else {}
            program.constrain({chosen: 1, variable: 1} | other, upper=1)


def _within_classes(search: _Search, vertices: list[int], x: list[float]) -> set[Arc]:
    chosen = [arc for arc, variable in search.chosen.items() if x[variable] > 0.5]
    part = membership(components(vertices, chosen))
    return {(a, b) for a, b in search.chosen if part[a] == part[b]}
