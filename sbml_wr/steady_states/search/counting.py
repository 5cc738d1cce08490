"""Counts the steady states that have the conserved totals of the start."""

import math
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from itertools import combinations

from flint import ctx

from sbml_wr.exact.numbers import to_float
from sbml_wr.limits import Budget
from sbml_wr.steady_states.rules.classes import CompatibilityClass, face_of, total, with_zeros
from sbml_wr.steady_states.rules.core_odes import CoreOdes
from sbml_wr.steady_states.rules.elimination import Stage
from sbml_wr.steady_states.rules.equations import Enclosure, Odes, StateCount, SteadyState, Total
from sbml_wr.steady_states.rules.rings import PRECISIONS, Ball, Ring, TooLarge
from sbml_wr.steady_states.rules.states import class_of, marked, prove_states, states_near
from sbml_wr.theory.conservation import laws_of

from .boundary import has_rates_on_all_faces, zero_sets
from .eliminating import Attempt, Elimination, Search, eliminate, independent, repeated
from .isolation import Candidate, candidates, eliminants

Guesses = Iterable[Mapping[str, float]]

_WORK = 12_000
_MOST_GUESSES = 8
_MOST_EQUATIONS = 6  # left by the elimination, for which an exact count is tried
_BOUNDARY_WORK = 300_000  # terms looked at
_FACE_WORK = 300  # what solving a face counts as, times the square of its dimension


def count_states(
    read: CoreOdes, found: Elimination | None, guesses: Guesses = (), run: int = 0
) -> StateCount | None:
    """Returns None if a constant or a total has no value, or the system is too large.

    Where the count is not exact, it starts Newton's method from the `guesses` too. If that finds
    no positive state, it follows the ODEs for `run` steps.
    """
    odes = read.odes
    if (found is None and independent(odes) is None) or (system := class_of(read)) is None:
        return None
    laws = laws_of(odes.terms.values(), odes.species, (rate.monomial for rate in odes.terms))
    totals = tuple(Total(law, to_float(total(law, read.start)[1])) for law in laws)
    states, complete = _positive_states(system, found, read.start)
    if not all(map(system.fits_doubles, states)):
        return None
    boundary, boundary_complete = _boundary_states(system)
    counted = StateCount(
        totals, (*marked(read, states),), complete, (*marked(read, boundary),), boundary_complete
    )
    if not counted.all_complete:
        wanted = [x for x in guesses if not (complete if all(x.values()) else boundary_complete)]
        counted = with_states(counted, prove_states(read, wanted) if wanted else ())
    if run and not complete and not counted.states:
        counted = with_states(counted, states_after_run(read, run))
    return counted


def states_after_run(read: CoreOdes, steps: int) -> list[SteadyState]:
    from .guessing import end_of_run  # numpy

    return prove_states(read, end_of_run(read.odes, read.start, steps))


def with_states(counted: StateCount, states: Iterable[SteadyState]) -> StateCount:
    """Adds the states that are not listed yet."""
    known = list(counted.nonnegative)
    for state in states:
        if not any(_are_alike(state, other) for other in known):
            known.append(state)
    known.sort(key=lambda state: list(state.amounts.values()))
    return counted._replace(
        states=tuple(x for x in known if all(x.amounts.values())),
        boundary=tuple(x for x in known if not all(x.amounts.values())),
    )


def _are_alike(first: SteadyState, second: SteadyState) -> bool:
    return all(math.isclose(x, second.amounts[s], rel_tol=1e-12) for s, x in first.amounts.items())


def _newton(system: CompatibilityClass, start: Mapping[str, Enclosure]) -> Guesses:
    from .guessing import newton_guesses  # numpy

    return newton_guesses(system, start)[:_MOST_GUESSES]


def _positive_states(
    system: CompatibilityClass, found: Elimination | None, start: Mapping[str, Enclosure]
) -> tuple[list[SteadyState], bool]:
    """Returns the states, and whether they are all."""
    if found and found.stage.obstacle is not None:
        return [], True
    with suppress(TooLarge):
        stage = _with_totals(system.odes, system, found)
        if stage and (states := _all_states(system, stage)) is not None:
            return states, True
    return states_near(system, _newton(system, start)), False


def _boundary_states(system: CompatibilityClass) -> tuple[list[SteadyState], bool]:
    """Returns the states in which some species are zero, and whether they are all."""
    states: list[SteadyState] = []
    complete, budget = has_rates_on_all_faces(system), Budget(_BOUNDARY_WORK)
    for zero in zero_sets(system, budget):
        face = face_of(system, zero)
        size = len(system.index) - len(zero)
        budget.spend(_FACE_WORK * (1 + size) ** (2 if face or complete else 1))
        if face is None:
            complete = complete and _has_no_state(system, zero)
        elif not size:
            states += states_near(face, [{}])
        else:
            own, is_all = _positive_states(face, eliminate(face.odes), system.start)
            states += filter(face.fits_doubles, own)
            complete = complete and is_all and all(map(face.fits_doubles, own))
    return states, complete and not budget.is_spent


def _has_no_state(system: CompatibilityClass, zero: Collection[str]) -> bool:
    """Whether elimination rules out a face whose steady states would not be isolated."""
    odes = with_zeros(system.odes, zero)
    if odes is None or (found := eliminate(odes)) is None:
        return False
    with suppress(TooLarge):
        stage = found.stage if found.stage.obstacle else _with_totals(odes, system, found, zero)
        return stage is not None and stage.obstacle is not None
    return False


def _with_totals(
    odes: Odes, system: CompatibilityClass, found: Elimination | None, zero: Collection[str] = ()
) -> Stage | None:
    """Adds the totals as equations, repeats the steps that still apply, and eliminates on."""
    if found is None or len(found.stage.equations) > _MOST_EQUATIONS:
        return None
    if any(low != high for low, high in system.totals.values()):
        return None
    ring = Ring(odes, _WORK)
    totals = [
        ring.polynomial(
            [
                ((), -system.totals[own][0]),
                *((((s, 1),), n) for s, n in law.items() if s not in zero),
            ]
        )
        for own, law in system.laws.items()
    ]
    return Search(Attempt()).run(repeated(found.derivation, ring, odes, totals))[-1]


def _all_states(system: CompatibilityClass, stage: Stage) -> list[SteadyState] | None:
    if stage.obstacle is not None:
        return []
    if (polynomials := eliminants(stage)) is None:
        return None
    states = None
    for bits in PRECISIONS:
        with ctx.workprec(bits):
            points = _confirmed(system, list(candidates(stage, polynomials)))
            if points is not None and all(map(system.is_defined, points)):
                states = [system.state_at(point) for point in points]
        if states is not None and all(state.stable is not None for state in states):
            break
    return states


def _confirmed(system: CompatibilityClass, found: list[Candidate]) -> list[list[Ball]] | None:
    """Each candidate must lie in a box with one steady state, and no two in the same."""
    points = [[candidate.amounts[s] for s in system.index] for candidate in found]
    if not all(x > 0 and x.rel_accuracy_bits() > 60 for point in points for x in point):
        return None
    if all(candidate.is_solution for candidate in found):
        return points
    boxes = [box for point in points if (box := system.only_state_near(point))]
    if len(boxes) < len(points) or any(p.overlaps(q) for p, q in combinations(boxes, 2)):
        return None
    inside = all(box.holds(point) for box, point in zip(boxes, points, strict=True))
    return [box.state for box in boxes] if inside else None
