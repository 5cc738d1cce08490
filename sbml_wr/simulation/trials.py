"""Two models simulated from the same states, and how far their trajectories differ."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from .pilot import Pilot, explore, moving, typical_state
from .runner import Array, SimulationFailed, Simulator

THRESHOLD = 1e-6  # of each variable's peak in a run
_TOLERANCES = (1e-10, 1e-12, 1e-8)  # of the integrator: the usual one, then the second opinions
_NOISE = 1e-10  # of the largest peak; a smaller variable is measured against this
_STEPS = 20_000


@dataclass(frozen=True)
class Trial:
    """Rows are times and columns are variables, in the first model's amounts."""

    times: Array
    first: Array
    second: Array
    scale: Array  # each variable's peak in the first model's whole run
    chaotic: bool = False  # it was cut where the first model no longer agrees with itself

    @property
    def errors(self) -> Array:
        return np.abs(self.second - self.first) / self.scale

    @property
    def error(self) -> float:
        return float(self.errors.max())

    @property
    def moves(self) -> bool:
        return moving(self.first).size > 0


def run_trials(
    first: Simulator,
    second: Simulator,
    switches: Sequence[float],
    duration: float | None,
    starts: int,
    seed: int,
) -> list[Trial]:
    """From the models' own initial states, then from seeded positive ones near that run."""
    pilot = explore(first, None, switches, duration)
    trials = [_trial(first, second, None, pilot)]
    typical = typical_state(np.where(first.start, first.start, pilot.peaks))
    random = np.random.default_rng(seed)
    for _ in range(3 * starts):
        if len(trials) > starts:
            break
        state = typical * 2 ** random.uniform(-1, 1, len(typical))
        try:
            trials.append(_trial(first, second, state, explore(first, state, switches, duration)))
        except OnlySecondFailed:
            raise
        except SimulationFailed:  # a rate law need not be defined at every positive state
            continue
    return trials


class OnlySecondFailed(SimulationFailed):
    pass


def _trial(first: Simulator, second: Simulator, state: Array | None, pilot: Pilot) -> Trial:
    """The closest agreement that any of the integrator's tolerances gives."""
    scale = _floored(pilot.peaks)

    def run(model: Simulator, start: Array | None, times: Array, tolerance: float) -> Array:
        return model.advance(model.begin(start, scale, tolerance, _STEPS), times)

    trials: list[Trial] = []
    failures: list[SimulationFailed] = []
    for duration in (pilot.duration, pilot.duration / 4, pilot.duration / 64):
        times = _times(pilot.fastest, duration)
        for tolerance in _TOLERANCES:
            reference = None
            try:
                reference = run(first, state, times, tolerance)
                peaks = _floored(np.abs(reference).max(axis=0))
                trials.append(Trial(times, reference, run(second, state, times, tolerance), peaks))
            except SimulationFailed as failure:
                failures.append(failure if reference is None else OnlySecondFailed(*failure.args))
            if trials and trials[-1].error <= THRESHOLD:
                return trials[-1]
        if trials:
            break
        if all(isinstance(failure, OnlySecondFailed) for failure in failures):
            raise failures[0]
    else:
        raise failures[-1]
    trial = trials[0]
    nudge = 1 + 1e-9 * np.random.default_rng(0).uniform(-1, 1, len(scale))
    controls = []
    for start, tolerance in ((trial.first[0] * nudge, 1e-9), (trial.first[0] / nudge, 1e-11)):
        with suppress(SimulationFailed):
            controls.append(run(first, start, trial.times, tolerance))
    if not controls and state is not None:
        raise SimulationFailed("the model cannot be integrated near this state")
    return _while_predictable(trial, controls)


def _while_predictable(trial: Trial, controls: list[Array]) -> Trial:
    """Where the first model parts from a nudged copy of itself, no comparison means anything."""
    parted = np.zeros(len(trial.times), dtype=bool)
    for control in controls:
        parted |= (replace(trial, second=control).errors > THRESHOLD).any(axis=1)
    end = int(parted.argmax())
    if end < 2:
        return trial
    return Trial(
        trial.times[:end], trial.first[:end], trial.second[:end], trial.scale, chaotic=True
    )


def _times(fastest: float, duration: float) -> Array:
    """Evenly spaced for the slow dynamics, and geometrically for the fast."""
    early = np.geomspace(min(fastest, duration) / 100, duration, 80)[:-1]
    return np.unique(np.concatenate([np.linspace(0, duration, 301), early]))


def _floored(peaks: Array) -> Array:
    return np.maximum(peaks, _NOISE * peaks.max() or 1.0)
