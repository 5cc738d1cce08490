"""Asks tellurium for the rates at steady states, as a check on how the model was read."""

from dataclasses import replace

from sbml_wr.exact.numbers import ONE
from sbml_wr.loading.loaded import LoadedModel

from .result import Probe, Steady, as_double


def probed(steady: Steady, loaded: LoadedModel) -> Steady:
    """Adds tellurium's rates at the states that were found, and at one that the formulas give."""
    import numpy as np

    from sbml_wr.simulation.runner import SimulationFailed, Simulator

    from .search.guessing import gross_rates

    if steady.at_values is None or not (states := _examples(steady)):
        return steady
    odes = steady.at_values.odes
    errors = [0.0]
    try:
        simulator = Simulator(loaded.sbml, odes.species)
        for state in states:
            rates = simulator.rates(np.array([state[s] for s in odes.species]))
            sizes = np.array(gross_rates(odes, state))
            scales = np.where(sizes > 0, sizes, sizes.max() or 1)
            errors.append(float(np.nan_to_num(np.abs(rates) / scales, nan=1).max()))
    except SimulationFailed as failure:
        return replace(steady, probe=Probe(None, str(failure)))
    return replace(steady, probe=Probe(max(errors)))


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
