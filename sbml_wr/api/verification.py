"""Whether two models have the same dynamics: by their ODEs, and by simulation."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..domain.model import Model
from ..domain.numbers import to_float
from ..domain.options import Options
from ..domain.wording import count, some
from ..errors import InputError, Unsupported
from ..kinetics.comparison import compare_odes
from ..kinetics.events import switch_times
from ..kinetics.scope import Scope
from ..kinetics.twins import Mismatch, Twin, pair_variables, volume
from .model import KineticModel
from .reading import read

if TYPE_CHECKING:
    from ..simulation.trials import Trial


@dataclass(frozen=True)
class Verification:
    """`max_relative_error` is the largest difference in a run, as a share of that species' peak."""

    passed: bool
    message: str
    max_relative_error: float | None = None
    species: tuple[str, ...] = ()
    _trials: tuple["Trial", ...] = field(default=(), repr=False)

    def __bool__(self) -> bool:
        return self.passed

    def to_json(self) -> dict[str, Any]:
        return {
            "passed": self.passed,
            "max_relative_error": self.max_relative_error,
            "message": self.message,
            "durations": [float(trial.times[-1]) for trial in self._trials],
        }


def verify(
    first: object,
    second: object,
    *,
    duration: float | None = None,
    starts: int = Options.starts,
    seed: int = 0,
    ignore_events: bool = False,
) -> Verification:
    """Compare the ODEs of two models, and simulate both. Each is anything that `read` takes."""
    options = Options(duration=duration, starts=starts, seed=seed)
    a, b = (read(source)._without_events(ignore_events) for source in (first, second))
    try:
        twins = pair_variables(a._model, b._model)
    except Mismatch as difference:
        return Verification(False, f"The models differ: {difference}.")
    if not twins:
        raise InputError("Neither model has anything that changes, so nothing can be compared.")
    simulated = simulate_both(a, b.sbml, twins, options, b._model)
    passed, verdict = _compare(a._model, b._model, twins)
    message = f"{verdict} {simulated.message}"
    if unequal := _unequal_volumes(a._model, b._model, twins):
        message += f" Amounts were compared, and the volumes differ for {some(unequal)}."
    error, trials = simulated.max_relative_error, simulated._trials
    return Verification(passed and simulated.passed, message, error, simulated.species, trials)


def simulate_both(
    first: KineticModel, second: str, twins: Mapping[str, Twin], options: Options, *others: Model
) -> Verification:
    """The runs pass the switching times of the first model and of `others`."""
    from ..simulation.runner import SimulationFailed, Simulator
    from ..simulation.trials import THRESHOLD, OnlySecondFailed, run_trials

    ids, factors = [t.id for t in twins.values()], [to_float(t.factor) for t in twins.values()]
    step = "load the first model, the input"
    try:
        a = Simulator(first.sbml, [*twins], [1.0] * len(ids))
        step = "load the second model"
        b = Simulator(second, ids, factors)
        step = "simulate the first model, the input"
        switches = switch_times(first._model, *others)
        trials = run_trials(a, b, switches, options.duration, options.starts, options.seed)
    except SimulationFailed as failure:
        step = "simulate the second model" if isinstance(failure, OnlySecondFailed) else step
        return Verification(False, f"tellurium cannot {step} ({failure}).")
    worst = max(trials, key=lambda trial: trial.error)
    passed = worst.error <= THRESHOLD and any(trial.moves for trial in trials)
    if worst.error > THRESHOLD:
        moment, column = divmod(int(worst.errors.argmax()), len(ids))
        start = "the initial state" if worst is trials[0] else "a random state"
        message = (
            f"The simulations differ: from {start}, {[*twins][column]} is off by "
            f"{worst.error:.2g} of its peak at time {worst.times[moment]:.4g}."
        )
    elif not passed:
        message = "Nothing moved in the simulations, and flat lines prove nothing."
    else:
        message = _agreement(trials, worst.error, options.duration)
    return Verification(passed, message, worst.error, (*twins,), (*trials,))


def _agreement(trials: list["Trial"], error: float, duration: float | None) -> str:
    reached = float(trials[0].times[-1])
    message = (
        f"The simulations agree to {error:.1e}, from the initial state (to time {reached:.3g}) "
        f"and {count(len(trials) - 1, 'random one')}."
    )
    if any(trial.chaotic for trial in trials):
        return f"{message} The model is sensitive to rounding, so runs end where that takes over."
    if duration and any(trial.times[-1] < duration for trial in trials):
        return f"{message} Runs end early where the model explodes or cannot be integrated."
    return message


def _unequal_volumes(a: Model, b: Model, twins: Mapping[str, Twin]) -> list[str]:
    first, second, unequal = Scope(a), Scope(b), []
    for id, twin in twins.items():
        with suppress(Unsupported):
            unequal += [id] * (volume(first, id) != volume(second, twin.id))
    return unequal


def _compare(a: Model, b: Model, twins: Mapping[str, Twin]) -> tuple[bool, str]:
    try:
        method = compare_odes(a, b, twins, {}).method
    except Mismatch as difference:
        return False, f"The models differ: {difference}."
    except Unsupported:
        method = None
    return True, f"The ODEs match in their {method}." if method else "The ODEs cannot be compared."
