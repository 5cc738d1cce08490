"""What changes in a model, and what changes it."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from sbml_wr.causes import Cause
from sbml_wr.english import some
from sbml_wr.errors import Unsupported
from sbml_wr.exact.complexes import Complex, Edge, Vector, make_complex
from sbml_wr.exact.formula import Formula, negative, product, show, total
from sbml_wr.exact.numbers import ONE, ZERO, Rational
from sbml_wr.exact.polynomials import Quotient
from sbml_wr.model.definition import Kind, Model, Side, rule_label

from .expansion import Dependence, Expansion, Value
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

    def parts(
        self, rate: Value, expand: Expansion, read: Callable[[Value], Value] = lambda value: value
    ) -> list[tuple[Value, Vector]]:
        """Rates with their vectors. A stoichiometry that is no number makes a rate of its own."""
        rate = read(rate)
        change = {s: read(expand(n)) for s, n in self.change.items()}
        numbers = {s: n for s, n in change.items() if not isinstance(n, Quotient) and n}
        varying = [(s, n) for s, n in change.items() if isinstance(n, Quotient)]
        return [(rate, numbers), *((expand.product([n, rate]), {s: ONE}) for s, n in varying)]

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


class Walk:
    """One pass over the processes of a model, which gathers all that keeps them from being read.

    Each view of the ODEs (polynomial terms, rational terms, fluxes, terms with free constants)
    reads every process inside `reading`, and then calls `finish`.
    """

    def __init__(self, expand: Expansion) -> None:
        self._expand = expand
        self.obstacles = model_obstacles(expand)
        self.culprits: list[str] = []
        self.cause = Cause.NOT_ODES if self.obstacles else Cause.NON_POLYNOMIAL

    def __iter__(self) -> Iterator[Process]:
        return processes(self._expand.scope.model, self._expand.variables)

    @contextmanager
    def reading(self, process: Process) -> Iterator[None]:
        """Note what is unsupported in a process, unless the process changes nothing."""
        try:
            yield
        except Unsupported as what:
            if process.change and what.cause is not Cause.NON_POLYNOMIAL:
                self.cause = Cause.NOT_ODES
            if process.change and f"it has {what}" not in self.obstacles:
                self.obstacles.append(process.obstacle(what))
                self.culprits.append(process.id)

    def finish(self) -> None:
        """Raise Unsupported with all the obstacles, if there are any."""
        if self.obstacles:
            cause = self.cause if self._expand.variables else Cause.NO_DYNAMICS
            raise Unsupported(some(self.obstacles, "; ", 8), cause=cause, ids=self.culprits)


def require_polynomial(rates: Iterable[Value], expand: Expansion) -> None:
    """Raise Unsupported unless the rates are polynomials in the variables."""
    if (dependence := max(map(expand.dependence, rates))) > Dependence.POLYNOMIAL:
        rational = dependence is Dependence.RATIONAL
        what = "a rational rate" if rational else "a rate that is not polynomial"
        raise Unsupported(what, cause=Cause.NON_POLYNOMIAL)


def negative_starts(scope: Scope, variables: Iterable[str]) -> list[str]:
    """A warning, if a variable starts below zero. The ODEs need no initial value."""
    if not (below := [id for id in variables if (scope.value_or_none(id) or 0) < 0]):
        return []
    return [f"Network theory is about nonnegative states, and {some(below)} starts below zero."]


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
