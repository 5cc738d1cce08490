"""Checks a certificate against a model that is read anew. It imports none of the search."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..domain.wording import count, some
from ..errors import InputError, Unsupported
from ..formats.files import read_bytes
from ..formats.text import decode
from ..kinetics.fluxes import find_fluxes
from ..kinetics.scope import Scope
from ..proof.certificate import Claim, from_json
from ..proof.checker import Invalid, check_mass_action, check_translation
from .model import KineticModel
from .reading import read


@dataclass(frozen=True)
class Check:
    valid: bool
    message: str  # what is proved, or the first fault

    def __bool__(self) -> bool:
        return self.valid


def check(model: object, certificate: "Mapping[str, Any] | str | os.PathLike[str]") -> Check:
    """Check a certificate, or the file that holds one, in rational arithmetic."""
    data = dict(certificate) if isinstance(certificate, Mapping) else _load(Path(certificate))
    given = read(model)
    try:
        claims, ignore_events = from_json(data)
        if not claims:
            raise Invalid("it claims nothing")
        proved = [_prove(claim, given._without_events(ignore_events)) for claim in claims]
    except InputError:
        raise
    except (Invalid, Unsupported, ValueError) as fault:
        return Check(False, f"The certificate is invalid for this model: {fault}.")
    scope = " Events are ignored." if ignore_events and given._model.events else ""
    doubts = given._without_events(ignore_events)._dynamics.warnings
    return Check(True, f"The certificate is valid. {' '.join([*proved, *doubts])}{scope}")


def _load(path: Path) -> object:
    try:
        return json.loads(decode(read_bytes(path)))
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not JSON, or is cut off ({error}).") from None


def _prove(claim: Claim, model: KineticModel) -> str:
    """The claim as a sentence, if it holds."""
    scope = ""
    if claim.relation == "translated":
        system = find_fluxes(Scope(model._model), claim.trusts_irreversible)
        check_translation(claim, system.fluxes)
        if claim.exists and system.assumptions:
            scope = f", if {some(system.assumptions, '; ')}"
    elif (frozen := model._frozen) is None:
        raise Invalid("the ODEs are not polynomial")
    else:
        check_mass_action(claim, {t.monomial: t.vector for t in frozen.terms}, frozen.species)
        if claim.complexes is not None and not claim.exists:
            scope += f" on the {count(len(claim.complexes), 'listed complex')}"
            scope += f" without {count(len(claim.excluded), 'excluded reaction')}" * bool(
                claim.excluded
            )
        if model._varying or model.obstacles:
            scope += " at the initial values"
    graph = "mass-action" if claim.graph == "any" else claim.graph.replace("-", " ")
    return f"{'A' if claim.exists else 'No'} {graph} {claim.relation} network exists{scope}."
