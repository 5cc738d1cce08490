"""The parts of a model's XML. What libsbml would skip or guess is refused, if it could matter."""

import difflib
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple, cast

from sbml_wr.errors import InputError
from sbml_wr.formats import xml
from sbml_wr.formats.infix import NUMBER
from sbml_wr.formats.xml import Element
from sbml_wr.model.definition import Model

_LEVELS = {
    "http://www.sbml.org/sbml/level1": {(1, 1), (1, 2)},
    "http://www.sbml.org/sbml/level2": {(2, 1)},
    **{f"http://www.sbml.org/sbml/level2/version{v}": {(2, v)} for v in (2, 3, 4, 5)},
    **{f"http://www.sbml.org/sbml/level3/version{v}/core": {(3, v)} for v in (1, 2)},
}
_REFERENCES = {"speciesReference", "specieReference"}
RULES = {"algebraicRule", "assignmentRule", "rateRule"}
LEVEL_ONE_RULES = {  # and the attribute that names what each sets
    "parameterRule": "name", "compartmentVolumeRule": "compartment", "algebraicRule": "",
    "speciesConcentrationRule": "species", "specieConcentrationRule": "specie",
}  # fmt: skip
_LISTS = {
    "listOfFunctionDefinitions": {"functionDefinition"},
    "listOfCompartments": {"compartment"},
    "listOfSpecies": {"species"},
    "listOfParameters": {"parameter"},
    "listOfLocalParameters": {"localParameter"},
    "listOfInitialAssignments": {"initialAssignment"},
    "listOfRules": RULES,
    "listOfReactions": {"reaction"},
    "listOfReactants": _REFERENCES,
    "listOfProducts": _REFERENCES,
    "listOfEvents": {"event"},
    "listOfEventAssignments": {"eventAssignment"},
}
_LEVEL_ONE_LISTS = {"listOfSpecies": {"species", "specie"}, "listOfRules": set(LEVEL_ONE_RULES)}
_PARTS = {
    "model": {
        "listOfFunctionDefinitions", "listOfUnitDefinitions", "listOfCompartmentTypes",
        "listOfSpeciesTypes", "listOfCompartments", "listOfSpecies", "listOfParameters",
        "listOfInitialAssignments", "listOfRules", "listOfConstraints", "listOfReactions",
        "listOfEvents",
    },
    "reaction": {"listOfReactants", "listOfProducts", "listOfModifiers", "kineticLaw"},
    "kineticLaw": {"listOfParameters", "listOfLocalParameters"},
    **{tag: {"stoichiometryMath"} for tag in _REFERENCES},
    "event": {"trigger", "delay", "priority", "listOfEventAssignments"},
}  # fmt: skip

_DOUBLE = re.compile(rf"\s*([-+]?{NUMBER}|-?INF|NaN)\s*")
_BOOLEAN = re.compile(r"\s*(true|false|0|1)\s*")
_ID = re.compile(r"[A-Za-z_]\w*", re.ASCII)
_SPECIES = {
    "id": _ID, "initialAmount": _DOUBLE, "initialConcentration": _DOUBLE, "constant": _BOOLEAN,
    "boundaryCondition": _BOOLEAN, "hasOnlySubstanceUnits": _BOOLEAN, "conversionFactor": _ID,
}  # fmt: skip
_ATTRIBUTES: dict[str, dict[str, re.Pattern[str]]] = {
    "model": {"conversionFactor": _ID},
    "compartment": {"id": _ID} | dict.fromkeys(("size", "volume", "spatialDimensions"), _DOUBLE),
    "reaction": {"id": _ID, "fast": _BOOLEAN},
    "event": {"useValuesFromTriggerTime": _BOOLEAN},
    "trigger": {"persistent": _BOOLEAN, "initialValue": _BOOLEAN},
    **{tag: {"type": re.compile("scalar|rate")} for tag in LEVEL_ONE_RULES},
    **dict.fromkeys(("species", "specie"), _SPECIES),
    **{tag: {"id": _ID, "value": _DOUBLE} for tag in ("parameter", "localParameter")},
    **{tag: {"stoichiometry": _DOUBLE, "denominator": _DOUBLE} for tag in _REFERENCES},
}
_PLAIN = {"id", "name", "metaid", "sboTerm", "units", "species", "compartment", "constant",
          "reversible", "substanceUnits", "outside", "charge"}  # fmt: skip
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}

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


class Node(NamedTuple):
    """An element whose attributes have been checked."""

    element: Element
    tag: str
    attributes: Mapping[str, str]

    def get(self, key: str) -> str:
        return self.attributes.get(key, "")

    def flag(self, key: str, default: bool) -> bool:
        return _BOOLEANS.get(self.attributes.get(key, "").strip(), default)


def flag(text: str | None, default: bool) -> bool:
    return default if text is None else _BOOLEANS.get(text.strip(), default)


def invalid_at(element: Element, what: str) -> InputError:
    return InputError(f"Invalid SBML at line {element.sourceline}: {what}.")


def level_of(root: Element) -> tuple[int, int]:
    written = root.get("level", "").strip(), root.get("version", "").strip()
    for level, version in _LEVELS.get(xml.namespace(root), ()):
        if written == (str(level), str(version)):
            return level, version
    raise InputError(
        f"Level {root.get('level')} Version {root.get('version')} with the namespace "
        f"{xml.namespace(root)!r} is no known SBML."
    )


class Structure:
    """Checks each part as it hands it out, so that a large model is walked only once."""

    def __init__(self, root: Element) -> None:
        self.level, self.version = level_of(root)
        self._namespace = xml.namespace(root)
        allowed = _LISTS | _PARTS | (_LEVEL_ONE_LISTS if self.level == 1 else {})
        self._tags = {
            tag: {f"{{{self._namespace}}}{name}": name for name in names}
            for tag, names in allowed.items()
        }

    def node(self, element: Element, tag: str) -> Node:
        attributes = dict(cast(list[tuple[str, str]], element.items()))
        if expected := _ATTRIBUTES.get(tag):
            for key, text in attributes.items():
                if pattern := expected.get(key):
                    if not pattern.fullmatch(text):
                        raise invalid_at(element, f"{text[:40]!r} is no valid {key} of a {tag}")
                elif key not in _PLAIN and not key.startswith("{"):
                    for meant in difflib.get_close_matches(
                        key, {*expected} - {*attributes}, 1, 0.8
                    ):
                        raise invalid_at(element, f"{key} is no attribute; {meant} may be meant")
        return Node(element, tag, attributes)

    def parts(self, element: Element, tag: str) -> dict[str, Element]:
        """The children that bear on the dynamics, by name. Math is not among them."""
        names, found = self._tags[tag], {}
        for inner in element:
            if (name := names.get(inner.tag)) is None:
                self._pass_over(inner, tag)
            elif name in found:
                raise invalid_at(inner, f"<{tag}> has a second <{name}>")
            else:
                found[name] = inner
        return found

    def members(self, parts: Mapping[str, Element], tag: str) -> list[Node]:
        """Check and return the members of the list with this name, if `parts` has it."""
        return [self.node(element, name) for element, name in self.unchecked(parts, tag)]

    def unchecked(self, parts: Mapping[str, Element], tag: str) -> Iterator[tuple[Element, str]]:
        """Yield the members with their names, for a caller that checks each new one itself."""
        names = self._tags[tag]
        for inner in parts.get(tag, ()):
            if (name := names.get(inner.tag)) is None:
                self._pass_over(inner, tag)
            else:
                yield inner, name

    def check(self, element: Element, tag: str) -> None:
        """Check an element and all inside it. This is for models that libsbml will rewrite."""
        node = self.node(element, tag)
        if tag == "species":
            self.check_species(node)
        elif tag in _LISTS:
            for member in self.members({tag: element}, tag):
                self.check(member.element, member.tag)
        elif tag in _PARTS:
            for name, part in self.parts(element, tag).items():
                self.check(part, name)

    def check_species(self, node: Node) -> None:
        """Level 3 has no defaults for these, and tools guess differently."""
        for key in ("hasOnlySubstanceUnits", "boundaryCondition") if self.level == 3 else ():
            if key not in node.attributes:
                raise invalid_at(node.element, f"species {node.get('id')} lacks {key}")

    def _pass_over(self, element: Element, parent: str) -> None:
        if not isinstance(element.tag, str):  # a comment
            return
        namespace, _, name = element.tag.lstrip("{").rpartition("}")
        if namespace not in (self._namespace, "") or name in ("notes", "annotation"):
            return
        if parent in _LISTS or (len(element) and name != "math"):
            raise invalid_at(element, f"<{name}> does not belong in <{parent}>")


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
