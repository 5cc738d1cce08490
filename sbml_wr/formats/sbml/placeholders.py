"""Simulators want a value for every parameter, even for one on which nothing depends."""

from sbml_wr.exact.formula import Formula, symbols
from sbml_wr.formats import xml
from sbml_wr.formats.xml import Element
from sbml_wr.model.definition import Kind, Model

_TAGS = ("parameter", "localParameter")


def with_placeholders(text: str, model: Model) -> str:
    """The model's SBML, in which parameters that have no value and no effect are 1."""
    defined = {*model.initial_assignments, *model.assignment_rules}
    unset = {
        id
        for id, q in model.quantities.items()
        if q.value is None and q.kind in (Kind.PARAMETER, Kind.LOCAL) and id not in defined
    }
    if not unset or not (idle := unset - _effective(model)):
        return text
    root = xml.parse(text)
    for element in root.iter(*(f"{{{xml.namespace(root)}}}{tag}" for tag in _TAGS)):
        if ".".join(map(_id, [*element.iterancestors("{*}reaction"), element])) in idle:
            element.set("value", "1")
    return xml.serialize(root)


def _id(element: Element) -> str:
    return element.get("id") or element.get("name", "")


def _effective(model: Model) -> set[str]:
    """All that reactions, rates, events, species and sizes depend on."""
    queue: list[Formula] = [*model.rate_rules, *model.rate_rules.values(), *model.algebraic_rules]
    for reaction in model.reactions:
        queue += [] if reaction.law is None else [reaction.law]
        queue += [n for _, n in reaction.reactants + reaction.products]
    for event in model.events:
        queue += [*event.timing, *(value for _, value in event.assignments)]
    for id, q in model.quantities.items():
        queue += [id, q.conversion_factor] if q.kind in (Kind.SPECIES, Kind.COMPARTMENT) else []
    definitions, found = {**model.initial_assignments, **model.assignment_rules}, set[str]()
    for formula in queue:
        new = set(symbols(formula)) - found
        found |= new
        queue += [definitions[id] for id in new if id in definitions]
    return found
