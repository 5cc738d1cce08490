"""A model's constants: those that a user can change, and those that follow from them."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from sbml_wr.exact.formula import symbols
from sbml_wr.exact.numbers import Rational
from sbml_wr.model.definition import Kind, Model

from .scope import Scope, symbols_through


def free_symbols(model: Model, volumes: bool) -> set[str]:
    """The constants that a user may change: what --keep-parameters keeps.

    What has an initial assignment is not among them, since it follows its inputs.
    """
    sizes = [id for id, q in model.quantities.items() if q.kind is Kind.COMPARTMENT]
    kept = {id for id, q in model.quantities.items() if q.kind is not Kind.STOICHIOMETRY}
    return kept - set(model.initial_assignments) - inputs_of(model, () if volumes else sizes)


def without_values(model: Model) -> list[str]:
    """The parameters that the rates use, and to which nothing gives a value."""
    defined = {*model.initial_assignments, *model.assignment_rules, *model.rate_rules}
    open_ = [
        id
        for id, q in model.quantities.items()
        if q.value is None and q.kind in (Kind.PARAMETER, Kind.LOCAL) and id not in defined
    ]
    used = inputs_of_rates(model) if open_ else set()
    return [id for id in open_ if id in used]


def inputs_of_rates(model: Model) -> set[str]:
    rates = [r.law for r in model.reactions if r.law is not None] + [*model.rate_rules.values()]
    named = [id for rate in rates for id in symbols(rate)]
    return inputs_of(model, named + stoichiometric_symbols(model))


def stoichiometric_symbols(model: Model) -> list[str]:
    """What stoichiometries and conversion factors are called, or are made of."""
    sides = (n for r in model.reactions for _, n in r.reactants + r.products)
    named = [id for id, q in model.quantities.items() if q.kind is Kind.STOICHIOMETRY]
    named += [q.conversion_factor for q in model.quantities.values() if q.conversion_factor]
    return list(dict.fromkeys([*named, *(id for n in sides for id in symbols(n))]))


def inputs_of(model: Model, ids: Iterable[str]) -> set[str]:
    """These symbols, and all that their rules and initial assignments name in the end."""
    if not (ids := list(ids)):
        return set()
    return symbols_through(ids, {**model.initial_assignments, **Scope(model).definitions})


def inputs_of_events(model: Model) -> set[str]:
    """All that the values which events assign depend on."""
    values = (value for event in model.events for _, value in event.assignments)
    return inputs_of(model, [id for value in values for id in symbols(value)])


def follows(model: Model, id: str, free: Collection[str]) -> bool:
    """Whether an initial assignment makes this symbol depend on free ones."""
    if not free or id not in model.initial_assignments:
        return False
    return any(source in free for source in inputs_of(model, [id]))


def with_values(model: Model, values: Mapping[str, Rational]) -> Model:
    """The model with these values of its symbols. Initial assignments follow them."""
    changed = {
        id: replace(q, value=values[id], value_is_concentration=q.concentration)
        for id, q in model.quantities.items()
        if id in values
    }
    initial = {id: f for id, f in model.initial_assignments.items() if id not in values}
    return replace(
        model,
        quantities={**model.quantities, **changed},
        initial_assignments=initial,
        default_starts=tuple(id for id in model.default_starts if id not in values),
    )
