"""The main job, from a model to a checked result; and the list of all structures."""

import gc
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import fields, replace
from typing import Any

from ..domain.answer import Status
from ..domain.options import Options
from ..domain.wording import count
from ..errors import InputError, LimitReached
from ..kinetics.twins import Mismatch
from . import messages
from .decision import Decision
from .model import KineticModel
from .output import build_output
from .reading import read
from .result import Result
from .verdict import Verdict
from .verification import simulate_both


def realize(model: object, **options: Any) -> Result:
    """Find a weakly reversible network with the dynamics of `model`, or prove that there is none.

    `model` is anything that `read` takes. The keywords are the options of `sbml-wr realize`,
    such as `allow="conjugate"`, `objective="sparse"` and `verify=False`. Only a wrong call or an
    unreadable model raises (InputError); every other end is the result's `status`.
    """
    chosen = _options(options)
    seconds: dict[str, float | None] = dict.fromkeys(("read", "solve", "write", "verify"))
    with _timed(seconds, "read"):
        given = read(model)._without_events(chosen.ignore_events)
        warnings = _warnings(given)
    with _timed(seconds, "solve"):
        decision = Decision(given, chosen)
        verdicts = list(decision.verdicts())
    result = _result(decision, verdicts, warnings, seconds)
    if not result:
        return result
    try:
        with _timed(seconds, "write"):
            output = build_output(given, verdicts[-1], chosen)
    except LimitReached as limit:
        return replace(result, status=Status.UNDECIDED, message=str(limit))
    except Mismatch as difference:
        message = f"{result.message} But the written file fails its check: {difference}."
        return replace(result, status=Status.UNVERIFIED, message=message)
    result = replace(result, _output=output, warnings=result.warnings + output.warnings)
    if not chosen.verify:
        return result
    with _timed(seconds, "verify"):
        verification = simulate_both(given, output.sbml, output.twins, chosen)
    if not verification:
        message = f"{result.message} {verification.message}"
        result = replace(result, status=Status.UNVERIFIED, message=message)
    return replace(result, verification=verification)


def enumerate_realizations(model: object, **options: Any) -> Iterator[Result]:
    """A result for each structure that `realize` could give, densest first, as they are found.

    None is simulated. If there is no structure, the one result says why. If a limit ends the
    list, its last result is "undecided".
    """
    chosen = replace(_options(options), verify=False)
    if "translated" in chosen.allow or chosen.objective != "dense" or chosen.method != "lp":
        raise InputError("enumerate takes no --allow translated, --objective or --method.")
    given = read(model)._without_events(chosen.ignore_events)
    decision = Decision(given, chosen)
    *earlier, densest = decision.verdicts()
    warnings = _warnings(given)
    return (_result(decision, [*earlier, v], warnings, {}) for v in decision.structures(densest))


def _options(given: dict[str, Any]) -> Options:
    known = [field.name for field in fields(Options)]
    if unknown := given.keys() - known:
        raise InputError(f"{min(unknown)} is no option. These are: {', '.join(known)}.")
    return Options(**given)


def _warnings(model: KineticModel) -> list[str]:
    ignored = len(model._document.model.events) - len(model._model.events)
    warnings = [f"{count(ignored, 'event')} of the model ignored, as asked."] * bool(ignored)
    with suppress(LimitReached):  # it becomes the verdict
        warnings += model.warnings
    return warnings


def _result(
    decision: Decision,
    verdicts: list[Verdict],
    warnings: list[str],
    seconds: dict[str, float | None],
) -> Result:
    model, options, last = decision.model, decision.options, verdicts[-1]
    next_option = messages.next_option(last, model, options)
    message = " ".join(filter(None, [messages.message(verdicts, model, options), next_option]))
    return Result(
        last.status,
        message,
        model,
        None,
        tuple(dict.fromkeys([*warnings, *last.warnings])),
        seconds,
        options,
        tuple(verdicts),
        _next=next_option,
        _solver="+".join(sorted(decision.solver.ran)) or None,
        _rounds=tuple(decision.rounds),
    )


@contextmanager
def _timed(seconds: dict[str, float | None], stage: str) -> Iterator[None]:
    start, thresholds = time.perf_counter(), gc.get_threshold()
    if thresholds[0]:
        # Scanning many small, long-lived objects takes a sixth of the time otherwise.
        gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
        seconds[stage] = round(time.perf_counter() - start, 6)
