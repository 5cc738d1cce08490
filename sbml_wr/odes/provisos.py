"""What a claim for "all rate constants" or "all starts" takes as it is in the model."""

from collections.abc import Collection, Iterator
from functools import cache
from typing import NamedTuple

from sbml_wr.english import some
from sbml_wr.exact.formula import TIME, Apply, Formula, symbols, walk
from sbml_wr.model.definition import Kind, Model

from .bounds import Bounds
from .parameters import inputs_of, inputs_of_events, inputs_of_rates
from .rational.terms import RationalSystem
from .scope import Scope

# Differences have a proviso of their own, and a piecewise function has one for its conditions.
_PLAIN = {"plus", "minus", "times", "divide", "power", "root", "piecewise"}


class HiddenTotals(NamedTuple):
    """These are constants of the ODEs which another start would change.

    Each is a conserved total. A claim that was proved at their values does not hold for all starts,
    so every question takes its words for that from here.
    """

    catalysts: tuple[str, ...] = ()  # species that enter a rate, and that nothing changes
    computed: tuple[str, ...] = ()  # constants that an initial assignment computes from the start

    @property
    def ids(self) -> tuple[str, ...]:
        return self.catalysts + self.computed

    def clause(self, free: Collection[str] = ()) -> str:
        """Say what a claim keeps as it is, unless it was proved with that left `free`."""
        parts = []
        if catalysts := [s for s in self.catalysts if s not in free]:
            amounts = "amounts" if catalysts[1:] else "amount"
            parts.append(f"the present {amounts} of {some(catalysts)}")
        if self.computed:
            parts.append(f"{some(self.computed)} not computed anew from the start")
        return f"with {' and '.join(parts)}" if parts else ""


def hidden_totals(model: Model, variables: Collection[str]) -> HiddenTotals:
    """A boundary species, or one marked constant, is a parameter by the model's own word."""
    used, starts = inputs_of_rates(model) | inputs_of_events(model), set(variables)
    fixed = [
        q
        for id, q in model.quantities.items()
        if id in used and id not in starts and id not in model.assignment_rules
    ]
    return HiddenTotals(
        tuple(q.id for q in fixed if q.kind is Kind.SPECIES and not (q.boundary or q.constant)),
        tuple(
            q.id
            for q in fixed
            if q.id in model.initial_assignments and not starts.isdisjoint(inputs_of(model, [q.id]))
        ),
    )


class Provisos(NamedTuple):
    held: tuple[Formula, ...]  # whose sign or range other positive constants could change
    totals: HiddenTotals
    gapped: tuple[Formula, ...]  # piecewise functions whose cases are taken to cover all


def find_provisos(model: Model, system: RationalSystem, is_free: bool) -> Provisos:
    """Parameters that are free were read for all their values already."""
    used = inputs_of_rates(model) | inputs_of_events(model)
    totals = hidden_totals(model, system.variables)
    held = [*system.coincidences, *([] if is_free else _delicate(model, system, used))]
    held = [model.assignment_rules.get(f, f) if isinstance(f, str) else f for f in held]
    gapped = [f for f in _nodes(model, used) if f.op == "piecewise" and len(f.args) % 2 == 0]
    held = [f for f in dict.fromkeys(held) if f not in totals.computed]
    return Provisos(tuple(held), totals, tuple(gapped))


def _nodes(model: Model, used: set[str]) -> Iterator[Apply]:
    """Every operation in the rates, and in what events assign."""
    formulas = [r.law for r in model.reactions if r.law is not None] + [*model.rate_rules.values()]
    formulas += [rule for s, rule in model.assignment_rules.items() if s in used]
    formulas += [value for event in model.events for _, value in event.assignments]
    return (node for formula in formulas for node in walk(formula) if isinstance(node, Apply))


def _delicate(model: Model, system: RationalSystem, used: set[str]) -> Iterator[Formula]:
    """The parts of the rates of which less is known once every constant is only positive."""
    scope = Scope(model)
    moving = {*system.variables, *model.event_targets()}
    constants = model.quantities.keys() - moving - scope.definitions.keys()
    loose = Bounds(scope, system.variables, constants - model.initial_assignments.keys()).or_unknown

    @cache
    def is_fixed(formula: Formula) -> bool:
        if isinstance(formula, Apply):
            return formula != TIME and all(map(is_fixed, formula.args))
        if isinstance(formula, str) and formula in scope.definitions:
            return is_fixed(scope.definitions[formula])
        return formula not in moving

    for s in model.quantities:
        if (
            s in constants
            and s in used
            and not loose(s).has_positive_floor
            and scope.value_or_none(s)
        ):
            yield s
    for node in _nodes(model, used):
        is_constant = node.op not in _PLAIN and symbols(node) and is_fixed(node)
        if is_constant and not loose(node).has_positive_floor:
            yield node
    for event in model.events:
        for s, value in event.assignments:
            if system.jumps.get(s) and loose(value).low < 0:
                yield value
    for atom in system.atoms.values():
        span = loose(atom.formula)
        if (atom.changes or not isinstance(atom.formula, str)) and (
            (atom.nonnegative and span.low < 0)
            or (atom.positive and not span.has_positive_floor)
            or (atom.finite and not span.is_bounded)
        ):
            yield atom.formula
