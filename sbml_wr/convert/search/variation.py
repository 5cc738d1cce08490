"""Other values for a model's parameters, each with the sign that it has now."""

from collections.abc import Iterator
from contextlib import suppress
from random import Random

from sbml_wr.errors import Unsupported
from sbml_wr.exact.numbers import ONE, Rational
from sbml_wr.model.definition import Model
from sbml_wr.odes.parameters import free_symbols, inputs_of, inputs_of_rates
from sbml_wr.odes.polynomial.extraction import extract
from sbml_wr.odes.scope import Scope

_ALONE, _TOGETHER = 20, 10


def other_values(model: Model, variables: tuple[str, ...]) -> Iterator[dict[str, Rational]]:
    """Single parameters moved far, and then all of them moved at random."""
    sizes, draw = _sizes(model, variables), Random(0)
    for id in list(sizes)[:_ALONE]:
        yield from ({id: sizes[id] * Rational(10) ** n} for n in (3, -3))
    for _ in range(_TOGETHER if sizes else 0):
        yield {
            id: x * draw.randint(1, 9) * Rational(10) ** draw.randint(-4, 3)
            for id, x in sizes.items()
        }


def _sizes(model: Model, variables: tuple[str, ...]) -> dict[str, Rational]:
    scope, free = Scope(model), free_symbols(model, volumes=False)
    orders = inputs_of(model, extract(scope, free, variables).fixed)
    movable = free & inputs_of_rates(model) - {*variables, *scope.definitions, *orders}
    sizes = {}
    for id in model.quantities:
        with suppress(Unsupported):
            if id in movable:
                sizes[id] = scope.value(id) or ONE
    return sizes
