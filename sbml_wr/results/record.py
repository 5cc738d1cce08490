"""The JSON record of an answer: a head that all questions share, and each one's own keys."""

import platform
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from functools import cache
from typing import Generic, TypeVar

from sbml_wr.causes import Cause
from sbml_wr.exact.complexes import Complex, Edge
from sbml_wr.exact.numbers import to_float
from sbml_wr.model.options import Options
from sbml_wr.version import VERSION

from .answer import Answer
from .certificate import Json
from .status import Status
from .summary import Summary

A = TypeVar("A", bound=Answer)

SCHEMA_VERSION = 1
_LIBRARIES = ("python-libsbml", "tellurium", "libroadrunner", "gurobipy", "scipy")


@dataclass(frozen=True)
class RecordLayout(Generic[A]):
    """What one question adds to the head. Every record of a question has the same keys."""

    keys: Mapping[str, object]  # each with the value that it has where it does not apply
    stages: tuple[str, ...]  # the keys of `seconds`
    fill: Callable[[A], Json]  # gives those of the keys that apply to an answer

    def blank(
        self,
        file: str | None,
        status: Status,
        cause: Cause | None,
        message: str,
        options: Options | None = None,
    ) -> Json:
        """Make the record of a file that got no answer."""
        return {
            "file": file,
            "status": str(status),
            "cause": str(cause) if cause else None,
            "ids": [],
            "message": message,
            **self.keys,
            **dict.fromkeys(("meaning", "next", "name", "biomodels_id", "sha256")),
            **dict.fromkeys(("output", "certificate", "report")),  # files that a command wrote
            "set": {},
            "has_certificate": False,
            "warnings": [],
            "seconds": dict.fromkeys(self.stages),
            "options": options_record(options) if options else None,
            "versions": dict(_versions()),
            "schema_version": SCHEMA_VERSION,
        }

    def of(self, answer: A, summary: Summary) -> Json:
        loaded, message = answer.loaded, str(summary.message)
        record = self.blank(loaded.file, answer.status, answer.cause, message, answer.options)
        record["seconds"] |= answer.seconds
        record |= {
            "ids": list(answer.ids),
            "meaning": summary.meaning_and_scope,
            "next": summary.next or None,
            "name": loaded.title or None,
            "biomodels_id": loaded.biomodels_id,
            "sha256": loaded.document.sha256,
            "set": {id: to_float(x) for id, x in loaded.model.set_values.items()},
            "has_certificate": answer.has_certificate,
            "warnings": list(summary.warnings),
        }
        return record | self.fill(answer)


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
