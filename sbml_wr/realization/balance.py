"""Complex and detailed balance as further linear equations (arXiv 1010.4477, 1812.06214).

If a realization is balanced at one positive steady state, it is at all, so any one will do.
"""

import math
from collections.abc import Hashable, Sequence

from ..domain.linear import subtract
from ..domain.numbers import ONE, ZERO, Rational, real_power
from .problem import Block, Problem
from .steady_state import SteadyState, monomial_value

TOLERANCE = Rational(1, 10**9)  # of a balance at a steady state that is not exact


def require_any_balance(problem: Problem) -> None:
    """Balance the fluxes with each monomial's value left free, which needs no steady state."""
    problem.blocks = [_balanced(problem, [ONE] * len(problem.complexes), ZERO)]


def require_balance(problem: Problem, state: SteadyState) -> bool:
    """Balance the fluxes at a steady state. Tells whether that is exact."""
    exact = [monomial_value(y, state.amounts) for y in problem.complexes]
    values = [
        value or math.prod((real_power(state.amounts[s], n) for s, n in y), start=ONE)
        for y, value in zip(problem.complexes, exact, strict=True)
    ]
    is_exact = state.exact and None not in exact
    block = _balanced(problem, values, ZERO if is_exact else TOLERANCE)
    if not problem.conjugate:
        block.multipliers = {0: {r: c for w in block.multipliers.values() for r, c in w.items()}}
    problem.blocks = [block]
    return is_exact


def _balanced(problem: Problem, values: Sequence[Rational], tolerance: Rational) -> Block:
    """in − out = 0 at each complex or pair; with a tolerance, |in − out| ≤ tolerance·out."""
    block = problem.block(problem.columns)
    detailed = problem.require == "detailed-balanced"
    first = len(problem.columns) * len(problem.system.species)
    rows: dict[Hashable, int] = {}
    for (a, b), column in zip(block.arcs, block.rates, strict=True):
        pair = min(a, b), max(a, b)
        for place, leaving in [(pair, a < b)] if detailed else [(a, True), (b, False)]:
            row = rows.setdefault(place, first + 2 * len(rows))
            subtract(column, values[a], {row: 1 - tolerance if leaving else -ONE})
            if leaving and tolerance:
                column[row + 1] = -2 * values[a]
    if tolerance:
        for row in rows.values():
            block.slacks += [{row: -tolerance, row + 1: ONE}, {row + 1: ONE}]
    return block
