"""Checks a claim about translations, with no solver and none of the search code."""

from sbml_wr.exact.complexes import add
from sbml_wr.odes.fluxes.system import FluxSystem
from sbml_wr.realization.rules.certificate import Claim
from sbml_wr.realization.rules.checker import check_graph, check_monotone
from sbml_wr.realization.rules.steps import Monotone
from sbml_wr.results.certificate import Invalid, demand


def check_translation(claim: Claim, system: FluxSystem) -> None:
    demand(claim.graph == "weakly-reversible", "a translation is weakly reversible")
    if claim.exists:
        _check_placement(claim, system)
    else:
        _check_refutation(claim, system)


def _check_placement(claim: Claim, system: FluxSystem) -> None:
    """An edge with c times a flux's vector, at its rate over c, adds to the ODEs what it does."""
    edges, scales = claim.placement.edges, claim.placement.scales
    demand(len(edges) == len(system.fluxes), "the fluxes are not those of the model")
    demand(all(c > 0 for c in scales.values()), "a scale is not positive")
    for flux in system.fluxes:
        edge, c = edges.get(flux.key), scales.get(flux.key, 1)
        carried = edge is not None and add(edge[0], flux.vector, c) == edge[1]
        demand(carried, f"no edge has the vector of {flux.origin}")
    known = {s for edge in edges.values() for y in edge for s, _ in y} <= set(system.species)
    demand(known, "a complex holds what is no species of the model")
    check_graph(claim, edges.values())


def _check_refutation(claim: Claim, system: FluxSystem) -> None:
    """Each edge lies on a cycle, along which positive multiples of the vectors sum to zero."""
    demand(not claim.placement.reading.trusts_flags, "a refutation may not rest on an assumed sign")
    last = claim.steps[-1] if claim.steps else None
    if not isinstance(last, Monotone):
        raise Invalid("the steps end in no contradiction")
    check_monotone(last.u, [flux.vector for flux in system.fluxes])
