"""What a certificate proves, in words."""

from sbml_wr.convert.rules.checker import Proved, replay
from sbml_wr.convert.rules.core import core_of
from sbml_wr.convert.rules.relation import SetAside
from sbml_wr.english import count, some
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.odes.fluxes.system import Assumption, FluxSystem
from sbml_wr.realization.rules.certificate import Claim
from sbml_wr.results.certificate import Json


def confirmed(loaded: LoadedModel, certificate: Json) -> list[str]:
    """Replay a certificate of `realize`, and say what it proves."""
    sentences = [_proved(proved, loaded) for proved in replay(loaded, certificate)]
    if totals := loaded.hidden_totals.clause():
        sentences.append(f"This holds {totals}.")
    return [*sentences, *loaded.dynamics.warnings]


def _proved(proved: Proved, loaded: LoadedModel) -> str:
    claim, scope = proved.claim, ""
    if proved.fluxes:
        scope = conditions(claim, proved.fluxes)
    else:
        if claim.complexes is not None and not claim.exists:
            scope += f" on the {count(len(claim.complexes), 'listed complex')}"
            if claim.excluded:
                scope += f" without {count(len(claim.excluded), 'excluded reaction')}"
        if claim.reduced:
            scope += f" for the core, without {some([*claim.absent, *claim.accumulating])}"
            loaded = core_of(loaded, SetAside(claim.absent, claim.accumulating))
        if claim.modulated and not claim.exists:
            scope += " that realizes each term by itself"
        frozen = (
            loaded.model.events and not claim.exists
            if claim.modulated
            else loaded.is_frozen_in_part
        )
        if frozen:
            scope += " at the initial values"
    graph = "mass-action" if claim.graph == "any" else claim.graph.replace("-", " ")
    return f"{'A' if claim.exists else 'No'} {graph} {claim.relation} network exists{scope}."


def unproved(system: FluxSystem) -> str:
    marked = (assumed(a) for a in system.assumptions if a.one_way)
    return f"There is none if {some(marked, '; ')}; but that could not be proved."


def conditions(claim: Claim, system: FluxSystem) -> str:
    """What a checked claim rests on, as the end of a sentence."""
    text = ""
    if rescaled := claim.placement.rescaled:
        text += f", with {some(rescaled)} rescaled"
    if shared := claim.placement.shared:
        text += f", with {some(shared)} shared among several edges"
    if free := system.reading.free:
        listed = count(len(free), "listed parameter")
        text += f", counting what may run at any values, of the present signs, of the {listed}"
    if claim.exists and system.assumptions:
        text += f", if {some(map(assumed, system.assumptions), '; ')}"
    if system.taken_nonnegative:
        text += f", assuming {nonnegative(system)}"
    return text


def nonnegative(system: FluxSystem) -> str:
    ids = system.taken_nonnegative
    return f"that {some(ids)} {'is' if len(ids) == 1 else 'are'} never negative"


def assumed(assumption: Assumption) -> str:
    what = "is never negative, as it is marked" if assumption.one_way else "takes both signs"
    return f"the rate of {assumption.label} {what}"
