"""MathML's operators on numbers: exact where the result is rational."""

import math
import operator
from collections.abc import Callable, Sequence
from itertools import pairwise

from .. import limits
from ..domain.numbers import ONE, ZERO, Rational, exact_power, log10, rational
from ..errors import Unsupported

_RELATIONS = {
    "eq": operator.eq, "neq": operator.ne, "lt": operator.lt, "leq": operator.le,
    "gt": operator.gt, "geq": operator.ge,
}  # fmt: skip
BOOLEAN = {*_RELATIONS, "and", "or", "xor", "not", "implies"}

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


def _reciprocal(f: Callable[[float], float]) -> Callable[[float], float]:
    return lambda x: 1 / f(x)


def _of_reciprocal(f: Callable[[float], float]) -> Callable[[float], float]:
    return lambda x: f(1 / x)


def _factorial(n: float) -> float:
    if n != int(n):
        raise ValueError
    return math.gamma(n + 1)


_REAL: dict[str, Callable[..., float]] = {
    "pi": lambda: math.pi,
    "exponentiale": lambda: math.e,
    "exp": math.exp,
    "ln": math.log,
    "log": lambda base, x: math.log10(x) / math.log10(base),
    "factorial": _factorial,
    "arccot": lambda x: math.atan(1 / x) if x else math.pi / 2,
}
for _name, _inverse in (("sin", "csc"), ("cos", "sec"), ("tan", "cot")):
    for _h in ("", "h"):
        _REAL[_name + _h] = getattr(math, _name + _h)
        _REAL[_inverse + _h] = _reciprocal(_REAL[_name + _h])
        _REAL[f"arc{_name}{_h}"] = getattr(math, f"a{_name}{_h}")
        _REAL.setdefault(f"arc{_inverse}{_h}", _of_reciprocal(_REAL[f"arc{_name}{_h}"]))

_REFUSED = {
    "delay": "a delay",
    "rateOf": "the rateOf symbol",
    "infinity": "an infinite value",
    "notanumber": "a value that is not a number",
}


def check_operator(op: str) -> None:
    """Refuse, by name, what is not a function of the present state."""
    if op not in _EXACT and op not in _REAL and op not in BOOLEAN | {"power", "root"}:
        raise Unsupported(op[1:] if op[0] == "?" else _REFUSED.get(op, f"the operator {op}"))


def evaluate(op: str, args: Sequence[Rational]) -> tuple[Rational, bool]:
    """The value, and whether it is exact. An irrational value is rounded to a double."""
    check_operator(op)
    try:
        if op in _RELATIONS:
            return Rational(int(all(_RELATIONS[op](*pair) for pair in pairwise(args)))), True
        if op in _EXACT:
            return bounded(_EXACT[op](*args) * ONE), True
        if op == "power":
            return _power(*args)
        if op == "root":
            degree, x = args
            return _power(x, 1 / degree)
        value = rational(_REAL[op](*map(float, args)))
        if op == "exp" and not value:  # underflow must not delete a reaction
            return _exp(args[0]), False
        return value, value.denominator == 1 and abs(value) < 2**53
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


def _power(base: Rational, exponent: Rational) -> tuple[Rational, bool]:
    if not base or base == 1:
        return base ** ((exponent > 0) - (exponent < 0)), True
    if base < 0 and exponent.denominator != 1:
        raise ValueError
    bits = base.numerator.bit_length() + base.denominator.bit_length()
    if abs(exponent) * bits <= limits.NUMBER_BITS and (exact := exact_power(abs(base), exponent)):
        return -exact if base < 0 and exponent % 2 else exact, True
    size = log10(abs(base)) * float(exponent)
    if abs(size) > 300:
        raise OverflowError
    return rational(math.pow(base, exponent)), False


def _exp(x: Rational) -> Rational:
    tens, rest = divmod(float(x) / math.log(10), 1)
    return rational(10**rest) * Rational(10) ** max(int(tens), -limits.NUMBER_BITS // 10)
