"""When models switch, and whether two have the same events. No run is sure to reach them all."""

from collections.abc import Iterator, Mapping
from random import Random

from ..domain.formula import TIME, Apply, Formula, symbols, walk
from ..domain.model import Event, Model
from ..domain.numbers import ONE, Rational, to_float
from ..errors import Unsupported
from .scope import Scope
from .twins import RELATIVE, Mismatch, Twin, random_amounts, scope_at, volume

_ORDER = {"gt": 1, "geq": 1, "lt": -1, "leq": -1}
_RELATIONS = (*_ORDER, "eq", "neq")
_LOGIC = ("and", "or", "xor", "not", "implies")
_STATES = 3

Mark = tuple[str, list[Rational]]  # what something is, and its values at the random states


def switch_times(*models: Model) -> list[float]:
    """The constants that the models compare with the time: when their events and pulses come."""
    return sorted({time for model in models for time in _switch_times(model) if time > 0})


def pair_events(a: Model, b: Model, twins: Mapping[str, Twin]) -> list[tuple[Event, Event]]:
    """The events that bear on the dynamics, paired by timing and by what they do to variables.

    Raises Mismatch.
    """
    draw, start, scopes = Random(0), Scope(a), (list[Scope](), list[Scope]())
    for _ in range(_STATES if a.events or b.events else 0):
        time = Rational(draw.randint(1, 10**4), 10**3)
        for own, model, amounts in zip(
            scopes, (a, b), random_amounts(start, twins, draw), strict=True
        ):
            own.append(scope_at(model, amounts, {}, time))
    first = {id: Twin(id, ONE) for id in twins}
    second = {twin.id: Twin(id, twin.factor) for id, twin in twins.items()}
    others = [(event, _marks(event, scopes[1], second)) for event in _effective(b, second)]
    pairs = []
    for event in _effective(a, first):
        marks = _marks(event, scopes[0], first)
        if (match := next((other for other in others if _alike(marks, other[1])), None)) is None:
            raise Mismatch(f"the second model has no event like {_name(event)} of the first")
        others.remove(match)
        pairs.append((event, match[0]))
    if others:
        raise Mismatch(f"the first model has no event like {_name(others[0][0])} of the second")
    return pairs


def _switch_times(model: Model) -> Iterator[float]:
    scope = Scope(model)
    clocks: list[Formula] = [TIME, *(id for id, f in model.assignment_rules.items() if f == TIME)]
    formulas = [*model.formulas(), *(r.law for r in model.reactions if r.law is not None)]
    for node in (node for formula in formulas for node in walk(formula)):
        if isinstance(node, Apply) and node.op in _RELATIONS:
            for other in node.args if any(clock in node.args for clock in clocks) else ():
                yield from map(to_float, _values([scope], other))


def _effective(model: Model, variables: Mapping[str, Twin]) -> list[Event]:
    """Those that set a variable, or anything that a rate or such an event depends on."""
    if not model.events:
        return []
    uses: dict[str, list[Formula]] = {
        id: [q.compartment, q.conversion_factor] for id, q in model.quantities.items()
    }
    for id, formula in [*Scope(model).definitions.items(), *model.rate_rules.items()]:
        uses.setdefault(id, []).append(formula)
    for reaction in model.reactions:
        for species, n in reaction.reactants + reaction.products:
            uses[species] += [reaction.id, n] if species in variables else []
    for event in model.events:
        for target, value in event.assignments:
            uses[target] += [value, *event.timing]
    queue, needed = list(variables), set(variables)
    for id in queue:
        new = {s for formula in uses.get(id, ()) for s in symbols(formula)} - needed
        queue += new
        needed |= new
    return [event for event in model.events if any(id in needed for id, _ in event.assignments)]


def _marks(event: Event, scopes: list[Scope], variables: Mapping[str, Twin]) -> list[Mark]:
    marks = [mark for formula in event.timing for mark in _timing_marks(formula, scopes)]
    amounts = []
    for target, value in event.assignments:
        if twin := variables.get(target):
            sizes = (twin.factor * volume(scope, target) for scope in scopes)
            values = zip(_values(scopes, value), sizes, strict=False)
            amounts.append((twin.id, [x * size for x, size in values]))
    return marks + sorted(amounts)


def _timing_marks(formula: Formula, scopes: list[Scope]) -> Iterator[Mark]:
    """A comparison counts as the difference of its sides, up to a positive factor."""
    if isinstance(formula, Apply) and formula.op in _LOGIC:
        yield formula.op, []
        yield from (mark for part in formula.args for mark in _timing_marks(part, scopes))
    elif isinstance(formula, Apply) and formula.op in _RELATIONS and len(formula.args) == 2:
        gaps = _values(scopes, Apply("minus", formula.args[:: _ORDER.get(formula.op, 1)]))
        size = max([*map(abs, gaps)], default=ONE) or ONE
        yield "gt" if formula.op in _ORDER else formula.op, [gap / size for gap in gaps]
    else:
        yield "value", _values(scopes, formula)


def _values(scopes: list[Scope], formula: Formula) -> list[Rational]:
    try:
        return [scope.value(formula) for scope in scopes]
    except Unsupported:  # the simulation alone can compare it
        return []


def _alike(first: list[Mark], second: list[Mark]) -> bool:
    return [what for what, _ in first] == [what for what, _ in second] and all(
        abs(x - y) <= RELATIVE * abs(x)
        for (_, xs), (_, ys) in zip(first, second, strict=True)
        for x, y in zip(xs, ys, strict=False)
    )


def _name(event: Event) -> str:
    return event.id or f"the one that sets {event.assignments[0][0]}"
