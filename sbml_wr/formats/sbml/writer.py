"""SBML out. The input's tree is changed only where the model differs, so the rest survives."""

from collections.abc import Iterable, Mapping

from lxml import etree

from ...domain.formula import Apply, Formula, substitute, symbols
from ...domain.model import Kind, Model, Quantity, Reaction, Side
from ...domain.numbers import Rational, decimal
from .. import xml
from ..xml import Element
from .levels import writable
from .mathml import MATHML, write_math
from .provenance import Provenance, record
from .reader import level_of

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
_VALUES = ("size", "value", "initialAmount", "initialConcentration")
# Systems Biology Ontology
_REACTION, _MASS_ACTION, _REACTANT, _PRODUCT = 176, 163, 10, 11


def write_sbml(
    tree: Element | None, old: Model, new: Model, provenance: Provenance | None = None
) -> str:
    """The text of `new`, where `tree` is the SBML of `old`, if it has any. It is used up."""
    if tree is not None and new is old:
        return xml.serialize(tree)
    root, held = writable(tree, old)
    writer = _Writer(root, held, new)
    writer.write()
    if provenance:
        record(root, provenance, {reaction.id for reaction in old.reactions})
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
        if new.reactions != old.reactions:
            self._reactions()
        self._events()
        self._rates_of_observables()
        for element in self._added:
            etree.indent(element, level=3)
        for holder in self._lists.values():
            if any(xml.name(e) not in ("notes", "annotation") for e in xml.children(holder)):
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
            if q.kind not in _LISTS or (q == old and element is not None):
                continue
            if element is None or old is None or old.kind != q.kind:
                element = self._declare(q, element)
            self._describe(element, q)

    def _declare(self, q: Quantity, before: Element | None) -> Element:
        element = self._add(self._list(_LISTS[q.kind]), q.kind, q.sbo, id=q.id)
        if q.name:
            element.set("name", q.name)
        if q.kind is Kind.SPECIES:
            element.set("compartment", q.compartment)
            element.set("hasOnlySubstanceUnits", _boolean(not q.concentration))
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
            for key in _VALUES:
                element.attrib.pop(key, "")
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

    def _reactions(self) -> None:
        holder = self._list("listOfReactions")
        laws = {reaction.id: reaction.law for reaction in self._old.reactions}
        same = {r.id for r in self._new.reactions if laws.get(r.id) == r.law}
        tag = self._prefix + "reaction"
        kept = {e.get("id"): e for e in holder.iterchildren(tag) if e.get("id") in same}
        holder[:] = [e for e in holder if e.tag != tag]  # their memory is free for the new ones
        for reaction in self._new.reactions:
            self._added.append(self._reaction(holder, reaction, kept.get(reaction.id)))

    def _reaction(self, holder: Element, reaction: Reaction, kept: Element | None) -> Element:
        sbo = reaction.mass_action
        element = self._add(holder, "reaction", sbo * _REACTION, id=reaction.id)
        if reaction.name:
            element.set("name", reaction.name)
        element.set("reversible", _boolean(reaction.reversible))
        if self._level == (3, 1):
            element.set("fast", "false")
        law = xml.child(kept, "kineticLaw")
        if kept is not None:
            element.attrib.update({k: v for k in ("metaid", "compartment") if (v := kept.get(k))})
            element.extend([e for e in xml.children(kept) if xml.name(e) in _MODEL_PARTS[:2]])
        self._side(element, "listOfReactants", reaction.reactants, sbo * _REACTANT)
        self._side(element, "listOfProducts", reaction.products, sbo * _PRODUCT)
        if law is not None:
            element.append(law)
        elif reaction.law is not None:
            law = self._add(element, "kineticLaw", sbo * _MASS_ACTION)
            self._law(law, reaction, reaction.law)
        if law is not None and not reaction.mass_action:
            self._modifiers(element, law, reaction)
        return element

    def _side(self, reaction: Element, tag: str, side: Side, sbo: int) -> None:
        holder = self._add(reaction, tag) if side else reaction
        constant = {"constant": "true"} if self._level[0] == 3 else {}
        for species, n in side:
            assert isinstance(n, Rational)
            attributes = {"species": species, "stoichiometry": decimal(n)} | constant
            self._add(holder, "speciesReference", sbo, **attributes)

    def _law(self, element: Element, reaction: Reaction, law: Formula) -> None:
        ids = [] if reaction.mass_action else [id for id in symbols(law) if "." in id]
        write_math(element, law, {id: id.partition(".")[2] for id in ids})
        tag = "localParameter" if self._level[0] == 3 else "parameter"
        holder = self._add(element, f"listOf{tag[0].upper()}{tag[1:]}s") if ids else element
        for id in ids:
            q = self._new.quantities[id]
            value = {"value": decimal(q.value)} if isinstance(q.value, Rational) else {}
            units = {"units": q.units} if q.units else {}
            self._add(holder, tag, None, id=id.partition(".")[2], **value, **units)

    def _modifiers(self, element: Element, law: Element, reaction: Reaction) -> None:
        """SBML wants every species of a law to be listed in its reaction."""
        listed = {species for species, _ in reaction.reactants + reaction.products}
        listed |= {e.get("id", "") for e in law.iter("{*}parameter", "{*}localParameter")}
        named = dict.fromkeys((ci.text or "").strip() for ci in law.iter(f"{{{MATHML}}}ci"))
        quantities = (self._new.quantities.get(id) for id in named if id not in listed)
        if species := [q.id for q in quantities if q and q.kind is Kind.SPECIES]:
            law.addprevious(holder := self._add(element, "listOfModifiers"))
            for id in species:
                self._add(holder, "modifierSpeciesReference", None, species=id)

    def _events(self) -> None:
        elements = xml.items(self._model, "listOfEvents")
        if elements and not self._new.events:
            xml.remove(self._list("listOfEvents"))
            return
        for element, old, new in zip(elements, self._old.events, self._new.events, strict=True):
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


def _by_variable(elements: Iterable[Element]) -> dict[str | None, Element]:
    return {element.get("variable"): element for element in elements}


def _boolean(value: bool) -> str:
    return "true" if value else "false"
