"""Sparse polynomials with any rational exponents, and quotients of them."""

from typing import NamedTuple, TypeAlias

from sbml_wr import limits
from sbml_wr.errors import LimitReached

from .arithmetic import bounded
from .complexes import Complex, add
from .numbers import ONE, ZERO, Exponent, Rational

Polynomial: TypeAlias = dict[Complex, Rational]  # no zeros; never changed once built

UNIT: Polynomial = {(): ONE}
RESIDUE = Rational(1, 10**12)  # a sum this far below its parts may be their rounding error
_QUOTIENT_TERMS = 300


class Quotient(NamedTuple):
    """The denominator is UNIT itself, or has several terms and does not divide the numerator."""

    numerator: Polynomial
    denominator: Polynomial = UNIT


class TooIntricate(Exception):
    """A true quotient has grown past what is worth expanding."""


def _degrees(polynomial: Polynomial, name: str) -> tuple[Exponent, Exponent]:
    """The lowest and the highest power. Each adds up in a product."""
    powers = [n for monomial in polynomial for s, n in monomial if s == name]
    powers += [0] * (len(powers) < len(polynomial))
    return min(powers), max(powers)


def _too_many_terms() -> LimitReached:
    return LimitReached(
        f"Expanding the rates takes more than the limit of {limits.EXPANDED_TERMS:,} terms."
    )


class Algebra:
    """Arithmetic on quotients, within a budget of terms."""

    def __init__(self) -> None:
        self._budget = limits.Budget(limits.EXPANDED_TERMS, _too_many_terms)
        self.residues = 0  # counts the sums that were only the residue of a cancellation

    def sum(self, parts: list[Quotient]) -> Quotient:
        whole = Quotient(self._sum([p.numerator for p in parts if p.denominator is UNIT]))
        for part in parts:
            if part.denominator is UNIT:
                continue
            if part.denominator == whole.denominator:
                above, below = [whole.numerator, part.numerator], part.denominator
            else:
                above = [
                    self._small_product(whole.numerator, part.denominator),
                    self._small_product(part.numerator, whole.denominator),
                ]
                below = self._small_product(whole.denominator, part.denominator)
            whole = self._reduced(self._sum(above), below)
        return whole

    def product(self, first: Quotient, second: Quotient) -> Quotient:
        if first.denominator is UNIT and second.denominator is UNIT:
            return Quotient(self._product(first.numerator, second.numerator))
        return self._reduced(
            self._small_product(first.numerator, second.numerator),
            self._small_product(first.denominator, second.denominator),
        )

    def reciprocal(self, value: Quotient) -> Quotient:
        return self._reduced(value.denominator, value.numerator)

    def power(self, base: Quotient, n: int) -> Quotient:
        if n < 0:
            return self.power(self.reciprocal(base), -n)
        result = Quotient(UNIT)
        for bit in f"{n:b}":
            result = self.product(result, result)
            if bit == "1":
                result = self.product(result, base)
        return result

    def _sum(self, parts: list[Polynomial]) -> Polynomial:
        total: Polynomial = {}
        largest: Polynomial = {}
        for part in parts:
            self._budget.spend(len(part))
            for monomial, c in part.items():
                if monomial in total:
                    largest[monomial] = max(largest.get(monomial, abs(total[monomial])), abs(c))
                    total[monomial] += c
                else:
                    total[monomial] = c
        for monomial, size in largest.items():
            if not total[monomial]:
                del total[monomial]
            elif abs(total[monomial]) < RESIDUE * size:
                self.residues += 1
        return total

    def _product(self, first: Polynomial, second: Polynomial) -> Polynomial:
        if first is UNIT or second is UNIT:
            return second if first is UNIT else first
        self._budget.spend(len(first) * len(second) - 1)  # a monomial is no larger than its text
        product: Polynomial = {}
        for y, a in first.items():
            for z, b in second.items():
                monomial = add(y, z) if y and z else y or z
                product[monomial] = product.get(monomial, ZERO) + a * b
        return {monomial: bounded(c) for monomial, c in product.items() if c}

    def _small_product(self, first: Polynomial, second: Polynomial) -> Polynomial:
        if min(len(first), len(second)) > 1 and len(first) * len(second) > _QUOTIENT_TERMS:
            raise TooIntricate
        return self._product(first, second)

    def _reduced(self, numerator: Polynomial, denominator: Polynomial) -> Quotient:
        if len(denominator) == 1:
            [(monomial, c)] = denominator.items()
            return Quotient(self._product(numerator, {add((), monomial, -1): 1 / c}))
        if len(numerator) + len(denominator) > _QUOTIENT_TERMS:
            raise TooIntricate
        if len(numerator) != 1 and (exact := self._divide(numerator, denominator)) is not None:
            return Quotient(exact)
        return Quotient(numerator, denominator)

    def _divide(self, numerator: Polynomial, denominator: Polynomial) -> Polynomial | None:
        """Long division, if it leaves no remainder."""
        if not numerator:
            return {}
        ranges: dict[str, tuple[Exponent, Exponent]] = {}  # of the powers in an exact quotient
        for s in sorted({s for monomial in denominator for s, _ in monomial}):
            (low, high), (lower, higher) = _degrees(numerator, s), _degrees(denominator, s)
            if high - low < higher - lower:
                return None
            ranges[s] = low - lower, high - higher

        def order(monomial: Complex) -> list[Exponent]:
            powers = dict(monomial)
            return [powers.get(s, 0) for s in ranges]

        lead = max(denominator, key=order)
        quotient: Polynomial = {}
        rest = dict(numerator)
        for _ in range(2 * len(numerator) + 8):
            top = max(rest, key=order)
            monomial = add(top, lead, -1)
            powers = dict(monomial)
            if not all(low <= powers.get(s, 0) <= high for s, (low, high) in ranges.items()):
                return None
            quotient[monomial] = c = rest[top] / denominator[lead]
            rest = self._sum([rest, self._product({monomial: -c}, denominator)])
            if not rest:
                return quotient
        return None
