"""A result as the JSON object that docs/result.schema.json describes."""

from dataclasses import asdict

from sbml_wr.convert.result import Outcome
from sbml_wr.convert.verdict import Translation
from sbml_wr.exact.complexes import show_complex, show_edge
from sbml_wr.exact.numbers import to_float
from sbml_wr.results.certificate import Json
from sbml_wr.results.record import RecordLayout, edge_record
from sbml_wr.verification.wording import runs_message, verification_record

from . import generalized, translation
from .meaning import theorems_of
from .reasons import reason_of
from .verdicts import show_condition

_KEYS = (
    "relation", "network", "verification", "before", "already_weakly_reversible", "reactions",
    "scaling", "translation", "conditions", "optimality", "core", "theorems", "conservation_laws",
    "reason", "ode_check", "set_aside", "all_rate_constants", "solver",
)  # fmt: skip


def _record(outcome: Outcome) -> Json:
    record: Json = {
        "already_weakly_reversible": outcome.already_weakly_reversible,
        "all_rate_constants": outcome.verdict.any_constants or None,
        "set_aside": _set_aside(outcome),
        "solver": "+".join(outcome.solvers) or None,
    }
    if before := outcome.before:
        record["before"] = before.counts() | {"weakly_reversible": before.weakly_reversible}
    if reason := reason_of(outcome):
        record["reason"] = {
            "summary": reason.summary,
            "steps": [*reason.steps],
            "complexes": [*map(show_complex, reason.complexes)],
        }
    if runs := outcome.runs:
        record["verification"] = verification_record(runs.passed, runs_message(runs), runs)
    return record | _found(outcome)


def _set_aside(outcome: Outcome) -> Json | None:
    aside = outcome.verdict.set_aside
    return {"absent": [*aside.absent], "accumulating": [*aside.accumulating]} if aside else None


def _found(outcome: Outcome) -> Json:
    if (network := outcome.network) is None:
        return {}
    rates = {edge: to_float(k) for edge, k in (network.rates or {}).items()}
    record: Json = {
        "relation": str(outcome.relation),
        "network": network.counts(),
        "reactions": [edge_record(edge) | {"rate": rates.get(edge)} for edge in network.reactions],
        "translation": _translation(outcome),
        "theorems": [statement._asdict() for statement in theorems_of(outcome)],
        "conservation_laws": [{s: int(n) for s, n in u.items()} for u in outcome.conservation_laws],
    }
    if outcome.realization and outcome.verdict.free:
        record["conditions"] = [*map(show_condition, outcome.verdict.conditions)]
    if scaling := outcome.scaling:
        record["scaling"] = {s: to_float(d) for s, d in scaling.items()}
    if outcome.realization and (best := outcome.realization.optimality):
        record["optimality"] = best._asdict() | {"optimal": best.optimal}
    if outcome.realization and (core := outcome.realization.core) is not None:
        record["core"] = [*map(show_edge, core)]
    if outcome.output:
        record["ode_check"] = asdict(outcome.output.comparison)
    return record


def _translation(outcome: Outcome) -> Json | None:
    if not isinstance(outcome.answer, Translation):
        return None
    return generalized.record(outcome) | translation.record(outcome.answer)


LAYOUT = RecordLayout(dict.fromkeys(_KEYS), ("read", "solve", "write", "verify"), _record)
