"""Values of a model at which it has several positive steady states with the same totals."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sbml_wr.exact.numbers import Rational
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.steady_states.rules.equations import SteadyState

from .family import Family


class Witness(NamedTuple):
    values: Mapping[str, Rational]  # that differ from the model's own
    loaded: LoadedModel  # the model at those values
    states: tuple[SteadyState, ...]  # each is proved, and there may be more

    @property
    def stable(self) -> int:
        return sum(state.stable is True for state in self.states)


def positive_within_reach(states: Sequence[SteadyState]) -> tuple[SteadyState, ...]:
    return tuple(x for x in states if all(x.amounts.values()) and not x.out_of_reach)


def is_of_family(family: Family, id: str, value: Rational) -> bool:
    """Tell whether a value leaves the model what it is. Any start does, and a parameter's sign."""
    if id in family.variables:
        return value >= 0 and id not in family.core.absent
    if id not in family.values:
        return False
    own = family.values[id]
    return value > 0 if own is None else own * value > 0 or own == value
