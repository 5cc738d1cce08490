"""What all certificates share: an envelope that names the format, and exact numbers.

Numbers are strings, such as "3/2", so that they stay exact.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from sbml_wr.errors import InputError
from sbml_wr.exact.complexes import Complex, Edge, Vector, make_complex
from sbml_wr.exact.numbers import Exponent, Rational
from sbml_wr.loading.loaded import LoadedModel

_NUMBER = re.compile(r"-?[0-9]+(/[0-9]*[1-9][0-9]*|\.[0-9]+)?")

Json = dict[str, Any]


class Invalid(Exception):
    """The claim is not proved, as the message says."""


class Envelope(NamedTuple):
    """One question's format of certificate. `api.checking` knows which checker reads it."""

    format: str
    newest: int = 1  # version

    def around(self, body: Json, loaded: LoadedModel, version: int = 1) -> Json:
        """Give the body its head. The version is the lowest that can hold the body."""
        model = {"id": loaded.model.id, "sha256": loaded.document.sha256}
        head: Json = {"format": self.format, "version": version, "model": model}
        if values := loaded.model.set_values:
            head["set"] = write_vector(values.items())
        return head | body

    def demand_known_version(self, certificate: Json) -> None:
        if (version := certificate.get("version")) not in range(1, self.newest + 1):
            raise InputError(f"The certificate has version {version!r}. Update sbml-wr.")


@contextmanager
def well_formed() -> Iterator[None]:
    """Turn the errors that reading a malformed body causes into ValueError."""
    try:
        yield
    except (KeyError, TypeError, AttributeError) as error:
        raise ValueError(f"a part is missing or of the wrong type ({error})") from None


def demand(holds: bool, otherwise: str) -> None:
    if not holds:
        raise Invalid(otherwise)


def write_vector(entries: Iterable[tuple[str, Exponent]]) -> dict[str, str]:
    return {species: str(n) for species, n in entries}


def write_edge(edge: Edge) -> Json:
    return {"source": write_vector(edge[0]), "target": write_vector(edge[1])}


def read_number(text: object) -> Rational:
    if not isinstance(text, str) or not _NUMBER.fullmatch(text):
        raise ValueError(f"{str(text)[:30]!r} is not an exact number in a string")
    return Rational(text)


def read_vector(data: Json) -> Vector:
    return {species: read_number(text) for species, text in data.items()}


def read_complex(data: Json) -> Complex:
    y = make_complex(read_vector(data))
    if any(n < 0 for _, n in y):
        raise ValueError("a complex has a negative coefficient")
    return y


def read_edge(data: Json) -> Edge:
    return read_complex(data["source"]), read_complex(data["target"])
