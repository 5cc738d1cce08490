"""Whether two models have the same ODEs, starts and events, up to a scaling that one states."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import islice, product

from sbml_wr.errors import Unsupported
from sbml_wr.exact.formula import symbols
from sbml_wr.model.definition import Model
from sbml_wr.odes.parameters import without_values
from sbml_wr.odes.processes import find_variables
from sbml_wr.odes.scope import Scope

from .comparer import COEFFICIENTS, SAMPLES, Comparer, Comparison, Pairing
from .forms import Forms, symbol
from .reader import Reader, RunReader
from .twins import Mismatch, Twin, Unproved

__all__ = ["COEFFICIENTS", "SAMPLES", "Comparison", "compare_odes"]

_RENAMINGS = 24  # of the parameters that events set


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
    method = min((c.method for c in found), key=[None, SAMPLES, COEFFICIENTS].index)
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
    plain = Comparer(pair)
    try:
        return plain.compare()
    except Mismatch:
        if plain.forms.asked_for_signs:
            unsigned = pair.twins.keys() - pair.a.rate_rules
            with suppress(Mismatch):
                signed = Comparer(replace(pair, nonnegative=unsigned))
                if pair.rewritten or signed.stays_nonnegative():
                    return signed.compare()
        raise
