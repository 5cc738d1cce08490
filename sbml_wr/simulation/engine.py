"""Calls into tellurium that print nothing, raise one kind of error, and can be stopped."""

import re
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, TypeVar

from sbml_wr.progress import stage
from sbml_wr.quiet import silenced

T = TypeVar("T")

ERRORS = (RuntimeError, ValueError, IndexError)  # as which libroadrunner's exceptions arrive
_GLANCE = 0.05  # seconds between two looks at a job


class SimulationFailed(Exception):
    """tellurium could not load or integrate a model."""


class OutOfTime(SimulationFailed):
    """The clock stopped a run that counting its work did not."""


def reason(error: Exception) -> str:
    """libroadrunner's message, without the place in its source."""
    return " ".join(re.split(", at |, define |; In virtual ", str(error))[0].split())[:200]


@contextmanager
def guarded() -> Iterator[None]:
    try:
        with silenced(), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except ERRORS as error:
        raise SimulationFailed(reason(error)) from None


def watched(
    job: Callable[[], T], seconds: float, abort: Callable[[], None], overworked: Callable[[], bool]
) -> T:
    """The job's result. `abort` has to end it: on Ctrl-C, after so many seconds, or if overworked.

    The job gets a thread of its own, because no signal is handled while native code runs.
    """
    deadline = time.monotonic() + seconds
    with guarded(), ThreadPoolExecutor(1) as pool:
        try:
            future = pool.submit(job)
            while wait([future], min(_GLANCE, deadline - time.monotonic())).not_done:
                if time.monotonic() > deadline:
                    raise OutOfTime
                if overworked():
                    abort()
        except BaseException:
            abort()
            raise
        return future.result()


def preload() -> Any:
    """tellurium, whose import takes seconds."""
    with stage("loading tellurium"), guarded():
        import tellurium
    return tellurium


def load(sbml: str) -> Any:
    """A RoadRunner of its own, ready to simulate."""
    with guarded():
        try:
            return preload().loadSBMLModel(sbml)
        except RuntimeError as error:
            if "Corrupt Generated Function" not in str(error):
                raise
        from roadrunner import Config

        # libroadrunner's cache of symbols miscompiles some piecewise functions.
        before = Config.getValue(Config.LLVM_SYMBOL_CACHE)
        Config.setValue(Config.LLVM_SYMBOL_CACHE, False)
        try:
            return preload().loadSBMLModel(sbml)
        finally:
            Config.setValue(Config.LLVM_SYMBOL_CACHE, before)
