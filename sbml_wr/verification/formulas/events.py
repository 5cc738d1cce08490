"""When models switch, and whether two have the same events. No run is sure to reach them all."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property

from sbml_wr.errors import LimitReached, Unsupported
from sbml_wr.exact import formula
from sbml_wr.exact.numbers import to_float
from sbml_wr.model.definition import Event, Model
from sbml_wr.odes.processes import find_variables
from sbml_wr.odes.scope import Scope

from .forms import TIME, Form, Forms, Heaviside, names, number, scaled, symbol
from .judge import Judge
from .reader import Reader, RunReader
from .twins import Mismatch, Twin, Unproved

_FLAGS = {
    "persistent": "persistent",
    "initial_value": "initialValue",
    "use_values_from_trigger_time": "useValuesFromTriggerTime",
}


def switch_times(*models: Model) -> list[float]:
    """When the models' events and pulses come, as far as that follows from the time alone."""
    return sorted({time for model in models for time in _switch_times(model) if time > 0})


def _switch_times(model: Model) -> Iterator[float]:
    formulas = [*model.formulas(), *(r.law for r in model.reactions if r.law is not None)]
    if not any(formula.TIME in formula.walk(f) for f in formulas):
        return
    forms, variables = Forms(), find_variables(Scope(model))
    read = RunReader(Reader(model, forms, {}), {id: symbol(id) for id in variables})
    for f in formulas:
        with suppress(Unsupported, LimitReached):
            read(f)
    yield from (to_float(step.threshold) for step in forms.steps.values() if _is_timed(forms, step))


def _is_timed(forms: Forms, step: Heaviside) -> bool:
    return forms.atoms[step.base].args[0] == symbol(TIME)


class Jump:
    """An event in normal form. `leaves` gives the leaf of each symbol that events can set."""

    def __init__(self, event: Event, read: RunReader, leaves: Mapping[str, Twin]) -> None:
        self.event, self._read = event, read
        self.values = {
            leaves[id].id: scaled(read.assigned(id, value), leaves[id].factor)
            for id, value in event.assignments
            if id in leaves
        }

    @cached_property
    def timing(self) -> dict[str, Form]:
        parts = {"delay": self.event.delay, "priority": self.event.priority}
        given = {name: self._read(f) for name, f in parts.items() if f is not None}
        return {"trigger": self._read.truth(self.event.trigger), **given}

    @property
    def name(self) -> str:
        if self.event.id:
            return f"event {self.event.id}"
        return f"the event that sets {self.event.assignments[0][0]}"

    def parts(self, needed: set[str]) -> dict[str, Form]:
        values = {f"value for {id}": form for id, form in self.values.items() if id in needed}
        return self.timing | values

    def flags(self) -> dict[str, bool]:
        return {name: getattr(self.event, field) for field, name in _FLAGS.items()}


def with_causes(forms: Forms, leaves: set[str], jumps: Sequence[Jump]) -> set[str]:
    """These leaves, and all on which the events that set them depend, again and again."""
    needed: set[str] = set()
    while new := leaves - needed:
        needed |= new
        setting = (jump for jump in jumps if not new.isdisjoint(jump.values))
        leaves = forms.leaves(form for jump in setting for form in jump.parts(new).values())
    return needed


def compare_events(
    judge: Judge, first: Sequence[Jump], second: Sequence[Jump], needed: set[str]
) -> None:
    """Pair the events that set what is needed, in whatever order. Raises Mismatch.

    Events that are written differently can still do the same: one may be split in two, or carry a
    flag that never matters. So a difference here is Unproved, but for one plain case.
    """
    ours, theirs = (
        [j for j in side if not needed.isdisjoint(j.values)] for side in (first, second)
    )
    _open_lone_triggers(judge.forms, ours, theirs)
    parts = {jump: jump.parts(needed) for jump in ours + theirs}

    def faults(a: Jump, b: Jump) -> Iterator[bool]:
        yield a.flags() != b.flags()
        for name in parts[a] | parts[b]:
            x, y = parts[a].get(name), parts[b].get(name)
            yield x is None or y is None or not judge.proves(([x], [y]))

    pairs, alone = [], []
    for jump in ours:
        if match := next((other for other in theirs if not any(faults(jump, other))), None):
            theirs.remove(match)
            pairs.append((jump, match))
        else:
            alone.append(jump)
    if len(alone) > len(theirs):
        raise Unproved(f"the second model has nothing like {alone[-1].name} of the first")
    if len(alone) < len(theirs):
        raise Unproved(f"the first model has nothing like {theirs[-1].name} of the second")
    for jump in alone:
        theirs.remove(nearest := min(theirs, key=lambda other: sum(faults(jump, other))))
        pairs.append((jump, nearest))
    for a, b in pairs:
        try:
            _compare_pair(judge, a, b, needed)
        except Mismatch as difference:
            if len(pairs) == 1 and _sets_other_numbers(a, b, needed):
                raise
            raise Unproved(*difference.args) from None


def _compare_pair(judge: Judge, a: Jump, b: Jump, needed: set[str]) -> None:
    for flag, value in a.flags().items():
        if value != b.flags()[flag]:
            which = "first" if value else "second"
            raise Mismatch(f"{flag} of {a.name} is true only in the {which} model")
    first, second = a.parts(needed), b.parts(needed)
    for name in first | second:
        if name not in first or name not in second:
            which = "first" if name in first else "second"
            raise Mismatch(f"{a.name} has a {name} only in the {which} model")
        judge.require_digits(f"the {name} of {a.name}", ([first[name]], [second[name]]))


def _sets_other_numbers(a: Jump, b: Jump, needed: set[str]) -> bool:
    """Tell whether two events fire alike and set the same things to plain numbers."""
    values = [jump.values.get(id) for jump in (a, b) for id in needed & {*a.values, *b.values}]
    fires = number(a.timing["trigger"]) is None
    alike = a.timing == b.timing and a.flags() == b.flags()
    return fires and alike and all(x is not None and number(x) is not None for x in values)


def _open_lone_triggers(forms: Forms, *sides: Sequence[Jump]) -> None:
    """Read time >= 5 as time > 5, unless another event comes then and their order could change."""
    shared = set()
    for jumps in sides:
        steps = (names([jump.timing["trigger"]]) & forms.steps.keys() for jump in jumps)
        uses = Counter(forms.steps[name][:2] for own in steps for name in own)
        shared |= {place for place, n in uses.items() if n > 1}
    for jump in (jump for jumps in sides for jump in jumps):
        match list(jump.timing["trigger"].items()):
            case [(((name, 1),), 1)] if (step := forms.steps.get(name)) and _is_timed(forms, step):
                if step[:2] not in shared:
                    jump.timing["trigger"] = forms.step(step.base, step.threshold, strict=True)
