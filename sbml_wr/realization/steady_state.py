"""A positive steady state: exact where a rational one is found, else to double precision."""

import math
from fractions import Fraction
from typing import NamedTuple

from ..domain.binomials import solve_binomials
from ..domain.complexes import Complex, reaction_vector
from ..domain.linear import reduced_echelon, transpose
from ..domain.numbers import ONE, ZERO, Rational, exact_power, log10, rational
from ..domain.system import KineticSystem

_STARTS = 12
_RESIDUAL = 1e-13  # in the logarithm of gain over loss
_LARGEST = 400  # species; the iteration is dense

Equation = dict[Complex, Rational]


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
    near = {s: Fraction(x).limit_denominator(10_000) for s, x in found.items()}
    guess = {s: Rational(x.numerator, x.denominator) or ONE for s, x in near.items()}
    if _solves(guess, equations):
        return SteadyState(guess, True)
    return SteadyState({s: rational(x) for s, x in found.items()}, False)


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


def _iterate(
    species: tuple[str, ...], equations: list[Equation], start: list[float]
) -> dict[str, float] | None:
    """Least squares on log(gain) − log(loss) in log(x), which no scale of the rates upsets."""
    import numpy as np
    from scipy import optimize, special

    if any(min(equation.values()) > 0 for equation in equations):
        return None
    sides = [
        (
            np.array([[float(dict(y).get(s, 0)) for s in species] for y in side]),
            np.array([log10(abs(equation[y])) * math.log(10) for y in side]),
        )
        for equation in equations
        for side in ([y for y in equation if sign * equation[y] > 0] for sign in (1, -1))
    ]

    def residual(x: "np.ndarray[tuple[int], np.dtype[np.float64]]") -> object:
        sums = np.array([np.logaddexp.reduce(Y @ x + c) for Y, c in sides])
        return sums[::2] - sums[1::2]

    def jacobian(x: "np.ndarray[tuple[int], np.dtype[np.float64]]") -> object:
        slopes = np.array([special.softmax(Y @ x + c) @ Y for Y, c in sides])
        return slopes[::2] - slopes[1::2]

    random = np.random.default_rng(0)
    for attempt in range(_STARTS):
        x = np.array(start) + attempt * random.normal(size=len(start))
        fit = optimize.least_squares(residual, x, jacobian, xtol=3e-16, ftol=3e-16, gtol=None)
        size = np.abs(fit.x).max()
        if np.abs(fit.fun).max() < _RESIDUAL * max(1, size) and size < 200:
            return dict(zip(species, np.exp(fit.x).tolist(), strict=True))
    return None
