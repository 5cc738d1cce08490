"""Persistence: the species that are zero at a limit point of the run form a siphon."""

from dataclasses import dataclass
from typing import NamedTuple, Self

from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.numbers import ONE, ZERO
from sbml_wr.limits import Budget
from sbml_wr.results.certificate import Json, demand

from .fates import Fact
from .knowledge import Knowledge, Step, sum_of
from .limits import Box

_KEPT = "totals that last keep it from running out, alone or with others"


@dataclass(frozen=True)
class NoSiphonEmpties(Step):
    """Each sum keeps one of its species positive at a limit point. The proof branches on which."""

    rule = "siphons"
    species: tuple[str, ...] = ()  # that are said to persist
    branches: tuple[int, ...] = ()  # for each siphon that is met, the sum that rules it out

    def check(self, known: Knowledge) -> None:
        siphons, claimed = Siphons(known, Budget(0)), set(self.species)
        demand(claimed <= siphons.candidates, "a species cannot be said to persist")
        for c in self.sums:
            demand(never_falls(known, c) or invades(known, c), "a sum in a siphon could run out")
        branches, cases = iter(self.branches), [siphons.largest()]
        while cases:
            if claimed.isdisjoint((case := cases.pop()).siphon):
                continue
            n = next(branches, -1)
            demand(0 <= n < len(self.sums), "a branch is missing")
            inside = all(s in case.siphon for s, weight in self.sums[n].items() if weight > 0)
            demand(inside, "a sum is not inside its siphon")
            cases += siphons.split(case, self.sums[n])
        reasons = {s: _why_it_is_made(known, s, claimed) for s in self.species}
        for c in sorted(self.sums, key=len)[::-1]:  # the shortest sum has the last word
            reasons |= dict.fromkeys([s for s in c if c[s] > 0], _why_it_stays(known, c))
        for s in self.species:
            known.learn(Fact.PERSISTS, [s], reasons[s])

    def details(self) -> Json:
        return {"species": [*self.species], "branches": [*self.branches]}

    @classmethod
    def read(cls, sums: tuple[Vector, ...], details: Json) -> Self:
        if not all(type(n) is int for n in details["branches"]):
            raise ValueError("a branch is not a whole number")
        return cls(sums, tuple(map(str, details["species"])), tuple(details["branches"]))


def _why_it_is_made(known: Knowledge, s: str, persistent: set[str]) -> str:
    for j in known.rising({s: ONE}):
        if persistent.issuperset(dict(known.nonpersistent_part(j))) and known.floor(j) is not None:
            return f"{known.origin([j], s, 1)} keeps making it"
    return _KEPT


def _why_it_stays(known: Knowledge, c: Vector) -> str:
    if known.falling(c):
        name = sum_of(dict.fromkeys(c, ONE)) if len(c) > 1 else "it"
        return f"{name} grows back wherever it is rare (invasion test)"
    if min(c.values()) < 0:
        return f"{sum_of(c)} starts above zero, and never falls"
    return "it never falls" if len(c) == 1 else _KEPT


class Case(NamedTuple):
    """The species that are zero at a limit point lie in `siphon`, and include `zero`."""

    siphon: frozenset[str]
    zero: frozenset[str] = frozenset()


class Siphons:
    """The sets that could be zero at a limit point. Each look at a term is charged to `budget`."""

    def __init__(self, known: Knowledge, budget: Budget) -> None:
        self.budget = budget
        self.candidates = frozenset(known.forward_complete.difference(known.persistent))
        slow = {s for s in self.candidates if known.rises_slowly(s)}
        # A species that is being made cannot be near zero, if its outflow stops there.
        refilled = {
            s
            for s in self.candidates
            if all(known.has_bounded_rate(j, [s]) for j in known.falling({s: ONE}))
        }
        self._makers = [
            (needs, made)
            for j, term in enumerate(known.terms)
            if (made := [s for s, w in term.vector.items() if w > 0 and s in refilled])
            and (needs := {s for s, _ in known.nonpersistent_part(j)}) <= slow
            and known.floor(j) is not None
        ]
        self._users: dict[str, list[int]] = {s: [] for s in self.candidates}
        for n, (needs, _) in enumerate(self._makers):
            for s in needs:
                self._users[s].append(n)
        self.size = len(self._makers) + len(self.candidates)

    def split(self, case: Case, c: Vector) -> list[Case]:
        """Branch on which species of the sum is the first that is positive.

        Species that rule out the fewest siphons are tried first. The later branches take them
        as zero, which is then often a contradiction.
        """
        held = sorted(s for s, weight in c.items() if weight > 0 and s not in case.zero)
        lacking = self._lacking(case.siphon)
        left = {s: self._without(case.siphon, {s}, lacking.copy()) for s in held}
        cases, zero = [], case.zero
        for s in sorted(held, key=lambda s: -len(left[s])):
            if zero <= left[s]:
                cases.append(Case(left[s], zero))
            zero |= {s}
        return cases

    def largest(self) -> Case:
        """Find the largest siphon: no species in it can be made from those outside."""
        made = {s for needs, made in self._makers if not needs for s in made}
        return Case(self._without(self.candidates, made, self._lacking(self.candidates)))

    def _lacking(self, inside: frozenset[str]) -> list[int]:
        self.budget.spend(self.size)
        return [len(needs & inside) for needs, _ in self._makers]

    def _without(
        self, inside: frozenset[str], gone: set[str], lacking: list[int]
    ) -> frozenset[str]:
        """Take out the species that are `gone`, and all that can then be made."""
        queue = list(gone)
        for s in queue:
            self.budget.spend(len(self._users[s]))
            for n in self._users[s]:
                lacking[n] -= 1
                for made in () if lacking[n] else self._makers[n][1]:
                    if made in inside and made not in gone:
                        gone.add(made)
                        queue.append(made)
        return inside - gone


def never_falls(known: Knowledge, c: Vector) -> bool:
    """Whether c·x never falls, and is positive at some time."""
    if known.falling(c):
        return False
    if min(c.values()) > 0:
        return not known.present.isdisjoint(c)
    amounts = {s: a for s in c if (a := known.system.start[s].amount) is not None}
    return len(amounts) == len(c) and sum((c[s] * amounts[s] for s in c), ZERO) > 0


def invades(known: Knowledge, c: Vector) -> bool:
    """Whether c·x, which is never zero, rises wherever it is small late in the run."""
    if min(c.values()) <= 0 or known.present.isdisjoint(c):
        return False
    box = Box(known, face=c)
    if not all(
        box.holder(j, c) and known.has_bounded_rate(j, c, order=1) for j in known.falling(c)
    ):
        return False
    box.narrow(known.sums)
    return all(low > 0 for low, _ in box.linear(c).coefficients.values())
