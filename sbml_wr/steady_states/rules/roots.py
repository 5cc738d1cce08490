"""Polynomials at numbers that are known as balls, in Arb's arithmetic, and their roots."""

from collections.abc import Mapping
from typing import Any, TypeAlias

from flint import arb, ctx, fmpq, fmpq_poly

from .equations import Enclosure
from .rings import ISOLATED_DEGREE, Poly, Ring, TooLarge, bits, to_flint, variables

Ball: TypeAlias = arb

PRECISIONS = (256, 900)  # in bits; the second is for where the first does not decide
_ISOLATED_SIZE = 2_000_000  # the square of the degree, times the bits of a coefficient


def ball(ends: Enclosure) -> Ball:
    return arb(to_flint(ends[0])).union(arb(to_flint(ends[1])))


def constants_of(ring: Ring) -> dict[int, Ball]:
    return {v: ball(ends).root(ring.scales[v]) for v, ends in ring.enclosures.items()}


def evaluate(p: Poly, point: Mapping[int, Ball]) -> Ball:
    used = variables(p)
    value = arb(0)
    for y, c in p.terms():
        term = arb(c)
        for v in used:
            if y[v]:
                term *= point[v] ** y[v]
        value += term
    return value


def constant_sign(ring: Ring, p: Poly) -> int | None:
    """The sign of a polynomial in irrational constants alone, if their enclosures show it."""
    if not ring.enclosures or not all(v in ring.enclosures for v in variables(p)):
        return None
    with ctx.workprec(PRECISIONS[-1]):
        value = evaluate(p, constants_of(ring))
    return 1 if value > 0 else -1 if value < 0 else None


def positive_roots(p: Poly) -> list[Ball]:
    """Disjoint balls around all the positive roots of a polynomial in one variable, rising."""
    [v] = variables(p)
    if p.total_degree() > ISOLATED_DEGREE or p.total_degree() ** 2 * bits(p) > _ISOLATED_SIZE:
        raise TooLarge
    by_degree = {int(y[v]): c for y, c in p.terms()}
    degrees = range(min(by_degree), max(by_degree) + 1)
    dense = fmpq_poly([by_degree.get(n, fmpq(0)) for n in degrees]).numer()
    # Arb gives real roots an imaginary part of exactly zero, and all a relative accuracy.
    found: Any = dense.complex_roots()  # with multiplicities, which its stub leaves out
    roots = [z.real for z, _ in found if z.imag.is_zero()]
    return sorted((root for root in roots if root > 0), key=lambda root: root.mid())
