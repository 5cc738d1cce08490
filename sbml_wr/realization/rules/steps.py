"""The steps of a proof that no realization exists. `checker` gives them their meaning."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

from sbml_wr.exact.complexes import Complex, Vector


@dataclass(frozen=True)
class Monotone:
    """u·x never falls and sometimes rises, which no network of cycles allows."""

    u: Vector


@dataclass(frozen=True)
class Direction:
    """From each of these sources, no allowed reaction lowers u·x, and the ODEs do not raise it."""

    directions: Mapping[Complex, Vector]


@dataclass(frozen=True)
class TermDirection:
    """As `Direction`, for those of a source's several terms that meet its premises."""

    source: Complex
    u: Vector
    factor: Complex = ()  # of the term that it was found for; the checker has no need of it

    @property
    def directions(self) -> Mapping[Complex, Vector]:
        return {self.source: self.u}


@dataclass(frozen=True)
class Closed:
    """No allowed reaction leaves these complexes, so none on a cycle enters them."""

    complexes: tuple[Complex, ...]


@dataclass(frozen=True)
class OneWay:
    """A reaction whose reverse is ruled out is in no reversible network."""


Step: TypeAlias = Monotone | Direction | TermDirection | Closed | OneWay
