"""A proof that no network exists, in the model's own ids and names."""

from sbml_wr.causes import Cause
from sbml_wr.convert.result import Outcome
from sbml_wr.english import some
from sbml_wr.exact.complexes import dot
from sbml_wr.exact.numbers import brief
from sbml_wr.model.options import TWO_WAY
from sbml_wr.odes.fluxes.system import FluxSystem
from sbml_wr.realization.result import Refutation
from sbml_wr.realization.rules.certificate import Monotone, RefutationStep
from sbml_wr.realization.wording import Label, Reason, of_terms, one_way_change
from sbml_wr.results.status import Status

ALL_CONSTANTS = "all rate constants (each term of a rate keeps its sign, or stays zero)"
_UNBALANCED = {
    Cause.NO_BALANCED_FLUXES: "no positive fluxes with these ODEs' vectors balance",
    Cause.NO_BALANCED_STATE: "no realization balances its fluxes at one positive steady state, "
    "and one that is balanced would be so at all of them",
}


def reason_of(outcome: Outcome) -> Reason | None:
    verdict, label = outcome.verdict, outcome.loaded.model.label
    if verdict.status is not Status.NONE:
        return None
    if verdict.cause is Cause.OTHER_VALUES:
        where = some(f"{id} = {brief(value)}" for id, value in verdict.values.items())
        return Reason(f"there is none at {where}")
    if verdict.any_constants and verdict.answer is None:
        return Reason(f"this holds at {ALL_CONSTANTS}")
    if verdict.cause in _UNBALANCED:
        return Reason(_UNBALANCED[verdict.cause])
    assert isinstance(verdict.answer, Refutation)
    if verdict.fluxes:
        return _of_fluxes(verdict.answer.steps[-1], verdict.fluxes, label)
    assert verdict.system
    two_way = outcome.options.require in TWO_WAY
    return of_terms(verdict.system, verdict.answer, label, verdict.excluded, two_way)


def _of_fluxes(step: RefutationStep, system: FluxSystem, label: Label) -> Reason:
    assert isinstance(step, Monotone)
    moving = [flux for flux in system.fluxes if dot(step.u, flux.vector)]
    origins = some(dict.fromkeys(flux.label for flux in moving))
    summary = one_way_change(step.u, label, origins, "") + ", so that change lies on no cycle"
    return Reason(summary, (), tuple(dict.fromkeys(flux.written[0] for flux in moving)))
