"""Polynomials in positive variables, on python-flint, within a budget of work."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from flint import arb, ctx, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from sbml_wr.exact.complexes import Complex, add, make_complex
from sbml_wr.exact.numbers import Exponent, Rational
from sbml_wr.limits import Budget

from .equations import Enclosure, Odes, Rate, Sum

Poly: TypeAlias = fmpq_mpoly

MOST_TERMS = 2_500  # of one polynomial
MOST_BITS = 4_000  # of one coefficient
MOST_DEGREE = 2_000  # with the exponents of each variable made whole
ISOLATED_DEGREE = 100  # of a polynomial that is factored, or whose roots are found

Ball: TypeAlias = arb

PRECISIONS = (256, 900)  # in bits; the second is for where the first does not decide
_ISOLATED_SIZE = 2_000_000  # the square of the degree, times the bits of a coefficient


class TooLarge(Exception):
    """One polynomial would pass a bound on size."""


class Exhausted(TooLarge):
    """The budget is spent."""


def to_flint(value: Exponent) -> fmpq:
    return fmpq(int(value.numerator), int(value.denominator))


def from_flint(value: fmpq) -> Rational:
    return Rational(int(value.p), int(value.q))


def sign(p: Poly) -> int | None:
    """Returns the sign that all coefficients share. `p` has it at all positive values."""
    if p.is_zero():
        return 0
    positive = p.leading_coefficient() > 0
    if any((p.coefficient(i) > 0) != positive for i in range(len(p) - 1, 0, -1)):
        return None
    return 1 if positive else -1


def bits(p: Poly) -> int:
    """Estimates the size of the coefficients from the first and the last."""
    return max(p.coefficient(i).height_bits() for i in (0, len(p) - 1)) if len(p) else 0


def factors(p: Poly) -> list[tuple[Poly, int]]:
    """Returns monic factors with their multiplicities. They are irreducible if they are small.

    FLINT's time to split a large one cannot be foretold. Stored certificates rest on these sizes.
    """
    common = p.term_content()
    powers = () if common.is_constant() else common.degrees()
    found = [(p.context().gen(v), int(n)) for v, n in enumerate(powers) if n > 0]
    p = p / common
    degrees = p.degrees()
    if max(degrees) > ISOLATED_DEGREE or (1 in degrees and _is_in_one_term(p, degrees.index(1))):
        found.append((p, 1))
    elif len(p) > 1:
        for part, n in p.factor_squarefree()[1]:
            if _is_worth_splitting(part):
                found += [(factor, int(n)) for factor, _ in part.factor()[1]]
            else:
                found.append((part, int(n)))
    return [(factor / factor.leading_coefficient(), n) for factor, n in found]


def _is_in_one_term(p: Poly, v: int) -> bool:
    """If it is, then any other factor of `p` would be a monomial."""
    return len(p.derivative(v)) == 1


def _is_worth_splitting(p: Poly) -> bool:
    """`p` has no content, so it is irreducible if it is linear in a variable."""
    degrees = [n for n in p.degrees() if n]
    if min(degrees) == 1:
        return False
    terms, degree = (300, 24) if min(degrees) == 2 or len(degrees) <= 3 else (60, 12)
    return len(degrees) == 1 or (len(p) <= terms and p.total_degree() <= degree)


def variables(p: Poly) -> list[int]:
    return [v for v, degree in enumerate(p.degrees()) if degree > 0]


class Ring:
    """Variable number v is the `scales[v]`-th root of `names[v]`, so that exponents are whole.

    The species come first, and then the constants.
    """

    def __init__(self, odes: Odes, work: int, most_terms: int = MOST_TERMS) -> None:
        self.species = len(odes.species)
        self.names = [*sorted(odes.species), *sorted(odes.constants)]
        self.index = {name: v for v, name in enumerate(self.names)}
        self.scales = [1] * len(self.names)
        for monomial, denominator in odes.terms:
            for y in (monomial, *(y for below, _ in denominator for y, _ in below)):
                for name, n in y:
                    v = self.index[name]
                    self.scales[v] = math.lcm(self.scales[v], int(n.denominator))
        self.context = fmpq_mpoly_ctx.get(("x", len(self.names)), "lex")
        self.gens = self.context.gens()
        self.zero, self.one = self.context.constant(0), self.context.constant(1)
        self.enclosures = {self.index[s]: ends for s, ends in odes.constants.items() if ends}
        self._most_terms = most_terms
        self.allow(work)

    def allow(self, work: int) -> None:
        """Starts a new budget. Spending past it raises `Exhausted`."""
        self.budget = Budget(work, Exhausted)

    def times(self, p: Poly, q: Poly) -> Poly:
        if len(p) * len(q) > 30 * self._most_terms:
            raise TooLarge
        self.budget.spend(len(p) * len(q) // 30)
        product = p * q
        if len(product) > self._most_terms or product.total_degree() > MOST_DEGREE:
            raise TooLarge
        return product

    def power(self, p: Poly, n: int) -> Poly:
        result = self.one
        for _ in range(n):
            result = self.times(result, p)
        return result

    def polynomial(self, terms: Iterable[tuple[Complex, Rational]]) -> Poly:
        """Builds a polynomial from monomials that have no negative exponent."""
        p = self.zero
        for y, c in terms:
            term = self.one * to_flint(c)
            for name, n in y:
                v = self.index[name]
                if n * self.scales[v] > MOST_DEGREE:
                    raise TooLarge
                term *= self.gens[v] ** int(n * self.scales[v])
            p += term
        return p

    def terms(self, p: Poly) -> list[tuple[Complex, Rational]]:
        """Takes `p` apart into what `polynomial` would build it from."""
        used = [(v, self.names[v], self.scales[v]) for v in variables(p)]
        return [
            (make_complex({s: Rational(int(y[v]), scale) for v, s, scale in used}), from_flint(c))
            for y, c in p.terms()
        ]

    def numerator(self, row: Mapping[Rate, Rational]) -> Poly:
        """Multiplies a sum of rates by their common denominator."""
        lowest: dict[str, Exponent] = {}
        for rate in row:
            lowest |= {s: n for s, n in rate.monomial if n < lowest.get(s, 0)}
        groups: dict[tuple[tuple[Sum, int], ...], list[tuple[Complex, Rational]]] = {}
        highest: dict[Sum, int] = {}
        for (y, denominator), c in row.items():
            groups.setdefault(denominator, []).append((add(y, lowest.items(), -1), c))
            highest |= {below: n for below, n in denominator if n > highest.get(below, 0)}
        sums = {below: self.polynomial(below) for below in highest}
        p = self.zero
        for denominator, terms in groups.items():
            part, own = self.polynomial(terms), dict(denominator)
            for below, n in highest.items():
                part = self.times(part, self.power(sums[below], n - own.get(below, 0)))
            p += part
        return p

    def coefficients(self, p: Poly, v: int, n: int = 1) -> list[Poly]:
        """Returns the coefficients of `p` in the n-th power of variable v, lowest first."""
        found, power = [], self.gens[v] ** n
        while not p.is_zero():
            self.budget.spend(1 + len(p) // 10)
            p, rest = divmod(p, power)
            found.append(rest)
        return found

    def substitute(self, p: Poly, v: int, above: Poly, below: Poly, n: int = 1) -> Poly:
        """Puts in above/below for the n-th power of variable v, and clears the denominator."""
        *lower, result = self.coefficients(p, v, n) or [p]
        cleared = self.one
        for c in reversed(lower):
            cleared = self.times(cleared, below)
            result = self.times(result, above) + self.times(c, cleared)
        return result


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
    """Returns the sign of a polynomial in irrational constants, if their enclosures show it."""
    if not ring.enclosures or not all(v in ring.enclosures for v in variables(p)):
        return None
    with ctx.workprec(PRECISIONS[-1]):
        value = evaluate(p, constants_of(ring))
    return 1 if value > 0 else -1 if value < 0 else None


def positive_roots(p: Poly) -> list[Ball]:
    """Returns disjoint balls around all positive roots of a univariate polynomial, in order."""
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
