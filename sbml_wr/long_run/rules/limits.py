"""Numbers between which each species ends up, by interval arithmetic on the ODEs."""

import math
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple, TypeAlias

from sbml_wr.exact.complexes import Complex, Vector, add
from sbml_wr.exact.numbers import ONE, ZERO, Exponent, Rational
from sbml_wr.odes.rational.terms import Sum

from .fates import Fact
from .knowledge import Knowledge, Span

End: TypeAlias = Rational | float
INF = math.inf
_ANY: Span = (ZERO, INF)
_ROUNDS = 12
_LEVELS = range(30, -31, -2)  # powers of ten that are tried as bounds
_SLACK = Rational(1, 2**36)  # far above the error of a double, or of its pow
_SMALL, _LARGE = Rational(1, 10**100), Rational(10**100)


class Linear(NamedTuple):
    """(c·x)' lies in constant + Σ coefficients[s] · x_s."""

    constant: Span
    coefficients: dict[str, Span]


class Box:
    """Intervals that the state approaches as time goes on, or wherever it is near a face."""

    def __init__(self, known: Knowledge, face: Collection[str] = ()) -> None:
        self._known, self._face = known, face
        self.spans = dict(known.limits)
        self.spans |= dict.fromkeys([*known.facts[Fact.VANISHES], *face], (ZERO, ZERO))
        self.work = 0

    def narrow(self, sums: Iterable[Vector]) -> None:
        """Near a face there is only finite time to settle, which is enough for what is bounded."""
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
        """With `order` 2, of x'/x for one species. With `sources`, all that rises is constant."""
        total: Span = (ZERO, ZERO)
        parts = dict.fromkeys(c, total)
        for j, slope in self._known.slopes(c).items():
            holder = self.holder(j, c, order)
            if holder is None or (sources and slope > 0):
                taken = tuple((s, order - 1) for s in c if order > 1)
                total = _sum(total, _scaled(self.rate(j, taken), slope))
            else:
                parts[holder] = _sum(
                    parts[holder], _scaled(self.rate(j, ((holder, order),)), slope)
                )
        return Linear(total, parts)

    def holder(self, j: int, c: Collection[str], order: int = 1) -> str | None:
        return next((s for s, n in self._known.terms[j].monomial if s in c and n >= order), None)

    def rate(self, j: int, taken: Complex = ()) -> Span:
        """Of a term's rate over x^taken."""
        self.work += 1
        term = self._known.terms[j]
        if not self._known.signed[j]:
            return -INF, INF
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
        other = self._quotient(term.factor + y, divided)
        return max(plain[0], other[0]), min(plain[1], other[1])

    def _quotient(self, above: Complex, below: list[tuple[Sum, Exponent, Complex]]) -> Span:
        parts = self._powers(above)
        for summands, n, part in below:
            total: Span = (ZERO, ZERO)
            for y, factor, c in summands:
                powers = self._powers(factor + (add(y, part, -1) if part else y))
                total = _sum(total, _scaled(_product(powers), c))
            parts.append((_power(total, -n), False))
        return _product(parts)

    def _powers(self, powers: Complex) -> list[tuple[Span, bool]]:
        """Each with whether it is bounded, be it by no known number."""
        known, found = self._known, []
        for name, n in powers:
            if atom := known.system.atoms.get(name):
                low = atom.low if atom.low is not None and atom.low >= 0 else None
                span: Span = _ANY if low is None else (low, INF if atom.high is None else atom.high)
                capped = not atom.species and (atom.finite if n > 0 else atom.positive)
            else:
                span, capped = self.spans.get(name, _ANY), n > 0 and name in known.bounded
            found.append((_power(span, n), capped))
        return found

    def _span_of(self, c: Vector) -> Span:
        """Of c·x."""
        known = self._known
        spans: list[Span] = [(-INF, INF)]
        amounts = {s: a for s in c if (a := known.system.start[s].amount) is not None}
        if len(amounts) == len(c):
            start = sum((c[s] * amounts[s] for s in c), ZERO)
            spans.append((-INF if known.falling(c) else start, INF if known.rising(c) else start))
        if min(c.values()) > 0:
            spans.append(_balance(c, self.linear(c)))
            if any(self.holder(j, c) for j in known.rising(c)):
                spans.append(_balance(c, self.linear(c, sources=True)))
        if len(c) == 1 and min(c.values()) > 0:
            spans += self._of_one(c)
        return max(low for low, _ in spans), min(high for _, high in spans)

    def _of_one(self, c: Vector) -> list[Span]:
        """Logistic growth, and an outflow that saturates above the inflow."""
        known, [s], spans = self._known, c, []
        slopes = known.slopes(c)
        if any(self.holder(j, c, 2) for j in slopes) and all(self.holder(j, c) for j in slopes):
            low, high = _balance(c, self.linear(c, order=2))
            spans.append((low if s in known.persistent else ZERO, high))
        before = self.spans.get(s, _ANY)
        if before[1] == INF and any(known.terms[j].denominator for j in slopes):
            for level in _LEVELS:
                self.spans[s] = Rational(10) ** level, INF
                if not self.drift(c)[1] < 0:
                    break
                spans.append((ZERO, c[s] * Rational(10) ** level))
            self.spans[s] = before
        return spans

    def drift(self, c: Vector) -> Span:
        """Of (c·x)'."""
        total: Span = (ZERO, ZERO)
        for j, slope in self._known.slopes(c).items():
            total = _sum(total, _scaled(self.rate(j), slope))
        return total

    def _project(self, c: Vector, span: Span) -> list[str]:
        """Narrow each species of a sum. Tells which have moved by much."""
        if span[0] <= 0 and span[1] == INF and min(c.values()) > 0:
            return []
        shares = {s: _scaled(self.spans.get(s, _ANY), -weight) for s, weight in c.items()}
        moved = []
        for s, rest in _all_but_each(shares).items():
            old, new = self.spans.get(s, _ANY), _scaled(_sum(span, rest), 1 / c[s])
            low, high = max(old[0], _down(new[0])), min(old[1], _up(new[1]))
            if low <= high:  # they cross only near a face that is never approached
                self.spans[s] = low, high
                if 1000 * low > 1001 * old[0] or (high < INF and 1001 * high < 1000 * old[1]):
                    moved.append(s)
        return moved


def _balance(c: Vector, linear: Linear) -> Span:
    """Where V ends up, if V' <= a - b V with b > 0, and likewise from below."""
    (least, most), rates = linear.constant, linear.coefficients
    slowest = min(_scaled(rates[s], -1 / c[s])[0] for s in c)
    fastest = max(_scaled(rates[s], -1 / c[s])[1] for s in c)
    high = max(most, ZERO) / slowest if 0 < slowest < INF and most < INF else INF
    return least / fastest if 0 < least < INF and 0 < fastest < INF else ZERO, high


def _all_but_each(spans: Mapping[str, Span]) -> dict[str, Span]:
    found: dict[str, Span] = dict.fromkeys(spans, (ZERO, ZERO))
    for order in (list(spans), list(spans)[::-1]):
        total: Span = (ZERO, ZERO)
        for s in order:
            found[s], total = _sum(found[s], total), _sum(total, spans[s])
    return found


def _sum(x: Span, y: Span) -> Span:
    """An infinite end on the wrong side, as of 1/x where x vanishes, counts as a large one."""
    lows, highs = (x[0], y[0]), (x[1], y[1])
    low = -INF if -INF in lows else min(lows[0], _LARGE) + min(lows[1], _LARGE)
    return low, INF if INF in highs else max(highs[0], -_LARGE) + max(highs[1], -_LARGE)


def _scaled(x: Span, c: Rational) -> Span:
    low, high = ((e if c > 0 else -e) if isinstance(e, float) else c * e for e in x)
    return (low, high) if c > 0 else (high, low)


def _product(parts: list[tuple[Span, bool]]) -> Span:
    """What tends to zero, times what is unbounded, can be anything."""
    low = math.prod([min(span[0], _LARGE) for span, _ in parts], start=ONE)
    highs = [span[1] for span, _ in parts]
    if INF not in highs:
        return low, math.prod(highs, start=ONE)
    vanishes = 0 in highs and all(capped for span, capped in parts if span[1] == INF)
    return low, ZERO if vanishes else INF


def _power(x: Span, n: Exponent) -> Span:
    if n == 1:
        return x
    if n < 0:
        low, high = _power(x, -n)
        return ZERO if high == INF else 1 / high if high else _LARGE, 1 / low if low > 0 else INF
    if n.denominator == 1 and n <= 8:
        return max(x[0], ZERO) ** int(n), INF if x[1] == INF else x[1] ** int(n)
    low, high = _real_power(_down(x[0]), n, ZERO), _real_power(_up(x[1]), n, _SMALL)
    return _down(min(low, _LARGE) * (1 - _SLACK)), INF if high == INF else _up(high * (1 + _SLACK))


def _real_power(x: End, n: Exponent, tiny: Rational) -> End:
    if not x or x == INF:
        return x
    size = math.log10(x) * float(n)
    return tiny if size < -100 else 2 * _LARGE if size > 101 else Rational(math.pow(x, n))


def _down(x: End) -> Rational:
    """Short, so that repeated narrowing does not swell the numbers."""
    if _is_short(x):
        return max(ZERO, Rational(x))
    return ZERO if x < _SMALL else Rational(float(min(x, _LARGE))) * (1 - _SLACK)


def _up(x: End) -> End:
    if x <= 0 or x > _LARGE:
        return ZERO if x <= 0 else INF
    return x if _is_short(x) else Rational(float(max(x, _SMALL))) * (1 + _SLACK)


def _is_short(x: End) -> bool:
    return not isinstance(x, float) and x.numerator.bit_length() + x.denominator.bit_length() < 100
