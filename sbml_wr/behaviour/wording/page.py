"""What only the page shows of a result of `analyze`: a plot, theorems and typeset formulas."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from sbml_wr.behaviour.result import Conclusion
from sbml_wr.exact.numbers import to_float
from sbml_wr.long_run.wording.theorems import theorems
from sbml_wr.results.drawing.graphs import PALETTE
from sbml_wr.results.drawing.plots import axis_label, courses, until_rest
from sbml_wr.results.page import part, plot, plots_section, theorem_sections
from sbml_wr.results.summary import Section
from sbml_wr.simulation.runner import Array
from sbml_wr.steady_states.wording import listing
from sbml_wr.steady_states.wording.plots import outcomes_section

_PERIODS = 4
_SHOWN = 6  # species, unless the user chooses


def picture_section(found: Conclusion) -> Section:
    """Draw what the answer is about."""
    if len(found.outcomes) > 1:
        return outcomes_section(found.loaded, found.species, found.outcomes, found.shown)
    if not has_run(found):
        return Section("")
    seen = found.observed
    part_drawn = f"The last {_PERIODS} periods of a" if seen and seen.period else "A"
    dashes = " A dashed line is a proved bound." * any(found.ceilings.values())
    note = (
        f"{part_drawn} run in tellurium from the model's own start.{dashes} --species chooses "
        "what is drawn."
    )
    return plots_section("The run", note, {"": plot("run", partial(draw_run, found, found.shown))})


def proof_sections(found: Conclusion) -> Iterator[Section]:
    yield from theorem_sections(theorems(found))
    if found.known_steady:
        view = listing.view(found.known_steady, found.loaded.units)
        html = part("steady_states", view, template="steady_states.html")
        yield Section("All positive steady states", html=html, is_folded=True)


def has_run(found: Conclusion) -> bool:
    return bool(found.observed or (found.run and found.run.course))


def draw_run(found: Conclusion, species: Sequence[str], ax: Axes) -> Axes:
    """Draw these species, or else those that move most, each with its bound as a dashed line."""
    units, own = found.loaded.units, found.core or found.species or found.loaded.species
    times, columns = _worth_showing(found, [*(species or own)])
    lines = {s: x / to_float(units.size(s)) for s, x in columns.items()}
    peaks = {s: float(np.abs(x).max()) or 1.0 for s, x in lines.items()}
    moving = sorted(lines, key=lambda s: (np.ptp(lines[s]) < 0.2 * peaks[s], -np.ptp(lines[s])))
    chosen = list(lines)[: len(PALETTE)] if species else moving[:_SHOWN]
    top = max(peaks[s] for s in chosen)
    drawn = courses(times, {s: lines[s] for s in chosen}, ax, units.measure(chosen))
    for s, (colour, unit) in drawn.items():
        most = to_float(found.ceilings.get(s, 0) / units.size(s))
        if 0 < most < 1.3 * (top if unit == 1 else unit):
            ax.axhline(most / unit, color=colour, linestyle="--", linewidth=0.8)
    ax.set_xlabel(axis_label("time", units.time))
    return ax


def _worth_showing(found: Conclusion, species: list[str]) -> tuple[Array, dict[str, Array]]:
    seen, run = found.observed, found.run
    assert run
    course, ids = (seen.course, seen.ids) if seen else (run.course, found.species)
    assert course
    species = [s for s in species if s in ids] or list(ids)
    times, amounts = course.times, course.amounts[:, [ids.index(s) for s in species]]
    first, last = 0.0, run.duration
    if seen and seen.period:
        first, last = times[-1] - _PERIODS * seen.period, times[-1]
    elif seen and seen.kind == "steady" and set(species).isdisjoint(seen.growing):
        last = until_rest(times, amounts)
    elif seen and seen.kind == "negative" and seen.overdraft:
        last = 2 * seen.overdraft.time or last
    begin, end = np.searchsorted(times, [first, last])
    rows = slice(begin, max(end, begin + 1) + 1)
    return times[rows], dict(zip(species, amounts[rows].T, strict=True))
