"""Turns a sample with several steady states into short values of the model, and proves them."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from sbml_wr.errors import InputError, Unsupported
from sbml_wr.exact.formula import symbols
from sbml_wr.exact.numbers import ONE, Rational, rational, to_float
from sbml_wr.limits import Budget
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.loading.values import set_values
from sbml_wr.odes.parameters import inputs_of, inputs_of_rates, with_values
from sbml_wr.odes.scope import Scope, amount_formula
from sbml_wr.solvers.newton import Array
from sbml_wr.solvers.solver import Solver
from sbml_wr.steady_states.rules.core_odes import CoreOdes, Unknown, core_odes
from sbml_wr.steady_states.rules.states import MOST_SPECIES, prove_states
from sbml_wr.steady_states.search.counting import count_states
from sbml_wr.steady_states.search.eliminating import eliminate
from sbml_wr.switching.rules.family import Family
from sbml_wr.switching.rules.witness import Witness, positive_within_reach

from .sampling import Landscape, Sample

Values = dict[str, float]

_WORK = 2_000_000_000  # operations of one step of the projection, over all points
_THINNING = 200_000_000  # the same, over the tries to put a parameter back
_PROOFS = 12  # that may fail
_ROUNDS_FOR_BISTABILITY = 14  # after a witness with fewer than two stable states
_TRIALS = 1_500  # of simpler values


def find_witness(loaded: LoadedModel, solver: Solver) -> Witness | Unknown | None:
    """Prefer two stable states, few changes and short decimals. None means that none was found."""
    blank = [id for id, value in Family(loaded).values.items() if value is None]
    used = inputs_of_rates(loaded.model).union(loaded.species)
    filled = {id: ONE for id in blank if id in used}
    base = set_values(loaded, filled)
    own = core_odes(base.model, keep_parameters=False)
    if isinstance(own, Unknown):
        return own
    if len(own.odes.species) > MOST_SPECIES:
        return None
    counted = count_states(own, eliminate(own.odes, solver))
    states = positive_within_reach(counted.states if counted else ())
    best = Witness(filled, base, states) if len(states) > 1 else None
    if (best and best.stable > 1) or not (read := _with_names(base)):
        return best
    found = _Search(loaded, base, own, read, filled).run(solver, needs_two_stable=bool(best))
    return found or best


def _with_names(base: LoadedModel) -> CoreOdes | None:
    """Read the ODEs in those parameters that enter them as powers alone."""
    family = Family(base)
    kept = {id for id in family.values if id not in family.variables}
    while isinstance(read := core_odes(base.model, False, keep=kept), CoreOdes):
        inner = {read.parameters[name] for f in read.derived.values() for name in symbols(f)}
        if not inner:
            return read
        kept -= inner
    return None


class _Search:
    def __init__(
        self,
        loaded: LoadedModel,
        base: LoadedModel,
        own: CoreOdes,
        read: CoreOdes,
        filled: Mapping[str, Rational],
    ) -> None:
        self._loaded, self._model, self._filled = loaded, base.model, filled
        self._scope, self._has_barriers = Scope(base.model), bool(own.barriers())
        self._ids = list(read.parameters.values())
        self._landscape = Landscape(
            read.odes,
            {name: to_float(read.values[name]) for name in read.parameters},
            {s: to_float(high) for s, (_, high) in read.start.items()},
        )
        self._held = list(dict.fromkeys(s for law in self._landscape.laws.values() for s in law))
        # What a rate uses must not move when a total is set.
        model = base.model
        laws = [*model.rate_rules.values(), *(r.law for r in model.reactions if r.law is not None)]
        in_rates = inputs_of(
            model, self._scope.reached(laws) - {*base.species, *self._scope.definitions}
        )
        feeding = inputs_of(model, self._held) - in_rates
        self._levers = [id for id in Family(base).values if id in feeding]

    def run(self, solver: Solver, needs_two_stable: bool) -> Witness | None:
        best: tuple[Witness, Sample] | None = None
        proofs, patience = Budget(_PROOFS), Budget(_ROUNDS_FOR_BISTABILITY)
        for samples in self._landscape.samples(Budget(_WORK)):
            solver.seconds_left()
            for sample in samples[:2]:
                if sample.stable < 2 and (best or needs_two_stable):
                    continue
                witness = self._proved(self._values(sample), sample)
                if witness and (witness.stable > 1 or not (best or needs_two_stable)):
                    best = witness, sample
                    break
                proofs.spend()
            patience.spend(int(bool(best or needs_two_stable)))
            if (best and best[0].stable > 1) or proofs.is_spent or patience.is_spent:
                break
        if best is None:
            return None
        witness, sample = best
        for own in (self._landscape.sparser(sample, Budget(_THINNING)), sample):
            solver.seconds_left()
            simpler = self._proved(*self._simplified(self._values(own), own))
            if simpler and simpler.stable >= min(witness.stable, 2):
                return simpler
        return witness

    def _own(self, id: str) -> float:
        return to_float(self._scope.value(id))

    def _totals(self, values: Values) -> Array:
        scope = Scope(with_values(self._model, {id: rational(x) for id, x in values.items()}))
        amounts = {s: to_float(scope.value(amount_formula(scope.model, s))) for s in self._held}
        laws = self._landscape.laws
        rows = (laws[s] for s in self._landscape.species if s in laws)
        return np.array([sum(to_float(n) * amounts[s] for s, n in law.items()) for law in rows])

    def _values(self, sample: Sample) -> Values:
        """Reach the sample's totals by few changes of the start, or else start at a state."""
        from scipy.optimize import linprog

        values = dict(zip(self._ids, np.exp(sample.parameters).tolist(), strict=True))
        if not len(sample.totals):
            return values
        state = self._start_at(sample.states[0])
        own = np.array([self._own(id) for id in self._levers])
        sizes = np.array(
            [max(x, state.get(id, 0)) or 1 for id, x in zip(self._levers, own, strict=True)]
        )
        if len(own):
            now = self._totals(values)
            moved = (values | {id: x} for id, x in zip(self._levers, own + sizes, strict=True))
            slopes = np.array([self._totals(other) - now for other in moved]).T
            unit = np.abs(slopes).max(axis=1) + np.abs(sample.totals) + 1e-300
            least = 0.01 * np.minimum(own, [state.get(id, math.inf) for id in self._levers])
            costs = np.where(own > 0, 1, 1000)  # a start of zero is best left so
            bounds = [(0, None)] * len(own) + [(0, most) for most in (own - least) / sizes]
            matrix = np.hstack([slopes, -slopes]) / unit[:, None]
            gaps = (sample.totals - now) / unit
            if (plan := linprog(np.tile(costs, 2), A_eq=matrix, b_eq=gaps, bounds=bounds)).success:
                steps = sizes * (plan.x[: len(own)] - plan.x[len(own) :])
                changes = zip(self._levers, own.tolist(), steps.tolist(), strict=True)
                planned = values | {id: max(0, x + step) for id, x, step in changes if step}
                if np.allclose(self._totals(planned), sample.totals, rtol=1e-5, atol=0):
                    return planned
        return values | {s: state[s] for s in self._held}

    def _start_at(self, logs: Array) -> Values:
        amounts = dict(zip(self._landscape.species, np.exp(logs).tolist(), strict=True))
        return self._loaded.units.shown(amounts)

    def _simplified(self, values: Values, sample: Sample) -> tuple[Values, Sample]:
        """Move each value back towards the model's own, and shorten it, while the states last."""
        budget, wanted = Budget(_TRIALS), (min(len(sample.states), 3), min(sample.stable, 2))
        for options in (_nearer, _nearer, _nearer, _shorter):
            for id in list(values):
                for x in options(values[id], self._own(id)) if not budget.is_spent else ():
                    budget.spend()
                    trial = values | {id: x}
                    logs = np.log([trial[name] for name in self._ids])
                    found = self._landscape.states_near(logs, self._totals(trial), sample.states)
                    if len(found.states) >= wanted[0] and found.stable >= wanted[1]:
                        values, sample = trial, found
                        break
        return values, sample

    def _proved(self, values: Values, sample: Sample) -> Witness | None:
        """If the new values put the start beyond a bound such as x <= total, it moves too."""
        species = self._landscape.species
        guesses = [dict(zip(species, np.exp(x).tolist(), strict=True)) for x in sample.states]
        start = {s: float(f"{x:.6g}") for s, x in self._start_at(sample.states[0]).items()}
        for own in (values, values | start):
            changes = {
                id: rational(x) for id, x in own.items() if not math.isclose(x, self._own(id))
            }
            changes = {**self._filled, **changes}
            try:
                changed = set_values(self._loaded, changes)
                read = core_odes(changed.model, keep_parameters=False)
            except (InputError, Unsupported):
                return None
            if isinstance(read, CoreOdes) and (read.barriers() or not self._has_barriers):
                states = positive_within_reach(prove_states(read, guesses))
                return Witness(changes, changed, states) if len(states) > 1 else None
        return None


def _nearer(x: float, own: float) -> Iterator[float]:
    if x != own:
        yield own
        if x > 0 < own and abs(math.log(x / own)) > 0.3:
            yield math.sqrt(x * own)


def _shorter(x: float, own: float) -> Iterator[float]:
    if x != own:
        yield from (float(f"{x:.{digits}g}") for digits in (1, 2, 3, 4, 6))
