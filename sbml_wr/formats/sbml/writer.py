"""SBML out. The input's tree is changed only where the model differs, so the rest survives."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from lxml import etree

from sbml_wr.errors import InputError
from sbml_wr.exact.formula import Apply, Formula, exactly, substitute, symbols
from sbml_wr.exact.numbers import Rational, decimal, is_decimal
from sbml_wr.formats import xml
from sbml_wr.formats.xml import Element
from sbml_wr.model.definition import Kind, Model, Names, Quantity, Side

from .mathml import MATHML, write_math
from .provenance import Provenance, mend_descriptions, record
from .reactions import write_reactions
from .structure import level_of
from .validation import errors_of

_MODEL_PARTS = [
    "notes", "annotation", "listOfFunctionDefinitions", "listOfUnitDefinitions",
    "listOfCompartmentTypes", "listOfSpeciesTypes", "listOfCompartments", "listOfSpecies",
    "listOfParameters", "listOfInitialAssignments", "listOfRules", "listOfConstraints",
    "listOfReactions", "listOfEvents",
]  # fmt: skip
_LISTS = {
    Kind.COMPARTMENT: "listOfCompartments",
    Kind.SPECIES: "listOfSpecies",
    Kind.PARAMETER: "listOfParameters",
}
_VALUES = {"size", "value", "initialAmount", "initialConcentration"}

_L2V4 = "http://www.sbml.org/sbml/level2/version4"
_SKELETON = (
    '<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1">\n'
    "  <model>\n  </model>\n</sbml>"
)
_LEVEL_ONE_NAMES = {"name": "id", "volume": "size"}


def write_sbml(
    tree: Element | None,
    old: Model,
    new: Model,
    provenance: Provenance | None = None,
    exact: bool = False,
) -> str:
    """Return the SBML of `new`. `tree` is that of `old`, if it has any, and is changed in place.

    With `exact`, a stoichiometry or a value that no double equals, such as 1/3, becomes a formula.
    """
    if tree is not None and new is old:
        return xml.serialize(tree)
    if tree is None and old.obstacles:
        raise InputError(f"The model cannot be written, because {old.obstacles[0]}.")
    root, held = _writable(tree, old)
    writer = _Writer(root, held, _with_exact_numbers(new, level_of(root)) if exact else new)
    writer.write()
    if provenance:
        record(root, provenance, {reaction.id for reaction in old.reactions})
    if tree is not None and root is not tree:
        mend_descriptions(root)
    return xml.serialize(root)


class _Writer:
    def __init__(self, root: Element, old: Model, new: Model) -> None:
        self._old, self._new = old, new
        self._level = level_of(root)
        self._prefix = f"{{{xml.namespace(root)}}}"
        self._model = next(root.iterchildren(self._prefix + "model"))
        self._lists: dict[str, Element] = {}
        self._added: list[Element] = []

    def write(self) -> None:
        old, new = self._old, self._new
        self._quantities()
        initial = old.initial_assignments, new.initial_assignments
        self._formulas("listOfInitialAssignments", "initialAssignment", "symbol", *initial)
        assigned = old.assignment_rules, new.assignment_rules
        self._formulas("listOfRules", "assignmentRule", "variable", *assigned)
        self._formulas("listOfRules", "rateRule", "variable", old.rate_rules, new.rate_rules)
        if new.reactions != old.reactions or _local_parameters(new) != _local_parameters(old):
            self._added += write_reactions(self._list("listOfReactions"), self._level, old, new)
        self._events()
        self._rates_of_observables()
        for element in self._added:
            etree.indent(element, level=3)
        for holder in self._lists.values():
            if any(xml.name(e) not in ("notes", "annotation") for e in holder.iterchildren("*")):
                xml.align(holder, 2)
            else:
                xml.remove(holder)
        xml.align(self._model, 1)

    def _list(self, tag: str) -> Element:
        if tag not in self._lists:
            self._lists[tag] = xml.ensure_child(self._model, tag, _MODEL_PARTS)
        return self._lists[tag]

    def _add(self, parent: Element, tag: str, sbo: int | None = None, **attributes: str) -> Element:
        if sbo and self._level > (2, 2):
            attributes["sboTerm"] = f"SBO:{sbo:07}"
        return etree.SubElement(parent, self._prefix + tag, attributes)

    def _quantities(self) -> None:
        elements = {e.get("id"): e for tag in _LISTS.values() for e in self._list(tag)}
        if not any(q.conversion_factor for q in self._new.quantities.values()):
            self._model.attrib.pop("conversionFactor", "")
        for id, q in self._new.quantities.items():
            old, element = self._old.quantities.get(id), elements.get(id)
            if q.kind not in _LISTS or ((q is old or q == old) and element is not None):
                continue
            if element is None or old is None or old.kind != q.kind:
                element = self._declare(q, element)
            elif (old.compartment, old.concentration) != (q.compartment, q.concentration):
                _place(element, q)
            self._describe(element, q)
        for id in self._old.quantities.keys() - self._new.quantities.keys():
            if id in elements:
                xml.remove(elements[id])

    def _declare(self, q: Quantity, before: Element | None) -> Element:
        element = self._add(self._list(_LISTS[q.kind]), q.kind, q.sbo, id=q.id)
        if q.name:
            element.set("name", q.name)
        if q.kind is Kind.SPECIES:
            _place(element, q)
            if q.units and (before is None or self._level[0] == 3):  # Level 2 limits the kinds
                element.set("substanceUnits", q.units)
        elif q.kind is Kind.COMPARTMENT:
            element.set("spatialDimensions", "3")
        elif q.units:
            element.set("units", q.units)
        if before is not None:
            element.extend(before)
            if metaid := before.get("metaid"):
                element.set("metaid", metaid)
            xml.remove(before)
        return element

    def _describe(self, element: Element, q: Quantity) -> None:
        if q.value is None or isinstance(q.value, Rational):
            for key in _VALUES.intersection(element.keys()):
                del element.attrib[key]
        if isinstance(q.value, Rational):
            start = "initialConcentration" if q.value_is_concentration else "initialAmount"
            key = {Kind.COMPARTMENT: "size", Kind.SPECIES: start}.get(q.kind, "value")
            element.set(key, decimal(q.value))
        if q.kind is Kind.SPECIES:
            element.set("boundaryCondition", _boolean(q.boundary))
            if not q.conversion_factor:
                element.attrib.pop("conversionFactor", "")
        element.set("constant", _boolean(q.constant))

    def _formulas(
        self, part: str, tag: str, key: str, old: Mapping[str, Formula], new: Mapping[str, Formula]
    ) -> None:
        if old == new:
            return
        holder = self._list(part)
        elements = {e.get(key): e for e in holder.findall(self._prefix + tag)}
        for element in elements.values():
            holder.remove(element)
        for id, formula in new.items():  # in order, which the oldest levels need
            if id in elements and old.get(id) == formula:
                holder.append(elements[id])
            else:
                self._added.append(element := self._add(holder, tag, None, **{key: id}))
                write_math(element, formula)

    def _events(self) -> None:
        elements = xml.items(self._model, "listOfEvents")
        if elements and not self._new.events:
            xml.remove(self._list("listOfEvents"))
            return
        for element, old, new in zip(elements, self._old.events, self._new.events, strict=True):
            for tag in ("trigger", "delay", "priority"):
                formula, part = getattr(new, tag), xml.child(element, tag)
                if part is not None and formula != getattr(old, tag):
                    write_math(part, formula)
            assignments = _by_variable(xml.items(element, "listOfEventAssignments"))
            for before, (target, value) in zip(old.assignments, new.assignments, strict=True):
                if before != (target, value):
                    assignments[before[0]].set("variable", target)
                    write_math(assignments[before[0]], value)

    def _rates_of_observables(self) -> None:
        """SBML has no rateOf for what a rule defines. Such a rule is a multiple of one variable."""
        rules = self._new.assignment_rules
        if not (observables := rules.keys() - self._old.assignment_rules.keys()):
            return
        calls = "//m:apply[m:csymbol[contains(@definitionURL, 'rateOf')]][not(ancestor::m:lambda)]"
        for call in xml.select(self._model, calls, m=MATHML):
            id = (call.findtext(f"{{{MATHML}}}ci") or "").strip()
            if id in observables:
                rates: dict[str, Formula] = {s: Apply("rateOf", (s,)) for s in symbols(rules[id])}
                write_math(holder := etree.Element("holder"), substitute(rules[id], rates))
                call.addprevious(holder[0][0])
                xml.remove(call)


def _with_exact_numbers(model: Model, level: tuple[int, int]) -> Model:
    quantities, initial = dict(model.quantities), dict(model.initial_assignments)
    names = Names(model.ids())

    def stoichiometry(wanted: str, n: Formula) -> Formula:
        if not isinstance(n, Rational) or is_decimal(n):
            return n
        if level[0] < 3:
            return exactly(n)
        id = names.fresh(wanted)
        quantities[id], initial[id] = Quantity(id, Kind.STOICHIOMETRY, n), exactly(n)
        return id

    def side(id: str, old: Side) -> Side:
        return tuple((s, stoichiometry(f"{id}_{s}", n)) for s, n in old)

    for id, q in model.quantities.items():
        if isinstance(q.value, Rational) and not is_decimal(q.value) and level > (2, 1):
            same_measure = q.value_is_concentration == q.concentration
            if same_measure and q.kind in _LISTS and id not in model.assignment_rules:
                initial.setdefault(id, exactly(q.value))
    reactions = tuple(
        replace(r, reactants=side(r.id, r.reactants), products=side(r.id, r.products))
        for r in model.reactions
    )
    return replace(model, quantities=quantities, initial_assignments=initial, reactions=reactions)


def _place(element: Element, species: Quantity) -> None:
    element.set("compartment", species.compartment)
    element.set("hasOnlySubstanceUnits", _boolean(not species.concentration))


def _local_parameters(model: Model) -> list[Quantity]:
    return [q for q in model.quantities.values() if q.kind is Kind.LOCAL]


def _by_variable(elements: Iterable[Element]) -> dict[str | None, Element]:
    return {element.get("variable"): element for element in elements}


def _boolean(value: bool) -> str:
    return "true" if value else "false"


def _writable(tree: Element | None, model: Model) -> tuple[Element, Model]:
    """The tree to change, and the part of the model that it already holds."""
    if tree is None:
        root = xml.parse(_SKELETON)
        root[0].set("id", model.id)
        if model.name:
            root[0].set("name", model.name)
        return root, Model(model.id, {})
    # New laws need not have consistent units, which is an error before Level 2 Version 4.
    if level_of(tree) >= (2, 4):
        return tree, model
    if level_of(tree)[0] == 1:
        return _from_level_one(tree, model)
    trial = _as_l2v4(tree)
    mend_descriptions(trial)
    if (errors := errors_of(trial, whole=True)) and errors - errors_of(tree, whole=True):
        return tree, model  # it has an attribute that Version 4 dropped
    return _as_l2v4(tree), model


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
