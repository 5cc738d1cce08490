"""The steady states of a model at one value after another."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from sbml_wr.errors import InputError, LimitReached, Unsupported
from sbml_wr.exact.linear import rank
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.loading.values import set_values
from sbml_wr.steady_states.rules.core_odes import CoreOdes, Gap, Unknown, core_odes
from sbml_wr.steady_states.rules.elimination import Refused, summed
from sbml_wr.steady_states.rules.equations import Odes, StateCount, SteadyState
from sbml_wr.steady_states.rules.rings import TooLarge
from sbml_wr.steady_states.rules.states import prove_states
from sbml_wr.steady_states.search.counting import count_states, with_states
from sbml_wr.steady_states.search.eliminating import Elimination, eliminate, replayed
from sbml_wr.switching.rules.family import Family
from sbml_wr.switching.rules.uniqueness import Uniqueness
from sbml_wr.switching.search.uniqueness import QUICK, by_signs

_RUN = 500  # steps of an integration, where Newton's method finds nothing


class Point(NamedTuple):
    value: float
    read: CoreOdes | None = None
    counted: StateCount | None = None
    failure: Unknown | str | None = None
    is_unique: bool = False  # the sign conditions allow at most one positive state within reach

    @property
    def states(self) -> list[SteadyState]:
        """These are the positive ones that the model can approach."""
        return [x for x in self.counted.states if not x.out_of_reach] if self.counted else []

    @property
    def boundary(self) -> list[SteadyState]:
        return [x for x in self.counted.boundary if not x.out_of_reach] if self.counted else []

    @property
    def beyond(self) -> list[SteadyState]:
        """These lie beyond a bound that the model never crosses, such as x <= 1."""
        return [x for x in self.counted.states if x.out_of_reach] if self.counted else []

    @property
    def complete(self) -> bool:
        is_the_one = self.is_unique and len(self.states) == 1
        return bool(self.counted and (self.counted.complete or is_the_one))


class Line:
    """The steps of the elimination are searched for once, and taken again at each other value."""

    def __init__(self, loaded: LoadedModel, id: str) -> None:
        self._loaded, self._id = loaded, id
        self._found: dict[tuple[str, ...], Elimination | None] = {}  # by the species of the core

    def at(self, value: float, neighbours: Iterable[Point] = ()) -> Point:
        """What goes wrong here costs this point alone."""
        try:
            read = core_odes(set_values(self._loaded, {self._id: value}).model, False)
            if isinstance(read, Unknown):
                return Point(value, failure=read)
            if read.parameters:
                return Point(value, failure=f"{min(read.parameters)} has no value")
            counted = count_states(read, self._eliminated(read.odes), _guesses(neighbours), _RUN)
        except (InputError, Unsupported, LimitReached) as error:
            return Point(value, failure=str(error).removesuffix("."))
        if counted is None:
            return Point(value, failure=Unknown(Gap.TOO_LARGE))
        return Point(
            value, read, counted, is_unique=not counted.complete and self._is_unique(read, value)
        )

    def with_guesses_from(self, point: Point, neighbour: Point) -> Point:
        """Carry states that were found later back to a point whose count is not exact."""
        if point.read is None or point.counted is None or point.complete:
            return point
        if len(neighbour.states) <= len(point.states):
            return point
        found = prove_states(point.read, _guesses([neighbour]))
        return point._replace(counted=with_states(point.counted, found))

    def _eliminated(self, odes: Odes) -> Elimination | None:
        if odes.species not in self._found:
            self._found[odes.species] = eliminate(odes)
            return self._found[odes.species]
        if (first := self._found[odes.species]) is None:
            return None
        # At a special value, the first point's sums of ODEs may no longer give them all.
        if rank(summed(odes, c) for c in first.sums) == rank(odes.rows.values()):
            with suppress(TooLarge, Refused):
                return replayed(first, odes)
        return eliminate(odes)

    def _is_unique(self, read: CoreOdes, value: float) -> bool:
        unique = self._uniqueness
        return bool(unique and value > 0 and unique.species == read.odes.species)

    @cached_property
    def _uniqueness(self) -> Uniqueness | None:
        """It holds for all positive values of the scanned name."""
        with suppress(InputError, Unsupported, LimitReached):
            family = Family(set_values(self._loaded, {self._id: 1}))
            if self._id in family.values:
                return by_signs(family, all_values=True, work=QUICK)
        return None


def _guesses(points: Iterable[Point]) -> list[dict[str, float]]:
    return [state.amounts for point in points for state in (*point.states, *point.boundary)]
