"""The format of a text, by its content. The name counts only where the content fits two."""

import re
from typing import NamedTuple

from sbml_wr.errors import InputError
from sbml_wr.model.options import Format

from .infix import NAME
from .typed.complexes import ARROW
from .typed.lines import HEADER, plain_lines
from .typed.ode import DERIVATIVE, equation_of

_ANTIMONY = re.compile(
    r"\$[A-Za-z_]|^\s*(end\s*;?\s*$|import\b|(\w+\s*:\s*)?at\b.*:"
    r"|(species|compartment|const|var|unit|substanceOnly)\s+[\w$, ]+(=|;|\bin\b))",
    re.M,
)
_BLOCK = r"(?im)^[ \t]*{}[ \t]+(parameters|(seed )?species|reactions|reaction rules)[ \t]*(#|$)"
# An equation of any kind, and a line that none of the other formats could have.
_XPPAUT_EQUATION = r"(?im)^[ \t]*(volt\w* |[\w.\[\]]+([ \t]*'|/dt|\(t(\+1)?\))[ \t]*=)"
_XPPAUT_LINE = (
    r"(?im)^[ \t]*((p|par\w*|n|num\w*|i|init\w*|aux\w*)[ \t]+|[@!][ \t]*)"
    r"[^\W\d][\w.'\"\[\]]*[ \t]*=(?![=>])"
)
_NOT_ANTIMONY = re.compile(r"<-|<=+>|\w\(0\)\s*=")
_COMMENT = re.compile(r"(#|//).*")


class Recognition(NamedTuple):
    format: Format
    rival: Format | None = None  # that the text may fit as well, if nothing names its format


def recognise(text: str, name: str) -> Recognition:
    if re.match(r"\s*<[?!\w]", text):
        return Recognition("sbml")
    if header := HEADER.match(text):
        return Recognition("crn" if header[1] == "crn" else "ode")
    if name.endswith((".ant", ".antimony")):
        return Recognition("antimony")
    if _is_bionetgen(text, name):
        return Recognition("bionetgen")
    if _is_xppaut(text):
        return Recognition("xppaut")
    lines = plain_lines(text)
    code, typed = "\n".join(lines), name.endswith((".crn", ".ode"))
    if _ANTIMONY.search(code):
        return Recognition("antimony")
    if ":=" in code and not typed:
        return Recognition("antimony", "crn")
    reactions = [line.partition(";") for line in lines if ARROW.search(line)]
    parts = [part for line in lines for part in line.split(";")]
    if name.endswith(".crn" if reactions else ".ode"):
        return Recognition("crn") if reactions else Recognition("ode", "xppaut")
    species = {s for equation, _, _ in reactions for s in re.findall(NAME, equation)}
    in_rates = {s for _, _, rest in reactions for s in re.findall(NAME, rest.partition("=")[0])}
    if reactions and (any(map(DERIVATIVE.match, parts)) or species & in_rates):
        return Recognition("antimony")
    if reactions:
        ours_alone = not _COMMENT.sub("", text).isascii() or _NOT_ANTIMONY.search(code)
        return Recognition("crn", None if ours_alone else "antimony")
    if any(map(equation_of, parts)):
        return Recognition("ode", "xppaut")
    if name.endswith(".crn"):
        return Recognition("crn")
    raise InputError(
        "This is not SBML, Antimony, a BioNetGen network, a list of reactions or a list of ODEs."
    )


def _is_bionetgen(text: str, name: str) -> bool:
    """One such line alone could be a title."""
    begins = re.search(_BLOCK.format("begin"), text)
    return bool(begins and (name.endswith(".net") or re.search(_BLOCK.format("end"), text)))


def _is_xppaut(text: str) -> bool:
    if re.match(r"[ \t]*\d+[ \t]*\n", text) and re.search(r"(?im)^o(de)? [^=]*$", text):
        return True  # its old syntax, which is refused by name
    if not (equation := re.search(_XPPAUT_EQUATION, text)):
        return False
    ends = re.search(r"(?im)^[ \t]*(d|done)[ \t]*$", text[equation.start() :])
    return bool(ends or re.search(_XPPAUT_LINE, text))
