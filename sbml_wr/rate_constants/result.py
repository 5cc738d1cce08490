"""Which rate constants give a model a weakly reversible equivalent: the verdict, then details."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import Any, TypeVar

from sbml_wr.causes import Cause
from sbml_wr.errors import LimitReached, Unsupported
from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.numbers import ONE
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.model.options import Options
from sbml_wr.odes.polynomial.system import KineticSystem
from sbml_wr.realization.result import Realization, Refutation
from sbml_wr.realization.rounding import confirm
from sbml_wr.realization.rules.certificate import Claim, Monotone
from sbml_wr.realization.search.problem import Graph
from sbml_wr.realization.search.realizer import Search
from sbml_wr.results.answer import Answer
from sbml_wr.results.status import Status, status_after
from sbml_wr.solvers.solver import Solver

from .rules.certificate import to_json
from .rules.free_odes import ANY_VALUE, FreeOdes, Parameter, Range
from .rules.terms import named_terms
from .search.conditions import Description, describe, example
from .search.nearest import Nearest, nearest
from .search.network import network_for_all
from .search.programs import Budget
from .search.ranges import ranges
from .search.region import Region, find_region

T = TypeVar("T")


class Extent(StrEnum):
    NEVER = "never"
    SOME = "some"
    ALWAYS = "always"


@dataclass(frozen=True, kw_only=True, eq=False)
class RatesAnswer(Answer):
    """Each detail is worked out when it is first asked for. One that reaches a limit is None."""

    error: Unsupported | LimitReached | None = None  # why there is no verdict
    extent: Extent | None = None
    odes: FreeOdes | None = None
    refutation: Refutation | None = None
    region: Region | None = None
    unshared: tuple[str, ...] = ()  # shared constants that had to be parted for any values to serve
    needs_sharing: bool = False  # whether "always" would be "some" if no constants were shared
    verdict_only: bool = False  # whether reports leave the details out
    _stopped: dict[str, str] = field(default_factory=dict)

    @property
    def status(self) -> Status:
        if self.error:
            return status_after(self.error)
        return Status.NONE if self.refutation else Status.FOUND

    @property
    def cause(self) -> Cause | None:
        if self.refutation:
            monotone = any(isinstance(step, Monotone) for step in self.refutation.steps)
            return Cause.MONOTONE_SUM if monotone else Cause.NO_CYCLE
        return self.error.cause if self.error else None

    @property
    def ids(self) -> tuple[str, ...]:
        return tuple(self.error.ids) if self.error else ()

    @property
    def values(self) -> Vector | None:
        return self.odes.values if self.odes else None

    @cached_property
    def holds(self) -> bool | None:
        """It tells whether the model's own values give a weakly reversible equivalent."""
        if self.values is None or self.extent is None:
            return None
        if self.extent is not Extent.SOME:
            return self.extent is Extent.ALWAYS
        return None if self._own is None else bool(self._own)

    @cached_property
    def description(self) -> Description | None:
        if self.extent is Extent.ALWAYS:
            return Description([], complete=True)
        return self._detail("conditions", describe)

    @cached_property
    def example(self) -> Vector | None:
        if self.region is None or self.odes is None:
            return None
        if self.holds:
            return self.values
        if self.nearest:
            return self.nearest.values
        ones = dict.fromkeys(self.odes.constants, ONE)
        return ones if self.extent is Extent.ALWAYS else ones | example(self.region, self._solver())

    @property
    def example_respects_sharing(self) -> bool:
        return bool(self.holds or (self.odes and self.odes.independent))

    @cached_property
    def nearest(self) -> Nearest | None:
        if self.holds is not False or (values := self.values) is None:
            return None
        rounded = bool(self.loaded.ignoring_events().dynamics.rounded)
        return self._detail("nearest", lambda region, s: nearest(region, values, s, rounded))

    @property
    def ranges(self) -> dict[str, Range] | None:
        """A constant that is one parameter moves as that does. An unknown range is missing."""
        if self._ranges is None or self.values is None:
            return None
        return {name: found for name in self.values if (found := self._ranges.get(name))}

    @property
    def parameter_ranges(self) -> dict[str, Range | None] | None:
        """These are for all that the user can set. An unknown range is None."""
        if self._ranges is None or self.odes is None:
            return None
        return {name: self._ranges.get(name) for name in self.odes.parameters}

    @cached_property
    def _ranges(self) -> dict[str, Range | None] | None:
        if not self.holds or (values := self.values) is None or self.odes is None:
            return None
        everything = {name: Parameter(x, {name: 1}) for name, x in values.items()}
        movers = {name: p for name, p in (everything | dict(self.odes.parameters)).items() if p}
        if self.extent is Extent.ALWAYS:
            return dict.fromkeys(movers, ANY_VALUE)
        own = self._own or {}
        found = self._detail("ranges", lambda region, s: ranges(region, values, own, movers, s))
        if found is not None and len(found) < len(movers):
            self._stopped["ranges"] = ""
        return found

    @cached_property
    def network(self) -> tuple[KineticSystem, Realization] | None:
        if self.extent is not Extent.ALWAYS or self.odes is None:
            return None
        system = self.odes.system
        return self._detail("network", lambda region, s: network_for_all(system, region, s))

    @property
    def certificate(self) -> dict[str, Any] | None:
        return to_json(self.refutation.steps, self.loaded) if self.refutation else None

    def limits(self) -> dict[str, str]:
        """Work out all that a report shows, and name the limit that stopped each missing detail."""
        if not self.verdict_only:
            _ = self.description, self.nearest, self.ranges, self.network
        return self._stopped

    @cached_property
    def _own(self) -> Graph | None:
        """The densest graph at the model's values, which is empty if there is none."""
        return self._detail("holds", self._at_own_values)

    def _at_own_values(self, region: Region, solver: Solver) -> Graph:
        graph = region.at(self.values or {}, Budget(solver)) or {}
        plain = self.loaded.ignoring_events()
        if plain.is_rounded and _has_network(plain, solver) != bool(graph):
            raise LimitReached("That rests on the rounding of irrational constants.")
        return graph

    def _detail(self, name: str, find: Callable[[Region, Solver], T]) -> T | None:
        try:
            return find(self.region, self._solver()) if self.region else None
        except LimitReached as limit:
            self._stopped[name] = str(limit)
            return None

    def _solver(self) -> Solver:
        return Solver(self.options.solver, self.options.time_limit)


def _has_network(loaded: LoadedModel, solver: Solver) -> bool:
    """At the start, with irrational constants as they are. Raises LimitReached if that is open."""
    if loaded.frozen is None or not loaded.frozen.terms:
        return False
    answer = Search(loaded.frozen, Options(complexes="sources"), solver).best()
    claim = Claim("equivalent", "weakly-reversible", exists=isinstance(answer, Realization))
    if isinstance(answer, Realization):
        claim = replace(claim, rates=answer.network.rates or {})
    else:
        claim = replace(claim, steps=answer.steps)
    confirm(claim, loaded.enclosed, loaded.species)
    return claim.exists


def decide_rates(loaded: LoadedModel, options: Options) -> RatesAnswer:
    try:
        return _decide(loaded, named_terms(loaded.model), options)
    except (Unsupported, LimitReached) as error:
        return RatesAnswer(loaded=loaded, options=options, error=error)


def _decide(loaded: LoadedModel, odes: FreeOdes, options: Options) -> RatesAnswer:
    """The verdict is for a free constant in each term. The rest keeps to the sharing, if it can."""
    if not odes.terms:
        raise Unsupported("it has no dynamics: every rate is zero", cause=Cause.NO_DYNAMICS)
    solver, apart = Solver(options.solver, options.time_limit), odes.apart()
    found = RatesAnswer(loaded=loaded, options=options, odes=odes)
    free = find_region(apart.system, solver)
    if isinstance(free, Refutation):
        return replace(found, extent=Extent.NEVER, refutation=free)
    region = find_region(odes.system, solver) if odes.shared else free
    if isinstance(region, Refutation):
        parted = tuple(odes.shared)
        return replace(found, extent=Extent.SOME, odes=apart, region=free, unshared=parted)
    if not region.is_everything(solver):
        return replace(found, extent=Extent.SOME, region=region)
    needs_sharing = region is not free and not free.is_everything(solver)
    return replace(found, extent=Extent.ALWAYS, region=region, needs_sharing=needs_sharing)
