"""Compartments, species and parameters, with the defaults of each level."""

from collections.abc import Collection

from sbml_wr.exact.formula import Apply, Formula
from sbml_wr.exact.numbers import ONE, ZERO
from sbml_wr.model.definition import Kind, Quantity

from .mathml import double
from .structure import Node


def number(node: Node, key: str) -> Formula | None:
    text = node.attributes.get(key)
    return None if text is None else double(float(text))


def id_of(node: Node, level: int) -> str:
    return node.get("name" if level == 1 else "id")


def compartment(node: Node, level: int) -> Quantity:
    size = number(node, "volume" if level == 1 else "size")
    size = ONE if size is None and level == 1 else size
    constant = node.flag("constant", default=True)
    return Quantity(id_of(node, level), Kind.COMPARTMENT, size, constant, node.get("name"))


def has_volume(node: Node, level: int, assigned: Collection[str]) -> bool:
    """Whether species in this compartment can be concentrations.

    With no dimensions they are amounts, except that in Level 3 a size counts wherever there is one.
    """
    if level == 1 or number(node, "spatialDimensions") != ZERO:
        return True
    sized = number(node, "size") not in (None, Apply("notanumber")) or node.get("id") in assigned
    return level == 3 and sized


def species(node: Node, level: int, in_volume: bool, model: Node) -> Quantity:
    concentration = number(node, "initialConcentration") if level > 1 else None
    factor = node.get("conversionFactor") or model.get("conversionFactor")
    amounts_only = level > 1 and node.flag("hasOnlySubstanceUnits", default=False)
    return Quantity(
        id_of(node, level),
        Kind.SPECIES,
        number(node, "initialAmount") if concentration is None else concentration,
        constant=level > 1 and node.flag("constant", default=False),
        name=node.get("name"),
        units=node.get("units" if level == 1 else "substanceUnits"),
        compartment=node.get("compartment"),
        boundary=node.flag("boundaryCondition", default=False),
        concentration=in_volume and not amounts_only,
        value_is_concentration=in_volume and concentration is not None,
        conversion_factor=factor if level == 3 else "",
    )


def parameter(node: Node, level: int) -> Quantity:
    value, constant = number(node, "value"), node.flag("constant", default=True)
    id = id_of(node, level)
    return Quantity(id, Kind.PARAMETER, value, constant, node.get("name"), node.get("units"))
