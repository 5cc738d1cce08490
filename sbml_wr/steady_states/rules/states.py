"""Proves that steady states lie at given points, and replays such proofs from a certificate."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from flint import arb, arb_mat, ctx

from sbml_wr.model.definition import Model
from sbml_wr.odes.rational.terms import Complement
from sbml_wr.results.certificate import Invalid, Json

from .classes import Box, CompatibilityClass, conserved, face_of
from .core_odes import CoreOdes, Unknown, core_odes
from .equations import SteadyState
from .rings import PRECISIONS

MOST_SPECIES = 120  # for which states are sought; the proof of one is cubic in this
_WIDTH = 1e-9  # relative, of the box around a state that a certificate lists


def class_of(read: CoreOdes) -> CompatibilityClass | None:
    """Returns None if a constant or a total has no value, or there are too many species."""
    odes = read.odes
    if len(odes.species) > MOST_SPECIES or not all(odes.constants.values()):
        return None
    if any(s not in read.start for law in conserved(odes).values() for s in law):
        return None
    return CompatibilityClass(odes, read.start)


def prove_states(read: CoreOdes, guesses: Iterable[Mapping[str, float]]) -> list[SteadyState]:
    """Returns the distinct steady states, with the start's totals, to which the guesses lead.

    A guess with amounts that are exactly zero leads to a state in which just those are zero.
    """
    system = class_of(read)
    by_face: dict[frozenset[str], list[Mapping[str, float]]] = {}
    for guess in guesses:
        if all(0 <= guess.get(s, -1) < math.inf for s in read.odes.species):
            zero = frozenset(s for s in read.odes.species if guess[s] == 0)
            by_face.setdefault(zero, []).append(guess)
    states: list[SteadyState] = []
    for zero, own in by_face.items() if system else ():
        if system and (face := face_of(system, zero) if zero else system):
            states += states_near(face, own)
    return marked(read, states)


def states_near(
    system: CompatibilityClass, guesses: Iterable[Mapping[str, float]]
) -> list[SteadyState]:
    boxes: list[Box] = []
    with ctx.workprec(PRECISIONS[0]):
        for guess in guesses:
            box = system.only_state_near([arb(guess[s]) for s in system.index])
            if box and not any(box.overlaps(other) for other in boxes):
                boxes.append(box)
        states = [_sharpened(system, box) for box in boxes if system.is_defined(box.state)]
    return [state for state in states if system.fits_doubles(state)]


def _sharpened(system: CompatibilityClass, box: Box) -> SteadyState:
    """Returns the state in the box, at the higher precision if its stability needs that."""
    if (state := system.state_at(box.state)).stable is not None:
        return state
    with ctx.workprec(PRECISIONS[-1]):
        finer = system.only_state_near(box.state)
        return system.state_at(finer.state) if finer and box.holds(finer.state) else state


def marked(read: CoreOdes, states: Iterable[SteadyState]) -> list[SteadyState]:
    """Sorts the states, and marks those that lie beyond a bound which the model keeps."""
    ordered = sorted(states, key=lambda state: list(state.amounts.values()))
    barriers = read.barriers().values() if ordered else ()
    return [x._replace(out_of_reach=any(is_beyond(b, x) for b in barriers)) for x in ordered]


def is_beyond(barrier: Complement, state: SteadyState) -> bool:
    parts = [float(barrier.constant), *(float(n) * state.amounts[s] for s, n in barrier.weights)]
    return sum(parts) < -1e-12 * sum(map(abs, parts))  # by more than rounding


def jacobian_at(read: CoreOdes, state: SteadyState) -> arb_mat | None:
    """Encloses the Jacobian on the compatibility class, at a positive state."""
    system = CompatibilityClass(read.odes, read.start)
    with ctx.workprec(PRECISIONS[0]):
        box = system.only_state_near([arb(state.amounts[s]) for s in system.index])
        return system.jacobians(box.state)[0] if box else None


def write_states(states: Iterable[SteadyState]) -> list[Json]:
    return [{"amounts": dict(state.amounts), "stable": state.stable} for state in states]


def judge_states(model: Model, data: Any) -> list[SteadyState]:
    """Confirms that each listed point is next to a steady state of its own, as stable as claimed.

    Returns those states. Raises `Invalid`, or ValueError if the list is malformed.
    """
    try:
        claims = [
            SteadyState({s: float(x) for s, x in entry["amounts"].items()}, entry["stable"])
            for entry in data
        ]
    except (KeyError, TypeError, AttributeError, OverflowError) as error:
        raise ValueError(f"a steady state lacks a part, or has a wrong one ({error})") from None
    read = core_odes(model, keep_parameters=False)
    if isinstance(read, Unknown) or class_of(read) is None:
        raise Invalid("the model has no core with rational rates and numbers for all constants")
    proved = prove_states(read, [claim.amounts for claim in claims])
    states = []
    for n, claim in enumerate(claims, 1):
        state = next((x for x in proved if _agree(x.amounts, claim.amounts)), None)
        if state is None:
            raise Invalid(f"state {n} is no steady state with the start's totals, or is a repeat")
        if claim.stable is not None and claim.stable is not state.stable:
            raise Invalid(f"state {n} does not have the stability that is claimed")
        proved.remove(state)
        states.append(state)
    return states


def _agree(first: Mapping[str, float], second: Mapping[str, float]) -> bool:
    return first.keys() == second.keys() and all(
        math.isclose(x, second[s], rel_tol=_WIDTH) for s, x in first.items()
    )
