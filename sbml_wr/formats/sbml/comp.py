"""Hierarchical models, flattened by libsbml after we have vetted every file that it will open."""

import re
import tempfile
from pathlib import Path

from sbml_wr import limits
from sbml_wr.english import some
from sbml_wr.errors import InputError
from sbml_wr.formats import xml
from sbml_wr.formats.files import Source
from sbml_wr.formats.text import decode
from sbml_wr.formats.xml import Element
from sbml_wr.quiet import silenced

from .structure import Structure
from .validation import LARGE_MATH, large_math

_COMP = "{http://www.sbml.org/sbml/level3/version1/comp/version1}"
_FILES, _DEPTH = 200, 50
LONG_NUMBER = re.compile(r"[1-9](\.?\d){14}\.?\d*[1-9]")


def is_hierarchical(root: Element) -> bool:
    """External definitions count even where unused, because libsbml would open their files."""
    return next(root.iter(_COMP + "submodel", _COMP + "externalModelDefinition"), None) is not None


def flatten(root: Element, source: Source) -> tuple[Element, list[str]]:
    """The flat document, and warnings."""
    files = _Files(root, source)
    if files.size(0, None, ()) > limits.FLATTENED_ELEMENTS:
        limit = f"{limits.FLATTENED_ELEMENTS:,} elements"
        raise InputError(f"The submodels unfold into more than the limit of {limit}.")
    with tempfile.TemporaryDirectory() as folder:
        for number, document in enumerate(files.roots):
            Path(folder, f"{number}.xml").write_text(xml.serialize(document), encoding="utf-8")
        with silenced():
            flat = _flatten(Path(folder, "0.xml"))
    rounded = any(
        LONG_NUMBER.search(str(text))
        for document in files.roots
        for text in document.xpath(  # type: ignore[union-attr]
            "//*[local-name()='cn']/text() | //@value | //@size | //@stoichiometry"
        )
    )
    return xml.parse(flat), ["Flattening the submodels rounded numbers to 15 digits."] * rounded


def _flatten(path: Path) -> str:
    import libsbml

    document = libsbml.readSBMLFromFile(str(path))
    properties = libsbml.ConversionProperties()
    properties.addOption("flatten comp", True)
    properties.addOption("leavePorts", False)
    properties.addOption("basePath", str(path.parent))
    if document.convert(properties) != libsbml.LIBSBML_OPERATION_SUCCESS:
        errors = (document.getError(n) for n in range(document.getNumErrors()))
        serious = (e for e in errors if e.getSeverity() >= libsbml.LIBSBML_SEV_ERROR)
        messages = some(dict.fromkeys(e.getShortMessage() for e in serious), "; ")
        raise InputError(f"The submodels (comp) cannot be flattened: {messages}.")
    return str(libsbml.writeSBMLToString(document))


class _Files:
    """The documents of one model, with their references changed to numbered files."""

    def __init__(self, root: Element, source: Source) -> None:
        self.roots = [root]
        sources, numbers = [source], {source.location: 0}
        self._sizes: dict[tuple[int, str | None], int] = {}
        for document, origin in zip(self.roots, sources, strict=True):  # both grow
            self._vet(document)
            for external in document.iter(_COMP + "externalModelDefinition"):
                neighbour = origin.neighbour(external.get(_COMP + "source", ""))
                if neighbour.location not in numbers:
                    if len(numbers) > _FILES:
                        raise InputError(
                            f"The model refers to more than the limit of {_FILES} files."
                        )
                    numbers[neighbour.location] = len(sources)
                    sources.append(neighbour)
                    self.roots.append(xml.parse(decode(neighbour.data)))
                for key in [k for k in external.attrib if str(k).endswith(("source", "md5"))]:
                    del external.attrib[key]
                external.set(_COMP + "source", f"{numbers[neighbour.location]}.xml")

    def _vet(self, root: Element) -> None:
        structure = Structure(root)
        for model in root.iter(f"{{{xml.namespace(root)}}}model", _COMP + "modelDefinition"):
            structure.check(model, "model")
        if large_math(root):
            raise InputError(
                f"A formula has more than the limit of {LARGE_MATH} elements for models with "
                "submodels (comp)."
            )

    def size(self, file: int, id: str | None, above: tuple[tuple[int, str | None], ...]) -> int:
        """How many elements a model definition unfolds into."""
        if (file, id) in above or len(above) > _DEPTH:
            raise InputError(f"The submodel {id} contains itself, or is nested over {_DEPTH} deep.")
        if (file, id) not in self._sizes:
            self._sizes[file, id] = self._count(file, id, (*above, (file, id)))
        return self._sizes[file, id]

    def _count(self, file: int, id: str | None, above: tuple[tuple[int, str | None], ...]) -> int:
        tags = ("{*}model", _COMP + "modelDefinition", _COMP + "externalModelDefinition")
        for element in self.roots[file].iter(*tags):
            own = element.get("id") or element.get(_COMP + "id")
            if own != id and (id or xml.name(element) != "model"):
                continue
            if source := element.get(_COMP + "source"):
                return self.size(int(Path(source).stem), element.get(_COMP + "modelRef"), above)
            references = [e.get(_COMP + "modelRef") for e in element.iter(_COMP + "submodel")]
            return sum(1 for _ in element.iter()) + sum(
                self.size(file, r, above) for r in references
            )
        raise InputError(f"The model has a submodel of {id}, which is undefined.")
