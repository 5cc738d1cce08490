"""A verdict in words: what it is, and why."""

from sbml_wr.causes import Cause
from sbml_wr.convert.result import Outcome
from sbml_wr.convert.rules.relation import Relation
from sbml_wr.convert.rules.translated import Translation
from sbml_wr.convert.verdict import Condition, Doubt, Verdict
from sbml_wr.english import count, some
from sbml_wr.exact.formula import show
from sbml_wr.model.options import Options
from sbml_wr.realization.result import Realization, Refutation
from sbml_wr.results.inspection import varying_factors
from sbml_wr.results.message import Message
from sbml_wr.results.status import Status
from sbml_wr.verification.wording import runs_message

from . import signs, translation
from .advice import next_option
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
        return Message(f"The model is outside the search for a {what}", _obstacle(outcome))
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
    return Message(f"No {what} exists", reason.summary, tuple(coverage_of(outcome)))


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
    return Message(headline, more=tuple(_realized(outcome, answer)))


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
