"""What every JSON record holds, also that of a file which got no result."""

import platform
from dataclasses import asdict
from functools import cache
from typing import Any

from sbml_wr.causes import Cause
from sbml_wr.exact.complexes import Complex, Edge
from sbml_wr.exact.numbers import to_float
from sbml_wr.model.options import Options
from sbml_wr.version import VERSION

from .status import Status

Json = dict[str, Any]

SCHEMA_VERSION = 1
_KEYS = (
    "file", "status", "cause", "ids", "message", "relation", "output", "network", "verification",
    "seconds", "before", "already_weakly_reversible", "reactions", "scaling", "translation",
    "conditions", "optimality", "core", "theorems", "conservation_laws", "reason", "next",
    "ode_check", "set_aside", "name", "meaning", "all_rate_constants", "biomodels_id",
    "warnings", "has_certificate", "certificate", "report", "sha256", "options", "solver",
    "versions", "schema_version",
)  # fmt: skip
_LIBRARIES = ("python-libsbml", "tellurium", "libroadrunner", "gurobipy", "scipy")


def bare_record(
    file: str | None, status: Status, cause: Cause | None, message: str, options: Options | None
) -> Json:
    return dict.fromkeys(_KEYS) | {
        "file": file,
        "status": str(status),
        "cause": str(cause) if cause else None,
        "ids": [],
        "message": message,
        "seconds": dict.fromkeys(("read", "solve", "write", "verify")),
        "warnings": [],
        "has_certificate": False,
        "options": options_record(options) if options else None,
        "versions": dict(_versions()),
        "schema_version": SCHEMA_VERSION,
    }


def options_record(options: Options) -> Json:
    return {k: list(v) if isinstance(v, tuple) else v for k, v in asdict(options).items()}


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


def edge_record(edge: Edge) -> Json:
    return {"source": complex_record(edge[0]), "target": complex_record(edge[1])}


def complex_record(y: Complex) -> dict[str, float]:
    return {s: n if isinstance(n, int) else to_float(n) for s, n in y}
