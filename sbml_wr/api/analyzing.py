"""What a model does in the long run."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from sbml_wr.behaviour.result import Conclusion, can_be_simulated, conclude, with_simulation
from sbml_wr.behaviour.wording.record import LAYOUT, behaviour_record, species_record
from sbml_wr.behaviour.wording.seen import seen_record
from sbml_wr.behaviour.wording.summary import summary_of
from sbml_wr.errors import InputError
from sbml_wr.long_run.result import analyze_long_run, with_steady_states
from sbml_wr.long_run.wording.fates import Reasons
from sbml_wr.long_run.wording.summary import check_line
from sbml_wr.long_run.wording.theorems import theorems
from sbml_wr.model.options import Values
from sbml_wr.results.summary import Summary
from sbml_wr.solvers.solver import Solver
from sbml_wr.theory.theorems import Statement

from .arguments import axes, checks_keywords, chosen, data_frame, options_among, timed
from .base import ResultWithTable
from .reading import ModelSource, loaded_model
from .steady_states import SteadyStates

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Behaviour:
    """What the model is proved to do in the end."""

    kind: Literal["settles", "switches", "never-rests", "grows"]
    holds_for: Literal["all", "all-starts", "these"]  # rate constants and starts
    why: str  # the wording may change


@dataclass(frozen=True)
class Observed:
    """What a simulation from the model's own start showed. None of it is proved."""

    kind: Literal["steady", "oscillating", "growing", "negative"]
    until: float  # the time at which the run ended
    amounts: dict[str, float] | None  # of the species that came to rest
    observables: dict[str, float] | None  # the same for what rules set
    concentrations: dict[str, float] | None  # of those that the model gives so
    period: float | None
    ranges: dict[str, list[float]] | None  # the least and the largest amount in an oscillation
    concentration_ranges: dict[str, list[float]] | None
    growing: list[str]
    negative: (
        dict[str, Any] | None
    )  # which "species" fell below zero, at what "time", "through" what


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


class Analysis(ResultWithTable[Conclusion]):
    """What `analyze` returns."""

    _LAYOUT = LAYOUT

    def __bool__(self) -> bool:
        """An analysis is true whatever its status."""
        return True

    def _summarize(self) -> Summary:
        return summary_of(self._answer)

    @property
    def behaviour(self) -> Behaviour | None:
        """None if it is unknown."""
        record = behaviour_record(self._answer)
        return Behaviour(**record) if record else None

    @property
    def observed(self) -> Observed | None:
        """None if there was no simulation, or it ended before anything was seen."""
        seen = self._answer.observed
        record = seen and seen_record(self._answer.loaded, seen)
        return Observed(**record) if record else None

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
        steady = self._answer.known_steady
        return SteadyStates(steady, self._answer.loaded) if steady else None

    def to_dataframe(self) -> "pandas.DataFrame":
        """One row for each species, with the members of `SpeciesFate` as columns."""
        rows = [{"species": s} | asdict(fate) for s, fate in self.species.items()]
        return data_frame(rows, index="species")

    def plot(self, species: list[str] | None = None, ax: "Axes | None" = None) -> "Axes":
        """The runs to a switch's states, or else the model's own. Raises InputError if none."""
        from sbml_wr.behaviour.wording.page import draw_run, has_run
        from sbml_wr.steady_states.wording.plots import draw_outcomes

        found = self._answer
        if not has_run(found):
            raise InputError(f"There is no run to plot: {check_line(found)}.")
        shown = chosen(found.loaded, species, found.species) or found.shown
        if len(found.outcomes) > 1:
            return draw_outcomes(found.loaded, found.species, found.outcomes, shown, axes(ax))
        return draw_run(found, shown, axes(ax))


@checks_keywords
def analyze(
    model: ModelSource,
    *,
    set: Values | None = None,
    ignore_events: bool = False,
    keep_parameters: bool = False,
    verify: bool = True,
    time_limit: float | None = None,
    species: Sequence[str] | None = None,
) -> Analysis:
    """Tell whether the model settles, switches or never rests, and what each species does.

    Only a wrong call or an unreadable model raises (InputError).

    Args:
        model: Anything that `read` takes.
        set: Other values for parameters and starts, by name.
        ignore_events: Treat the model as if it had no events.
        keep_parameters: Claim only what holds for all values of the parameters, each of its sign.
        verify: Also simulate the model in tellurium, which gives `observed`.
        time_limit: Seconds for the search. What is proved until then stands.
        species: Those to show in tables and plots.
    """
    options = options_among(locals())
    seconds: dict[str, float | None] = {}
    with timed(seconds, "read"):
        loaded = loaded_model(model, set).ignoring_events(ignore_events)
    solver = Solver("highs", time_limit)
    with timed(seconds, "long_run"):
        analysis = analyze_long_run(loaded, options, solver)
        shown = chosen(loaded, species, analysis.species)
    with timed(seconds, "steady_states"):
        analysis = with_steady_states(analysis, solver)
    with timed(seconds, "behaviour"):
        found = conclude(analysis, solver)
    if verify and can_be_simulated(found):
        with timed(seconds, "verify"):
            found = with_simulation(found)
    return Analysis(replace(found, seconds=seconds, shown=shown))
