"""Which Level 3 packages stand between a model and its ODEs."""

from collections.abc import Iterator

from sbml_wr.formats import xml
from sbml_wr.formats.xml import Element
from sbml_wr.model.definition import Model

from .structure import flag

_NO_KINETICS = {
    "fbc": "it is a flux balance model (fbc), which has no kinetics",
    "qual": "it is a qualitative model (qual), which has no kinetics",
}
_ANY_USE = "//p:* | /*//*/@p:*"
# These are marked required even where they only describe: ports, and the spread of a value.
_USES = {
    "comp": "//p:submodel | //p:replacedElement | //p:replacedBy",
    "distrib": "//p:*[not(self::p:listOfUncertainties | ancestor-or-self::p:uncertainty)]",
}


def package_of(namespace: str) -> str:
    """The name of a Level 3 package, from its namespace."""
    parts = namespace.rstrip("/").split("/")
    return parts[-2] if "level3" in parts and parts[-1] != "core" else ""


def obstacles_of(root: Element, model: Model) -> Iterator[str]:
    for namespace in root.nsmap.values():
        package = package_of(namespace)
        required = flag(root.get(f"{{{namespace}}}required"), default=False)
        needed = package == "qual" or (required and package != "")
        if package == "fbc":
            if not model.rate_rules and all(r.law is None for r in model.reactions):
                yield _NO_KINETICS[package]
        elif needed and xml.select(root, _USES.get(package, _ANY_USE), p=namespace):
            yield _NO_KINETICS.get(package, f"it needs the SBML package {package}")
