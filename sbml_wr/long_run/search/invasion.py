"""The invasion test: whether some species, where all of them are rare, grow or decline."""

from collections.abc import Iterator

from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.graph import adjacency, components, strong_components
from sbml_wr.exact.linear import inner
from sbml_wr.exact.numbers import ONE, ZERO, round_down
from sbml_wr.long_run.rules.fates import Fact, Rule, Step
from sbml_wr.long_run.rules.knowledge import Knowledge
from sbml_wr.long_run.rules.limits import Box
from sbml_wr.long_run.rules.siphons import invades
from sbml_wr.theory.conservation import laws_of

from .prover import Prover
from .sums import Sums, whole

_SPECIES = 60  # of a system whose limits are worked out
_TERMS = 400
_GROUPS = 12  # that one search for siphons tests


def is_small(known: Knowledge) -> bool:
    return len(known.system.species) <= _SPECIES and len(known.terms) <= _TERMS


def find_limits(prover: Prover, earlier: list[Step]) -> None:
    """Narrow by each species, the conservation laws, the sums so far, and what dies out."""
    known = prover.known
    steps = [step for step in earlier + prover.steps if step.rule in (Rule.MONOTONE, Rule.DRAINED)]
    sums = [c for step in steps for c in step.sums]
    species = [s for s in known.continuous if s in known.enduring]
    vectors = [{s: w for s, w in t.vector.items() if s in known.enduring} for t in known.terms]
    sums += laws_of(vectors, species, [term.monomial for term in known.terms])
    sums += [dict.fromkeys(c, ONE) for c in sums if min(c.values()) > 0]
    sums += [dict.fromkeys(group, ONE) for group in _pools(known, species)]
    sums = [
        c
        for n, c in enumerate(sums)
        if len(c) > 1 and c.keys() <= known.enduring and c not in sums[:n]
    ]
    prover.offer(Step(Rule.LIMITS, tuple(sums)))
    undecided = [
        s for s in species if s not in known.persistent and s not in known.facts[Fact.VANISHES]
    ]
    box = Box(known)
    dying = [c for group in _groups(known, undecided) if (c := _weights(prover, box, group, 1))]
    if dying:
        prover.offer(Step(Rule.LIMITS, (*sums, *dying)))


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
        if w < 0 < v and s in known.enduring and other in known.enduring
    ]
    yield from map(list, components(species, links))


def _groups(known: Knowledge, species: list[str]) -> Iterator[tuple[str, ...]]:
    """Those that make each other, as the infected classes of one disease do."""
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
