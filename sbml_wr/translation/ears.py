"""A weakly reversible graph built from cycles, for vectors that allow no deficiency zero.

Each cycle that is added lowers the deficiency by one, so a small MILP picks the shortest. It may
pass through the linkage classes that are there already, which are then shifted and joined.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from ..domain.complexes import Complex, Edge, add
from ..solvers.program import Program
from ..solvers.solver import Solver

Passage = tuple[int, Complex, Complex]  # through a linkage class, from one vertex to another


def build_from_cycles(
    supply: Mapping[Complex, int], solver: Solver, seed: int, urgent: Sequence[Complex]
) -> list[list[Edge]] | Complex:
    """Linkage classes in which each vector is used, at most as often as `supply` says.

    The vertices are potentials, and may be negative. The `urgent` vectors get their cycles first.
    An attempt that fails returns a vector for which no cycle was left.
    """
    draw = random.Random(seed)
    left = Counter(supply)
    classes: list[list[Edge]] = []
    while new := [v for v in supply if left[v] == supply[v]]:
        solver.seconds_left()
        new = [v for v in urgent if v in new][:1] or new
        cycle = _two_way(new) or _shortest_cycle(left, new, classes, solver, draw, seed)
        if cycle is None:
            return new[0]
        steps, passages = cycle
        edges: list[Edge] = []
        at: Complex = ()
        for number, entry, exit in passages:
            shift = add(at, entry, -1)
            edges += [(add(a, shift), add(b, shift)) for a, b in classes[number]]
            at = add(exit, shift)
        for vector in steps:
            edges.append((at, at := add(at, vector)))
        if at:
            return new[0]  # the solver's cycle does not close exactly
        left.subtract(steps)
        chords = _chords(_vertices(edges), [v for v in supply if left[v] == supply[v]])
        left.subtract(list(chords))
        edges += chords.values()
        joined = {number for number, _, _ in passages}
        classes = [c for n, c in enumerate(classes) if n not in joined] + [[*dict.fromkeys(edges)]]
    return classes


def _vertices(edges: list[Edge]) -> dict[Complex, None]:
    return dict.fromkeys(y for edge in edges for y in edge)


def _chords(vertices: dict[Complex, None], vectors: list[Complex]) -> dict[Complex, Edge]:
    """The vectors that fit between two vertices of a linkage class, and where."""
    species = {s for y in vertices for s, _ in y}
    near = [vector for vector in vectors if all(s in species for s, _ in vector)]
    return {v: (y, head) for v in near for y in vertices if (head := add(y, v)) in vertices}


def _two_way(new: list[Complex]) -> tuple[list[Complex], list[Passage]] | None:
    """A vector and its reverse, which need no search."""
    unused = set(new)
    return next((([v, back], []) for v in new if (back := add((), v, -1)) in unused), None)


def _shortest_cycle(
    left: Mapping[Complex, int],
    new: list[Complex],
    classes: list[list[Edge]],
    solver: Solver,
    draw: random.Random,
    noise: float,
) -> tuple[list[Complex], list[Passage]] | None:
    program = Program()
    rows: dict[str, dict[int, float]] = defaultdict(dict)

    def variable(change: Complex, sign: int, cost: float, most: int) -> int:
        number = program.variable(cost, upper=most, integer=True)
        for species, n in change:
            rows[species][number] = sign * float(n)
        return number

    uses = {
        v: variable(v, 1, (1 if v in new else 2) + min(noise, 4) * draw.random() / 2, most)
        for v, most in left.items()
        if most
    }
    program.constrain({uses[v]: 1 for v in new}, lower=1)
    doors = []
    for vertices in map(_vertices, classes):
        entries = {y: variable(y, -1, 0.01, 1) for y in vertices}
        exits = {y: variable(y, 1, 0, 1) for y in vertices}
        once = dict.fromkeys(entries.values(), 1.0)
        program.constrain(once, upper=1)
        program.constrain(once | dict.fromkeys(exits.values(), -1.0), 0, 0)
        doors.append((entries, exits))
    for row in rows.values():
        program.constrain(row, 0, 0)
    if (x := solver.solve(program).x) is None:
        return None
    passages = [
        (number, entry, max(exits, key=lambda y: x[exits[y]]))
        for number, (entries, exits) in enumerate(doors)
        for entry in entries
        if x[entries[entry]] > 0.5
    ]
    return [v for v, number in uses.items() for _ in range(round(x[number]))], passages
