"""What a certificate holds of a translation."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sbml_wr.exact.complexes import Edge
from sbml_wr.exact.numbers import ONE, Rational
from sbml_wr.odes.fluxes.system import Reading
from sbml_wr.results.notation import Json, read_edge, read_number, write_edge

Key = tuple[str, bool]  # of a flux: its origin, and whether it is backward


@dataclass(frozen=True)
class Placement:
    """A refutation has only the reading."""

    reading: Reading = field(default=Reading(trusts_flags=False, by_parts=False))
    edges: Mapping[Key, Edge] = field(default_factory=dict)
    scales: Mapping[Key, Rational] = field(default_factory=dict)  # those other than 1

    @property
    def version(self) -> int:
        return 2 if self.scales or self.reading.free or self.reading.by_parts else 1


def write_placement(placement: Placement) -> Json:
    reading, data = placement.reading, Json()
    if reading.free:
        data["free"] = sorted(reading.free)
    if reading.by_parts:
        data["signs_by_parts"] = True
    if placement.edges:
        data["trusts_irreversible"] = reading.trusts_flags
        data["fluxes"] = [_write_flux(key, placement) for key in placement.edges]
    return data


def read_placement(data: Json) -> Placement:
    fluxes = {(flux["origin"], flux["backward"]): flux for flux in data.get("fluxes", ())}
    if len(fluxes) != len(data.get("fluxes", ())):
        raise ValueError("a flux is listed twice")
    free = data.get("free", [])
    if not isinstance(free, list) or not all(isinstance(id, str) for id in free):
        raise ValueError("the free parameters are not a list of ids")
    reading = Reading(
        trusts_flags=data.get("trusts_irreversible") is True,
        free=frozenset(free),
        by_parts=data.get("signs_by_parts") is True,
    )
    scales = {key: read_number(flux["scale"]) for key, flux in fluxes.items() if "scale" in flux}
    return Placement(reading, {key: read_edge(flux) for key, flux in fluxes.items()}, scales)


def _write_flux(key: Key, placement: Placement) -> Json:
    flux = {"origin": key[0], "backward": key[1]} | write_edge(placement.edges[key])
    scale = placement.scales.get(key, ONE)
    return flux if scale == 1 else flux | {"scale": str(scale)}
