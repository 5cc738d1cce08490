"""The member of a region that is nearest to given values, by the largest fold change.

The region is a cone. So the fold F is possible if and only if factors between 1 and F² are, which
is a linear program. A second one then changes as little as it can within that fold.
"""

import math
from typing import NamedTuple

from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.linear import back_substitute, inner, reduced_echelon
from sbml_wr.exact.numbers import ONE, ZERO, Rational, exact_power, log10, round_down
from sbml_wr.rate_constants.rules.free_odes import Condition
from sbml_wr.solvers.solver import Solver

from .programs import Budget, Constraint, linked, minimize
from .region import Region, critical

_MARGIN = Rational(1, 1000)  # by which a bound is cleared that may not be reached
_DIGITS = (6, 9, 12)
_SPREAD = "#spread"


class Nearest(NamedTuple):
    values: Vector
    fold: Rational  # the largest change
    bound: Rational  # no member is nearer. It is the infimum, rounded down


def nearest(region: Region, values: Vector, solver: Solver, rounded: bool = False) -> Nearest:
    """Find the nearest constants that serve, clear of the bounds if `values` were rounded."""
    budget = Budget(solver)
    equations, bounds = region.closure(region.graph, budget)
    conditions = [Condition(f, "=") for f in equations] + [Condition(b.form, ">=") for b in bounds]
    found, spread = _move(conditions, values, budget)
    if rounded:
        conditions += [Condition(bound.form, ">") for bound in bounds]
        found, _ = _move(conditions, values, budget)
    doubtful = [bound.form for bound in critical(region.graph, bounds)]
    while region.at(found, budget) is None:
        reached = [form for form in doubtful if not inner(found, form)]
        assert reached, "only a critical bound can lose the network"
        conditions += [Condition(form, ">") for form in reached]
        found, _ = _move(conditions, values, budget)
    fold = max(max(x / values[name], values[name] / x) for name, x in found.items())
    return Nearest(found, fold, _root(spread)[0])


def _move(conditions: list[Condition], values: Vector, budget: Budget) -> tuple[Vector, Rational]:
    """Return values that meet the conditions, and the square of the least fold that can."""
    found, largest = dict(values), ONE
    for group in linked(conditions):
        if all(_holds(condition, values) for condition in group):
            continue
        margin = _MARGIN
        while (spread := _spread(rows := _rows(group, values, margin), budget)) is None:
            margin *= _MARGIN
        factors = _least_change(rows, _root(spread)[1], budget)
        exact = {name: values[name] * factor for name, factor in factors.items()}
        found |= _shortened(exact, values, group)
        largest = max(largest, spread)
    return found, largest


def _holds(condition: Condition, values: Vector) -> bool:
    left = inner(values, condition.form)
    return {"=": left == 0, ">=": left >= 0, ">": left > 0}[condition.relation]


def _rows(group: list[Condition], values: Vector, margin: Rational) -> list[Constraint]:
    """Rewrite the conditions in the unknowns f - 1, where f multiplies a constant's value."""
    rows = []
    for form, relation, _ in group:
        weight = 1 + margin if relation == ">" else ONE
        row = {name: c * values[name] * (weight if c < 0 else ONE) for name, c in form.items()}
        rows.append(Constraint(row, -sum(row.values(), ZERO), relation == "="))
    return rows


def _spread(rows: list[Constraint], budget: Budget) -> Rational | None:
    """The least ratio of the largest factor to the smallest."""
    names = dict.fromkeys(name for row in rows for name in row.form)
    caps = [Constraint({_SPREAD: ONE, name: -ONE}, ZERO) for name in names]
    found = minimize({_SPREAD: ONE}, rows + caps, budget)
    return None if found is None else 1 + found.get(_SPREAD, ZERO)


def _least_change(rows: list[Constraint], fold: Rational, budget: Budget) -> Vector:
    """Find the factors within the fold that change least, each as 1 + its rise − its fall."""
    names = dict.fromkeys(name for row in rows for name in row.form)
    room = {"+" + name: fold - 1 for name in names} | {"-" + name: 1 - 1 / fold for name in names}
    constraints = [Constraint({move: -ONE}, -most) for move, most in room.items()]
    for row in rows:
        rises = {"+" + name: c for name, c in row.form.items()}
        falls = {"-" + name: -c for name, c in row.form.items()}
        constraints.append(row._replace(form=rises | falls))
    moves = minimize(dict.fromkeys(room, ONE), constraints, budget)
    assert moves is not None, "the fold is enough"
    return {name: 1 + moves.get("+" + name, ZERO) - moves.get("-" + name, ZERO) for name in names}


def _shortened(exact: Vector, values: Vector, group: list[Condition]) -> Vector:
    """Round to short decimals, as far as the conditions that hold with equality allow."""
    changed = {name for name, x in exact.items() if x != values[name]}
    tight = [c.form for c in group if not inner(exact, c.form)]
    loose = [c.form for c in group if inner(exact, c.form)]
    pivots = reduced_echelon(tight, prefer=lambda name: (name not in changed, -exact[name]))
    for digits in _DIGITS:
        short = dict(exact)
        for name in changed - pivots.keys():
            unit = Rational(10) ** (math.floor(log10(exact[name])) + 1 - digits)
            unit *= _divisor([row[name] for row in pivots.values() if name in row])
            short[name] = round(exact[name] / unit) * unit
        short = back_substitute(pivots, short)
        near = all(abs(short[name] / x - 1) < _MARGIN / 10 for name, x in exact.items())
        if near and all(inner(short, form) > 0 for form in loose):
            return short
    return exact


def _divisor(coefficients: list[Rational]) -> int:
    """Return a small number whose product with each coefficient is a decimal, or else 1."""
    multiple = math.lcm(*(int(c.denominator) for c in coefficients))
    multiple //= math.gcd(multiple, 10 ** multiple.bit_length())
    return multiple if multiple < 10**6 else 1


def _root(square: Rational) -> tuple[Rational, Rational]:
    """The square root, rounded down and up."""
    if exact := exact_power(square, Rational(1, 2)):
        return exact, exact
    scale = 10**12
    below = round_down(Rational(math.isqrt(math.floor(square * scale**2)), scale), _DIGITS[0])
    if below <= 1:  # the harmonic mean of 1 and the square is still above 1
        below = 1 + round_down((square - 1) / (square + 1), _DIGITS[0])
    return below, square / below
