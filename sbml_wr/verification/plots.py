"""The trajectories of two models, and their difference, on matplotlib axes."""

import numpy as np
from matplotlib.axes import Axes

from sbml_wr.results.drawing.graphs import PALETTE
from sbml_wr.results.drawing.plots import courses, with_time_axis
from sbml_wr.simulation.trials import THRESHOLD, Trial, liveliest

from .agreement import Runs


def trajectories(runs: Runs, ax: Axes) -> Axes:
    """The input as lines and the output as circles, for the eight species that move most."""
    trial, shown = _shown(runs)
    times, amounts = trial.course[:2]
    lines = courses(times, {id: amounts[:, j] for id, j in shown.items()}, ax)
    for id, (colour, unit) in lines.items():
        second = trial.second[:, shown[id]] / unit
        ax.plot(trial.times, second, "o", color=colour, ms=4, mfc="none", markevery=0.05)
    return ax


def difference(runs: Runs, ax: Axes) -> Axes:
    """The largest difference of any species at each time, as a share of that species' peak."""
    trial, shown = _shown(runs)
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
    times, amounts = trial.course[:2]
    moving = amounts[:, list(shown.values())]
    peaks = np.abs(moving).max(axis=0)
    return with_time_axis(ax, times, moving / np.where(peaks, peaks, 1))


def _shown(runs: Runs) -> tuple[Trial, dict[str, int]]:
    """The first run in which anything moves, and its liveliest species."""
    trial = next((t for t in runs.trials if t.moves), runs.trials[0])
    return trial, {runs.species[j]: j for j in liveliest(trial)}
