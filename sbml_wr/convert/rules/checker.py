"""Judges a certificate against a model. It imports none of the search."""

from typing import NamedTuple

from sbml_wr.exact.complexes import add
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.odes.fluxes.directions import find_fluxes
from sbml_wr.odes.fluxes.system import FluxSystem
from sbml_wr.odes.scope import Scope
from sbml_wr.realization.rules.certificate import Claim, Monotone, from_json
from sbml_wr.realization.rules.checker import check_graph, check_monotone, check_terms
from sbml_wr.results.certificate import Invalid, Json, demand

from .core import can_be_set_aside, core_of
from .modulation import modulation
from .negativity import with_orthant_examined
from .relation import SetAside


class Proved(NamedTuple):
    claim: Claim
    fluxes: FluxSystem | None = None  # that a claim about translations is for


def replay(loaded: LoadedModel, certificate: Json) -> list[Proved]:
    """Check each claim of the certificate. Raises Invalid."""
    claims = from_json(certificate)
    demand(bool(claims), "it claims nothing")
    return [_prove(claim, loaded) for claim in claims]


def _prove(claim: Claim, loaded: LoadedModel) -> Proved:
    if claim.relation == "translated":
        demand(not claim.reduced, "a translation is of the whole model")
        scope = Scope(loaded.model)
        system = find_fluxes(scope, claim.placement.reading)
        check_translation(claim, system)
        if not claim.exists:
            system = with_orthant_examined(scope, system, claim.steps[-1])
        return Proved(claim, system)
    if claim.reduced:
        aside = SetAside(claim.absent, claim.accumulating)
        demand(can_be_set_aside(loaded, aside), "the species that it sets aside bear on the rest")
        loaded = core_of(loaded, aside)
    if claim.modulated:
        # A network must serve through events. That there is none is shown at the start.
        model = loaded.ignoring_events(not claim.exists).model
        terms = modulation(model, on_orthant=not claim.exists)
        demand(claim.exists or terms.is_rational, "the ODEs are not rational")
        check_terms(claim, terms.enclosed, terms.system.species)
        return Proved(claim)
    if (frozen := loaded.frozen) is None:
        raise Invalid("the ODEs are not polynomial")
    check_terms(claim, loaded.enclosed, frozen.species)
    return Proved(claim)


def check_translation(claim: Claim, system: FluxSystem) -> None:
    demand(claim.graph == "weakly-reversible", "a translation is weakly reversible")
    if claim.exists:
        _check_placement(claim, system)
    else:
        _check_refutation(claim, system)


def _check_placement(claim: Claim, system: FluxSystem) -> None:
    """Edges with c1, c2, ... times the vector of a flux f act as it does, at f/(c1 + c2 + ...)."""
    placed, vectors = claim.placement.fluxes, {flux.key: flux.vector for flux in system.fluxes}
    demand({flux.key for flux in placed} == set(vectors), "the fluxes are not those of the model")
    demand(all(flux.scale > 0 for flux in placed), "a scale is not positive")
    for key, (source, target), c in placed:
        demand(add(source, vectors[key], c) == target, f"an edge lacks the vector of {key[0]}")
    edges = [flux.edge for flux in placed]
    known = {s for edge in edges for y in edge for s, _ in y} <= set(system.species)
    demand(known, "a complex holds what is no species of the model")
    check_graph(claim, edges)


def _check_refutation(claim: Claim, system: FluxSystem) -> None:
    """Each edge lies on a cycle, along which positive multiples of the vectors sum to zero."""
    demand(not claim.placement.reading.trusts_flags, "a refutation may not rest on an assumed sign")
    last = claim.steps[-1] if claim.steps else None
    if not isinstance(last, Monotone):
        raise Invalid("the steps end in no contradiction")
    check_monotone(last.u, [flux.vector for flux in system.fluxes])
