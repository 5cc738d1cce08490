"""All positive steady states of a model's core, and those that have its own conserved totals."""

import math
import sys
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from sbml_wr.errors import LimitReached, Unsupported
from sbml_wr.exact.arithmetic import Number, evaluate, nearest
from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.formula import Apply, Formula, symbols
from sbml_wr.exact.numbers import ONE, Rational, rational
from sbml_wr.model.definition import Model
from sbml_wr.model.network import Network
from sbml_wr.odes.parameters import with_values
from sbml_wr.odes.rational.orthant import flaws
from sbml_wr.odes.scope import Scope
from sbml_wr.solvers.solver import Solver
from sbml_wr.theory.balance import balanced_states

from .rules.certificate import SteadyClaim
from .rules.checker import confirm
from .rules.core_odes import CoreOdes, Unknown, core_odes
from .rules.elimination import has_one_sign
from .rules.equations import Derivation, Description, StateCount
from .rules.rings import TooLarge
from .rules.states import class_of, is_beyond, prove_states
from .search.counting import count_states, states_after_run, with_states
from .search.eliminating import Elimination, eliminate
from .search.formulas import Writer, describe, monomial_formulas, pinned, seemingly_robust, unsolved

TOLERANCE = 1e-8  # for tellurium's rate of a species, as a share of the sizes of its terms
_SUSPECTS = 3  # of robustness, for each of which the elimination is done again
_RUN = 1_500  # steps of the integration that looks for a state where Newton's method finds none


class Grounds(NamedTuple):
    """The theorems that bound the number of states with the model's own values and totals."""

    at_most_one: str | None = None  # the name of the theorem or the test
    exists: bool = False
    within_reach: bool = False  # whether `at_most_one` leaves out the states beyond a barrier
    completes_count: bool = False  # whether the count was not exact without it


class Contradiction(NamedTuple):
    """Why there is no positive steady state: a sum of amounts with a rate of one sign, or else
    an equation that is left with no solution, or else an eliminated species is not positive."""

    monotone: Vector | None = None
    eliminated: tuple[str, ...] = ()
    equation: Formula | None = None
    by_isolation: bool = False  # none of these: each root of the resultants was ruled out


class Probe(NamedTuple):
    """What tellurium's rates are at some steady states."""

    error: float | None  # the largest, as for TOLERANCE; None if tellurium failed
    failure: str = ""

    @property
    def passed(self) -> bool:
        return self.error is not None and self.error <= TOLERANCE


@dataclass(frozen=True)
class Steady:
    read: CoreOdes
    description: Description
    derivation: Derivation | None  # None if there are no steps to replay
    keeps_parameters: bool
    at_values: CoreOdes | None = None  # with no kept parameter, if all have values
    roots: Mapping[str, float] = field(default_factory=dict)  # of unknowns that have just one
    robust: Mapping[str, float | None] = field(default_factory=dict)
    counted: StateCount | None = None
    grounds: Grounds = field(default_factory=Grounds)
    contradiction: Contradiction | None = None
    limited: bool = False  # a bound on size or work may be why equations remain
    probe: Probe | None = None

    @property
    def claim(self) -> SteadyClaim | None:
        if self.derivation is None:
            return None
        return SteadyClaim(self.keeps_parameters, self.description, self.derivation)

    @property
    def barriers(self) -> list[str]:
        """The forms, such as (1 - M), that put some of its positive states out of reach."""
        states = self.counted.states if self.counted else ()
        forms = self.at_values.barriers() if self.at_values and states else {}
        return [name for name, form in forms.items() if any(is_beyond(form, x) for x in states)]

    @property
    def has_all_within_reach(self) -> bool:
        """Whether the count has every positive state that the model could approach."""
        if self.counted is None:
            return False
        within = [state for state in self.counted.states if not state.out_of_reach]
        return self.counted.complete or bool(self.grounds.at_most_one and len(within) == 1)

    @property
    def is_solved(self) -> bool:
        has_states = self.counted is None or bool(self.counted.states)
        return has_states and self.description.status != "implicit"

    @property
    def signed(self) -> list[str]:
        """The species that are not proved to stay at zero or above."""
        faults = flaws(self.read.reading.best())
        return [s for s in self.read.odes.species if s in faults]

    @property
    def lists_all(self) -> bool:
        """Whether the count has every positive steady state that there is."""
        counted = self.counted
        return bool(
            counted and counted.complete and not counted.totals and not self.read.parameters
        )

    def values(self, given: Mapping[str, Rational]) -> dict[str, Number]:
        """Evaluates the constants and formulas that follow from the `given` values."""
        known: dict[str, Number] = {**self.read.values, **given}
        for name, formula in {**self.read.derived, **self.description.formulas}.items():
            if all(s in known for s in symbols(formula)):
                with suppress(Unsupported):  # it has no real value here
                    known[name] = value_of(formula, known)
        return known

    def meets_conditions(self, values: Mapping[str, Number]) -> bool | None:
        """Returns None if a value is missing, or rounding leaves a sign open."""
        conditions = self.description.conditions
        if not all(s in values for condition in conditions for s in symbols(condition)):
            return None
        margins = [value_of(condition, values) for condition in conditions]
        if any(
            margin <= 0 for margin in margins if isinstance(margin, Rational) or nearest(margin)
        ):
            return False
        return True if all(nearest(margin) > 0 for margin in margins) else None


def value_of(formula: Formula, values: Mapping[str, Number]) -> Number:
    if isinstance(formula, Apply):
        return evaluate(formula.op, [value_of(a, values) for a in formula.args])
    return values[formula] if isinstance(formula, str) else formula


def as_double(amount: "Number | None") -> float | None:
    """Returns the amount if it is positive and a double can hold it."""
    if amount is None or not sys.float_info.min <= nearest(amount) <= sys.float_info.max:
        return None
    return float(nearest(amount))


def find_steady_states(
    model: Model, keep_parameters: bool = False, solver: Solver | None = None
) -> Steady | Unknown:
    """Raises `Unsupported` if the model is not ODEs, and `LimitReached` at the solver's limit."""
    read = core_odes(model, keep_parameters)
    if isinstance(read, Unknown):
        return read
    found = eliminate(read.odes, solver)
    steady = _described(read, model, keep_parameters, found)
    steady = _with_count(steady, model, found, solver)
    if steady.contradiction:
        return steady
    if steady.lists_all and steady.counted and not steady.counted.states:
        why = Contradiction(by_isolation=True)
        none = Description("none")
        return replace(steady, description=none, derivation=None, contradiction=why, limited=False)
    return replace(steady, robust=_robust(steady, model, found))


def whole_formulas(model: Model, keep_parameters: bool, solver: Solver) -> Steady | None:
    """Finds formulas for all species, and not only the core. The start plays no part."""
    try:
        read = core_odes(model, keep_parameters, whole=True)
        if isinstance(read, Unknown):
            return None
        found = eliminate(read.odes, solver)
    except (Unsupported, LimitReached):
        return None
    if found is None or not found.stage.is_explicit:
        return None
    steady = _described(read, model, keep_parameters, found)
    is_explicit = steady.description.status == "formulas"
    return (
        replace(steady, robust=_robust(steady, model, found, whole=True)) if is_explicit else None
    )


def _described(
    read: CoreOdes, model: Model, keep_parameters: bool, found: Elimination | None
) -> Steady:
    if found:
        with suppress(TooLarge):
            description = describe(found.stage, {*model.ids(), *read.parameters})
            steady = Steady(read, description, found.derivation, keep_parameters)
            if description.status == "none":
                return replace(steady, contradiction=_contradiction(read, found))
            confirm(read.odes, found.stage, description)
            limited = found.limited and description.status == "implicit"
            return replace(steady, limited=limited, roots=pinned(found.stage))
    return Steady(read, unsolved(read.odes), None, keep_parameters, limited=True)


def _contradiction(read: CoreOdes, found: Elimination) -> Contradiction:
    stage = found.stage
    if monotone := next((c for c in found.sums if has_one_sign(read.odes, c)), None):
        return Contradiction(monotone)
    eliminated = tuple(stage.ring.names[solved.v] for solved in stage.solved)
    if stage.obstacle is None or not stage.obstacle.is_equation:
        return Contradiction(None, eliminated)
    return Contradiction(None, eliminated, Writer(stage.ring).side(stage.obstacle.p))


def _with_count(
    steady: Steady, model: Model, found: Elimination | None, solver: Solver | None
) -> Steady:
    own = steady.read
    if own.parameters:
        read = core_odes(model, keep_parameters=False) if steady.keeps_parameters else own
        if isinstance(read, Unknown) or read.parameters or read.odes.species != own.odes.species:
            return steady
        own, found = read, eliminate(read.odes, solver)
    return replace(steady, at_values=own, counted=count_states(own, found, run=_RUN))


def with_facts(
    steady: Steady, grounds: Grounds, guesses: Iterable[Mapping[str, float]] = ()
) -> Steady:
    """Adds what is proved elsewhere of the states with the model's own values and totals."""
    read, counted = steady.at_values, steady.counted
    if read is None or counted is None:
        return replace(steady, grounds=grounds)
    if not counted.all_complete and (guesses := list(guesses)):
        counted = with_states(counted, prove_states(read, guesses))
    if grounds.exists and not counted.states and not counted.complete:
        counted = with_states(counted, states_after_run(read, 10 * _RUN))
    grounds = grounds._replace(completes_count=grounds.completes_count or not counted.complete)
    if grounds.at_most_one and not grounds.within_reach and len(counted.states) == 1:
        counted = counted._replace(complete=True)
    return replace(steady, counted=counted, grounds=grounds)


def with_balance(steady: Steady, model: Model, network: Network) -> Steady:
    """Uses that the core is this complex-balanced network: its steady states are monomials."""
    from .search.guessing import least_free_energy  # numpy

    toric = balanced_states(network, network.rates or {}, {y: y for y in network.complexes})
    if toric is None:
        return steady
    read, counted = steady.at_values, steady.counted
    if read and counted and not counted.states and (system := class_of(read)):
        guesses = least_free_energy(system, {s: toric.log10(s) for s in network.species})
        steady = replace(steady, counted=with_states(counted, prove_states(read, guesses)))
    if steady.description.status != "implicit":
        return steady
    found = monomial_formulas(toric, network.species)
    steady = replace(steady, description=found, derivation=None, limited=False, roots={})
    return replace(steady, robust=_robust(steady, model, None))


def _robust(
    steady: Steady, model: Model, found: Elimination | None, whole: bool = False
) -> dict[str, float | None]:
    """Finds the species with one amount in all positive steady states, whatever the totals."""
    read, counted = steady.read, steady.counted
    if counted and steady.lists_all and len(counted.states) == 1:
        amounts: dict[str, float | None] = dict(counted.states[0].amounts)
    else:
        amounts = _constant_amounts(steady, model, found)
    scope = Scope(model)
    totals = [id for id in read.totals.ids if scope.value_or_none(id) != 0]
    if not amounts or not totals:
        return amounts
    # Catalysts were read as numbers. As names, they show what follows them.
    values = {id: scope.value_or_none(id) or ONE for id in totals}
    general = core_odes(with_values(model, values), steady.keeps_parameters, whole, keep=totals)
    if isinstance(general, Unknown) or not set(totals).isdisjoint(general.fixed):
        return {}
    found = eliminate(general.odes)
    described = _described(general, model, steady.keeps_parameters, found)
    unmoved = _constant_amounts(described, model, found, totals)
    return {s: x for s, x in amounts.items() if s in unmoved}


def _constant_amounts(
    steady: Steady, model: Model, found: Elimination | None, totals: Collection[str] = ()
) -> dict[str, float | None]:
    """A root in a formula can hide that a species is constant. Solving for it last shows it."""
    amounts = _fixed_by_formulas(steady, totals)
    if found and any(solved.n > 1 for solved in found.stage.solved):
        for s in sorted(seemingly_robust(found.stage) - amounts.keys())[:_SUSPECTS]:
            other = eliminate(steady.read.odes, last=s)
            described = _described(steady.read, model, steady.keeps_parameters, other)
            amounts = _fixed_by_formulas(described, totals) | amounts
    return {s: amounts[s] for s in steady.read.odes.species if s in amounts}


def _fixed_by_formulas(steady: Steady, totals: Collection[str]) -> dict[str, float | None]:
    read, roots = steady.read, steady.roots
    moving = {name for name, id in read.parameters.items() if id in totals}
    moving |= {name for name, f in read.derived.items() if not moving.isdisjoint(symbols(f))}
    fixed = {*read.odes.constants, *roots} - moving
    for name, formula in steady.description.formulas.items():
        if fixed.issuperset(symbols(formula)):
            fixed.add(name)
    values = steady.values({s: rational(x) for s, x in roots.items() if 0 < x < math.inf})
    if steady.meets_conditions(values) is False:
        values = {}
    return {s: as_double(values.get(s)) for s in read.odes.species if s in fixed}
