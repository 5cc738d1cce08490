"""The report on an answer: its summary, and then the model itself."""

from contextlib import suppress
from typing import Any

from sbml_wr.english import count, sentence
from sbml_wr.errors import LimitReached
from sbml_wr.exact.formula import Formula, show
from sbml_wr.exact.numbers import Rational, brief
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.model.definition import Kind, Model, Quantity, Reaction, Side

from .drawing.pictures import written_picture
from .inspection import odes_of
from .page import GRAPH_TITLE, drawn, render
from .summary import Summary, View

_WIDEST = 400  # characters of a formula


def report_html(summary: Summary, loaded: LoadedModel) -> str:
    view = _summary_view(summary, loaded)
    has_graph = any(section.title == GRAPH_TITLE for section in view["sections"])
    return render("report.html", **view, model=_model_view(loaded, graph=not has_graph))


def notebook_html(summary: Summary, loaded: LoadedModel) -> str:
    """A notebook's cell leaves the model out."""
    return render("cell.html", **_summary_view(summary, loaded))


def _summary_view(summary: Summary, loaded: LoadedModel) -> dict[str, Any]:
    message = summary.message
    details = summary.notes
    if reason := message.plain or message.reason:
        is_id = reason.split()[0] in loaded.model.quantities  # which keeps its case
        details.insert(0, reason.removesuffix(".") + "." if is_id else sentence(reason))
    return {
        "summary": summary,
        "headline": message.headline.removesuffix(".") + ".",
        "details": " ".join(details),
        "sections": summary.sections_for(View.PAGE),
    }


def _model_view(loaded: LoadedModel, graph: bool) -> dict[str, Any]:
    """Gather what the macros `heading`, `the_model` and `source` show."""
    model, odes, rates_vary = loaded.model, {}, False
    with suppress(LimitReached):
        odes, rates_vary = odes_of(loaded), bool(loaded.varying)
    picture = written_picture(loaded) if graph else None
    shown = [q for q in model.quantities.values() if _is_state(q, model)]
    return {
        "title": loaded.title or "Model",
        "size": _size(model),
        "graph": picture and drawn(picture),
        "reactions": [_reaction(reaction) for reaction in model.reactions],
        "species": [_species(quantity, model) for quantity in shown],
        "rules": _rules(model),
        "odes": [f"{s}' = {side}" for s, side in odes.items()],
        "rates_vary": rates_vary,
        "source": loaded.path.name if loaded.path else loaded.biomodels_id or model.id,
        "sha256": loaded.document.sha256,
    }


def _size(model: Model) -> str:
    species = sum(quantity.kind is Kind.SPECIES for quantity in model.quantities.values())
    parts = {"reaction": model.reactions, "rate rule": model.rate_rules, "event": model.events}
    counts = [count(len(own), noun) for noun, own in parts.items() if own]
    return ", ".join([f"{species} species", *counts] if species else counts)


def _is_state(quantity: Quantity, model: Model) -> bool:
    return quantity.kind is Kind.SPECIES or quantity.id in model.rate_rules


def _reaction(reaction: Reaction) -> tuple[str, str, str]:
    arrow = "<->" if reaction.reversible else "->"
    name = reaction.name if reaction.name != reaction.id else ""
    return (
        f"{reaction.id} ({name})" if name else reaction.id,
        f"{_side(reaction.reactants)} {arrow} {_side(reaction.products)}",
        "none is given" if reaction.law is None else _formula(reaction.law),
    )


def _side(side: Side) -> str:
    def one(species: str, n: Formula) -> str:
        if n == 1:
            return species
        return f"{brief(n)} {species}" if isinstance(n, Rational) else f"({show(n)}) {species}"

    return " + ".join(one(species, n) for species, n in side) or "0"


def _species(quantity: Quantity, model: Model) -> tuple[str, str, str]:
    id = quantity.id
    if id in model.assignment_rules:
        start = "set by a rule"
    elif id in model.initial_assignments:
        start = _formula(model.initial_assignments[id])
    elif quantity.value is None:
        start = "none is given"
    else:
        start = _formula(quantity.value)
        if quantity.kind is Kind.SPECIES:
            start += " (concentration)" if quantity.value_is_concentration else " (amount)"
    return id, quantity.name if quantity.name != id else "", start


def _rules(model: Model) -> list[str]:
    rules = [f"{id}' = {_formula(rate)}" for id, rate in model.rate_rules.items()]
    rules += (f"{id} := {_formula(value)}" for id, value in model.assignment_rules.items())
    rules += (f"0 = {_formula(value)}" for value in model.algebraic_rules)
    for event in model.events:
        changes = ", ".join(f"{id} = {_formula(value)}" for id, value in event.assignments)
        delay = "" if event.delay is None else f", after {_formula(event.delay)}"
        rules.append(f"at {_formula(event.trigger)}{delay}: {changes}")
    return rules


def _formula(formula: Formula) -> str:
    return brief(formula) if isinstance(formula, Rational) else show(formula, _WIDEST)
