"""A rough run that tells how long a model is worth simulating, and how large its species get."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from .runner import Array, Course, SimulationFailed, Simulator, Stop, Work

MOTION = 1e-4  # of a variable's peak; less is a flat line
BUDGET = Work(steps=20_000, events=1_000)
ASKED_BUDGET = Work(steps=200_000, events=20_000)  # for a span that somebody chose
_TOLERANCES = (1e-7, 1e-9)
_RANGE = 1e9  # of times and of amounts, past which a run shows rounding and not the model
_SAMPLES = 60


class _NoStart(SimulationFailed):
    """The model cannot be integrated over the first window."""


class Pilot(NamedTuple):
    fastest: float
    duration: float
    course: Course  # with a sample every few steps, so that it shows each spike and jump
    spent: Work
    stop: Stop | None  # what made the duration shorter than it should be

    @property
    def peaks(self) -> Array:
        return np.array(np.abs(self.course.amounts).max(axis=0))


def typical_state(amounts: Array) -> Array:
    """The sizes of the amounts, with their median in place of each zero."""
    sizes = np.abs(amounts)
    return np.where(sizes > 0, sizes, np.median(sizes[sizes > 0]) if sizes.any() else 1.0)


def explore(
    model: Simulator,
    state: Array | None = None,
    switches: Sequence[float] = (),
    duration: float | None = None,
    tolerances: tuple[float, float] = _TOLERANCES,
) -> Pilot:
    """Follow ever longer windows until the model settles, oscillates, explodes or is too costly."""
    pilot = _explore(model, state, switches, duration, tolerances[0])
    if pilot.course.stop is Stop.FAILURE and pilot.course.detail:  # CVODE has its accidents
        with suppress(_NoStart):
            again = _explore(model, state, switches, duration, tolerances[1])
            return max(pilot, again, key=lambda found: (not found.stop, found.duration))
    return pilot


def _explore(
    model: Simulator,
    state: Array | None,
    switches: Sequence[float],
    duration: float | None,
    tolerance: float,
) -> Pilot:
    start = model.start if state is None else state
    typical = typical_state(start)
    fastest = fastest_change(model, typical, switches)
    last_switch = max((t for t in switches if t < _RANGE**2 * fastest), default=0.0)
    limit = duration or max(_RANGE * fastest, 10 * last_switch)
    absolute = 1e-3 * tolerance * np.where(start, typical, typical.min())
    model.begin(state, tolerance, absolute, ASKED_BUDGET if duration else BUDGET)
    times, states = np.zeros(0), np.zeros((0, len(start)))
    now, quiet, stop = 0.0, 0, None
    while now < limit and not stop:
        window = np.linspace(now, min(limit, 4 * now or fastest / 100), _SAMPLES)
        found = model.advance(window, dense=True)
        stop = found.stop
        if not now and (stop is Stop.FAILURE or len(found.times) == 1):
            raise _NoStart(found.detail)
        if now and (stop is Stop.FAILURE or np.abs(found.amounts).max() > _RANGE * typical.max()):
            stop = Stop.FAILURE
            break
        times, states = np.append(times[:-1], found.times), np.vstack([states[:-1], found.amounts])
        if not duration and now > max(last_switch, fastest):
            quiet = quiet + 1 if _is_still(found.amounts, states) else 0
            if quiet == 3 or _oscillates(found.amounts, states):
                break
        now = float(times[-1])
    wanted = duration or 1.5 * max(_last_motion(times, states), last_switch) or 10 * fastest
    # The last sample of a run that ran out of work is next to an event, or in a stall.
    reached = float(times[-1]) * (0.97 if stop is Stop.WORK else 1)
    course = Course(times, states, stop, found.detail)
    return Pilot(
        fastest, min(wanted, reached), course, model.spent, stop if reached < wanted else None
    )


def moving(states: Array) -> Array:
    """The columns that are no flat line."""
    return states[:, np.ptp(states, axis=0) > MOTION * np.abs(states).max(axis=0)]


def fastest_change(model: Simulator, typical: Array, switches: Sequence[float]) -> float:
    """The shortest time in which a variable changes by its own size, away from any balance."""
    state = typical * np.random.default_rng(0).uniform(0.7, 1, len(typical))
    with np.errstate(invalid="ignore"):  # an amount may be infinite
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
