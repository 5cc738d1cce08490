"""Certificates as versioned JSON."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from sbml_wr.errors import InputError
from sbml_wr.exact.complexes import Complex, Edge
from sbml_wr.exact.numbers import Rational
from sbml_wr.results.notation import (
    Json,
    read_complex,
    read_edge,
    read_number,
    read_vector,
    write_edge,
    write_vector,
)

from .placement import Placement, read_placement, write_placement
from .steps import Closed, Direction, Monotone, OneWay, Step, TermDirection

FORMAT, VERSIONS = "sbml-wr certificate", (1, 2)
_SCALED_RATES = (
    "Each rate multiplies its source's monomial in the unscaled species, which keeps it rational. "
    "To get the network's rate constant, divide it by that monomial of the scaling."
)


@dataclass(frozen=True)
class Claim:
    """That a network with this relation to the model and this graph exists, or does not."""

    relation: str  # "equivalent", "conjugate", "modulated" or "translated"
    graph: str  # "weakly-reversible", "reversible" or "any"
    exists: bool
    steps: tuple[Step, ...] = ()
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


def to_json(claims: Sequence[Claim], model: Json, ignore_events: bool) -> Json:
    return {
        "format": FORMAT,
        "version": max((claim.version for claim in claims), default=1),
        "model": model,
        "ignore_events": ignore_events,
        "claims": [_write_claim(claim) for claim in claims],
    }


def from_json(data: object) -> tuple[list[Claim], bool]:
    """The claims, and whether they ignore events. A malformed claim raises ValueError."""
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError("This is not a certificate of sbml-wr.")
    if data.get("version") not in VERSIONS:
        raise InputError(f"The certificate has version {data.get('version')!r}. Update sbml-wr.")
    try:
        return [_read_claim(claim) for claim in data["claims"]], data["ignore_events"] is True
    except (KeyError, TypeError, AttributeError) as error:
        raise ValueError(f"a part is missing or of the wrong type ({error})") from None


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


def write_step(step: Step) -> Json:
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


def read_step(data: Json) -> Step:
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
