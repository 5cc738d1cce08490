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


def read_ode(text: str) -> Model:
    lines = plain_lines(text)
    parts = [part for line in lines for part in _SEPARATOR.split(line)]
    used = {word for part in parts for word in re.findall(NAME, part.partition("=")[2])}
    species = {found[0] for part in parts if (found := equation_of(part, used))}
    sheet, derivatives = Sheet(lines, species, takes_unknowns=False), dict[str, Formula]()

    def statement(line: str) -> None:
        for part in _SEPARATOR.split(line.rstrip(",")):
            if equation := equation_of(part, used):
                name, rate = equation
                if name in derivatives:
                    raise InputError(f"{name} already has an equation")
                derivatives[name] = sheet.formula(rate, constant=False)
                sheet.species[name] = None
            elif part.strip() and not sheet.assign(part):
                raise InputError("expected an equation such as x' = k*y - x^2, or k = 1.5")

    sheet.read(text, statement)
    if not derivatives:
        raise InputError("The file holds no differential equation.")
    return sheet.model([], derivatives)


def equation_of(text: str, used: Collection[str] = ()) -> tuple[str, str] | None:
    """Split an ODE into variable and rate. `dxdt` and `ẋ` count unless they are `used` as names."""
    if match := DERIVATIVE.fullmatch(text):
        *names, rate = match.groups()
        return next(filter(None, names)), rate
    left, _, rate = text.partition("=")
    match = _SPELLED_OUT.fullmatch(unicodedata.normalize("NFD", text))
    if match is None or left.strip() in used:
        return None
    return unicodedata.normalize("NFC", "".join(filter(None, match.groups()[1:-1]))), rate
