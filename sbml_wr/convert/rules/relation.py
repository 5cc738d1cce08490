"""The ways in which a network can stand for a model."""

from enum import StrEnum
from typing import NamedTuple


class Relation(StrEnum):
    EQUIVALENT = "equivalent"
    CONJUGATE = "conjugate"
    REDUCED = "reduced"
    MODULATED = "modulated"
    TRANSLATED = "translated"


class SetAside(NamedTuple):
    """The species that are not in a model's core."""

    absent: tuple[str, ...]  # they start at zero, and stay there
    accumulating: tuple[str, ...]  # no rate of the core depends on them
