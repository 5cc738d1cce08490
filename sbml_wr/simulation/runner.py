"""One SBML text in tellurium, with a new runner and explicit tolerances for each run."""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..quiet import silenced

Array: TypeAlias = NDArray[np.float64]


class SimulationFailed(Exception):
    """tellurium could not load or integrate a model."""


@contextmanager
def _guarded() -> Iterator[None]:
    try:
        with silenced(), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (RuntimeError, ValueError, IndexError) as error:
        raise SimulationFailed(
            " ".join(re.split(", at |, define |; In virtual ", str(error))[0].split())[:200]
        ) from None


def preload() -> Any:
    """tellurium, whose import takes seconds."""
    with _guarded():
        import tellurium
    return tellurium


def load(sbml: str) -> Any:
    """A RoadRunner of its own, ready to simulate."""
    with _guarded():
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


class Simulator:
    """A state is `factors` times the amounts of `ids`, so that two models can share one."""

    def __init__(self, sbml: str, ids: Sequence[str], factors: Sequence[float]) -> None:
        self._sbml, self._ids, self._factors = sbml, list(ids), np.array(factors)
        runner = load(sbml)
        with _guarded():
            self.start: Array = self._factors * [runner[id] for id in ids]
            self.has_events = bool(runner.model.getNumEvents())
            size = len(runner.integrator.getAbsoluteToleranceVector())
            self._integrated = [runner.model.getStateVectorId(n) for n in range(size)]

    def rates(self, state: Array) -> Array:
        with _guarded():
            rates = dict(zip(self._integrated, self._at(state).getRatesOfChange(), strict=False))
        return np.array(self._factors * [rates.get(id, 0.0) for id in self._ids])

    def begin(self, state: Array | None, scale: Array, tolerance: float, steps: int) -> Any:
        """A runner at this state or at its own. `scale` is each variable's size."""
        runner = self._at(state)
        absolute = dict(zip(self._ids, 1e-3 * tolerance * scale / self._factors, strict=True))
        least = min(absolute.values())
        with _guarded():
            runner.integrator.relative_tolerance = tolerance
            runner.integrator.absolute_tolerance = [
                absolute.get(id, least) for id in self._integrated
            ]
            runner.integrator.maximum_num_steps = steps
        return runner

    def advance(self, runner: Any, times: Array) -> Array:
        """The states at these times, as rows."""
        with _guarded():
            amounts = np.array(runner.simulate(times=times.tolist(), selections=self._ids))
        if not np.isfinite(amounts).all():
            raise SimulationFailed("a value is not a finite number")
        return np.array(self._factors * amounts)

    def _at(self, state: Array | None) -> Any:
        runner = load(self._sbml)
        if state is not None:
            with _guarded():
                for id, amount in zip(self._ids, state / self._factors, strict=True):
                    runner[id] = float(amount)
        return runner
