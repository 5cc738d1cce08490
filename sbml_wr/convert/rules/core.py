"""The core of a model as a model of its own. No search is needed, so the checker can use it."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

from sbml_wr.errors import Unsupported
from sbml_wr.exact.formula import Formula, product, quotient, total
from sbml_wr.exact.numbers import ZERO
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.model.definition import Model
from sbml_wr.odes.processes import processes
from sbml_wr.odes.rational.core import absent_species, find_core, without
from sbml_wr.odes.scope import initial_formula

from .relation import SetAside


def core_model(model: Model, aside: SetAside) -> Model:
    """The species that are set aside stay as constants.

    Initial assignments fix their values, so that none counts as a kept parameter.
    """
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


def find_set_aside(loaded: LoadedModel, free: Collection[str]) -> SetAside | None:
    """What is outside the core for all values of `free`. None if that is nothing, or all."""
    core = find_core(loaded.reading(free).plain)
    if not (core.absent or core.accumulating) or not core.system.terms:
        return None
    return SetAside(core.absent, tuple(s for s in loaded.species if s in core.accumulating))


def can_be_set_aside(loaded: LoadedModel, aside: SetAside) -> bool:
    """The absent ones must stay zero whatever the others start at, since the claim says so."""
    system, absent = loaded.reading().plain, set(aside.absent)
    making = (term for term in system.terms if not absent.isdisjoint(term.vector))
    orders = (sum(n for s, n in term.monomial if s in absent) for term in making)
    if not absent <= absent_species(system) or any(order < 1 for order in orders):
        return False
    present, dropped = without(system, absent), set(aside.accumulating)
    needs = (present.needs(term) for term in present.terms if term.vector.keys() - dropped)
    return dropped <= set(present.species) and dropped.isdisjoint(system.watched.union(*needs))


def core_of(loaded: LoadedModel, aside: SetAside | None) -> LoadedModel:
    return replace(loaded, model=core_model(loaded.model, aside)) if aside else loaded


def accumulation(model: Model, aside: SetAside | None) -> dict[str, Formula]:
    """A rate rule for each species that accumulates, which names the model's own reactions."""
    species = aside.accumulating if aside else ()
    parts: dict[str, list[Formula]] = {s: [] for s in species if s not in model.rate_rules}
    for process in processes(replace(model, rate_rules={}), parts):
        for s, n in process.change.items():
            parts[s].append(product([n, process.id]))
    rules = {s: model.rate_rules[s] for s in species if s in model.rate_rules}
    for s, terms in parts.items():
        quantity = model.quantities[s]
        rate = total(terms)
        rules[s] = quotient(rate, quantity.compartment) if quantity.concentration else rate
    return rules
