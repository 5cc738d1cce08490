"""XML parsed with no entities, no network and bounded size."""

import copy
import re
from collections.abc import Collection
from typing import TypeAlias, cast

from lxml import etree

from sbml_wr import limits
from sbml_wr.errors import InputError

Element: TypeAlias = etree._Element  # noqa: SLF001

_DECLARATION = re.compile(r"<\?xml\s[^>]*\?>")
_ROOT = re.compile(r"(?>\s+|<\?.*?\?>|<!--.*?-->|<!(?!--)[^>]*>)*+<([\w:.-]+)[\s/>]", re.S)
_SPECIAL = re.compile(r'[<>&"\n\t]')
_HTML = re.compile(r"\s*<!doctype\s+html", re.I)


def parse(text: str) -> Element:
    if is_web_page(text):
        raise InputError("This is a web page (HTML), not a model: the download probably failed.")
    if "<!ENTITY" in text and "<!DOCTYPE" in text:
        raise InputError("The file declares XML entities, which are never expanded.")
    if text.count("<") > limits.XML_TAGS:
        raise InputError(f"The file has more than the limit of {limits.XML_TAGS:,} XML tags.")
    # The text is already decoded, and libxml2 wants nothing before a declaration.
    body = text.lstrip()
    if declaration := _DECLARATION.match(body):
        text = text[: len(text) - len(body)] + body[declaration.end() :]
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, load_dtd=False, huge_tree=True
    )
    try:
        root = etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        raise InputError(_explain(error, text)) from None
    if "<!DOCTYPE" in text and next(root.iter(etree.Entity), None) is not None:
        raise InputError("The file uses XML entities, which are never expanded.")
    if _IS_TOO_DEEP(root):
        raise InputError(_TOO_DEEP)
    return root


_IS_TOO_DEEP = etree.XPath("boolean(" + "/*" * (limits.XML_DEPTH + 1) + ")")
_TOO_DEEP = f"The XML is nested deeper than the limit of {limits.XML_DEPTH:,} levels."


def _explain(error: etree.XMLSyntaxError, text: str) -> str:
    if "depth" in str(error):
        return _TOO_DEEP
    opening = re.search(r"<([A-Za-z][\w:.-]*)", text)
    if opening and f"</{opening[1]}" not in text[-4096:]:
        return f"The file is cut off: it ends before </{opening[1]}>."
    return f"The file is not well-formed XML: {error.msg}."


def fragment(text: str) -> Element:
    """Parse XML that we wrote ourselves, which needs no checks."""
    return etree.fromstring(text, etree.XMLParser(huge_tree=True))


def escaped(text: str) -> str:
    """Make text safe for an attribute or for content."""
    return _SPECIAL.sub(lambda match: f"&#{ord(match[0])};", text)


def is_web_page(text: str) -> bool:
    return root_name(text[:4096]).lower() in ("html", "head", "body") or bool(_HTML.match(text))


def root_name(head: str) -> str:
    """Find the name of the root in the start of a text. It is empty if that shows none."""
    match = _ROOT.match(head)
    return match[1].rpartition(":")[2] if match else ""


def name(element: Element) -> str:
    """Return the tag without its namespace."""
    return element.tag.rpartition("}")[2]


def namespace(element: Element) -> str:
    return element.tag.rpartition("}")[0][1:]


def children(element: Element | None) -> list[Element]:
    """List the child elements, without comments."""
    return [] if element is None else [e for e in element if isinstance(e.tag, str)]


def child(element: Element | None, tag: str) -> Element | None:
    """Find the first child of this name in the parent's own namespace."""
    return None if element is None else element.find(f"{{{namespace(element)}}}{tag}")


def items(element: Element | None, list_tag: str) -> list[Element]:
    """List the members of one of SBML's listOf elements."""
    return members(child(element, list_tag))


def members(holder: Element | None) -> list[Element]:
    if holder is None:
        return []
    own = holder.iterchildren(f"{{{namespace(holder)}}}*")
    return [e for e in own if not e.tag.endswith(("}notes", "}annotation"))]


def select(element: Element, xpath: str, **namespaces: str) -> list[Element]:
    return cast(list[Element], element.xpath(xpath, namespaces=namespaces))


def remove(element: Element) -> None:
    if (parent := element.getparent()) is not None:
        parent.remove(element)


def copy_without(root: Element, tags: Collection[str], thin: bool = False) -> Element:
    """Copy a document without the elements of these tags. The large ones are never copied.

    A `thin` copy keeps, of the members of a list that have the same attributes, only one.
    """
    unwanted = [f"{{{namespace(root)}}}{tag}" for tag in tags]

    def copied(element: Element, depth: int) -> Element:
        if depth == (3 if thin else 2) or not isinstance(element.tag, str):
            return copy.deepcopy(element)
        shell = etree.Element(element.tag, dict(element.items()), element.nsmap)  # type: ignore[arg-type]
        shell.text, shell.tail = element.text, element.tail
        inner = [e for e in element if e.tag not in unwanted]
        if depth == 2:
            inner = [*{(e.tag, len(e), *e.keys()): e for e in inner}.values()]
        shell.extend([copied(e, depth + 1) for e in inner])
        return shell

    etree.strip_elements(lean := copied(root, 0), *unwanted)
    return lean


def serialize(root: Element) -> str:
    body = etree.tostring(root.getroottree(), encoding="unicode")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{body}\n'


def ensure_child(parent: Element, tag: str, order: list[str]) -> Element:
    """Find the child of this name, or add it after those that `order` lists before it."""
    if (found := child(parent, tag)) is not None:
        return found
    earlier = order[: order.index(tag)]
    place = max((n + 1 for n, e in enumerate(parent) if e.tag in _in(parent, earlier)), default=0)
    parent.insert(place, element := etree.SubElement(parent, f"{{{namespace(parent)}}}{tag}"))
    return element


def _in(parent: Element, tags: list[str]) -> list[str]:
    return [f"{{{namespace(parent)}}}{tag}" for tag in tags]


def align(parent: Element, level: int) -> None:
    """Put each child on a line of its own, and leave its inside alone."""
    parent.text = inner = "\n" + "  " * (level + 1)
    for element in parent:
        element.tail = inner
    if len(parent):
        parent[-1].tail = inner[:-2]
