"""What all certificates share. Numbers are strings, such as "3/2", so that they stay exact."""

import re
from collections.abc import Iterable
from typing import Any

from sbml_wr.exact.complexes import Complex, Edge, Vector, make_complex
from sbml_wr.exact.numbers import Exponent, Rational

_NUMBER = re.compile(r"-?[0-9]+(/[0-9]*[1-9][0-9]*|\.[0-9]+)?")

Json = dict[str, Any]


class Invalid(Exception):
    """The claim is not proved, as the message says."""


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
