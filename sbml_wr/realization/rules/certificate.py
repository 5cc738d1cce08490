"""What a certificate claims of a network, the steps of a refutation, and their JSON."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from sbml_wr.exact.complexes import Complex, Edge, Vector
from sbml_wr.exact.numbers import ONE, Rational
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.odes.fluxes.system import Reading
from sbml_wr.results.certificate import (
    Envelope,
    Json,
    read_complex,
    read_edge,
    read_number,
    read_vector,
    well_formed,
    write_edge,
    write_vector,
)

Key = tuple[str, bool]  # of a flux: its origin, and whether it is backward

ENVELOPE = Envelope("sbml-wr certificate", newest=3)
_SCALED_RATES = (
    "Each rate multiplies its source's monomial in the unscaled species, which keeps it rational. "
    "To get the network's rate constant, divide it by that monomial of the scaling."
)


@dataclass(frozen=True)
class Monotone:
    """u·x never falls and sometimes rises, which no network of cycles allows."""

    u: Vector


@dataclass(frozen=True)
class Direction:
    """From each of these sources, no allowed reaction lowers u·x, and the ODEs do not raise it."""

    directions: Mapping[Complex, Vector]


@dataclass(frozen=True)
class TermDirection:
    """As `Direction`, for those of a source's several terms that meet its premises."""

    source: Complex
    u: Vector
    factor: Complex = ()  # of the term that it was found for; the checker has no need of it

    @property
    def directions(self) -> Mapping[Complex, Vector]:
        return {self.source: self.u}


@dataclass(frozen=True)
class Closed:
    """No allowed reaction leaves these complexes, so none on a cycle enters them."""

    complexes: tuple[Complex, ...]


@dataclass(frozen=True)
class OneWay:
    """A reaction whose reverse is ruled out is in no reversible network."""


RefutationStep: TypeAlias = Monotone | Direction | TermDirection | Closed | OneWay


class Placed(NamedTuple):
    """An edge that has `scale` times the vector of a flux. A flux may have several."""

    key: Key
    edge: Edge
    scale: Rational = ONE


@dataclass(frozen=True)
class Placement:
    """A refutation has only the reading."""

    reading: Reading = field(default=Reading(trusts_flags=False, by_parts=False))
    fluxes: tuple[Placed, ...] = ()

    @property
    def rescaled(self) -> list[str]:
        return list(dict.fromkeys(flux.key[0] for flux in self.fluxes if flux.scale != 1))

    @property
    def shared(self) -> list[str]:
        """The reactions that have a flux on several edges."""
        edges = Counter(flux.key for flux in self.fluxes)
        return list(dict.fromkeys(origin for (origin, _), n in edges.items() if n > 1))

    @property
    def version(self) -> int:
        if self.shared:
            return 3
        return 2 if self.rescaled or self.reading.free or self.reading.by_parts else 1


def write_placement(placement: Placement) -> Json:
    reading, data = placement.reading, Json()
    if reading.free:
        data["free"] = sorted(reading.free)
    if reading.by_parts:
        data["signs_by_parts"] = True
    if placement.fluxes:
        data["trusts_irreversible"] = reading.trusts_flags
        data["fluxes"] = [*map(_write_flux, placement.fluxes)]
    return data


def read_placement(data: Json) -> Placement:
    fluxes = tuple(map(_read_flux, data.get("fluxes", ())))
    if len({(flux.key, flux.edge) for flux in fluxes}) != len(fluxes):
        raise ValueError("a flux is listed twice")
    free = data.get("free", [])
    if not isinstance(free, list) or not all(isinstance(id, str) for id in free):
        raise ValueError("the free parameters are not a list of ids")
    reading = Reading(
        trusts_flags=data.get("trusts_irreversible") is True,
        free=frozenset(free),
        by_parts=data.get("signs_by_parts") is True,
    )
    return Placement(reading, fluxes)


def _write_flux(flux: Placed) -> Json:
    data = {"origin": flux.key[0], "backward": flux.key[1]} | write_edge(flux.edge)
    return data if flux.scale == 1 else data | {"scale": str(flux.scale)}


def _read_flux(data: Json) -> Placed:
    scale = read_number(data.get("scale", "1"))
    return Placed((data["origin"], data["backward"]), read_edge(data), scale)


@dataclass(frozen=True)
class Claim:
    """That a network with this relation to the model and this graph exists, or does not."""

    relation: str  # "equivalent", "conjugate", "modulated" or "translated"
    graph: str  # "weakly-reversible", "reversible" or "any"
    exists: bool
    steps: tuple[RefutationStep, ...] = ()
    complexes: tuple[Complex, ...] | None = None  # None stands for every set of complexes
    excluded: tuple[Edge, ...] = ()
    rates: Mapping[Edge, Rational] = field(default_factory=dict)
    scaling: Mapping[str, Rational] = field(default_factory=dict)
    placement: Placement = field(default_factory=Placement)  # of a translation
    shares: tuple[Mapping[Edge, Rational], ...] = ()  # of modulated rates: those of each term
    absent: tuple[str, ...] = ()  # with these two, the claim is about the rest of the model
    accumulating: tuple[str, ...] = ()

    @property
    def scaled(self) -> bool:
        return self.relation == "conjugate"

    @property
    def modulated(self) -> bool:
        return self.relation == "modulated"

    @property
    def reduced(self) -> bool:
        return bool(self.absent or self.accumulating)

    @property
    def version(self) -> int:
        """The first version of the format that can hold it."""
        return 2 if self.modulated or self.reduced else self.placement.version


def to_json(claims: Sequence[Claim], loaded: LoadedModel, ignore_events: bool) -> Json:
    body = {"ignore_events": ignore_events, "claims": [*map(_write_claim, claims)]}
    return ENVELOPE.around(body, loaded, max((claim.version for claim in claims), default=1))


@well_formed()
def from_json(data: Json) -> list[Claim]:
    return [_read_claim(claim) for claim in data["claims"]]


def _write_claim(claim: Claim) -> Json:
    head = {"relation": claim.relation, "graph": claim.graph, "exists": claim.exists}
    if claim.reduced:
        head["core"] = {"absent": [*claim.absent], "accumulating": [*claim.accumulating]}
    head |= write_placement(claim.placement)
    if not claim.exists:
        return head | {
            "complexes": None if claim.complexes is None else [*map(write_vector, claim.complexes)],
            "excluded": [*map(write_edge, claim.excluded)],
            "steps": [*map(write_step, claim.steps)],
        }
    if claim.relation == "translated":
        return head
    if claim.modulated:
        return head | {"shares": [*map(_write_rates, claim.shares)]}
    if claim.scaling:
        head["note"] = _SCALED_RATES
    scaling = write_vector(claim.scaling.items())
    return head | {"scaling": scaling, "reactions": _write_rates(claim.rates)}


def _write_rates(rates: Mapping[Edge, Rational]) -> list[Json]:
    return [write_edge(edge) | {"rate": str(k)} for edge, k in rates.items()]


def _read_rates(reactions: Sequence[Json]) -> dict[Edge, Rational]:
    rates = {read_edge(reaction): read_number(reaction["rate"]) for reaction in reactions}
    if len(rates) != len(reactions):
        raise ValueError("a reaction is listed twice")
    return rates


def write_step(step: RefutationStep) -> Json:
    match step:
        case Monotone(u):
            return {"rule": "monotone", "u": write_vector(u.items())}
        case Direction(directions):
            each = [
                {"source": write_vector(y), "u": write_vector(u.items())}
                for y, u in directions.items()
            ]
            return {"rule": "direction", "directions": each}
        case TermDirection(y, u):
            return {"rule": "term", "source": write_vector(y), "u": write_vector(u.items())}
        case Closed(complexes):
            return {"rule": "closed", "complexes": [*map(write_vector, complexes)]}
    return {"rule": "one-way"}


def _read_claim(data: Json) -> Claim:
    relation, graph, complexes = data["relation"], data["graph"], data.get("complexes")
    if relation not in ("equivalent", "conjugate", "modulated", "translated"):
        raise ValueError(f"the relation {relation!r} is unknown")
    if graph not in ("weakly-reversible", "reversible", "any"):
        raise ValueError(f"the kind of graph {graph!r} is unknown")
    core = data.get("core", {})
    return Claim(
        relation,
        graph,
        exists=data["exists"] is True,
        steps=tuple(map(read_step, data.get("steps", ()))),
        complexes=None if complexes is None else tuple(map(read_complex, complexes)),
        excluded=tuple(map(read_edge, data.get("excluded", ()))),
        rates=_read_rates(data.get("reactions", ())),
        scaling=read_vector(data.get("scaling", {})),
        placement=read_placement(data),
        shares=tuple(map(_read_rates, data.get("shares", ()))),
        absent=tuple(map(str, core.get("absent", ()))),
        accumulating=tuple(map(str, core.get("accumulating", ()))),
    )


def read_step(data: Json) -> RefutationStep:
    match data["rule"]:
        case "monotone":
            return Monotone(read_vector(data["u"]))
        case "direction":
            return Direction(
                {read_complex(d["source"]): read_vector(d["u"]) for d in data["directions"]}
            )
        case "term":
            return TermDirection(read_complex(data["source"]), read_vector(data["u"]))
        case "closed":
            return Closed(tuple(map(read_complex, data["complexes"])))
        case "one-way":
            return OneWay()
    raise ValueError(f"the rule {data['rule']!r} is unknown")
