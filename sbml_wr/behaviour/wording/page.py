"""What only the page shows of a result of `analyze`: plots, theorems and typeset formulas."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from markupsafe import Markup

from sbml_wr.exact.numbers import to_float
from sbml_wr.long_run.result import Analysis
from sbml_wr.long_run.rules.fates import Fact
from sbml_wr.results.drawing.graphs import PALETTE
from sbml_wr.results.page import part, plot, plots_section, theorem_sections
from sbml_wr.results.summary import Section
from sbml_wr.steady_states.wording import listing as steady_states

from .theorems import theorems

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TITLES = {
    Fact.PERSISTS: "Proved to persist",
    Fact.VANISHES: "Proved to vanish",
    Fact.ACCUMULATES: "Accumulating",
    None: "Fate unknown",
}


def page_sections(analysis: Analysis) -> Iterator[Section]:
    note = (
        "Dashed lines are proved bounds. A run can refute a bound, but it cannot confirm a limit, "
        "which may be far beyond its end. Each picture has the species that move most."
    )
    yield plots_section("A run in tellurium", note, _plots(analysis))
    yield from theorem_sections(theorems(analysis))
    if analysis.steady:
        view = steady_states.view(analysis.steady)
        yield Section(
            "Steady states", html=part("steady_states", view, template="steady_states.html")
        )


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
