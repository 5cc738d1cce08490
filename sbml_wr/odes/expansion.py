"""Formulas as quotients of polynomials in the variables' amounts and in atoms.

An atom is an irrational constant, a parameter left free, something that events or time change, or
a function of the variables that is not a polynomial.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import IntEnum
from typing import TypeAlias

from sbml_wr.causes import Cause
from sbml_wr.errors import Unsupported
from sbml_wr.exact.arithmetic import Number, check_operator, is_true
from sbml_wr.exact.complexes import add
from sbml_wr.exact.formula import Apply, Formula, negative, power, symbols
from sbml_wr.exact.intervals import Interval
from sbml_wr.exact.linear import subtract
from sbml_wr.exact.numbers import ONE, ZERO, Exponent, Rational
from sbml_wr.exact.polynomials import UNIT, Algebra, Polynomial, Quotient, TooIntricate
from sbml_wr.model.definition import Kind

from .bounds import Bounds
from .parameters import follows
from .scope import Evaluator, Scope, otherwise

Value: TypeAlias = Rational | Quotient


class Dependence(IntEnum):
    """What a value depends on, from the tamest to the wildest."""

    PARAMETERS = 0
    EVENTS = 1
    TIME = 2
    POLYNOMIAL = 3
    RATIONAL = 4
    OTHER = 5


@dataclass(frozen=True)
class Opaque:
    """An atom. Its formula is never negative unless its sign is unknown."""

    formula: Formula
    dependence: Dependence
    bounds: Interval
    irrational: bool = False  # a constant that no free symbol enters


class Atoms(Evaluator[Value]):
    """One model's atoms. A value is a quotient of polynomials in them and in the amounts."""

    def __init__(self, scope: Scope, bounds: Bounds) -> None:
        super().__init__(scope.definitions)
        self.scope, self.bounds = scope, bounds
        self.algebra = Algebra()
        self.atoms: dict[str, Opaque] = {}
        self._names: dict[Formula, Value] = {}

    def dependence(self, value: Value) -> Dependence:
        return self._dependence([value])

    def is_constant(self, value: Value) -> bool:
        """Whether it is one number, be it irrational."""
        if not isinstance(value, Quotient):
            return True
        names = (s for polynomial in value for monomial in polynomial for s, _ in monomial)
        return all(s in self.atoms and self.atoms[s].irrational for s in names)

    def rounded(self, value: Value) -> Value:
        """The value with each irrational constant at double precision."""
        if not isinstance(value, Quotient) or not any(a.irrational for a in self.atoms_of(value)):
            return value
        above, below = (Quotient(self._rounded(polynomial)) for polynomial in value)
        if not below.numerator:
            raise Unsupported("a denominator that rounds to zero", cause=Cause.ROUNDING)
        return simplified(self.algebra.product(above, self.algebra.reciprocal(below)))

    def signs(self, value: Value) -> set[int | None]:
        """The signs of a value's terms. None stands for one that is not known."""
        above, below = map(self._signs, as_quotient(value))
        if below not in ({1}, {-1}):
            return {None}
        return above if below == {1} else {s and -s for s in above}

    def _signs(self, polynomial: Polynomial) -> set[int | None]:
        def known(name: str, n: Exponent) -> bool:
            return name not in self.atoms or self.atoms[name].bounds.sign is not None or not n % 2

        return {
            (1 if c > 0 else -1) if all(known(*power) for power in monomial) else None
            for monomial, c in polynomial.items()
        }

    def atoms_of(self, value: Value) -> Iterator[Opaque]:
        if isinstance(value, Quotient):
            names = (s for polynomial in value for monomial in polynomial for s, _ in monomial)
            yield from (self.atoms[s] for s in dict.fromkeys(names) if s in self.atoms)

    def _rounded(self, polynomial: Polynomial) -> Polynomial:
        found: Polynomial = {}
        for monomial, c in polynomial.items():
            rest = []
            for name, n in monomial:
                if name in self.atoms and self.atoms[name].irrational:
                    c *= self.scope.value(power(self.scope.value(self.atoms[name].formula), n))
                else:
                    rest.append((name, n))
            subtract(found, -c, {tuple(rest): ONE})
        return found

    def _range(self, formula: Formula) -> Interval:
        return self.bounds(formula)

    def _atom(self, formula: Formula, dependence: Dependence, irrational: bool = False) -> Value:
        if formula not in self._names:
            bounds = self._range(formula)
            name = f"#{len(self.atoms)}"  # no id starts so
            flip = bounds.sign == -1
            size, bounds = (negative(formula), -bounds) if flip else (formula, bounds)
            self.atoms[name] = Opaque(size, dependence, bounds, irrational)
            terms: Polynomial = {((name, 1),): -ONE if flip else ONE}
            vanishes = bounds.sign == 0 and dependence < Dependence.POLYNOMIAL
            self._names[formula] = ZERO if vanishes else Quotient(terms)
        return self._names[formula]

    def _dependence(self, values: Iterable[Value]) -> Dependence:
        worst = Dependence.PARAMETERS
        for value in values:
            if not isinstance(value, Quotient):
                continue
            for polynomial in value:
                below = polynomial is value.denominator
                for monomial in polynomial:
                    for name, n in monomial:
                        if name in self.atoms:
                            found = self.atoms[name].dependence
                        else:
                            found = Dependence.RATIONAL if below or n < 0 else Dependence.POLYNOMIAL
                        if found > worst:
                            worst = found
        return worst


def as_quotient(value: Value) -> Quotient:
    return value if isinstance(value, Quotient) else Quotient({(): value} if value else {})


def simplified(value: Value) -> Value:
    """A number, where the value is one."""
    if isinstance(value, Quotient) and value.denominator is UNIT and not any(value.numerator):
        return value.numerator.get((), ZERO)
    return value


class Expansion(Atoms):
    """Expands the formulas of one model. `free` symbols stay atoms.

    A free order of reaction takes its value, or without `fixed_orders` keeps its power whole.
    """

    def __init__(
        self,
        scope: Scope,
        variables: Collection[str],
        free: Collection[str] = (),
        *,
        fixed_orders: bool = True,
    ) -> None:
        super().__init__(scope, Bounds(scope, variables, free))
        self.variables = variables
        self.fixed: dict[str, None] = {}  # free parameters that had to take their value
        self._free, self._fixed_orders = free, fixed_orders
        self._assigned = scope.model.event_targets()

    def __call__(self, formula: Formula) -> Value:
        return self.evaluate(formula)

    def _number(self, number: Rational) -> Value:
        return number

    def _operation(self, formula: Apply) -> Value:
        if formula.op == "time":
            return self._atom(formula, Dependence.TIME)
        if formula.op == "piecewise":
            return self._piecewise(formula)
        check_operator(formula.op)
        args = [self.evaluate(a) for a in formula.args]
        numbers = [a for a in args if not isinstance(a, Quotient)]
        if len(numbers) == len(args):
            return self._constant(formula, numbers)
        residues = self.algebra.residues
        try:
            value = self._algebraic(formula, args)
        except TooIntricate:
            return self._atom(formula, max(self._dependence(args), Dependence.RATIONAL))
        if self.algebra.residues > residues:
            self.scope.note_residue(formula)
        if value is None and all(map(self.is_constant, args)):
            return self._constant(formula, [self.scope.number(a) for a in formula.args])
        if value is None:
            dependence = self._dependence(args)
            wild = dependence >= Dependence.POLYNOMIAL
            return self._atom(formula, Dependence.OTHER if wild else dependence)
        return simplified(value)

    def volume(self, species: str) -> Value:
        """What turns the symbol of a species into its amount."""
        quantity = self.scope.model.quantities[species]
        if not quantity.concentration:
            return ONE
        compartment = quantity.compartment
        size = self(compartment)
        if self.dependence(size) > Dependence.PARAMETERS:
            raise Unsupported(f"the varying volume of compartment {compartment}")
        if size == ZERO or self.bounds(compartment).sign != 1:
            raise Unsupported(f"the compartment {compartment}, whose size is not positive")
        if isinstance(size, Quotient) and len(size.numerator) > 1:
            return self._atom(compartment, Dependence.PARAMETERS, self.is_constant(size))
        return size

    def _quantity(self, id: str) -> Value:
        quantity = self.scope.model.quantities.get(id)
        volume = self.volume(id) if quantity and quantity.kind is Kind.SPECIES else ONE
        if id in self.variables:
            amount = Quotient({((id, 1),): ONE})
            return self.algebra.product(amount, self.algebra.reciprocal(as_quotient(volume)))
        if id in self._assigned:
            return self._atom(id, Dependence.EVENTS)
        if id in self._free:
            return self._atom(id, Dependence.PARAMETERS)
        if follows(self.scope.model, id, self._free):
            return self._followed(id)
        if isinstance(number := self.scope.number(id), Rational):
            return number
        if id in self.scope.model.initial_assignments:
            return self._followed(id)
        return self._atom(id, Dependence.PARAMETERS, irrational=True)

    def _followed(self, id: str) -> Value:
        """An initial assignment is its formula, if nothing in that changes."""
        with suppress(Unsupported):
            value = self(self.scope.model.initial_assignments[id])
            if self.dependence(value) is Dependence.PARAMETERS:
                return value
        irrational = not follows(self.scope.model, id, self._free)
        return self._atom(id, Dependence.PARAMETERS, irrational)

    def _constant(self, formula: Apply, args: Sequence[Number]) -> Value:
        number = self.scope.apply(formula, args)
        if isinstance(number, Rational):
            return number
        exact = tuple(a for a in args if isinstance(a, Rational))
        if len(exact) < len(args):
            return self._atom(formula, Dependence.PARAMETERS, irrational=True)
        # ln(2) is one constant, whatever the 2 is called.
        same = Apply(formula.op, exact)
        if same not in self._names:
            self._names[same] = self._atom(formula, Dependence.PARAMETERS, irrational=True)
        return self._names[same]

    def _algebraic(self, formula: Apply, args: list[Value]) -> Value | None:
        """The value of an arithmetic operation, or None if it has to stay whole."""
        algebra = self.algebra
        match formula.op, args:
            case "times", _:
                return self.product(args)
            case "plus", _:
                return self._sum(formula, args)
            case "minus", [x]:
                return self.product([-ONE, x])
            case "minus", [x, y]:
                return self._sum(formula, [x, self.product([-ONE, y])])
            case "divide", [x, y]:
                if y == ZERO:
                    raise Unsupported("a division by zero")
                below = as_quotient(self._whole(formula.args[1], y))
                return algebra.product(as_quotient(x), algebra.reciprocal(below))
            case "power", [base, _]:
                exponent = self._exponent(formula.args[1], args[1], base)
                return self._power(formula.args[0], base, exponent)
            case "root", [_, base]:
                degree = self._exponent(formula.args[0], args[0], base)
                return self._power(formula.args[1], base, 1 / degree if degree else None)
        return None

    def product(self, args: list[Value]) -> Value:
        number, result = ONE, Quotient(UNIT)
        for a in args:
            if isinstance(a, Quotient):
                result = self.algebra.product(result, a)
            else:
                number *= a
        if number == 1:
            return result
        scaled = {monomial: number * c for monomial, c in result.numerator.items()}
        return Quotient(scaled, result.denominator) if number else ZERO

    def _sum(self, formula: Apply, args: list[Value]) -> Value | None:
        total = self.algebra.sum([as_quotient(a) for a in args])
        # 1 - exp(-t) has a sign, and its terms have lost it.
        if (
            self.atoms
            and self.dependence(total) < Dependence.POLYNOMIAL
            and self.signs(total) not in ({1}, {-1}, set())
            and self._range(formula).sign
        ):
            return None
        return total

    def _exponent(self, formula: Formula, value: Value, base: Value) -> Rational | None:
        if not isinstance(value, Quotient):
            return value
        if self.dependence(value) > Dependence.PARAMETERS:
            return None
        if self.dependence(base) < Dependence.POLYNOMIAL or not self._fixed_orders:
            return None
        if not isinstance(order := self.scope.number(formula), Rational):
            return None
        self.fixed |= dict.fromkeys(symbols(formula))  # an order of reaction cannot stay free
        return order

    def _power(self, written: Formula, base: Value, exponent: Rational | None) -> Value | None:
        if exponent is None or not isinstance(base, Quotient):
            return None
        if exponent.denominator == 1:
            whole = self._whole(written, base) if exponent < 0 else base
            return self.algebra.power(as_quotient(whole), int(exponent))
        if base.denominator is not UNIT or len(base.numerator) > 1 or self.signs(base) != {1}:
            return None
        if any(atom.bounds.sign is None for atom in self.atoms_of(base)):
            return None
        [(monomial, c)] = base.numerator.items()
        if any(s in self.scope.model.rate_rules and not n % 2 for s, n in monomial):
            return None  # sqrt(v^2) is how people write |v|
        coefficient = self._constant(Apply("power", (c, exponent)), [c, exponent])
        return self.product([coefficient, Quotient({add((), monomial, exponent): ONE})])

    def _whole(self, formula: Formula, value: Value) -> Value:
        """A denominator with no variable becomes one atom, which leaves the rate polynomial."""
        if isinstance(value, Quotient) and len(value.numerator) > 1:
            dependence = self.dependence(value)
            if dependence < Dependence.POLYNOMIAL:
                return self._atom(formula, dependence, self.is_constant(value))
        return value

    def _piecewise(self, formula: Apply) -> Value:
        pieces: list[tuple[Formula, Formula]] = []  # those that are not ruled out
        conditions: list[Value] = []
        for value, condition in zip(formula.args[::2], formula.args[1::2], strict=False):
            truth = self(condition)
            if isinstance(truth, Quotient) and self.is_constant(truth):
                truth = Rational(is_true(self.scope.number(condition)))
            if isinstance(truth, Quotient):
                pieces.append((value, condition))
                conditions.append(truth)
            elif truth:
                last = value
                break
        else:
            # With no `otherwise`, the pieces are taken to cover every case.
            last = otherwise(formula) if not pieces or len(formula.args) % 2 else pieces[-1][0]
        if not pieces:
            return self(last)
        values = [self(value) for value, _ in pieces] + [self(last)]
        switch = self._dependence(conditions)
        if switch >= Dependence.POLYNOMIAL:
            return self._atom(formula, Dependence.OTHER)
        if self._dependence(values) < Dependence.POLYNOMIAL:
            return self._atom(formula, self._dependence(values + conditions))
        # Switches that no variable throws multiply the pieces.
        parts = []
        for n, piece in enumerate(values):
            args = [a for m, (_, c) in enumerate(pieces) for a in (Rational(int(m == n)), c)]
            on = Apply("piecewise", (*args, Rational(int(n == len(pieces)))))
            parts.append(as_quotient(self.product([self._atom(on, switch), piece])))
        try:
            return simplified(self.algebra.sum(parts))
        except TooIntricate:
            return self._atom(formula, Dependence.OTHER)
