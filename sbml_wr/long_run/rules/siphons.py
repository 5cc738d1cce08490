"""Persistence: the species that are zero at a limit point of the run form a siphon."""

from typing import NamedTuple

from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.numbers import ONE, ZERO

from .knowledge import Knowledge
from .limits import Box


class Case(NamedTuple):
    """The species that are zero at a limit point lie in `siphon`, and include `zero`."""

    siphon: frozenset[str]
    zero: frozenset[str] = frozenset()


class Siphons:
    def __init__(self, known: Knowledge) -> None:
        self._known = known
        self.candidates = frozenset(known.enduring.difference(known.persistent))
        slow = {s for s in self.candidates if known.rises_slowly(s)}
        # A species that is being made cannot be near zero, if its outflow stops there.
        refilled = {
            s
            for s in self.candidates
            if all(known.is_tame(j, [s]) for j in known.falling({s: ONE}))
        }
        self._makers = [
            (needs, made)
            for j, term in enumerate(known.terms)
            if (made := [s for s, w in term.vector.items() if w > 0 and s in refilled])
            and (needs := {s for s, _ in known.scarce(j)}) <= slow
            and known.floor(j) is not None
        ]
        self._users: dict[str, list[int]] = {s: [] for s in self.candidates}
        for n, (needs, _) in enumerate(self._makers):
            for s in needs:
                self._users[s].append(n)
        self.size = len(self._makers) + len(self.candidates)
        self.work = 0  # terms looked at

    def split(self, case: Case, c: Vector) -> list[Case]:
        """By which species of the sum is the first that is positive. The least telling go first,
        since the others then often contradict their being zero."""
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
        """A set of which nothing outside can make a species."""
        made = {s for needs, made in self._makers if not needs for s in made}
        return Case(self._without(self.candidates, made, self._lacking(self.candidates)))

    def _lacking(self, inside: frozenset[str]) -> list[int]:
        self.work += self.size
        return [len(needs & inside) for needs, _ in self._makers]

    def _without(
        self, inside: frozenset[str], gone: set[str], lacking: list[int]
    ) -> frozenset[str]:
        """Less these species, and all that can then be made."""
        queue = list(gone)
        for s in queue:
            self.work += len(self._users[s])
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
    if not all(box.holder(j, c) and known.is_tame(j, c, order=1) for j in known.falling(c)):
        return False
    box.narrow(known.sums)
    return all(low > 0 for low, _ in box.linear(c).coefficients.values())
