"""The steady states of a model along one parameter or start."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from sbml_wr.errors import InputError
from sbml_wr.model.options import Values
from sbml_wr.results.summary import Summary
from sbml_wr.scanning.result import ScanAnswer, grid, scan_along
from sbml_wr.scanning.wording.record import LAYOUT, liveliest, rows_of
from sbml_wr.scanning.wording.summary import summary_of

from .arguments import axes, checks_keywords, chosen, data_frame, options_among, timed
from .base import ResultWithTable
from .reading import ModelSource, loaded_model

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes


class Scan(ResultWithTable[ScanAnswer]):
    """What `scan` returns. It draws its diagram in Jupyter."""

    _LAYOUT = LAYOUT

    def _summarize(self) -> Summary:
        return summary_of(self._answer)

    @property
    def points(self) -> list[dict[str, Any]]:
        """Each has its "value", its positive "states", and whether these are "complete"."""
        return list(LAYOUT.fill(self._answer)["points"])

    @property
    def transitions(self) -> list[dict[str, Any]]:
        """Each lies "between" two values. Its "kind" is "fold", "hopf", "boundary" or None."""
        return list(LAYOUT.fill(self._answer)["transitions"])

    def to_dataframe(self) -> "pandas.DataFrame":
        """One row for each state at each point, in the model's own units."""
        return data_frame(rows_of(self._answer))

    def plot(self, species: str | None = None, ax: "Axes | None" = None) -> "Axes":
        """The diagram of one species. Raises InputError if no state was found."""
        from sbml_wr.scanning.wording.diagram import draw_diagram

        answer = self._answer
        wanted = chosen(answer.loaded, species)
        shown = liveliest(replace(answer, shown=wanted or answer.shown), 1)
        if not shown or (wanted and wanted[0] != shown[0]):
            raise InputError(f"The scan has no steady state of {species or 'any species'} to plot.")
        return draw_diagram(answer, shown[0], axes(ax))


@checks_keywords
def scan(
    model: ModelSource,
    name: str,
    low: float | str,
    high: float | str,
    *,
    points: int = 51,
    log: bool = False,
    set: Values | None = None,
    ignore_events: bool = False,
    time_limit: float | None = None,
    species: Sequence[str] | None = None,
) -> Scan:
    """Find the steady states and their stability at many values, and where they change.

    Only a wrong call or an unreadable model raises (InputError).

    Args:
        model: Anything that `read` takes.
        name: A parameter, or a species whose start is scanned.
        low: The first value, in the model's own unit.
        high: The last value.
        points: How many values to take.
        log: Space them evenly on a logarithmic scale.
        set: Other values for further parameters and starts, by name.
        ignore_events: Treat the model as if it had no events.
        time_limit: Seconds for the points. Those that are done by then stand.
        species: Those to show in tables and plots.
    """
    options, values = options_among(locals()), grid(name, low, high, points, log)
    seconds: dict[str, float | None] = {}
    with timed(seconds, "read"):
        loaded = loaded_model(model, set).ignoring_events(ignore_events)
        shown = chosen(loaded, species)
    with timed(seconds, "solve"):
        answer = scan_along(loaded, options, name, values, log)
    return Scan(replace(answer, seconds=seconds, shown=shown))
