"""Any input, recognised by its content and read into a model."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from sbml_wr.errors import InputError
from sbml_wr.exact.formula import Formula, show
from sbml_wr.model.definition import Model
from sbml_wr.model.options import Format

from . import antimony, xml
from .files import Source, unpack
from .infix import NAME
from .programs import advice_for_program
from .sbml.comp import LONG_NUMBER, flatten, is_hierarchical
from .sbml.reader import read_sbml
from .text import decode
from .typed.complexes import ARROW
from .typed.crn import read_crn, with_arrows
from .typed.lines import HEADER, plain_lines
from .typed.ode import DERIVATIVE, equation_of, read_ode
from .typed.table import is_table, read_table
from .xml import Element

_FOREIGN = {
    "sedML": "a SED-ML simulation description, not a model: give the SBML file that it names",
    "omexManifest": "the manifest of a COMBINE archive: give the archive itself",
    "html": "a web page (HTML), not a model: the download probably failed",
}
_RIVALS = {"antimony": "Antimony", "crn": ".crn", "ode": "our .ode", "xppaut": "XPPAUT"}
_SHORT = 20_000  # characters; for a longer text, a second reading by Antimony's library is too slow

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


@dataclass(frozen=True)
class Document:
    model: Model
    sbml: str | None  # only SBML and Antimony have it
    sha256: str  # of the input's bytes, as given
    spans: tuple[float, ...] = ()  # of the runs that it, or its archive's SED-ML, asks for

    def tree(self) -> Element | None:
        """Parse the SBML anew. A kept tree would take over ten times the memory of the text."""
        return None if self.sbml is None else xml.parse(self.sbml)


def load(source: Source, *, format: Format | None = None, entry: str | None = None) -> Document:
    checksum = hashlib.sha256(source.data).hexdigest()
    source = unpack(source, entry)
    text, rival = decode(source.data), None
    name = source.location.lower().removesuffix(".gz")
    try:
        if format is None:
            format, rival = _recognise(text, name)
        document = _read(text, format, source, checksum)
    except InputError:
        if format != "sbml" and (advice := advice_for_program(text, name)):
            raise InputError(advice) from None
        raise
    if rival in ("antimony", "crn") and len(text) > _SHORT:
        warning = (
            f"The text is read as {_RIVALS[format]}. It may also be {_RIVALS[rival]}, with other "
            "ODEs. Choose with --format."
        )
        document = _warned(document, warning)
    elif rival:
        with suppress(InputError):
            other = _read(text, rival, source, checksum).model
            document = _with_doubt(document, format, other, rival)
    return replace(document, spans=source.spans + document.spans)


def _read(text: str, format: Format, source: Source, checksum: str) -> Document:
    try:
        match format:
            case "sbml":
                return _from_sbml(text, source, checksum, [])
            case "antimony":
                rounded = LONG_NUMBER.search(antimony.code_of(text))
                warnings = ["The Antimony library rounded numbers to 15 digits."] if rounded else []
                return _from_sbml(antimony.to_sbml(text, source), source, checksum, warnings)
            case "crn":
                return Document(read_crn(text), None, checksum)
            case "ode":
                return Document(read_ode(text), None, checksum)
            case "table":
                return Document(read_table(text), None, checksum)
            case "xppaut":
                from .foreign.xppaut import read_xppaut

                model, spans = read_xppaut(text, source.location)
                return Document(model, None, checksum, spans)
            case "bionetgen":
                from .foreign.bionetgen import read_bionetgen

                return Document(read_bionetgen(text), None, checksum)
    except RecursionError:
        raise InputError("The model's definitions are nested too deeply.") from None


def _with_doubt(document: Document, format: Format, other: Model, rival: Format) -> Document:
    """Warn if the text gives other ODEs when it is read in the rival format."""
    for what, ours, theirs in _differences(document.model, other):
        both = " and ".join(name for key, name in _RIVALS.items() if key in (format, rival))
        warning = (
            f"The text is both {both}, with different ODEs. It is read as {_RIVALS[format]}, in "
            f"which {what} {show(ours, 60)}; as {_RIVALS[rival]} that is {show(theirs, 60)}. "
            "Choose with --format."
        )
        return _warned(document, warning)
    return document


def _warned(document: Document, warning: str) -> Document:
    model = document.model
    return replace(document, model=replace(model, warnings=(warning, *model.warnings)))


def _differences(model: Model, other: Model) -> Iterator[tuple[str, Formula, Formula]]:
    # After the semicolon, Antimony has a whole rate and a .crn file its constant.
    for ours, theirs in zip(model.reactions, other.reactions, strict=False):
        if ours.reactants and ours.law is not None and theirs.law is not None:
            yield f"{ours.label} has the rate", ours.law, theirs.law
    # XPPAUT is blind to case, and groups powers to the left. Our constants are rules in it.
    for id, rate in model.rate_rules.items():
        if other.rate_rules.get(id, rate) != rate:
            yield f"{id} has the rate", rate, other.rate_rules[id]
    for id, value in model.initial_assignments.items() if model.rate_rules else ():
        if other.assignment_rules.get(id, value) != value:
            yield f"{id} is", value, other.assignment_rules[id]


def _from_sbml(text: str, source: Source, checksum: str, warnings: list[str]) -> Document:
    root = xml.parse(text)
    tag = xml.name(root)
    if "cellml" in xml.namespace(root):
        raise InputError("This is a CellML model, not SBML.")
    if tag != "sbml":
        raise InputError(f"This is {_FOREIGN.get(tag, f'XML with the root <{tag}>, not SBML')}.")
    if is_hierarchical(root):
        root, more = flatten(root, source)
        text, warnings = xml.serialize(root), warnings + more
    model = read_sbml(root)
    return Document(replace(model, warnings=(*warnings, *model.warnings)), text, checksum)


class _Recognition(NamedTuple):
    format: Format
    rival: Format | None = None  # that the text may fit as well, if nothing names its format


def _recognise(text: str, name: str) -> _Recognition:
    if re.match(r"\s*<[?!\w]", text):
        return _Recognition("sbml")
    if header := HEADER.match(text):
        return _Recognition("crn" if header[1] == "crn" else "ode")
    if name.endswith((".ant", ".antimony")):
        return _Recognition("antimony")
    if not name.endswith((".crn", ".ode")) and is_table(text, name):
        return _Recognition("table")
    if _is_bionetgen(text, name):
        return _Recognition("bionetgen")
    if _is_xppaut(text):
        return _Recognition("xppaut")
    lines = plain_lines(text)
    code, typed = "\n".join(lines), name.endswith((".crn", ".ode"))
    if _ANTIMONY.search(code):
        return _Recognition("antimony")
    if ":=" in code and not typed:
        return _Recognition("antimony", "crn")
    reactions = [line.partition(";") for line in lines if ARROW.search(line)]
    parts = [part for line in lines for part in line.split(";")]
    if name.endswith(".crn" if reactions else ".ode"):
        return _Recognition("crn") if reactions else _Recognition("ode", "xppaut")
    species = {s for equation, _, _ in reactions for s in re.findall(NAME, equation)}
    in_rates = {s for _, _, rest in reactions for s in re.findall(NAME, rest.partition("=")[0])}
    if reactions and (any(map(DERIVATIVE.match, parts)) or species & in_rates):
        return _Recognition("antimony")
    if reactions:
        ours_alone = not _COMMENT.sub("", text).isascii() or _NOT_ANTIMONY.search(code)
        return _Recognition("crn", None if ours_alone else "antimony")
    if any(map(equation_of, parts)):
        return _Recognition("ode", "xppaut")
    if name.endswith(".crn") or with_arrows(lines):
        return _Recognition("crn")
    raise InputError(
        "This is not SBML, Antimony, a BioNetGen network, a list of reactions or a list of ODEs."
    )


def _is_bionetgen(text: str, name: str) -> bool:
    """A lone `begin species` could be a title, so an `end` or the extension must back it."""
    begins = re.search(_BLOCK.format("begin"), text)
    return bool(begins and (name.endswith(".net") or re.search(_BLOCK.format("end"), text)))


def _is_xppaut(text: str) -> bool:
    if re.match(r"[ \t]*\d+[ \t]*\n", text) and re.search(r"(?im)^o(de)? [^=]*$", text):
        return True  # its old syntax, which is refused by name
    if not (equation := re.search(_XPPAUT_EQUATION, text)):
        return False
    ends = re.search(r"(?im)^[ \t]*(d|done)[ \t]*$", text[equation.start() :])
    return bool(ends or re.search(_XPPAUT_LINE, text))
