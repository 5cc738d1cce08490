"""What a model's symbols stand for, and their values at the start."""

from collections.abc import Callable, Mapping
from typing import Generic, TypeVar

from ..domain.formula import Apply, Formula, product, quotient, show
from ..domain.model import Kind, Model
from ..domain.numbers import ONE, ZERO, Rational
from ..errors import Unsupported
from .arithmetic import evaluate
from .polynomial import RESIDUE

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
            finally:
                self._open.discard(id)
        return self.known[id]


class Scope:
    """Evaluates formulas exactly, at the start or with some symbols and the time `given`."""

    def __init__(
        self, model: Model, given: Mapping[str, Rational] | None = None, time: Rational = ZERO
    ) -> None:
        self.model = model
        # Symbols that stand for a formula at all times.
        self.definitions: dict[str, Formula] = {
            r.id: r.law for r in model.reactions if r.law is not None
        } | dict(model.assignment_rules)
        self.rounded: dict[str, None] = {}  # the irrational constants that were met
        self.residues: dict[str, None] = {}  # the sums that were only a residue
        self._given = given or {}
        self._time = time
        self._start = Scope(model) if given or time else self
        self._symbol = Memo(self._look_up)

    def value(self, formula: Formula) -> Rational:
        if isinstance(formula, str):
            return self._symbol(formula)
        if not isinstance(formula, Apply):
            return formula
        op, args = formula
        if op == "time":
            return self._time
        if op == "piecewise":
            for value, condition in zip(args[::2], args[1::2], strict=False):
                if self.value(condition):
                    return self.value(value)
            return self.value(otherwise(formula))
        return self.apply(formula, [self.value(a) for a in args])

    def apply(self, formula: Apply, args: list[Rational]) -> Rational:
        """The formula's operator on these values, with a note of any doubt."""
        value, exact = evaluate(formula.op, args)
        if not exact:
            self.rounded[show(formula, 40)] = None
        if formula.op in ("plus", "minus") and value and abs(value) < RESIDUE * max(map(abs, args)):
            self.note_residue(formula)
        return value

    def note_residue(self, formula: Formula) -> None:
        self.residues[show(formula, 60)] = None

    def _look_up(self, id: str) -> Rational:
        if id in self.definitions:
            return self.value(self.definitions[id])
        if id in self._given:
            return self._given[id]
        if self._start is not self:
            return self._start.value(id) * self._dilution(id)
        return self.value(initial_formula(self.model, id))

    def _dilution(self, id: str) -> Rational:
        """It is the amount of a species that stays when a rule changes its volume."""
        quantity = self.model.quantities[id]
        volume = quantity.compartment
        if quantity.concentration and (
            volume in self.definitions or volume in self.model.rate_rules
        ):
            return self.value(quotient(self._start.value(volume), volume))
        return ONE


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


def amount_of(scope: Scope, id: str) -> Rational:
    quantity = scope.model.quantities[id]
    return scope.value(product([id, quantity.compartment]) if quantity.concentration else id)
