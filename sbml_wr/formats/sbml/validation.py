"""libsbml's verdict on a document. Faults that touch the dynamics are for the reader to refuse."""

import copy
from collections import Counter
from itertools import islice

from lxml import etree

from sbml_wr.english import some
from sbml_wr.errors import InputError
from sbml_wr.formats import xml
from sbml_wr.formats.xml import Element
from sbml_wr.quiet import silenced

from .mathml import MATHML
from .structure import LEVEL_ONE_RULES, RULES, level_of

LARGE_MATH = 600  # elements; libsbml recurses once for each term of a sum
_LARGE_MODEL = 400  # reactions, rules and species; its consistency check is quadratic in them


def errors_of(root: Element, whole: bool = False) -> Counter[str]:
    """Count the errors by message. Large models get only the checks of reading.

    Annotations and units take long to check, so they count only if the `whole` is asked for.
    """
    import libsbml

    large = _is_large(root)
    with silenced():
        document = libsbml.readSBMLFromString(_lean_text(root, large, whole))
        readable = document.getModel() is not None
        if readable and not large:
            skipped = ["MODELING_PRACTICE", "OVERDETERMINED_MODEL"]
            if not whole or level_of(root) >= (2, 4):  # from there on, units only warn
                skipped.append("UNITS_CONSISTENCY")
            for category in skipped:
                document.setConsistencyChecks(getattr(libsbml, f"LIBSBML_CAT_{category}"), False)
            document.checkConsistency()
    errors = Counter(
        f"{error.getShortMessage()} [{error.getErrorId()}]"
        for error in map(document.getError, range(document.getNumErrors()))
        if error.getSeverity() >= libsbml.LIBSBML_SEV_ERROR
    )
    if not readable:
        raise InputError(f"libsbml cannot read the file: {some(errors)}.")
    return errors


def large_math(root: Element) -> list[Element]:
    formulas = root.iter(f"{{{MATHML}}}math")
    return [math for math in formulas if _HAS_MANY(math)]


_HAS_MANY = etree.XPath(f"boolean(descendant::*[{LARGE_MATH}])")


def _is_large(root: Element) -> bool:
    counted = ("reaction", "species", *RULES, *LEVEL_ONE_RULES)
    tags = (f"{{{xml.namespace(root)}}}{tag}" for tag in counted)
    return next(islice(root.iter(*tags), _LARGE_MODEL, None), None) is not None


def _lean_text(root: Element, large: bool, whole: bool) -> str:
    """The document less what is slow to read or could crash libsbml."""
    if whole:
        lean = copy.deepcopy(root)
    elif large:
        lean = xml.copy_without(root, ("annotation", "notes", "listOfReactions"), thin=True)
    else:
        lean = xml.copy_without(root, ("annotation",))
    for math in list(lean.iter(f"{{{MATHML}}}math")) if large else large_math(lean):
        _shorten(math)
    if root.get("level", "").strip() == "1":
        for element in xml.select(lean, f"//*[string-length(@formula) > {LARGE_MATH}]"):
            element.set("formula", "0")
    etree.cleanup_namespaces(lean)  # libsbml copies them into each object
    return xml.serialize(lean)


def _shorten(math: Element) -> None:
    function = math.find(f"{{{MATHML}}}lambda")
    holder = math if function is None else function
    for inner in list(xml.children(holder)):
        if xml.name(inner) != "bvar":
            holder.remove(inner)
    etree.SubElement(holder, f"{{{MATHML}}}cn").text = "0"
