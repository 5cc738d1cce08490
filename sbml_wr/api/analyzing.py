"""What a model does in the long run."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from sbml_wr.errors import InputError
from sbml_wr.long_run import result as inner
from sbml_wr.long_run.run import run_beside
from sbml_wr.long_run.wording import summary as words
from sbml_wr.long_run.wording.fates import Reasons
from sbml_wr.long_run.wording.record import LAYOUT, species_record
from sbml_wr.long_run.wording.theorems import theorems
from sbml_wr.results.summary import Summary
from sbml_wr.solvers.solver import Solver
from sbml_wr.steady_states.probe import probed
from sbml_wr.steady_states.result import Steady
from sbml_wr.theory.theorems import Statement

from .arguments import checks_keywords, options_among, timed
from .base import BaseResult
from .reading import ModelSource, loaded_model
from .steady_states import SteadyStates

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class SpeciesFate:
    """What is proved of one species. None is unknown. Numbers are amounts, for the model's run."""

    bounded: bool | None
    fate: Literal["persists", "vanishes", "absent", "accumulates"] | None
    holds_for: Literal["all", "all-starts", "these"] | None  # rate constants and starts
    at_most: float | None  # at all times
    lower_limit: float | None  # that the amount's lower limit is not below
    upper_limit: float | None
    why_bounded: str  # or what stood in the way. The wording may change
    why_fate: str


class Analysis(BaseResult[inner.Analysis]):
    """What `analyze` returns."""

    _LAYOUT = LAYOUT

    def __bool__(self) -> bool:
        """An analysis is true whatever its status."""
        return True

    def _summarize(self) -> Summary:
        return words.summary_of(self._answer)

    @cached_property
    def species(self) -> Mapping[str, SpeciesFate]:
        analysis, reasons = self._answer, Reasons(self._answer)
        return {s: SpeciesFate(**species_record(analysis, reasons, s)) for s in analysis.species}

    @property
    def core(self) -> tuple[str, ...]:
        """The species that are neither absent nor only accumulate."""
        return self._answer.core

    @property
    def theorems(self) -> list[Statement]:
        """Of a weakly reversible network with the dynamics of the core."""
        return theorems(self._answer)

    @cached_property
    def steady_states(self) -> SteadyStates | None:
        """Of the core. None if they are unknown."""
        steady = self._answer.steady
        return SteadyStates(steady) if isinstance(steady, Steady) else None

    def plot(self, species: list[str] | None = None, ax: "Axes | None" = None) -> "Axes":
        """The run in tellurium, with the proved bounds. Raises InputError if there was none."""
        from sbml_wr.long_run.wording.page import draw_run

        analysis = self._answer
        if analysis.run is None or analysis.run.course is None:
            raise InputError(f"There is no run to plot: {words.check_line(analysis)}.")
        if unknown := set(species or ()).difference(analysis.species):
            raise InputError(f"{min(unknown)} is no species that changes.")
        if ax is None:
            from matplotlib.pyplot import subplots

            ax = subplots(layout="constrained")[1]
        return draw_run(analysis, species or list(analysis.species), ax)


@checks_keywords
def analyze(
    model: ModelSource,
    *,
    ignore_events: bool = False,
    keep_parameters: bool = False,
    verify: bool = True,
    time_limit: float | None = None,
) -> Analysis:
    """Prove which species stay bounded, persist or vanish, and find the steady states.

    Only a wrong call or an unreadable model raises (InputError).

    Args:
        model: Anything that `read` takes.
        ignore_events: Treat the model as if it had no events.
        keep_parameters: Claim only what holds for all values of the parameters, each of its sign.
        verify: Run the model in tellurium beside the claims.
        time_limit: Seconds for the search. What is proved until then stands.
    """
    options = options_among(locals())
    seconds: dict[str, float | None] = {}
    with timed(seconds, "read"):
        loaded = loaded_model(model).ignoring_events(ignore_events)
    solver = Solver("highs", time_limit)
    with timed(seconds, "long_run"):
        analysis = inner.analyze_long_run(loaded, options, solver)
    with timed(seconds, "steady_states"):
        analysis = inner.with_steady_states(analysis, solver)
    if verify and analysis.species and not analysis.error and not loaded.unknowns:
        with timed(seconds, "verify"):
            run = run_beside(loaded, analysis.species, analysis.ceilings)
            steady = analysis.steady
            steady = probed(steady, loaded) if isinstance(steady, Steady) else steady
            analysis = replace(analysis, run=run, steady=steady)
    return Analysis(replace(analysis, seconds=seconds))
