"""Vectors whose entries may be irrational: sums of constant * rational vector."""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from .complexes import Complex, Vector
from .numbers import ONE, ZERO, Rational


class Constant(NamedTuple):
    """A real number between two rationals. Equal names mean the same number."""

    name: Complex
    low: Rational
    high: Rational


UNITY = Constant((), ONE, ONE)

Enclosed: TypeAlias = Mapping[Constant, Vector]


def span(coefficients: Mapping[Constant, Rational]) -> tuple[Rational, Rational]:
    """The least and the most that Σ coefficient * constant can be."""
    ends = [sorted((n * c.low, n * c.high)) for c, n in coefficients.items()]
    return sum((low for low, _ in ends), ZERO), sum((high for _, high in ends), ZERO)
