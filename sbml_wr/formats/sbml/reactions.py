"""Writes a model's reactions. One that keeps its id also keeps the XML of its unchanged parts."""

from functools import lru_cache

from lxml import etree

from sbml_wr.errors import InputError
from sbml_wr.exact.formula import Formula, show, symbols
from sbml_wr.exact.numbers import Rational, decimal
from sbml_wr.formats import xml
from sbml_wr.formats.xml import Element, escaped
from sbml_wr.model.definition import Kind, Model, Reaction, Side

from .mathml import MATHML, math_text

_PARTS = ["notes", "annotation", "listOfReactants", "listOfProducts", "listOfModifiers"]
# Systems Biology Ontology
_REACTION, _MASS_ACTION, _REACTANT, _PRODUCT = 176, 163, 10, 11


def write_reactions(
    holder: Element, level: tuple[int, int], old: Model, new: Model
) -> list[Element]:
    """Make the list of `old`'s reactions that of `new`'s. Gives their elements."""
    namespace, text = xml.namespace(holder), _Text(level, new)
    tag, ids = f"{{{namespace}}}reaction", {reaction.id for reaction in new.reactions}
    before = {reaction.id: reaction for reaction in old.reactions if reaction.id in ids}
    kept = {e.get("id"): e for e in holder.iterchildren(tag) if e.get("id") in before}
    for element in kept.values():
        holder.remove(element)
    etree.strip_elements(holder, tag)  # their memory is free for the new ones
    body = "".join(map(text.reaction, new.reactions))
    elements = list(xml.fragment(f'<list xmlns="{namespace}">{body}</list>'))
    holder.extend(elements)
    for reaction, element in zip(new.reactions, elements, strict=True):
        if (original := kept.get(reaction.id)) is not None:
            was = before[reaction.id]
            _keep_description(original, element)
            if (was.reactants, was.products) == (reaction.reactants, reaction.products):
                _keep_sides(original, element, new)
            if _law_of(was, old) == _law_of(reaction, new):
                _keep_law(original, element, new)
    return elements


def _law_of(reaction: Reaction, model: Model) -> object:
    """Return the law with its local parameters, so that two laws can be compared."""
    ids = [] if reaction.law is None else symbols(reaction.law)
    return reaction.law, [model.quantities.get(id) for id in ids if "." in id]


def _keep_description(original: Element, element: Element) -> None:
    element.attrib.update({k: v for k in ("metaid", "compartment") if (v := original.get(k))})
    element[:0] = [e for e in xml.children(original) if xml.name(e) in ("notes", "annotation")]


def _keep_sides(original: Element, element: Element, model: Model) -> None:
    """Reuse the lists of species, unless a stoichiometry became a parameter or was not given."""
    if term := original.get("sboTerm"):
        element.set("sboTerm", term)
    for tag in ("listOfReactants", "listOfProducts"):
        side, written = xml.child(original, tag), xml.child(element, tag)
        references = xml.members(side)
        named = [model.quantities.get(e.get("id", "")) for e in references]
        intact = all(
            q.kind is Kind.STOICHIOMETRY if q else e.get("stoichiometry") is not None
            for e, q in zip(references, named, strict=True)
        )
        if intact and side is not None and written is not None:
            element.replace(written, side)


def _keep_law(original: Element, element: Element, model: Model) -> None:
    """Reuse the law with its function calls, and list each species that they take as argument."""
    law, written = xml.child(original, "kineticLaw"), xml.child(element, "kineticLaw")
    if law is None or written is None:
        return
    element.replace(written, law)
    references = element.iter("{*}speciesReference", "{*}modifierSpeciesReference")
    listed = {e.get("species") for e in references}
    listed |= {e.get("id") for e in law.iter("{*}parameter", "{*}localParameter")}
    for id in dict.fromkeys((ci.text or "").strip() for ci in law.iter(f"{{{MATHML}}}ci")):
        if id not in listed and _is_species(id, model):
            holder = xml.ensure_child(element, "listOfModifiers", _PARTS)
            tag = f"{{{xml.namespace(holder)}}}modifierSpeciesReference"
            holder.append(holder.makeelement(tag, species=id))


def _is_species(id: str, model: Model) -> bool:
    return id in model.quantities and model.quantities[id].kind is Kind.SPECIES


class _Text:
    """Reactions as XML text, which is parsed several times as fast as elements are built."""

    def __init__(self, level: tuple[int, int], model: Model) -> None:
        self._level, self._model = level, model

    def reaction(self, reaction: Reaction) -> str:
        ids = [] if reaction.law is None else symbols(reaction.law)
        listed = {species for species, _ in reaction.reactants + reaction.products}
        # SBML wants every species of a law to be listed in its reaction.
        others = [id for id in ids if id not in listed and _is_species(id, self._model)]
        plain = reaction.mass_action and not others
        attributes = f'id="{reaction.id}"{self._term(_REACTION, plain)}'
        if reaction.name:
            attributes += f' name="{escaped(reaction.name)}"'
        attributes += f' reversible="{str(reaction.reversible).lower()}"'
        if self._level == (3, 1) or reaction.fast:
            attributes += f' fast="{str(reaction.fast).lower()}"'
        modifiers = [
            f'<modifierSpeciesReference species="{id}"/>'
            for id in dict.fromkeys([*reaction.modifiers, *others])
        ]
        parts = [
            _list("Reactants", self._side(reaction.reactants, self._term(_REACTANT, plain))),
            _list("Products", self._side(reaction.products, self._term(_PRODUCT, plain))),
            _list("Modifiers", modifiers),
        ]
        if reaction.law is not None:
            law = self._law(reaction.law, [id for id in ids if "." in id])
            parts.append(f"<kineticLaw{self._term(_MASS_ACTION, plain)}>{law}</kineticLaw>")
        return f"<reaction {attributes}>{''.join(parts)}</reaction>"

    def _term(self, sbo: int, applies: bool) -> str:
        return f' sboTerm="SBO:{sbo:07}"' if applies and self._level > (2, 2) else ""

    def _side(self, side: Side, term: str) -> list[str]:
        return [f'<speciesReference species="{s}"{term} {self._amount(n)}' for s, n in side]

    def _amount(self, n: Formula) -> str:
        """The rest of a species reference."""
        if isinstance(n, Rational):
            constant = ' constant="true"' if self._level[0] == 3 else ""
            return f'stoichiometry="{_decimal(n)}"{constant}/>'
        if self._level[0] < 3:
            return f"><stoichiometryMath>{math_text(n)}</stoichiometryMath></speciesReference>"
        q = self._model.quantities.get(n) if isinstance(n, str) else None
        if q is None or q.kind is not Kind.STOICHIOMETRY:
            raise InputError(f"The stoichiometry {show(n)} cannot be written in Level 3.")
        value = f' stoichiometry="{decimal(q.value)}"' if isinstance(q.value, Rational) else ""
        return f'id="{q.id}"{value} constant="{str(q.constant).lower()}"/>'

    def _law(self, law: Formula, local: list[str]) -> str:
        names = {id: id.partition(".")[2] for id in local}
        tag = "localParameter" if self._level[0] == 3 else "parameter"
        parameters = []
        for id, name in names.items():
            q = self._model.quantities[id]
            value = f' value="{decimal(q.value)}"' if isinstance(q.value, Rational) else ""
            units = f' units="{escaped(q.units)}"' if q.units else ""
            parameters.append(f'<{tag} id="{escaped(name)}"{value}{units}/>')
        plural = "LocalParameters" if self._level[0] == 3 else "Parameters"
        return math_text(law, names) + _list(plural, parameters)


_decimal = lru_cache(maxsize=256)(decimal)


def _list(what: str, members: list[str]) -> str:
    return f"<listOf{what}>{''.join(members)}</listOf{what}>" if members else ""
