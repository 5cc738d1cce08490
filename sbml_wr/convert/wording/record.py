"""A result as the JSON object that docs/result.schema.json describes."""

from dataclasses import asdict

from sbml_wr.convert.result import Outcome
from sbml_wr.convert.verdict import Translation
from sbml_wr.exact.complexes import show_complex, show_edge
from sbml_wr.exact.numbers import to_float
from sbml_wr.results.record import Json, bare_record, edge_record
from sbml_wr.verification.wording import runs_message, verification_record

from . import generalized, translation
from .coverage import warnings_of
from .meaning import meaning_of, theorems_of
from .reasons import reason_of
from .verdicts import message_of, next_option, show_condition


def record_of(outcome: Outcome) -> Json:
    loaded, message = outcome.loaded, str(message_of(outcome))
    record = bare_record(loaded.file, outcome.status, outcome.cause, message, outcome.options)
    record["seconds"] |= outcome.seconds
    record |= {
        "ids": list(outcome.verdict.ids),
        "already_weakly_reversible": outcome.already_weakly_reversible,
        "next": next_option(outcome),
        "warnings": list(warnings_of(outcome)),
        "has_certificate": outcome.verdict.claim is not None,
        "meaning": meaning_of(outcome),
        "name": loaded.title or None,
        "biomodels_id": loaded.biomodels_id,
        "all_rate_constants": outcome.verdict.any_constants or None,
        "set_aside": _set_aside(outcome),
        "sha256": loaded.document.sha256,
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
