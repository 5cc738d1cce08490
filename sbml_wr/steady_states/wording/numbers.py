"""Steady states as numbers, in the model's own units: a table, and JSON."""

from collections.abc import Mapping, Sequence

from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.results.certificate import Json
from sbml_wr.results.summary import Section, Table, View
from sbml_wr.steady_states.rules.equations import SteadyState

from .checks import STABILITY

_BRIEF_STATES = 5


def state_record(loaded: LoadedModel, state: SteadyState) -> Json:
    return state._asdict() | {"concentrations": loaded.units.concentrations(state.amounts)}


def state_row(loaded: LoadedModel, state: SteadyState) -> Json:
    """Give a row for a DataFrame or a CSV file. No id has a space, so no column is overwritten."""
    return {"is stable": state.stable} | loaded.units.shown(state.amounts)


def states_section(
    loaded: LoadedModel,
    states: Sequence[SteadyState],
    view: View,
    shown: Sequence[str] = (),
    seen: Mapping[str, str] = {},
) -> Section:
    """Give each state a column, and one more to what was `seen` in a simulation."""
    units, title = loaded.units, "Steady states" if states else "Seen in the simulation"
    if view is View.BRIEF and len(states) > _BRIEF_STATES:
        title = f"{_BRIEF_STATES} of the {len(states)} steady states"
        states = sorted(states, key=lambda state: not state.stable)[:_BRIEF_STATES]
    columns = [units.shown(state.amounts) for state in states]
    ids = list(dict.fromkeys([*(columns[0] if columns else ()), *seen]))
    ids = [id for id in shown if id in ids] or ids
    if view is View.BRIEF and len(states) > 1:  # so that a cut keeps those that tell them apart
        ids.sort(key=lambda id: -round(contrast([column.get(id, 0) for column in columns]), 1))
    heads = ["Species", *(STABILITY[state.stable].capitalize() for state in states)]
    heads += ["Simulated"] * bool(seen)
    has_units = not units.common(ids) and any(map(units.of, ids))
    rows = [
        [
            loaded.model.label(id) if view is not View.BRIEF else _short_label(loaded, id),
            *(f"{column[id]:.6g}" if id in column else "" for column in columns),
            *[seen.get(id, "")] * bool(seen),
            *[units.of(id)] * has_units,
        ]
        for id in ids
    ]
    table = Table([*heads, *["Unit"] * has_units], rows)
    return Section(f"{title} ({units.measure(ids)})", table=table)


def contrast(values: Sequence[float]) -> float:
    """Tell how much some amounts differ, from 0 to 1."""
    return (max(values) - min(values)) / (max(map(abs, values)) or 1)


def _short_label(loaded: LoadedModel, id: str) -> str:
    label = loaded.model.label(id)
    return label if len(label) <= 36 else id
