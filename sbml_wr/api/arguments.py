"""What the public functions share: checked keywords, and the seconds that each stage takes."""

import gc
import os
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields
from functools import wraps
from inspect import signature
from typing import Any, ParamSpec, TypeAlias, TypeVar

from sbml_wr import progress
from sbml_wr.errors import InputError
from sbml_wr.model.options import Options

FileName: TypeAlias = str | os.PathLike[str]

P = ParamSpec("P")
R = TypeVar("R")

_DOING = {
    "read": "Reading the model",
    "solve": "Searching",
    "long_run": "Proving the long run",
    "steady_states": "Solving for the steady states",
    "write": "Writing the network and comparing its ODEs",
    "verify": "Simulating",
}


def checks_keywords(function: Callable[P, R]) -> Callable[P, R]:
    """A wrong call raises InputError, as promised, and not Python's TypeError."""
    known = signature(function).parameters

    @wraps(function)
    def checked(*args: P.args, **keywords: P.kwargs) -> R:
        if unknown := keywords.keys() - known:
            options = (name for name, p in known.items() if p.kind is p.KEYWORD_ONLY)
            raise InputError(f"{min(unknown)} is no option. These are: {', '.join(options)}.")
        return function(*args, **keywords)

    return checked


def options_among(arguments: Mapping[str, Any]) -> Options:
    """From a function's `locals()`."""
    return Options(**{f.name: arguments[f.name] for f in fields(Options) if f.name in arguments})


@contextmanager
def timed(seconds: dict[str, float | None], stage: str) -> Iterator[None]:
    """Also names the stage for the display of progress."""
    start, thresholds = time.perf_counter(), gc.get_threshold()
    if thresholds[0]:
        # Scanning many small, long-lived objects takes a sixth of the time otherwise.
        gc.set_threshold(100_000)
    try:
        with progress.stage(_DOING[stage]):
            yield
    finally:
        gc.set_threshold(*thresholds)
        seconds[stage] = round(time.perf_counter() - start, 6)
