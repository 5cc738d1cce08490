"""Reading within limits, unpacking, and writing that never leaves half a file."""

import os
import posixpath
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO
from urllib.parse import unquote

from sbml_wr import limits
from sbml_wr.errors import InputError

from . import xml
from .archives import TEXT_SUFFIXES, ZIP, Archive, gunzip, has_statements, head_of

_LOOK = 2**20  # bytes in which a file that is to be replaced must show that it is a model


@dataclass(frozen=True)
class Source:
    """A model's bytes, and the only other files that it may refer to."""

    data: bytes
    location: str = ""  # within its folder or archive
    open_neighbour: Callable[[str], bytes] | None = None
    spans: tuple[float, ...] = ()  # of the time courses that its archive's SED-ML runs on it

    def neighbour(self, reference: str) -> "Source":
        location = posixpath.normpath(
            posixpath.join(
                posixpath.dirname(self.location), unquote(reference.removeprefix("file:"))
            )
        )
        if ":" in location or "\\" in location or location.split("/")[0] in ("", ".."):
            raise InputError(f"The model refers to {reference}, outside its own folder or archive.")
        if self.open_neighbour is None:
            raise InputError(f"The model refers to the file {reference}, but came from no folder.")
        return Source(gunzip(self.open_neighbour(location)), location, self.open_neighbour)


def read_stream(stream: IO[bytes]) -> bytes:
    data = stream.read(limits.FILE_BYTES + 1)
    if len(data) > limits.FILE_BYTES:
        raise InputError(f"The file is more than the limit of {limits.FILE_BYTES // 2**20} MB.")
    return data


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            return read_stream(stream)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def from_path(path: Path) -> Source:
    folder = path.absolute().parent.resolve()

    def open_neighbour(location: str) -> bytes:
        if not (folder / location).resolve().is_relative_to(folder):  # through a link
            raise InputError(f"The model refers to {location}, which leads outside its folder.")
        return read_bytes(folder / location)

    return Source(read_bytes(path), path.name, open_neighbour)


def unpack(source: Source, entry: str | None = None) -> Source:
    """Return the model inside gzip, a zip or a COMBINE archive, or else the source itself.

    `entry` names one of an archive's models.
    """
    data = gunzip(source.data)
    if not data.startswith(ZIP):
        if entry is not None:
            raise InputError(f"The model {entry} was asked for, but the input is no archive.")
        return replace(source, data=data)
    archive = Archive(data)
    location = archive.model() if entry is None else archive.find(entry)
    return Source(archive.read(location), location, archive.read, archive.spans(location))


def write_atomically(path: Path, data: bytes, never_over: Iterable[Path] = ()) -> None:
    refuse_to_overwrite(path, never_over)
    refuse_over_model(path, data)
    try:
        if path.exists() and not path.is_file() and not path.is_dir():
            path.write_bytes(data)  # a device or a pipe must not be replaced
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        partial = target.with_name(f".{target.name[:80]}.{os.getpid()}.partial")
        try:
            with partial.open("wb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def refuse_to_overwrite(path: Path, inputs: Iterable[Path]) -> None:
    if path.exists() and any(other.exists() and path.samefile(other) for other in inputs):
        raise InputError(f"{path} is the input, which is never overwritten. Choose another name.")


def refuse_over_model(path: Path, data: bytes = b"") -> None:
    """Refuse to replace a model with `data` of another kind, by default with what is no model."""
    if not path.is_file():
        return
    try:
        with path.open("rb") as stream:
            old = _kind_of(stream.read(_LOOK), path.name)
    except OSError as error:
        raise InputError(f"Cannot tell what {path} holds: {error.strerror}.") from None
    if old and old != _kind_of(data, path.name):
        raise InputError(
            f"{path} holds {old}, which is never replaced by another kind of file. "
            "Choose another name, or remove it first."
        )


def _kind_of(data: bytes, name: str) -> str | None:
    """Name the kind of model in a file, or return None if it holds none."""
    if data.startswith(ZIP):
        return "an archive"
    head, name = head_of(data, _LOOK), name.lower().removesuffix(".gz")
    if head.startswith("<"):
        return {"sbml": "an SBML model", "model": "a CellML model"}.get(xml.root_name(head))
    if not head or head.startswith(("{", "[")) or name.endswith((".csv", ".dot", ".gv")):
        return None
    return "a model as text" if name.endswith(TEXT_SUFFIXES) or has_statements(head) else None
