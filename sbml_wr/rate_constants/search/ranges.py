"""How far each parameter can move alone, from values that are in the region.

The constants that hold a parameter move with it. Where they all do so by one factor, they stay on
a line, and that meets the convex region in an interval.
"""

from collections.abc import Mapping

from sbml_wr.errors import LimitReached
from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.graph import find_cross_component_edges
from sbml_wr.exact.linear import inner
from sbml_wr.exact.numbers import ONE, ZERO, Rational
from sbml_wr.rate_constants.rules.free_odes import ANY_VALUE, Parameter, Range
from sbml_wr.realization.search.problem import Arc, Graph
from sbml_wr.solvers.solver import Solver

from .programs import Budget
from .projection import Closure
from .region import Region

_PINNED = Range(ONE, ONE, includes_low=True, includes_high=True)


def ranges(
    region: Region, values: Vector, own: Graph, parameters: Mapping[str, Parameter], solver: Solver
) -> dict[str, Range | None]:
    """Find each parameter's range, given the densest graph `own` at the constants' values.

    A range is None if the constants leave a line, and is missing if the budget ran out.
    """
    line = _Lines(region, values, own, Budget(solver))
    found: dict[str, Range | None] = {}
    try:
        for name, parameter in parameters.items():
            moved = frozenset(parameter.exponents)
            if line.is_unconstrained(moved):
                found[name] = ANY_VALUE
            elif parameter.exponent is None:
                found[name] = None
            elif line.is_pinned(moved):
                found[name] = _of_parameter(_PINNED, parameter)
        # These are the costly ones, so they get what is left of the budget.
        for name, parameter in parameters.items():
            if name not in found:
                factors = line.factors(frozenset(parameter.exponents))
                found[name] = _of_parameter(factors, parameter)
    except LimitReached:
        pass
    return {name: found[name] for name in parameters if name in found}


def _of_parameter(factors: Range, parameter: Parameter) -> Range:
    """Turn the range of the constants' factor into that of a parameter above or below the line."""
    low, high, includes_low, includes_high = factors
    x = parameter.value
    if parameter.exponent == 1:
        return Range(x * low, None if high is None else x * high, includes_low, includes_high)
    return Range(x / high if high else ZERO, x / low if low else None, includes_high, includes_low)


class _Lines:
    """The lines through the values, on each of which some constants move by one factor."""

    def __init__(self, region: Region, values: Vector, own: Graph, budget: Budget) -> None:
        self._region, self._values, self._own, self._budget = region, values, own, budget
        self._factors: dict[frozenset[str], Range] = {}

    def is_unconstrained(self, moved: frozenset[str]) -> bool:
        """Tell whether the values' own graph serves at all values of these constants."""
        closure = self._closure(self._own, moved)
        forms = [*closure.equations, *(bound.form for bound in closure.bounds)]
        return all(map(moved.isdisjoint, forms))

    def is_pinned(self, moved: frozenset[str]) -> bool:
        return self._breaks_equation(self._closure(self._region.graph, moved), moved)

    def factors(self, moved: frozenset[str]) -> Range:
        if moved not in self._factors:
            self._factors[moved] = self._along(moved)
        return self._factors[moved]

    def _along(self, moved: frozenset[str]) -> Range:
        """The densest graph of the line serves between the ends. Each end is tried by itself."""
        region, values, budget = self._region, self._values, self._budget
        densest = self._own if self._own == region.graph else region.at(values, budget, moved)
        assert densest, "the line goes through the values"
        closure = self._closure(densest, moved)
        if self._breaks_equation(closure, moved):
            return _PINNED
        ends = [
            (slope > 0, 1 - inner(values, form) / slope)
            for form, _ in closure.bounds
            if (slope := self._slope(form, moved))
        ]
        low = max([ZERO, *(end for is_lower, end in ends if is_lower)])
        high = min((end for is_lower, end in ends if not is_lower), default=None)

        def includes(end: Rational | None) -> bool:
            if not end:
                return False
            there = values | {name: end * values[name] for name in moved}
            lost = {arc for form, arcs in closure.bounds if not inner(there, form) for arc in arcs}
            return end == 1 or _serves(densest, lost, budget) or bool(region.at(there, budget))

        return Range(low, high, includes(low), includes(high))

    def _closure(self, graph: Graph, moved: frozenset[str]) -> Closure:
        sources = sorted({j for name in moved for j in self._region.problem.users.get(name, ())})
        return self._region.closure(graph, self._budget, sources) if sources else Closure([], [])

    def _breaks_equation(self, closure: Closure, moved: frozenset[str]) -> bool:
        return any(self._slope(form, moved) for form in closure.equations)

    def _slope(self, form: Vector, moved: frozenset[str]) -> Rational:
        return sum((c * self._values[name] for name, c in form.items() if name in moved), ZERO)


def _serves(graph: Graph, lost: set[Arc], budget: Budget) -> bool:
    """Tell whether the graph stays weakly reversible without the lost reactions."""
    budget.spend(len(graph))
    rest = graph | {a: {b for b in graph[a] if (a, b) not in lost} for a, _ in lost}
    return any(rest.values()) and not find_cross_component_edges(rest)
