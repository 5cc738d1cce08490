"""The rules about weighted sums of amounts, and the list of all rules.

Each rule checks its step in rational arithmetic, with no solver, and says why the result holds.
"""

from collections.abc import Collection

from sbml_wr.english import some
from sbml_wr.exact.complexes import Complex, Vector
from sbml_wr.exact.intervals import INF
from sbml_wr.exact.numbers import ONE
from sbml_wr.results.certificate import demand

from .boxes import InvariantBox
from .fates import Fact
from .knowledge import Knowledge, Orders, Step, sum_of
from .limits import Box
from .network import WeaklyReversible
from .settling import Settles
from .siphons import NoSiphonEmpties


def apply(known: Knowledge, step: Step) -> None:
    """Check a step and learn from it. If it raises Invalid, nothing has been learnt."""
    covered = step.covered(known)
    for c in step.sums:
        demand(bool(c) and all(c.values()), "a sum is empty or has a weight of zero")
        demand(all(s in covered for s in c), "a sum holds a species that its rule does not cover")
    step.check(known)
    if not isinstance(step, LinearGrowth | Monotone | Grows):
        _follow_exhaustion(known)


class LinearGrowth(Step):
    """V = c·x has V' <= a(t) + b(t) V, so it is finite at every time."""

    rule = "linear-growth"

    def covered(self, known: Knowledge) -> Collection[str]:
        return known.changing

    def check(self, known: Knowledge) -> None:
        c = _only_sum(self)
        demand(min(c.values()) > 0, "a weight is negative")
        linear = all(is_linear(known, j, c) for j in known.rising(c))
        demand(linear, "a sum may grow faster than linearly")
        known.learn(Fact.NO_BLOW_UP, c, f"{_name(c)} grows at most exponentially")


class Monotone(Step):
    """c·x rises by a finite amount at most, and the species that it subtracts are bounded."""

    rule = "monotone"

    def covered(self, known: Knowledge) -> Collection[str]:
        return known.continuous

    def check(self, known: Knowledge) -> None:
        c = _only_sum(self)
        rising, falling = known.rising(c), known.falling(c)
        demand(all(n > 0 or s in known.bounded for s, n in c.items()), "a weight is negative")
        demand(known.spent.issuperset(rising), "something raises a sum that is said to fall")
        if rising:
            reason = f"{_name(c)} gains only from what runs out"
        elif falling:
            reason = f"{_name(c)} never rises"
        elif forms := [s[1:-1] for s in c if s in known.complements]:
            reason = f"{some(forms)} cannot go negative"
        else:
            reason = f"{_name(c)} is conserved"
        known.learn(Fact.BOUNDED, c, reason)


class Drained(Step):
    """Wherever c·x is large, so is soon a species with a drain, which then exceeds all inflows."""

    rule = "drained"

    def covered(self, known: Knowledge) -> Collection[str]:
        return known.continuous

    def check(self, known: Knowledge) -> None:
        c = _only_sum(self)
        demand(min(c.values()) > 0, "a weight is negative")
        drains = drains_of(known, c)
        demand(len(drained_part(known, c, drains)) == len(c), "a species of a sum has no drain")
        outgrown = all(j in known.spent or known.is_outgrown(j, drains) for j in known.rising(c))
        demand(outgrown, "an inflow may exceed the drains")
        reason = f"{_name(c)} is drained faster than it is fed, once it is large"
        known.learn(Fact.BOUNDED, c, reason)


class Exhausted(Step):
    """c·x is monotone and bounded below, so the rates that lower it have finite integrals."""

    rule = "exhausted"

    def check(self, known: Knowledge) -> None:
        c = _only_sum(self)
        Monotone(self.sums).check(known)
        if min(c.values()) < 0:
            opposite = sum_of({s: -weight for s, weight in c.items()})
            reason = f"it feeds {opposite}, which can gain only a finite amount"
        elif len(c) == 1:
            reason = "it drains away, and has no lasting supply"
        else:
            reason = f"it drains {sum_of(c)}, which has no lasting supply"
        for j in known.falling(c):
            known.spent.add(j)
            known.exhausted.setdefault(j, reason)


class Limits(Step):
    """Interval arithmetic on each species, and on the sums, narrows where the run ends up."""

    rule = "limits"

    def check(self, known: Knowledge) -> None:
        complete = known.forward_complete
        known.sums = [{s: ONE} for s in known.continuous if s in complete] + [*self.sums]
        box = Box(known)
        box.narrow(known.sums)
        known.limits = {s: span for s, span in box.spans.items() if s in complete}
        spans = known.limits.items()
        dying = [s for s, (_, high) in spans if not high and s not in known.facts[Fact.VANISHES]]
        for s in dying:
            known.learn(Fact.VANISHES, [s], self._why_it_dies(known, s, dying))
        reason = "the balance of its inflow and outflow bounds it"
        known.learn(
            Fact.BOUNDED, [s for s, (_, high) in spans if high < INF], f"{reason} from above"
        )
        known.learn(
            Fact.PERSISTS, [s for s, (low, _) in spans if low > 0], f"{reason} away from zero"
        )

    def _why_it_dies(self, known: Knowledge, s: str, dying: list[str]) -> str:
        gone = {*dying, *known.facts[Fact.VANISHES]}
        for c in [{s: ONE}, *self.sums[::-1]]:
            if s in c and min(c.values()) > 0 and c.keys() <= gone:
                feeders = {x for j in known.rising(c) for x, _ in known.nonpersistent_part(j)}
                if not feeders.isdisjoint(c):
                    name = _name(dict.fromkeys(c, ONE))
                    return f"{name} is lost faster than it renews itself (invasion test)"
        return "in the end nothing is left that could keep it up"


class Grows(Step):
    """c·x rises at a rate that stays positive, and only one of its species can follow it."""

    rule = "grows"

    def check(self, known: Knowledge) -> None:
        c = _only_sum(self)
        free = [s for s, weight in c.items() if weight > 0 and s not in known.bounded]
        demand(len(free) == 1, "more than one species of a growing sum may be unbounded")
        demand(_rises_forever(known, c), "a sum that is said to grow may not")
        reason = f"{_name(c)} keeps rising, at a rate that does not fade"
        known.learn(Fact.UNBOUNDED, free, reason)
        known.learn(Fact.PERSISTS, free, reason)


RULES: tuple[type[Step], ...] = (
    LinearGrowth, Monotone, Drained, Exhausted, Limits, Grows, NoSiphonEmpties, WeaklyReversible,
    InvariantBox, Settles,
)  # fmt: skip


def _only_sum(step: Step) -> Vector:
    demand(len(step.sums) == 1, f"the rule {step.rule} takes one sum")
    return step.sums[0]


def _name(c: Vector) -> str:
    return "it" if len(c) == 1 and min(c.values()) > 0 else sum_of(c)


def is_linear(known: Knowledge, j: int, species: Collection[str]) -> bool:
    """Whether a rate is at most linear in these species, and has no other that can blow up."""
    lasting = known.facts[Fact.NO_BLOW_UP]
    for z in known.ceilings(j, lasting):
        free = [(s, n) for s, n in z if s not in lasting]
        if all(s in species for s, _ in free) and sum(n for _, n in free) <= 1:
            return True
    return False


def drains_of(known: Knowledge, c: Vector) -> Orders:
    drains: Orders = {}
    for j in known.falling(c):
        for s, _ in known.terms[j].monomial:
            if s in c and s not in known.bounded and (n := known.drain(j, s)) > drains.get(s, 0):
                drains[s] = n
    return drains


def drained_part(known: Knowledge, c: Vector, drains: Orders) -> Vector:
    """The species that are bounded, have a drain, or flow by some chain into one that has.

    If a part loses only at a bounded rate while it is bounded, then it becomes large soon after
    a species that feeds it does.
    """
    part = {s: weight for s, weight in c.items() if s in drains}
    while rest := c.keys() - part.keys() - known.bounded.keys():
        if not all(known.is_capped_by(j, part) for j in known.falling(part)):
            break
        feeds = ((j, s) for j in known.rising(part) for s, _ in known.terms[j].monomial)
        if not (new := {s: c[s] for j, s in feeds if s in rest and known.drain(j, s)}):
            break
        part |= new
    return {s: weight for s, weight in c.items() if s in part or s in known.bounded}


def _follow_exhaustion(known: Knowledge) -> None:
    """An integrable monomial tends to zero (Barbalat), and its bounded multiples are integrable."""
    spent: dict[str, set[Complex]] = {}
    for j, reason in known.exhausted.items():
        if (y := known.nonpersistent_part(j)) and known.floor(j) is not None:
            s = y[0][0]
            spent.setdefault(s, set()).add(y)
            if len(y) == 1 and s in known.forward_complete and known.rises_slowly(s):
                known.learn(Fact.VANISHES, [s], reason)
    for j in range(len(known.terms)) if spent else ():
        for z in () if j in known.spent else known.ceilings(j):
            have = dict(z)
            divisors = (y for s in have for y in spent.get(s, ()))
            if all(s in known.bounded for s in have) and any(
                all(have.get(s, 0) >= n for s, n in y) for y in divisors
            ):
                known.spent.add(j)


def _rises_forever(known: Knowledge, c: Vector) -> bool:
    if known.spent.issuperset(known.falling(c)) and any(
        not known.nonpersistent_part(j) and known.floor(j) is not None for j in known.rising(c)
    ):
        return True
    if not known.sums:
        return False
    box = Box(known)
    if box.drift(c).low > 0:
        return True
    constant, coefficients = box.linear(c)
    if min(c.values()) < 0 or any(low <= 0 for low, _ in coefficients.values()):
        return False
    held = all(box.holder(j, c) for j in known.falling(c))
    return constant.low > 0 or (held and any(s in known.persistent for s in c))
