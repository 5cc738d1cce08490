"""The formulas of one model in normal form, with leaves that another model can share."""

from collections.abc import Mapping
from functools import partial, reduce
from itertools import pairwise

from sbml_wr.errors import Unsupported
from sbml_wr.exact.arithmetic import BOOLEAN
from sbml_wr.exact.formula import Apply, Formula
from sbml_wr.exact.numbers import ONE, Rational, nearest_fraction, rational, to_float
from sbml_wr.exact.polynomials import UNIT
from sbml_wr.model.definition import Model
from sbml_wr.odes.processes import processes
from sbml_wr.odes.scope import Memo, Scope, initial_formula

from .forms import (
    ROUNDING,
    TIME,
    Form,
    Forms,
    constant,
    minus,
    monic,
    number,
    scaled,
    summed,
    symbol,
)


class Reader:
    """Reads formulas at the start, where `given` symbols have these forms.

    With `covered`, the last piece of a piecewise function also applies where none does.
    """

    def __init__(
        self, model: Model, forms: Forms, given: Mapping[str, Form], covered: bool = False
    ) -> None:
        self.model, self.forms = model, forms
        self.unreadable = False  # whether some math was met of which only the kind is known
        self._given, self.covered = given, covered
        self._time: Form = {}
        self._definitions = Scope(model).definitions
        self._symbol = Memo(self._look_up)

    def __call__(self, formula: Formula) -> Form:
        if isinstance(formula, str):
            return self._symbol(formula)
        if not isinstance(formula, Apply):
            return constant(formula)
        if formula.op == "time":
            return self._time
        if formula.op == "piecewise":
            return self._piecewise(formula.args)
        if formula.op in ("and", "or", "xor", "not", "implies"):
            return self._logic(formula.op, [self.truth(a) for a in formula.args])
        return self._apply(formula.op, [self(a) for a in formula.args])

    def truth(self, formula: Formula) -> Form:
        if isinstance(formula, Apply) and formula.op in BOOLEAN:
            return self(formula)
        return self._relation("neq", self(formula))

    def volume(self, id: str) -> Form:
        """What turns a symbol into an amount."""
        quantity = self.model.quantities[id]
        return self(quantity.compartment) if quantity.concentration else UNIT

    def amount(self, id: str) -> Form:
        return self.forms.times(self(id), self.volume(id))

    def _look_up(self, id: str) -> Form:
        if id in self._definitions:
            return self(self._definitions[id])
        if id in self._given:
            return self._given[id]
        try:
            formula = initial_formula(self.model, id)
        except Unsupported:
            return symbol(f"the missing value of {id}")
        return self(formula)

    def _apply(self, op: str, args: list[Form]) -> Form:
        forms = self.forms
        match op, args:
            case "times", _:
                return reduce(forms.times, args, UNIT)
            case "plus", _:
                return summed(args)
            case "minus", [x]:
                return scaled(x, -ONE)
            case "minus", [x, y]:
                return minus(x, y)
            case "divide", [x, y]:
                return forms.times(x, forms.power(y, -ONE))
            case "power", [x, y]:
                return self._power(x, y)
            case "root", [degree, x]:
                return self._power(x, forms.power(degree, -ONE))
            case "abs", [x]:
                return minus(scaled(forms.ramp(x), Rational(2)), x)
            case "rateOf", [x]:
                lead, rest = monic(x)
                return scaled(symbol(forms.atom(op, rest)), lead)
            case "delay", _:  # no function of the present values, so not to be split by them
                return symbol(forms.atom(op, *args))
            case "max", [_, *_]:
                return reduce(lambda x, y: summed([y, forms.ramp(minus(x, y))]), args)
            case "min", [_, *_]:
                return reduce(lambda x, y: minus(x, forms.ramp(minus(x, y))), args)
        if op in BOOLEAN:
            gaps = (minus(x, y) for x, y in pairwise(args))
            return reduce(forms.times, (self._relation(op, gap) for gap in gaps), UNIT)
        self.unreadable |= op.startswith("?")
        return forms.by_regions(partial(forms.function, op), *args)

    def _power(self, base: Form, exponent: Form) -> Form:
        n = number(exponent)
        if n is None or number(base) is not None or abs(n) > 1000:
            return self.forms.by_regions(self._raised, base, exponent)
        # A file holds 1/3 as a double.
        simple = nearest_fraction(n, 1000) if n.denominator > 1 else n
        near = abs(simple - n) <= ROUNDING * abs(n)
        return self.forms.power(base, simple if near else rational(to_float(n)))

    def _raised(self, base: Form, exponent: Form) -> Form:
        n = number(exponent)
        if n is None or number(base) is not None or abs(n) > 1000:
            return self.forms.function("power", base, exponent)
        return self._power(base, exponent)

    def _relation(self, op: str, gap: Form) -> Form:
        if op in ("lt", "leq", "neq"):
            return minus(UNIT, self._relation({"lt": "geq", "leq": "gt", "neq": "eq"}[op], gap))
        if op == "eq":
            return minus(self._relation("geq", gap), self._relation("gt", gap))
        return self.forms.above(gap, strict=op == "gt")

    def _logic(self, op: str, args: list[Form]) -> Form:
        times = self.forms.times
        match op, args:
            case "and", _:
                return reduce(times, args, UNIT)
            case "or", _:
                return minus(UNIT, reduce(times, (minus(UNIT, x) for x in args), UNIT))
            case "xor", _:
                return reduce(lambda x, y: times(minus(x, y), minus(x, y)), args, {})
            case "not", [x]:
                return minus(UNIT, x)
            case "implies", [x, y]:
                return minus(UNIT, times(x, minus(UNIT, y)))
        raise Unsupported(f"{op} with {len(args)} arguments")

    def _piecewise(self, args: tuple[Formula, ...]) -> Form:
        pieces, left = [], UNIT
        for value, condition in zip(args[::2], args[1::2], strict=False):
            if here := self.forms.times(left, self.truth(condition)):
                pieces.append(self.forms.times(here, self(value)))
                left = minus(left, here)
        if left and (len(args) % 2 or (args and self.covered)):
            pieces.append(self.forms.times(left, self(args[-1 if len(args) % 2 else -2])))
        elif left:
            pieces.append(self.forms.times(left, symbol(self.forms.atom("no piece"))))
        return summed(pieces)


class RunReader(Reader):
    """Reads formulas during a run, where the symbols that change have these `amounts`."""

    def __init__(self, start: Reader, amounts: Mapping[str, Form]) -> None:
        super().__init__(start.model, start.forms, amounts, start.covered)
        self.start = start
        self._time = symbol(TIME)

    def rates(self, variables: Mapping[str, Rational]) -> dict[str, list[Form]]:
        """What each process adds to the rate of each variable's amount, times its factor."""
        parts: dict[str, list[Form]] = {id: [] for id in variables}
        fast = {reaction.id for reaction in self.model.reactions if reaction.fast}
        for process in processes(self.model, variables):
            if not process.change:
                continue
            rate = self(Apply("no law") if process.rate is None else process.rate)
            if process.id in fast:
                rate = self.forms.times(rate, symbol(self.forms.atom("fast")))
            if process.is_rule and self.is_diluted(process.id):
                swelling = self._apply("rateOf", [self.volume(process.id)])
                rate = summed([rate, self.forms.times(self(process.id), swelling)])
            for id, n in process.change.items():
                if isinstance(n, Rational):
                    parts[id].append(scaled(rate, n * variables[id]))
                else:
                    parts[id].append(self.forms.times(rate, scaled(self(n), variables[id])))
        return parts

    def assigned(self, id: str, value: Formula) -> Form:
        """The amount that an event's assignment leaves."""
        volume = self.volume(id)
        if self.is_diluted(id):
            volume = symbol(self.forms.atom("after the event", volume))
        return self.forms.times(self(value), volume)

    def is_diluted(self, id: str) -> bool:
        return self.volume(id) != self.start.volume(id)

    def _look_up(self, id: str) -> Form:
        if id in self._definitions:
            return self(self._definitions[id])
        if id not in self._given and not (id in self.model.quantities and self.is_diluted(id)):
            return self.start(id)
        amount = self._given[id] if id in self._given else self.start.amount(id)
        volume = self.volume(id)
        return (
            amount if volume is UNIT else self.forms.times(amount, self.forms.power(volume, -ONE))
        )
