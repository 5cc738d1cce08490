"""The two sides of typed reactions: `2 A + B -> C`, and chains such as `E + S <-> ES -> E + P`."""

import re
from itertools import pairwise

from sbml_wr.errors import InputError
from sbml_wr.exact.complexes import Complex, Edge, make_complex
from sbml_wr.exact.numbers import ONE, ZERO, Rational
from sbml_wr.formats import infix
from sbml_wr.formats.infix import NAME, NUMBER

from .spelling import DECORATED, plain

ARROW = re.compile(r"<(?:-+|=+)>|(?:-+|=+)>|<-+")
# 2E1 is two of E1: a coefficient has an exponent only where a space or * follows it.
_TERM = re.compile(
    rf"\s*(?:({NUMBER}(?=[\s*]+{NAME})|[0-9]*\.?[0-9]+\.?)(?:\s*/\s*([0-9]+))?\s*\*?\s*)?"
    rf"({DECORATED})\s*(\+(?=\s*\S)|$)"
)
_NOTHING = ("", "0", "Ø", "ø")


def parse_edges(text: str) -> list[Edge]:
    """List the reactions in the order of their arrows, each forward one before its reverse."""
    return [edge for step in parse_steps(text) for edge in step]


def parse_steps(text: str) -> list[list[Edge]]:
    """List the one or two reactions of each arrow."""
    text = plain(text)
    arrows, sides = ARROW.findall(text), ARROW.split(text)
    if not arrows:
        raise InputError("a reaction has an arrow, such as ->")
    if not all(side.strip() for side in sides[1:-1]):
        raise InputError("two arrows have nothing between them; write 0 for nothing")
    steps = []
    for arrow, (left, right) in zip(arrows, pairwise(map(parse_complex, sides)), strict=True):
        ways = ((arrow.endswith(">"), (left, right)), (arrow.startswith("<"), (right, left)))
        steps.append([edge for drawn, edge in ways if drawn])
    return steps


def parse_complex(text: str) -> Complex:
    counts: dict[str, Rational] = {}
    for species, n in terms_of(text):
        counts[species] = counts.get(species, ZERO) + n
    return make_complex(counts)


def terms_of(text: str) -> list[tuple[str, Rational]]:
    """List each species with its coefficient, as they are typed."""
    text, terms = plain(text), []
    at = len(text) if text in _NOTHING else 0
    while at < len(text):
        if not (term := _TERM.match(text, at)) or (term[2] and not term[2].strip("0")):
            raise InputError(f"{text[:60]!r} is not a complex such as 2 A + B")
        n = (infix.number(term[1]) if term[1] else ONE) / infix.number(term[2] or "1")
        terms.append((term[3], n))
        at = term.end()
    return terms
