"""The tree that output starts from: the input's own, at a level that has SBO terms."""

from dataclasses import replace

from sbml_wr.formats import xml
from sbml_wr.formats.xml import Element
from sbml_wr.model.definition import Kind, Model

from .structure import level_of
from .validation import errors_of

_L2V4 = "http://www.sbml.org/sbml/level2/version4"
_SKELETON = (
    '<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1">\n'
    "  <model>\n  </model>\n</sbml>"
)
_LEVEL_ONE_NAMES = {"name": "id", "volume": "size"}


def writable(tree: Element | None, model: Model) -> tuple[Element, Model]:
    """The tree to change, and the part of the model that it already holds."""
    if tree is None:
        root = xml.parse(_SKELETON)
        root[0].set("id", model.id)
        if model.name:
            root[0].set("name", model.name)
        return root, Model(model.id, {})
    level = level_of(tree)
    if level[0] == 1:
        return _from_level_one(tree, model)
    if level == (2, 1):
        newer = _as_l2v4(tree)
        if not errors_of(newer) - errors_of(tree):
            return newer, model
    return tree, model


def _as_l2v4(tree: Element) -> Element:
    root = xml.parse(xml.serialize(tree).replace(f'"{xml.namespace(tree)}"', f'"{_L2V4}"'))
    root.attrib.update({"level": "2", "version": "4"})
    return root


def _from_level_one(tree: Element, model: Model) -> tuple[Element, Model]:
    """Rules and reactions are left out, and so are written anew with MathML."""
    root = _as_l2v4(tree)
    for part in list(root.iter(f"{{{_L2V4}}}listOfRules", f"{{{_L2V4}}}listOfReactions")):
        xml.remove(part)
    for element in root.iter(f"{{{_L2V4}}}*"):
        if xml.name(element) in ("specie", "species"):
            element.tag = f"{{{_L2V4}}}species"
            _rename(element, "units", "substanceUnits")
        for old, new in _LEVEL_ONE_NAMES.items():
            _rename(element, old, new)
        if element.get("kind") in ("liter", "meter"):
            element.set("kind", element.get("kind", "")[:-2] + "re")
        quantity = model.quantities.get(element.get("id", ""))
        if quantity and xml.name(element) == quantity.kind:
            element.set("constant", str(quantity.constant).lower())
            if quantity.kind is Kind.COMPARTMENT:
                element.set("size", element.get("size", "1"))
    held = {id: q for id, q in model.quantities.items() if q.kind is not Kind.LOCAL}
    return root, replace(model, quantities=held, reactions=(), assignment_rules={}, rate_rules={})


def _rename(element: Element, old: str, new: str) -> None:
    if (value := element.get(old)) is not None:
        del element.attrib[old]
        element.set(new, value)
