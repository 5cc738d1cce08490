"""Counts the positive steady states that have the conserved totals of the start."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import combinations, product
from typing import NamedTuple

from flint import acb_poly, arb, ctx

from sbml_wr.exact.numbers import to_float
from sbml_wr.steady_states.rules.classes import Box, CompatibilityClass, conserved, total
from sbml_wr.steady_states.rules.elimination import Refused, Stage, apply, begin, mixed_factors
from sbml_wr.steady_states.rules.equations import Enclosure, Odes, StateCount, SteadyState, Total
from sbml_wr.steady_states.rules.rings import (
    ISOLATED_DEGREE,
    PRECISIONS,
    Ball,
    Poly,
    Ring,
    TooLarge,
    constants_of,
    evaluate,
    positive_roots,
    variables,
)
from sbml_wr.theory.conservation import laws_of

from .eliminating import Attempt, Elimination, Search, independent

_MOST_UNKNOWNS = 4
_MOST_CANDIDATES = 2_000
_MOST_INEXACT_DEGREE = 40

_WORK = 12_000
_MOST_GUESSES = 8
_MOST_EQUATIONS = 6  # left by the elimination, for which an exact count is tried
MOST_SPECIES = 120  # for which states are sought; the proof of one is cubic in this


class Candidate(NamedTuple):
    amounts: dict[str, Ball]
    is_solution: bool  # proved: it is a root of the only equation, and meets the conditions


def eliminants(stage: Stage) -> dict[int, list[Poly]] | None:
    """Finds polynomials in each unknown alone. At any solution, one of them is zero."""
    unknowns, equations = stage.unknowns, [equation.p for equation in stage.equations]
    if not len(unknowns) == len(equations) <= _MOST_UNKNOWNS:
        return None
    found = {}
    for v in unknowns:
        if (factors := _projected(stage.ring, equations, v)) is None:
            return None
        found[v] = factors
    return found


def _projected(ring: Ring, equations: list[Poly], kept: int) -> list[Poly] | None:
    """A resultant is zero wherever its two polynomials are, so no solution is lost."""
    while not (own := [p for p in equations if _species(ring, p) == [kept]]):
        others = {v for p in equations for v in _species(ring, p)} - {kept}
        if not others:
            return None
        v = min(sorted(others), key=lambda v: sum(max(p.degrees()[v], 0) ** 2 for p in equations))
        first, *rest = sorted((p for p in equations if v in variables(p)), key=len)
        equations = [p for p in equations if v not in variables(p)]
        for other in rest:
            resultant = _resultant(ring, first, other, v)
            if resultant.is_zero():
                return None
            reduced = ring.one
            for factor, _ in mixed_factors(ring, resultant)[1]:
                reduced *= factor
            if reduced.is_one():
                return []
            equations.append(reduced)
    if (degree := int(own[0].degrees()[kept])) > ISOLATED_DEGREE:
        raise TooLarge
    ring.budget.spend(degree**2 // 15)
    return [factor for factor, _ in mixed_factors(ring, own[0])[1]]


def _species(ring: Ring, p: Poly) -> list[int]:
    return [v for v in variables(p) if v < ring.species]


def _resultant(ring: Ring, p: Poly, q: Poly, v: int) -> Poly:
    """The cost is counted first, from the degrees and coefficients that the result can have."""
    first, second = [int(n) for n in p.degrees()], [int(n) for n in q.degrees()]
    terms = 1
    for w in {*variables(p), *variables(q)} - {v}:
        terms *= 1 + first[w] * second[v] + second[w] * first[v]
    bits = sum(
        max(c.height_bits() for c in f.coeffs()) * n for f, n in ((p, second[v]), (q, first[v]))
    )
    ring.budget.spend(terms * first[v] * second[v] * (1 + bits // 500))
    return p.resultant(q, v)


def candidates(stage: Stage, polynomials: dict[int, list[Poly]]) -> Iterator[Candidate]:
    """Yields the amounts at each choice of roots that ball arithmetic does not rule out."""
    roots = [[x for p in own for x in _roots(stage.ring, p, v)] for v, own in polynomials.items()]
    is_exact = len(roots) <= 1 and all(len(equation.variables) == 1 for equation in stage.equations)
    for count, choice in enumerate(product(*roots)):
        if count > _MOST_CANDIDATES:
            raise TooLarge
        point = constants_of(stage.ring) | dict(zip(polynomials, choice, strict=True))
        if all(evaluate(equation.p, point).contains(0) for equation in stage.equations):
            margins = [evaluate(condition.p, point) for condition in stage.conditions]
            if not any(margin <= 0 for margin in margins):
                is_solution = is_exact and all(margin > 0 for margin in margins)
                yield Candidate(amounts_at(stage, point), is_solution)


def _roots(ring: Ring, p: Poly, v: int) -> list[Ball]:
    """Encloses all positive roots. With irrational coefficients, some balls may hold none."""
    if variables(p) == [v]:
        return positive_roots(p)
    constants = constants_of(ring)
    coefficients = [evaluate(c, constants) for c in ring.coefficients(p, v)]
    if coefficients[-1].contains(0) or len(coefficients) > _MOST_INEXACT_DEGREE:
        raise TooLarge
    try:
        roots = acb_poly(coefficients).roots(tol=2.0 ** (-ctx.prec // 2), maxprec=2 * ctx.prec)
    except ValueError:  # two of them are too close to tell apart
        raise TooLarge from None
    return [z.real for z in roots if z.imag.contains(0) and not z.real <= 0]


def amounts_at(stage: Stage, point: dict[int, Ball]) -> dict[str, Ball]:
    """Computes the amounts of all species from the values of the unknowns and constants."""
    point = dict(point)
    for v, n, *coefficients, branch in reversed(stage.solved):
        a, b, c = (evaluate(p, point) for p in coefficients)
        if coefficients[1].is_zero():
            point[v] = (-c / a).root(n)
        else:
            point[v] = (-b + branch * (b * b - 4 * a * c).sqrt()) / (2 * a)
    ring = stage.ring
    return {ring.names[v]: point[v] ** ring.scales[v] for v in range(ring.species)}


def count_states(
    odes: Odes, start: Mapping[str, Enclosure], found: Elimination | None
) -> StateCount | None:
    """Returns None if a constant or a total has no value, or the system is too large."""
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
    """Adds the totals as equations, repeats the steps that still apply, and eliminates on."""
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
    from .guessing import guesses  # numpy

    boxes: list[Box] = []
    with ctx.workprec(PRECISIONS[0]):
        for guess in guesses(system, start)[:_MOST_GUESSES]:
            box = system.only_state_near([arb(x) for x in guess])
            if box and not any(box.overlaps(other) for other in boxes):
                boxes.append(box)
        return [_sharpened(system, box) for box in boxes]


def _sharpened(system: CompatibilityClass, box: Box) -> SteadyState:
    """Returns the state in the box, at the higher precision if its stability needs that."""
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
