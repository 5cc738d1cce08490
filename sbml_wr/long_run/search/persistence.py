"""Rules out the siphons without listing them: find a sum in the largest, and branch on it."""

from collections.abc import Iterator

from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.graph import adjacency, components, strong_components
from sbml_wr.exact.linear import inner
from sbml_wr.exact.numbers import ONE, ZERO, Rational, round_down
from sbml_wr.limits import Budget
from sbml_wr.long_run.rules.fates import Fact, Generality
from sbml_wr.long_run.rules.knowledge import Knowledge, Step
from sbml_wr.long_run.rules.limits import Box
from sbml_wr.long_run.rules.siphons import Case, NoSiphonEmpties, Siphons, invades, never_falls
from sbml_wr.long_run.rules.steps import Drained, Limits, Monotone
from sbml_wr.solvers.cone import Cone
from sbml_wr.theory.conservation import laws_of

from .prover import Prover, Sums, solve, whole

_WORK = 1_500_000  # terms and species looked at, over all branches of one search
_TRIED = 3  # sums, of which the one with the fewest branches is taken
_PROGRAM = 150  # a linear program costs as much as this many looks at each term

_SPECIES = 60  # of a system whose limits are worked out
_TERMS = 400
_GROUPS = 12  # that one search for siphons tests


class _Search:
    def __init__(self, prover: Prover) -> None:
        self.prover, self.known = prover, prover.known
        self.siphons = Siphons(self.known, Budget(_WORK))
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
            if self.siphons.budget.is_spent:
                self.prover.is_cut_short = True
                self.open |= case.siphon
            elif cuts := self._cuts_in(case.siphon):
                self._splits[case] = self._best_split(case, cuts)
                cases += self._splits[case][1]
            else:
                self.prover.obstacles |= dict.fromkeys(case.siphon - self.open, case.siphon)
                self.open |= case.siphon

    def step(self, root: Case) -> NoSiphonEmpties:
        """List the branches in the order in which the rule meets them."""
        claimed = self.siphons.candidates - self.open
        used: dict[int, int] = {}
        branches, cases = [], [root]
        while cases:
            if not claimed.isdisjoint((case := cases.pop()).siphon):
                n, parts = self._splits[case]
                branches.append(used.setdefault(n, len(used)))
                cases += parts
        species = tuple(s for s in self.known.system.species if s in claimed)
        return NoSiphonEmpties(tuple(self.cuts[n] for n in used), species, tuple(branches))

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
        self.siphons.budget.spend(_PROGRAM * self.siphons.size)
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
        start = {
            s: known.system.start[s].amount for s in known.continuous if s in known.forward_complete
        }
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
    if all(
        s in known.persistent or s in known.facts[Fact.VANISHES] for s in known.forward_complete
    ):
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


def is_small(known: Knowledge) -> bool:
    return len(known.system.species) <= _SPECIES and len(known.terms) <= _TERMS


def find_limits(prover: Prover, earlier: list[Step]) -> None:
    """Narrow by each species, the conservation laws, the sums so far, and what dies out."""
    known = prover.known
    steps = [step for step in earlier + prover.steps if isinstance(step, Monotone | Drained)]
    sums = [c for step in steps for c in step.sums]
    species = [s for s in known.continuous if s in known.forward_complete]
    vectors = [
        {s: w for s, w in t.vector.items() if s in known.forward_complete} for t in known.terms
    ]
    sums += laws_of(vectors, species, [term.monomial for term in known.terms])
    sums += [dict.fromkeys(c, ONE) for c in sums if min(c.values()) > 0]
    sums += [dict.fromkeys(group, ONE) for group in _pools(known, species)]
    sums = [
        c
        for n, c in enumerate(sums)
        if len(c) > 1 and c.keys() <= known.forward_complete and c not in sums[:n]
    ]
    prover.offer(Limits(tuple(sums)))
    undecided = [
        s for s in species if s not in known.persistent and s not in known.facts[Fact.VANISHES]
    ]
    box = Box(known)
    dying = [c for group in _groups(known, undecided) if (c := _weights(prover, box, group, 1))]
    if dying:
        prover.offer(Limits((*sums, *dying)))


class Invasions:
    def __init__(self, prover: Prover) -> None:
        self._prover = prover
        self._tried: set[tuple[str, ...]] = set()

    def within(self, siphon: list[str]) -> list[Vector]:
        known = self._prover.known
        for group in _groups(known, siphon) if known.sums else ():
            if group in self._tried or len(self._tried) >= _GROUPS:
                continue
            self._tried.add(group)
            box = Box(known, face=group)
            box.narrow(known.sums)
            if (c := _weights(self._prover, box, group, -1)) and invades(known, c):
                return [c]
        return []


def _pools(known: Knowledge, species: list[str]) -> Iterator[list[str]]:
    """Species that turn into each other, such as the classes of one population."""
    links = [
        (s, other)
        for term in known.terms
        for s, w in term.vector.items()
        for other, v in term.vector.items()
        if w < 0 < v and s in known.forward_complete and other in known.forward_complete
    ]
    yield from map(list, components(species, links))


def _groups(known: Knowledge, species: list[str]) -> Iterator[tuple[str, ...]]:
    """Yield groups of species that make each other, as the infected classes of a disease do."""
    inside = set(species)
    edges = [
        (s, made)
        for term in known.terms
        for held in [[s for s, _ in term.monomial if s in inside]]
        if len(held) == 1
        for s in held
        for made, w in term.vector.items()
        if w > 0 and made in inside
    ]
    for component in strong_components(adjacency(species, edges)):
        group = tuple(s for s in species if s in component)
        if any(a in component and b in component for a, b in edges):
            yield group


def _weights(prover: Prover, box: Box, group: tuple[str, ...], sign: int) -> Vector | None:
    """Weights under which each species of the group lowers the sum, or with sign -1 raises it."""
    known = prover.known
    columns: dict[str, Vector] = {s: {} for s in group}
    for j in sorted({j for s in group for j in known.changing[s]}):
        if (holder := box.holder(j, group)) is None:
            continue
        low, high = box.rate(j, ((holder, 1),))
        changes = {s: sign * w for s, w in known.terms[j].vector.items() if s in group}
        for s, w in changes.items():
            rate = high if w > 0 else low
            if isinstance(rate, float):
                return None
            columns[holder][s] = columns[holder].get(s, ZERO) + w * rate
    # The margin, one more species that all of them raise, makes each inequality strict.
    rows = [{s: w for s, w in column.items() if w} | {"": ONE} for column in columns.values()]
    c = Sums([*group, ""], rows, prover.solver).widest
    if "" not in c:
        return None
    del c[""]
    for digits in (1, 2, 4, 8):
        short = {s: round_down(weight / max(c.values()), digits + 1) for s, weight in c.items()}
        if all(inner(short, row) < 0 for row in rows):
            return whole(short)
    return c
