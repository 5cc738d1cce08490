"""Plots. Each takes matplotlib axes, or makes them, and returns them."""

from typing import Literal

from matplotlib.axes import Axes

from sbml_wr.convert.wording.pictures import picture_of
from sbml_wr.errors import InputError
from sbml_wr.results.drawing import plots
from sbml_wr.results.drawing.graph_figures import draw_graph
from sbml_wr.results.drawing.pictures import Picture
from sbml_wr.verification.agreement import Runs
from sbml_wr.verification.plots import difference, trajectories

from .base import answer_of
from .model import KineticModel, Network
from .reading import loaded_model
from .result import Result
from .verifying import Verification, runs_of


def plot_trajectories(what: Result | Verification, ax: Axes | None = None) -> Axes:
    """The input as lines and the output as circles, for the eight species that move most."""
    return trajectories(_runs(what), _axes(ax))


def plot_difference(what: Result | Verification, ax: Axes | None = None) -> Axes:
    """The largest difference of any species at each time, as a share of that species' peak."""
    return difference(_runs(what), _axes(ax))


def plot_vectors(what: Result | KineticModel, ax: Axes | None = None) -> Axes:
    """For two species: each monomial as a point, with the direction of its net vector."""
    system = loaded_model(what.model if isinstance(what, Result) else what).frozen
    if system is None or len(system.species) != 2:
        raise InputError("Only polynomial ODEs in two species can be drawn in the plane.")
    marked = what.reason.complexes if isinstance(what, Result) and what.reason else ()
    return plots.vectors(system, marked, _axes(ax))


def plot_graph(
    what: Result | Network, ax: Axes | None = None, which: Literal["before", "after"] | None = None
) -> Axes:
    """The reaction graph. Of a result, `which` chooses the graph."""
    picture = picture_of(answer_of(what), which) if isinstance(what, Result) else Picture(what)
    return draw_graph(picture, _axes(ax))


def _runs(what: Result | Verification) -> Runs:
    verification = what.verification if isinstance(what, Result) else what
    if verification is None or not runs_of(verification).trials:
        raise InputError("Nothing was simulated, so there is nothing to plot.")
    return runs_of(verification)


def _axes(ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    return ax
