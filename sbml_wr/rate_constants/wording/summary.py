"""The answer of `rates` in words."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from sbml_wr.causes import Cause
from sbml_wr.english import sentence, some
from sbml_wr.exact.complexes import Edge, dot, show_edge
from sbml_wr.exact.formula import full_text, negative, symbols, total
from sbml_wr.exact.numbers import ONE, Rational, brief, exact_text, log10
from sbml_wr.formats.sbml.provenance import Provenance
from sbml_wr.loading.loaded import reading_warnings
from sbml_wr.model.network import show_counts
from sbml_wr.rate_constants.result import Extent, RatesAnswer
from sbml_wr.rate_constants.rules.free_odes import ANY_VALUE, FreeOdes
from sbml_wr.rate_constants.search.region import envelope
from sbml_wr.realization.rules.certificate import Closed, Direction, Monotone
from sbml_wr.realization.wording import Reason, of_terms, proof_section
from sbml_wr.results.inspection import title_of
from sbml_wr.results.status import Status
from sbml_wr.results.summary import Message, Section, Summary, View
from sbml_wr.version import VERSION

from .constants import (
    meaning,
    proviso,
    scope_of,
    show_condition,
    show_range,
    show_value,
    terms_by_constant,
)

_NETWORK = "a dynamically equivalent weakly reversible network"
_LONGEST_PROVISO = 45  # characters, in the headline
_IN_HEADLINE = 3  # conditions
_DETAILS = {
    "conditions": "The conditions are not listed.",
    "holds": "It is not known whether the model's own values serve.",
    "nearest": "The nearest values were not found.",
    "ranges": "Not all ranges were found within the limits.",
    "network": "The network is not listed.",
}


def rates_message(answer: RatesAnswer) -> Message:
    if answer.odes is None or answer.error:
        return _no_verdict(answer)
    scope = tuple(scope_of(answer.loaded, answer.odes))
    claim = f"positive rate constants give {_NETWORK}"
    if len(provided := proviso(answer.odes)) > _LONGEST_PROVISO:
        claim, scope = f"{claim}, with a proviso", (f"The proviso: it holds{provided[1:]}.", *scope)
    else:
        claim += provided
    if reason := rates_reason(answer):
        covers = "This covers every possible set of complexes."
        headline = f"Never. No {claim}"
        return Message(headline, reason.summary, (covers, *scope), reason.plain)
    if answer.extent is Extent.ALWAYS:
        headline = f"Always. All {claim}"
        if answer.needs_sharing:
            headline += ", as long as the rates share constants as they do"
            sharing = f"They share {some(answer.odes.shared)}, and the volumes stay as they are."
            scope = (sharing, *scope)
        return Message(headline, more=scope)
    headline = f"Some {claim}"
    if answer.verdict_only:
        return Message(headline, more=(*_sharing(answer), *scope))
    found = answer.description
    if found and found.complete and len(found.conditions) <= _IN_HEADLINE:
        where = ", exactly where " + "; and ".join(map(show_condition, found.conditions))
        headline += where if len(headline + where) < 185 else ""
    return Message(headline, more=(*_own_values(answer), *_sharing(answer), *scope))


def rates_meaning(answer: RatesAnswer) -> str:
    """For a reader who knows no network theory."""
    if answer.odes is None or answer.error:
        return "Nothing new is known about the model, which is no evidence either way."
    limited = proviso(answer.odes) or any(scope_of(answer.loaded, answer.odes))
    if answer.extent is Extent.ALWAYS:
        limited = limited or answer.needs_sharing
        clause = (
            "the model has the ODEs of a weakly reversible network whatever its constants"
            f"{'' if limited else ', so that rests on no measured value'}"
        )
    elif answer.refutation:
        clause = (
            "no change of the constants puts the model in this form. That is no fault, and does "
            "not say that it is unstable or that a species dies out"
        )
    else:
        clause = (
            "the theorems on weakly reversible networks can be used at the constants that serve. "
            "At any others, nothing follows about how the model behaves"
        )
    return sentence(f"within the verdict's provisos, {clause}" if limited else clause)


def rates_reason(answer: RatesAnswer) -> Reason | None:
    if answer.refutation is None or answer.odes is None:
        return None
    steps, system = answer.refutation.steps, answer.odes.apart().system
    match steps:
        case [*_, Monotone()]:
            pass
        case [*_, Direction(directions)] if any(
            dot(u, term.vector.items())
            for y, u in directions.items()
            for term in system.terms
            if term.monomial == y
        ):
            system = envelope(system)
        case _:
            closed = [y for step in steps if isinstance(step, Closed) for y in step.complexes]
            summary = (
                "no reaction between the monomials can lie on a cycle, and constants at which all "
                "the ODEs vanish do not count"
            )
            return Reason(summary, (), tuple(dict.fromkeys(closed)))
    return of_terms(system, answer.refutation, answer.loaded.model.label)


def summary_of(answer: RatesAnswer) -> Summary:
    stopped = [f"{_DETAILS[name]} {limit}".strip() for name, limit in answer.limits().items()]
    return Summary(
        status=answer.status,
        message=rates_message(answer),
        warnings=[*reading_warnings(answer.loaded), *stopped],
        meaning=rates_meaning(answer),
        sections=partial(_sections, answer),
        next=_next(answer),
    )


def _next(answer: RatesAnswer) -> str:
    if any(reaction.law is None for reaction in answer.loaded.model.reactions):
        return "Try --assume mass-action."
    if answer.status is not Status.FOUND:
        return "`sbml-wr analyze` tells what the model does without such a network."
    if not answer.verdict_only and answer.nearest:
        return "-o FILE.xml writes the model at the nearest values."
    return "`sbml-wr realize` finds the network, and lists the theorems that follow."


def _sections(answer: RatesAnswer, view: View) -> Iterator[Section]:
    if (reason := rates_reason(answer)) and view is not View.BRIEF:
        yield proof_section(reason, view)
    if answer.odes and answer.region and not answer.verdict_only:
        yield from _details(answer, answer.odes)


def network_rates(answer: RatesAnswer) -> dict[Edge, str] | None:
    """The rate constants, for amounts, of the network that serves at all values."""
    if answer.network is None:
        return None
    system, found = answer.network
    rates = {}
    for edge, rate in found.coefficients.items():
        gains = system.formula({factor: c for factor, c in rate.items() if c > 0})
        losses = [negative(system.formula({factor: -c})) for factor, c in rate.items() if c < 0]
        rates[edge] = full_text(total([gains, *losses]) if losses else gains)
    return rates


def changes(answer: RatesAnswer) -> dict[str, tuple[Rational, Rational]]:
    """The old and the nearest value of each constant that moves, the largest fold first."""
    if answer.nearest is None or answer.values is None:
        return {}
    pairs = {name: (x, answer.nearest.values[name]) for name, x in answer.values.items()}
    moved = [name for name, (old, new) in pairs.items() if old != new]
    moved.sort(key=lambda name: min(pairs[name]) / max(pairs[name]))
    return {name: pairs[name] for name in moved}


def nearest_provenance(answer: RatesAnswer, held: Sequence[str] = ()) -> Provenance:
    assert answer.nearest
    assert answer.odes
    fold = _fold(answer.nearest.fold)
    paragraphs = (
        f"THIS MODEL HAS OTHER DYNAMICS than {title_of(answer.loaded) or 'its original'}, from "
        f"which sbml-wr {VERSION} wrote it. Rate constants were changed, by a factor of at most "
        f"{fold}, so that it has {_NETWORK}. Any other notes describe the original.",
        f"Changed: {'; '.join(_changes(answer, answer.odes))}.",
        *_held(held),
    )
    return Provenance(paragraphs, {"tool": VERSION, "relation": "other-dynamics", "fold": fold})


def _held(held: Sequence[str]) -> Iterator[str]:
    if held:
        yield (
            f"Events and time no longer change the rate constants of {some(held)}, since no "
            "network was found for all the values that they would take."
        )


def output_note(answer: RatesAnswer, held: Sequence[str]) -> str:
    """Say what became of the model that `-o` asked for."""
    if answer.nearest:
        return " ".join(["The written model has other dynamics than the input.", *_held(held)])
    if answer.holds:
        return "No model was written, as its own values serve. `realize -o` writes their network."
    return "No model was written, as there are no nearest values."


def _no_verdict(answer: RatesAnswer) -> Message:
    if answer.status is Status.UNDECIDED:
        headline = f"It is not known whether any rate constants give {_NETWORK}"
        return Message(headline, more=(str(answer.error),))
    plain = ""
    if answer.cause is Cause.NON_POLYNOMIAL and answer.ids:
        plain = f"it needs polynomial rates such as mass action, unlike {some(answer.ids, most=3)}"
    headline = "The model is outside the search over rate constants"
    return Message(headline, str(answer.error), (_next(answer),), plain)


def _own_values(answer: RatesAnswer) -> Iterator[str]:
    if answer.holds:
        totals = answer.loaded.hidden_totals.clause()
        yield f"The model's own values do{f', {totals}' if totals else ''}."
    elif answer.nearest:
        fold = _fold(answer.nearest.fold)
        yield f"The model's own values do not, but changes by a factor of at most {fold} will do."
    elif answer.holds is False:
        yield "The model's own values do not."


def _sharing(answer: RatesAnswer) -> Iterator[str]:
    assert answer.odes
    if answer.unshared:
        yield (
            f"But none do while the rates share {some(answer.unshared)} as in the model. So each "
            "use has a constant of its own here, and the example does not respect the sharing."
        )
    elif not answer.odes.independent:
        tied = "The constants have parameters in common, or may have"
        holds = None if answer.verdict_only else answer.holds
        if holds is not False:
            yield f'{tied}, so it is not decided whether "some" is "all" for the parameters.'
        if not holds:
            yield f"{tied}, and the example may not respect that sharing."


def _details(answer: RatesAnswer, odes: FreeOdes) -> Iterator[Section]:
    if answer.network:
        counts = show_counts(answer.network[1].network.counts())
        lines = [f"{show_edge(edge)} ; {k}" for edge, k in (network_rates(answer) or {}).items()]
        yield Section(f"Network ({counts}), with rate constants for amounts", lines)
    if answer.extent is Extent.SOME:
        yield from _conditions(answer)
        yield from _values(answer, odes)
    numbers = [
        own[0] for own in terms_by_constant(odes).values() if own[0].constant.formula is None
    ]
    lines = [f"{term.constant.name}: {meaning(term)}" for term in numbers]
    yield Section("Constants that the model does not name", lines)


def _conditions(answer: RatesAnswer) -> Iterator[Section]:
    if found := answer.description:
        title = "Conditions, necessary and sufficient"
        if not found.complete:
            title = "Conditions, necessary; sufficient if no >= is an equality, and else undecided"
        yield Section(title, [*map(show_condition, found.conditions)])


def _values(answer: RatesAnswer, odes: FreeOdes) -> Iterator[Section]:
    if answer.nearest:
        bound = _fold(answer.nearest.bound, math.floor)
        title = f"Nearest values (a factor below {bound} will not do)"
        if answer.nearest.bound == 1:
            title = "Nearby values (the model's are on the boundary, so any factor above 1 will do)"
        yield Section(title, list(_changes(answer, odes)))
    if answer.ranges is not None and answer.values:
        yield Section("How far each value can move alone", [*_ranges(answer, odes)])
    elif answer.example and not answer.nearest:
        yield Section(
            "Example", [f"{name} = {exact_text(x)}" for name, x in answer.example.items()]
        )


def _ranges(answer: RatesAnswer, odes: FreeOdes) -> Iterator[str]:
    """A constant such as k*r is listed only if the parameters in it do not say the same."""
    ranges = dict(answer.parameter_ranges or {})
    values = {name: p.value for name, p in odes.parameters.items() if p}
    for name, constant in odes.constants.items():
        inside = symbols(constant.formula) if constant.formula is not None else []
        if name not in ranges and constant.value and not any(ranges.get(id) for id in inside):
            ranges[name], values[name] = (answer.ranges or {}).get(name), constant.value
    for name, own in ranges.items():
        if own and own != ANY_VALUE:
            yield f"{show_range(name, own)} (now {show_value(values[name])})"
    if free := [name for name, own in ranges.items() if own == ANY_VALUE]:
        yield f"{some(free, most=12)}: any positive value"
    if unknown := [name for name, own in ranges.items() if own is None]:
        yield f"{some(unknown, most=12)}: not known"


def _changes(answer: RatesAnswer, odes: FreeOdes) -> Iterator[str]:
    terms = terms_by_constant(odes)
    for name, (old, new) in changes(answer).items():
        where = some(dict.fromkeys(term.label for term in terms[name]))
        move = f"{show_value(old)} -> {show_value(new)}"
        yield f"{name}: {move} (times {brief(new / old)}, in {where})"


def _fold(value: Rational, rounded: Callable[[Rational], int] = math.ceil) -> str:
    """Six digits, or as many as tell it from 1."""
    unit = Rational(10) ** math.floor(min(log10(value) - 5, log10(value - 1 or ONE)))
    return exact_text(rounded(value / unit) * unit)
