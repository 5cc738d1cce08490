"""The picture of a switch: runs with the same totals that end at different steady states."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from sbml_wr.exact.numbers import to_float
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.results.drawing.graphs import PALETTE
from sbml_wr.results.drawing.plots import axis_label, legend, until_rest
from sbml_wr.results.page import plot, plots_section
from sbml_wr.results.summary import Section
from sbml_wr.steady_states.probe import Approach

from .numbers import contrast

_STYLES = ("-", "--", ":", "-.")
_SHOWN = 3  # species, unless the user chooses


def outcomes_section(
    loaded: LoadedModel, ids: Sequence[str], outcomes: Sequence[Approach], shown: Sequence[str]
) -> Section:
    note = (
        "Each style of line is one run in tellurium. The runs have the same totals, and each "
        "starts part of the way from one stable state towards another steady state."
    )
    picture = plot("outcomes", partial(draw_outcomes, loaded, ids, outcomes, shown))
    return plots_section("Runs to each stable state", note, {"": picture})


def draw_outcomes(
    loaded: LoadedModel,
    ids: Sequence[str],
    outcomes: Sequence[Approach],
    shown: Sequence[str],
    ax: Axes,
) -> Axes:
    """The runs have a column for each of the `ids`."""
    ends = [loaded.units.shown(outcome.state.amounts) for outcome in outcomes]
    spans = {s: [end[s] for end in ends] for s in ends[0]}
    ranked = sorted(
        spans, key=lambda s: (contrast(spans[s]) < 0.5, -np.ptp(spans[s]), -spans[s][0])
    )
    chosen = ([s for s in shown if s in ids] or ranked[:_SHOWN])[: len(PALETTE)]
    columns = [ids.index(s) for s in chosen]
    end = max(until_rest(o.course.times, o.course.amounts[:, columns]) for o in outcomes)
    lines: dict[str, Artist] = {}
    for style, (_, _, course) in zip(_STYLES, outcomes, strict=False):
        for colour, s, n in zip(PALETTE, chosen, columns, strict=False):
            values = course.amounts[:, n] / to_float(loaded.units.size(s))
            times, values = (
                np.append(course.times, 2 * max(end, course.times[-1])),
                np.append(values, values[-1]),
            )
            [line] = ax.plot(times, values, style, color=colour, linewidth=1.6)
            lines.setdefault(s, line)
    ax.set(xlim=(0, end), ylabel=loaded.units.measure(chosen))
    ax.set_xlabel(axis_label("time", loaded.units.time))
    legend(ax, {loaded.model.label(s): line for s, line in lines.items()})
    return ax
