"""A positive steady state: exact where a rational one is found, else to 200 digits."""

import math
from typing import TYPE_CHECKING, NamedTuple

import gmpy2

from sbml_wr.exact.binomials import solve_binomials
from sbml_wr.exact.complexes import Complex, reaction_vector
from sbml_wr.exact.linear import reduced_echelon, transpose
from sbml_wr.exact.numbers import ONE, ZERO, Rational, exact_power, log10, nearest_fraction
from sbml_wr.odes.polynomial.system import KineticSystem

if TYPE_CHECKING:
    import numpy as np

    Array = np.typing.NDArray[np.float64]

DIGITS, _BITS = 200, 768
_STARTS = 32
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

    def residual(x: "Array") -> "Array":
        sums = np.array([np.logaddexp.reduce(Y @ x + c) for Y, c in sides])
        return np.array(sums[::2] - sums[1::2])

    def jacobian(x: "Array") -> "Array":
        slopes = np.array([special.softmax(Y @ x + c) @ Y for Y, c in sides])
        return np.array(slopes[::2] - slopes[1::2])

    random = np.random.default_rng(0)
    for attempt in range(_STARTS):
        x = np.array(start) + attempt % 8 * random.normal(size=len(start))
        with np.errstate(all="ignore"):
            fit = optimize.least_squares(residual, x, jacobian, xtol=3e-16, ftol=3e-16, gtol=None)
        if np.abs(fit.fun).max() < 1e-9 and np.abs(fit.x).max() < 200:
            near = dict(zip(species, map(Rational, np.exp(fit.x).tolist()), strict=True))
            if refined := _refine(near, equations, np.linalg.pinv(fit.jac)):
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
