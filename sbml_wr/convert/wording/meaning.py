"""What a result of `realize` means for the model, for a reader who knows no network theory."""

from sbml_wr.causes import Cause
from sbml_wr.convert.result import Outcome, steady_states_of
from sbml_wr.convert.rules.relation import Relation
from sbml_wr.convert.verdict import Translation, Verdict
from sbml_wr.english import sentence
from sbml_wr.exact.complexes import dot
from sbml_wr.realization.result import Refutation
from sbml_wr.realization.rules.certificate import Monotone
from sbml_wr.results.status import Status
from sbml_wr.theory.theorems import Statement, Theorem, statement_of

_NOTHING = "Nothing new is known about the model"
_OUTSIDE = {
    Cause.NON_POLYNOMIAL: "this search does not take rate laws of its kind, which is no fault. It "
    "looks for mass action with the same ODEs and every reaction on a cycle, from which stability "
    "can follow.",
    Cause.VARYING_RATES: "its rate constants change during a run, and no one network was found "
    "for all times.",
    Cause.NO_VALUES: "the answer needs values that the file does not give.",
    Cause.NO_DYNAMICS: "no change was found in it that a network could describe.",
}
_PRESENT = "with all species present"


def meaning_of(outcome: Outcome) -> str:
    """One or two sentences."""
    match outcome.status:
        case Status.FOUND if isinstance(outcome.answer, Translation):
            return _translated(outcome, outcome.answer)
        case Status.FOUND:
            return _realized(outcome)
        case Status.NONE:
            return _refuted(outcome)
        case Status.UNSUPPORTED:
            assert outcome.cause
            why = _OUTSIDE.get(outcome.cause, "it has parts that this search cannot take as ODEs.")
            return f"{_NOTHING}: {why}"
        case Status.UNVERIFIED:
            return "Do not rely on this network: it was not confirmed to behave as the model does."
    return f"{_NOTHING}: the work ended without an answer, which is no evidence either way."


def _refuted(outcome: Outcome) -> str:
    last, loaded = outcome.verdict, outcome.loaded
    usual = "That is usual where a product piles up or a supply runs out, and is no fault."
    if not loaded.is_frozen_in_part and any(map(_drifts, outcome.verdicts)):
        clause = f"the model has no steady state {_PRESENT}, as something in it only goes one way"
        if totals := loaded.hidden_totals.clause():
            clause = f"{totals}, {clause}"
        return f"{sentence(_without_events(outcome) + clause)} {usual}"
    if last.relation is Relation.TRANSLATED and last.cause is Cause.MONOTONE_SUM:
        clause = (
            "some change in the model is never undone, so it can come to rest only once the "
            "reactions behind that change have stopped"
        )
        if last.fluxes and last.fluxes.taken_nonnegative:
            clause = f"as long as no species goes below zero, {clause}"
        return f"{sentence(_without_events(outcome) + clause)} {usual}"
    return (
        "Nothing new follows about how the model behaves: it just cannot be put in the form that "
        "was asked for. That is no fault, and does not say that it is unstable or that a species "
        "dies out."
    )


def _drifts(verdict: Verdict) -> bool:
    """Whether some sum of amounts rises at every positive state of the whole model."""
    system, answer = verdict.system, verdict.answer
    if verdict.relation is not Relation.EQUIVALENT or not isinstance(answer, Refutation):
        return False
    if system is None or system.atoms or not answer.steps:
        return False
    if not isinstance(step := answer.steps[-1], Monotone):
        return False
    rises = [dot(step.u, term.vector.items()) for term in system.terms]
    return min(rises) >= 0 and max(rises) > 0


def _translated(outcome: Outcome, answer: Translation) -> str:
    if steady_states_of(outcome) or (outcome.generalized and outcome.generalized.steady_states):
        clause = f"formulas give all of the model's steady states {_PRESENT}"
    elif answer.network.deficiency == 0:
        clause = (
            "in a steady state of the model, as much flows into each complex of the graph as out "
            "of it, which helps to work such states out"
        )
    elif answer.unchanged:
        return f"{_NOTHING}: its reactions already lay on cycles, and no theorem follows from that."
    else:
        return (
            "Little is gained: the model's reactions can be combined so that every change is "
            "undone. Nothing follows about whether it has a steady state, or where it goes."
        )
    if totals := outcome.loaded.hidden_totals.clause(outcome.verdict.free or ()):
        clause = f"{totals}, {clause}"
    rest = "Nothing follows about stability, or about which species survive."
    return f"{sentence(_without_events(outcome) + clause)} {rest}"


def _realized(outcome: Outcome) -> str:
    proved = {finding.theorem for finding in outcome.theorems if finding.proved}
    if not proved:
        return f"Nothing new follows about the model's long run: {_why_no_theorem(outcome)}."
    clause = _without_events(outcome) + _scope(outcome) + _behaviour(outcome, proved)
    if any(finding.numerical for finding in outcome.theorems if finding.proved):
        clause += " (this rests on a numerical check)"
    return " ".join([sentence(clause), *_afterword(outcome)])


def _behaviour(outcome: Outcome, proved: set[Theorem]) -> str:
    assert outcome.network
    what, present = "the model", _PRESENT
    if outcome.verdict.set_aside:
        what, present = "the core", "with all its species present"
    if Theorem.NO_STEADY_STATE in proved:
        return f"{what} has no steady state and no periodic oscillation {present}"
    totals_known = outcome.conservation_laws or outcome.loaded.hidden_totals.ids
    has_totals = totals_known or not outcome.network.weakly_reversible
    if Theorem.GLOBAL_STABILITY in proved:
        which = "a steady state that depends only on its conserved totals"
        return (
            f"from any start {present}, {what} settles to "
            f"{which if has_totals else 'one and the same steady state'}: it does not switch or "
            "keep oscillating, and none of its species dies out"
        )
    lasts = "dies out or grows without bound"
    if Theorem.EXISTENCE not in proved:
        return f"from any start {present}, no species of {what} {lasts}"
    totals = " for each choice of conserved totals" if has_totals else ""
    if Theorem.COMPLEX_BALANCE in proved:
        states = f"exactly one steady state {present}{totals}, which withstands small disturbances"
    elif Theorem.DEFICIENCY_ONE in proved:
        states = f"exactly one steady state {present}{totals}, though it need not settle there"
    else:
        states = f"at least one steady state {present}{totals}, though it need not settle there"
    more = (
        f"; and if all are present at the start, none {lasts}"
        if Theorem.PERMANENCE in proved
        else ""
    )
    return f"{what} has {states}{more}"


def _why_no_theorem(outcome: Outcome) -> str:
    assert outcome.network
    if not outcome.network.weakly_reversible:
        return "these other reactions give the same dynamics, but are not weakly reversible"
    if outcome.verdict.counts_idle:
        return "the network counts reactions whose rate is zero, so the theorems do not apply"
    if outcome.relation is Relation.MODULATED:
        return (
            "the network is weakly reversible, but no theorem was shown to hold for its varying "
            "rates. `sbml-wr analyze` has further arguments"
        )
    return "the network is weakly reversible, but the theorems need rate constants that stay fixed"


def _afterword(outcome: Outcome) -> list[str]:
    if aside := outcome.verdict.set_aside:
        zero = ", and holds only while the absent ones are zero" if aside.absent else ""
        return [f"This does not cover the species that were set aside{zero}."]
    before, after = outcome.before, outcome.network
    if outcome.relation is not Relation.EQUIVALENT or not (before and after):
        return []
    if not outcome.already_weakly_reversible:
        return []
    if set(before.reactions) == set(after.reactions):
        return ["The network is nothing new: it is the model's own."]
    return ["The model was already weakly reversible as written."]


def _scope(outcome: Outcome) -> str:
    verdict, totals = outcome.verdict, outcome.loaded.hidden_totals
    if verdict.free and any(f.needs_values for f in outcome.theorems if f.proved):
        parts = ["at the present parameter values", totals.clause()]
    else:
        conditions = "where the parameters meet the conditions" if verdict.conditions else ""
        parts = [conditions, totals.clause(verdict.free or ())]
    return "".join(f"{part}, " for part in parts if part)


def _without_events(outcome: Outcome) -> str:
    loaded = outcome.loaded
    return "without its events, " if loaded.ignored_events or outcome.searched.jumps else ""


def theorems_of(outcome: Outcome) -> list[Statement]:
    if not outcome.theorems:
        return []
    more = ""
    if outcome.relation is Relation.MODULATED:
        more += " The modulating functions stay between positive bounds, which is enough."
    if outcome.verdict.set_aside:
        more += " This is of the core, without the species that were set aside."
    if outcome.searched.jumps:
        more += " This is of the ODEs alone: events set species."
    found = []
    for statement in map(statement_of, outcome.theorems):
        only_here = statement.needs_values and bool(outcome.verdict.free)
        values = " This is shown only at the present parameter values." if only_here else ""
        free = () if only_here else outcome.verdict.free or ()
        if totals := outcome.loaded.hidden_totals.clause(free):
            values += f" This holds {totals}."
        found.append(statement._replace(conclusion=statement.conclusion + values + more))
    return found
