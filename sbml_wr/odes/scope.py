"""What a model's symbols stand for, and their values at the start."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Generic, TypeVar

from sbml_wr.errors import LimitReached, Unsupported
from sbml_wr.exact.arithmetic import Number, ends, evaluate, is_true, nearest
from sbml_wr.exact.formula import Apply, Formula, product, quotient, show, symbols
from sbml_wr.exact.numbers import ONE, ZERO, Rational
from sbml_wr.exact.polynomials import RESIDUE
from sbml_wr.model.definition import Kind, Model

T = TypeVar("T")


class Memo(Generic[T]):
    """Each symbol's meaning, worked out once. Circular definitions are refused."""

    def __init__(self, compute: Callable[[str], T]) -> None:
        self._compute = compute
        self._open: set[str] = set()
        self.known: dict[str, T] = {}

    def __call__(self, id: str) -> T:
        if id not in self.known:
            if id in self._open:
                raise Unsupported(f"a circular definition of {id}")
            self._open.add(id)
            try:
                self.known[id] = self._compute(id)
            except RecursionError:
                raise LimitReached("The model's definitions are nested too deeply.") from None
            finally:
                self._open.discard(id)
        return self.known[id]


class Evaluator(ABC, Generic[T]):
    """Gives formulas a meaning: a number, a range, a polynomial or another formula.

    This is the one look-up of symbols. One that names a rule or a reaction means what its formula
    means. A subclass says what the other symbols, the numbers and the operations mean.
    """

    def __init__(self, definitions: Mapping[str, Formula]) -> None:
        self.definitions = definitions
        self.symbol: Memo[T] = Memo(self._look_up)

    def evaluate(self, formula: Formula) -> T:
        if isinstance(formula, str):
            return self.symbol(formula)
        if not isinstance(formula, Apply):
            return self._number(formula)
        try:
            return self._operation(formula)
        except Unsupported:
            if formula.op != "divide" or not self._is_infinite(formula.args[-1]):
                raise
        self.evaluate(formula.args[0])  # which must have a value itself
        return self._number(ZERO)  # as simulators take V/(1 + K/dose) at a dose of zero

    def _is_infinite(self, formula: Formula) -> bool:
        """Tell whether floating point gives infinity, through one constant divided by zero."""
        if isinstance(formula, str):
            return formula in self.definitions and self._is_infinite(self.definitions[formula])
        if not isinstance(formula, Apply):
            return False
        values = [self._value_or_none(a) for a in formula.args]
        lacking = [a for a, value in zip(formula.args, values, strict=True) if value is None]
        are_factors = all(isinstance(x, Rational) and x for x in values if x is not None)
        match formula.op, values:
            case "divide", [Rational() as above, Rational() as below]:
                return bool(above and not below)
            case "divide", [None, _] if are_factors:
                pass
            case "power", [None, Rational() as n] if n > 0:
                pass
            case "times", _ if are_factors:
                pass
            case "plus" | "minus", _:
                pass
            case _:
                return False
        return len(lacking) == 1 and self._is_infinite(lacking[0])

    def _value_or_none(self, formula: Formula) -> T | None:
        with suppress(Unsupported):
            return self.evaluate(formula)
        return None

    def _look_up(self, id: str) -> T:
        return self.evaluate(self.definitions[id]) if id in self.definitions else self._quantity(id)

    @abstractmethod
    def _quantity(self, id: str) -> T: ...

    @abstractmethod
    def _number(self, number: Rational) -> T: ...

    @abstractmethod
    def _operation(self, formula: Apply) -> T: ...


class Scope(Evaluator[Number]):
    """Evaluates formulas at the start, or with some symbols and the time `given`."""

    def __init__(
        self, model: Model, given: Mapping[str, Rational] | None = None, time: Rational = ZERO
    ) -> None:
        laws = {r.id: r.law for r in model.reactions if r.law is not None}
        super().__init__(laws | dict(model.assignment_rules))
        self.model = model
        self.residues: dict[str, None] = {}  # the sums that were only a residue
        self._given = given or {}
        self._time = time
        self._start = Scope(model) if given or time else self

    def value(self, formula: Formula) -> Rational:
        """Exact where it is rational, else to double precision. No proof may rest on that."""
        return nearest(self.number(formula))

    def value_or_none(self, formula: Formula) -> Rational | None:
        with suppress(Unsupported):
            return self.value(formula)
        return None

    def enclose(self, formula: Formula) -> tuple[Rational, Rational]:
        """Two rationals between which the value lies. They are equal if it is exact."""
        return ends(self.number(formula))

    def number(self, formula: Formula) -> Number:
        return self.evaluate(formula)

    def reached(self, formulas: Iterable[Formula]) -> set[str]:
        """The symbols that the formulas name, themselves or through rules and reactions."""
        return symbols_through(formulas, self.definitions)

    def _number(self, number: Rational) -> Number:
        return number

    def _operation(self, formula: Apply) -> Number:
        op, args = formula
        if op == "time":
            return self._time
        if op == "piecewise":
            for value, condition in zip(args[::2], args[1::2], strict=False):
                if is_true(self.number(condition)):
                    return self.number(value)
            return self.number(otherwise(formula))
        return self.apply(formula, [self.number(a) for a in args])

    def apply(self, formula: Apply, args: Sequence[Number]) -> Number:
        """The formula's operator on these values, with a note if they all but cancel."""
        value = evaluate(formula.op, args)
        is_sum = formula.op in ("plus", "minus") and isinstance(value, Rational)
        if is_sum and 0 < abs(nearest(value)) < RESIDUE * max(abs(nearest(a)) for a in args):
            self.note_residue(formula)
        return value

    def note_residue(self, formula: Formula) -> None:
        self.residues[show(formula, 60)] = None

    def _quantity(self, id: str) -> Number:
        if id in self._given:
            return self._given[id]
        if self._start is not self:
            return evaluate("times", [self._start.number(id), self._dilution(id)])
        return self.number(initial_formula(self.model, id))

    def _dilution(self, id: str) -> Number:
        """It is the amount of a species that stays when a rule changes its volume."""
        quantity = self.model.quantities[id]
        volume = quantity.compartment
        if quantity.concentration and (
            volume in self.definitions or volume in self.model.rate_rules
        ):
            return evaluate("divide", [self._start.number(volume), self.number(volume)])
        return ONE


class AtStart(Evaluator[Formula]):
    """Writes formulas at time zero, in numbers and in the symbols that it `keeps`."""

    def __init__(self, scope: Scope, keeps: Callable[[str], bool]) -> None:
        super().__init__(scope.definitions)
        self._scope, self._keeps = scope, keeps

    def __call__(self, formula: Formula) -> Formula:
        return self._folded(self.evaluate(formula))

    def _look_up(self, id: str) -> Formula:
        return self._folded(super()._look_up(id))

    def _quantity(self, id: str) -> Formula:
        return id if self._keeps(id) else self.evaluate(initial_formula(self._scope.model, id))

    def _number(self, number: Rational) -> Formula:
        return number

    def _operation(self, formula: Apply) -> Formula:
        if formula.op == "time":
            return ZERO
        return Apply(formula.op, tuple([self.evaluate(a) for a in formula.args]))

    def _folded(self, formula: Formula) -> Formula:
        """A formula without symbols becomes its value, if that is rational."""
        with suppress(Unsupported):
            if not symbols(formula) and isinstance(number := self._scope.number(formula), Rational):
                return number
        return formula


def symbols_through(formulas: Iterable[Formula], meanings: Mapping[str, Formula]) -> set[str]:
    """The symbols of the formulas, those of the formulas that they stand for, and so on."""
    found: set[str] = set()
    queue = list(formulas)
    while queue:
        new = set(symbols(queue.pop())) - found
        found |= new
        queue += [meanings[id] for id in new if id in meanings]
    return found


def initial_formula(model: Model, id: str) -> Formula:
    """The initial value of a symbol that no rule defines, in the symbol's own units."""
    if id in model.initial_assignments:
        return model.initial_assignments[id]
    quantity = model.quantities.get(id)
    if quantity is None:
        raise Unsupported(f"the undefined symbol {id}")
    if quantity.value is None:
        lacks = "size" if quantity.kind is Kind.COMPARTMENT else "value"
        raise Unsupported(f"the {quantity.kind} {id}, which has no {lacks}")
    if quantity.concentration == quantity.value_is_concentration:
        return quantity.value
    if quantity.concentration:
        return quotient(quantity.value, quantity.compartment)
    return product([quantity.value, quantity.compartment])


def otherwise(piecewise: Apply) -> Formula:
    if len(piecewise.args) % 2 == 0:
        raise Unsupported("a piecewise function in which no piece applies")
    return piecewise.args[-1]


def amount_formula(model: Model, id: str) -> Formula:
    """A species' symbol may stand for its concentration."""
    quantity = model.quantities[id]
    return product([id, quantity.compartment]) if quantity.concentration else id


def amount_of(scope: Scope, id: str) -> Rational:
    return scope.value(amount_formula(scope.model, id))
