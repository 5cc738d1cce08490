"""The steady-state equations on one compatibility class and its faces, in ball arithmetic."""

import math
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from flint import arb, arb_mat, ctx

from sbml_wr.exact.complexes import Complex, Vector
from sbml_wr.exact.linear import kernel, reduced_echelon, subtract
from sbml_wr.exact.numbers import ONE, ZERO

from .equations import Enclosure, Odes, Rate, SteadyState, Sum
from .rings import Ball, ball, to_flint

_NEWTON_STEPS = 30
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
        self.odes, self.start, self.laws = odes, start, conserved(odes)
        self.totals = {s: total(law, start) for s, law in self.laws.items()}
        self.index = {s: i for i, s in enumerate(odes.species)}

    def laws_among(self, species: Collection[str]) -> dict[str, Vector]:
        """Returns a basis of the conservation laws that hold no other species."""
        basis = reduced_echelon(self.laws.values(), prefer=species.__contains__)
        return {own: law for own, law in basis.items() if own in species}

    def misses(self, zero: Collection[str]) -> bool:
        """Whether the totals show that these species cannot all be zero."""
        totals = (total(law, self.start) for law in self.laws_among(zero).values())
        return any(low > 0 or high < 0 for low, high in totals)

    def only_state_near(self, guess: Sequence[Ball]) -> Box | None:
        """Newton's method finds the centre, and Krawczyk's test is the proof."""
        if not (x := [arb(amount.mid()) for amount in guess]):
            return Box([], [])
        width, settled = arb(2) ** (-ctx.prec // 4), arb(2) ** (-ctx.prec // 6)
        for _ in range(_NEWTON_STEPS):
            values, jacobian = self._linearized(x)
            step = jacobian.solve(values, nonstop=True, algorithm="approx").entries()
            if not all(change.is_finite() for change in step):
                return None
            x = [arb((a - d).max(a / 100).mid()) for a, d in zip(x, step, strict=True)]
            if all(abs(d) < settled * amount for d, amount in zip(step, x, strict=True)):
                break
        else:
            return None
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

    def state_at(self, point: Sequence[Ball]) -> SteadyState:
        """Applies the Routh-Hurwitz test to the Jacobian on the class."""
        amounts = {s: float(x) for s, x in zip(self.index, point, strict=True)}
        verdicts = [
            None if block is None else _is_hurwitz(block.charpoly().coeffs()[::-1])
            for block in self.jacobians(point)
        ]
        return SteadyState(amounts, False if False in verdicts else all(verdicts) or None)

    def jacobians(self, point: Sequence[Ball]) -> list[arb_mat | None]:
        """Returns the diagonal blocks of the Jacobian on the class, with None for one unknown."""
        return [_restricted(self._linearized(point)[1], self.index, self.laws)]

    def is_defined(self, point: Sequence[Ball]) -> bool:
        """Whether the rates that the equations leave out are defined at this point."""
        return True

    def fits_doubles(self, state: SteadyState) -> bool:
        return all(0 < state.amounts[s] < math.inf for s in self.index)

    def _values(self, x: Sequence[Ball]) -> dict[str, Ball]:
        constants = {s: ball(ends) for s, ends in self.odes.constants.items() if ends}
        return constants | dict(zip(self.index, x, strict=True))

    def _linearized(self, x: Sequence[Ball]) -> tuple[arb_mat, arb_mat]:
        at, size, point = self.index, len(x), self._values(x)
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


class Face(CompatibilityClass):
    """The part of a class on which some species are zero and stay so. Points list the others."""

    def __init__(
        self,
        whole: CompatibilityClass,
        zero: Collection[str],
        odes: Odes,
        start: Mapping[str, Enclosure],
    ) -> None:
        super().__init__(odes, start)
        self._whole, self._zero = whole, zero

    def state_at(self, point: Sequence[Ball]) -> SteadyState:
        state = super().state_at(point)
        amounts = {s: state.amounts.get(s, 0.0) for s in self._whole.index}
        return state._replace(amounts=amounts)

    def jacobians(self, point: Sequence[Ball]) -> list[arb_mat | None]:
        """The first block is along the face. The second says how the zero species grow."""
        terms, zero = self._whole.odes.terms, self._zero
        monomials = [y for rate in terms for below, _ in rate.denominator for y, _ in below]
        monomials += [rate.monomial for rate in terms]
        if any(s in zero and n < 1 for y in monomials for s, n in y):
            return [*super().jacobians(point), None]
        values = self._values(point)
        at = {s: i for i, s in enumerate(s for s in self._whole.index if s in zero)}
        growth = arb_mat(len(at), len(at))
        for (monomial, denominator), vector in terms.items():
            held = [(s, n) for s, n in monomial if s in zero]
            if not held and vector.keys() & at.keys():  # it cancels another, but its slope may not
                return [*super().jacobians(point), None]
            if len(held) == 1 and held[0][1] == 1:
                others = tuple(factor for factor in monomial if factor[0] not in zero)
                slope, _ = _rate(Rate(others, _left_of(denominator, zero)), values)
                for s in vector.keys() & at.keys():
                    growth[at[s], at[held[0][0]]] += _exact(vector[s]) * slope
        return [*super().jacobians(point), _restricted(growth, at, self._whole.laws_among(zero))]

    def is_defined(self, point: Sequence[Ball]) -> bool:
        poles = _left_of([(below, 1) for below in self._whole.odes.poles], self._zero)
        return bool(_rate(Rate((), poles), self._values(point))[0].is_finite())


def with_zeros(odes: Odes, zero: Collection[str]) -> Odes | None:
    """Puts zero for these species in all rates. Returns None if a rate is then undefined."""
    terms: dict[Rate, Vector] = {}
    for (monomial, denominator), vector in odes.terms.items():
        left = _left_of(denominator, zero)
        if any(s in zero and n < 0 for s, n in monomial) or not all(below for below, _ in left):
            return None
        if not any(s in zero for s, _ in monomial):
            subtract(terms.setdefault(Rate(monomial, left), {}), -ONE, vector)
    return Odes(odes.species, {rate: w for rate, w in terms.items() if w}, odes.constants)


def face_of(whole: CompatibilityClass, zero: Collection[str]) -> Face | None:
    """Returns None unless the zero species stay zero, and the totals fix a class of the others.

    A face with conservation laws of its own has no isolated steady state that can be proved.
    """
    full = with_zeros(whole.odes, zero)
    if full is None or any(full.rows[s] for s in zero):
        return None
    odes = Odes(tuple(s for s in full.species if s not in zero), full.terms, full.constants)
    own = conserved(odes)
    laws = reduced_echelon(whole.laws.values(), prefer=lambda s: (s not in own, s in zero))
    totals = {s: total(law, whole.start) for s, law in laws.items()}
    if any(s not in laws for s in own) or any(any(totals[s]) for s in laws if s in zero):
        return None
    # Each law has a species of its own, so this point of the face has the totals of the start.
    return Face(whole, zero, odes, {s: totals.get(s, (ZERO, ZERO)) for s in odes.species})


def _left_of(
    denominator: Sequence[tuple[Sum, int]], zero: Collection[str]
) -> tuple[tuple[Sum, int], ...]:
    powers: dict[Sum, int] = {}
    for below, n in denominator:
        left = tuple((y, c) for y, c in below if not any(s in zero for s, _ in y))
        powers[left] = powers.get(left, 0) + n
    return tuple(powers.items())


def _restricted(jacobian: arb_mat, at: Mapping[str, int], laws: Mapping[str, Vector]) -> arb_mat:
    """Returns the Jacobian in the species that are no law's own, as the laws move the others."""
    column = {s: j for j, s in enumerate(s for s in at if s not in laws)}
    along = arb_mat(len(at), len(column))
    for s, j in column.items():
        along[at[s], j] = 1
    for own, law in laws.items():
        for s, n in law.items():
            if s != own:
                along[at[own], column[s]] = -_exact(n)
    rows = (jacobian * along).tolist()
    return arb_mat([rows[at[s]] for s in column]) if column else arb_mat(0, 0)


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
