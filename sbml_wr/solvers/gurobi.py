"""Gurobi, through gurobipy."""

import math
from functools import cache
from typing import Any

from .program import Outcome, Program, Solution, Unavailable


@cache
def _environment() -> Any:
    """A silent environment, or the reason why there is none."""
    try:
        import gurobipy
    except ImportError:
        return "gurobipy is not installed"
    try:
        return gurobipy.Env(params={"OutputFlag": 0, "Threads": 1})
    except gurobipy.GurobiError as error:
        return str(error)


def require() -> Any:
    environment = _environment()
    if isinstance(environment, str):
        raise Unavailable(environment)
    return environment


def solve(program: Program, seconds: float) -> Solution:
    environment = require()
    import gurobipy

    try:
        with gurobipy.Model(env=environment) as model:
            return _solve(model, program, seconds)
    except gurobipy.GurobiError as error:  # the size limit of a licence shows only here
        raise Unavailable(str(error)) from error


def _solve(model: Any, program: Program, seconds: float) -> Solution:
    from gurobipy import GRB, LinExpr

    model.Params.TimeLimit = min(seconds, GRB.INFINITY)
    model.Params.MIPGap = 0
    model.Params.DualReductions = 0  # or "infeasible" may come as "infeasible or unbounded"
    if not any(program.integer):
        model.Params.IterationLimit = program.pivot_limit()
    kinds = ["I" if integer else "C" for integer in program.integer]
    x = model.addVars(
        len(kinds), lb=program.lower, ub=program.upper, obj=program.cost, vtype=kinds
    ).values()
    x = list(x)
    for row, lower, upper in zip(program.rows, program.row_lower, program.row_upper, strict=True):
        left = LinExpr(list(row.values()), [x[j] for j in row])
        sides = [("=", lower)] if lower == upper else [(">", lower), ("<", upper)]
        for sense, right in sides:
            if math.isfinite(right):
                model.addLConstr(left, sense, right)
    model.optimize()
    outcomes = {GRB.OPTIMAL: Outcome.OPTIMAL, GRB.INFEASIBLE: Outcome.INFEASIBLE}
    outcome = outcomes.get(model.Status, Outcome.STOPPED)
    if not model.SolCount:
        return Solution(outcome)
    values = model.getAttr("X", x)
    if model.IsMIP:
        return Solution(outcome, values, bound=model.ObjBound)
    duals = model.getAttr("Pi", model.getConstrs()) if outcome is Outcome.OPTIMAL else None
    return Solution(outcome, values, duals)
