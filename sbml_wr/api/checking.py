"""Checks a certificate against a model that is read anew."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sbml_wr.errors import InputError, Unsupported
from sbml_wr.formats.files import read_bytes
from sbml_wr.formats.text import decode
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.progress import stage
from sbml_wr.results.certificate import Envelope, Invalid, Json

from .arguments import FileName
from .reading import ModelSource, loaded_model

# It replays a certificate and says in sentences what that proves, or it raises Invalid.
Checker = Callable[[LoadedModel, Json], list[str]]


@dataclass(frozen=True)
class Check:
    """What `check` returns. It is true if the certificate is valid."""

    valid: bool
    message: str  # what is proved, or the first fault

    def __bool__(self) -> bool:
        return self.valid


def check(model: ModelSource, certificate: Mapping[str, Any] | FileName) -> Check:
    """Check a certificate, or the file that holds one, in rational arithmetic with no solver."""
    data = dict(certificate) if isinstance(certificate, Mapping) else _load(Path(certificate))
    loaded = loaded_model(model)
    if not isinstance(data, dict) or (known := _checker_of(data.get("format"))) is None:
        raise InputError("This is not a certificate of sbml-wr.")
    envelope, confirmed = known
    envelope.demand_known_version(data)
    loaded = loaded.ignoring_events(data.get("ignore_events") is True)
    try:
        with stage("Checking the proof"):
            sentences = confirmed(loaded, data)
    except InputError:
        raise
    except (Invalid, Unsupported, ValueError) as fault:
        return Check(False, f"The certificate is invalid for this model: {fault}.")
    if loaded.ignored_events:
        sentences.append("Events are ignored.")
    return Check(True, " ".join(["The certificate is valid.", *sentences]))


def _checker_of(format: object) -> tuple[Envelope, Checker] | None:
    """Each question's rules load only for its own certificates."""
    match format:
        case "sbml-wr certificate":
            from sbml_wr.convert.wording.checks import confirmed
            from sbml_wr.realization.rules.certificate import ENVELOPE
        case "sbml-wr rates certificate":
            from sbml_wr.rate_constants.rules.certificate import ENVELOPE
            from sbml_wr.rate_constants.wording.constants import confirmed
        case "sbml-wr long-run certificate":
            from sbml_wr.long_run.rules.certificate import ENVELOPE
            from sbml_wr.long_run.wording.checks import confirmed
        case _:
            return None
    return ENVELOPE, confirmed


def _load(path: Path) -> object:
    try:
        return json.loads(decode(read_bytes(path)))
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not JSON, or is cut off ({error}).") from None
