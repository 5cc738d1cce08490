"""ODEs as typed from a paper: `x1' = x3^2 - x1*x2`."""

import re
import unicodedata
from collections.abc import Collection

from sbml_wr.errors import InputError
from sbml_wr.exact.formula import Formula
from sbml_wr.formats.infix import NAME
from sbml_wr.model.definition import Model

from .lines import Sheet, plain_lines

DERIVATIVE = re.compile(
    rf"\s*(?:({NAME})\s*'|d\s*({NAME})\s*/\s*dt|d\s*\(\s*({NAME})\s*\)\s*/\s*dt"
    rf"|d\s*/\s*dt\s*\(?\s*({NAME})\s*\)?)\s*(?:\(t\)\s*)?=(.*)"
)
# These can also be the names of constants.
_SPELLED_OUT = re.compile(
    rf"\s*(d({NAME}?)_?dt|([^\W\d]+)\u0307(\w*)|\\dot\{{({NAME})\}}(\w*))" r"\s*(?:\(t\)\s*)?=(.*)"
)
_SEPARATOR = re.compile(r";|,(?=[^,()]*(?:\(\s*0\s*\)\s*)?=)")
_BRACKETED = re.compile(rf"\[\s*({NAME})\s*\](?:_?(0|(?i:t|tot|total))\b)?")


def read_ode(text: str) -> Model:
    lines = [*map(_unbracketed, plain_lines(text))]
    parts = [part for line in lines for part in _SEPARATOR.split(line)]
    used = {word for part in parts for word in re.findall(NAME, part.partition("=")[2])}
    species = {found[0] for part in parts if (found := equation_of(part, used))}
    sheet, derivatives = Sheet(lines, species, has_odes=True), dict[str, Formula]()

    def statement(line: str) -> None:
        for name in (match[1] for match in _BRACKETED.finditer(line) if not match[2]):
            if not sheet.defines(name):
                raise InputError(f"[{name}] has no equation and no value")
        for part in _SEPARATOR.split(_unbracketed(line).rstrip(",")):
            if equation := equation_of(part, used):
                name, rate = equation
                if name in derivatives:
                    raise InputError(f"{name} already has an equation")
                derivatives[name] = sheet.formula(rate)
                sheet.species[name] = None
            elif part.strip() and not sheet.assign(part):
                raise InputError("expected an equation such as x' = k*y - x^2, or k = 1.5")

    sheet.read(text, statement)
    if not derivatives:
        raise InputError("The file holds no differential equation.")
    return sheet.model([], derivatives)


def _unbracketed(line: str) -> str:
    """[S] is the species S, and [S]0 the constant S_0. Other square brackets group."""

    def name(match: re.Match[str]) -> str:
        return f" {match[1]}_{match[2]} " if match[2] else f" {match[1]} "

    line = re.sub(r"(?<=\])\s*\((t|0)\)", r"\\(\1)", line)  # [S](t) must stay one word
    line = _BRACKETED.sub(name, line).replace(" \\(", "(")
    return line if re.search(r"\w\[[\d.\s]+\]", line) else line.replace("[", "(").replace("]", ")")


def equation_of(text: str, used: Collection[str] = ()) -> tuple[str, str] | None:
    """Split an ODE into variable and rate. `dxdt` and `ẋ` count unless they are `used` as names."""
    text = _unbracketed(text)
    if match := DERIVATIVE.fullmatch(text):
        *names, rate = match.groups()
        return next(filter(None, names)), rate
    left, _, rate = text.partition("=")
    match = _SPELLED_OUT.fullmatch(unicodedata.normalize("NFD", text))
    if match is None or left.strip() in used:
        return None
    return unicodedata.normalize("NFC", "".join(filter(None, match.groups()[1:-1]))), rate
