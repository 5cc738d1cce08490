"""Where the model's own start goes in tellurium. All of this is seen, and none of it is proved."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from sbml_wr.errors import Unsupported
from sbml_wr.exact.formula import product
from sbml_wr.exact.numbers import Rational, rational
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.model.definition import Kind
from sbml_wr.odes.processes import processes
from sbml_wr.odes.scope import Scope
from sbml_wr.simulation.ending import follow
from sbml_wr.simulation.runner import Array, Course, Simulator
from sbml_wr.verification.formulas.events import switch_times

_OBSERVABLES = 200
_BELOW_ZERO = 1e-5  # of a species' peak; less may be the integrator's error


class Overdraft(NamedTuple):
    """A species falls below zero."""

    species: str
    time: float
    culprit: str | None  # the reaction that lowers it most then, or an event


class Observation(NamedTuple):
    kind: str | None  # "steady", "oscillating", "growing" or "negative"
    ids: tuple[str, ...]  # the columns of the course: the species, and then the observables
    course: Course
    amounts: Mapping[str, float] = {}  # of all that comes to rest
    ranges: Mapping[str, tuple[float, float]] = {}  # of an oscillation
    period: float | None = None
    growing: tuple[str, ...] = ()
    overdraft: Overdraft | None = None


def observe(
    loaded: LoadedModel,
    simulator: Simulator,
    fastest: float,
    core: Collection[str],
    nonnegative: Collection[str],
    bounded: Collection[str],
) -> Observation:
    """What is proved `nonnegative` or `bounded` is not doubted for the integrator's sake."""
    model, species = loaded.model, simulator.ids
    ruled = sorted(model.assignment_rules, key=lambda id: model.quantities[id].kind != Kind.SPECIES)
    ruled = [id for id in ruled if model.quantities[id].kind in (Kind.SPECIES, Kind.PARAMETER)]
    with simulator.recording(ruled[:_OBSERVABLES]) as ids:
        watched = [n for n, s in enumerate(species) if s in core or not core]
        ending = follow(simulator, None, fastest, watched, switch_times(model))
    growing = tuple(s for n, s in enumerate(species) if ending.growing[n] and s not in bounded)
    kind = None if ending.kind == "growing" and not growing else ending.kind
    signed = [s for s in species if s not in nonnegative and model.quantities[s].compartment]
    overdraft = _overdraft(loaded, species, signed, ending.course)
    seen = Observation(kind, ids, ending.course, growing=growing, overdraft=overdraft)
    if kind == "steady":
        state = zip(ids, ending.state.tolist(), ending.still, strict=True)
        seen = seen._replace(amounts={id: x for id, x, is_still in state if is_still})
    if kind == "oscillating":
        ends = zip(ids, ending.low.tolist(), ending.high.tolist(), strict=True)
        ranges = {id: (low, high) for id, low, high in ends if id not in growing}
        seen = seen._replace(ranges=ranges, period=ending.period)
    # A variable of a rate rule, such as a voltage, may be meant to take either sign.
    if overdraft and (overdraft.species not in model.rate_rules or kind in (None, "growing")):
        return seen._replace(kind="negative")
    return seen


def _overdraft(
    loaded: LoadedModel, species: Sequence[str], signed: Collection[str], course: Course
) -> Overdraft | None:
    times, amounts = course.times, course.amounts[:, : len(species)]
    peaks = np.maximum.accumulate(np.abs(amounts))
    is_below = amounts < -_BELOW_ZERO * peaks - 1e-9 * np.median(peaks, axis=1, keepdims=True)
    found = []
    for n, s in enumerate(species):
        x = amounts[:, n]
        if s in signed and x[0] >= 0 and is_below[:, n].any():
            last = np.flatnonzero(x[: is_below[:, n].argmax()] >= 0)[-1]
            share = x[last] / (x[last] - x[last + 1])
            found.append((times[last] + share * (times[last + 1] - times[last]), s, last, share))
    if not found:
        return None
    time, s, last, share = min(found)
    if any(s == target for event in loaded.model.events for target, _ in event.assignments):
        return Overdraft(s, float(time), None)
    state = amounts[last] + share * (amounts[last + 1] - amounts[last])
    return Overdraft(s, float(time), _culprit(loaded, species, s, state, float(time)))


def _culprit(
    loaded: LoadedModel, species: Sequence[str], s: str, state: Array, time: float
) -> str | None:
    values = loaded.units.shown(dict(zip(species, state.tolist(), strict=True)))
    scope = Scope(loaded.model, {id: rational(x) for id, x in values.items()}, rational(time))
    changes: dict[str, Rational] = {}
    for process in processes(loaded.model, species):
        with suppress(Unsupported):
            if s in process.change:
                changes[process.label] = scope.value(product([process.change[s], process.law()]))
    lowering = [label for label, change in changes.items() if change < 0]
    return min(lowering, key=changes.__getitem__, default=None)
