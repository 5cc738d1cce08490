"""Graphviz's layout, drawn by matplotlib."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch, PathPatch, Polygon
from matplotlib.path import Path
from matplotlib.textpath import TextPath

from sbml_wr.simulation.runner import Array

from .graphs import CLASS, laid_out
from .pictures import Picture


def draw_graph(picture: Picture, ax: Axes) -> Axes:
    return _draw(laid_out(picture), ax)


def graph_figure(picture: Picture) -> Figure:
    """At the graph's own size."""
    graph = laid_out(picture)
    width, height = _points(graph.graph_attr["bb"])[1]
    figure = Figure(((width + 8) / 72, (height + 8) / 72))
    _draw(graph, figure.add_axes((0, 0, 1, 1)))
    return figure


def _points(text: str) -> Array:
    return np.array(text.replace(",", " ").split(), dtype=float).reshape(-1, 2)


def _draw(graph: Any, ax: Axes) -> Axes:
    for cluster in graph.subgraphs():
        _box(ax, *_points(cluster.graph_attr["bb"]), fc=CLASS, ec="none")
    for edge in graph.edges():
        _spline(ax, edge.attr)
        if label := edge.attr.get("label"):
            _text(ax, _points(edge.attr["lp"])[0], label.strip(), edge.attr["color"], 9.5)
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
        _text(ax, centre, node.attr["label"], "k")
    low, high = _points(graph.graph_attr["bb"])
    ax.set(xlim=(low[0] - 4, high[0] + 4), ylim=(low[1] - 4, high[1] + 4), aspect="equal")
    ax.set_axis_off()
    return ax


def _text(ax: Axes, centre: Array, label: str, colour: str, size: float = 10.5) -> None:
    lines = label.split("\\n")
    for number, line in enumerate(lines):
        text = TextPath((0, 0), line, size=size)  # as a path, it scales with the boxes
        shift = [-text.vertices[:, 0].max() / 2, 13 * ((len(lines) - 1) / 2 - number) - 3.8]
        ax.add_patch(PathPatch(Path(text.vertices + centre + shift, text.codes), fc=colour, lw=0))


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
