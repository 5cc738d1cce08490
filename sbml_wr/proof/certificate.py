"""Certificates as versioned JSON. Numbers are strings, such as "3/2", so that they stay exact."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..domain.complexes import Complex, Edge, Vector, make_complex
from ..domain.numbers import Exponent, Rational
from ..domain.proof import Closed, Direction, Monotone, OneWay, Step
from ..errors import InputError

FORMAT, VERSION = "sbml-wr certificate", 1
_NUMBER = re.compile(r"-?[0-9]+(/[0-9]*[1-9][0-9]*|\.[0-9]+)?")

Json = dict[str, Any]


@dataclass(frozen=True)
class Claim:
    """That a network with this relation to the model and this graph exists, or does not."""

    relation: str  # "equivalent", "conjugate" or "translated"
    graph: str  # "weakly-reversible", "reversible" or "any"
    exists: bool
    steps: tuple[Step, ...] = ()
    complexes: tuple[Complex, ...] | None = None  # None stands for every set of complexes
    excluded: tuple[Edge, ...] = ()
    rates: Mapping[Edge, Rational] = field(default_factory=dict)
    scaling: Mapping[str, Rational] = field(default_factory=dict)
    placement: Mapping[tuple[str, bool], Edge] = field(default_factory=dict)  # by flux
    trusts_irreversible: bool = False


def to_json(claims: Iterable[Claim], model: Json, ignore_events: bool) -> Json:
    return {
        "format": FORMAT,
        "version": VERSION,
        "model": model,
        "ignore_events": ignore_events,
        "claims": [_write_claim(claim) for claim in claims],
    }


def from_json(data: object) -> tuple[list[Claim], bool]:
    """The claims, and whether they ignore events. A malformed claim raises ValueError."""
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError("This is not a certificate of sbml-wr.")
    if data.get("version") != VERSION:
        raise InputError(f"The certificate has version {data.get('version')!r}. Update sbml-wr.")
    try:
        return [_read_claim(claim) for claim in data["claims"]], data["ignore_events"] is True
    except (KeyError, TypeError, AttributeError) as error:
        raise ValueError(f"a part is missing or of the wrong type ({error})") from None


def _write(entries: Iterable[tuple[str, Exponent]]) -> dict[str, str]:
    return {species: str(n) for species, n in entries}


def _write_edge(edge: Edge) -> Json:
    return {"source": _write(edge[0]), "target": _write(edge[1])}


def _write_claim(claim: Claim) -> Json:
    head = {"relation": claim.relation, "graph": claim.graph, "exists": claim.exists}
    if not claim.exists:
        return head | {
            "complexes": None if claim.complexes is None else [*map(_write, claim.complexes)],
            "excluded": [*map(_write_edge, claim.excluded)],
            "steps": [*map(_write_step, claim.steps)],
        }
    if claim.relation == "translated":
        fluxes = [
            {"origin": origin, "backward": backward} | _write_edge(edge)
            for (origin, backward), edge in claim.placement.items()
        ]
        return head | {"trusts_irreversible": claim.trusts_irreversible, "fluxes": fluxes}
    reactions = [_write_edge(edge) | {"rate": str(k)} for edge, k in claim.rates.items()]
    return head | {"scaling": _write(claim.scaling.items()), "reactions": reactions}


def _write_step(step: Step) -> Json:
    match step:
        case Monotone(u):
            return {"rule": "monotone", "u": _write(u.items())}
        case Direction(directions):
            each = [{"source": _write(y), "u": _write(u.items())} for y, u in directions.items()]
            return {"rule": "direction", "directions": each}
        case Closed(complexes):
            return {"rule": "closed", "complexes": [*map(_write, complexes)]}
    return {"rule": "one-way"}


def _number(text: object) -> Rational:
    if not isinstance(text, str) or not _NUMBER.fullmatch(text):
        raise ValueError(f"{str(text)[:30]!r} is not an exact number in a string")
    return Rational(text)


def _vector(data: Json) -> Vector:
    return {species: _number(text) for species, text in data.items()}


def _complex(data: Json) -> Complex:
    y = make_complex(_vector(data))
    if any(n < 0 for _, n in y):
        raise ValueError("a complex has a negative coefficient")
    return y


def _edge(data: Json) -> Edge:
    return _complex(data["source"]), _complex(data["target"])


def _read_claim(data: Json) -> Claim:
    relation, graph, complexes = data["relation"], data["graph"], data.get("complexes")
    if relation not in ("equivalent", "conjugate", "translated"):
        raise ValueError(f"the relation {relation!r} is unknown")
    if graph not in ("weakly-reversible", "reversible", "any"):
        raise ValueError(f"the kind of graph {graph!r} is unknown")
    rates = {_edge(reaction): _number(reaction["rate"]) for reaction in data.get("reactions", ())}
    if len(rates) != len(data.get("reactions", ())):
        raise ValueError("a reaction is listed twice")
    return Claim(
        relation,
        graph,
        data["exists"] is True,
        tuple(map(_read_step, data.get("steps", ()))),
        None if complexes is None else tuple(map(_complex, complexes)),
        tuple(map(_edge, data.get("excluded", ()))),
        rates,
        _vector(data.get("scaling", {})),
        {(flux["origin"], flux["backward"]): _edge(flux) for flux in data.get("fluxes", ())},
        data.get("trusts_irreversible") is True,
    )


def _read_step(data: Json) -> Step:
    match data["rule"]:
        case "monotone":
            return Monotone(_vector(data["u"]))
        case "direction":
            return Direction({_complex(d["source"]): _vector(d["u"]) for d in data["directions"]})
        case "closed":
            return Closed(tuple(map(_complex, data["complexes"])))
        case "one-way":
            return OneWay()
    raise ValueError(f"the rule {data['rule']!r} is unknown")
