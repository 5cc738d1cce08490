"""Encloses every solution of a stage with as many equations as unknowns, by resultants."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from flint import acb_poly, ctx

from sbml_wr.steady_states.rules.elimination import Stage, mixed_factors
from sbml_wr.steady_states.rules.rings import (
    ISOLATED_DEGREE,
    Ball,
    Poly,
    Ring,
    TooLarge,
    constants_of,
    evaluate,
    positive_roots,
    variables,
)

_MOST_UNKNOWNS = 4
_MOST_CANDIDATES = 2_000
_MOST_INEXACT_DEGREE = 40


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
