"""The ways in: a file, text, a libsbml document, a RoadRunner, or matrices."""

import math
import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..domain.model import Kind, Model
from ..domain.numbers import rational, to_float
from ..errors import InputError, Unsupported
from ..formats.document import load
from ..formats.files import Source, from_path
from ..formats.matrices import crn_of_matrices
from ..kinetics.processes import find_variables
from ..kinetics.scope import Scope, amount_of
from .model import KineticModel

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_MODEL_TEXT = re.compile(r"[\n<>=→⇌]")


def read(source: object) -> KineticModel:
    """Read a path, a model's text or bytes, a libsbml document, or a tellurium model.

    A string is a path if that file exists or if it cannot be a model. Raises InputError.
    """
    if isinstance(source, KineticModel):
        return source
    if isinstance(source, str) and _MODEL_TEXT.search(source) and not os.path.exists(source):  # noqa: PTH110
        source = source.encode()
    if isinstance(source, str | os.PathLike):
        return KineticModel(load(from_path(Path(source))), Path(source))
    if isinstance(source, bytes):
        return KineticModel(load(Source(source)), None)
    if hasattr(source, "getCurrentSBML"):
        return _from_roadrunner(source)
    if hasattr(source, "getSBMLDocument") and (document := source.getSBMLDocument()) is not None:
        return read(document.toSBML().encode())
    raise InputError(f"A model cannot be read from a {type(source).__name__}.")


def from_matrices(
    Y: "ArrayLike",
    A_k: "ArrayLike",
    species: Sequence[str] | None = None,
    start: Sequence[float] | None = None,
) -> KineticModel:
    """The mass-action model x' = Y A_k ψ(x). Species are X1, X2, ... and start at 1 by default."""
    return read(crn_of_matrices(Y, A_k, species, start).encode())


def _from_roadrunner(runner: Any) -> KineticModel:
    """Its current constants and its initial state. getCurrentSBML() would give its last state."""
    document = load(Source(runner.getSBML().encode()))
    model = document.model
    changing = {*find_variables(Scope(model)), *model.event_targets()}
    amounts = {}
    for id, q in model.quantities.items():
        if q.kind not in (Kind.LOCAL, Kind.STOICHIOMETRY) and id not in model.assignment_rules:
            with suppress(RuntimeError):
                if id not in changing:
                    amounts[id] = runner.getValue(id)
                elif id not in model.initial_assignments:
                    amounts[id] = runner.getValue(f"init({id})")
    # A value that follows from others is replaced only if it no longer does.
    while (changed := _with_amounts(model, amounts)) is not model:
        model = changed
    return KineticModel(document, None, model)


def _with_amounts(model: Model, amounts: Mapping[str, float]) -> Model:
    scope, stale = Scope(model), []
    for id, amount in amounts.items():
        with suppress(Unsupported):
            if math.isfinite(amount) and not math.isclose(
                to_float(amount_of(scope, id)), amount, rel_tol=1e-14
            ):
                stale.append(id)
    if not stale:
        return model
    stale = [id for id in stale if id not in model.initial_assignments] or stale
    quantities = {
        id: replace(model.quantities[id], value=rational(amounts[id]), value_is_concentration=False)
        for id in stale
    }
    initial = {id: f for id, f in model.initial_assignments.items() if id not in quantities}
    return replace(
        model, quantities={**model.quantities, **quantities}, initial_assignments=initial
    )
