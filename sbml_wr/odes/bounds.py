"""The range of a model's formula over a whole run, by interval arithmetic."""

from collections.abc import Collection
from typing import TypeAlias

from sbml_wr.errors import Unsupported
from sbml_wr.exact import intervals
from sbml_wr.exact.arithmetic import Number, check_operator, evaluate, is_true
from sbml_wr.exact.formula import TIME, Apply, Formula, substitute
from sbml_wr.exact.intervals import (
    AMOUNT,
    APART,
    NONNEGATIVE,
    OPEN,
    POSITIVE,
    POSITIVE_CONSTANT,
    REAL,
    UNKNOWN,
    Interval,
    around,
    hull,
    widened,
)
from sbml_wr.exact.numbers import ONE, ZERO, Rational

from .parameters import follows, inputs_of
from .scope import AtStart, Evaluator, Scope

_Range: TypeAlias = "Number | Interval"  # a constant stays a number, so that it cancels exactly


class Bounds(Evaluator[_Range]):
    """Variables are nonnegative, free parameters keep their sign, and any event may recur.

    A free parameter without a value is positive. Initial assignments follow the free parameters.
    A margin that is APART holds for as long as the variables stay bounded.
    """

    def __init__(self, scope: Scope, variables: Collection[str], free: Collection[str]) -> None:
        super().__init__(scope.definitions)
        self._scope, self._variables, self._free = scope, variables, free
        self._assigned: dict[str, Interval] = {}
        self._seen: dict[int, tuple[Formula, _Range]] = {}  # by identity: to hash is to walk
        self._variable = NONNEGATIVE  # an event keeps a value when the variable has moved on
        self._follow_events()
        self._variable = AMOUNT
        self._forget()

    def __call__(self, formula: Formula) -> Interval:
        """Raises Unsupported if a symbol or a constant part has no value."""
        return _interval(self.evaluate(formula))

    def or_unknown(self, formula: Formula) -> Interval:
        try:
            return self(formula)
        except Unsupported:
            return UNKNOWN

    def _forget(self) -> None:
        self.symbol.known.clear()
        self._seen.clear()

    def _follow_events(self) -> None:
        """Grow the range of each assigned symbol until no assignment leaves it."""
        assignments = [
            (target, value, self._scope.reached([value]))
            for event in self._scope.model.events
            for target, value in event.assignments
            if target not in self._variables
        ]
        self._assigned = {target: self.or_unknown(target) for target, _, _ in assignments}
        for attempt in range(4 * len(assignments) + 4):
            before = dict(self._assigned)
            for target, value, inputs in assignments:
                self._forget()
                old, new = self._assigned[target], self.or_unknown(value)
                if new.sign == 0 and not inputs.isdisjoint(self._variables):
                    new = REAL  # max(-X, 0) is not zero if X goes negative
                if value in self._assigned or inputs.isdisjoint(self._assigned):
                    self._assigned[target] = hull([old, new])
                else:  # k = k/2 has no positive floor, though each of its values has
                    both = hull([old, new.with_open_ends(OPEN)])
                    self._assigned[target] = both if attempt < 2 else widened(old, both)
            if self._assigned == before:
                return
        self._assigned = dict.fromkeys(self._assigned, UNKNOWN)

    def _quantity(self, id: str) -> _Range:
        if id in self._variables:
            return self._variable
        value = self._assigned[id] if id in self._assigned else self._constant(id)
        quantity = self._scope.model.quantities.get(id)
        size = self.symbol(quantity.compartment) if quantity and quantity.concentration else ONE
        if not isinstance(size, Interval):
            return value
        # It is the amount that stays when the volume changes.
        steady = size.is_bounded and size.has_positive_floor
        return _interval(value) * (POSITIVE_CONSTANT if steady else POSITIVE)

    def _constant(self, id: str) -> _Range:
        model = self._scope.model
        if id not in self._free and follows(model, id, self._free):
            return self(self._with_signed_starts(id)).with_open_ends(APART)
        if id not in self._free:
            return self._scope.number(id)
        try:
            value = self._scope.value(id)
        except Unsupported:
            if id in model.initial_assignments:
                raise
            return POSITIVE_CONSTANT
        return -POSITIVE_CONSTANT if value < 0 else POSITIVE_CONSTANT if value else AMOUNT

    def _with_signed_starts(self, id: str) -> Formula:
        """Give an initial assignment. A variable in it that may start negative is written out."""
        model = self._scope.model

        def is_kept(s: str) -> bool:
            if s in model.initial_assignments:
                return s in self._free
            value = model.quantities[s].value if s in self._variables else None
            return value is None or self(value).low >= 0

        start, formula = AtStart(self._scope, is_kept), model.initial_assignments[id]
        used = (s for s in inputs_of(model, [id]) if s in self._variables)
        return formula if all(self(start(s)).low >= 0 for s in used) else start(formula)

    def _number(self, number: Rational) -> _Range:
        return number

    def _operation(self, formula: Apply) -> _Range:
        if id(formula) not in self._seen:  # holding the formula keeps its id its own
            self._seen[id(formula)] = formula, self._applied(formula)
        return self._seen[id(formula)][1]

    def _applied(self, formula: Apply) -> _Range:
        if formula == TIME:
            return NONNEGATIVE
        if formula.op == "piecewise":
            return self._piecewise(formula.args)
        check_operator(formula.op)
        args = [self.evaluate(a) for a in formula.args]
        numbers = [a for a in args if not isinstance(a, Interval)]
        if len(numbers) == len(args):
            return evaluate(formula.op, numbers)
        if formula.op == "plus":
            args = [evaluate("plus", numbers), *(a for a in args if isinstance(a, Interval))]
        ranges = [_interval(a) for a in args]
        factors = {"times": ranges, "divide": ranges[:1]}.get(formula.op, ())
        if any(factor.sign == 0 for factor in factors):  # as the expansion drops such a term
            return around(ZERO)
        return intervals.apply(formula.op, ranges)

    def _piecewise(self, args: tuple[Formula, ...]) -> _Range:
        possible = []
        for n in range(0, len(args), 2):
            condition = self.evaluate(args[n + 1]) if n + 1 < len(args) else ONE
            if isinstance(condition, Interval) or is_true(condition):
                possible.append(self.evaluate(_guarded(*args[n : n + 2])))
                if not isinstance(condition, Interval):
                    break
        return possible[0] if len(possible) == 1 else hull(map(_interval, possible))


def _guarded(value: Formula, condition: Formula | None = None) -> Formula:
    """Where x > 0 is the condition, x may as well be |x|, which has a sign."""
    match condition:
        case Apply("gt" | "geq", (str(x), Rational() as least)) if least >= 0:
            return substitute(value, {x: Apply("abs", (x,))})
    return value


def _interval(value: _Range) -> Interval:
    return value if isinstance(value, Interval) else around(value)
