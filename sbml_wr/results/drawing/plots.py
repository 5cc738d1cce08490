"""Trajectories and net vectors, drawn on matplotlib axes."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from sbml_wr.exact.complexes import Complex, show_monomial
from sbml_wr.exact.numbers import to_float
from sbml_wr.odes.polynomial.system import KineticSystem
from sbml_wr.simulation.runner import Array

from .graphs import CLASS, MARKED, PALETTE

_NOISE = 1e-9  # of a species' peak


class Line(NamedTuple):
    colour: str
    unit: float  # by which the amounts were divided


def courses(
    times: Array, amounts: Mapping[str, Array], ax: Axes, measure: str = "amount"
) -> dict[str, Line]:
    """At most eight species as lines, on axes that show each one's motion."""
    peaks = {id: float(np.abs(values).max()) for id, values in amounts.items()}
    sizes = [peak for peak in peaks.values() if peak] or [1.0]
    logarithmic = any(_has_low_spikes(times, values) for values in amounts.values())
    relative = max(sizes) > 100 * min(sizes) and not logarithmic
    lines, drawn = {}, []
    for colour, (id, values) in zip(PALETTE, amounts.items(), strict=False):
        lines[id] = Line(colour, peaks[id] if relative and peaks[id] else 1.0)
        drawn += ax.plot(times, values / lines[id].unit, color=colour, linewidth=1.4)
    if logarithmic:
        ax.set_yscale("log", nonpositive="mask")
        ax.set_ylim(max(ax.get_ylim()[0], 0.1 * _NOISE * min(sizes)), 3 * max(sizes))
    ax.set_ylabel("share of the peak" if relative else measure)
    legend(ax, dict(zip(lines, drawn, strict=True)))
    with_time_axis(ax, times, np.column_stack([amounts[id] / (peaks[id] or 1) for id in lines]))
    return lines


def legend(ax: Axes, lines: Mapping[str, Artist]) -> None:
    """Name the lines above the axes, where the names hide nothing."""
    names = [name if len(name) <= 40 else name[:37] + "..." for name in lines]
    columns = max(1, min(4, 56 // (max(map(len, names), default=0) + 6)))
    place = {"bbox_to_anchor": (0, 1), "borderaxespad": 0, "ncols": columns}
    ax.legend(lines.values(), names, loc="lower left", fontsize="small", frameon=False, **place)
    ax.spines[["top", "right"]].set_visible(False)
    ax.yaxis.get_offset_text().set_horizontalalignment("right")  # clear of the names


def axis_label(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def until_rest(times: Array, amounts: Array) -> float:
    """Give a time by which these columns have all but stopped moving."""
    is_away = (np.abs(amounts - amounts[-1]) > 0.01 * np.ptp(amounts, axis=0)).any(axis=1)
    return float(1.5 * times[1:][is_away[:-1]].max(initial=0) or times[-1])


def vectors(system: KineticSystem, marked: Collection[Complex], ax: Axes) -> Axes:
    """For two species: each monomial as a point, with the direction of its net vector."""
    points = np.array([[float(dict(y).get(s, 0)) for s in system.species] for y in system.sources])
    if len(points) > 2 and np.linalg.matrix_rank(points - points[0]) == 2:
        from scipy.spatial import ConvexHull

        ax.add_patch(Polygon(points[ConvexHull(points).vertices], color=CLASS))
    for point, term in zip(points, system.terms, strict=True):
        size = max(map(abs, term.vector.values()))
        w = np.array([to_float(term.vector.get(s, 0) / size) for s in system.species])
        w *= 0.45 / np.hypot(*w)
        offends = term.monomial in marked
        arrow = {"arrowstyle": "-|>", "color": PALETTE[5 * offends], "lw": 1.5 + offends}
        ax.annotate("", (*(point + w),), (*point,), arrowprops=arrow)
        ax.plot(*point, "s" if offends else "o", mec="k", mfc=MARKED if offends else "w", ms=8)
        x, y = point - 0.5 * w
        ax.text(x, y, show_monomial(term.monomial), ha="center", va="center", size="small")
    for axis, species in zip((ax.xaxis, ax.yaxis), system.species, strict=True):
        axis.set_label_text(f"exponent of {species}")
        axis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    low, high = points.min(axis=0) - 0.7, points.max(axis=0) + 0.7
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    return ax


def _has_low_spikes(times: Array, amounts: Array) -> bool:
    """Whether it rises tenfold late in the run, to a height that its early peak would flatten."""
    peak = amounts.max()
    late = np.maximum(amounts[times >= times[-1] / 2], _NOISE * peak)
    return bool(0 < late.max() < 0.05 * peak and (late > 10 * np.minimum.accumulate(late)).any())


def with_time_axis(ax: Axes, times: Array, shares: Array) -> Axes:
    """A logarithmic axis, where most of the motion would be squeezed against the left edge."""
    steps = np.abs(np.diff(shares, axis=0)).sum(axis=1).cumsum()
    if steps.any() and not any(_has_low_spikes(times, column) for column in shares.T):
        early, half = (times[1:][np.searchsorted(steps, s * steps[-1])] for s in (0.02, 0.6))
        if half < 0.02 * times[-1]:
            ax.set_xscale("log")
            ax.set_xlim(early, times[-1])
    ax.set_xlabel("time")
    ax.spines[["top", "right"]].set_visible(False)
    return ax
