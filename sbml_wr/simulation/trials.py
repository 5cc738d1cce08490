"""Two models simulated from the same states, and how far their trajectories differ."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sbml_wr.progress import stage

from .pilot import Pilot, explore, moving, typical_state
from .runner import Array, Course, OutOfTime, SimulationFailed, Simulator, Stop, Work

PLOTTED = 8  # species
THRESHOLD = 1e-6  # of each variable's peak in a run
_TOLERANCES = (1e-10, 1e-12, 1e-8)  # of the integrator: the usual one, then the second opinions
_RESERVES = (1e-11, 1e-13)  # for a difference that no second opinion got far enough to judge
_NOISE = 1e-10  # of the largest peak; a smaller variable is measured against this


class OnlySecondFailed(SimulationFailed):
    pass


class Plan(NamedTuple):
    switches: Sequence[float]  # times that the runs should pass
    duration: float | None  # of every run, if it is not to follow from the model
    span: float | None  # that the model's authors simulate
    absent: Sequence[int]  # the variables that are zero in every start
    starts: int
    seed: int


@dataclass(frozen=True, kw_only=True)
class Trial:
    """Rows are times and columns are variables, in the first model's amounts."""

    times: Array
    first: Array
    second: Array
    scale: Array  # each variable's peak in the first model's whole run
    tolerance: float  # of the integrator
    absolute: Array  # its tolerance for each amount
    given: bool  # it starts from the models' own initial states
    pilot: Course
    stop: Stop | None = None  # why it is shorter than it should be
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

    @property
    def course(self) -> Course:
        """The first model over the same span, sampled finely enough to be drawn."""
        inside = self.pilot.times < self.times[-1]
        times = np.append(self.pilot.times[inside], self.times[-1])
        return Course(times, np.vstack([self.pilot.amounts[inside], self.first[-1]]))


def run_trials(first: Simulator, second: Simulator, plan: Plan) -> list[Trial]:
    """Run both models from their initial states, then from seeded positive ones near that run."""
    pilot = explore(first, None, plan.switches, plan.duration)
    trials = [_trial(first, second, None, pilot)]
    if plan.span and not plan.duration:
        trials.insert(0, _trial(first, second, None, explore(first, None, (), plan.span)))
    wanted = len(trials) + plan.starts
    typical = typical_state(np.where(first.start, first.start, pilot.peaks))
    typical[list(plan.absent)] = 0
    random = np.random.default_rng(plan.seed)
    for _ in range(3 * plan.starts):
        if len(trials) == wanted:
            break
        state = typical * 2 ** random.uniform(-1, 1, len(typical))
        try:
            with stage(f"run {len(trials) + 1} of {wanted}"):
                pilot = explore(first, state, plan.switches, plan.duration)
                trials.append(_trial(first, second, state, pilot))
        except (OnlySecondFailed, OutOfTime):
            raise
        except SimulationFailed:  # a rate law need not be defined at every positive state
            continue
    return trials


def _trial(first: Simulator, second: Simulator, state: Array | None, pilot: Pilot) -> Trial:
    """Run both models, and keep the closest agreement that any of the tolerances gives."""
    sizes, times = 1e-3 * _floored(pilot.peaks), _times(pilot.fastest, pilot.duration)
    budget = Work(10 * pilot.spent.steps + 10_000, 2 * pilot.spent.events + 100)

    def run(model: Simulator, start: Array | None, times: Array, tolerance: float) -> Course:
        model.begin(start, tolerance, tolerance * sizes, budget)
        return model.advance(times)

    attempts: list[tuple[Trial, Course, Course]] = []
    for tolerance in _TOLERANCES + _RESERVES:
        if tolerance in _RESERVES and not _is_unconfirmed([trial for trial, _, _ in attempts]):
            break
        a = run(first, state, times, tolerance)
        b = run(second, state, a.times, tolerance)
        trial = Trial(
            times=b.times,
            first=a.amounts[: len(b.times)],
            second=b.amounts,
            scale=_floored(np.abs(a.amounts).max(axis=0)),
            tolerance=tolerance,
            absolute=tolerance * sizes,
            given=state is None,
            pilot=pilot.course,
            stop=b.stop or a.stop or pilot.stop,
        )
        if len(b.times) == len(times) and trial.error <= THRESHOLD:
            return trial
        attempts.append((trial, a, b))
    trial, a, b = max(attempts, key=lambda attempt: (len(attempt[0].times), -attempt[0].error))
    if len(trial.times) == 1 and a.stop and not b.stop:
        raise SimulationFailed(a.detail)
    if trial.error <= THRESHOLD:
        if len(trial.times) == 1 or (b.stop is Stop.FAILURE and not a.stop):
            raise OnlySecondFailed(b.detail)
        return trial
    nudge = 1 + 1e-9 * np.random.default_rng(0).uniform(-1, 1, len(sizes))
    starts = ((trial.first[0] * nudge, 1e-9), (trial.first[0] / nudge, 1e-11))
    controls = [run(first, start, trial.times, tolerance) for start, tolerance in starts]
    kept = _while_predictable(trial, controls)
    if kept.error > THRESHOLD and state is not None and all(c.stop for c in controls):
        raise SimulationFailed("the model cannot be integrated near this state")
    return kept


def _is_unconfirmed(trials: list[Trial]) -> bool:
    """Tell whether just one attempt shows a difference, and the others ended before it."""
    differing = [trial for trial in trials if trial.error > THRESHOLD]
    if len(differing) != 1:
        return False
    rows = int((differing[0].errors > THRESHOLD).any(axis=1).argmax())
    return sum(len(trial.times) > rows for trial in trials) == 1


def _while_predictable(trial: Trial, controls: list[Course]) -> Trial:
    """Where the first model parts from a nudged copy of itself, no comparison means anything."""
    parted = np.zeros(len(trial.times), dtype=bool)
    for control in controls:
        n = len(control.times)
        errors = np.abs(control.amounts - trial.first[:n]) / trial.scale
        parted[:n] |= (errors > THRESHOLD).any(axis=1)
    end = int(parted.argmax())
    if end < 2:
        return trial
    times, first, second = trial.times[:end], trial.first[:end], trial.second[:end]
    return replace(trial, times=times, first=first, second=second, stop=None, chaotic=True)


def _times(fastest: float, duration: float) -> Array:
    """Evenly spaced for the slow dynamics, and geometrically for the fast."""
    early = np.geomspace(min(fastest, duration) / 100, duration, 80)[:-1]
    return np.unique(np.concatenate([np.linspace(0, duration, 301), early]))


def _floored(peaks: Array) -> Array:
    return np.maximum(peaks, _NOISE * peaks.max() or 1.0)


def liveliest(trial: Trial) -> list[int]:
    """The columns of the species that move most."""
    spans = np.ptp(trial.course.amounts, axis=0)
    return sorted(int(j) for j in np.argsort(-spans, kind="stable")[:PLOTTED])
