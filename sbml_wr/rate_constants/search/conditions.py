"""Describes the constants that serve by linear conditions, and gives an example of them."""

from typing import NamedTuple

from sbml_wr.errors import LimitReached
from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.linear import reduced_echelon
from sbml_wr.exact.numbers import smallest_integers
from sbml_wr.rate_constants.rules.free_odes import Condition
from sbml_wr.realization.search.problem import Graph, arcs_of
from sbml_wr.solvers.solver import Solver

from .programs import Budget, allows, implies, linked, solve
from .region import Region, critical

MOST = 200  # conditions, before those that follow from others are dropped; and faces


class Description(NamedTuple):
    """If it is not `complete`, the conditions are necessary, and suffice where no ≥ is an =."""

    conditions: list[Condition]
    complete: bool


def describe(region: Region, solver: Solver) -> Description:
    """List the conditions on the constants. Raises LimitReached if there are too many."""
    budget = Budget(solver)
    equations, bounds = region.closure(region.graph, budget)
    if len(equations) + len(bounds) > MOST:
        raise LimitReached(f"There are more than the limit of {MOST} conditions.")
    faces, complete = _Faces(region, budget), True
    try:
        faces.visit(region.graph, (), [])
    except LimitReached:
        if not faces.found:
            raise
        faces.found, complete = [c for c in faces.found if not c.where], False
    return Description(_essential(faces.found, [], Budget(solver)), complete)


def example(region: Region, solver: Solver) -> Vector:
    """Constants at which the densest graph serves: small whole numbers, if they can be found."""
    budget = Budget(solver)
    found: Vector = {}
    try:
        equations, bounds = region.closure(region.graph, budget)
        inside = [Condition(f, "=") for f in equations] + [Condition(b.form, ">") for b in bounds]
        for group in linked(inside):
            values = solve(group, budget, least=True)
            assert values, "the densest graph serves somewhere"
            found |= dict(zip(values, smallest_integers([*values.values()]), strict=True))
    except LimitReached:
        return region.point
    return found


class _Faces:
    """Where a bound is reached, a smaller graph serves, on conditions of its own."""

    def __init__(self, region: Region, budget: Budget) -> None:
        self._region, self._budget = region, budget
        self._seen: set[object] = set()
        self.found: list[Condition] = []

    def visit(self, graph: Graph, where: tuple[Vector, ...], known: list[Condition]) -> None:
        region, budget = self._region, self._budget
        equations, bounds = region.closure(graph, budget)
        own = [Condition(form, "=", where) for form in equations]
        own += [Condition(bound.form, ">=", where) for bound in bounds]
        own = _essential(own, known, budget)
        self.found += own
        known = known + own
        reached = [bound for bound in bounds if allows(known, Condition(bound.form, "="), budget)]
        faces = []
        for bound in critical(graph, reached):
            if smaller := region.within(arcs_of(graph) - bound.arcs, budget):
                faces.append((bound.form, smaller))
            else:
                known.append(Condition(bound.form, ">", where))
                if self._is_new([*where, bound.form]):
                    self.found.append(known[-1])
        for form, smaller in faces:
            equal = Condition(form, "=")
            if allows(known, equal, budget) and self._is_new([*where, form]):
                self.visit(smaller, (*where, form), [*known, equal])

    def _is_new(self, forms: list[Vector]) -> bool:
        """Tell whether this face is new: its bounds can be reached in any order."""
        rows = reduced_echelon(forms, prefer=str).values()
        span = frozenset(frozenset(row.items()) for row in rows)
        new = span not in self._seen
        self._seen.add(span)
        if len(self._seen) > MOST:
            raise LimitReached(f"The boundary has more than the limit of {MOST} pieces.")
        return new


def _essential(
    conditions: list[Condition], known: list[Condition], budget: Budget
) -> list[Condition]:
    """Drop the conditions that follow from the rest, trying the longest first."""
    kept = dict(enumerate(conditions))
    for n in sorted(kept, key=lambda n: (-len(kept[n].where), -len(kept[n].form))):
        condition = kept.pop(n)
        others = [c for c in kept.values() if all(form in condition.where for form in c.where)]
        others += [Condition(form, "=") for form in condition.where]
        if not implies(known + others, condition, budget):
            kept[n] = condition
    return [kept[n] for n in sorted(kept)]
