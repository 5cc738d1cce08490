"""What to try after a verdict that found nothing."""

from dataclasses import replace

from sbml_wr.causes import Cause
from sbml_wr.convert.result import Outcome
from sbml_wr.convert.rules.relation import Relation
from sbml_wr.errors import InputError
from sbml_wr.exact.complexes import dot
from sbml_wr.model.options import WEAKER_RELATIONS, Options
from sbml_wr.realization.result import Refutation
from sbml_wr.realization.rules.steps import Monotone
from sbml_wr.results.status import Status

_ANALYZE = "`sbml-wr analyze` proves what it can of the long run without such a network"


def next_option(outcome: Outcome) -> str | None:
    last, loaded = outcome.verdict, outcome.searched
    match last.cause:
        case Cause.TIME_LIMIT:
            return "Try a longer --time-limit."
        case Cause.NO_VALUES:
            return "`sbml-wr rates` tells which values have one."
        case Cause.NO_CYCLE if last.answer is None:
            return f"`sbml-wr rates` gives the proof. {_onwards(outcome)}"
        case Cause.OTHER_VALUES | Cause.TERM_BY_TERM:
            return "One does exist at the present values: drop --keep-parameters."
        case Cause.VARYING_RATES if loaded.ignoring_events().varying:
            return f"Time changes the rates, so --ignore-events will not do. {_onwards(outcome)}"
        case Cause.VARYING_RATES:
            return "Try --ignore-events for the network at the initial values."
    if last.status is Status.UNSUPPORTED:
        return _after_unsupported(outcome)
    return _after_none(outcome) if last.status is Status.NONE else None


def _after_unsupported(outcome: Outcome) -> str:
    loaded = outcome.loaded
    if outcome.cause is Cause.NON_POLYNOMIAL:
        return _onwards(outcome)
    if loaded.model.events and loaded.ignoring_events().fluxes:
        return "Try --ignore-events."
    if any(r.law is None for r in loaded.model.reactions) and not loaded.model.obstacles:
        return "Try --assume mass-action, which gives a law to the reactions that have none."
    return "No relation under --allow lifts this; `sbml-wr inspect` lists all obstacles."


def _after_none(outcome: Outcome) -> str:
    options, answer = outcome.options, outcome.verdict.answer
    assert isinstance(answer, Refutation)
    if answer.complexes is not None:
        fewer = ", or fewer --exclude" if options.exclude else ""
        return f"Try more candidates with --add-complex{fewer}."
    monotone = next((step for step in answer.steps if isinstance(step, Monotone)), None)
    if options.require not in ("weakly-reversible", "nothing") and not monotone:
        return "Try --require weakly-reversible."
    is_polynomial = outcome.loaded.dynamics.system is not None  # or modulation could help too
    if (
        monotone
        and is_polynomial
        and not options.keep_parameters
        and _no_flux_opposes(monotone, outcome)
    ):
        if Relation.REDUCED in options.allow:
            return f"Next: {_ANALYZE}."
        reduced = _allowing("reduced", options)
        return f"Next: {_ANALYZE}. Of the weaker relations, only {reduced} could help."
    return _onwards(outcome)


def _onwards(outcome: Outcome) -> str:
    options = outcome.options
    if set(WEAKER_RELATIONS) <= set(options.allow):
        return f"Next: {_ANALYZE}."
    return f"Next: {_ANALYZE}, and {_allowing('all', options)} tries the weaker relations."


def _allowing(relations: str, options: Options) -> str:
    try:
        replace(options, allow=relations)
    except InputError:
        return f"--allow {relations} (without --method, --objective, --require, --exclude, --core)"
    return f"--allow {relations}"


def _no_flux_opposes(step: Monotone, outcome: Outcome) -> bool:
    """Then no translation exists either."""
    verdict = outcome.verdict
    if verdict.system is None:
        return True
    parts = (part for term in verdict.system.terms for part in term.origins.values())
    if verdict.set_aside or outcome.loaded.is_frozen_in_part:
        return False
    return all(dot(step.u, part.items()) >= 0 for part in parts)
