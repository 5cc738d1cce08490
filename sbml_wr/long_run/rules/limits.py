"""Numbers between which each species ends up, by interval arithmetic on the ODEs."""

from collections.abc import Collection, Iterable, Mapping
from functools import reduce
from typing import NamedTuple

from sbml_wr.exact.complexes import Complex, Vector, add
from sbml_wr.exact.intervals import APART, CLOSED, INF, Interval, around, hull
from sbml_wr.exact.numbers import ONE, ZERO, Exponent, Rational
from sbml_wr.odes.rational.terms import Sum

from .fates import Fact
from .knowledge import Knowledge

_NOTHING, _UNITY = around(ZERO), around(ONE)
_ANY_AMOUNT, _ANYTHING = Interval(ZERO, INF), Interval(-INF, INF)
_ROUNDS = 12
_LEVELS = range(30, -31, -2)  # powers of ten that are tried as bounds


class Linear(NamedTuple):
    """(c·x)' lies in constant + Σ coefficients[s] · x_s."""

    constant: Interval
    coefficients: dict[str, Interval]


class Box:
    """Intervals that the state approaches as time goes on, or wherever it is near a face.

    They hold limits, which can be infinite. A quantity that is bounded keeps APART from infinity.
    """

    def __init__(self, known: Knowledge, face: Collection[str] = ()) -> None:
        self._known, self._face = known, face
        self.spans = dict(known.limits)
        self.spans |= dict.fromkeys([*known.facts[Fact.VANISHES], *face], (ZERO, ZERO))

    def narrow(self, sums: Iterable[Vector]) -> None:
        """Narrow the intervals by these weighted sums of species, until none moves by much.

        Near a face the state has only finite time to settle, so only bounded sums are used there.
        """
        known = self._known
        usable = [c for c in sums if not self._face or all(s in known.bounded for s in c)]
        stale = dict.fromkeys(range(len(usable)))
        users: dict[str, list[int]] = {}
        for n, c in enumerate(usable):
            for s in set(c).union(*(known.needs[j] for j in known.slopes(c))):
                users.setdefault(s, []).append(n)
        for _ in range(_ROUNDS):
            for n in list(stale):
                del stale[n]
                for s in self._project(usable[n], self._span_of(usable[n])):
                    stale |= dict.fromkeys(users[s])

    def linear(self, c: Vector, order: int = 1, sources: bool = False) -> Linear:
        """Bound (c·x)' by a linear function of the species of c.

        With `order` 2 it bounds x'/x for one species. With `sources`, every term that raises the
        sum counts towards the constant.
        """
        total = _NOTHING
        parts = dict.fromkeys(c, total)
        for j, slope in self._known.slopes(c).items():
            holder = self.holder(j, c, order)
            if holder is None or (sources and slope > 0):
                taken = tuple((s, order - 1) for s in c if order > 1)
                total += self.rate(j, taken).scaled(slope)
            else:
                parts[holder] += self.rate(j, ((holder, order),)).scaled(slope)
        return Linear(total, parts)

    def holder(self, j: int, c: Collection[str], order: int = 1) -> str | None:
        """A species of c whose power in the monomial of term j is at least `order`."""
        return next((s for s, n in self._known.terms[j].monomial if s in c and n >= order), None)

    def rate(self, j: int, taken: Complex = ()) -> Interval:
        """The range of a term's rate, divided by x^taken."""
        term = self._known.terms[j]
        if not self._known.signed[j]:
            return _ANYTHING
        y = add(term.monomial, taken, -1) if taken else term.monomial
        plain = self._quotient(term.factor + y, [(below, n, ()) for below, n in term.denominator])
        # x/(K + x) is tighter as 1/(K/x + 1).
        divided = []
        for below, n in term.denominator:
            have = dict(y)
            fits = [m for m, _, _ in below if all(n * k <= have.get(s, 0) for s, k in m)]
            part = max(fits, key=lambda m: sum(k for _, k in m), default=())
            y = add(y, part, -n)
            divided.append((below, n, part))
        if not any(part for _, _, part in divided):
            return plain
        return plain & self._quotient(term.factor + y, divided)

    def drift(self, c: Vector) -> Interval:
        """The range of (c·x)'."""
        slopes = self._known.slopes(c).items()
        return sum((self.rate(j).scaled(slope) for j, slope in slopes), _NOTHING)

    def _quotient(self, above: Complex, below: list[tuple[Sum, Exponent, Complex]]) -> Interval:
        """Each sum below the line is divided by the monomial that comes with it."""
        found = self._monomial(above)
        for summands, n, part in below:
            total = _NOTHING
            for y, factor, c in summands:
                total += self._monomial(factor + (add(y, part, -1) if part else y)).scaled(c)
            found *= (total & _ANY_AMOUNT) ** around(Rational(-n))
        return found

    def _monomial(self, powers: Complex) -> Interval:
        ranges = [
            self._range(name) if n == 1 else self._range(name) ** around(Rational(n))
            for name, n in powers
        ]
        return reduce(Interval.__mul__, ranges) if ranges else _UNITY

    def _range(self, name: str) -> Interval:
        """The limits of a species, or of the size of an atom."""
        known = self._known
        if not (atom := known.system.atoms.get(name)):
            low, high = self.spans.get(name, _ANY_AMOUNT)
            return Interval(
                low, high, above=APART if high == INF and name in known.bounded else CLOSED
            )
        signed = atom.low is not None and atom.low >= 0
        low = atom.low if signed and atom.low else ZERO
        high = atom.high if signed and atom.high is not None else INF
        below = APART if not low and atom.positive and not atom.species else CLOSED
        above = APART if high == INF and atom.finite and not atom.species else CLOSED
        return Interval(low, high, below, above)

    def _span_of(self, c: Vector) -> Interval:
        """The limits of c·x."""
        known = self._known
        spans = [_ANYTHING]
        amounts = {s: a for s in c if (a := known.system.start[s].amount) is not None}
        if len(amounts) == len(c):
            start = sum((c[s] * amounts[s] for s in c), ZERO)
            low, high = -INF if known.falling(c) else start, INF if known.rising(c) else start
            spans.append(Interval(low, high))
        if min(c.values()) > 0:
            spans.append(_balance(c, self.linear(c)))
            if any(self.holder(j, c) for j in known.rising(c)):
                spans.append(_balance(c, self.linear(c, sources=True)))
        if len(c) == 1 and min(c.values()) > 0:
            spans += self._of_one(c)
        return reduce(Interval.__and__, spans)

    def _of_one(self, c: Vector) -> list[Interval]:
        """One species is also limited by logistic growth, or by an outflow that saturates."""
        known, [s], spans = self._known, c, []
        slopes = known.slopes(c)
        if any(self.holder(j, c, 2) for j in slopes) and all(self.holder(j, c) for j in slopes):
            low, high = _balance(c, self.linear(c, order=2))
            spans.append(Interval(low if s in known.persistent else ZERO, high))
        before = self.spans.get(s, (ZERO, INF))
        if before[1] == INF and any(known.terms[j].denominator for j in slopes):
            for level in _LEVELS:
                self.spans[s] = Rational(10) ** level, INF
                if not self.drift(c).high < 0:
                    break
                spans.append(Interval(ZERO, c[s] * Rational(10) ** level))
            self.spans[s] = before
        return spans

    def _project(self, c: Vector, span: Interval) -> list[str]:
        """Narrow each species of a sum, and return those that have moved by much."""
        if span.low <= 0 and span.high == INF and min(c.values()) > 0:
            return []
        before = {s: Interval(*self.spans.get(s, _ANY_AMOUNT)) for s in c}
        moved = []
        for s, rest in _all_but_each({s: before[s].scaled(c[s]) for s in c}).items():
            old = before[s]
            low, high = old & (span - rest).scaled(1 / c[s]).rounded()
            if low <= (high := max(high, ZERO)):  # they cross only near a face that is never neared
                self.spans[s] = low, high
                if 1000 * low > 1001 * old.low or (high < INF and 1001 * high < 1000 * old.high):
                    moved.append(s)
        return moved


def _balance(c: Vector, linear: Linear) -> Interval:
    """Where V ends up, if V' <= a - b V with b > 0, and likewise from below."""
    least, most = linear.constant
    slowest, fastest = hull(linear.coefficients[s].scaled(-1 / c[s]) for s in c)
    high = max(most, ZERO) / slowest if slowest > 0 and most < INF else INF
    return Interval(least / fastest if least > 0 and 0 < fastest < INF else ZERO, high)


def _all_but_each(spans: Mapping[str, Interval]) -> dict[str, Interval]:
    """For each entry, the sum of all the others."""
    found = dict.fromkeys(spans, _NOTHING)
    for order in (list(spans), list(spans)[::-1]):
        total = _NOTHING
        for s in order:
            found[s], total = found[s] + total, total + spans[s]
    return found
