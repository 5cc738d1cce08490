"""Gzip, zip and COMBINE archives, unpacked in memory within one limit."""

import gzip
import io
import math
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from typing import IO, NamedTuple
from urllib.parse import unquote

from sbml_wr import limits
from sbml_wr.english import some
from sbml_wr.errors import InputError

from . import xml
from .text import decode
from .xml import Element

GZIP, ZIP = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")
TEXT_SUFFIXES = (".ant", ".antimony", ".crn", ".ode", ".net")
HEAD = 2**14  # bytes that tell what a file is

_DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, ValueError)
_STATEMENT = re.compile(
    r"[^#]*(->|=>|→|⇌).*;"
    r"|[\w\s+*:<]*(->|=>|→|⇌)[\w\s+*:<>=→⇌-]*$"  # with no rate
    r"|\s*(\w+('|/dt)|d\w+dt|[ẋẏż]\w*)\s*="
    r"|begin (parameters|species)"
)
_MEMBERS = 10_000


def gunzip(data: bytes) -> bytes:
    if not data.startswith(GZIP):
        return data
    size = limits.UNPACKED_BYTES
    return _within(size, _unpacked(lambda: gzip.open(io.BytesIO(data)), size + 1))


def head_of(data: bytes, size: int = HEAD) -> str:
    """Return the ASCII at the start of a file in any encoding, even a cut or damaged one."""
    if data.startswith(GZIP):
        with suppress(zlib.error):
            data = zlib.decompressobj(wbits=31).decompress(data, size)
    return data[:size].replace(b"\0", b"").decode(errors="ignore").lstrip("\ufeff \t\r\n")


def has_statements(head: str) -> bool:
    """Tell whether text has a line like a reaction, an ODE, or a BioNetGen block."""
    lines = (line for line in head.splitlines() if len(line) < 1000)
    return not head.startswith(("<", "{")) and any(map(_STATEMENT.match, lines))


def _unpacked(open_stream: Callable[[], IO[bytes] | gzip.GzipFile], most: int) -> bytes:
    try:
        with open_stream() as stream:
            return stream.read(most)
    except _DAMAGE as error:
        raise InputError(f"The compressed file is cut off or damaged ({error}).") from None


def _within(room: int, data: bytes) -> bytes:
    if len(data) > room:
        megabytes = limits.UNPACKED_BYTES // 2**20
        raise InputError(f"The file unpacks to more than the limit of {megabytes} MB.")
    return data


class _Entry(NamedTuple):
    location: str
    format: str
    master: bool


class Archive:
    """Manifests are often wrong, so what a member is comes from its content."""

    def __init__(self, data: bytes) -> None:
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _DAMAGE as error:
            raise InputError(f"The zip archive is cut off or damaged ({error}).") from None
        self._members = {
            _normal(info.filename): info
            for info in self._zip.infolist()
            if not info.is_dir()
            and not info.filename.startswith("__MACOSX/")
            and not posixpath.basename(info.filename).startswith(".")
        }
        if len(self._members) > _MEMBERS:
            raise InputError(f"The archive has more than the limit of {_MEMBERS:,} files.")
        self._read: dict[str, bytes] = {}
        self._room = limits.UNPACKED_BYTES

    def read(self, location: str) -> bytes:
        """Each member counts against the limit once."""
        if location not in self._read:
            data = _within(self._room, self._start(location, self._room + 1))
            self._read[location] = data = _within(self._room, gunzip(data))
            self._room -= len(data)
        return self._read[location]

    def model(self) -> str:
        """Choose the master file if it is a model, and else the only model."""
        for entry in self._manifest:
            if entry.master and "sbml" in entry.format and entry.location not in self._members:
                raise InputError(f"The archive lacks its master model, {entry.location}.")
        listed = [entry for entry in self._manifest if entry.location in self._models]
        masters = [entry.location for entry in listed if entry.master]
        labelled = [entry.location for entry in listed if "sbml" in entry.format]
        found = list(dict.fromkeys(masters or labelled or self._models))
        if not found:
            raise InputError("The archive holds no SBML, Antimony, .crn, .ode or .net model.")
        if not all(self._is_copy(found[0], other) for other in found[1:]):
            raise InputError(
                "The archive holds several models and names no one master. Choose with --model: "
                f"{some(found, most=20)}."
            )
        return found[0]

    def find(self, name: str) -> str:
        """Find a member by its path, or a model by its file name, with or without extension."""
        if _normal(name) in self._members:
            return _normal(name)
        found = [location for location in self._models if name in _short_names(location)]
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(f"Several models are called {name}: {some(found, most=20)}.")
        models = some(self._models, most=20) or "none"
        raise InputError(f"The archive has no model {name}. Its models: {models}.")

    def spans(self, model: str) -> tuple[float, ...]:
        """List the durations for which the archive's SED-ML simulates this model."""
        found: set[float] = set()
        for location, head in self._heads.items():
            if xml.root_name(head) != "sedML":
                continue
            with suppress(InputError):  # a broken experiment takes nothing from the model
                for source, span in _time_courses(xml.parse(decode(self.read(location)))):
                    named = self._member(posixpath.dirname(location), source)
                    if named == model or (named not in self._members and self._models == [model]):
                        found.add(span)
        return tuple(sorted(found))

    def _start(self, location: str, size: int) -> bytes:
        if location not in self._members:
            raise InputError(f"The archive has no file {location}.")
        info = self._members[location]
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(f"{location} is not packed by deflate, so its size cannot be bounded.")
        return _unpacked(lambda: self._zip.open(info), size)

    @cached_property
    def _heads(self) -> dict[str, str]:
        """Read the start of each member. That of a damaged one is empty."""
        heads = {}
        for location in self._members:
            heads[location] = ""
            with suppress(InputError):
                heads[location] = head_of(self._start(location, HEAD))
        return heads

    @cached_property
    def _models(self) -> list[str]:
        """List the models. A .txt file counts only as the master, or if there is no other."""
        plain = [m for m in self._members if self._is_model(m)]
        return plain or [m for m, head in self._heads.items() if _is_plain_text(m, head)]

    def _is_model(self, location: str) -> bool:
        head, name = self._heads[location], location.lower().removesuffix(".gz")
        entries = [entry for entry in self._manifest if entry.location == location]
        if root := xml.root_name(head):
            return root == "sbml"
        if name.endswith((".sbml", *TEXT_SUFFIXES)):
            return True
        if not head or head.startswith("<"):  # its root is out of sight, so reading it must tell
            labelled = any("sbml" in entry.format for entry in entries)
            return labelled or (name.endswith(".xml") and not self._manifest)
        return any(
            "antimony" in entry.format or (entry.master and _is_plain_text(location, head))
            for entry in entries
        )

    @cached_property
    def _manifest(self) -> list[_Entry]:
        manifests = [m for m in self._members if posixpath.basename(m) == "manifest.xml"]
        if not manifests:
            return []
        manifest = min(manifests, key=len)
        try:
            root = xml.parse(decode(self.read(manifest)))
        except InputError:  # the members speak for themselves
            return []
        return [
            _Entry(
                self._member(posixpath.dirname(manifest), content.get("location", "")),
                content.get("format", "").lower(),
                content.get("master") in ("true", "1"),
            )
            for content in root.iter("{*}content")
        ]

    def _member(self, folder: str, reference: str) -> str:
        """References are URIs, which few tools encode, and Windows is blind to their case."""
        location = _normal(posixpath.join(folder, reference.lstrip("/")))
        if location in self._members or (location := unquote(location)) in self._members:
            return location
        alike = [member for member in self._members if member.lower() == location.lower()]
        return alike[0] if len(alike) == 1 else location

    def _is_copy(self, location: str, other: str) -> bool:
        """Only in one folder are equal files one model, since they may import neighbours."""
        return (
            posixpath.dirname(location) == posixpath.dirname(other)
            and self._members[location].CRC == self._members[other].CRC
            and self.read(location) == self.read(other)
        )


def _normal(location: str) -> str:
    return posixpath.normpath(location.replace("\\", "/"))


def _short_names(location: str) -> tuple[str, ...]:
    bare = posixpath.splitext(location.removesuffix(".gz"))[0]
    return posixpath.basename(location), posixpath.basename(bare), bare


def _is_plain_text(location: str, head: str) -> bool:
    suffix = posixpath.splitext(location.lower().removesuffix(".gz"))[1]
    return suffix in (".txt", "") and has_statements(head)


def _time_courses(root: Element) -> Iterator[tuple[str, float]]:
    """Yield the model's file and the duration, for each time course of a SED-ML document."""
    sources = {e.get("id", ""): e.get("source", "") for e in root.iter("{*}model")}
    courses = {e.get("id"): e for e in root.iter("{*}uniformTimeCourse")}
    for task in root.iter("{*}task"):
        course = courses.get(task.get("simulationReference"))
        model = task.get("modelReference", "")
        if course is not None and model in sources and 0 < (span := _duration(course)) < math.inf:
            yield _origin(model, sources), span


def _duration(course: Element) -> float:
    try:
        return float(course.get("outputEndTime", "")) - float(course.get("initialTime", "0"))
    except ValueError:
        return math.nan


def _origin(model: str, sources: Mapping[str, str]) -> str:
    """A model's source may be another model, which it changes."""
    seen = {model}
    while (other := sources[model].removeprefix("#")) in sources and other not in seen:
        seen.add(model := other)
    return sources[model]
