"""Exact numbers, and their ways to and from decimal text."""

import math
import sys
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias

import gmpy2

if TYPE_CHECKING:
    from fractions import Fraction as Rational
else:
    from gmpy2 import mpq as Rational  # the interface of Fraction, many times as fast

__all__ = ["ONE", "ZERO", "Exponent", "Rational"]

Exponent: TypeAlias = "int | Rational"

ZERO, ONE = Rational(0), Rational(1)
_LARGEST = Rational(sys.float_info.max)


def rational(value: float) -> Rational:
    """The shortest decimal that rounds to this double: 0.1 is 1/10."""
    return Rational(repr(float(value)))


def exponent(value: Exponent) -> Exponent:
    """An int where possible, because complexes are hashed all the time."""
    return int(value) if value.denominator == 1 else value


def to_float(value: Exponent) -> float:
    """The nearest double, or the largest one."""
    return float(max(-_LARGEST, min(_LARGEST, value)))


def nearest_fraction(value: Rational, most: int) -> Rational:
    """Among those whose denominator is at most `most`."""
    near = Fraction(int(value.numerator), int(value.denominator)).limit_denominator(most)
    return Rational(near.numerator, near.denominator)


def decimal(value: Exponent) -> str:
    """The shortest text of the nearest double."""
    return repr(to_float(value)).removesuffix(".0")


def is_decimal(value: Exponent) -> bool:
    """Whether `decimal` loses nothing."""
    return Rational(decimal(value)) == value


def exact_text(value: Exponent) -> str:
    """A decimal where that is exact, else a fraction."""
    return decimal(value) if is_decimal(value) else str(value)


def brief(value: Exponent) -> str:
    """Six digits, for people."""
    return f"{to_float(value):.6g}"


def log10(value: Exponent) -> float:
    """Works beyond the range of doubles."""
    return math.log10(int(value.numerator)) - math.log10(int(value.denominator))


def real_power(base: Rational, n: Exponent) -> Rational:
    """Exact for a whole exponent, else to double precision."""
    return base ** int(n) if n.denominator == 1 else rational(math.pow(base, n))


def exact_power(base: Rational, n: Rational) -> Rational | None:
    """base^n for a positive base, if that is rational."""
    if n.denominator > max(base.numerator, base.denominator).bit_length():
        return ONE if base == 1 else None
    above, exact_above = gmpy2.iroot(base.numerator, n.denominator)
    below, exact_below = gmpy2.iroot(base.denominator, n.denominator)
    return Rational(above, below) ** int(n.numerator) if exact_above and exact_below else None


def round_down(value: Rational, digits: int = 1) -> Rational:
    """The largest decimal with so many significant digits that does not exceed `value` > 0."""
    unit = Rational(10) ** (math.floor(log10(value) - 1e-12) + 1 - digits)
    return (value // unit) * unit


def round_up(value: Rational, digits: int = 1) -> Rational:
    """The least decimal with so many significant digits that is not below `value` > 0."""
    unit = Rational(10) ** (math.floor(log10(value) - 1e-12) + 1 - digits)
    return -(-value // unit) * unit


def outward(low: Rational, high: Rational, digits: int) -> tuple[Rational, Rational]:
    """Round the ends of a range away from each other, whatever their signs."""

    def up(x: Rational) -> Rational:
        return round_up(x, digits) if x > 0 else -round_down(-x, digits) if x else x

    return -up(-low), up(high)


def smallest_integers(values: list[Rational]) -> list[Rational]:
    """The positive multiple of a vector whose entries are coprime integers."""
    scale = Rational(
        math.lcm(*(int(v.denominator) for v in values)),
        math.gcd(*(int(v.numerator) for v in values)) or 1,
    )
    return [v * scale for v in values]
