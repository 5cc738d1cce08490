"""The answer of `rates` as JSON. docs/rates.schema.json describes it."""

from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.numbers import Rational, to_float
from sbml_wr.rate_constants.result import RatesAnswer
from sbml_wr.rate_constants.rules.free_odes import Condition, FreeOdes, Range
from sbml_wr.results.certificate import Json
from sbml_wr.results.record import RecordLayout, complex_record, edge_record
from sbml_wr.version import VERSION

from .constants import show_condition, terms_by_constant
from .summary import (
    changes,
    network_rates,
    rates_reason,
)

_KEYS = (
    "verdict", "constants", "left_out", "shared", "holds", "conditions", "conditions_complete",
    "example", "nearest", "ranges", "parameter_ranges", "network", "reactions", "reason",
)  # fmt: skip


def _record(answer: RatesAnswer) -> Json:
    record: Json = {"verdict": str(answer.extent) if answer.extent else None}
    if answer.odes:
        record |= _constants(answer, answer.odes)
        record |= {} if answer.verdict_only else _details(answer, answer.odes)
    if reason := rates_reason(answer):
        record["reason"] = {"summary": reason.summary, "steps": list(reason.steps)}
    return record


def _constants(answer: RatesAnswer, odes: FreeOdes) -> Json:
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
    shared = list(answer.unshared or odes.shared)
    return {"constants": constants, "left_out": list(odes.left_out), "shared": shared}


def _details(answer: RatesAnswer, odes: FreeOdes) -> Json:
    record: Json = {"holds": answer.holds}
    if found := answer.description:
        record["conditions"] = [*map(_condition, found.conditions)]
        record["conditions_complete"] = found.complete
    if answer.example:
        record["example"] = {
            "values": {name: to_float(x) for name, x in answer.example.items()},
            "exact": _exact(answer.example),
            "respects_sharing": answer.example_respects_sharing,
        }
    if answer.nearest:
        terms = terms_by_constant(odes)
        moved = [
            {"constant": name, "origins": list(dict.fromkeys(t.origin for t in terms[name]))}
            | {"from": to_float(old), "to": to_float(new), "factor": to_float(new / old)}
            for name, (old, new) in changes(answer).items()
        ]
        fold, bound = to_float(answer.nearest.fold), to_float(answer.nearest.bound)
        record["nearest"] = {"fold": fold, "lower_bound": bound, "changes": moved}
    if answer.ranges is not None:
        record["ranges"] = {name: _range(answer.ranges.get(name)) for name in odes.constants}
    if (found_ranges := answer.parameter_ranges) is not None:
        record["parameter_ranges"] = {name: _range(own) for name, own in found_ranges.items()}
    if answer.network:
        rates = network_rates(answer) or {}
        record["network"] = answer.network[1].network.counts()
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


LAYOUT = RecordLayout(dict.fromkeys(_KEYS) | {"version": VERSION}, ("read", "solve"), _record)
