"""A rough run that tells how long a model is worth simulating, and how large its species get."""

import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .runner import Array, SimulationFailed, Simulator

MOTION = 1e-4  # of a variable's peak; less is a flat line
_RANGE = 1e9  # of times and of amounts, past which a run shows rounding and not the model
_SAMPLES = 60
_STEPS = 3_000
_SECONDS = 0.1  # for a window with events: each restarts the count of steps


class Pilot(NamedTuple):
    fastest: float
    duration: float
    peaks: Array


def typical_state(amounts: Array) -> Array:
    """The sizes of the amounts, with their median in place of each zero."""
    sizes = np.abs(amounts)
    return np.where(sizes > 0, sizes, np.median(sizes[sizes > 0]) if sizes.any() else 1.0)


def explore(
    model: Simulator, state: Array | None, switches: Sequence[float], duration: float | None
) -> Pilot:
    """Follow ever longer windows until the model settles, oscillates or explodes."""
    start = model.start if state is None else state
    typical = typical_state(start)
    fastest = _fastest(model, typical, switches)
    last_switch = max((t for t in switches if t < _RANGE**2 * fastest), default=0.0)
    limit = duration or max(_RANGE * fastest, 10 * last_switch)
    runner = model.begin(
        state, np.minimum(typical, np.where(start, typical, typical.min())), 1e-7, _STEPS
    )
    times, states = np.zeros(1), start[np.newaxis]
    quiet = 0
    while times[-1] < limit:
        window = np.linspace(times[-1], min(limit, 4 * times[-1] or fastest / 100), _SAMPLES)
        began = time.process_time()
        try:
            found = model.advance(runner, window)
        except SimulationFailed:
            if len(times) == 1:
                raise
            break
        if np.abs(found).max() > _RANGE * typical.max() and len(times) > 1:
            break
        times, states = np.append(times, window[1:]), np.vstack([states, found[1:]])
        if not duration and window[0] > last_switch and window[0] > fastest:
            quiet = quiet + 1 if _is_still(found, states) else 0
            costly = model.has_events and time.process_time() - began > _SECONDS
            if quiet == 3 or costly or _oscillates(found, states):
                break
    peaks = np.abs(states).max(axis=0)
    wanted = duration or 1.5 * max(_last_motion(times, states), last_switch) or 10 * fastest
    return Pilot(fastest, min(wanted, float(times[-1])), peaks)


def moving(states: Array) -> Array:
    """The columns that are no flat line."""
    return states[:, np.ptp(states, axis=0) > MOTION * np.abs(states).max(axis=0)]


def _fastest(model: Simulator, typical: Array, switches: Sequence[float]) -> float:
    """The shortest time in which a variable changes by its own size, away from any balance."""
    state = typical * np.random.default_rng(0).uniform(0.7, 1, len(typical))
    speeds = np.abs(model.rates(state)) / state
    speed = speeds[np.isfinite(speeds)].max(initial=0)
    return float(min([1 / speed if speed else 1.0, *switches]))


def _is_still(window: Array, states: Array) -> bool:
    spans, peaks = np.ptp(states, axis=0), np.abs(states).max(axis=0)
    return bool((np.ptp(window, axis=0) <= np.maximum(1e-6 * spans, 1e-10 * peaks)).all())


def _oscillates(window: Array, states: Array) -> bool:
    peaks = np.abs(states).max(axis=0)
    lively = window[:, np.ptp(window, axis=0) > 0.01 * peaks + 1e-9 * peaks.max()]
    crossings = np.diff(lively > lively.mean(axis=0), axis=0).sum(axis=0)
    return bool((crossings >= 6).any())


def _last_motion(times: Array, states: Array) -> float:
    lines = moving(states)
    away = (np.abs(lines - lines[-1]) > 0.01 * np.ptp(lines, axis=0)).any(axis=1)
    return float(times[away].max(initial=0))
