"""A verdict in words: what it is, why, what it covers, and what to try next."""

from dataclasses import replace

from ..domain.answer import Realization, Refutation, Relation, Status, Translation
from ..domain.complexes import dot
from ..domain.options import Options
from ..domain.proof import Direction, Monotone
from ..domain.wording import count, sentence
from ..errors import InputError
from .model import KineticModel
from .verdict import Verdict

_RELATIONS = {
    Relation.EQUIVALENT: "dynamically equivalent",
    Relation.CONJUGATE: "linearly conjugate",
    Relation.TRANSLATED: "translated",
}


def sought(relation: Relation, options: Options) -> str:
    return f"{_RELATIONS[relation]} {options.adjective} network"


def message(verdicts: list[Verdict], model: KineticModel, options: Options) -> str:
    last = verdicts[-1]
    what = sought(last.relation, options)
    if last.reason is None:
        return " ".join(_found(last, what, options))
    if last.answer is None and options.keep_parameters and last.status is not Status.UNSUPPORTED:
        what += " for all parameter values"
    if last.status is Status.UNDECIDED:
        return f"It is not known whether a {what} exists. {last.reason.summary}"
    if last.status is Status.UNSUPPORTED:
        return sentence(f"The model is outside the search for a {what}: {last.reason.summary}")
    if last.answer is None:
        return sentence(f"No {what} exists: {last.reason.summary}")
    if len(refuted := [v.relation for v in verdicts if isinstance(v.answer, Refutation)]) > 1:
        what = f"{', '.join(refuted[:-1])} or {refuted[-1]} {options.adjective} network"
    return " ".join([f"No {what} exists: {last.reason.summary}.", *_scope(last, model, options)])


def next_option(last: Verdict, model: KineticModel, options: Options) -> str | None:
    if last.status is Status.FOUND:
        return None
    if last.remedy:
        return last.remedy
    if last.status is Status.UNDECIDED:
        return "Try a longer --time-limit." if "limit was reached" in str(last.reason) else None
    if last.status is Status.UNSUPPORTED:
        if model._dynamics.has_fluxes and last.relation is not Relation.TRANSLATED:
            return _try_allowing("translated", options, ", which keeps rate laws of any form")
        if model._model.events and model._without_events()._fluxes:
            return "Try --ignore-events."
        return "Not even --allow translated lifts this; `sbml-wr inspect` lists all obstacles."
    return _after_none(last, model, options)


def _found(verdict: Verdict, what: str, options: Options) -> list[str]:
    answer = verdict.answer
    assert isinstance(answer, Realization | Translation)
    size = count(len(answer.network.reactions), "reaction")
    parts = [f"A {what} exists, with {size} and deficiency {answer.network.deficiency}."]
    if isinstance(answer, Translation):
        parts.append(
            "It keeps the model's rate laws, so it is a generalized network, and the mass-action "
            "theorems do not carry over."
        )
        if answer.network.deficiency == 0:
            parts.append("Every positive steady state balances the fluxes at each complex.")
        elif not answer.least_deficiency:
            parts.append("Deficiency 0 is impossible; another lower one may exist.")
        return parts
    if verdict.relation is Relation.CONJUGATE:
        parts.append("It has the model's dynamics after the species are rescaled.")
    if best := answer.optimality:
        goal = "fewest reactions" if options.objective == "sparse" else "least deficiency"
        parts.append(
            f"It has the {goal} possible on the candidate complexes{_unless_excluded(options)}."
            if best.optimal
            else f"It is the best found within the limits, and not known to have the {goal}: the "
            f"lower bound is {best.lower_bound}, a gap of {best.value - best.lower_bound}."
        )
    if answer.numerical:
        parts.append("Its balance is numerical: it rests on an approximate steady state.")
    if options.keep_parameters:
        parts.append("Its rates are formulas, and it holds for all positive parameter values.")
    return parts


def _scope(verdict: Verdict, model: KineticModel, options: Options) -> list[str]:
    answer = verdict.answer
    assert isinstance(answer, Refutation)
    complexes = "every possible set of complexes"
    if answer.complexes is not None:
        complexes = f"only the {count(len(answer.complexes), 'candidate complex')}"
        complexes += _unless_excluded(options)
    if (system := model._dynamics.system) and len({v[1:] for v in system.volumes.values()}) > 1:
        complexes += " in the species' amounts"
    values = "these parameter values"
    if verdict.relation is Relation.TRANSLATED and verdict.claim is None:
        values = "positive parameter values"
    elif verdict.relation is Relation.TRANSLATED and model._varying:
        values += ", with every reaction that runs at some time"
    if verdict.system and (model._varying or model.obstacles):
        values += ", with what events or time change at its initial value"
    parts = [f"This covers {complexes}, at {values}."]
    if answer.numerical:
        parts.append("The verdict is numerical: it rests on an approximate steady state.")
    if verdict.system and verdict.claim and _misleads(verdict, model):
        parts.append(
            "The written graph is weakly reversible, but its rates are not mass action in its own "
            "complexes (modifiers count as reactants), so the theorems do not apply to it."
        )
    return parts


def _misleads(verdict: Verdict, model: KineticModel) -> bool:
    covers_all = verdict.claim and verdict.claim.complexes is None
    plain = verdict.claim and verdict.claim.graph == "weakly-reversible"
    system = model._without_events()._dynamics.system
    if not (covers_all and plain and system) or system.mass_action or model._model.rate_rules:
        return False
    fluxes = model._without_events()._fluxes
    return bool(fluxes and fluxes.written.weakly_reversible)


def _after_none(last: Verdict, model: KineticModel, options: Options) -> str:
    answer = last.answer
    assert isinstance(answer, Refutation)
    if answer.complexes is not None:
        return (
            "Try more candidates with --add-complex"
            + ", or fewer --exclude" * bool(options.exclude)
            + "."
        )
    monotone = answer.steps[-1] if answer.steps and isinstance(answer.steps[-1], Monotone) else None
    if options.require not in ("weakly-reversible", "nothing") and not monotone:
        return "Try --require weakly-reversible."
    mass_action = model._network is not None and options.require != "nothing"
    fallback = " --require nothing gives the equivalent networks of any shape." * mass_action
    if last.relation is Relation.TRANSLATED:
        return f"No weaker relation is left: a reaction must undo this change.{fallback}"
    by_signs = last.relation is Relation.CONJUGATE or _holds_for_any_scaling(answer)
    if monotone and not options.keep_parameters and _no_flux_opposes(monotone, model):
        return f"--allow conjugate,translated cannot help, as nothing undoes this change.{fallback}"
    return _try_allowing("translated" if by_signs else "conjugate,translated", options)


def _try_allowing(relations: str, options: Options, gain: str = "") -> str:
    try:
        replace(options, allow=relations)
    except InputError:
        gain = f" without --method, --objective, --require, --exclude and --core{gain}"
    return f"Try --allow {relations}{gain}."


def _unless_excluded(options: Options) -> str:
    return " without the excluded reactions" * bool(options.exclude)


def _holds_for_any_scaling(answer: Refutation) -> bool:
    directions = [
        u for s in answer.steps if isinstance(s, Direction) for u in s.directions.values()
    ]
    return all(len(u) == 1 for u in directions)


def _no_flux_opposes(step: Monotone, model: KineticModel) -> bool:
    fluxes = model._fluxes.fluxes if model._fluxes else ()
    return all(dot(step.u, flux.vector) >= 0 for flux in fluxes)
