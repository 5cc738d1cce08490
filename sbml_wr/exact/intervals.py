"""Interval arithmetic on the extended reals, with exact ends that are only ever rounded outwards.

Each end also says how near the values come to it. That tells apart three things which all lie in
[0, ∞]: an amount can be zero, exp(-time) is never zero but comes as close as one likes, and an
unknown positive constant keeps its distance from zero and from infinity.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import reduce
from typing import TypeAlias

import gmpy2

from .arithmetic import BOOLEAN, Number, ends
from .numbers import ONE, ZERO, Rational, round_down, round_up

End: TypeAlias = Rational | float  # a float is infinite
INF = math.inf

_LARGE = Rational(10**300)
_SHORT = 256  # bits of an end that is not worth rounding
_EXACT_POWER = 16  # higher powers are taken by way of the logarithm


class Margin(IntEnum):
    """How near the values can come to an end."""

    CLOSED = 0  # they can reach it. An infinite end is reached by a division by zero
    OPEN = 1  # they never reach it
    APART = 2  # they keep some distance, or stay below some bound, whose size is not known


CLOSED, OPEN, APART = Margin


@dataclass(slots=True, unsafe_hash=True)  # never changed, but a frozen class is slow to build
class Interval:
    """It holds every value that a formula has. `low` is never +∞, and `high` is never -∞."""

    low: End
    high: End
    below: Margin = CLOSED
    above: Margin = CLOSED
    defined: bool = True  # false if the formula may lack a value, as the root of a negative does

    def __iter__(self) -> Iterator[End]:
        return iter((self.low, self.high))

    @property
    def sign(self) -> int | None:
        """1 if never negative, -1 if never positive, 0 if both, None if neither."""
        return None if self.low < 0 < self.high else (self.high > 0) - (self.low < 0)

    @property
    def can_vanish(self) -> bool:
        return (self.low, self.below) <= (0, CLOSED) and (-self.high, self.above) <= (0, CLOSED)

    @property
    def is_bounded(self) -> bool:
        """Whether there is always a value, and some number bounds its size."""
        return self.defined and min(_floor(self), _ceiling(self)) >= (-INF, APART)

    @property
    def has_positive_floor(self) -> bool:
        """Whether there is always a value, and it stays above some positive number."""
        return self.defined and _floor(self) >= (0, APART)

    def __neg__(self) -> "Interval":
        return Interval(-self.high, -self.low, self.above, self.below, self.defined)

    def __add__(self, other: "Interval") -> "Interval":
        low, below = _end_of_sum(self.low, self.below, other.low, other.below)
        high, above = _end_of_sum(self.high, self.above, other.high, other.above)
        return Interval(low, high, below, above, self.defined and other.defined)

    def __sub__(self, other: "Interval") -> "Interval":
        return self + -other

    def __mul__(self, other: "Interval") -> "Interval":
        defined = self.defined and other.defined
        if not self.low and not self.high:
            return replace(_times_zero(other), defined=defined)
        if not other.low and not other.high:
            return other * self
        if self.low >= 0 and other.low >= 0:
            low, below = _corner(self.low, self.below, other.low, other.below)
            high, above = _corner(self.high, self.above, other.high, other.above)
            return Interval(low, high, below, above, defined)
        corners = [_corner(*a, *b) for a in _ends(self) for b in _ends(other)]
        return _between(min(corners), min((-end, margin) for end, margin in corners), defined)

    def __truediv__(self, other: "Interval") -> "Interval":
        return self * other.reciprocal()

    def __abs__(self) -> "Interval":
        if self.sign is not None:
            return -self if self.low < 0 else self
        return _between((ZERO, CLOSED), min(_floor(self), _ceiling(self)), self.defined)

    def __and__(self, other: "Interval") -> "Interval":
        """What two intervals of one quantity have in common."""
        floor, ceiling = max(_floor(self), _floor(other)), max(_ceiling(self), _ceiling(other))
        return _between(floor, ceiling, self.defined or other.defined)

    def __pow__(self, exponent: "Interval") -> "Interval":
        n = exponent.low
        whole = None if n != exponent.high or n % 1 else int(n)
        if whole is not None and (self.low < 0 or abs(whole) <= _EXACT_POWER):
            return _whole_power(self, whole)
        if self.low < 0:  # a fractional power is real only where its base is not negative
            return Interval(ZERO if n == exponent.high else -INF, INF, defined=False)
        if not self.high and _floor(exponent) > (0, CLOSED):
            return self
        return _increasing("exp", exponent * _increasing("log", self))

    def scaled(self, c: Rational) -> "Interval":
        """The interval times a number that is not zero."""
        if c < 0:
            return (-self).scaled(-c)
        low, high = (end if isinstance(end, float) else c * end for end in self)
        return Interval(low, high, self.below, self.above, self.defined)

    def reciprocal(self) -> "Interval":
        """As in a simulator, 1/0 is infinite and 1/∞ is zero."""
        if self.sign is None:
            return Interval(-INF, INF, defined=self.defined)
        if self.sign < 0:
            return -(-self).reciprocal()
        low = ZERO if self.high == INF else 1 / self.high if self.high else _LARGE
        return Interval(
            low, 1 / self.low if self.low else INF, self.above, self.below, self.defined
        )

    def with_open_ends(self, margin: Margin) -> "Interval":
        """The interval with this margin at each end that is not reached.

        One fixed value keeps APART from such an end. A sequence of values leaves it just OPEN, and
        the limit of a sequence can reach it.
        """
        return replace(self, below=self.below and margin, above=self.above and margin)

    def finite(self) -> "Interval":
        """The interval rounded, or UNKNOWN if it may hold a pole, which counts as no value."""
        has_pole = (-INF, CLOSED) in (_floor(self), _ceiling(self))
        return UNKNOWN if has_pole or not self.defined else self.rounded()

    def rounded(self) -> "Interval":
        """The interval with short ends, so that long computations do not swell the numbers."""
        if _is_short(self.low) and _is_short(self.high):
            return self
        return _between(_shortened(*_floor(self)), _shortened(*_ceiling(self)), self.defined)


REAL = Interval(-INF, INF, OPEN, OPEN)
UNKNOWN = Interval(-INF, INF, defined=False)
NONNEGATIVE = Interval(ZERO, INF, CLOSED, OPEN)
POSITIVE = Interval(ZERO, INF, OPEN, OPEN)
POSITIVE_CONSTANT = Interval(ZERO, INF, APART, APART)
AMOUNT = Interval(ZERO, INF, CLOSED, APART)  # nonnegative and bounded

_INCREASING = {"exp": "exp", "tanh": "tanh", "arctan": "atan", "arcsinh": "asinh", "sinh": "sinh"}


def around(number: Number) -> Interval:
    low, high = ends(number)
    below = APART if not low and high and number > 0 else CLOSED  # it is too small to write
    return Interval(low, high, below, APART if low and not high and number < 0 else CLOSED)


def between(low: End, high: End) -> Interval:
    """Give the real numbers from one end to the other."""
    return Interval(low, high, OPEN if low == -INF else CLOSED, OPEN if high == INF else CLOSED)


def apply(op: str, args: Sequence[Interval]) -> Interval:
    """The range of a MathML operator on arguments from these intervals."""
    found = _applied(op, args).rounded()
    if found.defined and op not in BOOLEAN and not all(x.defined for x in args):
        return replace(found, defined=False)
    return found


def hull(parts: Iterable[Interval]) -> Interval:
    if not (parts := list(parts)):
        return UNKNOWN
    defined = all(x.defined for x in parts)
    return _between(min(map(_floor, parts)), min(map(_ceiling, parts)), defined)


def widened(old: Interval, new: Interval) -> Interval:
    """An end that has moved jumps to zero or to infinity, so that a fixed point comes soon."""

    def jump(before: _Bound, after: _Bound) -> _Bound:
        if after[0] == before[0] or after[0] in (0, -INF):
            return after
        return ZERO if after[0] > 0 else -INF, OPEN

    return _between(jump(_floor(old), _floor(new)), jump(_ceiling(old), _ceiling(new)), new.defined)


def _applied(op: str, args: Sequence[Interval]) -> Interval:
    match op, args:
        case "plus", [_, *_]:
            return reduce(Interval.__add__, args)
        case "times", [_, *_]:
            return reduce(Interval.__mul__, args)
        case "minus", [x]:
            return -x
        case "minus", [x, y]:
            return x - y
        case "divide", [x, y]:
            return x / y
        case "power", [x, y]:
            return x**y
        case "root", [degree, x]:
            return x ** degree.reciprocal()
        case "abs", [x]:
            return abs(x)
        case "min", [_, *_]:
            return _between(min(map(_floor, args)), max(map(_ceiling, args)))
        case "max", [_, *_]:
            return _between(max(map(_floor, args)), min(map(_ceiling, args)))
        case "ln", [x]:
            return _logarithm(x)
        case "log", [base, x]:
            return _logarithm(x) / _logarithm(base)
        case "cosh", [x]:
            return _increasing("cosh", abs(x))
        case "sech", [x]:
            return _increasing("cosh", abs(x)).reciprocal()
        case _, [x] if op in _INCREASING:
            return _increasing(_INCREASING[op], x)
        case "floor", [x]:
            return _rounded_down(x)
        case "ceiling", [x]:
            return -_rounded_down(-x)
        case "sin" | "cos", _:
            return Interval(-ONE, ONE)
        case "factorial", _:
            return Interval(ONE, INF)
        case "rem" | "quotient", _:
            return REAL
    return Interval(ZERO, ONE) if op in BOOLEAN else UNKNOWN


# A lower bound with its margin. Of two, the greater says more. An upper bound on x is kept as a
# lower bound on -x, so that one order serves both.
_Bound: TypeAlias = tuple[End, Margin]


def _floor(x: Interval) -> _Bound:
    return x.low, x.below


def _ceiling(x: Interval) -> _Bound:
    return -x.high, x.above


def _between(floor: _Bound, ceiling: _Bound, defined: bool = True) -> Interval:
    return Interval(floor[0], -ceiling[0], floor[1], ceiling[1], defined)


def _ends(x: Interval) -> tuple[_Bound, _Bound]:
    return (x.low, x.below), (x.high, x.above)


def _end_of_sum(a: End, at_a: Margin, b: End, at_b: Margin) -> _Bound:
    if isinstance(a, float):
        return a, min(at_a, at_b) if isinstance(b, float) else at_a
    return (b, at_b) if isinstance(b, float) else (a + b, max(at_a, at_b))


def _corner(a: End, at_a: Margin, b: End, at_b: Margin) -> _Bound:
    """The product of two ends. A zero decides it, and next an infinite end."""
    if not a or not b:
        return ZERO, at_b if a else at_a if b else min(at_a, at_b)
    if isinstance(a, float) or isinstance(b, float):
        margin = min(at for end, at in ((a, at_a), (b, at_b)) if isinstance(end, float))
        return INF if (a > 0) == (b > 0) else -INF, margin
    return a * b, max(at_a, at_b)


def _times_zero(x: Interval) -> Interval:
    """What tends to zero, times what tends to infinity, can tend to anything of that sign."""
    low, high = (end if isinstance(end, float) and at is CLOSED else ZERO for end, at in _ends(x))
    return Interval(low, high)


def _whole_power(x: Interval, n: int) -> Interval:
    if n <= 0:
        return _whole_power(x, -n).reciprocal() if n else Interval(ONE, ONE)
    if x.low < 0 and n % 2 == 0:
        return _whole_power(abs(x), n)
    if x.high <= 0 and x.low < 0:
        return -_whole_power(-x, n)
    if x.low < 0:
        falling, rising = _whole_power(-x & _UPWARDS, n), _whole_power(x & _UPWARDS, n)
        return _between(_ceiling(falling), _ceiling(rising), x.defined)
    if n > _EXACT_POWER:
        return x ** around(Rational(n))
    return Interval(x.low**n, x.high**n, x.below, x.above, x.defined)


_UPWARDS = Interval(ZERO, INF, defined=False)  # `&` with it cuts off what is negative


def _logarithm(x: Interval) -> Interval:
    if x.low >= 0:
        return _increasing("log", x)
    return replace(_increasing("log", x & _UPWARDS), defined=False) if x.high > 0 else UNKNOWN


_DOWN, _UP = (
    gmpy2.context(precision=64, round=way, emin=-2000, emax=2000)
    for way in (gmpy2.RoundDown, gmpy2.RoundUp)
)


def _increasing(name: str, x: Interval) -> Interval:
    """The image under a strictly increasing function of MPFR, which rounds in a given direction."""

    def image(end: End, margin: Margin, context: gmpy2.context) -> _Bound:
        argument = gmpy2.mpfr(end, 0, context)
        value = getattr(context, name)(argument)
        exact = argument == end and not value.rc
        return Rational(value) if value.is_finite() else float(value), margin if exact else APART

    (low, below), (high, above) = image(x.low, x.below, _DOWN), image(x.high, x.above, _UP)
    return Interval(low, max(high, -_LARGE), below, above, x.defined)


def _rounded_down(x: Interval) -> Interval:
    (low, below), (high, above) = (
        (end, margin) if isinstance(end, float) else (Rational(end // 1), CLOSED)
        for end, margin in _ends(x)
    )
    return Interval(low, high, below, above)


def _is_short(x: End) -> bool:
    return isinstance(x, float) or x.numerator.bit_length() + x.denominator.bit_length() < _SHORT


def _shortened(low: End, margin: Margin) -> _Bound:
    if isinstance(low, float) or _is_short(low):
        return low, margin
    if low > 0:
        short = ZERO if low < 1 / _LARGE else round_down(min(low, _LARGE), 15)
        return short, margin if short == low else APART
    if low < -_LARGE:
        return -INF, APART
    short = -round_up(max(-low, 1 / _LARGE), 15)
    return short, margin if short == low else APART
