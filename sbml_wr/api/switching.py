"""Whether some values of a model give it several steady states."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from sbml_wr.errors import InputError
from sbml_wr.exact.numbers import to_float
from sbml_wr.model.options import Values
from sbml_wr.results.summary import Summary
from sbml_wr.steady_states.rules.equations import SteadyState
from sbml_wr.steady_states.wording.numbers import state_row
from sbml_wr.switching.result import SwitchAnswer, confirmed, decide_switching
from sbml_wr.switching.wording.summary import LAYOUT, sbml_of, summary_of

from .arguments import axes, checks_keywords, chosen, data_frame, options_among, timed
from .base import ResultWithModel, ResultWithTable
from .reading import ModelSource, loaded_model

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes


class Multistationarity(ResultWithModel[SwitchAnswer], ResultWithTable[SwitchAnswer]):
    """What `multistationarity` returns. It is true if such values were found."""

    _LAYOUT = LAYOUT

    def _summarize(self) -> Summary:
        return summary_of(self._answer)

    @property
    def values(self) -> dict[str, float] | None:
        """The parameters and starts that differ from the model's own. `set` takes them."""
        witness = self._answer.witness
        return {id: to_float(x) for id, x in witness.values.items()} if witness else None

    @property
    def states(self) -> tuple[SteadyState, ...]:
        """Positive steady states at those values, in amounts. There may be more."""
        return self._answer.witness.states if self._answer.witness else ()

    @cached_property
    def sbml(self) -> str | None:
        """The model at those values. `write` saves it."""
        return sbml_of(self._answer.witness) if self._answer.witness else None

    def to_dataframe(self) -> "pandas.DataFrame":
        """One row for each state, in the model's own units."""
        return data_frame([state_row(self._answer.loaded, state) for state in self.states])

    def plot(self, species: Sequence[str] | None = None, ax: "Axes | None" = None) -> "Axes":
        """A run to each stable state. Raises InputError if there was none."""
        from sbml_wr.steady_states.wording.plots import draw_outcomes

        answer = self._answer
        if not answer.witness or not answer.outcomes:
            raise InputError("There is no run to plot.")
        loaded, shown = answer.witness.loaded, chosen(answer.loaded, species) or answer.shown
        return draw_outcomes(loaded, loaded.species, answer.outcomes, shown, axes(ax))

    def _output_note(self) -> str | None:
        return None if self.sbml else "No model was written, as no such values were found."


@checks_keywords
def multistationarity(
    model: ModelSource,
    *,
    set: Values | None = None,
    ignore_events: bool = False,
    verify: bool = True,
    time_limit: float | None = None,
    species: Sequence[str] | None = None,
) -> Multistationarity:
    """Find values with several positive steady states that share their totals, or rule them out.

    Only a wrong call or an unreadable model raises (InputError).

    Args:
        model: Anything that `read` takes. Its constants need no values.
        set: Other values for parameters and starts, by name. The search may change them again.
        ignore_events: Treat the model as if it had no events.
        verify: Confirm the states in tellurium.
        time_limit: Seconds for the search.
        species: Those to show in tables and plots.
    """
    options = options_among(locals())
    seconds: dict[str, float | None] = {}
    with timed(seconds, "read"):
        loaded = loaded_model(model, set).ignoring_events(ignore_events)
        shown = chosen(loaded, species)
    with timed(seconds, "solve"):
        answer = decide_switching(loaded, options)
    if verify and answer.witness:
        with timed(seconds, "verify"):
            answer = confirmed(answer, answer.witness)
    return Multistationarity(replace(answer, seconds=seconds, shown=shown))
