"""A model without the species that are absent, or that only accumulate."""

from contextlib import suppress
from dataclasses import replace

from sbml_wr.errors import Unsupported
from sbml_wr.exact.formula import Formula
from sbml_wr.exact.numbers import ZERO
from sbml_wr.model.definition import Model
from sbml_wr.odes.scope import initial_formula

from .relation import SetAside


def core_model(model: Model, aside: SetAside) -> Model:
    """They stay as constants. Initial assignments fix them, so none counts as a kept parameter."""
    gone = {*aside.absent, *aside.accumulating}
    held = {id: replace(model.quantities[id], boundary=True) for id in gone}
    starts: dict[str, Formula] = dict.fromkeys(aside.absent, ZERO)
    for id in aside.accumulating:
        with suppress(Unsupported):  # it has no value
            starts[id] = initial_formula(model, id)
    events = (
        replace(event, assignments=tuple(a for a in event.assignments if a[0] not in gone))
        for event in model.events
    )
    return replace(
        model,
        quantities={**model.quantities, **held},
        initial_assignments={**model.initial_assignments, **starts},
        rate_rules={id: rate for id, rate in model.rate_rules.items() if id not in gone},
        events=tuple(event for event in events if event.assignments),
    )
