"""A model whose reactions are being replaced, while all else in it keeps its meaning.

Every variable becomes a species that reactions can change, and whatever the remaining formulas
name of the old reactions becomes a parameter.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from sbml_wr.exact.complexes import Edge, make_complex
from sbml_wr.exact.formula import Formula, product, quotient, substitute, symbols
from sbml_wr.exact.numbers import ONE, Rational, brief

from .definition import Kind, Model, Names, Quantity, Reaction


@dataclass(frozen=True)
class Rewritten:
    model: Model
    carriers: Mapping[str, str]  # the species that carries each variable of the input
    promoted: Mapping[str, str]  # the global ids of what were local parameters


class Draft:
    """It starts as the model without reactions and rate rules. The caller adds the new ones."""

    def __init__(
        self, model: Model, variables: Iterable[str], scaling: Mapping[str, Rational]
    ) -> None:
        self._model = model
        self.names = Names(model.ids())
        self.quantities = {
            id: replace(q, conversion_factor="") if q.conversion_factor else q
            for id, q in model.quantities.items()
        }
        self.rules: dict[str, Formula] = {}  # new ones, which may use the model's own
        self.rate_rules: dict[str, Formula] = {}
        self.reactions: list[Reaction] = []
        self._observables: dict[str, Formula] = {}
        self._initial = dict(model.initial_assignments)
        self._scaling = scaling
        self._carriers = {id: self._carry(id) for id in variables}

    def carried(self, edge: Edge) -> Edge:
        if not self._observables:
            return edge
        source, target = (make_complex({self._carriers[s]: n for s, n in y}) for y in edge)
        return source, target

    def finish(self) -> Rewritten:
        model = self._model
        events = tuple(
            replace(event, assignments=tuple(self._scaled(*a) for a in event.assignments))
            for event in model.events
        )
        draft = replace(
            model,
            quantities=self.quantities,
            reactions=tuple(self.reactions),
            initial_assignments=self._initial,
            assignment_rules={**self._observables, **model.assignment_rules, **self.rules},
            rate_rules=self.rate_rules,
            events=events,
        )
        draft = _keep_what_is_named(draft, model)
        promoted = {
            id: self.names.fresh(id.replace(".", "_")) for id in _homeless_locals(draft, model)
        }
        return Rewritten(_with_globals(draft, model, promoted), self._carriers, promoted)

    def _carry(self, id: str) -> str:
        """Return a species to hold the variable times its scale, and add it if it is new."""
        old, d = self.quantities[id], self._scaling.get(id, ONE)
        home = old.compartment or self._compartment()
        species = replace(old, kind=Kind.SPECIES, compartment=home, constant=False, boundary=False)
        if d == 1 and old.kind in (Kind.SPECIES, Kind.PARAMETER):
            self.quantities[id] = species
            return id
        new = self.names.fresh(f"{id}_value" if d == 1 else f"{id}_scaled")
        value = old.value * d if isinstance(old.value, Rational) else old.value
        name = f"{brief(d)} * {old.name or id}"
        self.quantities[new] = replace(species, id=new, value=value, name=name)
        self.quantities[id] = replace(old, value=None, boundary=old.kind is Kind.SPECIES)
        self._observables[id] = quotient(new, d)
        if id in self._initial:
            self._initial[new] = product([d, self._initial.pop(id)])
        return new

    def _compartment(self) -> str:
        """Find a home for species that were parameters. They are amounts, so any size will do."""
        for q in self.quantities.values():
            if q.kind is Kind.COMPARTMENT and q.constant and q.id not in self._model.rate_rules:
                return q.id
        id = self.names.fresh("compartment_1")
        self.quantities[id] = Quantity(id, Kind.COMPARTMENT, ONE)
        return id

    def _scaled(self, target: str, value: Formula) -> tuple[str, Formula]:
        if target not in self._observables:
            return target, value
        return self._carriers[target], product([self._scaling.get(target, ONE), value])


def _keep_what_is_named(draft: Model, old: Model) -> Model:
    """Reactions and stoichiometries that formulas still name become parameters."""
    quantities, rules = dict(draft.quantities), dict(draft.assignment_rules)
    gone = {r.id: r for r in old.reactions}
    for reaction in draft.reactions:
        gone.pop(reaction.id, None)
    named = {*rules, *draft.rate_rules, *draft.initial_assignments, *draft.event_targets()}
    queue = [*draft.formulas(), *(r.law for r in draft.reactions if r.law and not r.mass_action)]
    for formula in queue:
        for id in symbols(formula):
            named.add(id)
            if id in gone and (law := gone[id].law) is not None:
                quantities[id] = Quantity(id, Kind.PARAMETER, None, False, gone.pop(id).name)
                rules[id] = law
                queue.append(law)
    for id, q in draft.quantities.items():
        if q.kind is Kind.STOICHIOMETRY:
            del quantities[id]
            if id in named:
                quantities[id] = replace(q, kind=Kind.PARAMETER)
    return replace(draft, quantities=quantities, assignment_rules=rules)


def _homeless_locals(draft: Model, old: Model) -> list[str]:
    """List the local parameters that are used outside their own reaction."""
    uses = [("", formula) for formula in draft.formulas()]
    uses += [(r.id, r.law) for r in draft.reactions if r.law is not None and not r.mass_action]
    outside = {id for home, f in uses for id in symbols(f) if id.partition(".")[0] != home}
    return [id for id, q in old.quantities.items() if q.kind is Kind.LOCAL and id in outside]


def _with_globals(draft: Model, old: Model, promoted: Mapping[str, str]) -> Model:
    reactions = {r.id for r in draft.reactions}
    quantities = {
        id: q
        for id, q in draft.quantities.items()
        if q.kind is not Kind.LOCAL or (id not in promoted and id.partition(".")[0] in reactions)
    }
    if not promoted:
        return replace(draft, quantities=quantities)
    for id, new in promoted.items():
        quantities[new] = replace(old.quantities[id], id=new, kind=Kind.PARAMETER)
    return replace(
        draft,
        quantities=quantities,
        assignment_rules={id: substitute(f, promoted) for id, f in draft.assignment_rules.items()},
        reactions=tuple(
            r if r.law is None else replace(r, law=substitute(r.law, promoted))
            for r in draft.reactions
        ),
    )
