"""Guesses at steady states, by Newton's method on the logarithms from several starts.

Each equation is posed as log(gain) = log(loss), which is nearly linear in the logarithms.
"""

import math
from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from sbml_wr.exact.complexes import Complex
from sbml_wr.exact.numbers import Rational, log10, to_float
from sbml_wr.steady_states.rules.equations import Enclosure, Odes, Rate, Sum

from .classes import CompatibilityClass

Array: TypeAlias = NDArray[np.float64]

_STARTS, _STEPS = 16, 50
_OPERATIONS = 2e7  # for one step from all starts, which leaves a large model fewer starts
_RESIDUAL = 1e-11
_LONGEST = 2.5  # step in any logarithm


def _log(value: Rational) -> float:
    return log10(abs(value)) * math.log(10)


class Rates:
    """Some rates at many points at once. A point is a row of logarithms of amounts."""

    def __init__(self, odes: Odes, rates: Sequence[Rate]) -> None:
        self._index = {s: i for i, s in enumerate(odes.species)}
        self._constants = {s: _log(ends[1]) for s, ends in odes.constants.items() if ends}
        self._above = self._exponents([rate.monomial for rate in rates])
        sums: list[Sum] = list(dict.fromkeys(b for rate in rates for b, _ in rate.denominator))
        self._below = self._exponents([y for below in sums for y, _ in below])
        self._summed = np.zeros((len(sums), sum(map(len, sums))))
        summands = [(i, c) for i, below in enumerate(sums) for _, c in below]
        for j, (i, c) in enumerate(summands):
            self._summed[i, j] = to_float(c)
        self._powers = np.zeros((len(rates), len(sums)))
        number = {below: i for i, below in enumerate(sums)}
        for j, rate in enumerate(rates):
            for below, n in rate.denominator:
                self._powers[j, number[below]] = n

    def _exponents(self, monomials: Sequence[Complex]) -> tuple[Array, Array]:
        matrix, offsets = np.zeros((len(monomials), len(self._index))), np.zeros(len(monomials))
        for j, y in enumerate(monomials):
            for s, n in y:
                if s in self._index:
                    matrix[j, self._index[s]] = float(n)
                else:
                    offsets[j] += float(n) * self._constants[s]
        return matrix, offsets

    def at(self, logs: Array) -> tuple[Array, Array]:
        """The rates, and the derivatives of their logarithms."""
        (above, above_offsets), (below, below_offsets) = self._above, self._below
        rates = np.exp(logs @ above.T + above_offsets)
        if not len(below):
            return rates, above
        parts = self._summed * np.exp(logs @ below.T + below_offsets)[:, None, :]
        sums = parts.sum(axis=2)
        rates /= (sums[:, None, :] ** self._powers).prod(axis=2)
        return rates, above - self._powers @ (parts @ below / sums[:, :, None])


def gross_rates(odes: Odes, amounts: Mapping[str, float]) -> list[float]:
    """For each species, the sum of the sizes of its terms."""
    with np.errstate(all="ignore"):
        logs = np.log([[amounts[s] for s in odes.species]])
        [rates], _ = Rates(odes, list(odes.terms)).at(logs)
    size = dict(zip(odes.terms, np.abs(rates).tolist(), strict=True))
    return [sum(abs(to_float(n)) * size[r] for r, n in odes.rows[s].items()) for s in odes.species]


def guesses(system: CompatibilityClass, start: Mapping[str, Enclosure]) -> list[list[float]]:
    """Distinct points at which the equations hold to about double precision."""
    odes = system.odes
    rows = {s: dict(row) for s, row in odes.rows.items()}
    for own, law in system.laws.items():
        rows[own] = {Rate(((s, 1),)): n for s, n in law.items()} | {
            Rate(()): -system.totals[own][1]
        }
    column = {rate: j for j, rate in enumerate(dict.fromkeys(r for s in rows for r in rows[s]))}
    weights = np.zeros((len(rows), len(column)))
    for s, row in rows.items():
        for rate, n in row.items():
            weights[system.index[s], column[rate]] = to_float(n)
    starts = _starts([to_float(start[s][1]) if s in start else 0 for s in odes.species])
    affordable = max(2, int(_OPERATIONS / (len(rows) ** 2 * len(column))))
    with np.errstate(all="ignore"):
        found = _converged(Rates(odes, list(column)), weights, starts[:affordable])
    distinct: list[Array] = []
    for logs in found:
        if all(np.abs(logs - other).max() > 1e-6 for other in distinct):
            distinct.append(logs)
    return [np.exp(logs).tolist() for logs in distinct]


def _starts(amounts: list[float]) -> Array:
    """The model's own start, and points ever further around it."""
    logs = [math.log(amount) for amount in amounts if amount > 0] or [0.0]
    missing = sum(logs) / len(logs) - 2
    centre = np.array([math.log(amount) if amount > 0 else missing for amount in amounts])
    noise = np.random.default_rng(0).normal(size=(_STARTS, len(amounts)))
    return np.array(centre + noise * np.linspace(0, 6, _STARTS)[:, None])


def _converged(rates: Rates, weights: Array, logs: Array) -> list[Array]:
    found: list[Array] = []
    ridge = 1e-13 * np.eye(len(weights))  # so that no matrix is exactly singular
    for _ in range(_STEPS):
        values, elasticities = rates.at(logs)
        parts = weights * values[:, None, :]
        gains, losses = np.maximum(parts, 0), np.maximum(-parts, 0)
        gain, loss = gains.sum(axis=2, keepdims=True), losses.sum(axis=2, keepdims=True)
        residuals = np.log(gain / loss)
        jacobians = (gains / gain - losses / loss) @ elasticities + ridge
        errors = np.abs(residuals).max(axis=(1, 2))
        found += list(logs[errors < _RESIDUAL])
        going = (errors >= _RESIDUAL) & np.isfinite(jacobians).all(axis=(1, 2))
        try:
            steps = np.linalg.solve(jacobians[going], residuals[going])[:, :, 0]
        except np.linalg.LinAlgError:
            break
        if not len(steps):
            break
        longest = np.abs(steps).max(axis=1, keepdims=True)
        logs = logs[going] - steps * np.minimum(1, _LONGEST / longest)
    return found
