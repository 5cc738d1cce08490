"""Which variable of a second model stands for each of the first, and states that both share."""

from collections.abc import Mapping
from random import Random
from typing import NamedTuple

from ..domain.model import Model
from ..domain.numbers import ONE, Rational
from ..errors import Unsupported
from .expansion import Expansion, as_quotient
from .polynomial import UNIT
from .processes import find_variables
from .scope import Scope

Values = dict[str, Rational]

RELATIVE = Rational(1, 10**9)  # how far the models may differ in a number that is not zero


class Twin(NamedTuple):
    """The amount of a variable of the first model is `factor` times that of `id` in the second."""

    id: str
    factor: Rational


class Mismatch(Exception):
    """The models differ, as the message says."""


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


def random_amounts(start: Scope, twins: Mapping[str, Twin], draw: Random) -> tuple[Values, Values]:
    """One state near the first model's start, in the variables of each model."""
    state = {id: _typical(start, id) * Rational(draw.randint(30, 300), 100) for id in twins}
    return state, {twin.id: state[id] / twin.factor for id, twin in twins.items()}


def scope_at(model: Model, amounts: Values, given: Values, time: Rational) -> Scope:
    sizes = Scope(model, given | amounts, time)
    return Scope(model, given | {id: x / volume(sizes, id) for id, x in amounts.items()}, time)


def _typical(scope: Scope, id: str) -> Rational:
    try:
        return (scope.value(id) or ONE) * volume(scope, id)
    except Unsupported:
        return ONE


def volume(scope: Scope, id: str) -> Rational:
    quantity = scope.model.quantities[id]
    return (scope.value(quantity.compartment) if quantity.concentration else ONE) or ONE


def _scaled(scope: Scope, variables: tuple[str, ...], wanted: tuple[str, ...]) -> dict[str, Twin]:
    """Those of `wanted` that this model defines as a multiple of one of its own variables."""
    expand, twins = Expansion(scope, set(variables)), {}
    for id in wanted:
        if id in scope.model.assignment_rules:
            try:
                amount = as_quotient(expand.product([expand(id), expand.volume(id)]))
            except Unsupported:
                continue
            match list(amount.numerator.items()):
                case [(((own, 1),), c)] if own in expand.variables and amount.denominator is UNIT:
                    if own not in wanted:
                        twins[id] = Twin(own, c)
    return twins
