"""The bifurcation diagram of a scan: stable branches are solid, and unstable ones dashed."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from sbml_wr.exact.numbers import to_float
from sbml_wr.results.drawing.graphs import PALETTE
from sbml_wr.results.drawing.plots import axis_label, legend
from sbml_wr.results.page import plot, plots_section
from sbml_wr.results.summary import Section
from sbml_wr.scanning.result import ScanAnswer
from sbml_wr.scanning.transitions import matched, sizes_in
from sbml_wr.steady_states.rules.equations import SteadyState
from sbml_wr.steady_states.wording.checks import STABILITY

from .record import all_points, liveliest

Branch = list[tuple[float, SteadyState]]

_STYLES = {True: "-", False: "--", None: ":"}
_MARKS = {"fold": "fold", "hopf": "Hopf", "boundary": "boundary", None: "change"}


def diagram_section(answer: ScanAnswer) -> Section:
    pictures = {s: plot(s, partial(draw_diagram, answer, s)) for s in liveliest(answer, 1)}
    note = "Lines join the states that were proved. --species chooses what is drawn."
    alone = dict(zip([""], pictures.values(), strict=False))  # its axis names it
    return plots_section("Diagram", note, alone if len(pictures) == 1 else pictures)


def draw_diagram(answer: ScanAnswer, species: str, ax: Axes) -> Axes:
    units, model = answer.loaded.units, answer.loaded.model
    size, keys = to_float(units.size(species)), {}
    for branch in _branches(answer):
        stable = branch[0][1].stable
        values = [state.amounts.get(species, 0) / size for _, state in branch]
        look: dict[str, Any] = {"color": PALETTE[0 if stable else 5], "linestyle": _STYLES[stable]}
        ax.plot([x for x, _ in branch], values, marker="." if len(branch) == 1 else "", **look)
        keys[STABILITY[stable]] = Line2D([], [], **look)
    for before, after, kind in answer.transitions[:12]:
        middle = (before.value + after.value) / 2
        ax.axvline(middle, color="#bbbbbb", linewidth=0.7, zorder=0)
        place: dict[str, Any] = {"ha": "right", "va": "top", "transform": ax.get_xaxis_transform()}
        ax.text(middle, 0.99, _MARKS[kind], rotation=90, color="#59636e", size="small", **place)
    ax.set_xscale("log" if answer.is_logarithmic else "linear")
    ax.set_xlabel(axis_label(model.label(answer.id), units.of(answer.id)))
    ax.set_ylabel(f"{species} ({units.measure([species])})")
    legend(ax, keys)
    return ax


def _branches(answer: ScanAnswer) -> Iterator[Branch]:
    """Join each state to its partner at the next point, for as long as its stability lasts."""
    points = all_points(answer)
    sizes = sizes_in(points)
    for kind in ("states", "boundary"):
        open_ = {id(x): [(p.value, x)] for p in points[:1] for x in getattr(p, kind)}
        for before, after in pairwise(points):
            following = {id(y): [(after.value, y)] for y in getattr(after, kind)}
            for x, y in matched(getattr(before, kind), getattr(after, kind), sizes):
                if x.stable == y.stable:
                    following[id(y)] = [*open_.pop(id(x)), (after.value, y)]
            yield from open_.values()
            open_ = following
        yield from open_.values()
