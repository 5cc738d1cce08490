"""Complex and detailed balance as further linear equations (arXiv 1010.4477, 1812.06214).

If a realization is balanced at one positive steady state, it is at all, so any one will do. There
is no tolerance: it would admit reactions that no balanced network has, and hide slow imbalances.
"""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import gmpy2

from sbml_wr.causes import Cause
from sbml_wr.errors import LimitReached
from sbml_wr.exact.complexes import Complex, reaction_vector
from sbml_wr.exact.linear import back_substitute, echelon, reduced_echelon, subtract, transpose
from sbml_wr.exact.numbers import (
    ONE,
    ZERO,
    Rational,
    exact_power,
    nearest_fraction,
    round_down,
    to_float,
)
from sbml_wr.odes.polynomial.system import KineticSystem
from sbml_wr.solvers.simplex import Row
from sbml_wr.theory.balance import solve_binomials

from .dense import Support
from .problem import Block, Problem

if TYPE_CHECKING:
    from sbml_wr.solvers.newton import Array

DIGITS, _BITS = 200, 768
_STARTS = 32
_LARGEST = 400  # species; the iteration is dense

Equation = dict[Complex, Rational]

_KEPT_DIGITS = 60  # of an irrational monomial
_NOISE = Rational(1, 10**40)  # a share that those digits cannot tell from zero
_TOO_CLOSE = "The steady state is irrational, and too near the edge of balance to tell its side."


class SteadyState(NamedTuple):
    amounts: dict[str, Rational]
    exact: bool


def find_steady_state(system: KineticSystem) -> SteadyState | None:
    odes = transpose({term.monomial: term.vector for term in system.terms})
    equations = list(reduced_echelon(odes.values()).values())
    binomials = [
        (reaction_vector(z, y), -equation[z] / equation[y])
        for equation in equations
        if len(equation) == 2 and min(equation.values()) < 0
        for y, z in [equation]
    ]
    toric = solve_binomials(binomials)
    guess = {s: toric.exact(s) or ONE for s in system.species}
    if _solves(guess, equations):
        return SteadyState(guess, True)
    start = [toric.log10(s) * math.log(10) for s in system.species]
    found = _iterate(system.species, equations, start) if len(start) <= _LARGEST else None
    if found is None:
        return None
    guess = {s: nearest_fraction(Rational(float(x)), 10_000) or ONE for s, x in found.items()}
    if _solves(guess, equations):
        return SteadyState(guess, True)
    return SteadyState(found, False)


def monomial_value(y: Complex, amounts: dict[str, Rational]) -> Rational | None:
    """None if it is irrational."""
    value = ONE
    for species, n in y:
        if (factor := exact_power(amounts[species], Rational(n))) is None:
            return None
        value *= factor
    return value


def _solves(amounts: dict[str, Rational], equations: list[Equation]) -> bool:
    values = {y: monomial_value(y, amounts) for equation in equations for y in equation}
    return None not in values.values() and not any(
        sum([c * (values[y] or ZERO) for y, c in equation.items()], ZERO) for equation in equations
    )


def precise_value(y: Complex, amounts: dict[str, Rational]) -> Rational:
    """To more than DIGITS digits."""
    with gmpy2.context(precision=_BITS):
        return Rational(math.prod((gmpy2.mpfr(amounts[s]) ** n for s, n in y), start=ONE))


def _iterate(
    species: tuple[str, ...], equations: list[Equation], start: list[float]
) -> dict[str, Rational] | None:
    """Returns a solution near `start`, which holds logarithms, or else one further away."""
    import numpy as np

    from sbml_wr.solvers import newton

    if any(min(equation.values()) > 0 for equation in equations):
        return None
    monomials = list(dict.fromkeys(y for equation in equations for y in equation))
    Y = np.array([[float(dict(y).get(s, 0)) for s in species] for y in monomials])
    weights = np.array([[to_float(row.get(y, ZERO)) for y in monomials] for row in equations])

    def terms(logs: "Array") -> tuple["Array", "Array"]:
        return np.exp(logs @ Y.T), Y

    random = np.random.default_rng(0)
    for attempt in range(_STARTS):
        first = np.array(start) + attempt % 8 * random.normal(size=len(start))
        if (logs := newton.least_squares(weights, terms, first)) is not None:
            near = dict(zip(species, map(Rational, np.exp(logs).tolist()), strict=True))
            _, [jacobian] = newton.linearized(weights, terms, logs[None])
            if refined := _refine(near, equations, np.linalg.pinv(jacobian)):
                return refined
    return None


def _refine(
    amounts: dict[str, Rational], equations: list[Equation], inverse: "Array"
) -> dict[str, Rational] | None:
    """Newton's method on precise residuals.

    It fails where doubles were fooled: far out, one pair of terms can drown all others.
    """
    monomials = {y for equation in equations for y in equation}
    last = 1e-6
    while last > 10.0**-DIGITS:
        values = {y: precise_value(y, amounts) for y in monomials}
        parts = [[c * values[y] for y, c in equation.items()] for equation in equations]
        residuals = [float(2 * sum(terms) / sum(map(abs, terms), ZERO)) for terms in parts]
        steps = (inverse @ residuals).tolist()
        if not (size := max(map(abs, residuals + steps))) < last / 10:
            return None
        last = size
        amounts = {
            s: Rational(gmpy2.mpfr(x * (1 - Rational(step)), _BITS))
            for (s, x), step in zip(amounts.items(), steps, strict=True)
        }
    return amounts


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
