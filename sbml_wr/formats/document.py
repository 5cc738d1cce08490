"""Any input, recognised by its content and read into a model."""

import hashlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from sbml_wr.errors import InputError
from sbml_wr.exact.formula import Formula, show
from sbml_wr.model.definition import Model
from sbml_wr.model.options import Format

from . import antimony, xml
from .files import Source, unpack
from .recognition import recognise
from .sbml.comp import LONG_NUMBER, flatten, is_hierarchical
from .sbml.reader import read_sbml
from .text import decode
from .typed.crn import read_crn
from .typed.ode import read_ode
from .xml import Element

_FOREIGN = {
    "sedML": "a SED-ML simulation description, not a model: give the SBML file that it names",
    "omexManifest": "the manifest of a COMBINE archive: give the archive itself",
    "html": "a web page (HTML), not a model: the download probably failed",
}
_RIVALS = {"antimony": "Antimony", "crn": ".crn", "ode": "our .ode", "xppaut": "XPPAUT"}
_SHORT = 20_000  # characters; for a longer text, a second reading by Antimony's library is too slow


@dataclass(frozen=True)
class Document:
    model: Model
    sbml: str | None  # only SBML and Antimony have it
    sha256: str  # of the input's bytes, as given
    spans: tuple[float, ...] = ()  # of the runs that it, or its archive's SED-ML, asks for

    def tree(self) -> Element | None:
        """A new one each time. To keep it would take over ten times the memory of the text."""
        return None if self.sbml is None else xml.parse(self.sbml)


def load(source: Source, *, format: Format | None = None, entry: str | None = None) -> Document:
    checksum = hashlib.sha256(source.data).hexdigest()
    source = unpack(source, entry)
    text, rival = decode(source.data), None
    if format is None:
        format, rival = recognise(text, source.location.lower().removesuffix(".gz"))
    document = _read(text, format, source, checksum)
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
