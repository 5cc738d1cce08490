"""Lists of mass-action reactions: `2 A + B -> C ; 1.5`."""

import re
from collections.abc import Iterable, Mapping

from ...domain.complexes import Complex, Edge, make_complex, show_edge
from ...domain.model import Model
from ...domain.network import Network
from ...domain.numbers import ONE, ZERO, Rational, exact_text
from ...errors import InputError
from .. import infix
from ..infix import NAME, NUMBER
from .lines import VERSION, Sheet, TypedReaction, plain

ARROW = re.compile(r"<(?:-+|=+)>|(?:-+|=+)>|<-+")
_LABEL = re.compile(rf"\s*({NAME})\s*:")
# 2E1 is two of E1: a coefficient has an exponent only where a space or * follows it.
_TERM = re.compile(
    rf"\s*(?:({NUMBER}(?=[\s*]+{NAME})|[0-9]*\.?[0-9]+\.?)(?:\s*/\s*([0-9]+))?\s*\*?\s*)?"
    rf"({NAME})\s*(\+(?=\s*\S)|$)"
)
_LIST_NUMBER = re.compile(r"([0-9]+\.)\s")
_NOTHING = ("", "0", "Ø", "ø")


def read_crn(text: str) -> Model:
    sheet, reactions = Sheet(), list[TypedReaction]()

    def statement(line: str) -> None:
        if not ARROW.search(line):
            if not all(sheet.assign(part) for part in re.split("[;,]", line) if part.strip()):
                raise InputError("expected a reaction such as 2 A + B -> C ; 1.5")
            return
        if number := _LIST_NUMBER.match(line):
            raise InputError(f"{number[1]} may number the line or be a coefficient; leave it out")
        label = _LABEL.match(line)
        equation, _, rest = line[label.end() if label else 0 :].partition(";")
        edges = parse_edges(equation)
        rates = [part for part in re.split("[;,]", rest) if part.strip()]
        if len(rates) == 1 and re.fullmatch(rf"\s*{NUMBER}\s+{NUMBER}\s*", rates[0]):
            rates = rates[0].split()
        if len(rates) != len(edges):
            needed = "two rate constants, as in A <-> B ; 1.5, 2"
            needed = needed if len(edges) > 1 else "one rate constant, as in A -> B ; 1.5"
            raise InputError(f"this reaction needs {needed}")
        name = label[1] if label else f"R{len(reactions) + 1}"
        for edge, rate, suffix in zip(edges, rates, ("", "_back"), strict=False):
            k = sheet.formula(rate, constant=True)
            if isinstance(k, Rational) and k < 0:
                raise InputError("a rate constant cannot be negative")
            reactions.append(TypedReaction(name + suffix, edge, k))
        sheet.species |= dict.fromkeys(re.findall(NAME, _TERM.sub(r" \3 ", equation)))
        for nothing in _NOTHING:
            sheet.species.pop(nothing, None)

    sheet.read(text, statement)
    if not reactions:
        raise InputError("The file holds no reaction.")
    if words := [
        s for s in sheet.species if s.lower() in ("null", "nil", "none", "empty", "nothing")
    ]:
        sheet.warnings.append(f"{words[0]} is read as a species. Write 0 for nothing.")
    return sheet.model(reactions, {})


def parse_edges(text: str) -> list[Edge]:
    """The reaction of `A + B -> C`, or the two of `A + B <-> C`."""
    text = plain(text)
    arrows = ARROW.findall(text)
    if len(arrows) != 1:
        raise InputError("a reaction has exactly one arrow")
    left, right = map(parse_complex, ARROW.split(text))
    forward, backward = arrows[0].endswith(">"), arrows[0].startswith("<")
    return [(left, right)] * forward + [(right, left)] * backward


def parse_complex(text: str) -> Complex:
    text = plain(text)
    counts: dict[str, Rational] = {}
    at = len(text) if text in _NOTHING else 0
    while at < len(text):
        if not (term := _TERM.match(text, at)) or (term[2] and not term[2].strip("0")):
            raise InputError(f"{text[:60]!r} is not a complex such as 2 A + B")
        n = (infix.number(term[1]) if term[1] else ONE) / infix.number(term[2] or "1")
        counts[term[3]] = counts.get(term[3], ZERO) + n
        at = term.end()
    return make_complex(counts)


def write_crn(
    network: Network,
    start: Mapping[str, Rational],
    comments: Iterable[str] = (),
    observables: Mapping[str, str] = {},
) -> str:
    """Rate constants and initial values are for amounts, and exact."""
    assert network.rates is not None
    lines = [f"# sbml-wr crn {VERSION}", *(f"# {' '.join(c.split())}" for c in comments), ""]
    lines += [f"{show_edge(edge)} ; {exact_text(k)}" for edge, k in network.rates.items()]
    lines += ["", *(f"{s}(0) = {exact_text(amount)}" for s, amount in start.items())]
    lines += [f"{s} := {formula}" for s, formula in observables.items()]
    return "\n".join(lines) + "\n"
