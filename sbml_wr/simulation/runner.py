"""Runs an SBML text in tellurium, with explicit tolerances and counted work.

The calls print nothing, raise only SimulationFailed, and can be stopped.
"""

import itertools
import re
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from enum import Enum, auto
from functools import partial
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from sbml_wr.progress import stage
from sbml_wr.quiet import silenced

T = TypeVar("T")
Array: TypeAlias = NDArray[np.float64]

_ERRORS = (RuntimeError, ValueError, IndexError)  # as which libroadrunner's exceptions arrive
_GLANCE = 0.05  # seconds between two looks at a running job
STEPS = 20_000  # of the integrator, between two samples
SECONDS = 120  # for all runs of one model. Counted work ends them long before
_DELAY = re.compile(r"<(\w+:)?delay\b")
_BEFORE_ID = r"""\s(?:id|species|variable|symbol|compartment)\s*=\s*["']|<(?:\w+:)?ci\b[^>]*>\s*"""
_NAMELESS_EVENT = re.compile(r"<(\w+:)?event(?=[\s>/])(?![^>]*\sid\s*=)")


class SimulationFailed(Exception):
    """tellurium could not load or integrate a model."""


class OutOfTime(SimulationFailed):
    """The clock stopped a run that counting its work did not."""


def _reason(error: Exception) -> str:
    """libroadrunner's message, without the place in its source."""
    return " ".join(re.split(", at |, define |; In virtual ", str(error))[0].split())[:200]


@contextmanager
def _guarded() -> Iterator[None]:
    try:
        with silenced(), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except _ERRORS as error:
        raise SimulationFailed(_reason(error)) from None


def _watched(
    job: Callable[[], T], seconds: float, abort: Callable[[], None], overworked: Callable[[], bool]
) -> T:
    """The job's result. `abort` has to end it: on Ctrl-C, after so many seconds, or if overworked.

    The job gets a thread of its own, because no signal is handled while native code runs.
    """
    deadline = time.monotonic() + seconds
    with _guarded(), ThreadPoolExecutor(1) as pool:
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
    """Import tellurium, which takes seconds."""
    with stage("loading tellurium"), _guarded():
        import tellurium
    return tellurium


def load(sbml: str) -> Any:
    """A RoadRunner of its own, ready to simulate."""
    return _load(sbml)[0]


def _load(sbml: str) -> tuple[Any, bool]:
    """Return a RoadRunner, and whether tellurium loads it with its own settings."""
    with _guarded():
        try:
            return preload().loadSBMLModel(sbml), True
        except RuntimeError as error:
            if "Corrupt Generated Function" not in str(error):
                raise
        from roadrunner import Config

        # libroadrunner's cache of symbols miscompiles some piecewise functions.
        before = Config.getValue(Config.LLVM_SYMBOL_CACHE)
        Config.setValue(Config.LLVM_SYMBOL_CACHE, False)
        try:
            return preload().loadSBMLModel(sbml), False
        finally:
            Config.setValue(Config.LLVM_SYMBOL_CACHE, before)


class Work(NamedTuple):
    steps: int
    events: int  # and switches of piecewise functions: each restarts the integrator

    def exceeds(self, budget: "Work") -> bool:
        return self.steps > budget.steps or self.events > budget.events


class Stop(Enum):
    """Why a run ended early."""

    WORK = auto()
    FAILURE = auto()  # the model explodes, or cannot be integrated


class Course(NamedTuple):
    """Rows are times and columns are variables."""

    times: Array
    amounts: Array
    stop: Stop | None = None
    detail: str = ""  # of the stop


class Simulator:
    """A state is `factors` times the amounts of `ids`, so that two models can share one."""

    def __init__(
        self, sbml: str, ids: Sequence[str], factors: Sequence[float] | None = None
    ) -> None:
        self.ids = tuple(ids)
        sbml, self._ids = _apart_from_the_clock(sbml, ids)
        self._factors = np.ones(len(ids)) if factors is None else np.array(factors)
        runner, self.loads_plainly = _load(_with_event_ids(sbml))
        self._runner = runner
        self._seconds = float(SECONDS)
        self._budget, self._events, self._time = Work(0, 0), 0, 0.0
        self.spent = Work(0, 0)  # by the present run, up to its last sample
        self._aborted = False
        self._jumps: list[tuple[float, Array]] | None = None  # the states on either side of events
        self._has_delays = bool(_DELAY.search(sbml))
        self._pending = False  # whether events of the last run may still be waiting
        with _guarded():
            self._saved = runner.saveStateS() if runner.model.getNumEvents() else None
            self._connect()
            self.start: Array = self._amounts()
            size = len(runner.integrator.getAbsoluteToleranceVector())
            self._integrated = [runner.model.getStateVectorId(n) for n in range(size)]

    @contextmanager
    def recording(self, more: Sequence[str]) -> Iterator[tuple[str, ...]]:
        """Give runs from the model's own start further columns, such as those that rules set."""
        before = self._ids, self._factors, self.start
        more = [id for id in more if id.lower() != "time"]
        self._ids, self._factors = [*self._ids, *more], np.append(self._factors, [1] * len(more))
        try:
            with _guarded():
                self._connect()
                self._reset(None)
                self.start = self._amounts()
            yield (*self.ids, *more)
        finally:
            self._ids, self._factors, self.start = before
            self._connect()

    def rates(self, state: Array) -> Array:
        with _guarded():
            self._reset(state)
            rates = dict(zip(self._integrated, self._runner.getRatesOfChange(), strict=False))
        return np.array(self._factors * [rates.get(id, 0.0) for id in self._ids])

    def begin(self, state: Array | None, tolerance: float, absolute: Array, budget: Work) -> None:
        """Start a run at time zero, from this state or from the model's own."""
        errors = dict(zip(self._ids, absolute / np.abs(self._factors), strict=True))
        least = min(errors.values())
        with _guarded():
            self._reset(state)
            self._budget, self._events, self._time = budget, 0, 0.0
            self._pending, self.spent = self._has_delays, Work(0, 0)
            integrator = self._runner.integrator
            integrator.relative_tolerance = tolerance
            integrator.absolute_tolerance = [errors.get(id, least) for id in self._integrated]
            integrator.maximum_num_steps = min(STEPS, budget.steps)
            integrator.minimum_time_step = 0.0
            integrator.restart(0.0)
            integrator.resetStatistics()

    def advance(self, times: Array, dense: bool = False) -> Course:
        """The run from its present time, the first of `times`, for as far as it gets.

        With `dense`, there is also a sample every few steps of the integrator.
        """
        if self._seconds <= 0:
            raise OutOfTime
        began, follow = time.monotonic(), partial(self._follow, times.tolist(), dense)
        try:
            return _watched(follow, self._seconds, self._abort, self._is_overworked)
        finally:
            self._seconds -= time.monotonic() - began

    def _work(self) -> Work:
        counts = self._runner.integrator.getStatistics()
        return Work(counts["num_steps"], max(self._events, counts["num_reinits"]))

    def _is_overworked(self) -> bool:
        """Another thread asks this, since a chattering piecewise function would never return.

        The run keeps only the samples within its budget, so the moment of asking does not matter.
        The steps get twice their budget, because a look during a restart may count them twice.
        """
        return self._work().exceeds(Work(2 * self._budget.steps, self._budget.events))

    def _follow(self, targets: list[float], dense: bool) -> Course:
        times, rows, stop, detail = [self._time], [self._amounts()], None, ""
        remaining = targets[:0:-1]
        self._jumps = [] if dense else None
        jumps = self._jumps
        while remaining and not stop:
            end = remaining[-1]
            if jumps is not None:
                jumps.clear()
                end = self._soon(end)
            try:
                self._runner.oneStep(self._time, end - self._time, False)
            except _ERRORS as error:
                detail = _reason(error)
            work, amounts = self._work(), self._amounts()
            if self._aborted or work.exceeds(self._budget) or "CV_TOO_MUCH_WORK" in detail:
                stop, detail = Stop.WORK, "it takes too many steps or events to get anywhere"
            elif detail or not np.isfinite(amounts[: len(self.ids)]).all():
                stop, detail = Stop.FAILURE, detail or "a value is not a finite number"
            else:
                for moment, state in jumps or ():
                    times.append(min(max(moment, self._time), end))
                    rows.append(state)
                self._time, self.spent = end, work
                times.append(end)
                rows.append(amounts)
                if end == remaining[-1]:
                    remaining.pop()
        self._pending |= stop is not None
        return Course(np.array(times), np.array(rows), stop, detail)

    def _soon(self, end: float) -> float:
        """About two steps of the integrator from now, or `end` if that is near."""
        counts = self._runner.integrator.getStatistics()
        ahead = counts["current_time"] + 2 * counts["current_step"] - self._time
        gap = max(ahead, 1e-6 * (end - self._time), 1e-9 * end, 1e-14)
        return float(self._time + gap) if self._time + 1.5 * gap < end else end

    def _amounts(self) -> Array:
        return np.array(self._factors * self._runner.getSelectedValues())

    def _reset(self, state: Array | None) -> None:
        if self._pending and self._saved:  # a reset leaves the queue of events as it is
            self._runner.loadStateS(self._saved)
            self._connect()
        self._pending, self._aborted, self._events, self._jumps = False, False, 0, None
        self._runner.model.setRandomSeed(0)
        self._runner.resetAll()
        if state is not None:
            for id, amount in zip(self._ids, state / self._factors, strict=True):
                self._runner.model.setValue(id, float(amount))

    def _connect(self) -> None:
        self._runner.timeCourseSelections = self._ids
        for n in range(self._runner.model.getNumEvents()):
            listener = self._runner.model.getEvent(n)
            listener.setOnTrigger(self._note)
            listener.setOnAssignment(self._count)

    def _note(self, *_: object) -> None:
        if self._jumps is not None:
            self._jumps.append((self._runner.model.getTime(), self._amounts()))

    def _count(self, *_: object) -> int:
        """libroadrunner calls this at each event, and halts if it returns 1."""
        self._events += 1
        self._note()
        return int(self._aborted or self._events > self._budget.events > 0)

    def _abort(self) -> None:
        """From another thread: CVODE gives up at its next step."""
        self._aborted = True
        self._runner.integrator.maximum_num_steps = 1
        self._runner.integrator.minimum_time_step = 1e300


def _apart_from_the_clock(sbml: str, ids: Sequence[str]) -> tuple[str, list[str]]:
    """Asked for a variable that is called time, in any case, libroadrunner gives its clock."""
    renamed = {id: f"_variable_{id}" for id in ids if id.lower() == "time"}
    for old, new in renamed.items():
        sbml = re.sub(rf"({_BEFORE_ID}){old}(?=\s*[\"'<])", rf"\1{new}", sbml)
    return sbml, [renamed.get(id, id) for id in ids]


def _with_event_ids(sbml: str) -> str:
    """libroadrunner fails when it is to report an event that has no id."""
    numbers = itertools.count()
    return _NAMELESS_EVENT.sub(lambda tag: f'{tag[0]} id="_nameless_event_{next(numbers)}"', sbml)
