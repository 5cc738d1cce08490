"""Proofs of the long run as versioned JSON."""

from collections.abc import Mapping
from typing import NamedTuple

from sbml_wr.exact.complexes import make_complex
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.odes.rational.terms import Complement
from sbml_wr.results.certificate import (
    Envelope,
    Json,
    read_number,
    read_vector,
    well_formed,
    write_vector,
)

from .fates import Fact, Generality
from .knowledge import Stage, Step
from .steps import RULES

ENVELOPE = Envelope("sbml-wr long-run certificate", newest=2)


class Certificate(NamedTuple):
    ignore_events: bool
    keep_parameters: bool
    claims: Mapping[str, Mapping[Fact, Generality]]
    complements: Mapping[str, Complement]
    stages: tuple[Stage, ...]
    steady_states: object = None  # which has a checker of its own


def to_json(certificate: Certificate, loaded: LoadedModel, version: int = 1) -> Json:
    """`version` is the lowest that the reading of the model allows. Steps can raise it."""
    body = {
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
        "stages": [*map(_write_stage, certificate.stages)],
        "steady_states": certificate.steady_states,
    }
    needed = [step.version for stage in certificate.stages for step in stage.steps]
    needed += [2 for stage in certificate.stages if stage.is_late]
    return ENVELOPE.around(body, loaded, max([version, *needed]))


@well_formed()
def from_json(data: Json) -> Certificate:
    return Certificate(
        data["ignore_events"] is True,
        data["keep_parameters"] is True,
        {
            s: {Fact(fact): Generality(generality) for fact, generality in facts.items()}
            for s, facts in data["claims"].items()
        },
        {name: _read_complement(name, form) for name, form in data["complements"].items()},
        tuple(map(_read_stage, data["stages"])),
        data.get("steady_states"),
    )


def _write_stage(stage: Stage) -> Json:
    head = {"for": str(stage.generality), "complements": stage.has_complements}
    late = {"late": True} if stage.is_late else {}
    return {**head, **late, "steps": [*map(_write_step, stage.steps)]}


def _read_stage(data: Json) -> Stage:
    steps = tuple(map(_read_step, data["steps"]))
    return Stage(
        Generality(data["for"]), data["complements"] is True, steps, data.get("late") is True
    )


def _write_step(step: Step) -> Json:
    sums = [write_vector(c.items()) for c in step.sums]
    return {"rule": step.rule, "sums": sums, **step.details()}


def _read_step(data: Json) -> Step:
    for rule in RULES:
        if rule.rule == data["rule"]:
            return rule.read(tuple(map(read_vector, data["sums"])), data)
    raise ValueError(f"there is no rule {str(data['rule'])[:30]!r}")


def _read_complement(name: str, data: Json) -> Complement:
    form = Complement(read_number(data["constant"]), make_complex(read_vector(data["weights"])))
    if not name.startswith("(") or min([form.constant, *dict(form.weights).values()]) >= 0:
        raise ValueError(f"{name[:30]!r} is no complement")
    return form
