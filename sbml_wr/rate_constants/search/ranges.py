"""How far each constant can move alone, from values that are in the region."""

from sbml_wr.errors import LimitReached
from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.graph import find_cross_component_edges
from sbml_wr.exact.linear import inner
from sbml_wr.exact.numbers import ZERO, Rational
from sbml_wr.rate_constants.rules.free_odes import Range
from sbml_wr.realization.search.problem import Arc, Graph
from sbml_wr.solvers.solver import Solver

from .programs import Budget
from .projection import Closure
from .region import Region


def ranges(region: Region, values: Vector, own: Graph, solver: Solver) -> dict[str, Range]:
    """Find each constant's range, as far as the budget goes. `own` is the values' densest graph."""
    budget, found, hard = Budget(solver), {}, []
    try:
        for name, value in values.items():
            sources = region.problem.users.get(name)
            if not sources or not _binds(region.closure(own, budget, sources), name):
                found[name] = Range(ZERO, None)
            elif _pins(region.closure(region.graph, budget, sources), name):
                found[name] = Range(value, value, includes_low=True, includes_high=True)
            else:
                hard.append(name)
        for name in hard:
            densest = own if own == region.graph else region.at(values, budget, free=name)
            assert densest, "the line goes through the values"
            found[name] = _along(region, densest, values, name, budget)
    except LimitReached:
        pass
    return {name: found[name] for name in values if name in found}


def _along(region: Region, densest: Graph, values: Vector, name: str, budget: Budget) -> Range:
    """The densest graph of the line serves between the ends. Each end is tried by itself."""
    closure, value = region.closure(densest, budget, region.problem.users[name]), values[name]
    if _pins(closure, name):
        return Range(value, value, includes_low=True, includes_high=True)
    ends = [
        (form[name] > 0, value - inner(values, form) / form[name])
        for form, _ in closure.bounds
        if name in form
    ]
    low = max([ZERO, *(end for is_lower, end in ends if is_lower)])
    high = min((end for is_lower, end in ends if not is_lower), default=None)

    def includes(end: Rational | None) -> bool:
        if not end:
            return False
        there = values | {name: end}
        lost = {arc for form, arcs in closure.bounds if not inner(there, form) for arc in arcs}
        return end == value or _serves(densest, lost, budget) or bool(region.at(there, budget))

    return Range(low, high, includes(low), includes(high))


def _serves(graph: Graph, lost: set[Arc], budget: Budget) -> bool:
    """Tell whether the graph stays weakly reversible without the lost reactions."""
    budget.spend(len(graph))
    rest = graph | {a: {b for b in graph[a] if (a, b) not in lost} for a, _ in lost}
    return any(rest.values()) and not find_cross_component_edges(rest)


def _pins(closure: Closure, name: str) -> bool:
    return any(name in form for form in closure.equations)


def _binds(closure: Closure, name: str) -> bool:
    return _pins(closure, name) or any(name in bound.form for bound in closure.bounds)
