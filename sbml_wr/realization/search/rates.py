"""Rate constants for a graph: exact, well scaled, and short decimals where there is freedom."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping

from sbml_wr.exact.complexes import Edge
from sbml_wr.exact.numbers import ONE, ZERO, Rational, log10, real_power, smallest_integers
from sbml_wr.model.network import network_of
from sbml_wr.odes.polynomial.system import Factor, initial_value
from sbml_wr.realization.result import Realization
from sbml_wr.solvers.interior import positive_solution
from sbml_wr.solvers.simplex import Row

from .conjugacy import choose_scaling
from .dense import Support
from .equations import Equations, equations_of
from .problem import Arc, Problem

_LARGE = 500  # unknowns that balance couples; past this the cone's own point is taken


def realization_of(problem: Problem, supports: Iterable[Support]) -> Realization:
    """From the last supports of a loop that succeeded."""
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
        """Reactions that cancel: whole numbers, so that they do in the file too, and slow."""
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
