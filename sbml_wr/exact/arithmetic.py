"""MathML's operators on numbers: exact where the result is rational, else enclosed."""

import math
import operator
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, TypeAlias

from sbml_wr import limits
from sbml_wr.errors import Unsupported

from .numbers import ONE, ZERO, Rational, exact_power, log10

if TYPE_CHECKING:
    from .balls import Ball

Number: TypeAlias = "Rational | Ball"

_RELATIONS = {
    "eq": operator.eq, "neq": operator.ne, "lt": operator.lt, "leq": operator.le,
    "gt": operator.gt, "geq": operator.ge,
}  # fmt: skip
_LOGIC = {"and", "or", "xor", "not", "implies"}
BOOLEAN = {*_RELATIONS, *_LOGIC}

_EXACT: dict[str, Callable[..., Rational | int]] = {
    "plus": lambda *x: sum(x, ZERO),
    "times": lambda *x: math.prod(x, start=ONE),
    "minus": lambda x, y=None: -x if y is None else x - y,
    "divide": operator.truediv,
    "abs": abs,
    "floor": lambda x: x // 1,
    "ceiling": lambda x: -(-x // 1),
    "min": lambda *x: min(x),
    "max": lambda *x: max(x),
    "quotient": lambda x, y: math.trunc(x / y),
    "rem": lambda x, y: x - y * math.trunc(x / y),
    "and": lambda *x: all(x),
    "or": lambda *x: any(x),
    "xor": lambda *x: sum(map(bool, x)) % 2,
    "not": lambda x: not x,
    "implies": lambda x, y: not x or bool(y),
    "true": lambda: 1,
    "false": lambda: 0,
    "avogadro": lambda: Rational("6.02214179e23"),  # the value that SBML Level 3 fixes
}

_REAL = {"power", "root", "pi", "exponentiale", "exp", "ln", "log", "factorial"} | {
    arc + name + h
    for arc in ("", "arc")
    for name in ("sin", "cos", "tan", "csc", "sec", "cot")
    for h in ("", "h")
}

_REFUSED = {
    "delay": "a delay",
    "rateOf": "the rateOf symbol",
    "infinity": "an infinite value",
    "notanumber": "a value that is not a number",
}


def check_operator(op: str) -> None:
    """Refuse, by name, what is not a function of the present state."""
    if op not in _EXACT and op not in _REAL and op not in BOOLEAN:
        raise Unsupported(op[1:] if op[0] == "?" else _REFUSED.get(op, f"the operator {op}"))


def evaluate(op: str, args: Sequence[Number]) -> Number:
    check_operator(op)
    exact = [x for x in args if isinstance(x, Rational)]
    try:
        if len(exact) == len(args) and (value := _rational(op, exact)) is not None:
            return value
        return _enclosed(op, args)
    except TypeError:
        raise Unsupported(f"{op} with {len(args)} arguments") from None
    except ZeroDivisionError:
        raise Unsupported("a division by zero") from None
    except (ValueError, OverflowError):
        raise Unsupported(f"a value of {op} that is not a finite real number") from None


def bounded(value: Rational) -> Rational:
    if value.numerator.bit_length() + value.denominator.bit_length() > limits.NUMBER_BITS:
        raise Unsupported(f"a number beyond the limit of {limits.NUMBER_BITS:,} bits")
    return value


def nearest(x: Number) -> Rational:
    """The number itself, or else its value to double precision."""
    if isinstance(x, Rational):
        return x
    from . import balls

    return balls.nearest(x)


def ends(x: Number) -> tuple[Rational, Rational]:
    """Two rationals between which the number lies."""
    if isinstance(x, Rational):
        return x, x
    from . import balls

    return balls.ends(x)


def is_true(x: Number) -> bool:
    return bool(x if isinstance(x, Rational) else evaluate("neq", [x, ZERO]))


def _rational(op: str, args: list[Rational]) -> Rational | None:
    if op in _RELATIONS:
        return Rational(int(all(_RELATIONS[op](*pair) for pair in pairwise(args))))
    if op in _EXACT:
        return bounded(_EXACT[op](*args) * ONE)
    match op, args:
        case "power", [base, exponent]:
            return _power(base, exponent)
        case "root", [degree, x]:
            return _power(x, 1 / degree)
        case "log", [base, x] if base > 0 and x > 0 and base != 1:
            whole = Rational(round(log10(x) / (log10(base) or 1)))
            return whole if _power(base, whole) == x else None
    return None


def _enclosed(op: str, args: Sequence[Number]) -> Number:
    from . import balls  # few models need it, and it takes as long to load as they to solve

    if op in _RELATIONS:
        return Rational(int(all(_RELATIONS[op](gap, 0) for gap in balls.signs_of_gaps(args))))
    if op in _LOGIC:
        return evaluate(op, [Rational(balls.sign(x)) for x in args])
    return balls.apply(op, args)


def _power(base: Rational, exponent: Rational) -> Rational | None:
    if not base or base == 1:
        return base ** ((exponent > 0) - (exponent < 0))
    if base < 0 and exponent.denominator != 1:
        raise ValueError
    bits = base.numerator.bit_length() + base.denominator.bit_length()
    if abs(exponent) * bits <= limits.NUMBER_BITS and (exact := exact_power(abs(base), exponent)):
        return -exact if base < 0 and exponent % 2 else exact
    return None
