"""Plots. Each takes matplotlib axes, or makes them, and returns them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch, PathPatch, Polygon
from matplotlib.path import Path
from matplotlib.textpath import TextPath

from ..api.model import KineticModel
from ..api.result import Result
from ..api.verification import Verification
from ..domain.complexes import show_monomial
from ..domain.network import Network
from ..domain.numbers import to_float
from ..errors import InputError
from ..simulation.runner import Array
from ..simulation.trials import THRESHOLD, Trial
from .graphs import CLASS, MARKED, PALETTE, Picture, laid_out, picture_of


def plot_trajectories(what: Result | Verification, ax: Axes | None = None) -> Axes:
    """The input as lines and the output as circles, for the eight species that move most."""
    (trial, shown), ax = _shown(what), _axes(ax)
    peaks = np.abs(trial.first).max(axis=0)
    sizes = [peaks[j] for j in shown.values() if peaks[j]] or [1.0]
    relative = max(sizes) > 100 * min(sizes)
    lines = []
    for colour, j in zip(PALETTE, shown.values(), strict=False):
        unit = peaks[j] if relative and peaks[j] else 1
        lines += ax.plot(trial.times, trial.first[:, j] / unit, color=colour, linewidth=1.4)
        ax.plot(
            trial.times,
            trial.second[:, j] / unit,
            "o",
            color=colour,
            ms=4,
            mfc="none",
            markevery=0.05,
        )
    ax.set_ylabel("share of the peak" if relative else "amount")
    ax.legend(
        lines,
        list(shown),
        fontsize="small",
        frameon=False,
        loc="center left",
        bbox_to_anchor=(1, 0.5),
    )
    return _with_time(ax, trial)


def plot_difference(what: Result | Verification, ax: Axes | None = None) -> Axes:
    """The largest difference of any species at each time, as a share of that species' peak."""
    (trial, _), ax = _shown(what), _axes(ax)
    ax.semilogy(trial.times, np.maximum(trial.errors.max(axis=1), 1e-16), color=PALETTE[0], lw=1)
    ax.axhline(THRESHOLD, color=PALETTE[5], linestyle="--", linewidth=1)
    ax.annotate(
        "most that passes",
        (0.02, THRESHOLD),
        (0, 4),
        ("axes fraction", "data"),
        "offset points",
        fontsize="small",
    )
    ax.set_ylim(3e-17, 100 * max(THRESHOLD, trial.error))
    ax.set_ylabel("relative difference")
    return _with_time(ax, trial)


def plot_vectors(what: Result | KineticModel, ax: Axes | None = None) -> Axes:
    """For two species: each monomial as a point, with the direction of its net vector."""
    system = (what.model if isinstance(what, Result) else what)._frozen
    if system is None or len(system.species) != 2:
        raise InputError("Only polynomial ODEs in two species can be drawn in the plane.")
    marked = what.reason.complexes if isinstance(what, Result) and what.reason else ()
    ax = _axes(ax)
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


def plot_graph(what: Result | Network, ax: Axes | None = None, which: str | None = None) -> Axes:
    """The reaction graph. Of a result, `which` is "before" or "after"."""
    return _draw(laid_out(picture_of(what, which)), _axes(ax))


def graph_figure(picture: Picture) -> Figure:
    """At the graph's own size."""
    graph = laid_out(picture)
    width, height = _points(graph.graph_attr["bb"])[1]
    figure = Figure(((width + 8) / 72, (height + 8) / 72))
    _draw(graph, figure.add_axes((0, 0, 1, 1)))
    return figure


def _axes(ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    return ax


def _shown(what: Result | Verification) -> tuple[Trial, dict[str, int]]:
    """The first run in which anything moves, and its liveliest species."""
    verification = what.verification if isinstance(what, Result) else what
    if verification is None or not verification._trials:
        raise InputError("Nothing was simulated, so there is nothing to plot.")
    trial = next((t for t in verification._trials if t.moves), verification._trials[0])
    spans = np.ptp(trial.first, axis=0)
    columns = sorted(np.argsort(-spans, kind="stable")[: len(PALETTE)])
    return trial, {verification.species[j]: int(j) for j in columns}


def _with_time(ax: Axes, trial: Trial) -> Axes:
    """A logarithmic axis, where most of the motion would be squeezed against the left edge."""
    steps = np.abs(np.diff(trial.first / trial.scale, axis=0)).sum(axis=1).cumsum()
    early, half = (trial.times[1:][np.searchsorted(steps, s * steps[-1])] for s in (0.02, 0.6))
    if half < 0.02 * trial.times[-1]:
        ax.set_xscale("log")
        ax.set_xlim(early, trial.times[-1])
    ax.set_xlabel("time")
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _points(text: str) -> Array:
    return np.array(text.replace(",", " ").split(), dtype=float).reshape(-1, 2)


def _draw(graph: Any, ax: Axes) -> Axes:
    for cluster in graph.subgraphs():
        _box(ax, *_points(cluster.graph_attr["bb"]), fc=CLASS, ec="none")
    for edge in graph.edges():
        _spline(ax, edge.attr)
    for node in graph.nodes():
        centre = _points(node.attr["pos"])[0]
        half = 36 * np.array([float(node.attr["width"]), float(node.attr["height"])])
        width = float(node.attr.get("penwidth") or 1)
        _box(
            ax,
            centre - half,
            centre + half,
            fc=node.attr["fillcolor"],
            ec="#555555",
            lw=0.8 * width,
        )
        lines = node.attr["label"].split("\\n")
        for number, line in enumerate(lines):
            text = TextPath((0, 0), line, size=10.5)  # as a path, it scales with the boxes
            shift = [-text.vertices[:, 0].max() / 2, 13 * ((len(lines) - 1) / 2 - number) - 3.8]
            ax.add_patch(PathPatch(Path(text.vertices + centre + shift, text.codes), fc="k", lw=0))
    low, high = _points(graph.graph_attr["bb"])
    ax.set(xlim=(low[0] - 4, high[0] + 4), ylim=(low[1] - 4, high[1] + 4), aspect="equal")
    ax.set_axis_off()
    return ax


def _box(ax: Axes, low: Array, high: Array, **style: Any) -> None:
    (x, y), (width, height) = low + 5, high - low - 10
    ax.add_patch(FancyBboxPatch((x, y), width, height, "round,pad=5", **style))


def _spline(ax: Axes, attributes: Any) -> None:
    """Graphviz gives the arrows' tips as s,x,y and e,x,y, and then the Bézier points."""
    parts, colour = attributes["pos"].split(), attributes["color"]
    points = _points(" ".join(part for part in parts if part[0] not in "se"))
    path = Path(points, [Path.MOVETO] + [Path.CURVE4] * (len(points) - 1))
    width = 0.8 * float(attributes["penwidth"])
    ax.add_patch(PathPatch(path, fc="none", ec=colour, lw=width, ls=attributes["style"]))
    for part in parts:
        if part[0] in "se":
            tip, base = _points(part[2:])[0], points[0 if part[0] == "s" else -1]
            side = 0.38 * (tip - base)[::-1] * [1, -1]
            ax.add_patch(Polygon([tip, base + side, base - side], fc=colour, lw=0))
