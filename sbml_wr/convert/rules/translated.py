"""A weakly reversible graph that carries a model's fluxes."""

from dataclasses import dataclass

from sbml_wr.exact.complexes import Complex, Edge
from sbml_wr.model.network import Network
from sbml_wr.odes.fluxes.system import Flux


@dataclass(frozen=True)
class Translation:
    """A weakly reversible graph that carries each flux on an edge with the flux's vector."""

    network: Network
    placement: tuple[tuple[Flux, Edge], ...]

    @property
    def least_deficiency(self) -> bool:
        """Whether no translation has a lower one. The search is exact for deficiency zero."""
        return self.network.deficiency <= 1

    @property
    def unchanged(self) -> bool:
        return all(flux.scale == 1 and edge == flux.written for flux, edge in self.placement)

    @property
    def rescaled(self) -> list[Flux]:
        return [flux for flux, _ in self.placement if flux.scale != 1]

    def kinetic_complexes(self) -> dict[Complex, list[Complex]] | None:
        """The monomials of the rates that leave each vertex, if all rates are polynomial."""
        found: dict[Complex, dict[Complex, None]] = {y: {} for y in self.network.complexes}
        for flux, (source, _) in self.placement:
            if flux.terms is None:
                return None
            found[source] |= dict.fromkeys(flux.terms)
        return {y: list(monomials) for y, monomials in found.items()}
