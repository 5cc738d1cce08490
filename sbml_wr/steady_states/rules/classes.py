"""The steady-state equations on one compatibility class, in ball arithmetic."""

from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from flint import arb, arb_mat, ctx

from sbml_wr.exact.complexes import Complex, Vector
from sbml_wr.exact.linear import kernel
from sbml_wr.exact.numbers import ZERO

from .equations import Enclosure, Odes, Rate
from .rings import Ball, ball, to_flint

_NEWTON_STEPS = 6
_exact = lru_cache(maxsize=10_000)(to_flint)


class Box(NamedTuple):
    """The box `sides` of positive amounts holds exactly one steady state."""

    sides: list[Ball]
    state: list[Ball]  # far smaller, and holds it

    def holds(self, point: Sequence[Ball]) -> bool:
        return all(side.contains(x) for side, x in zip(self.sides, point, strict=True))

    def overlaps(self, other: "Box") -> bool:
        return all(p.overlaps(q) for p, q in zip(self.sides, other.sides, strict=True))


def conserved(odes: Odes) -> dict[str, Vector]:
    """Returns a basis of the conservation laws. Each has a species of its own, with weight 1."""
    return kernel(odes.terms.values(), odes.species)


def total(law: Vector, start: Mapping[str, Enclosure]) -> Enclosure:
    ends = [sorted(n * end for end in start[s]) for s, n in law.items()]
    return sum((low for low, _ in ends), ZERO), sum((high for _, high in ends), ZERO)


class CompatibilityClass:
    """A square system: in the row of each law's own species, the law replaces the ODE.

    Points list the amounts in the order of `odes.species`. All constants have enclosures.
    """

    def __init__(self, odes: Odes, start: Mapping[str, Enclosure]) -> None:
        self.odes, self.laws = odes, conserved(odes)
        self.totals = {s: total(law, start) for s, law in self.laws.items()}
        self.index = {s: i for i, s in enumerate(odes.species)}

    @cached_property
    def _independent(self) -> list[str]:
        return [s for s in self.odes.species if s not in self.laws]

    def only_state_near(self, guess: Sequence[Ball]) -> Box | None:
        """Newton's method finds the centre, and Krawczyk's test is the proof."""
        x = [arb(amount.mid()) for amount in guess]
        width, settled = arb(2) ** (-ctx.prec // 4), arb(2) ** (-ctx.prec // 6)
        for _ in range(_NEWTON_STEPS):
            values, jacobian = self._linearized(x)
            step = jacobian.solve(values, nonstop=True, algorithm="approx").entries()
            x = [arb((amount - change).mid()) for amount, change in zip(x, step, strict=True)]
            if not all(amount > 0 for amount in x):
                return None
            if all(abs(d) < settled * amount for d, amount in zip(step, x, strict=True)):
                break
        offsets = [arb(0, (amount * width).mid()) for amount in x]
        box = [amount + offset for amount, offset in zip(x, offsets, strict=True)]
        values, jacobian = self._linearized(x)
        identity = arb_mat(len(x), len(x), 1)
        inverse = jacobian.solve(identity, nonstop=True, algorithm="approx").mid()
        spread = (identity - inverse * self._linearized(box)[1]) * _column(
            [side - amount for side, amount in zip(box, x, strict=True)]
        )
        image = (_column(x) - inverse * values + spread).entries()
        inside = all(
            k.is_finite() and b.contains_interior(k) for b, k in zip(box, image, strict=True)
        )
        return Box(box, image) if inside else None

    def is_stable(self, state: Sequence[Ball]) -> bool | None:
        """Applies the Routh-Hurwitz test to the Jacobian restricted to the class."""
        full, at = self._linearized(state)[1], self.index
        column = {s: j for j, s in enumerate(self._independent)}
        if not column:
            return True
        along = arb_mat(len(at), len(column))
        for s, j in column.items():
            along[at[s], j] = 1
        for own, law in self.laws.items():
            for s, n in law.items():
                if s != own:
                    along[at[own], column[s]] = -_exact(n)
        rows = (full * along).tolist()
        return _is_hurwitz(arb_mat([rows[at[s]] for s in column]).charpoly().coeffs()[::-1])

    def _linearized(self, x: Sequence[Ball]) -> tuple[arb_mat, arb_mat]:
        at, size = self.index, len(x)
        point = {s: ball(ends) for s, ends in self.odes.constants.items() if ends}
        point |= dict(zip(at, x, strict=True))
        values, jacobian = arb_mat(size, 1), arb_mat(size, size)
        for rate, vector in self.odes.terms.items():
            value, elasticities = _rate(rate, point)
            slopes = [(at[s], value * e / point[s]) for s, e in elasticities.items() if s in at]
            for s, n in vector.items():
                if s not in self.laws:
                    weight = _exact(n)
                    values[at[s], 0] += weight * value
                    for j, slope in slopes:
                        jacobian[at[s], j] += weight * slope
        for own, law in self.laws.items():
            values[at[own], 0] = -ball(self.totals[own])
            for s, n in law.items():
                values[at[own], 0] += _exact(n) * point[s]
                jacobian[at[own], at[s]] = _exact(n)
        return values, jacobian


def _column(entries: Sequence[Ball]) -> arb_mat:
    return arb_mat([[entry] for entry in entries])


def _monomial(y: Complex, point: Mapping[str, Ball]) -> Ball:
    value = arb(1)
    for s, n in y:
        value *= point[s] if n == 1 else point[s] ** _exact(n)
    return value


def _rate(rate: Rate, point: Mapping[str, Ball]) -> tuple[Ball, dict[str, Ball]]:
    """Returns its value, and the derivatives of its logarithm by those of its symbols."""
    value = _monomial(rate.monomial, point)
    elasticities = {s: arb(_exact(n)) for s, n in rate.monomial}
    for summands, power in rate.denominator:
        parts = [_exact(c) * _monomial(y, point) for y, c in summands]
        below = sum(parts, arb(0))
        value /= below**power
        for (y, _), part in zip(summands, parts, strict=True):
            for s, n in y:
                elasticities[s] = elasticities.get(s, 0) - power * _exact(n) * part / below
    return value, elasticities


def _is_hurwitz(coefficients: list[Ball]) -> bool | None:
    """Says whether all roots of a monic polynomial, highest power first, are left of the axis.

    With no root right of the imaginary axis, no coefficient or Hurwitz determinant is negative.
    """
    if any(c < 0 for c in coefficients):
        return False
    upper, lower = coefficients[::2], coefficients[1::2]
    while lower:
        if not lower[0] > 0:
            return False if lower[0] < 0 else None
        ratio, padded = upper[0] / lower[0], [*lower[1:], arb(0)]
        upper, lower = lower, [a - ratio * b for a, b in zip(upper[1:], padded, strict=False)]
    return True
