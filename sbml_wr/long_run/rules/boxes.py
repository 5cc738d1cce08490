"""A box around the start that the run cannot leave, for any laws and amounts of either sign."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from sbml_wr.errors import LimitReached
from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.expressions import PIECES, Box, Expression, everywhere
from sbml_wr.exact.formula import Apply, product
from sbml_wr.exact.graph import reachable
from sbml_wr.exact.intervals import (
    AMOUNT,
    APART,
    INF,
    NONNEGATIVE,
    OPEN,
    POSITIVE,
    REAL,
    Interval,
    between,
)
from sbml_wr.exact.numbers import ZERO, Rational, brief, outward
from sbml_wr.limits import Budget
from sbml_wr.model.definition import Event
from sbml_wr.results.certificate import Json, demand, read_number

from .fates import Fact, Generality
from .knowledge import Knowledge, Step

_WORK = 5_000_000  # interval operations of one check, far above what the search may spend


@dataclass(frozen=True)
class InvariantBox(Step):
    """The box holds the start, no rate points out of it, and no event leads out of it (Nagumo).

    The sums are those that never rise, and give the ranges of the species outside the box.
    """

    rule = "box"
    version = 2
    sides: Mapping[str, Interval] = field(default_factory=dict)

    def covered(self, known: Knowledge) -> Collection[str]:
        return known.continuous

    def check(self, known: Knowledge) -> None:
        is_own_run = known.generality is Generality.THESE and not known.is_late
        demand(is_own_run, "a box holds for one start only")
        demand(self.sides.keys() <= set(known.whole.variables), "a box holds what has no ODE")
        faces = Faces(known, self.sums, Budget(_WORK, lambda: LimitReached("A box is too large.")))
        for s, side in self.sides.items():
            start = faces.start(s)
            demand(side & start == start, "a box misses the start")
            inputs = faces.inputs(s) - faces.given.keys()
            demand(inputs <= self.sides.keys(), "a box lacks a variable on which it depends")
        box = faces.given | {s: side & faces.given.get(s, REAL) for s, side in self.sides.items()}
        for s in self.sides:
            demand(faces.is_defined(box, s), "a rate may lack a value inside a box")
            demand(faces.holds(box, s, 1) and faces.holds(box, s, -1), "a run can leave a box")
        self._conclude(known, faces, box)

    def _conclude(self, known: Knowledge, faces: "Faces", box: Box) -> None:
        known.facts.ranges |= {s: box[s] for s in self.sides}
        bounded = [s for s in self.sides if is_finite(box[s])]
        for s in bounded:
            low, high = _shown(known, s, Rational(box[s].low), Rational(box[s].high))
            reason = f"it cannot leave the range from {low} to {high}, at whose ends it turns back"
            known.learn(Fact.BOUNDED, [s], reason if low != high else f"it stays at {low}")
        complete = known.forward_complete
        known.limits = {
            s: (box[s].low, box[s].high) for s in self.sides if s in complete
        } | known.limits
        # A lower limit needs a run that goes on forever, so nothing upstream may blow up.
        graph = {s: faces.inputs(s) if s in self.sides else () for s in known.whole.variables}
        finite = {*complete, *known.core.absent, *bounded}
        for s in self.sides:
            if box[s].low > 0 and finite.issuperset(reachable(graph, s)):
                low, _ = _shown(known, s, Rational(box[s].low), ZERO)
                known.learn(Fact.PERSISTS, [s], f"it never falls below {low}")

    def details(self) -> Json:
        sides = {
            s: [None if isinstance(end, float) else str(end) for end in side]
            for s, side in self.sides.items()
        }
        return {"sides": sides, "positive": [s for s, x in self.sides.items() if is_above_zero(x)]}

    @classmethod
    def read(cls, sums: tuple[Vector, ...], details: Json) -> Self:
        sides = {}
        for s, (low, high) in details["sides"].items():
            side = between(
                -INF if low is None else read_number(low),
                INF if high is None else read_number(high),
            )
            sides[s] = side & POSITIVE if s in details["positive"] else side
        return cls(sums, sides)


def _shown(known: Knowledge, s: str, low: Rational, high: Rational) -> list[str]:
    """Write the ends of a range of amounts in the unit that the model gives the species."""
    laws = known.whole.laws
    if (size := laws.scope.value_or_none(laws.volume(s))) is None:
        return [f"an amount of {brief(end)}" for end in outward(low, high, digits=3)]
    return [brief(end) for end in outward(low / size, high / size, digits=3)]


def is_finite(side: Interval) -> bool:
    return side.low > -INF and side.high < INF


def is_above_zero(side: Interval) -> bool:
    """Tell whether a side comes as close to zero as one likes, without holding it."""
    return (side.low, side.below) == (0, OPEN)


class Threshold(NamedTuple):
    """An event resets `variable` as soon as its amount rises to `level`."""

    variable: str
    level: Rational


class Jump(NamedTuple):
    amount: Expression  # that an event gives to a variable
    threshold: Threshold | None


class Faces:
    """Tests the faces of boxes. `given` are the ranges that the other rules have proved."""

    def __init__(self, known: Knowledge, sums: Iterable[Vector], budget: Budget) -> None:
        self.field, self.budget = known.whole.laws, budget
        own = [s for s in known.whole.variables if s in known.changing]
        self.given = {s: AMOUNT if s in known.bounded else NONNEGATIVE for s in own}
        for s in own:
            if known.system.start[s].sign == 1 and known.never_runs_out(s):
                self.given[s] &= POSITIVE
        self.given |= dict.fromkeys(known.core.absent, Interval(ZERO, ZERO))
        for c in sums:
            for s, most in known.maxima(c).items():
                self.given[s] = self.given.get(s, REAL) & Interval(ZERO, most)
        self.thresholds: dict[str, Rational] = {}
        self._jumps: dict[str, list[Jump]] = {s: [] for s in self.field.variables}
        for event in self.field.scope.model.events:
            if threshold := self._threshold(event):
                self.thresholds[threshold.variable] = threshold.level
            for s, value in event.assignments:
                if s in self._jumps:
                    amount = self.field.expression(product([value, self.field.volume(s)]))
                    self._jumps[s].append(Jump(amount, threshold))

    def start(self, s: str) -> Interval:
        return self.field.start(s) & self.given.get(s, REAL)

    def inputs(self, s: str) -> set[str]:
        """Find the variables that enter the test of the faces of s."""
        used = set(self.field.rate(s).uses)
        for amount, threshold in self._jumps[s]:
            used.update(amount.uses, [threshold.variable] if threshold else ())
        return used.intersection(self.field.variables)

    def is_defined(self, box: Box, s: str) -> bool:
        formulas = [self.field.rate(s), *(jump.amount for jump in self._jumps[s])]
        return all(f.in_pieces(box, self.budget).defined for f in formulas)

    def holds(self, box: Box, s: str, sign: int, pieces: int = PIECES) -> bool:
        """Tell whether s cannot pass the upper end of its side, or with sign -1 the lower end."""
        side, given = (x.scaled(Rational(sign)) for x in (box[s], self.given.get(s, REAL)))
        if (side.high, side.above) == (given.high, given.above):
            return True
        if sign < 0 and is_above_zero(box[s]):
            return self._decays_slowly(box, s, pieces)
        level = sign * Rational(side.high)
        if not all(self._lands(box, jump, sign, level, pieces) for jump in self._jumps[s]):
            return False
        if sign > 0 and level == self.thresholds.get(s):
            return True
        rate = self.field.rate(s)

        def is_inward(part: Box) -> bool | None:
            inward = rate.over(part, self.budget).scaled(Rational(-sign))
            if not inward.defined or inward.low < 0:
                return False if inward.high < 0 else None
            # Along a face, a run can branch off where the rate is not Lipschitz: x' = sqrt(x).
            return inward.has_positive_floor or rate.is_lipschitz(box) or None

        return everywhere({**box, s: Interval(level, level)}, rate.uses, pieces, is_inward)

    def _decays_slowly(self, box: Box, s: str, pieces: int) -> bool:
        """An amount never reaches zero if x'/x has a lower bound, as in x' = x ln(K/x) - kx."""
        rate = self.field.relative_rate(s)

        def has_floor(part: Box) -> bool | None:
            value = rate.over(part, self.budget)
            return (value.defined and (value.low, value.below) >= (-INF, APART)) or None

        return not self._jumps[s] and everywhere(box, rate.uses, pieces, has_floor)

    def _lands(self, box: Box, jump: Jump, sign: int, level: Rational, pieces: int) -> bool:
        """Tell whether an event sets an amount on the inner side of the level."""
        amount, threshold = jump
        if threshold:
            box = {**box, threshold.variable: Interval(threshold.level, threshold.level)}

        def lands(part: Box) -> bool | None:
            if threshold:  # it fires only where its variable is not falling
                rate = self.field.rate(threshold.variable).over(part, self.budget)
                if rate.defined and rate.high < 0:
                    return True
            value = amount.over(part, self.budget).scaled(Rational(sign))
            return (value.defined and value.high <= sign * level) or None

        return everywhere(box, amount.uses, PIECES if threshold else pieces, lands)

    def _threshold(self, event: Event) -> Threshold | None:
        """Recognize the reset of a spiking neuron: `at v > 30: v = -65, u = u + 8`.

        It must be the only event that sets variables, so that nothing else moves at that moment.
        """
        values, field = dict(event.assignments), self.field
        others = (e for e in field.scope.model.events if e is not event)
        match event.trigger:
            case Apply("gt" | "geq", (str(s), level)) if s in values and s in field.variables:
                is_alone = not any(x in field.variables for e in others for x, _ in e.assignments)
                top, reset = (
                    field.expression(product([f, field.volume(s)])).over({}, self.budget)
                    for f in (level, values[s])
                )
                is_below = max(reset.high, self.start(s).high) < top.low == top.high
                if is_alone and is_below and event.delay is None:
                    return Threshold(s, Rational(top.low))
        return None
