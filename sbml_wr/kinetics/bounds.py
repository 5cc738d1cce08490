"""The range of a formula over a whole run, by interval arithmetic. Only signs are relied on."""

import math
from collections.abc import Callable, Collection
from functools import reduce
from typing import NamedTuple

from ..domain.formula import Apply, Formula, substitute
from ..domain.numbers import Rational, to_float
from ..errors import Unsupported
from .arithmetic import BOOLEAN, check_operator, evaluate
from .scope import Memo, Scope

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


class Bounds:
    """Variables are nonnegative, free parameters keep their sign, events are taken as written."""

    def __init__(self, scope: Scope, variables: Collection[str], free: Collection[str]) -> None:
        self._scope, self._variables, self._free = scope, variables, free
        self._symbol = Memo(self._look_up)
        self._assigned: dict[str, Interval] = {}
        self._follow_events()

    def __call__(self, formula: Formula) -> Interval:
        return _interval(self._range(formula))

    def _follow_events(self) -> None:
        """Grow the range of each assigned symbol until no assignment leaves it."""
        assignments = [
            (target, value)
            for event in self._scope.model.events
            for target, value in event.assignments
            if target not in self._variables
        ]
        self._assigned = {target: self._or_any(target) for target, _ in assignments}
        for attempt in range(4 * len(assignments) + 4):
            self._symbol.known.clear()
            before = dict(self._assigned)
            for target, value in assignments:
                old = self._assigned[target]
                new = _hull([old, self._or_any(value)])
                self._assigned[target] = new if attempt < 2 else _widened(old, new)
            if self._assigned == before:
                return
        self._symbol.known.clear()
        self._assigned = dict.fromkeys(self._assigned, ANY)

    def _or_any(self, formula: Formula) -> Interval:
        try:
            return self(formula)
        except Unsupported:
            return ANY

    def _look_up(self, id: str) -> Rational | Interval:
        if id in self._scope.definitions:
            return self._range(self._scope.definitions[id])
        if id in self._variables:
            return NONNEGATIVE
        if id in self._assigned:
            return self._assigned[id]
        value = self._scope.value(id)
        if id not in self._free:
            return value
        return _negated(POSITIVE) if value < 0 else POSITIVE if value else NONNEGATIVE

    def _range(self, formula: Formula) -> Rational | Interval:
        if isinstance(formula, str):
            return self._symbol(formula)
        if not isinstance(formula, Apply):
            return formula
        if formula.op == "piecewise":
            return self._piecewise(formula.args)
        if formula.op != "time":
            check_operator(formula.op)
        args = [self._range(a) for a in formula.args]
        numbers = [a for a in args if isinstance(a, Rational)]
        if len(numbers) == len(args) and formula.op != "time":
            return evaluate(formula.op, numbers)[0]
        if formula.op == "plus":  # constants cancel exactly
            args = [evaluate("plus", numbers)[0], *(a for a in args if isinstance(a, Interval))]
        return _apply(formula.op, [_interval(a) for a in args])

    def _piecewise(self, args: tuple[Formula, ...]) -> Rational | Interval:
        possible = []
        for n in range(0, len(args), 2):
            condition = self._range(args[n + 1]) if n + 1 < len(args) else Rational(1)
            if condition != 0:
                possible.append(self._range(_guarded(*args[n : n + 2])))
                if isinstance(condition, Rational):
                    break
        return possible[0] if len(possible) == 1 else _hull([_interval(p) for p in possible])


def _guarded(value: Formula, condition: Formula | None = None) -> Formula:
    """Where x > 0 is the condition, x may as well be |x|, which has a sign."""
    match condition:
        case Apply("gt" | "geq", (str(x), Rational() as least)) if least >= 0:
            return substitute(value, {x: Apply("abs", (x,))})
    return value


def _interval(value: Rational | Interval) -> Interval:
    if isinstance(value, Interval):
        return value
    x = to_float(value) or _TINY * ((value > 0) - (value < 0))
    return Interval(x, x)


def _apply(op: str, args: list[Interval]) -> Interval:
    match op, args:
        case _ if op in _FIXED:
            return _FIXED[op]
        case "plus", _:
            return reduce(_sum, args)
        case "times", _:
            return reduce(_product, args)
        case "minus", [x]:
            return _negated(x)
        case "minus", [x, y]:
            return _sum(x, _negated(y))
        case "divide", [x, y]:
            return _product(x, _reciprocal(y))
        case "power", [x, y]:
            return _power(x, y)
        case "root", [degree, x]:
            return _power(x, _reciprocal(degree))
        case "log", [base, x]:
            return _product(_apply("ln", [x]), _reciprocal(_apply("ln", [base])))
        case "abs", [x]:
            return Interval(max(x.low, -x.high, 0), max(x.high, -x.low))
        case "min" | "max", _:
            pick = min if op == "min" else max
            return Interval(pick(x.low for x in args), pick(x.high for x in args))
        case _, [x] if op in _INCREASING:
            return Interval(_INCREASING[op](x.low), _INCREASING[op](x.high))
    return ANY


def _hull(parts: list[Interval]) -> Interval:
    return Interval(min(p.low for p in parts), max(p.high for p in parts)) if parts else ANY


def _widened(old: Interval, new: Interval) -> Interval:
    """Jump to the end of the sign, so that repeated events need few passes."""
    low = _TINY if new.low > 0 else 0 if new.low == 0 else -math.inf
    high = -_TINY if new.high < 0 else 0 if new.high == 0 else math.inf
    return Interval(
        low if new.low < old.low else old.low, high if new.high > old.high else old.high
    )


def _negated(x: Interval) -> Interval:
    return Interval(-x.high, -x.low)


def _sum(x: Interval, y: Interval) -> Interval:
    low, high = x.low + y.low, x.high + y.high
    return ANY if math.isnan(low) or math.isnan(high) else Interval(low, high)


def _product(x: Interval, y: Interval) -> Interval:
    ends = [(a * b or math.copysign(_TINY, a * b)) if a and b else 0.0 for a in x for b in y]
    return Interval(min(ends), max(ends))


def _reciprocal(x: Interval) -> Interval:
    if x.sign == -1:
        return _negated(_reciprocal(_negated(x)))
    if x.sign != 1:
        return ANY
    return Interval(min(1e308, 1 / x.high) or _TINY, 1 / x.low if x.low else math.inf)


def _power(base: Interval, exponent: Interval) -> Interval:
    whole = exponent.low == exponent.high and float(exponent.low).is_integer()
    if base.low < 0 and whole:
        size = _power(_apply("abs", [base]), exponent)
        return size if exponent.low % 2 == 0 else _negated(size) if base.high <= 0 else ANY
    if base.low < 0:  # a fractional power is real only where its base is not negative
        return NONNEGATIVE if exponent.low == exponent.high else ANY
    result = _apply("exp", [_product(exponent, _apply("ln", [base]))])
    return result if base.low else Interval(0, result.high if base.high or exponent.low <= 0 else 0)
