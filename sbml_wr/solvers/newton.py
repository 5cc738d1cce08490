"""Newton's method for the positive solutions of equations that are sums of terms.

Each equation is posed as log(gain) = log(loss), in the logarithms of the unknowns. That is nearly
linear, and no scale of the terms upsets it. What it finds are guesses, which callers confirm.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]

# Takes a row of logarithms for each point. Gives the terms, and the slopes of their logarithms.
Terms: TypeAlias = Callable[[Array], tuple[Array, Array]]

_STEPS = 50
_RESIDUAL = 1e-11
_LONGEST_STEP = 2.5  # in any logarithm


def solutions(weights: Array, terms: Terms, logs: Array) -> list[Array]:
    """Iterates from each row of `logs`, and returns the points where weights @ terms is zero.

    There must be as many equations as unknowns.
    """
    found: list[Array] = []
    ridge = 1e-13 * np.eye(len(weights))  # so that no matrix is exactly singular
    with np.errstate(all="ignore"):
        for _ in range(_STEPS):
            residuals, jacobians = linearized(weights, terms, logs)
            errors = np.abs(residuals).max(axis=(1, 2))
            found += list(logs[errors < _RESIDUAL])
            going = (errors >= _RESIDUAL) & np.isfinite(jacobians).all(axis=(1, 2))
            if not going.any():
                break
            try:
                steps = np.linalg.solve(jacobians[going] + ridge, residuals[going])[:, :, 0]
            except np.linalg.LinAlgError:
                break
            longest = np.abs(steps).max(axis=1, keepdims=True)
            logs = logs[going] - steps * np.minimum(1, _LONGEST_STEP / longest)
    return found


def linearized(weights: Array, terms: Terms, logs: Array) -> tuple[Array, Array]:
    """Returns log(gain / loss) of each equation at each point, and its Jacobian."""
    values, slopes = terms(logs)
    parts = weights * values[:, None, :]
    gains, losses = np.maximum(parts, 0), np.maximum(-parts, 0)
    gain, loss = gains.sum(axis=2, keepdims=True), losses.sum(axis=2, keepdims=True)
    return np.log(gain / loss), (gains / gain - losses / loss) @ slopes


def least_squares(weights: Array, terms: Terms, logs: Array) -> Array | None:
    """Finds one solution where the equations are not as many as the unknowns.

    The solutions then lie along narrow valleys, which plain steps overshoot.
    """
    from scipy import optimize

    def residuals(x: Array) -> Array:
        return linearized(weights, terms, x[None])[0][0, :, 0]

    def jacobian(x: Array) -> Array:
        return np.array(linearized(weights, terms, x[None])[1][0])

    with np.errstate(all="ignore"):
        if not np.isfinite(residuals(logs)).all():
            return None
        fit = optimize.least_squares(residuals, logs, jacobian, xtol=3e-16, ftol=3e-16, gtol=None)
    return np.array(fit.x) if np.abs(fit.fun).max() < 1e-9 and np.abs(fit.x).max() < 200 else None
