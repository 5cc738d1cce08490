"""Mass action for the reactions that have no law."""

from collections.abc import Collection
from dataclasses import replace

from sbml_wr.english import count, some
from sbml_wr.exact.formula import Apply, Formula, product
from sbml_wr.model.definition import Kind, Model, Names, Quantity, Reaction, Side

from .processes import find_variables
from .scope import Scope


def assume_mass_action(model: Model) -> Model:
    """Each direction gets a constant with no value. A model that lacks no law is returned."""
    bare = [reaction for reaction in model.reactions if reaction.law is None]
    if not bare:
        return model
    names, quantities = Names(model.ids()), dict(model.quantities)
    blank, variables = _blank_species(model), find_variables(Scope(model))
    hidden = blank.difference(variables)  # as factors, they would switch their reactions off

    def rate(name: str, side: Side, modifiers: tuple[str, ...]) -> Formula:
        k = names.fresh(name)
        quantities[k] = Quantity(k, Kind.PARAMETER)
        powers = (s if n == 1 else Apply("power", (s, n)) for s, n in side if s not in hidden)
        return product([k, *powers, *(s for s in dict.fromkeys(modifiers) if s not in hidden)])

    def with_law(r: Reaction) -> Reaction:
        law = rate(f"k_{r.id}", r.reactants, r.modifiers)
        if r.reversible:
            law = Apply("minus", (law, rate(f"k_{r.id}_back", r.products, r.modifiers)))
        return replace(r, law=law)

    reactions = tuple(with_law(r) if r.law is None else r for r in model.reactions)
    warnings = [*model.warnings, _warning(bare, hidden)]
    zeros = [s for s in variables if quantities[s].value == 0]
    if zeros and _is_a_drawing(model, blank):
        quantities |= {s: replace(quantities[s], value=None) for s in zeros}
        warnings.append(
            "No species has an amount other than zero, so the start is taken as unknown."
        )
    return replace(model, quantities=quantities, reactions=reactions, warnings=tuple(warnings))


def _blank_species(model: Model) -> set[str]:
    """Those with no amount, or with the zero that an editor of diagrams writes for none."""
    defined = {*model.initial_assignments, *model.assignment_rules, *model.event_targets()}
    species = (q for q in model.quantities.values() if q.kind is Kind.SPECIES)
    return {q.id for q in species if q.value in (None, 0) and q.id not in defined}


def _is_a_drawing(model: Model, blank: Collection[str]) -> bool:
    """Whether the file gives a network and nothing of its dynamics."""
    species = (q.id for q in model.quantities.values() if q.kind is Kind.SPECIES)
    has_dynamics = model.rate_rules or any(r.law is not None for r in model.reactions)
    return not has_dynamics and all(s in blank for s in species)


def _warning(bare: list[Reaction], hidden: Collection[str]) -> str:
    text = (
        f"Mass action is assumed, as asked, for {count(len(bare), 'reaction')} with no law "
        f"({some(r.id for r in bare)}), with constants that have no value."
    )
    if reversible := [r.id for r in bare if r.reversible]:
        text += f" Those marked reversible run both ways ({some(reversible)})."
    if modified := [r.id for r in bare if r.modifiers]:
        text += f" Every modifier counts as a catalyst, even an inhibitor ({some(modified)})."
    if inside := sorted({s for r in bare for s in _factors(r) if s in hidden}):
        text += (
            " A species that never changes, and whose amount is zero or not given, is taken as "
            f"present and as part of the constants ({some(inside)})."
        )
    return text


def _factors(reaction: Reaction) -> list[str]:
    sides = reaction.reactants + (reaction.products if reaction.reversible else ())
    return [*dict(sides), *reaction.modifiers]
