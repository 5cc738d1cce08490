"""Reactions that list very many species, as the long cycles of a translation do.

libroadrunner compiles every listed species, and needs over five minutes for 200,000 of them.
"""

from sbml_wr.exact.numbers import Rational, decimal
from sbml_wr.formats import xml
from sbml_wr.formats.xml import Element

LISTED = 3_000  # species in all reactions, up to which a file is simulated as it stands
CROWDED = 20  # species in one reaction


def without_crowding(text: str) -> str | None:
    """The same ODEs, less what crowded reactions take and give back. None if there is no need."""
    if text.count("speciesReference ") <= LISTED:
        return None
    root = xml.parse(text)
    reactions = xml.items(xml.child(root, "model"), "listOfReactions")
    return xml.serialize(root) if sum(map(_cancel, reactions)) else None


def _cancel(reaction: Element) -> int:
    """The number of species that were on both sides."""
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
