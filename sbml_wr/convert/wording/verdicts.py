"""Says what a verdict is, why, and what to try next."""

from dataclasses import replace

from sbml_wr.causes import Cause
from sbml_wr.convert.result import Outcome
from sbml_wr.convert.rules.relation import Relation
from sbml_wr.convert.verdict import Condition, Doubt, Translation, Verdict
from sbml_wr.english import count, some
from sbml_wr.errors import InputError
from sbml_wr.exact.complexes import dot
from sbml_wr.exact.formula import show
from sbml_wr.model.options import WEAKER_RELATIONS, Options
from sbml_wr.realization.result import Realization, Refutation
from sbml_wr.realization.rules.certificate import Monotone
from sbml_wr.results.inspection import varying_factors
from sbml_wr.results.status import Status
from sbml_wr.results.summary import Message
from sbml_wr.verification.wording import runs_message

from . import checks as signs
from . import translation
from .coverage import coverage_of, set_aside_sentence, unless_excluded
from .reasons import reason_of

_RELATIONS = {
    Relation.EQUIVALENT: "dynamically equivalent",
    Relation.CONJUGATE: "linearly conjugate",
    Relation.REDUCED: "reduced",
    Relation.MODULATED: "modulated",
    Relation.TRANSLATED: "translated",
}
_ONLY_AT_START = "There is a network at the initial values, but none was found for all times"

_ANALYZE = "`sbml-wr analyze` tells what the model does without such a network"


def sought(relation: Relation, options: Options) -> str:
    return f"{_RELATIONS[relation]} {options.adjective} network"


def message_of(outcome: Outcome) -> Message:
    setback = outcome.setback
    if setback and setback.status is Status.UNDECIDED:
        return Message(setback.detail)
    message = _verdict(outcome).then(next_option(outcome))
    if setback and setback.cause is Cause.ODES_DIFFER:
        return message.then(f"But the written file fails its check: {setback.detail}.")
    if setback and outcome.runs:
        return message.then(runs_message(outcome.runs))
    return message


def _verdict(outcome: Outcome) -> Message:
    last, options = outcome.verdict, outcome.options
    what = sought(last.relation, options)
    if last.status is Status.FOUND:
        return _found(outcome, what).then(_left_open(outcome))
    if last.status is Status.UNSUPPORTED:
        plain = ""
        if last.cause is Cause.NON_POLYNOMIAL and len(last.ids) > 1:
            plain = f"it needs polynomial rates such as mass action, unlike {some(last.ids)}"
        return Message(
            f"The model is outside the search for a {what}", _obstacle(outcome), (), plain
        )
    if last.answer is None and options.keep_parameters:
        what += " for all parameter values"
    if last.status is Status.UNDECIDED:
        return Message(f"It is not known whether a {what} exists", more=(_limit(outcome),))
    reason = reason_of(outcome)
    assert reason
    if last.answer is None:
        return Message(f"No {what} exists", reason.summary)
    refuted = [*{v.relation: None for v in outcome.verdicts if isinstance(v.answer, Refutation)}]
    if len(refuted) > 1:
        what = f"{', '.join(refuted[:-1])} or {refuted[-1]} {options.adjective} network"
    return Message(f"No {what} exists", reason.summary, (*coverage_of(outcome),), reason.plain)


def _obstacle(outcome: Outcome) -> str:
    if outcome.verdict.cause is Cause.NO_VALUES:
        names = some(outcome.verdict.ids)
        return f"there is no value for {names}, and no one network was found for all values"
    if outcome.verdict.cause is not Cause.VARYING_RATES:
        return outcome.verdict.detail
    if outcome.verdict.detail:
        return f"{outcome.verdict.detail}. {_ONLY_AT_START}"
    loaded = outcome.searched
    what = some(loaded.dynamics.obstacles, "; ")
    what = what or f"{some(varying_factors(loaded))} changes during a run"
    return f"{what}. {_ONLY_AT_START}"


def _limit(outcome: Outcome) -> str:
    verdict = outcome.verdict
    if verdict.cause is Cause.TERM_BY_TERM:
        return (
            "The terms of the ODEs cannot each be realized on one common graph, which is how "
            "--keep-parameters searches, but no values are known at which there is none."
        )
    if verdict.cause is Cause.SIGN_UNPROVED and verdict.fluxes:
        return signs.unproved(verdict.fluxes)
    return f"{verdict.detail} The list is not complete." if verdict.cuts_list else verdict.detail


def _found(outcome: Outcome, what: str) -> Message:
    answer = outcome.answer
    if isinstance(answer, Translation):
        return translation.found(outcome, answer)
    assert answer
    size = count(len(answer.network.reactions), "reaction")
    headline = f"A {what} exists, with {size} and deficiency {answer.network.deficiency}"
    is_plain = outcome.relation is Relation.EQUIVALENT and outcome.options.require != "nothing"
    meaning = "it has the same ODEs, and each reaction lies on a cycle" if is_plain else ""
    return Message(headline, more=tuple(_realized(outcome, answer)), plain=meaning)


def _left_open(outcome: Outcome) -> str | None:
    """The stronger relations that were passed without an answer."""
    latest = {verdict.relation: verdict for verdict in outcome.verdicts}
    names = [relation for relation, v in latest.items() if v.status is Status.UNDECIDED]
    return (
        f"Whether a stronger relation holds ({', '.join(names)}) is not known." if names else None
    )


def _realized(outcome: Outcome, answer: Realization) -> list[str]:
    options, parts = outcome.options, []
    if aside := outcome.verdict.set_aside:
        parts.append(set_aside_sentence(aside))
    if outcome.verdict.scaled:
        whose = "core's" if aside else "model's"
        parts.append(f"It has the {whose} dynamics after the species are rescaled.")
    if outcome.relation is Relation.MODULATED:
        parts.append(
            "Each rate is mass action times a positive factor that varies, so the theorems that "
            "need constant rates do not apply."
        )
    if best := answer.optimality:
        goal = "fewest reactions" if options.objective == "sparse" else "least deficiency"
        parts.append(
            f"It has the {goal} possible on the candidate complexes{unless_excluded(options)}."
            if best.optimal
            else f"It is the best found within the limits, and not known to have the {goal}: the "
            f"lower bound is {best.lower_bound}, a gap of {best.value - best.lower_bound}."
        )
    if answer.numerical:
        parts.append("Its balance is numerical: it rests on an approximate steady state.")
    if options.keep_parameters or outcome.verdict.free:
        parts.append(f"Its rates are formulas, and it holds {_values(outcome.verdict)}.")
    return parts


def _values(verdict: Verdict) -> str:
    fixed = {Doubt.FIXED_ORDERS, Doubt.FIXED_STOICHIOMETRIES, Doubt.FIXED_VOLUMES}
    values = "parameter values"
    if any(caveat.doubt in fixed for caveat in verdict.caveats):
        values = "values of the parameters that stay free"
    if not verdict.conditions:
        return f"for all positive {values}"
    signs = " and ".join(map(show_condition, verdict.conditions))
    return f"for all {values} with {signs}, and that are otherwise positive"


def show_condition(condition: Condition) -> str:
    return f"{show(condition.formula, 10_000)} {'>' if condition.positive else '<'} 0"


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
            return f"{_ANALYZE}."
        reduced = _allowing("reduced", options)
        return f"{_ANALYZE}. Of the weaker relations, only {reduced} could help."
    return _onwards(outcome)


def _onwards(outcome: Outcome) -> str:
    options = outcome.options
    if set(WEAKER_RELATIONS) <= set(options.allow):
        return f"{_ANALYZE}."
    return f"{_ANALYZE}, and {_allowing('all', options)} tries the weaker relations."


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
