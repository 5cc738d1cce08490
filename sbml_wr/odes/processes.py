"""What changes in a model, and what changes it."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from sbml_wr.errors import Unsupported
from sbml_wr.exact.complexes import Complex, Edge, make_complex
from sbml_wr.exact.formula import Formula, negative, product, show, total
from sbml_wr.exact.numbers import ONE, ZERO, Rational
from sbml_wr.model.definition import Kind, Model, Side, rule_label

from .expansion import Expansion
from .scope import Scope


@dataclass(frozen=True, slots=True)
class Process:
    """A reaction, or a rate rule as a reaction that makes its variable."""

    id: str
    label: str
    is_rule: bool
    reactants: Side
    products: Side
    rate: Formula | None  # in amount per time
    change: dict[str, Formula]  # of each variable, conversion factors included

    def law(self) -> Formula:
        if self.rate is None:
            raise Unsupported("no rate law")
        return self.rate

    def edge(self, scope: Scope) -> Edge:
        return _complex(self.reactants, scope), _complex(self.products, scope)

    def obstacle(self, what: object) -> str:
        formula = "" if self.rate is None else f": {show(self.rate)}"
        return f"{self.label} has {what}{formula}"


def find_variables(scope: Scope) -> tuple[str, ...]:
    """The variables of rate rules, and the species that some reaction changes on balance."""
    model = scope.model
    open_to_change = {
        q.id
        for q in model.quantities.values()
        if q.kind is Kind.SPECIES
        and not (q.boundary or q.constant or q.id in model.assignment_rules)
    }
    changed = set(model.rate_rules)
    expand = Expansion(scope, open_to_change | changed)
    for reaction in model.reactions:
        for species, change in _net(reaction.reactants, reaction.products).items():
            if species in open_to_change and species not in changed:
                try:
                    if expand(change) != ZERO:
                        changed.add(species)
                except Unsupported:  # it is named when the reaction is read
                    changed.add(species)
    return tuple(id for id in model.quantities if id in changed)


def processes(model: Model, variables: Collection[str]) -> Iterator[Process]:
    quantities = model.quantities
    moved = {s for s in variables if not (quantities[s].boundary or quantities[s].constant)}
    for reaction in model.reactions:
        reactants = tuple([entry for entry in reaction.reactants if entry[0] in variables])
        products = tuple([entry for entry in reaction.products if entry[0] in variables])
        change = {
            s: product([n, quantities[s].conversion_factor])
            if quantities[s].conversion_factor
            else n
            for s, n in _net(reactants, products).items()
            if s in moved and n != ZERO
        }
        yield Process(reaction.id, reaction.label, False, reactants, products, reaction.law, change)
    for id, rate in model.rate_rules.items():
        if quantities[id].concentration:
            rate = product([quantities[id].compartment, rate])
        yield Process(id, rule_label(id), True, (), ((id, ONE),), rate, {id: ONE})


def model_obstacles(expand: Expansion) -> list[str]:
    """What keeps the model as a whole from being a system of ODEs in amounts."""
    model = expand.scope.model
    found = list(model.obstacles)
    found += [f"it has the algebraic rule 0 = {show(rule)}" for rule in model.algebraic_rules]
    found += [f"{r.label} is marked fast" for r in model.reactions if r.fast]
    for id in model.quantities:
        if id in expand.variables:
            try:
                expand.volume(id)
            except Unsupported as what:
                found.append(f"it has {what}")
    if not expand.variables and not found:
        found.append("it has no dynamics: no reaction or rate rule changes anything")
    return list(dict.fromkeys(found))


def _net(reactants: Side, products: Side) -> dict[str, Formula]:
    net: dict[str, Formula] = {}
    for species, n in [*((s, negative(n)) for s, n in reactants), *products]:
        if species not in net:
            net[species] = n
        elif isinstance(before := net[species], Rational) and isinstance(n, Rational):
            net[species] = before + n
        else:
            net[species] = total([before, n])
    return net


def _complex(side: Side, scope: Scope) -> Complex:
    counts: dict[str, Rational] = {}
    for species, n in side:
        counts[species] = counts.get(species, ZERO) + scope.value(n)
    return make_complex(counts)
