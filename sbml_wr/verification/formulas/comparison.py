"""Whether two models have the same ODEs, starts and events, up to a scaling that one states."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice, product

from sbml_wr.errors import Unsupported
from sbml_wr.exact.formula import symbols
from sbml_wr.exact.numbers import ONE, ZERO, to_float
from sbml_wr.model.definition import Kind, Model
from sbml_wr.odes.parameters import inputs_of, without_values
from sbml_wr.odes.processes import find_variables
from sbml_wr.odes.scope import Scope

from .events import Jump, compare_events, with_causes
from .forms import Form, Forms, monic, scaled, summed, symbol
from .judge import Judge
from .reader import Reader, RunReader
from .twins import Mismatch, Twin, Unproved

COEFFICIENTS = "coefficients"

_RENAMINGS = 24  # of the parameters that events set


@dataclass(frozen=True)
class Comparison:
    method: str | None  # None if the models hold more than can be read
    max_relative_error: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Pairing:
    a: Model
    b: Model
    twins: Mapping[str, Twin]
    absent: Collection[str]
    rewritten: bool
    free: Mapping[str, str]
    switched: tuple[set[str], set[str]]  # what changes in each model, though not by an ODE
    renaming: Mapping[str, str]  # from those of the first to those of the second
    nonnegative: Collection[str] = ()


class Comparer:
    """Compares two models under one pairing. The leaves are amounts, by the first model's ids."""

    def __init__(self, pair: Pairing, hasty: bool = False) -> None:
        self._pair = pair
        a, b = pair.a, pair.b
        self.forms = Forms([*pair.nonnegative, *map(_free, _nonnegative(a, pair.free))], hasty)
        partners = {id: Twin(other, ONE) for id, other in pair.renaming.items()} | dict(pair.twins)
        self._partners = partners
        # For each symbol that changes: its leaf, which is `factor` times its amount.
        self._leaves = (
            {id: Twin(id, ONE) for id in [*sorted(pair.switched[0]), *partners]},
            {id: Twin(f"{id} of the second model", ONE) for id in pair.switched[1]}
            | {twin.id: Twin(id, twin.factor) for id, twin in partners.items()},
        )
        free = [{id: id for id in pair.free}, {other: id for id, other in pair.free.items()}]
        self._a, self._b = map(self._reader, (a, b), self._leaves, free)
        self._first = self._a.rates(dict.fromkeys(pair.twins, ONE))
        switched = {leaf.id for own in self._leaves for leaf in own.values()} - pair.twins.keys()
        self._judge = Judge(self.forms, exact=pair.rewritten, switched=switched)

    def compare(self) -> Comparison:
        pair, judge, a, b = self._pair, self._judge, self._a, self._b
        used: list[Form] = []
        second = b.rates({twin.id: twin.factor for twin in pair.twins.values()})
        for id, twin in pair.twins.items():
            parts = self._first[id], second[twin.id]
            judge.require(f"{id}'", parts, integrated=True)
            used += [*parts[0], *parts[1]]
        for id in self._observables():
            used += (x := a.amount(id)), (y := b.amount(id))
            judge.require(f"the {_measure(pair.a, id)} of {id}", ([x], [y]), integrated=True)
        used += self._algebraic_rules()
        jumps = [
            [Jump(event, read, leaves) for event in read.model.events]
            for read, leaves in zip((a, b), self._leaves, strict=True)
        ]
        needed = set(pair.twins)
        if any(pair.switched):
            needed = with_causes(self.forms, needed | self.forms.leaves(used), jumps[0] + jumps[1])
        compare_events(judge, jumps[0], jumps[1], needed)
        for id, twin in self._partners.items():
            if id in needed:
                x, y = a.start.amount(id), scaled(b.start.amount(twin.id), twin.factor)
                judge.require(f"the initial {_measure(pair.a, id)} of {id}", ([x], [y]))
        for id in pair.absent:
            changes = [jump.values.get(id) for jump in jumps[0]]
            if a.start.amount(id) or summed(self._first[id]) or any(changes):
                raise Mismatch(f"{id} does not stay at zero")
        if any(read.unreadable or read.start.unreadable or read.model.obstacles for read in (a, b)):
            return Comparison(None)
        return Comparison(COEFFICIENTS, to_float(judge.error))

    def stays_nonnegative(self) -> bool:
        """Whether each variable that is taken so starts so, and loses nothing once it is zero."""
        model = self._pair.a
        for id in self._pair.nonnegative:
            at_zero = {y: c for y, c in summed(self._first[id]).items() if dict(y).get(id, 0) <= 0}
            values = [f for event in model.events for s, f in event.assignments if s == id]
            forms = [at_zero, self._a.start.amount(id), *(self._a.assigned(id, f) for f in values)]
            if not all(map(self.forms.is_nonnegative, forms)):
                return False
        return True

    def _reader(self, model: Model, leaves: dict[str, Twin], free: dict[str, str]) -> RunReader:
        given = {id: symbol(_free(name)) for id, name in free.items()}
        start = Reader(model, self.forms, given, covered=self._pair.rewritten)
        amounts = {
            id: {} if leaf.id in self._pair.absent else scaled(symbol(leaf.id), 1 / leaf.factor)
            for id, leaf in leaves.items()
        }
        return RunReader(start, amounts)

    def _observables(self) -> Iterator[str]:
        """What else both models show: species, and parameters that only report on the run."""
        pair = self._pair
        a, b = pair.a, pair.b
        reporting = pair.switched[0] & pair.switched[1]
        if changing := set().union(*pair.switched, a.assignment_rules, b.assignment_rules):
            reporting |= changing - _rate_inputs(a) - _rate_inputs(b)
        rescaled = ((id, twin.id) for id, twin in pair.twins.items() if twin.id != id)
        reporting.update(*rescaled)
        for id, quantity in a.quantities.items():
            if id not in b.quantities or (id in pair.twins and pair.twins[id].id == id):
                continue
            if id in reporting or quantity.kind is b.quantities[id].kind is Kind.SPECIES:
                yield id

    def _algebraic_rules(self) -> list[Form]:
        a, b = ([monic(r(f))[1] for f in r.model.algebraic_rules] for r in (self._a, self._b))
        for own, other in ((a, b), (b, a)):
            if not all(any(self._judge.proves(([x], [y])) for y in other) for x in own):
                raise Unproved("their algebraic rules differ")
        return a + b


def _rate_inputs(model: Model) -> set[str]:
    rates = [*(r.law for r in model.reactions if r.law is not None), *model.rate_rules.values()]
    return inputs_of(model, (id for rate in rates for id in symbols(rate)))


def _measure(model: Model, id: str) -> str:
    return "amount" if model.quantities[id].kind is Kind.SPECIES else "value"


def _free(id: str) -> str:
    return f"the value of {id}"


def _nonnegative(model: Model, ids: Collection[str]) -> Iterator[str]:
    """Yield the free parameters that are not negative. One with no value counts as positive."""
    scope = Scope(model)
    for id in ids:
        value = ZERO
        with suppress(Unsupported):
            value = scope.value(id)
        if value >= 0:
            yield id


def compare_odes(
    a: Model,
    b: Model,
    twins: Mapping[str, Twin],
    parameters: Mapping[str, str],
    absent: Collection[str] = (),
    rewritten: bool = False,
) -> Comparison:
    """Compare all that bears on the variables and on the species of both. Raises Mismatch.

    `parameters` maps ids of the first model to ids of the second: the models must also match with
    these as symbols. The variables `absent` must start and stay at zero, and only there are the
    models compared. A `rewritten` second model shares the assumptions with which the first is
    read for a search, and may not lose a term to rounding.
    """
    pair = Pairing(
        a=a,
        b=b,
        twins=twins,
        absent=absent,
        rewritten=rewritten,
        free={},
        switched=(set(), set()),
        renaming={},
    )
    unknown = without_values(a) if parameters else []
    valueless = {id: other for id, other in parameters.items() if id in unknown}
    try:
        found = [_under_any_names(replace(pair, free=valueless))]
        if parameters != valueless:
            found.append(_under_any_names(replace(pair, free=parameters)))
    except Unsupported as what:
        raise Unproved(f"one of them has {what}") from None
    except RecursionError:
        raise Unproved("their definitions are nested too deeply") from None
    method = COEFFICIENTS if all(c.method for c in found) else None
    return Comparison(method, max(c.max_relative_error for c in found))


def _under_any_names(pair: Pairing) -> Comparison:
    differences = []
    pair = replace(pair, switched=(_switched(pair.a, pair), _switched(pair.b, pair)))
    for renaming in islice(_renamings(pair), _RENAMINGS):
        try:
            return _with_signs(replace(pair, renaming=renaming))
        except Mismatch as difference:
            differences.append(difference)
    raise differences[0]


def _renamings(pair: Pairing) -> Iterator[dict[str, str]]:
    """Ways to pair what events set: by id, and else with something that has the same start."""
    a, b = pair.a, pair.b
    taken = {*pair.twins, *(twin.id for twin in pair.twins.values())}
    ours, theirs = (ids - taken for ids in pair.switched)
    shared = {id for id in ours | theirs if id in a.quantities and id in b.quantities}
    shared -= {*a.assignment_rules, *b.assignment_rules}
    yield {id: id for id in sorted(shared)}
    starts = [Reader(model, Forms(), {}) for model in (a, b)]
    lone, others = sorted(ours - theirs), sorted(theirs - ours)
    choices = [
        [other for other in others if starts[0].amount(id) == starts[1].amount(other)] or [""]
        for id in lone
    ]
    for chosen in islice(product(*choices), 10_000):
        renamed = {id: other for id, other in zip(lone, chosen, strict=True) if other}
        if renamed and len(set(renamed.values())) == len(renamed):
            yield {id: id for id in sorted(shared - {*renamed, *chosen})} | renamed


def _switched(model: Model, pair: Pairing) -> set[str]:
    """What algebraic rules may determine, and what events set to other than its initial value."""
    named = {id for rule in model.algebraic_rules for id in symbols(rule)}
    loose = {id for id in named if id in model.quantities and not model.quantities[id].constant}
    found = (model.event_targets() | loose) & (model.quantities.keys() - model.assignment_rules)
    if loose or pair.free or not found:
        return found
    changing = [*found, *find_variables(Scope(model))]
    read = RunReader(Reader(model, Forms(), {}), {id: symbol(id) for id in changing})
    assignments = (assignment for event in model.events for assignment in event.assignments)
    return {
        id
        for id, value in assignments
        if id in found and read.assigned(id, value) != read.start.amount(id)
    }


def _with_signs(pair: Pairing) -> Comparison:
    """|A| is A only if A stays nonnegative. That is looked into only where it may matter."""
    plain = Comparer(pair, hasty=pair.rewritten)
    try:
        try:
            return plain.compare()
        except Mismatch:
            if not (pair.rewritten and plain.forms.kept_factors):
                raise
        plain = Comparer(pair)
        return plain.compare()
    except Mismatch:
        if plain.forms.asked_for_signs:
            unsigned = pair.twins.keys() - pair.a.rate_rules
            with suppress(Mismatch):
                signed = Comparer(replace(pair, nonnegative=unsigned))
                if pair.rewritten or signed.stays_nonnegative():
                    return signed.compare()
        raise
