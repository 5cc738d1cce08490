"""Chooses the steps of an elimination: the cheapest first, with a few restarts."""

import random
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeVar

from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.linear import reduced_echelon, subtract
from sbml_wr.exact.numbers import ONE, Rational
from sbml_wr.limits import Budget
from sbml_wr.solvers.cone import Cone
from sbml_wr.solvers.solver import Solver
from sbml_wr.solvers.support import resolve
from sbml_wr.steady_states.rules.elimination import Refused, Relation, Stage, apply, begin, solution
from sbml_wr.steady_states.rules.equations import (
    Combine,
    Derivation,
    EliminationStep,
    Isolate,
    Odes,
    Rate,
    Solve,
)
from sbml_wr.steady_states.rules.rings import Exhausted, Poly, Ring, TooLarge, from_flint

K = TypeVar("K", bound=Hashable)

_LINEAR_WORK = 30_000  # operations on exact numbers, of which a long one counts as several

_WORK = 16_000  # of all attempts together; about one unit for each term that is made
_MOST_SPECIES = 300  # each term of a polynomial has an exponent for each
_NEAR = 2  # equations left, for which noisy attempts are made too
_TRIED = 3  # steps of one kind that may fail at one stage


def rising_sum(odes: Odes, solver: Solver | None) -> Vector | None:
    """Finds a sum of amounts that no term lowers and some term raises, if there is one."""
    row = {s: i for i, s in enumerate(odes.species)}
    columns = [{row[s]: n for s, n in vector.items()} for vector in odes.terms.values()]
    signed = [all(below not in odes.poles for below, _ in r.denominator) for r in odes.terms]
    required = [j for j, is_signed in enumerate(signed) if is_signed]
    columns += [{i: -n for i, n in columns[j].items()} for j, s in enumerate(signed) if not s]
    cone = Cone(columns, required)
    resolve([cone], solver)
    if cone.blocked is None:
        fluxes = cone.point()
        idle = [j for j in required if not fluxes[j]]
    else:
        idle = [cone.blocked]
    return {odes.species[i]: n for i, n in cone.separator(idle[:1]).items() if n} if idle else None


def independent(odes: Odes) -> list[str] | None:
    """Chooses species whose ODEs are short and span all the others.

    Returns None if the numbers swell, as they would in any exact linear algebra on the ODEs.
    """
    chosen, budget = [], Budget(_LINEAR_WORK)
    pivots: list[tuple[Rate, dict[Rate, Rational]]] = []
    for species in sorted(odes.species, key=lambda s: len(odes.rows[s])):
        row = dict(odes.rows[species])
        for pivot, earlier in pivots:
            if pivot in row:
                subtract(row, ratio := row[pivot] / earlier[pivot], earlier)
                budget.spend(len(earlier) * (1 + ratio.denominator.bit_length() // 200))
        if budget.is_spent:
            return None
        if row:
            chosen.append(species)
            pivots.append((next(iter(row)), row))
    return chosen


def reduced_sums(odes: Odes, species: Sequence[str], draw: random.Random) -> list[Vector]:
    """Returns a basis of the ODEs in which each has a term of its own, a quotient if it can."""
    order = {rate: (not rate.denominator, draw.random()) for rate in odes.terms}
    sums = _reduced([odes.rows[s] for s in species], order)
    return [{species[i]: n for i, n in multiples.items()} for multiples in sums]


def combinations(stage: Stage, draw: random.Random) -> Iterator[Combine]:
    """Yields sums of the equations in which monomials cancel: of two, and then of any number."""
    stage.ring.budget.spend(sum(len(e.p) for e in stage.equations))
    rows = [{y: from_flint(c) for y, c in e.p.terms()} for e in stage.equations]
    for i, row in enumerate(rows):
        for j, other in enumerate(rows[:i]):
            ratios = Counter(c / other[y] for y, c in row.items() if y in other)
            for ratio, _ in ratios.most_common(3):
                yield Combine(i if len(row) >= len(other) else j, {i: ONE, j: -ratio})
    if len(rows) > 2:
        order = {y: -int(sum(y)) + 2 * draw.random() for row in rows for y in row}
        stage.ring.budget.spend(len(order) * len(rows))
        for multiples in _reduced(rows, order):
            if len(multiples) > 2:
                yield Combine(max(multiples, key=lambda i: len(rows[i])), multiples)


def _reduced(
    rows: Sequence[Mapping[K, Rational]], order: Mapping[K, float | tuple[bool, float]]
) -> list[dict[int, Rational]]:
    """Returns the multiples of the rows that give their reduced echelon form in this order."""
    column = {key: n for n, key in enumerate(sorted(order, key=order.__getitem__))}
    first = len(column)  # the columns from here on record the multiples
    marked = [
        {column[k]: c for k, c in row.items()} | {first + i: ONE} for i, row in enumerate(rows)
    ]
    return [
        {n - first: c for n, c in row.items() if n >= first}
        for row in reduced_echelon(marked, prefer=lambda n: n).values()
    ]


class Attempt(NamedTuple):
    reduced: bool = False  # whether it starts from the reduced echelon form of the ODEs
    growth: int = 800  # terms that the equations may gain
    work: int = 6_000
    reserve: int = 0  # more work, for one that is near its end and has needed no condition
    seed: int = 0  # other than 0, it adds noise to the choice of steps


# A short answer is usually reached without swelling, so the frugal attempts go first.
_ATTEMPTS = [
    *(Attempt(reduced, growth=40, work=1_500) for reduced in (False, True)),
    *(Attempt(reduced, reserve=25_000) for reduced in (False, True)),
    *(Attempt(seed % 2 == 0, growth=150, work=2_000, seed=seed) for seed in range(1, 7)),
]


class Elimination(NamedTuple):
    sums: tuple[Vector, ...]
    stage: Stage
    limited: bool = False  # a bound on size or work may be why it stopped

    @property
    def derivation(self) -> Derivation:
        return Derivation(self.sums, self.stage.steps)


def eliminate(odes: Odes, solver: Solver | None = None, last: str = "") -> Elimination | None:
    """Returns the attempt that gets furthest, or None if the equations are too large to begin.

    The species `last` is only solved for in an equation that holds no other.
    """
    if (species := independent(odes)) is None:
        return None
    ring = Ring(odes, _WORK)
    if rising := rising_sum(odes, solver):
        return Elimination((rising,), begin(ring, odes, [rising]))
    if len(odes.species) > _MOST_SPECIES:
        return None
    scale = 1 + len(species) // 40  # even the plainest steps cost something
    budget, best = Budget(scale * _WORK), None
    exhaustive = set()  # the starts from which no bound was met, so that more room would not help
    for attempt in _ATTEMPTS:
        if solver:
            solver.seconds_left()
        if attempt.seed and (not best or len(best.stage.equations) > _NEAR):
            break
        if not attempt.seed and attempt.reduced in exhaustive:
            continue
        search = Search(attempt, last)
        sums = [{s: ONE} for s in species]
        if attempt.reduced:
            sums = reduced_sums(odes, species, search.draw)
        ring.allow(given := min(scale * attempt.work, budget.left))
        with suppress(TooLarge):
            path = search.run(begin(ring, odes, sums))
            found = Elimination(tuple(sums), _worth_showing(path), search.limited)
            best = min(best or found, found, key=lambda e: _rank(e.stage))
            if not search.limited:
                exhaustive.add(attempt.reduced)
        budget.spend(given if search.limited else max(0, given - ring.budget.left))
        if budget.left <= 0 or (best and _is_final(best.stage)):
            break
    return best


def repeated(derivation: Derivation, ring: Ring, odes: Odes, more: Iterable[Poly] = ()) -> Stage:
    """Takes the steps again, with `more` equations, for as long as their hypotheses hold."""
    stage = begin(ring, odes, derivation.sums, more)
    with suppress(Refused):
        for step in derivation.steps:
            stage = stage if stage.obstacle is not None else apply(stage, step)
    return stage


def replayed(found: Elimination, odes: Odes) -> Elimination:
    """Takes the steps of an elimination on ODEs of the same form, with other numbers."""
    ring = Ring(odes, _WORK * (1 + len(odes.species) // 40))
    return Elimination(found.sums, repeated(found.derivation, ring, odes))


def _is_final(stage: Stage) -> bool:
    """Whether other choices could hardly do better."""
    if stage.obstacle or not (stage.equations or stage.conditions):
        return True
    return len(stage.equations) == 1 and len(stage.equations[0].variables) == 1


def _worth_showing(path: list[Stage]) -> Stage:
    """Picks the last stage if at most one equation is left.

    Otherwise it picks the last that has not swollen, and has traded no equation for a condition.
    """
    first, last = path[0], path[-1]
    if last.obstacle or last.is_explicit or len(last.equations) == 1:
        return last
    return next(
        stage
        for stage in reversed(path)
        if len(stage.conditions) <= len(first.conditions) and stage.terms <= 40 + 2 * first.terms
    )


def _rank(stage: Stage) -> tuple[int, int, int]:
    if stage.obstacle:
        return 0, 0, 0
    return len(stage.equations) or stage.restricts_species, len(stage.conditions), stage.terms


class _Pivot(NamedTuple):
    v: int
    conditional: bool
    radical: bool
    size: int


class Search:
    """Takes the steps of one attempt."""

    def __init__(self, attempt: Attempt, last: str = "") -> None:
        self.draw, self._last = random.Random(attempt.seed), last
        self.limited = False
        self._growth, self._noise = attempt.growth, 3 if attempt.seed else 0
        self._most_terms, self._reserve = attempt.growth, attempt.reserve
        self._pivots: dict[Relation, list[_Pivot]] = {}

    def run(self, stage: Stage) -> list[Stage]:
        """Returns the stages from this one to where no step is left."""
        path = [stage]
        self._most_terms = stage.terms + self._growth
        while stage.equations and not stage.obstacle:
            try:
                after = self._step(stage)
            except Exhausted:
                is_near = len(stage.equations) <= 2 * _NEAR and len(path) > 1
                if self._reserve and is_near and len(stage.conditions) <= len(path[0].conditions):
                    stage.ring.allow(self._reserve)
                    self._reserve = 0
                    continue
                after, self.limited = None, True
            if after is None:
                break
            path.append(stage := after)
        return path

    def _step(self, stage: Stage) -> Stage | None:
        return (
            self._first(stage, self._solutions(stage, conditional=False, radical=False))
            or self._isolated(stage)
            or self._combined(stage)
            or self._first(stage, self._solutions(stage, conditional=False, radical=True))
            or self._first(stage, self._solutions(stage, conditional=True, radical=False))
            or self._first(stage, self._solutions(stage, conditional=True, radical=True))
        )

    def _try(self, stage: Stage, step: EliminationStep) -> Stage | None:
        try:
            if (after := apply(stage, step)).terms <= self._most_terms:
                return after
            self.limited = True
        except Exhausted:
            raise
        except TooLarge:
            self.limited = True
        except Refused:
            pass
        return None

    def _first(self, stage: Stage, steps: list[Solve]) -> Stage | None:
        return next(filter(None, (self._try(stage, step) for step in steps[:_TRIED])), None)

    def _solutions(self, stage: Stage, conditional: bool, radical: bool) -> list[Solve]:
        """Lists the steps of this kind, first those that may make the fewest terms."""
        load: dict[int, int] = {}
        for relation in (*stage.equations, *stage.conditions):
            for v in relation.variables:
                load[v] = load.get(v, 0) + len(relation.p)
        stage.ring.budget.spend(1 + len(load) // 10)
        costs = {}
        for i, equation in enumerate(stage.equations):
            for pivot in self._pivots_of(stage.ring, equation):
                if (pivot.conditional, pivot.radical) == (conditional, radical):
                    elsewhere = load[pivot.v] - len(equation.p)
                    cost = (pivot.size - 1.9) * elsewhere
                    noise = 1 + self._noise * self.draw.random()
                    costs[Solve(i, stage.ring.names[pivot.v])] = cost * noise, pivot.size
        return sorted(costs, key=costs.__getitem__)

    def _pivots_of(self, ring: Ring, equation: Relation) -> list[_Pivot]:
        if equation not in self._pivots:
            is_alone = sum(v < ring.species for v in equation.variables) == 1
            self._pivots[equation] = [
                p for p in _pivots(ring, equation) if is_alone or ring.names[p.v] != self._last
            ]
        return self._pivots[equation]

    def _isolated(self, stage: Stage) -> Stage | None:
        for i, equation in enumerate(stage.equations):
            after = self._try(stage, Isolate(i)) if len(equation.variables) == 1 else None
            if after and (after.obstacle is not None or _size(after) < _size(stage)):
                return after
        return None

    def _combined(self, stage: Stage) -> Stage | None:
        """Combines equations into one that is shorter, or can be solved without a condition."""
        for step in combinations(stage, self.draw):
            if not (after := self._try(stage, step)):
                continue
            if after.obstacle is not None or _size(after) < _size(stage):
                return after
            steps = self._solutions(after, conditional=False, radical=False)
            if solved := self._first(after, steps):
                return solved
        return None


def _pivots(ring: Ring, equation: Relation) -> Iterator[_Pivot]:
    for v in sorted(equation.variables):
        if v < ring.species and (found := solution(ring, equation.p, v)):
            solved, needed = found
            yield _Pivot(v, needed is not None, solved.n > ring.scales[v], len(equation.p))


def _size(stage: Stage) -> tuple[int, int, int]:
    relations = (*stage.equations, *stage.conditions)
    degree = sum(int(r.p.total_degree()) for r in relations)
    return len(relations), sum(len(r.p) + len(r.factors) for r in relations), degree
