"""Interval arithmetic that rounds outwards. An end means its shortest decimal: 0.1 is 1/10."""

import math
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

from .arithmetic import BOOLEAN, Number, ends
from .numbers import Rational, rational, to_float

_TINY = 5e-324  # a lower end that means "positive"


class Interval(NamedTuple):
    low: float
    high: float

    @property
    def sign(self) -> int | None:
        """1 if never negative, -1 if never positive, 0 if both, None if neither."""
        return None if self.low < 0 < self.high else (self.high > 0) - (self.low < 0)

    @property
    def can_vanish(self) -> bool:
        return self.low <= 0 <= self.high


ANY = Interval(-math.inf, math.inf)
NONNEGATIVE = Interval(0, math.inf)
POSITIVE = Interval(_TINY, math.inf)

_INCREASING: dict[str, Callable[[float], float]] = {
    "exp": lambda x: max(_TINY, math.exp(x)) if x < 709 else math.inf,
    "ln": lambda x: math.log(x) if x > 0 else -math.inf,
    "tanh": math.tanh,
    "arctan": math.atan,
    "arcsinh": math.asinh,
    "sinh": lambda x: math.sinh(x) if abs(x) < 709 else x * math.inf,
    "floor": lambda x: math.floor(x) if math.isfinite(x) else x,
    "ceiling": lambda x: math.ceil(x) if math.isfinite(x) else x,
}
_FIXED = {
    "sin": Interval(-1, 1),
    "cos": Interval(-1, 1),
    "cosh": Interval(1, math.inf),
    "sech": Interval(_TINY, 1),
    "factorial": Interval(1, math.inf),
    "time": NONNEGATIVE,
} | dict.fromkeys(BOOLEAN, Interval(0, 1))


def around(number: Number) -> Interval:
    low, high = ends(number)
    return Interval(
        _TINY if number > 0 and not low else _down(low),
        -_TINY if number < 0 and not high else _up(high),
    )


def apply(op: str, args: list[Interval]) -> Interval:
    match op, args:
        case _ if op in _FIXED:
            return _FIXED[op]
        case "plus", _:
            return reduce(_sum, args)
        case "times", _:
            return reduce(_product, args)
        case "minus", [x]:
            return negated(x)
        case "minus", [x, y]:
            return _sum(x, negated(y))
        case "divide", [x, y]:
            return _product(x, _reciprocal(y))
        case "power", [x, y]:
            return _power(x, y)
        case "root", [degree, x]:
            return _power(x, _reciprocal(degree))
        case "log", [base, x]:
            return _product(apply("ln", [x]), _reciprocal(apply("ln", [base])))
        case "abs", [x]:
            return Interval(max(x.low, -x.high, 0), max(x.high, -x.low))
        case "min" | "max", _:
            pick = min if op == "min" else max
            return Interval(pick(x.low for x in args), pick(x.high for x in args))
        case _, [x] if op in _INCREASING:
            return Interval(_image(op, x.low, -math.inf), _image(op, x.high, math.inf))
    return ANY


def hull(parts: list[Interval]) -> Interval:
    return Interval(min(p.low for p in parts), max(p.high for p in parts)) if parts else ANY


def widened(old: Interval, new: Interval) -> Interval:
    """Jump to the end of the sign, so that repeated events need few passes."""
    low = _TINY if new.low > 0 else 0 if new.low == 0 else -math.inf
    high = -_TINY if new.high < 0 else 0 if new.high == 0 else math.inf
    return Interval(
        low if new.low < old.low else old.low, high if new.high > old.high else old.high
    )


def negated(x: Interval) -> Interval:
    return Interval(-x.high, -x.low)


def _sum(x: Interval, y: Interval) -> Interval:
    return Interval(_low_sum(x.low, y.low), -_low_sum(-x.high, -y.high))


def _low_sum(a: float, b: float) -> float:
    if math.isinf(a) or math.isinf(b):
        return min(a, b) if min(a, b) < 0 else math.inf
    if not a or not b or abs(a) == abs(b) == _TINY:
        return a + b if a != b else a
    if _TINY in (abs(a), abs(b)):  # it stands for a sign, not for a size
        return a + b
    return _down(rational(a) + rational(b))


def _product(x: Interval, y: Interval) -> Interval:
    corners = [_corner(a, b) for a in {*x} for b in {*y}]
    return corners[0] if len(corners) == 1 else hull(corners)


def _corner(a: float, b: float) -> Interval:
    if not a or not b:
        return Interval(0, 0)
    if math.isinf(a) or math.isinf(b):
        return Interval(a * b, a * b)
    if _TINY in (abs(a), abs(b)):
        sign = math.copysign(_TINY, a) * math.copysign(1, b)
        return Interval(sign, sign)
    return around(rational(a) * rational(b))


def _reciprocal(x: Interval) -> Interval:
    if x.sign == -1:
        return negated(_reciprocal(negated(x)))
    if x.sign != 1:
        return ANY
    low = _TINY if math.isinf(x.high) else _down(1 / rational(x.high))
    return Interval(low, _up(1 / rational(x.low)) if _TINY < x.low < math.inf else math.inf)


def _power(base: Interval, exponent: Interval) -> Interval:
    whole = exponent.low == exponent.high and float(exponent.low).is_integer()
    if base.low < 0 and whole:
        size = _power(apply("abs", [base]), exponent)
        return size if exponent.low % 2 == 0 else negated(size) if base.high <= 0 else ANY
    if base.low < 0:  # a fractional power is real only where its base is not negative
        return NONNEGATIVE if exponent.low == exponent.high else ANY
    result = apply("exp", [_product(exponent, apply("ln", [base]))])
    return result if base.low else Interval(0, result.high if base.high or exponent.low <= 0 else 0)


def _image(op: str, x: float, outwards: float) -> float:
    """Of one end. The C library is good to a few units in the last place, and keeps the sign."""
    y = _INCREASING[op](x)
    if op in ("floor", "ceiling") or math.isinf(y) or abs(y) <= _TINY or x == 0:
        return y
    y += math.copysign(1e-12 * abs(y) + 1e-15 * (op == "ln"), outwards)
    if op == "tanh":
        return max(-1.0, min(1.0, y))
    if op == "exp":  # it is 1 at 0
        return min(1.0, y) if x < 0 else max(1.0, y)
    return y


def _down(x: Rational) -> float:
    y = to_float(x)
    if rational(y) > x:
        y = math.nextafter(y, -math.inf)
    return y or (_TINY if x > 0 else 0.0)


def _up(x: Rational) -> float:
    return -_down(-x) or 0.0
