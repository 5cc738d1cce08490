"""Asks tellurium about steady states, as a check on how the model was read."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from sbml_wr.exact.numbers import ONE

from .result import Probe, Steady, as_double
from .rules.equations import Odes, SteadyState

if TYPE_CHECKING:
    from sbml_wr.simulation.runner import Array, Course, Simulator

_SHARES = (0.3, 0.1, 0.01, 1e-3, 1e-4, 1e-6)  # of the way to another state, where a run starts


class Approach(NamedTuple):
    """A run that ended at a stable state, from a start with the same totals."""

    state: SteadyState
    share: float  # of the way from that state to another, at which it started
    course: "Course"  # its columns are those of the simulator


def probed(steady: Steady, simulator: "Simulator") -> Steady:
    """Adds tellurium's rates at the states that were found, and at one that the formulas give."""
    if steady.at_values is None or not (states := _examples(steady)):
        return steady
    return replace(steady, probe=probe(simulator, steady.at_values.odes, states))


def probe(simulator: "Simulator", odes: Odes, states: Iterable[Mapping[str, float]]) -> Probe:
    import numpy as np

    from sbml_wr.simulation.runner import SimulationFailed

    from .search.guessing import gross_rates

    errors, columns = [0.0], [simulator.ids.index(s) for s in odes.species]
    try:
        for state in states:
            rates = simulator.rates(_placed(simulator, state))[columns]
            sizes = np.array(gross_rates(odes, state))
            scales = np.where(sizes > 0, sizes, sizes.max() or 1)
            errors.append(float(np.nan_to_num(np.abs(rates) / scales, nan=1).max()))
    except SimulationFailed as failure:
        return Probe(None, str(failure))
    return Probe(max(errors))


def approaches(simulator: "Simulator", states: Sequence[SteadyState]) -> tuple[Approach, ...]:
    """Tries to reach each stable state, from as far towards another state as works."""
    import numpy as np

    from sbml_wr.simulation.ending import follow
    from sbml_wr.simulation.pilot import fastest_change, typical_state
    from sbml_wr.simulation.runner import SimulationFailed

    found, columns = [], [simulator.ids.index(s) for s in states[0].amounts]
    points = [_placed(simulator, state.amounts) for state in states]
    for n, state in enumerate(states):
        goal, other = points[n], points[n - 1]
        for share in _SHARES if state.stable else ():
            start = goal + share * (other - goal)
            allowed = 0.01 * np.abs(start - goal) + 1e-5 * goal + 1e-10 * goal.max()
            if (np.abs(start - goal) <= allowed).all():
                break  # a run that never moved would pass
            with suppress(SimulationFailed):
                fastest = fastest_change(simulator, typical_state(start), ())
                course = follow(simulator, start, fastest, columns).course
                if (np.abs(course.amounts[-1] - goal) <= allowed)[columns].all():
                    found.append(Approach(state, share, course))
                    break
    return tuple(found)


def _placed(simulator: "Simulator", amounts: Mapping[str, float]) -> "Array":
    """The species outside the core keep their starts."""
    state = simulator.start.copy()
    state[[simulator.ids.index(s) for s in amounts]] = list(amounts.values())
    return state


def _examples(steady: Steady) -> list[dict[str, float]]:
    states = [state.amounts for state in steady.counted.states] if steady.counted else []
    if steady.description.status != "formulas":
        return states
    read = steady.read
    start = {s: ends[1] for s, ends in read.start.items() if ends[1] > 0}
    typical = sorted(start.values())[len(start) // 2] if start else ONE
    values = steady.values({s: start.get(s, typical) for s in steady.description.free})
    amounts = {s: x for s in read.odes.species if (x := as_double(values.get(s)))}
    if steady.meets_conditions(values) and len(amounts) == len(read.odes.species):
        states.append(amounts)
    return states
