"""Which variable of a second model stands for each of the first."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from sbml_wr.errors import Unsupported
from sbml_wr.exact.numbers import ONE, ZERO, Rational
from sbml_wr.exact.polynomials import UNIT
from sbml_wr.model.definition import Model
from sbml_wr.odes.expansion import Expansion, as_quotient
from sbml_wr.odes.processes import find_variables
from sbml_wr.odes.scope import Scope


class Twin(NamedTuple):
    """The amount of a variable of the first model is `factor` times that of `id` in the second."""

    id: str
    factor: Rational


class Mismatch(Exception):
    """The models differ, as the message says."""


class Unproved(Mismatch):
    """The models' formulas differ, and it is not known whether their values do."""


def pair_variables(a: Model, b: Model) -> dict[str, Twin]:
    """Each variable of either model, by its id in the first."""
    scopes = Scope(a), Scope(b)
    variables = find_variables(scopes[0]), find_variables(scopes[1])
    forward = _scaled(scopes[1], variables[1], variables[0])
    backward = _scaled(scopes[0], variables[0], variables[1])
    twins = forward | {twin.id: Twin(id, 1 / twin.factor) for id, twin in backward.items()}
    paired = {*twins, *(twin.id for twin in twins.values())}
    for own, other, which in ((variables[0], b, "second"), (variables[1], a, "first")):
        for id in own:
            if id in paired:
                continue
            if id not in other.quantities or id in other.assignment_rules:
                raise Mismatch(f"{id} is not a variable of the {which} model")
            twins[id] = Twin(id, ONE)
    return twins


def held_at_zero(a: Model, b: Model, twins: Mapping[str, Twin]) -> tuple[str, ...]:
    """The variables that start at zero, and that nothing changes in one of the models."""
    scopes = Scope(a), Scope(b)
    ours, theirs = (set(find_variables(scope)) for scope in scopes)
    held = []
    for id, twin in twins.items():
        with suppress(Unsupported):
            if not (id in ours and twin.id in theirs) and scopes[0].enclose(id) == (ZERO, ZERO):
                held.append(id)
    return tuple(held)


def volume(scope: Scope, id: str) -> Rational:
    quantity = scope.model.quantities[id]
    return (scope.value(quantity.compartment) if quantity.concentration else ONE) or ONE


def _scaled(scope: Scope, variables: tuple[str, ...], wanted: tuple[str, ...]) -> dict[str, Twin]:
    """Those of `wanted` that this model defines as a multiple of one of its own variables."""
    expand = Expansion(scope, set(variables))
    twins: dict[str, Twin] = {}
    for id in wanted:
        if id in scope.model.assignment_rules:
            try:
                amount = as_quotient(expand.product([expand(id), expand.volume(id)]))
            except Unsupported:
                continue
            match list(amount.numerator.items()):
                case [(((own, 1),), c)] if own in expand.variables and amount.denominator is UNIT:
                    if own not in wanted and all(twin.id != own for twin in twins.values()):
                        twins[id] = Twin(own, c)
    return twins
