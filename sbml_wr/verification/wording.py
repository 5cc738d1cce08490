"""How two models compare, in words and as JSON."""

from collections.abc import Iterator
from typing import Any

from sbml_wr.english import count, some

from .agreement import Agreement, Runs, Stage
from .formulas.comparison import Comparison

_ROUNDED = 1e-13  # less is the rounding of a file's digits

_CANCELLED = (
    "Species on both sides of very long reactions were cancelled for the check, since "
    "tellurium is slow to load them."
)

_STAGES = {
    Stage.LOAD_FIRST: "load the first model, the input",
    Stage.LOAD_SECOND: "load the second model",
    Stage.RUN_FIRST: "simulate the first model, the input",
    Stage.RUN_SECOND: "simulate the second model",
}


def agreement_message(agreement: Agreement) -> str:
    parts = []
    if agreement.difference is not None:
        verdict = "differ" if agreement.differs else "were not shown to be the same"
        parts.append(f"The models {verdict}: {agreement.difference}.")
    if absent := agreement.absent:
        parts.append(
            f"What follows holds only for starts without {some(absent)}. Both files start so, "
            "and then neither ever makes any."
        )
    if agreement.comparison:
        parts.append(comparison_message(agreement.comparison))
    if agreement.runs:
        parts.append(runs_message(agreement.runs))
    if unequal := agreement.unequal_volumes:
        parts.append(f"Amounts were compared, and the volumes differ for {some(unequal)}.")
    return " ".join(parts)


def comparison_message(comparison: Comparison) -> str:
    if comparison.method is None:
        return "Parts of the models cannot be read as formulas, and only simulation compares those."
    error = comparison.max_relative_error
    return f"The ODEs match in their coefficients{f', to {error:.0e}' if error > _ROUNDED else ''}."


def runs_message(runs: Runs) -> str:
    from sbml_wr.simulation.runner import SECONDS
    from sbml_wr.simulation.trials import THRESHOLD

    if runs.breakdown and runs.breakdown.stage is Stage.CLOCK:
        return f"The simulation was stopped at the limit of {SECONDS} seconds for one model."
    if runs.breakdown:
        return f"tellurium cannot {_STAGES[runs.breakdown.stage]} ({runs.breakdown.detail})."
    if runs.passed:
        return " ".join([_agreeing(runs), *_shortened(runs), *_concessions(runs)])
    worst = max(runs.trials, key=lambda trial: trial.error)
    if worst.error <= THRESHOLD:
        flat = "Nothing moved in the simulations, and flat lines prove nothing."
        return " ".join([flat, *_shortened(runs)])
    moment, column = divmod(int(worst.errors.argmax()), len(runs.species))
    start = "the initial state" if worst.given else "a random state"
    return (
        f"The simulations differ: from {start}, {runs.species[column]} is off by "
        f"{worst.error:.2g} of its peak at time {worst.times[moment]:.4g}."
    )


def verification_record(passed: bool, message: str, runs: Runs) -> dict[str, Any]:
    return {
        "passed": passed,
        "max_relative_error": runs.error,
        "message": message,
        "durations": [float(trial.times[-1]) for trial in runs.trials],
    }


def _agreeing(runs: Runs) -> str:
    ends = [trial.times[-1] for trial in runs.trials if trial.given]
    span = f"to time {ends[-1]:.3g}"
    if runs.span:
        whole = f" of {runs.span:g}" if ends[0] < runs.span else ""
        span += f", and to {ends[0]:g}{whole} for the file's own time course"
    agree = f"agree to {runs.error:.1e}" if runs.error else "agree in every digit"
    return (
        f"The simulations {agree}, from the initial state ({span}) and "
        f"{count(len(runs.trials) - len(ends), 'random one')}."
    )


def _concessions(runs: Runs) -> Iterator[str]:
    """Say what the check did beyond loading the files as they are."""
    if runs.placeholders:
        yield f"For these runs, what has no value and no effect was 1: {some(runs.placeholders)}."
    yield from loading_notes(runs, ("the first model", "the second model"))


def loading_notes(runs: Runs, names: tuple[str, str]) -> Iterator[str]:
    """Say what whoever loads the two files as they are will meet."""
    if runs.cancelled:
        yield _CANCELLED
    if needy := [name for name, needs in zip(names, runs.uncached, strict=True) if needs]:
        yield (
            f"tellurium loads {' and '.join(needy)} only after "
            "`roadrunner.Config.setValue(roadrunner.Config.LLVM_SYMBOL_CACHE, False)`."
        )


def _shortened(runs: Runs) -> Iterator[str]:
    from sbml_wr.simulation.runner import Stop

    if any(trial.chaotic for trial in runs.trials):
        yield "The model is sensitive to rounding, so runs end where that takes over."
    for stop, why in (
        (Stop.WORK, "to fit the limit on steps and events"),
        (Stop.FAILURE, "where the model explodes or cannot be integrated"),
    ):
        if ends := [trial.times[-1] for trial in runs.trials if trial.stop is stop]:
            which = f"of {count(len(ends), 'run')}"
            least = f"to {min(ends):.3g}" + (" at the least" if len(ends) > 1 else "")
            yield f"The span {which} was shortened, {least}, {why}."
