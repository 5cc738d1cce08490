"""Fluxes with parallel vectors, which can join the same two vertices, and the cycles they form."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sbml_wr.exact.complexes import Complex, Vector, add
from sbml_wr.exact.linear import kernel, subtract, transpose
from sbml_wr.exact.numbers import (
    ONE,
    ZERO,
    Rational,
    exact_text,
    is_decimal,
    log10,
    smallest_integers,
)
from sbml_wr.limits import Budget
from sbml_wr.odes.fluxes.system import Flux
from sbml_wr.solvers.program import Program
from sbml_wr.solvers.simplex import Row, Tableau
from sbml_wr.solvers.solver import Solver

from .graph_realization import Block

_CALL = 200  # the work of calling a solver at all, in matrix entries

Load = tuple[tuple[int, int], list[Flux]]  # an arc, and the fluxes that have its vector


class Line(NamedTuple):
    vector: Vector  # that of the first flux
    fluxes: list[tuple[Flux, Rational]]  # and what multiple of the vector each has

    @property
    def two_way(self) -> bool:
        return any(multiple < 0 for _, multiple in self.fluxes)


def lines_of(fluxes: Iterable[Flux], whole: bool = False) -> list[Line]:
    """Group the fluxes. With `whole`, only equal and opposite vectors go together."""
    lines: dict[Complex, Line] = {}
    for flux in fluxes:
        species, n = flux.vector[0]
        new = Line({s: Rational(c) for s, c in flux.vector}, [])
        unit = n / abs(Rational(n)) if whole else ONE / n
        line = lines.setdefault(add((), flux.vector, unit), new)
        line.fluxes.append((flux, n / line.vector[species]))
    return list(lines.values())


def loads_of(block: Block, lines: Sequence[Line]) -> list[Load]:
    """The arcs of a block, with its fluxes rescaled to fit them."""
    scales = [
        (ends if multiple > 0 else (ends[1], ends[0]), e, flux, block.lengths[e] / abs(multiple))
        for e, ends in block.ends.items()
        for flux, multiple in lines[e].fluxes
    ]
    unit = unit_of([(flux, c) for _, _, flux, c in scales])
    loads: dict[tuple[int, tuple[int, int]], list[Flux]] = {}
    for arc, e, flux, c in scales:
        loads.setdefault((e, arc), []).append(flux.rescaled(unit * c))
    return [(arc, fluxes) for (_, arc), fluxes in loads.items()]


def unit_of(scales: list[tuple[Flux, Rational]]) -> Rational:
    """A block can be scaled as a whole. Keep its reactions whole, or else its numbers short."""
    factors = sorted(c for _, c in scales)
    if factors[0] == factors[-1]:
        return 1 / factors[0]
    entries = [abs(n * c) for flux, c in scales for _, n in flux.vector]
    coprime = smallest_integers(entries)[0] / entries[0]
    if all(isinstance(n, int) for flux, _ in scales for _, n in flux.vector):
        return coprime
    # Measured stoichiometries, such as 0.37, stay decimals of about their own size.
    decimal = coprime / Rational(10) ** round(log10(coprime * factors[len(factors) // 2]))
    distinct = set(entries)
    units = [1 / c for c in dict.fromkeys(factors) if all(is_decimal(n / c) for n in distinct)]
    return min([*units, decimal], key=lambda unit: sum(len(exact_text(unit * n)) for n in entries))


class Circuits:
    """Finds short cycles of fluxes by linear programs."""

    def __init__(self, lines: Sequence[Line], solver: Solver, budget: Budget) -> None:
        self._lines, self._solver, self._budget = lines, solver, budget
        self._arcs = [(e, ONE) for e in range(len(lines))]
        self._arcs += [(e, -ONE) for e, line in enumerate(lines) if line.two_way]
        self._columns = {
            j: {s: sign * n for s, n in lines[e].vector.items()}
            for j, (e, sign) in enumerate(self._arcs)
        }
        self._rows = transpose(self._columns)

    def through(self, lines: Sequence[int], costs: Sequence[float]) -> Row:
        """A cheap kernel vector, positive on these one-way lines and negative on no other."""
        self._budget.spend(_CALL + sum(map(len, self._rows.values())))
        change: Vector = {}
        for e in lines:
            subtract(change, -ONE, self._lines[e].vector)
        weights = self._proposed(change, costs)
        cycle = dict.fromkeys(lines, ONE)
        for j, z in (self._exact(change) if weights is None else weights).items():
            if j >= 0:
                e, sign = self._arcs[j]
                subtract(cycle, -z, {e: sign})
        return cycle

    def _proposed(self, change: Vector, costs: Sequence[float]) -> Row | None:
        """Weights of the arcs that undo the change. None if the solver's are not exactly so."""
        program = Program()
        for e, _ in self._arcs:
            program.variable(costs[e])
        for s, row in self._rows.items():
            back = -float(change.get(s, ZERO))
            program.constrain({j: float(n) for j, n in row.items()}, back, back)
        if (x := self._solver.solve(program).x) is None:
            return None
        used = {j: column for j, column in self._columns.items() if x[j] > 0} | {-1: change}
        weights = kernel(transpose(used).values(), used, lambda j: j < 0).get(-1)
        return weights if weights and min(weights.values()) > 0 else None

    def _exact(self, change: Vector) -> Row:
        back = {r: -change.get(s, ZERO) for r, s in enumerate(self._rows)}
        tableau = Tableau(dict(enumerate(self._rows.values())), back, self._solver.seconds_left)
        assert tableau.farkas is None
        return tableau.vertex()
