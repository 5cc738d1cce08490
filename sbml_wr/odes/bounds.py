"""The range of a formula over a whole run, by interval arithmetic."""

from collections.abc import Collection

from sbml_wr.errors import Unsupported
from sbml_wr.exact.arithmetic import Number, check_operator, evaluate, is_true
from sbml_wr.exact.formula import Apply, Formula, substitute
from sbml_wr.exact.intervals import (
    ANY,
    NONNEGATIVE,
    POSITIVE,
    Interval,
    apply,
    around,
    hull,
    negated,
    widened,
)
from sbml_wr.exact.numbers import Rational

from .parameters import follows
from .scope import Memo, Scope

__all__ = ["Bounds", "Interval"]


class Bounds:
    """Variables are nonnegative, free parameters keep their sign, events are taken as written.

    A free parameter without a value is positive. Initial assignments follow the free parameters.
    """

    def __init__(self, scope: Scope, variables: Collection[str], free: Collection[str]) -> None:
        self._scope, self._variables, self._free = scope, variables, free
        self._symbol = Memo(self._look_up)
        self._assigned: dict[str, Interval] = {}
        self._seen: dict[int, tuple[Formula, Number | Interval]] | None = None
        self._follow_events()
        self._seen = {}  # by identity, since to hash a formula is to walk it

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
                new = hull([old, self._or_any(value)])
                self._assigned[target] = new if attempt < 2 else widened(old, new)
            if self._assigned == before:
                return
        self._symbol.known.clear()
        self._assigned = dict.fromkeys(self._assigned, ANY)

    def _or_any(self, formula: Formula) -> Interval:
        try:
            found = self._range(formula)
        except Unsupported:
            return ANY
        if isinstance(found, Interval) and found.sign == 0:
            return ANY  # max(-X, 0) is not zero if X goes negative, and its reaction has to stay
        return _interval(found)

    def _look_up(self, id: str) -> "Number | Interval":
        if id in self._scope.definitions:
            return self._range(self._scope.definitions[id])
        if id in self._variables:
            return NONNEGATIVE
        value, quantity = self._undiluted(id), self._scope.model.quantities.get(id)
        if quantity is None or not quantity.concentration:
            return value
        diluted = isinstance(self._symbol(quantity.compartment), Interval)  # only the amount stays
        return apply("times", [_interval(value), POSITIVE]) if diluted else value

    def _undiluted(self, id: str) -> "Number | Interval":
        if id in self._assigned:
            return self._assigned[id]
        model = self._scope.model
        if id not in self._free and follows(model, id, self._free):
            return self._range(model.initial_assignments[id])
        if id not in self._free:
            return self._scope.number(id)
        try:
            value = self._scope.value(id)
        except Unsupported:
            if id in model.initial_assignments:
                raise
            return POSITIVE
        return negated(POSITIVE) if value < 0 else POSITIVE if value else NONNEGATIVE

    def _range(self, formula: Formula) -> "Number | Interval":
        if isinstance(formula, str):
            return self._symbol(formula)
        if not isinstance(formula, Apply):
            return formula
        if self._seen is None:
            return self._applied(formula)
        if id(formula) not in self._seen:  # holding the formula keeps its id its own
            self._seen[id(formula)] = formula, self._applied(formula)
        return self._seen[id(formula)][1]

    def _applied(self, formula: Apply) -> "Number | Interval":
        if formula.op == "piecewise":
            return self._piecewise(formula.args)
        if formula.op != "time":
            check_operator(formula.op)
        args = [self._range(a) for a in formula.args]
        numbers = [a for a in args if not isinstance(a, Interval)]
        if len(numbers) == len(args) and formula.op != "time":
            return evaluate(formula.op, numbers)
        if formula.op == "plus":  # constants cancel exactly
            args = [evaluate("plus", numbers), *(a for a in args if isinstance(a, Interval))]
        return apply(formula.op, [_interval(a) for a in args])

    def _piecewise(self, args: tuple[Formula, ...]) -> "Number | Interval":
        possible = []
        for n in range(0, len(args), 2):
            condition = self._range(args[n + 1]) if n + 1 < len(args) else Rational(1)
            if isinstance(condition, Interval) or is_true(condition):
                possible.append(self._range(_guarded(*args[n : n + 2])))
                if not isinstance(condition, Interval):
                    break
        return possible[0] if len(possible) == 1 else hull([_interval(p) for p in possible])


def _guarded(value: Formula, condition: Formula | None = None) -> Formula:
    """Where x > 0 is the condition, x may as well be |x|, which has a sign."""
    match condition:
        case Apply("gt" | "geq", (str(x), Rational() as least)) if least >= 0:
            return substitute(value, {x: Apply("abs", (x,))})
    return value


def _interval(value: "Number | Interval") -> Interval:
    return value if isinstance(value, Interval) else around(value)
