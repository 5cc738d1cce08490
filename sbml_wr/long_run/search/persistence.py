"""Rules out the siphons without listing them: find a sum in the largest, and branch on it."""

from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.numbers import ONE, Rational
from sbml_wr.long_run.rules.fates import Fact, Generality, Rule, Step
from sbml_wr.long_run.rules.siphons import Case, Siphons, never_falls
from sbml_wr.solvers.cone import Cone

from .invasion import Invasions
from .prover import Prover
from .sums import Sums, solve, whole

_WORK = 1_500_000  # terms and species looked at, over all branches of one search
_TRIED = 3  # sums, of which the one with the fewest branches is taken
_PROGRAM = 150  # what a linear program costs, in such looks at each


class _Search:
    def __init__(self, prover: Prover) -> None:
        self.prover, self.known = prover, prover.known
        self.siphons = Siphons(self.known)
        self.cuts: list[Vector] = []
        self._splits: dict[Case, tuple[int, list[Case]]] = {}
        self.open: set[str] = set(self.known.facts[Fact.VANISHES])
        self._invasions = Invasions(prover)

    def explore(self, root: Case) -> None:
        cases = [root]
        while cases:
            if self.open >= (case := cases.pop()).siphon:
                continue
            self.prover.solver.seconds_left()
            if self.siphons.work > _WORK:
                self.prover.is_cut_short = True
                self.open |= case.siphon
            elif cuts := self._cuts_in(case.siphon):
                self._splits[case] = self._best_split(case, cuts)
                cases += self._splits[case][1]
            else:
                self.prover.obstacles |= dict.fromkeys(case.siphon - self.open, case.siphon)
                self.open |= case.siphon

    def step(self, root: Case) -> Step:
        """The branches in the order in which the rule meets them."""
        claimed = self.siphons.candidates - self.open
        used: dict[int, int] = {}
        branches, cases = [], [root]
        while cases:
            if not claimed.isdisjoint((case := cases.pop()).siphon):
                n, parts = self._splits[case]
                branches.append(used.setdefault(n, len(used)))
                cases += parts
        species = tuple(s for s in self.known.system.species if s in claimed)
        return Step(Rule.SIPHONS, tuple(self.cuts[n] for n in used), species, tuple(branches))

    def _best_split(self, case: Case, cuts: list[int]) -> tuple[int, list[Case]]:
        splits = []
        for n in sorted(cuts, key=lambda n: len(self.cuts[n].keys() - case.zero))[:_TRIED]:
            splits.append((n, self.siphons.split(case, self.cuts[n])))
            if len(splits[-1][1]) < 2:
                break
        return min(splits, key=lambda split: len(split[1]))

    def _cuts_in(self, siphon: frozenset[str]) -> list[int]:
        inside = [n for n, c in enumerate(self.cuts) if all(s in siphon for s in c if c[s] > 0)]
        if inside:
            return inside
        self.siphons.work += _PROGRAM * self.siphons.size
        species = [s for s in self.known.system.species if s in siphon]
        found = self._rising(species) or self._excess(siphon) or self._invasions.within(species)
        self.cuts += found
        return self._cuts_in(siphon) if found else []

    def _rising(self, species: list[str]) -> list[Vector]:
        known = self.known
        terms = sorted({j for s in species for j in known.changing[s]})
        sums = Sums(species, self.prover.vectors(terms, -1), self.prover.solver)
        found: list[Vector] = []
        for s in sums.widest:
            if s in known.present and not any(s in c for c in found):
                found.append(next(sums.through(s)))
        return found

    def _excess(self, siphon: frozenset[str]) -> list[Vector]:
        """A sum with negative weights outside the siphon, which starts above zero."""
        known = self.known
        start = {s: known.system.start[s].amount for s in known.continuous if s in known.enduring}
        amounts = {s: amount for s, amount in start.items() if amount is not None}
        if known.generality is not Generality.THESE or not any(amounts.get(s) for s in siphon):
            return []
        # Its dual: no flow takes the start to a state in which the siphon is empty.
        row = {s: r for r, s in enumerate(amounts)}
        vectors = [amounts, *self.prover.vectors(range(len(known.terms)))]
        vectors += [{s: -ONE} for s in amounts if s not in siphon]
        cone = Cone([{row[s]: w for s, w in v.items() if w and s in row} for v in vectors], [0])
        if cone.blocked is None and solve(cone, self.prover.solver)[0]:
            return []
        u: dict[int, Rational] = cone.separator([0])
        c = whole({s: u[r] for s, r in row.items() if r in u})
        return [c] if never_falls(known, c) else []


def find_persistent(prover: Prover) -> None:
    known = prover.known
    if all(s in known.persistent or s in known.facts[Fact.VANISHES] for s in known.enduring):
        return
    if prover.is_cut_short:
        return
    prover.obstacles = {}
    search = _Search(prover)
    root = search.siphons.largest()
    search.explore(root)
    step = search.step(root)
    if step.species and prover.offer(step):
        prover.is_cut_short = False  # with more known, another search may get further
