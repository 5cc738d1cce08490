"""Rate constants for a graph: exact, well scaled, and short decimals where there is freedom.

The cone gives one exact choice. Its free parameters are then moved towards 1, and to short
decimals, as far as every reaction keeps a positive rate.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from sbml_wr.exact.complexes import Edge
from sbml_wr.exact.graph import components
from sbml_wr.exact.linear import echelon, kernel, transpose
from sbml_wr.exact.numbers import (
    ONE,
    ZERO,
    Rational,
    log10,
    real_power,
    round_down,
    smallest_integers,
)
from sbml_wr.model.network import network_of
from sbml_wr.odes.polynomial.system import Factor, initial_value
from sbml_wr.realization.result import Realization
from sbml_wr.solvers.interior import positive_solution
from sbml_wr.solvers.simplex import Row

from .dense import Support
from .problem import Arc, Problem

_PASSES = 3

_LARGE = 500  # unknowns that balance couples; past this the cone's own point is taken


@dataclass(slots=True)
class Equations:
    """The equations Σ k·column = demand, for the rate constants k that leave one complex."""

    source: int
    variables: list[int] = field(default_factory=list)
    columns: list[Row] = field(default_factory=list)
    right: list[tuple[int, int, Rational]] = field(default_factory=list)  # row, multiplier, w

    def demand(self, multipliers: Row) -> Row:
        return {row: multipliers[key] * w for row, key, w in self.right}


def equations_of(support: Support, species: int, coupled: bool) -> list[Equations]:
    """One system for each column that has reactions, or one for all if they are `coupled`."""
    block = support.block
    groups: dict[int, Equations] = {}
    for v, k in zip(support.live, support.point, strict=False):
        if k:
            owner = 0 if coupled else block.owners[v]
            if owner not in groups:
                groups[owner] = Equations(block.columns[owner].source)
            groups[owner].variables.append(v)
            groups[owner].columns.append(block.rates[v])
    for key, column in block.multipliers.items():
        for row, entry in column.items():
            groups[0 if coupled else row // species].right.append((row, key, -entry))
    return list(groups.values())


def choose_scaling(support: Support, groups: list[Equations]) -> Row:
    """Choose the factors of a linear conjugacy (Johnston, Siegel and Szederkényi, 1107.1659)."""
    keys = support.block.multipliers
    d = {s: support.point[j] for s, j in zip(keys, support.required, strict=True)}
    users: dict[int, set[int]] = defaultdict(set)
    for number, group in enumerate(groups):
        for _, s, _ in group.right:
            users[s].add(number)
    links = [(group.right[0][1], s) for group in groups for _, s, _ in group.right]
    for part in components(d, links):
        middle = _median([d[s] for s in part])
        d |= {s: d[s] / middle for s in part}
    basis = kernel(_relations(groups), d)
    for _ in range(_PASSES):
        before = dict(d)
        for free, direction in basis.items():
            touched = [groups[n] for n in sorted(set().union(*(users[s] for s in direction)))]
            for value in _better_values(d[free], d[free] / _median([d[s] for s in direction])):
                moved = d | {s: d[s] + (value - d[free]) * a for s, a in direction.items()}
                if all(moved[s] > 0 for s in direction) and all(
                    positive_solution(group.columns, group.demand(moved)) for group in touched
                ):
                    d = moved
                    break
        if d == before:
            break
    return d


def _relations(groups: list[Equations]) -> Iterator[Row]:
    """The linear equations that the factors must satisfy, once the rates are eliminated."""
    for group in groups:
        rows = transpose({-1 - j: column for j, column in enumerate(group.columns)})
        for row, s, w in group.right:
            rows.setdefault(row, {})[s] = w
        pivots = echelon(rows.values(), prefer=lambda key: key >= 0)
        yield from (row for pivot, row in pivots.items() if pivot >= 0)


def _better_values(current: Rational, ideal: Rational) -> Iterator[Rational]:
    """Yield values to try: the ideal, short decimals on the way to it, then the current rounded."""
    gap = log10(ideal / current)
    way = [current * Rational(10 ** (gap * t)) for t in (0.9, 0.5, 0.2) if 0.02 < abs(gap) < 200]
    values = [ideal, *(round_down(x, digits) for x in way for digits in (1, 2))]
    for value in dict.fromkeys([*values, *(round_down(current, n) for n in (2, 3, 6, 12))]):
        if value == current:
            return
        yield value


def _median(values: list[Rational]) -> Rational:
    middle = sorted(values)[(len(values) - 1) // 2 : len(values) // 2 + 1]
    return min(middle, key=lambda value: math.fabs(log10(value)), default=ONE)


def realization_of(problem: Problem, supports: Iterable[Support]) -> Realization:
    """Choose rate constants for the last supports of a loop that succeeded."""
    system = problem.system
    rates: dict[Arc, dict[Factor, Rational]] = defaultdict(dict)
    scaling: dict[str, Rational] = {}
    chooser = _Chooser(problem, scaling)
    for support in supports:
        block = support.block
        groups = equations_of(support, len(system.species), coupled=problem.balanced)
        multipliers = dict.fromkeys(block.multipliers, ONE)
        if problem.balanced and len(groups[0].columns) > _LARGE:
            multipliers, solutions = _own_point(support, groups[0])
        else:
            multipliers = choose_scaling(support, groups) if problem.conjugate else multipliers
            solutions = []
        if problem.conjugate:
            scaling |= {system.species[s]: d for s, d in sorted(multipliers.items()) if d != 1}
        solutions = solutions or [chooser.solve(group, multipliers) for group in groups]
        for group, solution in zip(groups, solutions, strict=True):
            for v, k in zip(group.variables, solution, strict=True):
                rates[block.arcs[v]][block.columns[block.owners[v]].factor] = k
    coefficients = {problem.edge(arc): rates[arc] for arc in sorted(rates)}
    values = {
        edge: (initial_value(rate, system.atoms) or ZERO) / _scale(edge, scaling)
        for edge, rate in coefficients.items()
    }
    network = network_of(system.species, coefficients, values, problem.complexes)
    return Realization(network, coefficients, scaling)


class _Chooser:
    def __init__(self, problem: Problem, scaling: Mapping[str, Rational]) -> None:
        self._problem, self._scaling = problem, scaling
        self._slowest: Rational | None = None

    def solve(self, group: Equations, multipliers: Row) -> list[Rational]:
        problem, b = self._problem, group.demand(multipliers)
        unit = ONE if problem.balanced else self._unit(group.source)
        if not b:
            solution = self._idle(group)
        else:
            solution = positive_solution(group.columns, {r: c * unit for r, c in b.items()})
        assert solution is not None, "the cone holds a solution with this support"
        return solution if unit == 1 else [k / unit for k in solution]

    def _unit(self, source: int) -> Rational:
        problem = self._problem
        return problem.system.rate_unit(problem.complexes[source], self._scaling).coefficient

    def _idle(self, group: Equations) -> list[Rational] | None:
        """Give cancelling reactions slow rates in whole ratios, which cancel in the file too."""
        first, *others = group.columns
        rest = positive_solution(others, {r: -a for r, a in first.items()})
        if rest is None:
            return None
        whole = smallest_integers([ONE, *rest])
        if self._slowest is None:
            atoms = self._problem.system.atoms
            self._slowest = min(
                max(map(abs, w.values()))
                * self._unit(j)
                * abs(initial_value({f: ONE}, atoms) or ONE)
                for j, f, w, _ in self._problem.columns
                if w
            )
        scale = Rational(10) ** math.floor(log10(self._slowest / max(whole)))
        return [k * scale for k in whole]


def _own_point(support: Support, group: Equations) -> tuple[Row, list[list[Rational]]]:
    values = [support.point[j] for j in support.required]
    middle = sorted(values)[len(values) // 2]
    multipliers = {
        key: d / middle for key, d in zip(support.block.multipliers, values, strict=True)
    }
    return multipliers, [[k / middle for k in support.point if k][: len(group.variables)]]


def _scale(edge: Edge, scaling: Mapping[str, Rational]) -> Rational:
    return math.prod((real_power(scaling[s], n) for s, n in edge[0] if s in scaling), start=ONE)
