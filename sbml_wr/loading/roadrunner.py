"""A RoadRunner's model as it stands, which its SBML does not say."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from sbml_wr.english import some
from sbml_wr.errors import InputError, Unsupported
from sbml_wr.exact.numbers import Rational, rational, to_float
from sbml_wr.formats.document import Document, load
from sbml_wr.formats.files import Source
from sbml_wr.formats.xml import serialize
from sbml_wr.model.definition import Kind, Model
from sbml_wr.odes.processes import find_variables
from sbml_wr.odes.scope import Scope, amount_of

from .loaded import LoadedModel


def from_roadrunner(runner: Any) -> LoadedModel:
    """Read the model with its current values, but what a run has moved at its initial value."""
    try:
        text = runner.getSBML()
    except RuntimeError:
        raise InputError("The RoadRunner holds no model.") from None
    document = load(Source(text.encode()))
    model, has_run = document.model, runner.model.getTime() != 0
    by_events = model.event_targets()
    moved = {*find_variables(Scope(model)), *by_events}
    fresh: Any = type(runner)(text) if by_events else None  # events may fire as it is loaded
    amounts, stale = {}, []
    for id, q in model.quantities.items():
        if q.kind is not Kind.LOCAL and id not in model.assignment_rules:
            with suppress(RuntimeError):
                untouched = id in by_events and fresh.getValue(id) == runner.getValue(id)
                if id not in moved or not (has_run or untouched):
                    amounts[id] = runner.getValue(id)
                    continue
                if not untouched and runner.getValue(id) != runner.getValue(f"init({id})"):
                    stale.append(id)
                if id not in model.initial_assignments:
                    amounts[id] = runner.getValue(f"init({id})")
    if changed := _with_stoichiometries(document, amounts):
        document = load(Source(changed.encode()))
        model = document.model
    if stale:
        warning = (
            f"The RoadRunner has run, so the initial value of {some(stale)} is used, and not the "
            "present one. To choose a start, call reset() and then set it."
        )
        model = replace(model, warnings=(*model.warnings, warning))
    # A value that follows from others is replaced only if it no longer does.
    while (newer := _with_amounts(model, amounts)) is not model:
        model = newer
    return LoadedModel(document, model)


def _with_stoichiometries(document: Document, amounts: Mapping[str, float]) -> str | None:
    """Return the SBML with changed stoichiometries, if any: the reader folds them into numbers."""
    quantities, tree, changed = document.model.quantities, document.tree(), False
    assert tree is not None
    for element in tree.iter("{*}speciesReference"):
        id = element.get("id", "")
        if (
            id in amounts
            and isinstance(value := quantities[id].value, Rational)
            and to_float(value) != amounts[id]
        ):
            element.set("stoichiometry", repr(amounts[id]))
            changed = True
    return serialize(tree) if changed else None


def _with_amounts(model: Model, amounts: Mapping[str, float]) -> Model:
    scope, stale = Scope(model), []
    for id, amount in amounts.items():
        with suppress(Unsupported):
            if math.isfinite(amount) and not math.isclose(
                to_float(amount_of(scope, id)), amount, rel_tol=1e-14
            ):
                stale.append(id)
    if not stale:
        return model
    stale = [id for id in stale if id not in model.initial_assignments] or stale
    quantities = {
        id: replace(model.quantities[id], value=rational(amounts[id]), value_is_concentration=False)
        for id in stale
    }
    initial = {id: f for id, f in model.initial_assignments.items() if id not in quantities}
    return replace(
        model, quantities={**model.quantities, **quantities}, initial_assignments=initial
    )
