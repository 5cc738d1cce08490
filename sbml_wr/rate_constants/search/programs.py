"""Small exact linear programs in the constants."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from sbml_wr import limits
from sbml_wr.errors import LimitReached
from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.graph import components, membership
from sbml_wr.exact.numbers import ONE, ZERO, Rational
from sbml_wr.rate_constants.rules.free_odes import Condition
from sbml_wr.solvers.simplex import Row, Tableau
from sbml_wr.solvers.solver import Solver

STEPS = 4_000_000  # each about one operation on exact numbers


class Budget(limits.Budget):
    """The work that one part of an answer may take, within the solver's time limit."""

    def __init__(self, solver: Solver) -> None:
        message = f"It takes more than the limit of {STEPS:,} steps."
        super().__init__(STEPS, lambda: LimitReached(message))
        self.solver = solver

    def spend(self, work: int = 1) -> None:
        self.solver.seconds_left()
        super().spend(work)


class Constraint(NamedTuple):
    """form·z ≥ least, or equal to it."""

    form: Mapping[str, Rational]
    least: Rational
    equal: bool = False


def minimize(cost: Vector, constraints: Sequence[Constraint], budget: Budget) -> Vector | None:
    """Return the nonzero entries of the cheapest z ≥ 0, or None. No cost may be negative."""
    names = list(dict.fromkeys(name for c in constraints for name in c.form))
    index = {name: j for j, name in enumerate(names)}
    rows: dict[int, Row] = {}
    for r, constraint in enumerate(constraints):
        rows[r] = {index[name]: a for name, a in constraint.form.items()}
        if not constraint.equal:
            rows[r][len(names) + r] = -ONE
    size = sum(map(len, rows.values()))
    tableau = Tableau(
        rows, {r: c.least for r, c in enumerate(constraints)}, lambda: budget.spend(size)
    )
    if tableau.farkas is not None:
        return None
    tableau.minimize({index[name]: c for name, c in cost.items() if name in index})
    return {names[j]: z for j, z in tableau.vertex().items() if z and j < len(names)}


def solve(conditions: Sequence[Condition], budget: Budget, least: bool = False) -> Vector | None:
    """Constants of at least 1 that meet the conditions, whatever their `where`."""
    constraints = [
        Constraint(form, int(relation == ">") - sum(form.values(), ZERO), relation == "=")
        for form, relation, _ in conditions
    ]
    ones = {name: ONE for condition in conditions for name in condition.form}
    above = minimize(ones if least else {}, constraints, budget)
    return None if above is None else ones | {name: 1 + z for name, z in above.items()}


def allows(known: Sequence[Condition], new: Condition, budget: Budget) -> bool:
    """Whether positive constants meet the new condition too. Some must meet those `known`."""
    budget.spend(len(known))
    own = next(group for group in linked([*known, new]) if group[-1] is new)
    return solve(own, budget) is not None


def implies(known: Sequence[Condition], condition: Condition, budget: Budget) -> bool:
    form, relation, _ = condition
    below = {name: -c for name, c in form.items()}
    opposites = [Condition(below, ">=" if relation == ">" else ">")]
    if relation == "=":
        opposites.append(Condition(form, ">"))
    return not any(allows(known, opposite, budget) for opposite in opposites)


def linked(conditions: Iterable[Condition]) -> list[list[Condition]]:
    """Split the conditions into groups that share no constant."""
    firsts = [(next(iter(c.form)), c) for c in conditions]
    links = [(first, name) for first, c in firsts for name in c.form]
    group = membership(components((name for _, name in links), links))
    groups: dict[int, list[Condition]] = {}
    for first, condition in firsts:
        groups.setdefault(group[first], []).append(condition)
    return list(groups.values())
