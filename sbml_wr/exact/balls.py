"""Irrational numbers as Arb's balls: a midpoint, and a radius that is sure to hold the value."""

import math
import operator
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import pairwise
from typing import TypeAlias

from flint import arb, ctx, fmpq

from sbml_wr import limits
from sbml_wr.causes import Cause
from sbml_wr.errors import Unsupported

from .numbers import ZERO, Rational, rational

Ball: TypeAlias = arb

_BITS = 1024
_TINIEST = Rational(2) ** (-limits.NUMBER_BITS // 4)

_FUNCTIONS: dict[str, Callable[..., arb]] = {
    "plus": lambda *x: reduce(operator.add, x),
    "times": lambda *x: reduce(operator.mul, x),
    "minus": lambda x, y=None: -x if y is None else x - y,
    "divide": operator.truediv,
    "power": operator.pow,
    "root": lambda degree, x: x ** (1 / degree),
    "abs": abs,
    "floor": arb.floor,
    "ceiling": arb.ceil,
    "min": lambda *x: reduce(arb.min, x),
    "max": lambda *x: reduce(arb.max, x),
    "quotient": lambda x, y: _truncated(x / y),
    "rem": lambda x, y: x - y * _truncated(x / y),
    "pi": arb.pi,
    "exponentiale": arb.const_e,
    "exp": arb.exp,
    "ln": arb.log,
    "log": lambda base, x: x.log() / base.log(),
    "factorial": lambda n: n.fac() if n.is_integer() and n <= 170 else arb.nan(),
}


def _of_reciprocal(f: Callable[[arb], arb]) -> Callable[[arb], arb]:
    return lambda x: f(1 / x)


for _name, _inverse in (("sin", "csc"), ("cos", "sec"), ("tan", "cot")):
    for _h in ("", "h"):
        _FUNCTIONS[_name + _h] = getattr(arb, _name + _h)
        _FUNCTIONS[_inverse + _h] = getattr(arb, _inverse + _h)
        _FUNCTIONS[f"arc{_name}{_h}"] = getattr(arb, f"a{_name}{_h}")
        _FUNCTIONS[f"arc{_inverse}{_h}"] = _of_reciprocal(getattr(arb, f"a{_name}{_h}"))
_FUNCTIONS["arccot"] = lambda x: arb.pi() / 2 if x.is_zero() else (1 / x).atan()


def apply(op: str, args: Sequence[Rational | Ball]) -> Rational | Ball:
    """A ball without a radius is a rational. Raises ValueError for what is not a finite real."""
    with ctx.workprec(_BITS):
        value = _FUNCTIONS[op](*map(_ball, args))
    if not value.is_finite() or value > arb(2) ** 1024 or value < -(arb(2) ** 1024):
        raise ValueError
    return _exactly(value) if value.is_exact() else value


def signs_of_gaps(args: Sequence[Rational | Ball]) -> list[int]:
    """The sign of each argument minus the next."""
    return [sign(apply("minus", pair)) for pair in pairwise(args)]


def sign(x: Rational | Ball) -> int:
    if x > 0 or x < 0:
        return 1 if x > 0 else -1
    if x == 0:
        return 0
    raise Unsupported("a comparison that rounding leaves open", cause=Cause.ROUNDING)


def nearest(x: Ball) -> Rational:
    """To double precision, but of the same sign however small. Zero if the sign is open."""
    if not (x > 0 or x < 0):
        return ZERO
    if abs(double := float(x.mid())) > 1e-300:
        return rational(double)
    mantissa, exponent = map(int, x.mid().man_exp())
    cut = max(0, mantissa.bit_length() - 53)
    if exponent + cut < -limits.NUMBER_BITS // 4:
        return _TINIEST if mantissa > 0 else -_TINIEST
    return (mantissa >> cut) * Rational(2) ** (exponent + cut)


def ends(x: Ball) -> tuple[Rational, Rational]:
    """Two rationals between which the value lies."""
    with ctx.workprec(_BITS):
        if abs(x) < _ball(_TINIEST):
            return ZERO if x > 0 else -_TINIEST, ZERO if x < 0 else _TINIEST
        return _exactly(x.lower()), _exactly(x.upper())


def _ball(x: Rational | Ball) -> Ball:
    return x if isinstance(x, arb) else arb(fmpq(int(x.numerator), int(x.denominator)))


def _exactly(x: Ball) -> Rational:
    mantissa, exponent = map(int, x.man_exp())
    if math.fabs(exponent) > limits.NUMBER_BITS:
        raise ValueError
    return mantissa * Rational(2) ** exponent


def _truncated(x: Ball) -> Ball:
    return x.ceil() if x < 0 else x.floor()
