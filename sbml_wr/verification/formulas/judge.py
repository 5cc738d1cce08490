"""Judges whether two formulas are the same, and looks for a point at which they differ."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from random import Random

from sbml_wr.english import some
from sbml_wr.errors import Unsupported
from sbml_wr.exact.arithmetic import Number, evaluate, is_true, nearest
from sbml_wr.exact.complexes import add, show_monomial
from sbml_wr.exact.numbers import ONE, ZERO, Rational, brief, rational, to_float
from sbml_wr.odes.scope import Memo

from .elementary import rewritten
from .forms import (
    ROUNDING,
    TIME,
    Form,
    Forms,
    can_cancel,
    minus,
    names,
    number,
    summed,
    symbol,
    within,
)
from .identity import RELATIVE, Rest, Sides, cancel
from .twins import Mismatch, Unproved

Point = dict[str, Rational]

_POINTS = 120
_VISIBLE = Rational(1, 10**6)  # a simulation would fail at this share too
_UNRESOLVED = Rational(1, 10**250)  # irrational constants are known to some 300 digits


def find_difference(
    forms: Forms, first: Form, second: Form, rates: Sequence[Form] = ()
) -> Point | None:
    """Look for a point at which the forms differ. To find none does not show that they are equal.

    A difference must pass the rounding of the forms' terms, or a visible share of these `rates`.
    """
    for point in _points(forms, forms.contents([first, second])):
        with suppress(Unsupported):
            values = Values(forms, point)
            pieces = [values.piece(first), values.piece(second)]
            x, y = (nearest(values.of(piece)) for piece in pieces)
            parts = rates or [{z: c} for piece in pieces for z, c in piece.items()]
            gross = sum(abs(nearest(values.of(part))) for part in parts)
            if abs(x - y) > RELATIVE * abs(x) + (_VISIBLE if rates else ROUNDING) * gross:
                return point
    return None


def _points(forms: Forms, contents: set[str]) -> Iterator[Point]:
    """Yield seeded points: near 1, on every scale, and around the numbers in the forms."""
    leaves = sorted(name for name in contents if name[0] != "#")
    args = [arg for name in sorted(contents & forms.atoms.keys()) for arg in forms.atoms[name].args]
    numbers = {abs(c) ** n for arg in args for c in arg.values() for n in (1, -1)}
    thresholds: dict[str, list[Rational]] = {leaf: [] for leaf in leaves}
    for step in sorted(forms.steps[name] for name in contents & forms.steps.keys()):
        for leaf in forms.leaves([symbol(step.base)]):
            thresholds[leaf].append(step.threshold)
    for leaf, middle in (found for arg in args for found in _middles(arg) if found[0] in leaves):
        thresholds[leaf].append(middle)
    marks = sorted({ONE, *(rational(to_float(c)) for c in numbers)})
    signed = {leaf for leaf in leaves if not forms.is_nonnegative(symbol(leaf))}
    draw = Random(0)

    def value(leaf: str, kind: int, scale: Rational) -> Rational:
        near = Rational(draw.randint(30, 300), 101)
        if kind >= 2 and thresholds[leaf]:
            at = draw.choice(thresholds[leaf])
            share = Rational(draw.choice([0, -1, 1, 1]), draw.choice([1, 10, 10**3, 10**9]))
            away = share * (abs(at) or ONE)
            if at + away >= 0 or leaf in signed:
                return at + away
        sizes = [near, near * scale, draw.choice(marks), near * draw.choice([*marks, scale])]
        return sizes[kind] * (draw.choice([1, 1, -1]) if kind % 2 and leaf in signed else 1)

    for n in range(_POINTS):
        scale = Rational(10) ** draw.randint(-12, 12)
        yield {leaf: value(leaf, n % 4, scale) for leaf in leaves}


def _middles(form: Form) -> Iterator[tuple[str, Rational]]:
    """Yield the mean root of a form in each leaf: there a pulse peaks, or a sigmoid turns."""
    for monomial, c in form.items():
        match monomial:
            case [(leaf, n)] if add(monomial, [(leaf, 1)]) not in form:
                if below := form.get(add(monomial, [(leaf, -1)])):
                    yield leaf, -below / (n * c)


class Values:
    """Evaluates forms at one point. Raises Unsupported where a form has no value."""

    def __init__(self, forms: Forms, point: Point) -> None:
        self._forms, self._point = forms, point
        self._value = Memo(self._look_up)

    def piece(self, form: Form) -> Form:
        """The piece that applies. The others need have no value here."""
        steps = names([form]) & self._forms.steps.keys()
        return within(form, {name: is_true(self._value(name)) for name in steps})

    def of(self, form: Form) -> Number:
        terms: list[Number] = [ZERO]
        for monomial, c in self.piece(form).items():
            powers = [evaluate("power", [self._value(s), Rational(n)]) for s, n in monomial]
            terms.append(evaluate("times", [c, *powers]))
        return evaluate("plus", terms)

    def _look_up(self, name: str) -> Number:
        if step := self._forms.steps.get(name):
            relation = "gt" if step.strict else "geq"
            return evaluate(relation, [self._value(step.base), step.threshold])
        if atom := self._forms.atoms.get(name):
            return evaluate("plus" if atom.op == "sum" else atom.op, [*map(self.of, atom.args)])
        return self._point[name]


class Judge:
    """With `exact`, every term of the first model is real, however small.

    Events set the `switched` leaves, perhaps never to values at which two formulas differ.
    """

    def __init__(self, forms: Forms, exact: bool, switched: Collection[str] = ()) -> None:
        self.forms = forms
        self.error = ZERO
        self._exact, self._switched = exact, switched

    def proves(self, sides: Sides) -> bool:
        """Tell whether the sides are proved equal, up to the digits that a file holds."""
        rest = self._cancel(sides)
        return rest.is_empty and rest.error <= ROUNDING

    def require_digits(self, what: str, sides: Sides) -> None:
        """Require equality to the last digit, since in an event any difference can matter."""
        rest = self._cancel(sides)
        if rest.is_empty and rest.error > ROUNDING:
            raise Mismatch(f"{what} is off by {to_float(rest.error):.1g} of its size")
        self.require(what, sides)

    def require(self, what: str, sides: Sides, integrated: bool = False) -> None:
        """Raise Mismatch unless the sides are proved to be one function."""
        rest = self._cancel(sides, integrated, self._exact)
        self.error = max(self.error, rest.error)
        if rest.is_empty:
            if rest.error and not self._exact:
                self._refuse_hidden_difference(what, sides)
            return
        first, second = map(summed, rest.sides)
        gap = max(map(abs, minus(first, second).values()), default=ZERO)
        if self.forms.is_inexact and gap < _UNRESOLVED:
            raise Unproved(f"rounding leaves open whether {what} is the same in both")
        difference = self._difference(first, second)
        x, y = (number(summed(side)) for side in sides)
        if x is not None and y is not None and not integrated:
            raise Mismatch(_unequal(what, x, y))
        if all(name[0] != "#" for name in names([first, second])):
            monomial = min(first | second)
            x, y = first.get(monomial, ZERO), second.get(monomial, ZERO)
            shown = show_monomial(monomial).replace(TIME, "time")
            raise difference(_unequal(f"the coefficient of {shown} in {what}", x, y))
        if (point := find_difference(self.forms, first, second)) is not None:
            raise difference(_unequal_at(what, point))
        raise Unproved(f"the formulas for {what} differ")

    def _refuse_hidden_difference(self, what: str, sides: Sides) -> None:
        """Where large terms cancel, as in a narrow pulse, what looks like rounding can matter."""
        first, second = map(summed, sides)
        atoms = self.forms.contents([first, second]) & self.forms.atoms.keys()
        if not any(can_cancel(arg) for name in atoms for arg in self.forms.atoms[name].args):
            return
        rates = [*sides[0], *sides[1]]
        if (point := find_difference(self.forms, first, second, rates)) is not None:
            raise self._difference(first, second)(_unequal_at(what, point))

    def _difference(self, first: Form, second: Form) -> type[Mismatch]:
        is_certain = self.forms.leaves([first, second]).isdisjoint(self._switched)
        return Mismatch if is_certain else Unproved

    def _cancel(self, sides: Sides, integrated: bool = False, exact: bool = False) -> Rest:
        """What is left keeps the models' own spelling, which a message can show."""
        rest = cancel(self.forms, sides, integrated, exact)
        if rest.is_empty:
            return rest
        with suppress(Unsupported, RecursionError):
            a, b = ([rewritten(self.forms, part) for part in side] for side in rest.sides)
            if (further := cancel(self.forms, (a, b), integrated, exact)).is_empty:
                return further._replace(error=max(rest.error, further.error))
        return rest


def _unequal_at(what: str, point: Point) -> str:
    where = some(f"{s.replace(TIME, 'time')} = {brief(x)}" for s, x in point.items())
    return f"at {where}, {what} is not the same in both"


def _unequal(what: str, x: Rational, y: Rational) -> str:
    first, second = (f"{to_float(n):.12g}" for n in (x, y))
    if first == second:
        second = f"{first} {'+' if y > x else '-'} {to_float(abs(y - x)):.3g}"
    return f"{what} is {first} in the first model and {second} in the second"
