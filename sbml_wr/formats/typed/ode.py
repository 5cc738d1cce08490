"""ODEs as typed from a paper: `x1' = x3^2 - x1*x2`."""

import re

from ...domain.formula import Formula
from ...domain.model import Model
from ...errors import InputError
from ..infix import NAME
from .lines import Sheet

DERIVATIVE = re.compile(
    rf"\s*(?:({NAME})\s*'|d\s*({NAME})\s*/\s*dt|d\s*\(\s*({NAME})\s*\)\s*/\s*dt"
    rf"|d\s*/\s*dt\s*\(?\s*({NAME})\s*\)?)\s*(?:\(t\)\s*)?=(.*)"
)


def read_ode(text: str) -> Model:
    sheet, derivatives = Sheet(), dict[str, Formula]()

    def statement(line: str) -> None:
        for part in re.split(r";|,(?=[^,()]*(?:\(\s*0\s*\)\s*)?=)", line.rstrip(",")):
            if match := DERIVATIVE.fullmatch(part):
                *names, rate = match.groups()
                name = next(filter(None, names))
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
