"""The answer of `rates` as JSON. docs/rates.schema.json describes it."""

from sbml_wr.causes import Cause
from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.numbers import Rational, to_float
from sbml_wr.rate_constants.result import Survey
from sbml_wr.rate_constants.rules.free_odes import Condition, FreeOdes, Range
from sbml_wr.results.record import Json, complex_record, edge_record
from sbml_wr.results.status import Status
from sbml_wr.version import VERSION

from .constants import show_condition, terms_by_constant
from .summary import (
    changes,
    network_rates,
    rates_meaning,
    rates_message,
    rates_reason,
    rates_warnings,
)

SCHEMA_VERSION = 1
_KEYS = (
    "file", "status", "verdict", "cause", "ids", "message", "constants", "left_out", "shared",
    "holds", "conditions", "conditions_complete", "example", "nearest", "ranges", "network",
    "reactions", "reason", "warnings", "has_certificate", "certificate", "output", "report",
    "seconds", "meaning", "biomodels_id", "sha256", "version", "schema_version",
)  # fmt: skip


def bare_rates_record(file: str | None, status: Status, cause: Cause | None, message: str) -> Json:
    return dict.fromkeys(_KEYS) | {
        "file": file,
        "status": str(status),
        "cause": str(cause) if cause else None,
        "ids": [],
        "message": message,
        "warnings": [],
        "has_certificate": False,
        "seconds": {"read": None, "solve": None},
        "version": VERSION,
        "schema_version": SCHEMA_VERSION,
    }


def rates_record(survey: Survey) -> Json:
    loaded, reason = survey.loaded, rates_reason(survey)
    record = bare_rates_record(loaded.file, survey.status, survey.cause, str(rates_message(survey)))
    if survey.odes:
        record |= _constants(survey, survey.odes)
        record |= {} if survey.verdict_only else _details(survey, survey.odes)
    if reason:
        record["reason"] = {"summary": reason.summary, "steps": list(reason.steps)}
    return record | {
        "verdict": str(survey.extent) if survey.extent else None,
        "ids": list(survey.error.ids if survey.error else ()),
        "warnings": rates_warnings(survey),
        "has_certificate": survey.refutation is not None,
        "seconds": dict(survey.seconds),
        "meaning": rates_meaning(survey),
        "biomodels_id": loaded.biomodels_id,
        "sha256": loaded.document.sha256,
    }


def _constants(survey: Survey, odes: FreeOdes) -> Json:
    constants = {
        name: {
            "value": _float(odes.constants[name].value),
            "terms": [
                {
                    "origin": t.origin,
                    "monomial": complex_record(t.monomial),
                    "size": to_float(t.size),
                }
                for t in terms
            ],
        }
        for name, terms in terms_by_constant(odes).items()
    }
    shared = list(survey.unshared or odes.shared)
    return {"constants": constants, "left_out": list(odes.left_out), "shared": shared}


def _details(survey: Survey, odes: FreeOdes) -> Json:
    record: Json = {"holds": survey.holds}
    if found := survey.description:
        record["conditions"] = [*map(_condition, found.conditions)]
        record["conditions_complete"] = found.complete
    if survey.example:
        record["example"] = {
            "values": {name: to_float(x) for name, x in survey.example.items()},
            "exact": _exact(survey.example),
            "respects_sharing": survey.example_respects_sharing,
        }
    if survey.nearest:
        terms = terms_by_constant(odes)
        moved = [
            {"constant": name, "origins": list(dict.fromkeys(t.origin for t in terms[name]))}
            | {"from": to_float(old), "to": to_float(new), "factor": to_float(new / old)}
            for name, (old, new) in changes(survey).items()
        ]
        fold, bound = to_float(survey.nearest.fold), to_float(survey.nearest.bound)
        record["nearest"] = {"fold": fold, "lower_bound": bound, "changes": moved}
    if survey.ranges is not None:
        record["ranges"] = {name: _range(survey.ranges.get(name)) for name in odes.constants}
    if survey.network:
        rates = network_rates(survey) or {}
        record["network"] = survey.network[1].network.counts()
        record["reactions"] = [edge_record(edge) | {"rate": k} for edge, k in rates.items()]
    return record


def _condition(condition: Condition) -> Json:
    return {
        "text": show_condition(condition),
        "form": _exact(condition.form),
        "relation": condition.relation,
        "where": [*map(_exact, condition.where)],
    }


def _range(interval: Range | None) -> Json | None:
    if interval is None:
        return None
    return interval._asdict() | {"low": to_float(interval.low), "high": _float(interval.high)}


def _exact(vector: Vector) -> dict[str, str]:
    return {name: str(x) for name, x in vector.items()}


def _float(value: Rational | None) -> float | None:
    return None if value is None else to_float(value)
