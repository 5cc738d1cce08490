"""The positive steady states that have the conserved totals of the start."""

import math
from collections.abc import Mapping
from contextlib import suppress
from itertools import combinations

from flint import arb, ctx

from sbml_wr.exact.numbers import to_float
from sbml_wr.steady_states.rules.elimination import Refused, Stage, apply, begin
from sbml_wr.steady_states.rules.equations import Enclosure, Odes, StateCount, SteadyState, Total
from sbml_wr.steady_states.rules.rings import PRECISIONS, Ball, Ring, TooLarge
from sbml_wr.theory.conservation import laws_of

from .classes import Box, CompatibilityClass, conserved, total
from .eliminating import Attempt, Elimination, Search
from .isolation import Candidate, candidates, eliminants
from .sums import independent

_WORK = 12_000
_MOST_GUESSES = 8
_MOST_EQUATIONS = 6  # left by the elimination, for which an exact count is tried
MOST_SPECIES = 120  # for which states are sought; the proof of one is cubic in this


def count_states(
    odes: Odes, start: Mapping[str, Enclosure], found: Elimination | None
) -> StateCount | None:
    """None if a constant or a total has no value, or the system or an amount is too large."""
    if len(odes.species) > MOST_SPECIES or (found is None and independent(odes) is None):
        return None
    laws = conserved(odes)
    if not all(odes.constants.values()) or any(s not in start for c in laws.values() for s in c):
        return None
    system = CompatibilityClass(odes, start)
    readable = laws_of(odes.terms.values(), odes.species, (rate.monomial for rate in odes.terms))
    totals = tuple(Total(c, to_float(total(c, start)[1])) for c in readable)
    states = None
    if (
        found
        and len(found.stage.equations) <= _MOST_EQUATIONS
        and all(low == high for low, high in system.totals.values())
    ):
        with suppress(TooLarge):
            states = _all_states(system, _with_totals(system, found))
    if states is None:
        return StateCount(totals, _ordered(_some_states(system, start)), complete=False)
    in_range = all(0 < x < math.inf for state in states for x in state.amounts.values())
    return StateCount(totals, _ordered(states), complete=True) if in_range else None


def _with_totals(system: CompatibilityClass, found: Elimination) -> Stage:
    """The same steps, as far as they go with the totals as further equations, and then more."""
    ring = Ring(system.odes, _WORK)
    totals = [
        ring.polynomial([((), -system.totals[own][0]), *((((s, 1),), n) for s, n in law.items())])
        for own, law in system.laws.items()
    ]
    stage = begin(ring, system.odes, found.sums, totals)
    with suppress(Refused):
        for step in found.stage.steps:
            stage = stage if stage.obstacle is not None else apply(stage, step)
    return Search(Attempt()).run(stage)[-1]


def _all_states(system: CompatibilityClass, stage: Stage) -> list[SteadyState] | None:
    if stage.obstacle is not None:
        return []
    if (polynomials := eliminants(stage)) is None:
        return None
    states = None
    for bits in PRECISIONS:
        with ctx.workprec(bits):
            if (points := _confirmed(system, list(candidates(stage, polynomials)))) is not None:
                states = [_state(system, point) for point in points]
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


def _some_states(system: CompatibilityClass, start: Mapping[str, Enclosure]) -> list[SteadyState]:
    from .newton import guesses  # numpy

    boxes: list[Box] = []
    with ctx.workprec(PRECISIONS[0]):
        for guess in guesses(system, start)[:_MOST_GUESSES]:
            box = system.only_state_near([arb(x) for x in guess])
            if box and not any(box.overlaps(other) for other in boxes):
                boxes.append(box)
        return [_sharpened(system, box) for box in boxes]


def _sharpened(system: CompatibilityClass, box: Box) -> SteadyState:
    """At the higher precision, if its stability needs that."""
    if (state := _state(system, box.state)).stable is not None:
        return state
    with ctx.workprec(PRECISIONS[-1]):
        finer = system.only_state_near(box.state)
        return _state(system, finer.state) if finer and box.holds(finer.state) else state


def _state(system: CompatibilityClass, point: list[Ball]) -> SteadyState:
    amounts = {s: float(x) for s, x in zip(system.index, point, strict=True)}
    return SteadyState(amounts, system.is_stable(point))


def _ordered(states: list[SteadyState]) -> tuple[SteadyState, ...]:
    return tuple(sorted(states, key=lambda state: list(state.amounts.values())))
