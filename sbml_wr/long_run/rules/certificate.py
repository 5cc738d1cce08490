"""Proofs of the long run as versioned JSON."""

from collections.abc import Mapping
from typing import NamedTuple

from sbml_wr.errors import InputError
from sbml_wr.exact.complexes import make_complex
from sbml_wr.odes.rational.terms import Complement
from sbml_wr.results.certificate import (
    Json,
    read_edge,
    read_number,
    read_vector,
    write_edge,
    write_vector,
)

from .fates import Fact, Generality, Rule, Stage, Step

FORMAT, VERSION = "sbml-wr long-run certificate", 1


class Certificate(NamedTuple):
    ignore_events: bool
    keep_parameters: bool
    claims: Mapping[str, Mapping[Fact, Generality]]
    complements: Mapping[str, Complement]
    stages: tuple[Stage, ...]
    steady_states: object = None  # which has a checker of its own


def to_json(certificate: Certificate, model: Json) -> Json:
    return {
        "format": FORMAT,
        "version": VERSION,
        "model": model,
        "ignore_events": certificate.ignore_events,
        "keep_parameters": certificate.keep_parameters,
        "claims": {
            s: {str(fact): str(generality) for fact, generality in facts.items()}
            for s, facts in certificate.claims.items()
        },
        "complements": {
            name: {"constant": str(constant), "weights": write_vector(weights)}
            for name, (constant, weights) in certificate.complements.items()
        },
        "stages": [
            {"for": str(generality), "complements": uses, "steps": [*map(_write_step, steps)]}
            for generality, uses, steps in certificate.stages
        ],
        "steady_states": certificate.steady_states,
    }


def from_json(data: Json) -> Certificate:
    """A malformed one raises ValueError."""
    if data.get("version") != VERSION:
        raise InputError(f"The certificate has version {data.get('version')!r}. Update sbml-wr.")
    try:
        return Certificate(
            data["ignore_events"] is True,
            data["keep_parameters"] is True,
            {
                s: {Fact(fact): Generality(generality) for fact, generality in facts.items()}
                for s, facts in data["claims"].items()
            },
            {name: _read_complement(name, form) for name, form in data["complements"].items()},
            tuple(
                Stage(
                    Generality(s["for"]), s["complements"] is True, (*map(_read_step, s["steps"]),)
                )
                for s in data["stages"]
            ),
            data.get("steady_states"),
        )
    except (KeyError, TypeError, AttributeError) as error:
        raise ValueError(f"a part is missing or of the wrong type ({error})") from None


def _write_step(step: Step) -> Json:
    data: Json = {"rule": str(step.rule), "sums": [write_vector(c.items()) for c in step.sums]}
    if step.rule is Rule.SIPHONS:
        data |= {"species": [*step.species], "branches": [*step.branches]}
    if step.rule is Rule.NETWORK:
        data["shares"] = [
            [write_edge(edge) | {"rate": str(k)} for edge, k in share.items()]
            for share in step.shares
        ]
    return data


def _read_step(data: Json) -> Step:
    branches = tuple(data.get("branches", ()))
    if not all(type(n) is int for n in branches):
        raise ValueError("a branch is not a whole number")
    return Step(
        Rule(data["rule"]),
        tuple(map(read_vector, data["sums"])),
        tuple(map(str, data.get("species", ()))),
        branches,
        tuple(
            {read_edge(reaction): read_number(reaction["rate"]) for reaction in share}
            for share in data.get("shares", ())
        ),
    )


def _read_complement(name: str, data: Json) -> Complement:
    form = Complement(read_number(data["constant"]), make_complex(read_vector(data["weights"])))
    if not name.startswith("(") or min([form.constant, *dict(form.weights).values()]) >= 0:
        raise ValueError(f"{name[:30]!r} is no complement")
    return form
