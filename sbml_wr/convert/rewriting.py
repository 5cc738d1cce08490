"""Puts the reactions of a realization or a translation in place of a model's own."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from sbml_wr.exact.complexes import Edge, add, show_edge
from sbml_wr.exact.formula import Apply, Formula, negative, product, quotient, symbols, total
from sbml_wr.exact.numbers import Rational, rational, to_float
from sbml_wr.model.definition import Kind, Model, Quantity, Reaction, mass_action, side_of
from sbml_wr.model.draft import Draft, Rewritten
from sbml_wr.odes.fluxes.system import Flux
from sbml_wr.odes.polynomial.system import KineticSystem
from sbml_wr.odes.processes import processes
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
    """Write each law whole, as one reversible reaction if it runs both ways.

    A law that was split into its two directions would lose digits where these nearly cancel.
    """
    species = translation.network.species
    draft = Draft(model, species, {})
    old = {reaction.id: reaction for reaction in model.reactions}
    laws = {process.id: process.rate for process in processes(model, set(species))}
    placed: dict[str, list[tuple[Flux, Edge]]] = defaultdict(list)
    for flux, edge in translation.placement:
        placed[flux.origin].append((flux, edge))
    for origin, own in placed.items():
        law, reaction = laws[origin], old.get(origin)
        assert law is not None
        first = own[0][0]
        edges = [edge for flux, edge in own if flux.key == first.key]
        two_way = len(edges) < len(own)
        law = negative(law) if first.backward else law
        if len(edges) > 1:
            law = _defined(draft, f"{origin}_rate", law)
        else:
            law = _with_pieces_outside(draft, model, f"{origin}_part", law)
        weight = translation.weights[first.key]
        law = quotient(product([Rational(weight.denominator), law]), Rational(weight.numerator))
        for number, edge in enumerate(edges, 1):
            id, name = origin, reaction.name if reaction else ""
            role = str(number) if len(edges) > 1 else _role(first, two_way, reaction is None)
            if role:
                id, name = draft.names.fresh(f"{id}_{role}"), name and f"{name} ({role})"
            source, target = map(side_of, draft.carried(edge))
            draft.reactions.append(Reaction(id, source, target, law, name, reversible=two_way))
    return draft.finish()


def _role(flux: Flux, two_way: bool, of_rate_rule: bool) -> str:
    """The word that a new id ends in. A reaction that keeps its rate needs none."""
    if of_rate_rule:
        return "change" if two_way else "loss" if flux.backward else "gain"
    return "backward" if flux.backward else "rescaled" if flux.scale != 1 else ""


def _defined(draft: Draft, wanted: str, formula: Formula) -> str:
    id = draft.names.fresh(wanted)
    draft.quantities[id] = Quantity(id, Kind.PARAMETER, None, constant=False)
    draft.rules[id] = formula
    return id


def _with_pieces_outside(draft: Draft, model: Model, wanted: str, law: Formula) -> Formula:
    """Give a rule of its own to each piecewise function that uses the value of another rule.

    Inside a kinetic law, libroadrunner reuses such a value outside the piece that computed it, and
    then refuses its own code. It compiles the same function correctly in a rule.
    """

    def is_computed(id: str) -> bool:
        quantity = model.quantities.get(id)  # a reaction's id stands for its rate
        return not quantity or any(x in model.assignment_rules for x in (id, quantity.compartment))

    if not isinstance(law, Apply):
        return law
    if law.op == "piecewise" and any(map(is_computed, symbols(law))):
        return _defined(draft, wanted, law)
    return Apply(law.op, tuple([_with_pieces_outside(draft, model, wanted, x) for x in law.args]))
