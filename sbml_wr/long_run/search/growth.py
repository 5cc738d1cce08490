"""Looks for sums and boxes that bound species, and for sums that grow or stay finite."""

from collections import Counter
from contextlib import suppress
from typing import NamedTuple

from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.expressions import halfway
from sbml_wr.exact.graph import reachable, strong_components
from sbml_wr.exact.intervals import INF, POSITIVE, REAL, End, Interval, between
from sbml_wr.exact.numbers import ONE, ZERO, Rational, outward
from sbml_wr.limits import Budget
from sbml_wr.long_run.rules.boxes import Faces, InvariantBox, is_above_zero, is_finite
from sbml_wr.long_run.rules.fates import Fact
from sbml_wr.long_run.rules.knowledge import Orders
from sbml_wr.long_run.rules.steps import (
    Drained,
    Exhausted,
    Grows,
    LinearGrowth,
    Monotone,
    drained_part,
    drains_of,
    is_linear,
)
from sbml_wr.solvers.cone import Cone

from .prover import Prover, Sums, solve, whole

_COMPARED = 60  # species whose sums are sorted by length, since short sums give better bounds

_BOXED = 20  # variables of a model in which a box is looked for
_WORK = 15_000  # interval operations of the search for a box
_MOVES = 12  # of one face, after which it is given up
_PIECES = (1, 16)  # into which a face is cut, at first and if that is not enough
_BISECTIONS = 3  # between a level that fails and one that holds
_STRIDES = [Rational(9, 8), *map(Rational, (2, 16, 10**3, 10**6, 10**12))]


def find_monotone(prover: Prover) -> None:
    known = prover.known
    if all(s in known.bounded for s in known.continuous):
        return
    sums = Sums(known.continuous, prover.vectors(prover.unspent), prover.solver)
    plainest = {
        s: next(sums.through(s)) for s in list(sums.widest)[:_COMPARED] if s not in known.bounded
    }
    for s in sorted(sums.widest, key=lambda s: len(plainest.get(s, sums.widest))):
        if s not in known.bounded:
            prover.offer_one(Monotone, sums.through(s))


def find_linear_growth(prover: Prover) -> None:
    known = prover.known
    lasting = known.facts[Fact.NO_BLOW_UP]
    while rest := [s for s in known.system.species if s not in lasting]:
        if [s for s in rest if prover.offer_one(LinearGrowth, [{s: ONE}])]:
            continue
        species = dict.fromkeys(known.system.species, ONE)
        while True:
            steep = [j for j in range(len(known.terms)) if not is_linear(known, j, species)]
            widest = Sums(species, prover.vectors(steep), prover.solver).widest
            if len(widest) == len(species):
                break
            species = widest
        if all(s in lasting for s in widest) or not prover.offer_one(LinearGrowth, [widest]):
            return


def find_drained(prover: Prover) -> None:
    while True:
        drains = _possible_drains(prover)
        if [s for s in drains if prover.offer_one(Drained, [{s: ONE}])]:
            continue
        if not (sums := _drained_sums(prover, drains)) or not _offer_each(prover, sums):
            return


def _offer_each(prover: Prover, sums: Sums) -> bool:
    bounded = prover.known.bounded
    before = len(bounded)
    for s in sums.widest:
        if s not in bounded:
            prover.offer_one(Drained, sums.through(s))
    return len(bounded) > before


def _possible_drains(prover: Prover) -> Orders:
    known = prover.known
    drains: Orders = {}
    for s in known.continuous:
        if s not in known.bounded:
            drains |= drains_of(known, {s: ONE})
    return drains


def _drained_sums(prover: Prover, drains: Orders) -> Sums | None:
    """Give up the drains that no sum can use, until the others all work together."""
    known = prover.known
    species = [s for s in known.continuous if s in drains or s in known.bounded]
    while drains:
        strong = [j for j in prover.unspent if not known.is_outgrown(j, drains)]
        sums = Sums(species, prover.vectors(strong), prover.solver)
        found = drains_of(known, sums.widest)
        working = {s: min(n, drains[s]) for s, n in found.items() if s in drains}
        part = drained_part(known, sums.widest, working)
        if working == drains and len(part) == len(sums.widest):
            return sums
        drains, species = working, [s for s in species if s in part or s in known.bounded]
    return None


def find_unbounded(prover: Prover) -> None:
    known = prover.known
    for s in known.continuous:
        decided = s in known.bounded or s in known.facts[Fact.UNBOUNDED]
        if not decided and s in known.forward_complete:
            prover.offer_one(Grows, [{s: ONE}])


def find_exhausted(prover: Prover) -> None:
    """By Farkas' lemma, a rate is in some flow that lowers no species, or lowers a sum for good."""
    known = prover.known
    species = [s for s in known.continuous if s in known.forward_complete]
    row = {s: r for r, s in enumerate(species)}
    while True:
        terms = prover.unspent
        vectors = [*(known.terms[j].vector for j in terms)]
        vectors += prover.vectors([j for j in terms if not known.signed[j]], -1)
        columns = [{row[s]: w for s, w in vector.items() if s in row} for vector in vectors]
        cone = Cone(columns + [{row[s]: -ONE} for s in species if s not in known.bounded])
        flow = solve(cone, prover.solver)
        before = len(known.spent)
        # A rate in one species goes first, since it settles that species and all its rates.
        for n in sorted(range(len(terms)), key=lambda n: len(known.nonpersistent_part(terms[n]))):
            if not flow[n] and terms[n] not in known.spent:
                u = cone.separator([n])
                prover.offer_one(Exhausted, [whole({species[r]: -u[r] for r in sorted(u)})])
        if len(known.spent) - before <= flow[: len(terms)].count(ZERO):
            return


class _OutOfWork(Exception):
    pass


class _Face(NamedTuple):
    """Its levels are multiplied by `sign`, so that outward is always up."""

    variable: str
    sign: int


def find_box(prover: Prover, sums: list[Vector]) -> None:
    """Grow a box from the start: each face that the run could cross moves out until it holds.

    Parts that feed back on each other are taken together, from upstream to downstream.
    """
    known = prover.known
    variables, unbounded = known.whole.variables, known.facts[Fact.UNBOUNDED]
    wanted = [s for s in variables if s not in known.bounded and s not in unbounded]
    if not wanted or len(variables) > _BOXED:
        return
    sums = [c for c in sums if known.maxima(c)]
    sides: dict[str, Interval] = {}
    with suppress(_OutOfWork):
        faces = Faces(known, sums, Budget(_WORK, _OutOfWork))
        growth = _Growth(faces)
        is_open = [s for s in variables if faces.given.get(s, REAL).high == INF]
        graph = {s: sorted(faces.inputs(s).intersection(is_open)) for s in variables}
        upstream = {x for s in wanted for x in reachable(graph, s)}
        for part in strong_components({s: graph[s] for s in variables if s in upstream})[::-1]:
            prover.solver.seconds_left()
            inputs = {x for s in part for x in graph[s]}.difference(part, faces.given)
            if inputs <= sides.keys():
                sides |= growth.enclose([s for s in variables if s in part])
    if any(is_finite(side) for s, side in sides.items() if s in wanted):
        prover.offer(InvariantBox(tuple(sums), sides))


class _Growth:
    def __init__(self, faces: Faces) -> None:
        self._faces = faces
        self._box = dict(faces.given)
        self._pieces: dict[_Face, int] = {}  # that a face has needed

    def enclose(self, part: list[str]) -> dict[str, Interval]:
        """Find the sides of some variables, or none if a rate may lack a value between them."""
        faces, box = self._faces, self._box
        box |= {s: faces.start(s) for s in part}
        inputs = {s: faces.inputs(s) for s in part}
        queue = [_Face(s, sign) for s in part for sign in (1, -1)]
        moves = Counter[_Face]()
        while queue:
            s, sign = face = queue.pop(0)
            if not faces.holds(box, s, sign, self._pieces.get(face, 1)):
                moves[face] += 1
                box[s] = self._widened(face, moves[face] > _MOVES)
                users = (_Face(x, side) for x in part if s in inputs[x] for side in (1, -1))
                queue += [other for other in users if other not in queue and other != face]
        if all(faces.is_defined(box, s) for s in part):
            return {s: _plain(box[s]) for s in part}
        box |= {s: faces.given.get(s, REAL) for s in part}
        return {}

    def _widened(self, face: _Face, is_tired: bool) -> Interval:
        """Move a face to a near level that holds. One that keeps moving goes to zero or beyond."""
        s, sign = face
        now = self._box[s].scaled(Rational(sign)).high
        for pieces in _PIECES:
            if pieces < self._pieces.get(face, 1):
                continue
            if is_tired:
                levels = sorted(level for level in self._marks(face) if level > now)
            else:
                levels = [Rational(now)] * (pieces > self._pieces.get(face, 1))
                levels += self._levels(face, Rational(now))
            self._pieces[face], before = pieces, self._pieces.get(face, 1)
            if (level := self._nearest(face, now, levels)) is not None:
                return self._moved(face, level)
            if sign < 0 < self._box[s].low:
                side = self._moved(face, ZERO) & POSITIVE
                if self._faces.holds(self._box | {s: side}, s, sign, pieces):
                    return side
            self._pieces[face] = before
        return self._moved(face, INF)

    def _nearest(self, face: _Face, failed: End, levels: list[Rational]) -> Rational | None:
        def holds(level: Rational) -> bool:
            box = self._box | {face.variable: self._moved(face, level)}
            return self._faces.holds(box, *face, self._pieces[face])

        for level in levels:
            if holds(level):
                is_exact = level == failed or level in self._marks(face)
                for _ in range(0 if is_exact else _BISECTIONS):
                    middle = _short(halfway(failed, level))
                    if middle < level and holds(middle):
                        level = middle
                    else:
                        failed = middle
                return level
            failed = level
        return None

    def _moved(self, face: _Face, level: End) -> Interval:
        s, sign = face
        side = self._box[s].scaled(Rational(sign))
        side = Interval(side.low, level, side.below, between(side.low, level).above)
        return side.scaled(Rational(sign)) & self._faces.given.get(s, REAL)

    def _marks(self, face: _Face) -> set[Rational]:
        """A rate often turns at 0 or 1, at a total, at a reversal potential or at a threshold."""
        s, field = face.variable, self._faces.field
        levels = {ZERO, field.scope.value(field.volume(s)), *field.rate(s).zeros(s)}
        levels.add(self._faces.thresholds.get(s, ZERO))
        return {face.sign * level for level in levels}

    def _levels(self, face: _Face, now: Rational) -> list[Rational]:
        field = self._faces.field
        low, high = self._box[face.variable]
        width = Rational(high - low) if high - low < INF else ZERO
        unit = abs(now) or width or field.scope.value(field.volume(face.variable)) / 10**6
        levels = {_short(unit * stride) for stride in _STRIDES}
        if now < 0:
            levels |= {_short(now / stride) for stride in _STRIDES[:4]}
        return sorted(level for level in levels | self._marks(face) if level > now)


def _short(level: Rational) -> Rational:
    return outward(ZERO, level, digits=3)[1]


def _plain(side: Interval) -> Interval:
    """Keep of a side what a certificate can hold."""
    return between(*side) & POSITIVE if is_above_zero(side) else between(*side)
