"""Says in a file where it came from, and drops what is no longer true of it."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import cast

from lxml import etree

from sbml_wr.formats import xml
from sbml_wr.formats.xml import Element

from .structure import package_of

NAMESPACE, VERSION = "urn:sbml-wr", "1"
_KEPT = "urn:sbml-wr:kept"
_XHTML = "{http://www.w3.org/1999/xhtml}"
_RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
_QUALIFIER = "{http://biomodels.net/model-qualifiers/}"
_ABOUT_REACTIONS = ("layout", "render", "fbc")
_ONLY_WITHOUT = "It matches the original only from starts without"
_POINTERS = ("idRef", "metaIdRef")
_DIAGRAMS = ("celldesigner", "jdesigner", "sys-bio.org/sbml", "layout", "render", "bcb/sbml")


@dataclass(frozen=True)
class Provenance:
    paragraphs: tuple[str, ...]  # for people
    facts: Mapping[str, str]  # for programs
    scaling: tuple[tuple[str, str, str], ...] = ()  # species = factor * original


def absence_note(ids: Iterable[str]) -> str:
    """Name the absent species in the notes, since Antimony drops our annotation.

    Its notes are Markdown, in which only code keeps its underscores.
    """
    return f"{_ONLY_WITHOUT} {', '.join(f'`{id}`' for id in ids)}."


def stated_absent(root: Element) -> list[str]:
    """Return the species without which a file that we wrote claims to match its original."""
    if (mark := root.find(f".//{{{NAMESPACE}}}realization")) is not None:
        return mark.get("absent", "").split()
    texts = xml.select(root, "*/*[local-name()='notes']//text()")
    notes = " ".join(word for text in texts for word in str(text).split())
    _, found, rest = notes.rpartition(_ONLY_WITHOUT)
    return re.findall(r"\w+", rest.partition(".")[0]) if found else []


def record(root: Element, provenance: Provenance, old_reactions: Collection[str]) -> None:
    model = next(root.iterchildren("{*}model"))
    _drop_packages(root)
    _drop_annotations(root, model, old_reactions)
    add_notes(root, provenance.paragraphs)
    annotation = xml.ensure_child(model, "annotation", ["notes", "annotation"])
    facts = {"version": VERSION, **provenance.facts}
    own = etree.SubElement(annotation, f"{{{NAMESPACE}}}realization", facts, {"wr": NAMESPACE})
    for species, factor, original in provenance.scaling:
        etree.SubElement(
            own, f"{{{NAMESPACE}}}scaling", species=species, factor=factor, of=original
        )
    etree.indent(own, level=3)
    xml.align(annotation, 2)
    xml.align(model, 1)


def add_notes(root: Element, paragraphs: Iterable[str]) -> None:
    model = next(root.iterchildren("{*}model"))
    notes = xml.ensure_child(model, "notes", ["notes"])
    body = next(notes.iter(_XHTML + "body"), notes)
    for text in paragraphs:
        paragraph = etree.SubElement(body, _XHTML + "p", nsmap={None: _XHTML[1:-1]})  # type: ignore[dict-item]
        paragraph.text, paragraph.tail = text, "\n    "


def mend_descriptions(root: Element) -> None:
    """Wrap those notes and annotations of an old file that Level 2 Version 4 would refuse.

    It wants notes in XHTML, and a namespace of its own for each part of an annotation.
    """
    sbml = xml.namespace(root)
    annotations = list(root.iter(f"{{{sbml}}}annotation"))
    # libsbml looks for the namespace of a part only on that part and on the root.
    inherited = {p: uri for e in annotations for p, uri in e.nsmap.items() if p not in root.nsmap}
    if top := {prefix: uri for prefix, uri in inherited.items() if prefix}:
        used = {prefix for e in root.iter("{*}*") for prefix in e.nsmap if prefix}
        etree.cleanup_namespaces(root, top_nsmap=top, keep_ns_prefixes=sorted(used))
    for annotation in annotations:
        taken, refused = {"", sbml}, []
        for part in xml.children(annotation):
            refused += [part] if xml.namespace(part) in taken else []
            taken.add(xml.namespace(part))
        if refused:
            etree.SubElement(annotation, f"{{{_KEPT}}}kept", nsmap={"old": _KEPT}).extend(refused)
    for notes in list(root.iter(f"{{{sbml}}}notes")):
        parts = list(xml.children(notes))
        tags = {str(part.tag).removeprefix(_XHTML) for part in parts}
        is_page = len(parts) == 1 and (
            tags == {"body"} or (tags == {"html"} and len(parts[0]) == 2)
        )
        loose = (notes.text or "") + "".join(part.tail or "" for part in notes)
        if loose.strip() or not (is_page or tags <= {"p", "div"}):
            inner, text = list(notes), notes.text
            wrapper = etree.SubElement(notes, _XHTML + "div", nsmap={None: _XHTML[1:-1]})  # type: ignore[dict-item]
            notes.text, wrapper.text = None, text
            wrapper.extend(inner)


def _drop_packages(root: Element) -> None:
    """Diagrams and flux bounds are of the old reactions. So are some ports and groups."""
    stale = [uri for uri in root.nsmap.values() if package_of(uri) in _ABOUT_REACTIONS]
    for uri in stale:
        etree.strip_elements(root, f"{{{uri}}}*")
        etree.strip_attributes(root, f"{{{uri}}}*")
    if stale:
        kept = [prefix for prefix, uri in root.nsmap.items() if prefix and uri not in stale]
        etree.cleanup_namespaces(root, keep_ns_prefixes=kept)
    for package, tag in (("groups", "member"), ("comp", "port")):
        for uri in (uri for uri in root.nsmap.values() if package_of(uri) == package):
            _drop_dangling(root, list(root.iter(f"{{{uri}}}{tag}")))


def _drop_dangling(root: Element, references: list[Element]) -> None:
    ids = set(cast(list[str], root.xpath("//@*[local-name()='id' or local-name()='metaid']")))
    for reference in references:
        holder = reference.getparent()
        if any(str(k).endswith(_POINTERS) and v not in ids for k, v in reference.items()):
            xml.remove(reference)
        if holder is not None and not len(holder):
            xml.remove(holder)


def _drop_annotations(root: Element, model: Element, old_reactions: Collection[str]) -> None:
    for annotation in list(root.iter(f"{{{xml.namespace(root)}}}annotation")):
        of_whole = annotation.getparent() in (root, model)
        for part in list(xml.children(annotation)):
            uri = xml.namespace(part).lower()
            if any(word in uri for word in _DIAGRAMS) or (
                of_whole and uri != _RDF and _is_stale(part, old_reactions)
            ):
                xml.remove(part)
        if not len(annotation):
            xml.remove(annotation)
    annotations = model.iterchildren("{*}annotation")
    for claim in [e for annotation in annotations for e in annotation.iter(_QUALIFIER + "is")]:
        claim.tag = _QUALIFIER + "isDerivedFrom"  # this is no longer that database entry


def _is_stale(part: Element, old_reactions: Collection[str]) -> bool:
    if xml.namespace(part) == NAMESPACE or "copasi" in xml.namespace(part):  # it repeats the RDF
        return True
    return any(value in old_reactions for e in part.iter("{*}*") for value in e.values())
