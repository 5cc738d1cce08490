"""Complex and detailed balance as further linear equations (arXiv 1010.4477, 1812.06214).

If a realization is balanced at one positive steady state, it is at all, so any one will do. There
is no tolerance: it would admit reactions that no balanced network has, and hide slow imbalances.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence

from sbml_wr.causes import Cause
from sbml_wr.errors import LimitReached
from sbml_wr.exact.linear import back_substitute, echelon, subtract, transpose
from sbml_wr.exact.numbers import ONE, ZERO, Rational, nearest_fraction, round_down
from sbml_wr.solvers.simplex import Row

from .balanced_state import DIGITS, SteadyState, monomial_value, precise_value
from .dense import Support
from .problem import Block, Problem

_KEPT_DIGITS = 60  # of an irrational monomial
_NOISE = Rational(1, 10**40)  # a share that those digits cannot tell from zero
_TOO_CLOSE = "The steady state is irrational, and too near the edge of balance to tell its side."


def require_any_balance(problem: Problem) -> None:
    """Balance the fluxes with each monomial's value left free, which needs no steady state."""
    problem.blocks = [_balanced(problem, [ONE] * len(problem.complexes))]


def require_balance(problem: Problem, values: Sequence[Rational]) -> None:
    """Balance the fluxes where the complexes' monomials have these values."""
    block = _balanced(problem, values)
    if not problem.conjugate:
        block.multipliers = {0: {r: c for w in block.multipliers.values() for r, c in w.items()}}
    problem.blocks = [block]


def monomial_values(problem: Problem, state: SteadyState) -> tuple[list[Rational], bool]:
    """Each complex's monomial at the steady state, and whether the values are exact.

    Irrational ones are rounded so that they stay in the kernel of M and keep their rational
    ratios. A network with rational rates that is balanced at the true values is so at these.
    """
    exact = [monomial_value(y, state.amounts) for y in problem.complexes] if state.exact else [None]
    if None not in exact:
        return [value or ZERO for value in exact], True
    precise = [precise_value(y, state.amounts) for y in problem.complexes]
    M = {column.source: column.w for column in problem.columns}
    relations = [*transpose(M).values(), *_rational_ratios(precise)]
    rounded = back_substitute(
        echelon(relations, prefer=lambda j: -precise[j] * max(map(abs, M[j].values()), default=0)),
        {j: round_down(value, _KEPT_DIGITS) for j, value in enumerate(precise)},
    )
    if any(abs(rounded[j] / value - 1) > _NOISE for j, value in enumerate(precise)):
        raise LimitReached(_TOO_CLOSE, cause=Cause.ROUNDING)
    return [rounded[j] for j in range(len(precise))], False


def doubt_refutation(failure: Support) -> None:
    """Raises LimitReached if the contradiction is no larger than the rounding of the values."""
    u = failure.direction(None)
    columns = failure.block.multipliers.values()
    parts = ([u[r] * c for r, c in column.items() if r in u] for column in columns)
    if not any(abs(sum(terms, ZERO)) > _NOISE * sum(map(abs, terms), ZERO) for terms in parts):
        raise LimitReached(_TOO_CLOSE, cause=Cause.ROUNDING)


def doubt_realization(fluxes: Iterable[Rational]) -> None:
    """Raises LimitReached if a reaction may owe its place to the rounding of the values."""
    sizes = list(fluxes)
    if min(sizes) < _NOISE * max(sizes):
        raise LimitReached(_TOO_CLOSE, cause=Cause.ROUNDING)


def _rational_ratios(values: Sequence[Rational]) -> Iterator[Row]:
    independent: list[int] = []
    for j, value in enumerate(values):
        for i in independent:
            ratio = min(value / values[i], values[i] / value)
            guess = nearest_fraction(ratio, 10 ** (DIGITS // 3))
            if abs(guess / ratio - 1) < Rational(1, 10 ** (DIGITS - 20)):
                yield {j: ONE, i: -guess} if value < values[i] else {i: ONE, j: -guess}
                break
        else:
            independent.append(j)


def _balanced(problem: Problem, values: Sequence[Rational]) -> Block:
    """in − out = 0 at each complex, or at each pair."""
    block = problem.block(problem.columns)
    detailed = problem.require == "detailed-balanced"
    first = len(problem.columns) * len(problem.system.species)
    rows: dict[Hashable, int] = {}
    for (a, b), column in zip(block.arcs, block.rates, strict=True):
        pair = min(a, b), max(a, b)
        for place, leaving in [(pair, a < b)] if detailed else [(a, True), (b, False)]:
            row = rows.setdefault(place, first + len(rows))
            subtract(column, values[a], {row: ONE if leaving else -ONE})
    return block
