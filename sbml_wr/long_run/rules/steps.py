"""Checks each step in rational arithmetic, with no solver, and notes what it proves."""

from sbml_wr.exact.complexes import Complex, Vector
from sbml_wr.exact.numbers import ONE
from sbml_wr.results.certificate import Invalid, demand

from .fates import Fact, Rule, Step
from .knowledge import Knowledge, Orders
from .limits import INF, Box
from .network import realizes
from .siphons import Siphons, invades, never_falls


def apply(known: Knowledge, step: Step) -> None:
    """Raises Invalid, and then nothing has been learnt."""
    if step.rule is Rule.LASTS:
        allowed = set(known.system.species)
    elif step.rule in (Rule.MONOTONE, Rule.DRAINED, Rule.NETWORK):
        allowed = set(known.continuous)
    else:
        allowed = known.enduring
    for c in step.sums:
        demand(bool(c) and all(c.values()), "a sum is empty or has a weight of zero")
        demand(c.keys() <= allowed, "a sum holds a species that its rule does not cover")
    match step.rule, step.sums:
        case Rule.LASTS, [c]:
            _lasts(known, c, step)
        case Rule.MONOTONE, [c]:
            _monotone(known, c, step)
        case Rule.DRAINED, [c]:
            _drained(known, c, step)
        case Rule.EXHAUSTED, [c]:
            _exhausted(known, c, step)
        case Rule.GROWS, [c]:
            _grows(known, c, step)
        case Rule.SIPHONS, _:
            _persists(known, step)
        case Rule.LIMITS, _:
            _limits(known, step)
        case Rule.NETWORK, [] | [_]:
            realizes(known, step)
        case _:
            raise Invalid(f"the rule {step.rule} cannot take these sums")
    if step.rule in (Rule.EXHAUSTED, Rule.SIPHONS, Rule.LIMITS, Rule.DRAINED, Rule.NETWORK):
        _follow_exhaustion(known)


def _lasts(known: Knowledge, c: Vector, step: Step) -> None:
    """V' <= a(t) + b(t) V, so V = c·x is finite at every time."""
    demand(min(c.values()) > 0, "a weight is negative")
    linear = all(is_linear(known, j, c) for j in known.rising(c))
    demand(linear, "a sum may grow faster than linearly")
    known.learn(Fact.LASTS, c, step)


def is_linear(known: Knowledge, j: int, species: "Vector | set[str]") -> bool:
    """Whether a rate is at most linear in these species, and has no other that can blow up."""
    lasting = known.facts[Fact.LASTS]
    for z in known.ceilings(j, lasting):
        free = [(s, n) for s, n in z if s not in lasting]
        if all(s in species for s, _ in free) and sum(n for _, n in free) <= 1:
            return True
    return False


def _monotone(known: Knowledge, c: Vector, step: Step) -> None:
    """c·x rises by a finite amount at most, and what it subtracts is bounded."""
    demand(all(n > 0 or s in known.bounded for s, n in c.items()), "a weight is negative")
    demand(known.spent.issuperset(known.rising(c)), "something raises a sum that is said to fall")
    known.learn(Fact.BOUNDED, c, step)


def _drained(known: Knowledge, c: Vector, step: Step) -> None:
    """Wherever c·x is large, so is soon a species with a drain, which then exceeds all inflows."""
    demand(min(c.values()) > 0, "a weight is negative")
    drains = drains_of(known, c)
    demand(len(drained_part(known, c, drains)) == len(c), "a species of a sum has no drain")
    outgrown = all(j in known.spent or known.is_outgrown(j, drains) for j in known.rising(c))
    demand(outgrown, "an inflow may exceed the drains")
    known.learn(Fact.BOUNDED, c, step)


def drains_of(known: Knowledge, c: Vector) -> Orders:
    drains: Orders = {}
    for j in known.falling(c):
        for s, _ in known.terms[j].monomial:
            if s in c and s not in known.bounded and (n := known.drain(j, s)) > drains.get(s, 0):
                drains[s] = n
    return drains


def drained_part(known: Knowledge, c: Vector, drains: Orders) -> Vector:
    """The species that are bounded, have a drain, or flow by some chain into one that has.

    A part whose losses are bounded while it is, becomes large soon after one that feeds it does.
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


def _exhausted(known: Knowledge, c: Vector, step: Step) -> None:
    """c·x is bounded below, so the rates that lower it have finite integrals."""
    _monotone(known, c, step)
    for j in known.falling(c):
        known.spent.add(j)
        known.exhausted.setdefault(j, step)


def _follow_exhaustion(known: Knowledge) -> None:
    """A monomial with a finite integral passes that to its multiples, and tends to 0 (Barbalat)."""
    spent: dict[str, set[Complex]] = {}
    for j, step in known.exhausted.items():
        if (y := known.scarce(j)) and known.floor(j) is not None:
            s = y[0][0]
            spent.setdefault(s, set()).add(y)
            if len(y) == 1 and s in known.enduring and known.rises_slowly(s):
                known.learn(Fact.VANISHES, [s], step)
    for j in range(len(known.terms)) if spent else ():
        for z in () if j in known.spent else known.ceilings(j):
            have = dict(z)
            divisors = (y for s in have for y in spent.get(s, ()))
            if all(s in known.bounded for s in have) and any(
                all(have.get(s, 0) >= n for s, n in y) for y in divisors
            ):
                known.spent.add(j)


def _persists(known: Knowledge, step: Step) -> None:
    """Each sum keeps one of its species positive at a limit point. Branch on which."""
    siphons, claimed = Siphons(known), set(step.species)
    demand(claimed <= siphons.candidates, "a species cannot be said to persist")
    for c in step.sums:
        demand(never_falls(known, c) or invades(known, c), "a sum in a siphon could run out")
    branches, cases = iter(step.branches), [siphons.largest()]
    while cases:
        if claimed.isdisjoint((case := cases.pop()).siphon):
            continue
        n = next(branches, -1)
        demand(0 <= n < len(step.sums), "a branch is missing")
        inside = all(s in case.siphon for s, weight in step.sums[n].items() if weight > 0)
        demand(inside, "a sum is not inside its siphon")
        cases += siphons.split(case, step.sums[n])
    known.learn(Fact.PERSISTS, step.species, step)


def _limits(known: Knowledge, step: Step) -> None:
    known.sums = [{s: ONE} for s in known.continuous if s in known.enduring] + [*step.sums]
    box = Box(known)
    box.narrow(known.sums)
    known.limits = {s: span for s, span in box.spans.items() if s in known.enduring}
    spans = known.limits.items()
    known.learn(Fact.VANISHES, [s for s, (_, high) in spans if not high], step)
    known.learn(Fact.BOUNDED, [s for s, (_, high) in spans if high < INF], step)
    known.learn(Fact.PERSISTS, [s for s, (low, _) in spans if low > 0], step)


def _grows(known: Knowledge, c: Vector, step: Step) -> None:
    """c·x rises at a rate that stays positive, and only one of its species can follow it."""
    free = [s for s, weight in c.items() if weight > 0 and s not in known.bounded]
    demand(len(free) == 1, "more than one species of a growing sum may be unbounded")
    demand(rises_forever(known, c), "a sum that is said to grow may not")
    known.learn(Fact.UNBOUNDED, free, step)
    known.learn(Fact.PERSISTS, free, step)


def rises_forever(known: Knowledge, c: Vector) -> bool:
    if known.spent.issuperset(known.falling(c)) and any(
        not known.scarce(j) and known.floor(j) is not None for j in known.rising(c)
    ):
        return True
    if not known.sums:
        return False
    box = Box(known)
    if box.drift(c)[0] > 0:
        return True
    constant, coefficients = box.linear(c)
    if min(c.values()) < 0 or any(low <= 0 for low, _ in coefficients.values()):
        return False
    held = all(box.holder(j, c) for j in known.falling(c))
    return constant[0] > 0 or (held and any(s in known.persistent for s in c))
