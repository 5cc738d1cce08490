"""The answer of `rates` in words."""

import math
from collections.abc import Callable, Iterator, Mapping

from sbml_wr.causes import Cause
from sbml_wr.english import sentence, some
from sbml_wr.exact.complexes import Edge, Vector, dot, show_edge
from sbml_wr.exact.formula import full_text, negative, total
from sbml_wr.exact.numbers import ONE, ZERO, Rational, brief, exact_text, log10
from sbml_wr.formats.sbml.provenance import Provenance
from sbml_wr.loading.loaded import reading_warnings
from sbml_wr.model.network import show_counts
from sbml_wr.rate_constants.result import Extent, Survey
from sbml_wr.rate_constants.rules.free_odes import FreeOdes, Range
from sbml_wr.rate_constants.search.region import envelope
from sbml_wr.realization.rules.certificate import Closed, Direction, Monotone
from sbml_wr.realization.wording import Reason, of_terms
from sbml_wr.results.inspection import title_of
from sbml_wr.results.status import Status
from sbml_wr.results.summary import Message, Section, listed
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
_IN_HEADLINE = 3  # conditions
_DETAILS = {
    "conditions": "The conditions are not listed.",
    "holds": "It is not known whether the model's own values serve.",
    "nearest": "The nearest values were not found.",
    "ranges": "Not all ranges were found within the limits.",
    "network": "The network is not listed.",
}


def rates_message(survey: Survey) -> Message:
    if survey.odes is None or survey.error:
        return _no_verdict(survey)
    scope = tuple(scope_of(survey.loaded))
    claim = f"positive rate constants give {_NETWORK}{proviso(survey.odes)}"
    if reason := rates_reason(survey):
        covers = "This covers every possible set of complexes."
        headline = f"Never. No {claim}"
        return Message(headline, reason.summary, (covers, *scope))
    if survey.extent is Extent.ALWAYS:
        headline = f"Always. All {claim}"
        if survey.needs_sharing:
            headline += (
                f", as long as the rates share {some(survey.odes.shared)} as they do, and the "
                "compartments keep their sizes"
            )
        return Message(headline, more=scope)
    headline = f"Some {claim}"
    if survey.verdict_only:
        return Message(headline, more=(*_sharing(survey), *scope))
    found = survey.description
    if found and found.complete and len(found.conditions) <= _IN_HEADLINE:
        headline += ", exactly where " + "; and ".join(map(show_condition, found.conditions))
    return Message(headline, more=(*_own_values(survey), *_sharing(survey), *scope))


def rates_meaning(survey: Survey) -> str:
    """For a reader who knows no network theory."""
    if survey.odes is None or survey.error:
        return "Nothing new is known about the model, which is no evidence either way."
    limited = proviso(survey.odes) or any(scope_of(survey.loaded))
    if survey.extent is Extent.ALWAYS:
        limited = limited or survey.needs_sharing
        clause = (
            "the model has the ODEs of a weakly reversible network whatever its constants, so that "
            "rests on no measured value. `sbml-wr realize` lists the theorems that follow"
        )
    elif survey.refutation:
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


def rates_reason(survey: Survey) -> Reason | None:
    if survey.refutation is None or survey.odes is None:
        return None
    steps, system = survey.refutation.steps, survey.odes.apart().system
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
    return of_terms(system, survey.refutation, survey.loaded.model.label)


def rates_warnings(survey: Survey) -> list[str]:
    stopped = [f"{_DETAILS[name]} {limit}".strip() for name, limit in survey.limits().items()]
    return [*reading_warnings(survey.loaded), *stopped]


def rates_summary(survey: Survey, most: int | None = 30) -> str:
    """`most` lines of each list are shown."""
    lines = [f"{survey.status}: {rates_message(survey)}", f"Means:  {rates_meaning(survey)}"]
    lines += listed(rates_sections(survey), most)
    return "\n".join([*lines, *(f"Warning: {warning}" for warning in rates_warnings(survey))])


def rates_sections(survey: Survey) -> list[Section]:
    reason = rates_reason(survey)
    sections = [Section("Proof", reason.steps if reason else (), is_prose=True)]
    if survey.odes and survey.region and not survey.verdict_only:
        sections += _details(survey, survey.odes)
    return [section for section in sections if section.lines]


def network_rates(survey: Survey) -> dict[Edge, str] | None:
    """The rate constants, for amounts, of the network that serves at all values."""
    if survey.network is None:
        return None
    system, found = survey.network
    rates = {}
    for edge, rate in found.coefficients.items():
        gains = system.formula({factor: c for factor, c in rate.items() if c > 0})
        losses = [negative(system.formula({factor: -c})) for factor, c in rate.items() if c < 0]
        rates[edge] = full_text(total([gains, *losses]) if losses else gains)
    return rates


def changes(survey: Survey) -> dict[str, tuple[Rational, Rational]]:
    """The old and the nearest value of each constant that moves, the largest fold first."""
    if survey.nearest is None or survey.values is None:
        return {}
    pairs = {name: (x, survey.nearest.values[name]) for name, x in survey.values.items()}
    moved = [name for name, (old, new) in pairs.items() if old != new]
    moved.sort(key=lambda name: min(pairs[name]) / max(pairs[name]))
    return {name: pairs[name] for name in moved}


def moved_provenance(survey: Survey) -> Provenance:
    assert survey.nearest
    assert survey.odes
    fold = _fold(survey.nearest.fold)
    paragraphs = (
        f"THIS MODEL HAS OTHER DYNAMICS than {title_of(survey.loaded) or 'its original'}, from "
        f"which sbml-wr {VERSION} wrote it. Rate constants were changed, by a factor of at most "
        f"{fold}, so that it has {_NETWORK}. Any other notes describe the original.",
        f"Changed: {'; '.join(_changes(survey, survey.odes))}.",
    )
    return Provenance(paragraphs, {"tool": VERSION, "relation": "other-dynamics", "fold": fold})


def output_note(survey: Survey) -> str:
    """On the model that was asked for."""
    if survey.nearest:
        return "The written model has other dynamics than the input."
    if survey.holds:
        return "No model was written, as its own values serve. `realize -o` writes their network."
    return "No model was written, as there are no nearest values."


def _no_verdict(survey: Survey) -> Message:
    if survey.status is Status.UNDECIDED:
        headline = f"It is not known whether any rate constants give {_NETWORK}"
        return Message(headline, more=(str(survey.error),))
    message = Message("The model is outside the search over rate constants", str(survey.error))
    if any(reaction.law is None for reaction in survey.loaded.model.reactions):
        return message.then("Try --assume mass-action.")
    needs = "It needs polynomial rates; " if survey.cause is Cause.NON_POLYNOMIAL else ""
    return message.then(f"{needs}`sbml-wr inspect` lists all obstacles.")


def _own_values(survey: Survey) -> Iterator[str]:
    if survey.holds:
        yield "The model's own values do."
    elif survey.nearest:
        fold = _fold(survey.nearest.fold)
        yield f"The model's own values do not, but changes by a factor of at most {fold} will do."
    elif survey.holds is False:
        yield "The model's own values do not."


def _sharing(survey: Survey) -> Iterator[str]:
    assert survey.odes
    if survey.unshared:
        yield (
            f"But none do while the rates share {some(survey.unshared)} as in the model. So each "
            "use has a constant of its own here, and the example does not respect the sharing."
        )
    elif not survey.odes.independent:
        tied = "The constants have parameters in common, or may have"
        holds = None if survey.verdict_only else survey.holds
        if holds is not False:
            yield f'{tied}, so it is not decided whether "some" is "all" for the parameters.'
        if not holds:
            yield f"{tied}, and the example may not respect that sharing."


def _details(survey: Survey, odes: FreeOdes) -> Iterator[Section]:
    if survey.network:
        counts = show_counts(survey.network[1].network.counts())
        lines = [f"{show_edge(edge)} ; {k}" for edge, k in (network_rates(survey) or {}).items()]
        yield Section(f"Network ({counts}), with rate constants for amounts", lines)
    if survey.extent is Extent.SOME:
        yield from _conditions(survey)
        yield from _values(survey, odes)
    numbers = [
        own[0] for own in terms_by_constant(odes).values() if own[0].constant.formula is None
    ]
    lines = [f"{term.constant.name}: {meaning(term)}" for term in numbers]
    yield Section("Constants that the model does not name", lines)


def _conditions(survey: Survey) -> Iterator[Section]:
    if found := survey.description:
        title = "Conditions, necessary and sufficient"
        if not found.complete:
            title = "Conditions, necessary; sufficient if no >= is an equality, and else undecided"
        yield Section(title, [*map(show_condition, found.conditions)])


def _values(survey: Survey, odes: FreeOdes) -> Iterator[Section]:
    if survey.nearest:
        bound = _fold(survey.nearest.bound, math.floor)
        title = f"Nearest values (a factor below {bound} will not do)"
        if survey.nearest.bound == 1:
            title = "Nearby values (the model's are on the boundary, so any factor above 1 will do)"
        yield Section(title, list(_changes(survey, odes)))
    if survey.ranges is not None and survey.values:
        yield Section(
            "How far each constant can move alone", [*_ranges(survey.ranges, survey.values)]
        )
    elif survey.example and not survey.nearest:
        yield Section(
            "Example", [f"{name} = {exact_text(x)}" for name, x in survey.example.items()]
        )


def _ranges(ranges: Mapping[str, Range], values: Vector) -> Iterator[str]:
    free = {name for name, own in ranges.items() if own == Range(ZERO, None)}
    for name, x in values.items():
        if name not in ranges:
            yield f"{name}: not found within the limits (now {show_value(x)})"
        elif name not in free:
            yield f"{show_range(name, ranges[name])} (now {show_value(x)})"
    if free:
        yield f"{some((name for name in values if name in free), most=12)}: any positive value"


def _changes(survey: Survey, odes: FreeOdes) -> Iterator[str]:
    terms = terms_by_constant(odes)
    for name, (old, new) in changes(survey).items():
        where = some(dict.fromkeys(term.label for term in terms[name]))
        move = f"{show_value(old)} -> {show_value(new)}"
        yield f"{name}: {move} (times {brief(new / old)}, in {where})"


def _fold(value: Rational, rounded: Callable[[Rational], int] = math.ceil) -> str:
    """Six digits, or as many as tell it from 1."""
    unit = Rational(10) ** math.floor(min(log10(value) - 5, log10(value - 1 or ONE)))
    return exact_text(rounded(value / unit) * unit)
