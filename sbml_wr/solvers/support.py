"""Largest supports: a solver proposes, exact arithmetic confirms, the exact simplex repairs."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from sbml_wr.exact.graph import components
from sbml_wr.exact.linear import back_substitute, echelon, inner, transpose
from sbml_wr.exact.numbers import ONE, ZERO, Rational

from .cone import Cone
from .program import Program, Solution
from .simplex import Row, Tableau
from .solver import Solver

_BATCH = 2_000  # variables in one solver call: what the licence inside gurobipy allows
_NEGLIGIBLE = 1e-9  # solvers drop smaller entries anyway


@dataclass
class _Block:
    """Remaining rows of a cone that share no variable with its other rows."""

    cone: Cone
    columns: dict[int, Row]
    column_scale: Row = field(default_factory=dict)
    row_scale: Row = field(default_factory=dict)
    first_variable: int = 0
    first_row: int = 0


def resolve(cones: Iterable[Cone], solver: Solver | None) -> None:
    """Finish the cones, so that `point` and `separator` hold. With no solver, work exactly."""
    blocks = [block for cone in cones if cone.blocked is None for block in _blocks(cone)]
    if solver is None:
        for block in blocks:
            _solve_exactly(block, None)
        return
    for batch in _batches(blocks):
        program = Program()
        for block in batch:
            _pose(block, program)
        solution = solver.solve(program)
        for block in batch:
            if not _confirm(block, solution):
                _solve_exactly(block, solver)


def _blocks(cone: Cone) -> Iterator[_Block]:
    if not cone.rows:
        return
    links = [(j, first) for row in cone.rows.values() for first in [next(iter(row))] for j in row]
    for group in components((j for j, column in cone.columns.items() if column), links):
        yield _Block(cone, {j: cone.columns[j] for j in group})


def _batches(blocks: list[_Block]) -> Iterator[list[_Block]]:
    batch: list[_Block] = []
    size = 0
    for block in blocks:
        if batch and size + 2 * len(block.columns) > _BATCH:
            yield batch
            batch, size = [], 0
        batch.append(block)
        size += 2 * len(block.columns)
    if batch:
        yield batch


def _pose(block: _Block, program: Program) -> None:
    """Maximize Σ s over A (s + e) = 0, 0 ≤ s ≤ 1, e ≥ 0. Then s is 1 on the largest support."""
    block.column_scale = {j: 1 / max(map(abs, c.values())) for j, c in block.columns.items()}
    block.first_variable, block.first_row = len(program.cost), len(program.rows)
    rows: dict[int, Row] = {}
    for j, column in block.columns.items():
        s = program.variable(cost=-1, upper=1)
        program.variable()
        for r, a in column.items():
            rows.setdefault(r, {})[s] = a * block.column_scale[j]
    for r, row in rows.items():
        block.row_scale[r] = scale = 1 / max(map(abs, row.values()))
        entries: dict[int, float] = {}
        for s, a in row.items():
            if abs(entry := float(a * scale)) >= _NEGLIGIBLE:
                entries[s] = entries[s + 1] = entry
        program.constrain(entries, 0, 0)


def _confirm(block: _Block, solution: Solution) -> bool:
    """Project the proposed point and its dual onto the exact equations, and check their signs."""
    if solution.x is None or solution.duals is None:
        return False
    x = solution.x[block.first_variable : block.first_variable + 2 * len(block.columns)]
    duals = solution.duals[block.first_row : block.first_row + len(block.row_scale)]
    if not all(map(math.isfinite, x + duals)):
        return False
    size = {j: s + e for j, s, e in zip(block.columns, x[::2], x[1::2], strict=True) if s > 0.5}
    support = {j: block.columns[j] for j in size}
    point = back_substitute(
        echelon(transpose(support).values(), prefer=lambda j: -size[j]),
        {j: Rational(value) * block.column_scale[j] for j, value in size.items()},
    )
    if not all(value > 0 for value in point.values()):
        return False
    if zeros := [j for j in block.columns if j not in support]:
        scales = block.row_scale.items()
        guess = {r: -Rational(y) * scale for (r, scale), y in zip(scales, duals, strict=True)}
        u = back_substitute(echelon(support.values()), guess)
        if not all(inner(u, block.columns[j]) > 0 for j in zeros):
            return False
        block.cone.force({r: a for r, a in u.items() if a}, zeros)
    block.cone.settle(point)
    return True


def _solve_exactly(block: _Block, solver: Solver | None) -> None:
    """Look for z ≥ 1. Each failure proves some variables zero, and lowers the rank."""
    columns = dict(block.columns)
    while columns:
        rows = transpose(columns)
        b = {r: -sum(row.values(), ZERO) for r, row in rows.items()}
        tableau = Tableau(rows, b, solver.seconds_left) if solver else Tableau(rows, b)
        if tableau.farkas is None:
            vertex = tableau.vertex()
            block.cone.settle({j: ONE + vertex.get(j, ZERO) for j in columns})
            return
        zeros = [j for j, column in columns.items() if inner(tableau.farkas, column)]
        block.cone.force(tableau.farkas, zeros)
        for j in zeros:
            del columns[j]
