"""A result as the JSON object that docs/result.schema.json describes."""

import platform
from dataclasses import asdict
from functools import cache
from typing import TYPE_CHECKING, Any

from ..domain.answer import Status, Translation
from ..domain.complexes import Complex, Edge, show_complex, show_edge
from ..domain.numbers import to_float
from ..domain.options import Options
from ..version import VERSION

if TYPE_CHECKING:
    from ..api.result import Result

Json = dict[str, Any]

SCHEMA_VERSION = 1
_KEYS = (
    "file", "status", "message", "relation", "output", "network", "verification", "seconds",
    "before", "already_weakly_reversible", "reactions", "scaling", "translation", "optimality",
    "core", "theorems", "conservation_laws", "reason", "next", "ode_check", "warnings",
    "certificate", "report", "sha256", "options", "solver", "versions", "schema_version",
)  # fmt: skip
_LIBRARIES = ("python-libsbml", "tellurium", "libroadrunner", "gurobipy", "scipy")


def bare_record(file: str | None, status: Status, message: str, options: Options | None) -> Json:
    """The record of a file that got no result."""
    return dict.fromkeys(_KEYS) | {
        "file": file,
        "status": str(status),
        "message": message,
        "seconds": dict.fromkeys(("read", "solve", "write", "verify")),
        "warnings": [],
        "options": options and options_record(options),
        "versions": dict(_versions()),
        "schema_version": SCHEMA_VERSION,
    }


def options_record(options: Options) -> Json:
    return {k: list(v) if isinstance(v, tuple) else v for k, v in asdict(options).items()}


def record_of(result: "Result") -> Json:
    path, reason, before = result.model.path, result.reason, result.before
    record = bare_record(
        str(path) if path else None, result.status, result.message, result._options
    )
    record["seconds"] |= result.seconds
    record |= {
        "before": before and before.counts() | {"weakly_reversible": before.weakly_reversible},
        "already_weakly_reversible": result.already_weakly_reversible,
        "next": result._next,
        "warnings": list(result.warnings),
        "sha256": result.model._document.sha256,
        "solver": result._solver,
    }
    if reason:
        marked = [*map(show_complex, reason.complexes)]
        record["reason"] = {
            "summary": reason.summary,
            "steps": [*reason.steps],
            "complexes": marked,
        }
    if result.verification is not None:
        record["verification"] = result.verification.to_json()
    return record | _found(result)


def _found(result: "Result") -> Json:
    if (network := result.network) is None:
        return {}
    best, rates = result.optimality, network.rates
    return {
        "relation": str(result.relation),
        "network": network.counts(),
        "reactions": [_edge(e) | {"rate": rates and to_float(rates[e])} for e in network.reactions],
        "scaling": result.scaling and {s: to_float(d) for s, d in result.scaling.items()},
        "translation": _translation(result),
        "optimality": best and best._asdict() | {"optimal": best.optimal},
        "core": None if result.core is None else [*map(show_edge, result.core)],
        "theorems": [statement._asdict() for statement in result.theorems],
        "conservation_laws": [{s: int(n) for s, n in u.items()} for u in result.conservation_laws],
        "ode_check": result._output and asdict(result._output.comparison),
    }


def _translation(result: "Result") -> Json | None:
    if not isinstance(answer := result._answer, Translation):
        return None
    record: Json = dict.fromkeys(("kinetic_complexes", "kinetic_deficiency", "steady_states"))
    if general := result.generalized:
        record["kinetic_complexes"] = {
            show_complex(y): [*map(show_complex, own)]
            for y, own in general.kinetic_complexes.items()
        }
        record["kinetic_deficiency"] = general.kinetic_deficiency
        record["steady_states"] = general.steady_states and {
            s: {"coefficient": c, "monomial": _counts(y)}
            for s, (c, y) in general.steady_states.items()
        }
    fluxes = [{"origin": f.origin, "backward": f.backward} | _edge(e) for f, e in answer.placement]
    return record | {"least_deficiency": answer.least_deficiency, "fluxes": fluxes}


def _edge(edge: Edge) -> Json:
    return {"source": _counts(edge[0]), "target": _counts(edge[1])}


def _counts(y: Complex) -> dict[str, float]:
    return {s: n if isinstance(n, int) else to_float(n) for s, n in y}


@cache
def _versions() -> dict[str, str | None]:
    from importlib import metadata

    versions: dict[str, str | None] = {"sbml-wr": VERSION, "python": platform.python_version()}
    for name in _LIBRARIES:
        try:
            versions[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            versions[name] = None
    return versions
