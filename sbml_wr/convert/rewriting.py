"""Puts the reactions of a realization or a translation in place of a model's own."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from sbml_wr.exact.complexes import add, show_edge
from sbml_wr.exact.formula import Formula, total
from sbml_wr.exact.numbers import rational, to_float
from sbml_wr.model.definition import Kind, Model, Quantity, Reaction, mass_action, side_of
from sbml_wr.model.draft import Draft, Rewritten
from sbml_wr.odes.polynomial.system import KineticSystem
from sbml_wr.realization.result import Realization

from .verdict import Translation


def with_realization(
    model: Model,
    system: KineticSystem,
    realization: Realization,
    rate_rules: Mapping[str, Formula],
    precise: bool = False,
) -> Rewritten:
    """Write the network as mass action, with `rate_rules` for the species that it leaves out.

    With `precise`, a constant that no double equals is written as the sum of two.
    """
    draft = Draft(model, system.species, realization.scaling)
    draft.rate_rules = dict(rate_rules)
    units = {y: system.rate_unit(y, realization.scaling) for y in realization.network.complexes}
    for number, (edge, coefficients) in enumerate(realization.coefficients.items(), 1):
        compartment, scale, volumes = units[edge[0]]
        rate = {add(f, volumes) if volumes else f: c * scale for f, c in coefficients.items()}
        id = draft.names.fresh(f"wr_{number}")
        k = draft.names.fresh(f"k_{id}")
        rest = {f: c - rational(to_float(c)) for f, c in rate.items()} if precise else {}
        if list(rate) == [()] and not any(rest.values()):
            draft.quantities[k] = Quantity(k, Kind.PARAMETER, rate[()], sbo=_RATE_CONSTANT)
        else:
            draft.quantities[k] = Quantity(k, Kind.PARAMETER, None, False, sbo=_RATE_CONSTANT)
            rounded = {f: c - rest.get(f, 0) for f, c in rate.items()}
            draft.rules[k] = total([system.formula(rounded), system.formula(rest)])
        edge = draft.carried(edge)
        reaction = mass_action(id, edge, *([compartment, k] if compartment else [k]))
        draft.reactions.append(replace(reaction, name=show_edge(edge)))
    return draft.finish()


_RATE_CONSTANT = 153  # in the Systems Biology Ontology


def with_translation(model: Model, translation: Translation) -> Rewritten:
    """A reaction keeps its id where it keeps its law."""
    draft = Draft(model, translation.network.species, {})
    old = {reaction.id: reaction for reaction in model.reactions}
    directions = Counter(flux.origin for flux, _ in translation.placement)
    for flux, edge in translation.placement:
        reaction = old.get(flux.origin)
        id, name = flux.origin, reaction.name if reaction else ""
        if reaction is None or directions[id] > 1 or flux.rate != reaction.law:
            way = (("forward", "backward") if reaction else ("gain", "loss"))[flux.backward]
            if way == "forward" and directions[id] == 1 and flux.scale != 1:
                way = "rescaled"
            id, name = draft.names.fresh(f"{id}_{way}"), name and f"{name} ({way})"
        source, target = draft.carried(edge)
        draft.reactions.append(Reaction(id, side_of(source), side_of(target), flux.rate, name))
    return draft.finish()
