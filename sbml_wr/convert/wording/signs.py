"""What a claim about a translation assumes of the signs of rates and amounts."""

from sbml_wr.english import count, some
from sbml_wr.odes.fluxes.system import Assumption, FluxSystem
from sbml_wr.realization.rules.certificate import Claim


def unproved(system: FluxSystem) -> str:
    marked = (assumed(a) for a in system.assumptions if a.one_way)
    return f"There is none if {some(marked, '; ')}; but that could not be proved."


def conditions(claim: Claim, system: FluxSystem) -> str:
    """What a checked claim rests on, as the end of a sentence."""
    text = ""
    if scales := claim.placement.scales:
        text += f", with {some(dict.fromkeys(origin for origin, _ in scales))} rescaled"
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
