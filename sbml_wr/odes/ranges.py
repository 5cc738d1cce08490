"""Bounds on a formula that hold for all time, with the variables anywhere in the orthant.

`Bounds` gives signs. The long run needs more: exp(-t) is positive, and yet has no positive bound.
"""

import math
from collections.abc import Callable, Collection
from functools import reduce
from typing import NamedTuple, TypeAlias

from sbml_wr.errors import Unsupported
from sbml_wr.exact.arithmetic import BOOLEAN, ends, evaluate
from sbml_wr.exact.formula import Apply, Formula
from sbml_wr.exact.numbers import ONE, ZERO, Rational

from .parameters import follows, inputs_of
from .scope import Memo, Scope

End: TypeAlias = Rational | float  # a float is infinite
INF = math.inf
_SLACK = Rational(1, 10**9)  # far above the error of a double's exp, log or pow


class Range(NamedTuple):
    """`finite` and `positive` tell of bounds that hold for as long as the variables are bounded."""

    low: End
    high: End
    finite: bool = False
    positive: bool = False


def _range(low: End, high: End, finite: bool = False, positive: bool = False) -> Range:
    return Range(low, high, finite or (low > -INF and high < INF), positive or low > 0)


_ANY = Range(-INF, INF)
_FIXED = {
    "sin": _range(-ONE, ONE),
    "cos": _range(-ONE, ONE),
    "time": Range(ZERO, INF),
    "pi": _range(Rational("3.14159265"), Rational("3.14159266")),
    "exponentiale": _range(Rational("2.71828182"), Rational("2.71828183")),
} | dict.fromkeys(BOOLEAN, _range(ZERO, ONE))


class Ranges:
    """Free parameters are any constants of their sign. Any event may fire any number of times."""

    def __init__(self, scope: Scope, variables: Collection[str], free: Collection[str]) -> None:
        self._scope, self._variables, self._free = scope, variables, free
        self._changing = {*variables, *scope.model.event_targets()}
        self._symbol = Memo(self._look_up)
        self._assigned: dict[str, Range] = {}
        self._variable = Range(ZERO, INF)  # an event keeps a value when the variable has moved on
        self._follow_events()
        self._symbol.known.clear()
        self._variable = Range(ZERO, INF, finite=True)

    def __call__(self, formula: Formula) -> Range:
        if isinstance(formula, str):
            return self._symbol(formula)
        if not isinstance(formula, Apply):
            return _range(formula, formula)
        if formula.op == "piecewise":
            return self._piecewise(formula.args)
        args = [self(a) for a in formula.args]
        points = [a.low for a in args if a.low == a.high and not isinstance(a.low, float)]
        if len(points) == len(args) and formula.op in _EXACT:
            try:
                return _range(*ends(evaluate(formula.op, points)))
            except Unsupported:
                return _ANY
        return _apply(formula.op, args)

    def _follow_events(self) -> None:
        events = self._scope.model.events
        assignments = [(s, f) for e in events for s, f in e.assignments if s not in self._variables]
        self._assigned = {s: self._constant(s) for s, _ in assignments}
        for attempt in range(4 * len(assignments) + 4):
            before = dict(self._assigned)
            for target, value in assignments:
                self._symbol.known.clear()
                old, new = self._assigned[target], self(value)
                if value in self._assigned or not self._reads_assigned():
                    self._assigned[target] = _hull(old, new)
                else:  # k = k/2 has no positive bound, though each value has
                    both = _hull(old, new)
                    low = both.low if attempt < 2 or both.low == old.low else min(ZERO, both.low)
                    low = -INF if attempt >= 2 and low < min(ZERO, old.low) else low
                    high = both.high if attempt < 2 or both.high == old.high else INF
                    self._assigned[target] = _range(low, high)
            if self._assigned == before:
                return
        self._assigned = dict.fromkeys(self._assigned, _ANY)

    def _reads_assigned(self) -> bool:
        return not self._assigned.keys().isdisjoint(self._symbol.known)

    def _look_up(self, id: str) -> Range:
        if id in self._scope.definitions:
            return self(self._scope.definitions[id])
        if id in self._variables:
            return self._variable
        return self._assigned[id] if id in self._assigned else self._constant(id)

    def _constant(self, id: str) -> Range:
        """The range of a symbol's initial value."""
        if follows(self._scope.model, id, self._free):
            formula = self._scope.model.initial_assignments[id]
            if inputs_of(self._scope.model, [id]).isdisjoint(self._changing):
                return self(formula)._replace(finite=True)
            return Range(-INF, INF, finite=True)
        try:
            low, high = self._scope.enclose(id)
        except Unsupported:
            return Range(ZERO, INF, finite=True, positive=True) if id in self._free else _ANY
        if id in self._free:
            size = Range(ZERO, INF, finite=True, positive=bool(low))
            return _negated(size) if low < 0 else size
        return _range(low, high)

    def _piecewise(self, args: tuple[Formula, ...]) -> Range:
        possible = []
        for n in range(0, len(args), 2):
            truth = self(args[n + 1]) if n + 1 < len(args) else _range(ONE, ONE)
            if truth.low or truth.high:
                possible.append(self(args[n]))
            if truth.low > 0:
                break
        return reduce(_hull, possible) if possible else _ANY


_EXACT = BOOLEAN | {"true", "false", "floor", "ceiling", "rem", "quotient", "avogadro"}


def _apply(op: str, args: list[Range]) -> Range:
    match op, args:
        case _ if op in _FIXED:
            return _FIXED[op]
        case "plus", [_, *_]:
            return reduce(_sum, args)
        case "times", [_, *_]:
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
        case "abs", [x]:
            return _range(max(x.low, -x.high, ZERO), max(x.high, -x.low), x.finite, x.positive)
        case "min", [_, *_]:
            return reduce(_least, args)
        case "max", [_, *_]:
            low, high = max(x.low for x in args), max(x.high for x in args)
            return _range(low, high, all(x.finite for x in args), any(x.positive for x in args))
        case "exp", [x]:
            return _exp(x)
        case "ln", [x]:
            return _ln(x)
        case "log", [base, x]:
            return _product(_ln(x), _reciprocal(_ln(base)))
        case "tanh", [x]:
            low, high = _image(math.tanh, x)
            return _range(max(low, -ONE), min(high, ONE), positive=x.positive)
        case "arctan", [x]:
            return _range(*_image(math.atan, x), positive=x.positive)
        case "floor" | "ceiling", [x]:
            return _range(ZERO if x.low >= 0 else x.low - 1, x.high + 1, x.finite)
    return _ANY


def _hull(x: Range, y: Range) -> Range:
    low, high = min(x.low, y.low), max(x.high, y.high)
    return _range(low, high, x.finite and y.finite, x.positive and y.positive)


def _least(x: Range, y: Range) -> Range:
    return _range(min(x.low, y.low), min(x.high, y.high), *_hull(x, y)[2:])


def _negated(x: Range) -> Range:
    return _range(-x.high, -x.low, x.finite)


def _sum(x: Range, y: Range) -> Range:
    low = -INF if -INF in (x.low, y.low) else x.low + y.low
    high = INF if INF in (x.high, y.high) else x.high + y.high
    positive = (x.positive and y.low >= 0) or (y.positive and x.low >= 0)
    return _range(low, high, x.finite and y.finite, positive)


def _product(x: Range, y: Range) -> Range:
    corners = [_times(a, b) for a in x[:2] for b in y[:2]]
    return _range(min(corners), max(corners), x.finite and y.finite, x.positive and y.positive)


def _times(a: End, b: End) -> End:
    if not a or not b:
        return ZERO
    if isinstance(a, float) or isinstance(b, float):
        return INF if (a > 0) == (b > 0) else -INF
    return a * b


def _reciprocal(x: Range) -> Range:
    if x.high < 0:
        return _negated(_reciprocal(_negated(x)))
    if x.low < 0 or not x.high:
        return _ANY
    low, high = ZERO if x.high == INF else 1 / x.high, 1 / x.low if x.low else INF
    return _range(low, high, x.positive, x.finite)


def _power(base: Range, n: Range) -> Range:
    if base.low < 0:
        if n.low != n.high or isinstance(n.low, float) or n.low.denominator != 1:
            return _ANY
        size = _power(_apply("abs", [base]), n)
        return _hull(size, _negated(size)) if n.low % 2 else size
    low, high, finite, positive = _exp(_product(n, _ln(base)))
    return _range(low, high, finite or (base.finite and n.finite and n.low >= 0), positive)


def _exp(x: Range) -> Range:
    low = ZERO if x.low < -700 else Rational(math.exp(min(x.low, 700))) * (1 - _SLACK)
    high = INF if x.high > 700 else Rational(math.exp(max(x.high, -700))) * (1 + _SLACK)
    low, high = max(low, ONE) if x.low >= 0 else low, min(high, ONE) if x.high <= 0 else high
    return _range(low, high, x.finite, x.finite)


def _ln(x: Range) -> Range:
    if x.low < 0 or not x.high:
        return _ANY
    low = -INF if x.low < 1e-300 else Rational(math.log(min(x.low, 1e300))) - _SLACK
    high = INF if x.high > 1e300 else Rational(math.log(max(1e-300, x.high))) + _SLACK
    low, high = max(low, ZERO) if x.low >= 1 else low, min(high, ZERO) if x.high <= 1 else high
    return _range(low, high, x.finite and x.positive)


def _image(f: Callable[[float], float], x: Range) -> tuple[End, End]:
    """Of a bounded, increasing function that keeps the sign."""
    least, most = (Rational(f(float(min(max(end, -1e300), 1e300)))) for end in x[:2])
    low, high = least - _SLACK, most + _SLACK
    return max(low, ZERO) if x.low >= 0 else low, min(high, ZERO) if x.high <= 0 else high
