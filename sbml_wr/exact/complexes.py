"""Complexes and sparse vectors, indexed by species id."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from .numbers import ZERO, Exponent, Rational, brief, exact_text, exponent

Complex: TypeAlias = tuple[tuple[str, Exponent], ...]  # sorted, no zeros; also a monomial
Edge: TypeAlias = tuple[Complex, Complex]
Vector: TypeAlias = dict[str, Rational]  # no zeros


def make_complex(counts: Mapping[str, Exponent]) -> Complex:
    return tuple(sorted([(s, exponent(n)) for s, n in counts.items() if n]))


def add(first: Complex, second: Iterable[tuple[str, Exponent]], times: Exponent = 1) -> Complex:
    """first + times * second, which is also the product of two monomials."""
    counts = dict(first)
    for species, n in second:
        counts[species] = counts.get(species, 0) + times * n
    return make_complex(counts)


def reaction_vector(source: Complex, target: Complex) -> Vector:
    vector = {s: Rational(n) for s, n in target}
    for species, n in source:
        if change := vector.get(species, ZERO) - n:
            vector[species] = change
        else:
            del vector[species]
    return vector


def dot(u: Mapping[str, Rational], entries: Iterable[tuple[str, Exponent]]) -> Rational:
    return sum([u[s] * n for s, n in entries if s in u], ZERO)


def show_complex(y: Complex) -> str:
    return " + ".join(s if n == 1 else f"{exact_text(n)} {s}" for s, n in y) or "0"


def show_edge(edge: Edge) -> str:
    return f"{show_complex(edge[0])} -> {show_complex(edge[1])}"


def show_monomial(y: Complex) -> str:
    return "*".join(s if n == 1 else f"{s}^{brief(n)}" for s, n in y) or "1"


def show_sum(terms: Iterable[tuple[Rational, str]]) -> str:
    """2*a - b + 3 from (2, "a"), (-1, "b"), (3, "1")."""
    text = ""
    for coefficient, what in terms:
        size = brief(abs(coefficient))
        term = size if what == "1" else what if size == "1" else f"{size}*{what}"
        text += (" - " if coefficient < 0 else " + ") + term
    return ("-" if text.startswith(" -") else "") + text[3:] or "0"
