"""A run in tellurium beside the claims. It can refute a bound or an absence, and no limit."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from sbml_wr.exact.numbers import Rational, to_float
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.verification.formulas.events import switch_times

if TYPE_CHECKING:
    from sbml_wr.simulation.pilot import Pilot
    from sbml_wr.simulation.runner import Course, Simulator

TOLERANCE = 1e-4  # of a bound; the integrator works to 1e-7 a step
_SECOND_OPINION = (1e-11, 1e-12)  # the integrator's tolerances
_NOISE = 1e-9  # of the largest amount: what the integrator's linear algebra can leak into another


class Run(NamedTuple):
    course: "Course | None" = None  # its columns are the species of the analysis
    duration: float = 0  # that is worth showing
    broken: Mapping[str, float] = {}  # the peak of each species that passed its bound
    failure: str = ""
    is_cut_off: bool = False  # by a failure of the integrator, or by its bounds
    fastest: float = 0  # the time in which a species can change by its own size


def run_beside(loaded: LoadedModel, model: "Simulator", ceilings: Mapping[str, Rational]) -> Run:
    from sbml_wr.simulation.pilot import explore
    from sbml_wr.simulation.runner import SimulationFailed

    switches, species = switch_times(loaded.model), model.ids
    try:
        pilot = explore(model, switches=switches)
    except SimulationFailed as failure:
        return Run(failure=str(failure))
    run = _judged(pilot, species, ceilings)
    if run.broken:  # CVODE can go astray where a rate such as sqrt(x) leaves zero
        with suppress(SimulationFailed):
            finer = explore(model, switches=switches, tolerances=_SECOND_OPINION)
            if finer.course.times[-1] >= pilot.course.times[-1]:
                return _judged(finer, species, ceilings)
    return run


def _judged(pilot: "Pilot", species: Sequence[str], ceilings: Mapping[str, Rational]) -> Run:
    peaks = dict(zip(species, map(float, pilot.peaks), strict=True))
    noise = _NOISE * max(peaks.values())
    broken = {
        s: peak
        for s, peak in peaks.items()
        if s in ceilings and peak > to_float(ceilings[s]) * (1 + TOLERANCE) + noise
    }
    is_cut_off = pilot.course.stop is not None
    return Run(pilot.course, pilot.duration, broken, "", is_cut_off, pilot.fastest)
