"""Guesses at steady states in floating point: by Newton's method, or by following the ODEs."""

import math
import warnings
from collections.abc import Mapping, Sequence

import numpy as np

from sbml_wr.exact.complexes import Complex
from sbml_wr.exact.numbers import ZERO, Rational, log10, to_float
from sbml_wr.solvers.newton import Array, solutions
from sbml_wr.steady_states.rules.classes import CompatibilityClass
from sbml_wr.steady_states.rules.equations import Enclosure, Odes, Rate, Sum

_STARTS = 16
_TINY = 1e-150  # stands for zero in a logarithm
_HORIZON = 1e30
_OPERATIONS = 2e7  # for one step from all starts, which leaves a large model fewer starts


def _log(value: Rational) -> float:
    return log10(abs(value)) * math.log(10)


class Rates:
    """Evaluates rates at many points at once. A point is a row of logarithms of amounts."""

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
        """Returns the rates, and the derivatives of their logarithms."""
        (above, above_offsets), (below, below_offsets) = self._above, self._below
        rates = np.exp(logs @ above.T + above_offsets)
        if not len(below):
            return rates, above
        parts = self._summed * np.exp(logs @ below.T + below_offsets)[:, None, :]
        sums = parts.sum(axis=2)
        rates /= (sums[:, None, :] ** self._powers).prod(axis=2)
        return rates, above - self._powers @ (parts @ below / sums[:, :, None])


def gross_rates(odes: Odes, amounts: Mapping[str, float]) -> list[float]:
    """Returns, for each species, what is made plus what is used."""
    with np.errstate(all="ignore"):
        logs = np.log([[amounts[s] for s in odes.species]])
        [rates], _ = Rates(odes, list(odes.terms)).at(logs)
    size = dict(zip(odes.terms, np.abs(rates).tolist(), strict=True))
    return [sum(abs(to_float(n)) * size[r] for r, n in odes.rows[s].items()) for s in odes.species]


def newton_guesses(
    system: CompatibilityClass, start: Mapping[str, Enclosure]
) -> list[dict[str, float]]:
    """Returns distinct points at which the equations hold to about double precision."""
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
    distinct: list[Array] = []
    for logs in solutions(weights, Rates(odes, list(column)).at, starts[:affordable]):
        if all(np.abs(logs - other).max() > 1e-6 for other in distinct):
            distinct.append(logs)
    return [dict(zip(odes.species, np.exp(logs).tolist(), strict=True)) for logs in distinct]


def least_free_energy(
    system: CompatibilityClass, balanced: Mapping[str, float]
) -> list[dict[str, float]]:
    """Moves a complex-balanced state, given as powers of ten, to the totals of the class.

    The free energy is least where the logarithms differ from it by a sum of conservation laws.
    """
    logs = np.array([balanced[s] * math.log(10) for s in system.index])
    laws = np.array(
        [[to_float(w.get(s, ZERO)) for s in system.index] for w in system.laws.values()]
    )
    if len(laws):
        weights = np.column_stack([laws, [-to_float(ends[1]) for ends in system.totals.values()]])
        slopes, offsets = np.vstack([laws.T, np.zeros(len(laws))]), np.append(logs, 0)
        starts = np.random.default_rng(0).normal(scale=5, size=(_STARTS, len(laws)))
        shifts = solutions(weights, lambda x: (np.exp(x @ slopes.T + offsets), slopes), starts)
        logs = logs + shifts[0] @ laws if shifts else logs
    return [dict(zip(system.index, np.exp(np.clip(logs, -700, 700)).tolist(), strict=True))]


def end_of_run(odes: Odes, start: Mapping[str, Enclosure], steps: int) -> list[dict[str, float]]:
    """Integrates the ODEs for this many steps, and returns the end if it is positive.

    Tight binding hides slow reactions from Newton's method in doubles, but not from a run.
    """
    from scipy.integrate import LSODA

    rates = Rates(odes, list(odes.terms))
    weights = np.array(
        [[to_float(w.get(s, ZERO)) for w in odes.terms.values()] for s in odes.species]
    )

    def field(_: float, x: Array) -> Array:
        return np.array(weights @ rates.at(np.log(np.maximum(x, _TINY))[None])[0][0])

    def jacobian(_: float, x: Array) -> Array:
        [values], slopes = rates.at(np.log(x := np.maximum(x, _TINY))[None])
        return np.array((weights * values) @ slopes.reshape(len(values), -1) / x)

    x = np.array([to_float(start[s][1]) if s in start else 0 for s in odes.species])
    floor = 1e-14 * min(x[x > 0], default=1)
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a run that fails has still come some way
        run = LSODA(field, 0, x, _HORIZON, rtol=1e-4, atol=floor, jac=jacobian)
        for _ in range(steps):
            if run.status != "running" or not np.isfinite(run.y).all():
                break
            x = run.y
            run.step()
    return [dict(zip(odes.species, x.tolist(), strict=True))] if (x > 0).all() else []


def _starts(amounts: list[float]) -> Array:
    """Returns the model's own start, and points ever further around it."""
    logs = [math.log(amount) for amount in amounts if amount > 0] or [0.0]
    missing = sum(logs) / len(logs) - 2
    centre = np.array([math.log(amount) if amount > 0 else missing for amount in amounts])
    noise = np.random.default_rng(0).normal(size=(_STARTS, len(amounts)))
    return np.array(centre + noise * np.linspace(0, 6, _STARTS)[:, None])
