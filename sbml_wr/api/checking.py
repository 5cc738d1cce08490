"""Checks a certificate against a model that is read anew."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sbml_wr.english import some
from sbml_wr.errors import InputError, Unsupported
from sbml_wr.formats.files import read_bytes
from sbml_wr.formats.text import decode
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.loading.values import listed, set_values
from sbml_wr.model.options import Values
from sbml_wr.progress import stage
from sbml_wr.results.certificate import Envelope, Invalid, Json, demand, read_vector, well_formed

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


def check(
    model: ModelSource, certificate: Mapping[str, Any] | FileName, *, set: Values | None = None
) -> Check:
    """Check a certificate, or the file that holds one, in rational arithmetic with no solver.

    A certificate that was made with other values is checked at those, and the message names them.
    """
    data = dict(certificate) if isinstance(certificate, Mapping) else _load(Path(certificate))
    loaded = loaded_model(model, set)
    if not isinstance(data, dict) or (known := _checker_of(data.get("format"))) is None:
        raise InputError("This is not a certificate of sbml-wr.")
    envelope, confirmed = known
    envelope.demand_known_version(data)
    loaded = loaded.ignoring_events(data.get("ignore_events") is True)
    try:
        with stage("Checking the proof"):
            loaded = _at_its_values(loaded, data)
            sentences = confirmed(loaded, data)
    except InputError:
        raise
    except (Invalid, Unsupported, ValueError) as fault:
        return Check(False, f"The certificate is invalid for this model: {fault}.")
    if loaded.ignored_events:
        sentences.append("Events are ignored.")
    values = ", ".join(listed(loaded.model.set_values))
    verdict = f"The certificate is valid{f' for the model with {values}' if values else ''}."
    return Check(True, " ".join([verdict, *sentences]))


def _at_its_values(loaded: LoadedModel, certificate: Json) -> LoadedModel:
    with well_formed():
        values = read_vector(certificate.get("set", {}))
    for id, value in values.items():
        own = loaded.model.set_values.get(id, value)
        demand(own == value, f"it was made with {some(listed({id: value}))}")
    try:
        return set_values(loaded, values)
    except InputError as error:
        raise Invalid(f"its values do not fit ({error})") from None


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
            from sbml_wr.behaviour.wording.checks import confirmed
            from sbml_wr.long_run.rules.certificate import ENVELOPE
        case "sbml-wr multistationarity certificate":
            from sbml_wr.switching.rules.certificate import ENVELOPE
            from sbml_wr.switching.wording.checks import confirmed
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
