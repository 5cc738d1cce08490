"""Changes to an SBML text that let a simulator load it, and that keep its dynamics.

libroadrunner compiles every listed species, and needs over five minutes for 200,000 of them.
"""

from sbml_wr.exact.formula import Formula, symbols
from sbml_wr.exact.numbers import Rational, decimal
from sbml_wr.formats import xml
from sbml_wr.formats.xml import Element
from sbml_wr.model.definition import Kind, Model

_TAGS = ("parameter", "localParameter")

LISTED = 3_000  # species in all reactions, up to which a file is simulated as it stands
CROWDED = 20  # species in one reaction
GROWTH = 5  # times the input's listed species, beyond which a crowded output gets a warning


def listed_species(model: Model) -> int:
    """Count the reactants and products of all reactions. A rate rule counts as one."""
    return sum(len(r.reactants) + len(r.products) for r in model.reactions) + len(model.rate_rules)


def idle_unknowns(model: Model) -> set[str]:
    """Find the parameters that have no value and no effect."""
    defined = {*model.initial_assignments, *model.assignment_rules}
    unset = {
        id
        for id, q in model.quantities.items()
        if q.value is None and q.kind in (Kind.PARAMETER, Kind.LOCAL) and id not in defined
    }
    return unset and unset - _effective(model)


def with_placeholders(text: str, model: Model) -> str:
    """The model's SBML, in which parameters that have no value and no effect are 1."""
    if not (idle := idle_unknowns(model)):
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


def without_crowding(text: str) -> str | None:
    """Cancel the species on both sides of crowded reactions. Return None if there is no need."""
    if text.count("speciesReference ") <= LISTED:
        return None
    root = xml.parse(text)
    reactions = xml.items(xml.child(root, "model"), "listOfReactions")
    return xml.serialize(root) if sum(map(_cancel, reactions)) else None


def _cancel(reaction: Element) -> int:
    """Cancel the species that are on both sides, and return their number."""
    sides = [xml.items(reaction, tag) for tag in ("listOfReactants", "listOfProducts")]
    if sum(map(len, sides)) <= CROWDED:
        return 0
    taken, given = ({e.get("species"): e for e in side if _is_plain(e)} for side in sides)
    both = taken.keys() & given.keys()
    for species in both:
        pair = taken[species], given[species]
        numbers = [Rational(e.get("stoichiometry", "")) for e in pair]
        for reference, n in zip(pair, numbers, strict=True):
            if rest := n - min(numbers):
                reference.set("stoichiometry", decimal(rest))
            else:
                xml.remove(reference)
    for side in reaction.iterchildren("{*}listOfReactants", "{*}listOfProducts"):
        if not xml.members(side):
            xml.remove(side)
    return len(both)


def _is_plain(reference: Element) -> bool:
    """Whether its stoichiometry is a number that nothing can change or refer to."""
    if len(reference) or {"id", "denominator"} & set(reference.keys()):
        return False
    return reference.get("stoichiometry", "").replace(".", "", 1).isdecimal()
