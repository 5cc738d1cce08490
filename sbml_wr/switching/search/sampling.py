"""Finds values with several steady states in floating point. Nothing here is a proof.

Random points of states and parameters are projected onto the steady states. Where the Jacobian's
determinant has the sign of a saddle, other states usually share the totals, and near a fold one
always does (Conradi, Feliu, Mincheva and Wiuf).
"""

import math
from collections.abc import Iterator, Mapping
from itertools import cycle
from typing import NamedTuple

import numpy as np

from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.numbers import ZERO, to_float
from sbml_wr.limits import Budget
from sbml_wr.solvers.newton import Array, linearized, solutions
from sbml_wr.steady_states.rules.classes import conserved
from sbml_wr.steady_states.rules.equations import Odes, Rate
from sbml_wr.steady_states.search.guessing import Rates

_SPREADS = [(0.3, 1), (0.7, 1.5), (1.2, 2), (2, 2), (3, 3), (5, 4)]  # of ln parameter and ln amount
_STRIDES = (0.03, 0.2, 0.6, 1.5, 3, 6, 12)  # from a saddle to where Newton's method starts
_PROJECTION_STEPS = 30
_SADDLES = 5  # of one round that are followed up
_ROUND = 4e7  # operations of one step, for all points of a round
_FARTHEST = 25  # by which a logarithm may differ from the model's own


class Sample(NamedTuple):
    parameters: Array  # logarithms
    totals: Array
    states: list[Array]  # logarithms of amounts
    stable: int  # how many of them seem so


class Landscape:
    """The steady states of some ODEs at all values of their parameters.

    A point holds the logarithms of the species' amounts, and then those of the parameters.
    """

    def __init__(self, odes: Odes, values: Mapping[str, float], start: Mapping[str, float]) -> None:
        self.species, self.parameters = odes.species, tuple(values)
        self.laws: dict[str, Vector] = conserved(odes)
        self._n, self._own = len(odes.species), np.log(list(values.values()))
        known = [math.log(x) for x in start.values() if x > 0] or [0.0]
        typical = sum(known) / len(known)
        self._centre = [
            math.log(x) if (x := start.get(s, 0)) > 0 else typical for s in odes.species
        ]
        amounts = [Rate(((s, 1),)) for s in odes.species]
        both = Odes((*odes.species, *values), odes.terms, odes.constants)
        self._rates = Rates(both, [*odes.terms, *amounts, Rate(())])
        self._is_law = np.array([s in self.laws for s in odes.species])
        rows = np.zeros((self._n, len(odes.terms) + self._n + 1))
        for i, s in enumerate(odes.species):
            if s in self.laws:
                rows[i, -self._n - 1 : -1] = [
                    to_float(self.laws[s].get(x, ZERO)) for x in odes.rows
                ]
            else:
                rows[i, : len(odes.terms)] = [to_float(w.get(s, ZERO)) for w in odes.terms.values()]
        self._weights, self._laws = rows, rows[self._is_law, -self._n - 1 : -1]
        self._cost = rows.size * (self._n + len(values)) + 20_000
        self._draw = np.random.default_rng(0)

    def samples(self, budget: Budget) -> Iterator[list[Sample]]:
        """Yield the finds of each round, the best first. The first rounds change only totals."""
        size = int(np.clip(_ROUND / self._cost, 8, 250))
        spreads = [(0.0, 2.0), (0.0, 5.0)] if self.laws else []
        for of_parameters, of_species in (x for part in (spreads, cycle(_SPREADS)) for x in part):
            budget.spend(size * self._cost)
            if budget.is_spent:
                return
            scales = np.repeat([of_species, of_parameters], [self._n, len(self._own)])
            points = np.append(self._centre, self._own)
            points = points + scales * self._draw.normal(size=(size, len(scales)))
            # To raise all amounts at once saturates all enzymes, which chance alone rarely does.
            points[::2, : self._n] += of_species * np.abs(self._draw.normal(1, 1, size)[::2, None])
            with np.errstate(all="ignore"):
                found = self._follow_saddles(self._projected(points, scales), scales)
            yield sorted(found, key=lambda sample: -min(sample.stable, 2))

    def states_near(self, parameters: Array, totals: Array, guesses: list[Array]) -> Sample:
        """Solve for the distinct states with these parameters and totals."""
        weights = self._weights.copy()
        weights[self._is_law, -1] = -totals

        def terms(logs: Array) -> tuple[Array, Array]:
            values, slopes = self._rates.at(np.hstack([logs, np.tile(parameters, (len(logs), 1))]))
            return values, slopes[..., : self._n]

        states: list[Array] = []
        for logs in solutions(weights, terms, np.array(guesses)):
            is_near = np.abs(logs - guesses[0]).max() < 2 * _FARTHEST
            if is_near and all(np.abs(logs - other).max() > 0.02 for other in states):
                states.append(logs)
        stable = sum(self._seems_stable(np.append(logs, parameters)) for logs in states)
        return Sample(parameters, totals, states, stable)

    def sparser(self, sample: Sample, budget: Budget) -> Sample:
        """Put one parameter after another back to its own value, and let the others make up."""
        wanted = min(sample.stable, 2)
        for mobility in (0.0, 0.5, 0.0, 1.0):
            for j in np.argsort(np.abs(sample.parameters - self._own), kind="stable"):
                if sample.parameters[j] != self._own[j] and not budget.is_spent:
                    budget.spend(self._cost)
                    with np.errstate(all="ignore"):
                        found = self._with_own(sample, j, mobility)
                    sample = found if found and found.stable >= wanted else sample
        return sample

    def _with_own(self, sample: Sample, j: int, mobility: float) -> Sample | None:
        """The saddle is carried along in a few steps, and the totals follow it."""
        points = np.array([np.append(logs, sample.parameters) for logs in sample.states])
        point = points[self._is_saddle(points)][:1]
        is_free = (sample.parameters != self._own) & (np.arange(len(self._own)) != j)
        scales = np.append(np.ones(self._n), mobility * is_free)
        for value in np.linspace(sample.parameters[j], self._own[j], 4)[1:]:
            point[:, self._n + j] = value
            point = self._projected(point, scales) if len(point) else point
        if not len(point) or not self._is_saddle(point):
            return None
        found = self._around(point[0])
        return found if len(found.states) > 1 else None

    def _follow_saddles(self, points: Array, scales: Array) -> list[Sample]:
        is_saddle = self._is_saddle(points)
        saddles, others, found = points[is_saddle], points[~is_saddle], []
        distances = np.abs(saddles[:, self._n :] - self._own).sum(axis=1)
        for saddle in saddles[np.argsort(distances, kind="stable")][:_SADDLES]:
            sample = self._around(saddle)
            if len(sample.states) < 2 and len(others):
                other = others[np.abs(others - saddle).sum(axis=1).argmin()]
                sample = self._around(self._near_fold(saddle, other, scales))
            if len(sample.states) > 1:
                found.append(sample)
        return found

    def _projected(self, points: Array, scales: Array) -> Array:
        """Take Gauss-Newton steps, in which each coordinate moves in proportion to its scale."""
        found, weights = [points[:0]], self._weights[~self._is_law]
        for _ in range(_PROJECTION_STEPS):
            residuals, slopes = linearized(weights, self._rates.at, points)
            errors = np.abs(residuals).max(axis=(1, 2))
            found.append(points[errors < 1e-10])
            going = (errors >= 1e-10) & np.isfinite(errors) & np.isfinite(slopes).all(axis=(1, 2))
            if not going.any():
                break
            scaled = slopes[going] * scales
            normal = scaled @ scaled.swapaxes(1, 2)
            # The ridge grows with the entries, or steep laws would round it away.
            ridge = 1e-12 * np.maximum(1, 0.01 * normal.max(axis=(1, 2), keepdims=True))
            normal += ridge * np.eye(len(weights))
            steps = (scaled.swapaxes(1, 2) @ np.linalg.solve(normal, residuals[going]))[..., 0]
            steps *= scales
            points = points[going] - steps * np.minimum(1, 3 / np.abs(steps).max(1, keepdims=True))
        points = np.vstack(found)
        offsets = np.abs(points - np.append(self._centre, self._own))
        return np.array(points[offsets.max(axis=1) < _FARTHEST])

    def _jacobians(self, points: Array) -> Array:
        """These are in logarithms, and each row has a positive factor of its own."""
        rows = np.zeros((len(points), self._n, self._n))
        _, slopes = linearized(self._weights[~self._is_law], self._rates.at, points)
        shares = self._laws * np.exp(points[:, None, : self._n])
        rows[:, ~self._is_law] = slopes[..., : self._n]
        rows[:, self._is_law] = shares / np.abs(shares).sum(axis=2, keepdims=True)
        return rows

    def _is_saddle(self, points: Array) -> "np.typing.NDArray[np.bool_]":
        """At a stable state the determinant has the sign of (-1)^dimension."""
        jacobians = np.nan_to_num(self._jacobians(points))
        is_odd = np.linalg.slogdet(jacobians)[0] == -((-1) ** np.sum(~self._is_law))
        is_odd[is_odd] = np.linalg.svd(jacobians[is_odd], compute_uv=False)[:, -1] > 1e-9
        return np.array(is_odd)

    def _near_fold(self, saddle: Array, other: Array, scales: Array) -> Array:
        for _ in range(5):
            for middle in self._projected((saddle + other)[None] / 2, scales):
                saddle, other = (
                    (middle, other) if self._is_saddle(middle[None]) else (saddle, middle)
                )
        return saddle

    def _around(self, saddle: Array) -> Sample:
        """Other states lie roughly in the direction in which the equations change least."""
        logs = saddle[: self._n]
        direction = np.linalg.svd(self._jacobians(saddle[None])[0])[2][-1]
        direction /= np.abs(direction).max()
        guesses = [logs, *(logs + sign * t * direction for t in _STRIDES for sign in (1, -1))]
        guesses += list(logs + 3 * self._draw.normal(size=(6, self._n)))
        return self.states_near(saddle[self._n :], self._laws @ np.exp(logs), guesses)

    def _seems_stable(self, point: Array) -> bool:
        with np.errstate(all="ignore"):
            [values], slopes = self._rates.at(point[None])
            slopes = slopes.reshape(len(values), -1)[:, : self._n]
            rows = (self._weights[~self._is_law] * values) @ slopes / np.exp(point[: self._n])
            on_class = rows[:, ~self._is_law] - rows[:, self._is_law] @ self._laws[:, ~self._is_law]
        return bool(np.isfinite(on_class).all() and np.linalg.eigvals(on_class).real.max() < 0)
