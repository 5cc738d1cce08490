"""Follows one run over ever longer windows, until it is seen to rest, to oscillate or to grow."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .pilot import typical_state
from .runner import Array, Course, SimulationFailed, Simulator, Stop, Work

Flags: TypeAlias = NDArray[np.bool_]  # one for each column

_BUDGET = Work(steps=80_000, events=4_000)
_TOLERANCE = 1e-8
_HORIZON = 1e13  # times the fastest change
_EXPLOSION = 1e30  # times the largest start
_SAMPLES = 40
_LONGEST_PATTERN = 40  # rises in one period, as in a burst of spikes


class Ending(NamedTuple):
    """What was seen in the last window. `kind` is None if the run ended before anything was."""

    kind: str | None  # "steady", "oscillating" or "growing"
    course: Course
    low: Array  # of each column, in that window
    high: Array
    still: Flags  # whether each column is at rest
    growing: Flags
    period: float | None = None

    @property
    def state(self) -> Array:
        """The last amounts, with zero for those that are on their way there."""
        amounts = self.course.amounts
        last, peaks = amounts[-1], np.abs(amounts).max(axis=0)
        is_falling = (np.abs(last) < 1e-4 * peaks) & (np.abs(last) < 0.5 * np.abs(self.high))
        return np.where(is_falling | (np.abs(last) < 1e-10 * peaks), 0.0, last)


def follow(
    model: Simulator,
    state: Array | None,
    fastest: float,
    watched: Sequence[int],
    switches: Sequence[float] = (),
) -> Ending:
    """Judge by the `watched` columns alone, and not before the last of the `switches`."""
    start = model.start if state is None else state
    typical = typical_state(start[: len(model.ids)])  # the further columns are not integrated
    errors = 1e-4 * _TOLERANCE * np.where(start[: len(typical)], typical, typical.min())
    model.begin(state, _TOLERANCE, np.resize(errors, len(start)), _BUDGET)
    quiet_after = max([fastest, *(t for t in switches if t < _HORIZON**2 * fastest)])
    windows: list[Course] = []
    now, quiet, kind, period = 0.0, 0, None, None
    while not kind and now < max(_HORIZON * fastest, 100 * quiet_after):
        window = model.advance(np.linspace(now, 3 * now or fastest / 10, _SAMPLES), dense=True)
        if len(window.times) > 1:
            windows.append(window)
        if not windows:
            raise SimulationFailed(window.detail)
        if now >= quiet_after and len(windows) > 2:
            is_quiet = _still(windows) & ~_gathers_speed(windows)
            quiet = quiet + 1 if is_quiet[watched].all() else 0
            has_rested = quiet == 3 or (quiet == 2 and window.stop is Stop.WORK)
            is_sustained, period = _oscillation(windows, watched, is_last=bool(window.stop))
            kind = "steady" if has_rested else "oscillating" if is_sustained else None
        if window.stop or np.abs(window.amounts[:, watched]).max() > _EXPLOSION * typical.max():
            break
        now = float(window.times[-1])
    if not kind and not window.stop and len(windows) > 2 and _still(windows)[watched].all():
        kind = "steady"  # what still drifts at the horizon is rounding
    growing = _growing(windows)
    has_exploded = np.abs(windows[-1].amounts[-1]) > 1e6 * typical.max()
    if (
        not kind
        and (growing & has_exploded if window.stop is Stop.FAILURE else growing)[watched].any()
    ):
        kind = None if window.stop is Stop.WORK else "growing"
    last = windows[-1].amounts
    course = Course(*_joined(windows), window.stop, window.detail)
    return Ending(
        kind, course, last.min(axis=0), last.max(axis=0), _still(windows), growing, period
    )


def _joined(windows: list[Course]) -> tuple[Array, Array]:
    return np.concatenate([w.times for w in windows]), np.vstack([w.amounts for w in windows])


def _still(windows: list[Course]) -> Flags:
    high = np.max([w.amounts.max(axis=0) for w in windows], axis=0)
    low = np.min([w.amounts.min(axis=0) for w in windows], axis=0)
    moves = [np.ptp(w.amounts, axis=0) for w in windows[-2:]]
    peaks = np.maximum(np.abs(high), np.abs(low))
    is_noise = moves[-1] <= 10 * _TOLERANCE * np.abs(windows[-1].amounts[-1]) + 1e-10 * peaks
    is_noise |= peaks < 1e-14 * np.nanmedian(peaks)
    return np.array(is_noise | ((moves[-1] <= 1e-5 * (high - low)) & (moves[-1] <= 1.5 * moves[0])))


def _gathers_speed(windows: list[Course]) -> Flags:
    """A drift that is tiny, but grows with the windows, belongs to a slow process."""
    before, last = (np.ptp(w.amounts, axis=0) for w in windows[-2:])
    is_linear = (last > 2.5 * before) & (last < 30 * before)
    return np.array(is_linear & (last > 1e-13 * np.abs(windows[-1].amounts[-1])))


def _growing(windows: list[Course]) -> Flags:
    """Tell which columns have risen in each of the last windows, and by no less each time."""
    rises = np.diff([np.abs(w.amounts).max(axis=0) for w in windows[-4:]], axis=0)
    if len(rises) < 2:
        return np.zeros(windows[-1].amounts.shape[1], dtype=bool)
    is_large = rises.sum(axis=0) > 0.05 * np.abs(windows[-1].amounts).max(axis=0)
    return np.array(is_large & (rises > 0).all(axis=0) & (rises[-2:].max(axis=0) >= 0.9 * rises[0]))


def _oscillation(
    windows: list[Course], watched: Sequence[int], is_last: bool
) -> tuple[bool, float | None]:
    """Tell whether the last window swings with an undiminished range, and give its period."""
    times, amounts = _joined(windows[-2:] if is_last else windows[-1:])  # the last may be short
    peaks = np.max([np.abs(w.amounts).max(axis=0) for w in windows], axis=0)
    floor = np.maximum(
        1e-3 * np.abs(amounts).max(axis=0), 1e-6 * peaks + 1e-12 * np.nanmedian(peaks)
    )
    periods = []
    for x in (amounts[:, n] for n in watched if np.ptp(amounts[:, n]) > floor[n]):
        rises, halves = (
            _rises(times, x),
            np.split(x, [np.searchsorted(times, times[[0, -1]].mean())]),
        )
        if len(rises) < (4 if is_last else 10):
            continue
        period, change = _period(rises), abs(np.ptp(halves[1]) / (np.ptp(halves[0]) or np.inf) - 1)
        is_long = is_last or len(rises) > 100
        if change < (0.004 if period and not is_long else 0.05 if is_long else 0):
            periods.append(period)
        elif not is_long:
            return False, None
    if not periods or None in periods:
        return bool(periods), None
    return True, max(filter(None, periods))


def _rises(times: Array, x: Array) -> Array:
    """Find the times at which a line crosses the middle of its range upwards."""
    middle = (x.max() + x.min()) / 2
    n = np.flatnonzero((x[:-1] < middle) & (x[1:] >= middle))
    return np.array(times[n] + (middle - x[n]) / (x[n + 1] - x[n]) * (times[n + 1] - times[n]))


def _period(rises: Array) -> float | None:
    for n in range(1, min(_LONGEST_PATTERN, len(rises) // 3) + 1):
        gaps = rises[n:] - rises[:-n]
        if np.ptp(gaps) < 0.02 * gaps.mean() / n:
            return float(gaps.mean())
    return None
