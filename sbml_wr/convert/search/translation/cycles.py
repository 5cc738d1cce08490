"""Graphs of low deficiency, for vectors that allow no deficiency zero.

The cycles of a translation span a subspace of the vectors' kernel, and the deficiency is what that
subspace lacks in dimension. The graph is weakly reversible if the subspace has a member that is
positive on each one-way line. One kernel vector is always a cycle, so there is such a subspace. We
grow one, short circuits first, for as long as it stays the cycle space of a graph.
"""

import random
from collections.abc import Iterable, Iterator, Sequence

from sbml_wr.exact.graph import components
from sbml_wr.exact.linear import kernel, subtract, transpose
from sbml_wr.exact.numbers import ONE, log10, smallest_integers
from sbml_wr.limits import Budget
from sbml_wr.solvers.simplex import Row
from sbml_wr.solvers.solver import Solver

from .graph_realization import Block, realize_graph
from .lines import Circuits, Line

_WORK = 600_000  # matrix entries looked at
_ATTEMPTS = 8
_PRICES = (0.6, 2.5, 0.2)  # of a line that is on a cycle already, against 1 for a new one
_BASES = 3  # in a row that give no new cycle

Space = dict[int, Row]  # a basis, by chord


def graphs_of(lines: Sequence[Line], solver: Solver) -> Iterator[tuple[int, list[Block]]]:
    """Weakly reversible graphs, each with its number of independent cycles.

    A positive combination of the lines' fluxes must be zero.
    """
    search = _Search(lines, solver)
    for _ in range(_ATTEMPTS):
        space = search.filled(search.cover())
        blocks = realize_graph(range(len(lines)), space)
        assert blocks is not None
        yield len(space), blocks
        if search.budget.is_spent:
            return


class _Search:
    def __init__(self, lines: Sequence[Line], solver: Solver) -> None:
        self._lines, self._solver = lines, solver
        self._draw = random.Random(0)
        self.budget = Budget(_WORK)
        self._graph_budget = Budget(_WORK)  # without the solver, so that filling gets its turn
        self._circuits = Circuits(lines, solver, self.budget)
        self._hard: list[int] = []  # lines for which no cycle fitted; they go first next time

    def cover(self) -> Space:
        """A space in which each one-way line lies on a directed cycle."""
        order = [e for e, line in enumerate(self._lines) if not line.two_way]
        self._draw.shuffle(order)
        space: Space = {}
        cycles: list[Row] = []
        covered: set[int] = set()
        for e in [*self._hard, *order]:
            if e in covered:
                continue
            # Once the work is spent, one long cycle takes all that are left.
            wanted = [x for x in order if x not in covered] if self.budget.is_spent else [e]
            tried = []
            for price in _PRICES:
                tried.append(circuit := self._circuits.through(wanted, self._costs(covered, price)))
                if grown := self._grown(space, circuit):
                    space = grown
                    cycles.append(circuit)
                    break
            else:
                self._hard = [e, *(other for other in self._hard if other != e)]
                circuit = min(tried, key=len)
                space, cycles = self._merged(cycles, circuit)
            covered.update(circuit)
        return space

    def filled(self, space: Space) -> Space:
        """Add further cycles, of any directions. They are sought in random bases of the kernel."""
        failures = 0
        while failures < _BASES:
            before = len(space)
            for circuit in self._candidates(space, everywhere=not failures % 2):
                if self._graph_budget.is_spent:
                    return space
                space = self._grown(space, circuit) or space
            failures = 0 if len(space) > before else failures + 1
        return space

    def _spend(self, work: int) -> None:
        self.budget.spend(work)
        self._graph_budget.spend(work)

    def _costs(self, covered: set[int], price: float) -> list[float]:
        lines = range(len(self._lines))
        return [(price if e in covered else 1) * self._draw.uniform(1, 1.5) for e in lines]

    def _candidates(self, space: Space, everywhere: bool) -> list[Row]:
        columns = {
            e: line.vector for e, line in enumerate(self._lines) if everywhere or e not in space
        }
        rank = {e: len(vector) + 3 * self._draw.random() for e, vector in columns.items()}
        circuits = kernel(transpose(columns).values(), columns, rank.__getitem__).values()
        self._spend(sum(map(len, circuits)))
        return sorted(circuits, key=lambda c: (len(c), len(set(map(abs, c.values())))))

    def _merged(self, cycles: list[Row], new: Row) -> tuple[Space, list[Row]]:
        """Add cycles into the new one until it fits. At the worst, it is the only one left."""
        cycles, most = list(cycles), 1
        while True:
            cycles.sort(key=lambda cycle: len(cycle.keys() & new.keys()) / len(cycle))
            new = _tidy(new)
            for other in cycles[-most:]:
                subtract(new, -ONE, _tidy(other))
            del cycles[-most:]
            space = _span([*cycles, new])
            if self._is_graph(range(len(self._lines)), space):
                return space, [*cycles, new]
            most = 2 * most if self.budget.is_spent else 1

    def _grown(self, space: Space, circuit: Row) -> Space | None:
        """Add the circuit to the space, if it is new and a graph has it with the others."""
        grown = _extended(space, circuit)
        if len(grown) == len(space):
            return None
        links = [(chord, e) for chord, cycle in grown.items() for e in cycle]
        changed = next(reversed(grown))
        [block] = (b for b in components(range(len(self._lines)), links) if changed in b)
        return grown if self._is_graph(block, {e: grown[e] for e in block if e in grown}) else None

    def _is_graph(self, edges: Iterable[int], space: Space) -> bool:
        self._solver.seconds_left()
        self._spend(len(self._lines) + sum(map(len, space.values())))
        return realize_graph(edges, space) is not None


def _extended(space: Space, vector: Row) -> Space:
    rest = dict(vector)
    for chord in vector.keys() & space.keys():
        subtract(rest, vector[chord], space[chord])
    if not rest:
        return space
    chord = max(rest)
    cycle = {e: entry / rest[chord] for e, entry in rest.items()}
    grown = dict(space)
    for other, old in space.items():
        if chord in old:
            grown[other] = dict(old)
            subtract(grown[other], old[chord], cycle)
    return grown | {chord: cycle}


def _span(vectors: list[Row]) -> Space:
    space: Space = {}
    for vector in vectors:
        space = _extended(space, vector)
    return space


def _tidy(vector: Row) -> Row:
    """Scale a vector to small integers, or to decimals of that size, so that sums stay short."""
    whole = smallest_integers(list(vector.values()))
    unit = 10 ** max(0, int(log10(max(map(abs, whole)))) - 1)
    return {e: n / unit for e, n in zip(vector, whole, strict=True)}
