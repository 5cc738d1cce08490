"""The verdict on each pair of formulas, and the tally of how well they all agree."""

from collections.abc import Collection

from sbml_wr.english import some
from sbml_wr.exact.complexes import show_monomial
from sbml_wr.exact.numbers import ZERO, Rational, brief, to_float

from .forms import ROUNDING, TIME, Forms, minus, names, number, summed
from .identity import Sides, cancel
from .samples import sample
from .twins import Mismatch, Unproved

_UNRESOLVED = Rational(1, 10**250)  # irrational constants are known to some 300 digits


class Judge:
    """With `exact`, every term of the first model is real, however small.

    Events set the `switched` leaves, perhaps never to values at which two formulas differ.
    """

    def __init__(self, forms: Forms, exact: bool, switched: Collection[str] = ()) -> None:
        self.forms = forms
        self.error = ZERO
        self.sampled = False  # whether some pair agreed only at samples
        self._exact, self._switched = exact, switched

    def proves(self, sides: Sides) -> bool:
        """To the digits of a file."""
        rest = cancel(self.forms, sides)
        return rest.is_empty and rest.error <= ROUNDING

    def require_digits(self, what: str, sides: Sides) -> None:
        """For the parts of events, where the least difference can change what happens next."""
        rest = cancel(self.forms, sides)
        if rest.is_empty and rest.error > ROUNDING:
            raise Mismatch(f"{what} is off by {to_float(rest.error):.1g} of its size")
        self.require(what, sides)

    def require(self, what: str, sides: Sides, integrated: bool = False) -> None:
        """Raises Mismatch unless the sides are one function, or are smooth and agree at samples."""
        rest = cancel(self.forms, sides, integrated, self._exact)
        self.error = max(self.error, rest.error)
        if rest.is_empty:
            return
        first, second = map(summed, rest.sides)
        gap = max(map(abs, minus(first, second).values()), default=ZERO)
        if self.forms.is_inexact and gap < _UNRESOLVED:
            raise Unproved(f"rounding leaves open whether {what} is the same in both")
        is_certain = self.forms.leaves([first, second]).isdisjoint(self._switched)
        difference = Mismatch if is_certain else Unproved
        x, y = (number(summed(side)) for side in sides)
        if x is not None and y is not None and not integrated:
            raise Mismatch(_unequal(what, x, y))
        if all(name[0] != "#" for name in names([first, second])):
            monomial = min(first | second)
            x, y = first.get(monomial, ZERO), second.get(monomial, ZERO)
            shown = show_monomial(monomial).replace(TIME, "time")
            raise difference(_unequal(f"the coefficient of {shown} in {what}", x, y))
        found = sample(self.forms, first, second)
        if found.witness is not None:
            where = some(
                f"{s.replace(TIME, 'time')} = {brief(x)}" for s, x in found.witness.items()
            )
            raise difference(f"at {where}, {what} is not the same in both")
        if rest.is_final or not found.telling:
            raise Unproved(f"the formulas for {what} differ")
        self.sampled, self.error = True, max(self.error, found.error)


def _unequal(what: str, x: Rational, y: Rational) -> str:
    first, second = (f"{to_float(n):.12g}" for n in (x, y))
    if first == second:
        second = f"{first} {'+' if y > x else '-'} {to_float(abs(y - x)):.3g}"
    return f"{what} is {first} in the first model and {second} in the second"
