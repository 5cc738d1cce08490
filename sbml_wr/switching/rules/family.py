"""A model at all values of its parameters and starts: what a verdict on switching is about."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cached_property

from sbml_wr.exact.formula import Apply, substitute, symbols, walk
from sbml_wr.exact.numbers import ZERO, Rational
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.model.definition import Kind, Model, Quantity
from sbml_wr.odes.parameters import (
    free_symbols,
    inputs_of,
    inputs_of_rates,
    stoichiometric_symbols,
    with_values,
)
from sbml_wr.odes.rational.core import find_core
from sbml_wr.odes.rational.reading import Reading
from sbml_wr.odes.scope import AtStart, Scope


class Family:
    """The models that differ from one in values alone. The constructor raises `Unsupported`.

    Each value keeps its sign, and one that is not given is positive. Exponents, stoichiometries,
    volumes and the numbers in formulas stay, and the absent species stay absent.
    """

    def __init__(self, loaded: LoadedModel) -> None:
        self.own, self.scope = loaded.model, Scope(loaded.model)
        self.own_reading, self.totals = loaded.reading(), loaded.hidden_totals
        self.variables = self.own_reading.plain.variables
        self.core = find_core(self.own_reading.plain)

    @cached_property
    def fixed(self) -> tuple[str, ...]:
        """The parameters that are exponents or stoichiometries, and so stay as they are."""
        model = self.own
        ids = inputs_of(model, [*_exponents(model), *stoichiometric_symbols(model)])
        ids &= free_symbols(model, volumes=True) - {*self.scope.definitions, *self.variables}
        return tuple(id for id in model.quantities if id in ids)

    @cached_property
    def values(self) -> dict[str, Rational | None]:
        """The parameters and starts that are a user's to set, with the model's own values."""
        model, scope = self.own, self.scope
        free = free_symbols(model, volumes=False)
        free -= {*self.fixed, *scope.definitions, *self.core.absent}
        return {
            id: None if quantity.value is None else scope.value_or_none(id)
            for id, quantity in model.quantities.items()
            if id in free
        }

    @cached_property
    def zeros(self) -> tuple[str, ...]:
        """The constants of the rates that are zero, and so stay zero."""
        used = inputs_of_rates(self.own).difference(self.variables)
        return tuple(id for id, value in self.values.items() if value == 0 and id in used)

    @cached_property
    def model(self) -> Model:
        """The model, in whose initial assignments each start is a parameter of its own."""
        model = with_values(self.own, dict.fromkeys(self.core.absent, ZERO))
        named = inputs_of(model, model.initial_assignments)
        starts = {s: start_name(s) for s in self.variables if s in named and self.values.get(s)}
        if not starts:
            return model
        added = {id: Quantity(id, Kind.PARAMETER, self.values[s]) for s, id in starts.items()}
        inlined = AtStart(Scope(model), lambda id: self.values.get(id, 0) != 0)
        initial = {
            id: substitute(inlined(f), starts) for id, f in model.initial_assignments.items()
        }
        return replace(model, quantities={**model.quantities, **added}, initial_assignments=initial)

    def reading(self, totals: Collection[str] = ()) -> Reading:
        """Read the ODEs with every value free. `totals` are parameters to take as species."""
        free = {
            start_name(id) if id in self.variables else id
            for id, value in self.values.items()
            if value != 0
        }
        return Reading(self.model, free & self.model.quantities.keys(), totals)


def start_name(species: str) -> str:
    return f"{species}(0)"


def _exponents(model: Model) -> Iterator[str]:
    laws = [reaction.law for reaction in model.reactions if reaction.law is not None]
    for formula in [*laws, *model.formulas()]:
        for node in walk(formula):
            match node:
                case Apply("power", (_, exponent)) | Apply("root", (exponent, _)):
                    yield from symbols(exponent)
