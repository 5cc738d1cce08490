"""The ways in: a file, text, a libsbml document, a RoadRunner, or matrices."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, runtime_checkable

from sbml_wr.errors import InputError
from sbml_wr.formats import biomodels
from sbml_wr.formats.document import load
from sbml_wr.formats.files import Source, from_path
from sbml_wr.formats.matrices import crn_of_matrices
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.loading.roadrunner import from_roadrunner
from sbml_wr.loading.values import set_values
from sbml_wr.model.options import AssumedLaw, Format, Reading, Values
from sbml_wr.progress import stage

from .arguments import checks_keywords
from .model import KineticModel

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_MODEL_TEXT = re.compile(r"[\n<>=→⇌]")


@runtime_checkable
class RoadRunner(Protocol):
    def getCurrentSBML(self) -> str: ...


@runtime_checkable
class LibsbmlObject(Protocol):
    def getSBMLDocument(self) -> Any: ...


@dataclass(frozen=True)
class Unread:
    """A source with the keywords for it, so that a command's clock includes the reading."""

    source: "ModelSource"
    reading: Reading


ModelSource: TypeAlias = (
    KineticModel | str | bytes | os.PathLike[str] | RoadRunner | LibsbmlObject | Unread
)


@checks_keywords
def read(
    source: ModelSource,
    *,
    format: Format | None = None,
    model: str | None = None,
    assume: AssumedLaw | None = None,
    set: Values | None = None,
) -> KineticModel:
    """Read a model, for any of the other functions. Raises InputError.

    Args:
        source: A path, a BioModels id, a model's text or bytes, a libsbml document, or a
            tellurium model. It is not changed. A string is a path if that file exists.
        format: The format of the text, where it should not be recognised by its content.
        model: The name of the file to take from an archive that holds several.
        assume: The law for reactions that have none. Its constants get no value.
        set: Other values for parameters and starts, by name. Initial assignments follow them.
    """
    reading = Reading(format=format, model=model, assume=assume, set=set or None)
    if set is not None and not isinstance(set, Mapping):
        raise InputError('set takes a dictionary, such as {"k1": 0.5}.')
    if isinstance(source, Unread):
        return read(read(source.source, **asdict(source.reading)), set=set)
    if isinstance(source, KineticModel) and reading == Reading():
        return source
    loaded = _load(source, reading)
    return KineticModel(set_values(loaded.with_mass_action() if assume else loaded, set or {}))


def from_matrices(
    Y: "ArrayLike",
    A_k: "ArrayLike",
    species: Sequence[str] | None = None,
    start: Sequence[float] | None = None,
) -> KineticModel:
    """The mass-action model x' = Y A_k ψ(x). Species are X1, X2, ... and start at 1 by default."""
    return read(crn_of_matrices(Y, A_k, species, start).encode())


def loaded_model(source: ModelSource, values: Values | None = None) -> LoadedModel:
    """The one way from a public model to the inner one."""
    return read(source, set=values)._loaded  # noqa: SLF001


def origin_of(source: ModelSource) -> dict[str, Any]:
    """What a JSON record says of its input."""
    loaded = loaded_model(source)
    values = {id: float(x) for id, x in loaded.model.set_values.items()}
    return {"biomodels_id": loaded.biomodels_id, "sha256": loaded.document.sha256, "set": values}


@stage("Reading the model")
def _load(source: ModelSource, reading: Reading) -> LoadedModel:
    if isinstance(source, str) and biomodels.is_id(source):
        return replace(_from_source(biomodels.fetch(source), reading), biomodels_id=source)
    if isinstance(source, str) and _MODEL_TEXT.search(source) and not os.path.exists(source):  # noqa: PTH110
        source = source.encode()
    if isinstance(source, str | os.PathLike):
        return replace(_from_source(from_path(Path(source)), reading), path=Path(source))
    if isinstance(source, bytes):
        return _from_source(Source(source), reading)
    if reading.format or reading.model:
        raise InputError(f"format and model are for files and text, not a {type(source).__name__}.")
    if isinstance(source, KineticModel):
        return loaded_model(source)
    if isinstance(source, RoadRunner):
        return from_roadrunner(source)
    if isinstance(source, LibsbmlObject) and (document := source.getSBMLDocument()) is not None:
        return _from_source(Source(document.toSBML().encode()), reading)
    raise InputError(f"A model cannot be read from a {type(source).__name__}.")


def _from_source(source: Source, reading: Reading) -> LoadedModel:
    document = load(source, format=reading.format, entry=reading.model)
    return LoadedModel(document, document.model)
