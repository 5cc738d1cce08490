"""Proofs about the long run, and what they establish. docs/analyze.md states each rule."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from sbml_wr.exact.complexes import Edge, Vector
from sbml_wr.exact.numbers import Rational


class Fact(StrEnum):
    LASTS = "lasts"  # it does not itself blow up in finite time
    BOUNDED = "bounded"
    UNBOUNDED = "unbounded"
    PERSISTS = "persists"
    VANISHES = "vanishes"
    ABSENT = "absent"
    ACCUMULATES = "accumulates"


class Generality(StrEnum):
    """For what a stage of a proof holds, from the widest to the narrowest."""

    ALL = "all"  # rate constants and starts
    ALL_STARTS = "all-starts"
    THESE = "these"


class Rule(StrEnum):
    LASTS = "linear-growth"
    MONOTONE = "monotone"
    DRAINED = "drained"
    EXHAUSTED = "exhausted"
    SIPHONS = "siphons"
    LIMITS = "limits"
    GROWS = "grows"
    NETWORK = "network"
    CORE = "core"  # needs no step


@dataclass(frozen=True)
class Step:
    """A rule, and the weighted sums of amounts that it is applied to."""

    rule: Rule
    sums: tuple[Vector, ...] = ()
    species: tuple[str, ...] = ()  # that the siphons are to leave out
    branches: tuple[int, ...] = ()  # for each siphon that is met, the sum that rules it out
    shares: tuple[Mapping[Edge, Rational], ...] = ()  # for each term of the core, its reactions


class Stage(NamedTuple):
    """Steps on one reading of the model. Each stage may use what the earlier ones proved."""

    generality: Generality
    has_complements: bool
    steps: tuple[Step, ...]


class Ground(NamedTuple):
    step: Step
    generality: Generality


@dataclass
class Facts:
    """What has been proved of each species, by the first step that did."""

    grounds: dict[Fact, dict[str, Ground]] = field(default_factory=lambda: {f: {} for f in Fact})

    def __getitem__(self, fact: Fact) -> dict[str, Ground]:
        return self.grounds[fact]

    def __len__(self) -> int:
        return sum(map(len, self.grounds.values()))
