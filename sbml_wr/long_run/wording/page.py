"""The result of `analyze` as a page, and in a notebook."""

from functools import partial
from typing import TYPE_CHECKING, Any

from markupsafe import Markup

from sbml_wr.english import sentence
from sbml_wr.exact.numbers import to_float
from sbml_wr.long_run.result import Analysis
from sbml_wr.long_run.rules.fates import Fact
from sbml_wr.results.drawing.graphs import PALETTE
from sbml_wr.results.model_page import model_view
from sbml_wr.results.page import plot, render
from sbml_wr.steady_states.wording import listing as steady_states

from . import summary as words
from .scope import units, warnings
from .table import HEADS, columns, rows
from .theorems import theorems

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TITLES = {
    Fact.PERSISTS: "Proved to persist",
    Fact.VANISHES: "Proved to vanish",
    Fact.ACCUMULATES: "Accumulating",
    None: "Fate unknown",
}


def report_html(analysis: Analysis) -> str:
    return render("analysis.html", **_overview(analysis), model=model_view(analysis.loaded))


def cell_html(analysis: Analysis) -> str:
    return render("analysis_cell.html", **_overview(analysis))


def _overview(analysis: Analysis) -> dict[str, Any]:
    table = rows(analysis)
    shown = columns(table)
    return {
        "status": analysis.status,
        "headline": words.message(analysis),
        "meaning": words.meaning(analysis),
        "details": units(analysis),
        "facts": [("Check", sentence(words.check_line(analysis)))] if table else [],
        "warnings": list(warnings(analysis)),
        "heads": [HEADS[n] for n in shown],
        "rows": [[row[n] for n in shown] for row in table],
        "theorems": theorems(analysis),
        "steady": steady_states.view(analysis.steady) if analysis.steady else None,
        "plots": _plots(analysis),
    }


def _plots(analysis: Analysis) -> dict[str, Markup]:
    if analysis.run is None or analysis.run.course is None:
        return {}
    groups = {t: [s for s in analysis.species if analysis.fate(s) is f] for f, t in _TITLES.items()}
    return {
        title: plot(title, partial(draw_run, analysis, species), (5.4, 3.7))
        for title, species in groups.items()
        if species
    }


def draw_run(analysis: Analysis, species: list[str], ax: "Axes") -> "Axes":
    """Of those species the ones that move most, each with its bound as a dashed line."""
    import numpy as np

    from sbml_wr.results.drawing.plots import courses

    assert analysis.run
    assert analysis.run.course
    times, amounts = analysis.run.course[:2]
    shown = max(2, int(np.searchsorted(times, analysis.run.duration, "right")) + 1)
    times = times[:shown]
    lines = {s: amounts[:shown, analysis.species.index(s)] for s in species}
    peaks = {s: float(np.abs(x).max()) or 1.0 for s, x in lines.items()}
    chosen = sorted(species, key=lambda s: -np.ptp(lines[s]) / peaks[s])[: len(PALETTE)]
    top = max(peaks[s] for s in chosen)
    for s, (colour, unit) in courses(times, {s: lines[s] for s in chosen}, ax).items():
        if 0 < (most := to_float(analysis.ceilings.get(s, 0))) < 2 * (top if unit == 1 else unit):
            ax.axhline(most / unit, color=colour, linestyle="--", linewidth=0.8)
    return ax
