"""A translation with small complexes, in which a flux may be shared among several short cycles.

One edge for each flux forces the cycles to fit into one graph, and their complexes then grow with
the model. With sharing, each cycle stands alone, and a reaction can occur in it twice instead of
being doubled. Such a graph never has deficiency zero.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate, pairwise

from sbml_wr.exact.complexes import Complex, Edge, add, make_complex
from sbml_wr.exact.numbers import ONE, Rational, is_decimal, smallest_integers
from sbml_wr.limits import Budget
from sbml_wr.odes.fluxes.system import Flux
from sbml_wr.solvers.simplex import Row
from sbml_wr.solvers.solver import Solver

from .lines import Circuits, Line, lines_of, unit_of
from .shaping import least_complexes

_WORK = 1_000_000  # matrix entries looked at
_STEP = 100  # the work of placing one step of a cycle, in such entries
_NEW_LINE = (1, 0.4, 0.1)  # prices of a line that still needs a cycle, against 1 for the others
_LONG = 60  # steps, beyond which a cycle gets no rivals
_RESCALED = 2  # how many times larger a cycle of whole reactions may be, and still be preferred
_FACTOR = 10  # the largest by which a reaction is rescaled
_CANCELLATION = 10**4  # how far a rounded coefficient may exceed the change that it is to show

Step = tuple[int, Rational]  # a line, and the multiple of its vector
Cycle = list[tuple[int, Edge, Rational]]  # each line with its edge, and that multiple
Places = dict[Edge, Rational]  # the edges of one line, and what multiple of its vector each has


def on_short_cycles(fluxes: Sequence[Flux], solver: Solver) -> list[tuple[Flux, Edge]]:
    """Put each flux on one edge or more. A positive combination of the fluxes must be zero."""
    lines = lines_of(fluxes, whole=True)
    places: dict[int, Places] = defaultdict(dict)
    for cycle in _cover(lines, solver):
        for e, edge, c in cycle:
            places[e][edge] = c
    placement = []
    for e, line in enumerate(lines):
        if line.two_way and _would_lose_digits(line, places[e]):
            places[e][_bare_edge(line)] = ONE
        for flux, sign in line.fluxes:
            for (a, b), c in places[e].items():
                placement.append((flux.rescaled(c), (a, b) if sign > 0 else (b, a)))
    return placement


def _cover(lines: Sequence[Line], solver: Solver) -> Iterator[Cycle]:
    """Yield cycles until each one-way line lies on one. The others are cycles in themselves."""
    budget = Budget(_WORK)
    circuits = Circuits(lines, solver, budget)
    # A reaction of many species has a long cycle, which takes many others along.
    waiting = [e for e, line in enumerate(lines) if not line.two_way]
    waiting.sort(key=lambda e: -len(lines[e].vector))
    while waiting:
        # Once the work is spent, one long cycle takes all that are left.
        wanted, new = waiting if budget.is_spent else waiting[:1], set(waiting)
        found: list[Row] = []
        for price in _NEW_LINE:
            row = circuits.through(wanted, [price if e in new else 1 for e in range(len(lines))])
            if row not in found:
                found.append(row)
            if len(row) > _LONG:
                break
        cycles = [_closed(steps, lines) for row in found for steps in _steps(row, lines)]
        budget.spend(_STEP * sum(map(len, cycles)))
        yield (best := min(cycles, key=partial(_price, new)))
        covered = {e for e, _, _ in best}
        waiting = [e for e in waiting if e not in covered]


def _steps(cycle: Row, lines: Sequence[Line]) -> Iterator[list[Step]]:
    """Yield ways round the cycle: with whole reactions repeated, and with each rescaled once."""
    counts = dict(zip(cycle, smallest_integers(list(cycle.values())), strict=True))
    if len(counts) < sum(map(abs, counts.values())) <= _LONG:
        yield [(e, n / abs(n)) for e, n in counts.items() for _ in range(int(abs(n)))]
    unit = unit_of([(lines[e].fluxes[0][0], abs(c)) for e, c in cycle.items()])
    while unit * max(map(abs, cycle.values())) > _FACTOR:
        unit /= 10
    yield [(e, unit * c) for e, c in cycle.items()]


def _closed(steps: list[Step], lines: Sequence[Line]) -> Cycle:
    from .ordering import small_order  # it loads numpy

    vectors = [add((), lines[e].vector.items(), c) for e, c in steps]
    order = small_order(vectors)
    complexes = least_complexes([(), *accumulate((vectors[n] for n in order), add)])
    return [
        (e, (a, b) if c > 0 else (b, a), abs(c))
        for (e, c), (a, b) in zip((steps[n] for n in order), pairwise(complexes), strict=True)
    ]


def _price(new: set[int], cycle: Cycle) -> float:
    """Weigh what a cycle adds to the file against the lines that it is the first to cover."""
    edges = {edge: c for _, edge, c in cycle}
    size = sum(1 + len(a + b) for a, b in edges) * (1 if set(edges.values()) == {1} else _RESCALED)
    return size / len(new.intersection(e for e, _, _ in cycle))


def _would_lose_digits(line: Line, places: Places) -> bool:
    """Tell whether the line has no edge, or shows a change as a small gap between rounded numbers.

    A further edge with the whole vector then carries nearly all of the flux.
    """
    weight = sum(places.values())
    return not places or any(
        n > _CANCELLATION * weight * abs(line.vector[s]) and not is_decimal(n)
        for source, target in places
        for s, n in source + target
        if s in line.vector
    )


def _bare_edge(line: Line) -> Edge:
    def side(sign: int) -> Complex:
        return make_complex({s: sign * n for s, n in line.vector.items() if sign * n > 0})

    return side(-1), side(1)
