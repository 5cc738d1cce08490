"""One stage of a proof under way: steps are proposed, and kept if the rules accept them."""

from collections.abc import Iterable, Iterator, Sequence

from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.linear import inner
from sbml_wr.exact.numbers import ONE, ZERO, Rational, smallest_integers
from sbml_wr.long_run.rules.knowledge import Knowledge, Step
from sbml_wr.long_run.rules.steps import apply
from sbml_wr.results.certificate import Invalid
from sbml_wr.solvers.cone import Cone
from sbml_wr.solvers.solver import Solver
from sbml_wr.solvers.support import resolve

_EXACT_ROWS = 40  # up to which the exact simplex is quicker than loading a solver


class Prover:
    def __init__(self, known: Knowledge, solver: Solver) -> None:
        self.known, self.solver = known, solver
        self.steps: list[Step] = []
        self.obstacles: dict[str, frozenset[str]] = {}  # a siphon that holds the species
        self.is_cut_short = False

    def offer(self, step: Step) -> bool:
        try:
            apply(self.known, step)
        except Invalid:
            return False
        self.steps.append(step)
        return True

    def offer_one(self, rule: type[Step], sums: Iterable[Vector]) -> bool:
        return any(self.offer(rule((c,))) for c in sums)

    def vectors(self, terms: Iterable[int], sign: int = 1) -> Iterator[Vector]:
        """Yield each term's vector times `sign`, and its opposite too if the rate has no sign."""
        for j in terms:
            vector = self.known.terms[j].vector
            if sign > 0 or not self.known.signed[j]:
                yield vector
            if sign < 0 or not self.known.signed[j]:
                yield {s: -w for s, w in vector.items()}

    @property
    def unspent(self) -> list[int]:
        return [j for j in range(len(self.known.terms)) if j not in self.known.spent]


def solve(cone: Cone, solver: Solver) -> list[Rational]:
    solver.seconds_left()
    resolve([cone], solver if len(cone.rows) > _EXACT_ROWS else None)
    return cone.point()


def whole(c: Vector) -> Vector:
    """Scale a sum to small whole numbers, or else so that its first weight is 1 or -1."""
    numbers = smallest_integers(list(c.values()))
    if max(map(abs, numbers)) > 1000:
        numbers = [n / abs(numbers[0]) for n in numbers]
    return dict(zip(c, numbers, strict=True))


class Sums:
    """The sums with positive weights that none of the vectors raises.

    `widest` is the one that holds the most species, and that the most vectors lower.
    """

    def __init__(self, species: Iterable[str], vectors: Iterable[Vector], solver: Solver) -> None:
        self._columns: dict[str, dict[int, Rational]] = {s: {} for s in species}
        self._rows = _distinct(vectors, self._columns)
        for r, row in enumerate(self._rows):
            for s, w in row.items():
                self._columns[s][r] = w
        slacks = [{r: ONE} for r in range(len(self._rows))]
        point = solve(Cone([*self._columns.values(), *slacks]), solver)
        self.widest = {s: c for s, c in zip(self._columns, point, strict=False) if c}

    def through(self, seed: str) -> Iterator[Vector]:
        """Sums that hold a species of `widest`, the plainest first."""
        for c in (self._built(seed), self._trimmed(seed), self.widest):
            if c:
                yield whole({s: c[s] for s in self.widest if s in c})

    def _built(self, seed: str) -> Vector | None:
        """While a vector raises the sum, add just enough of a species that the vector lowers."""
        c, queue = {seed: ONE}, list(self._columns[seed])
        for _ in range(3 * len(self.widest)):
            if (r := self._violated(c, queue)) is None:
                return c
            s = self._relief(r, c)
            c[s] = c.get(s, ZERO) - inner(c, self._rows[r]) / self._rows[r][s]
            queue += self._columns[s]
        return None

    def _trimmed(self, seed: str) -> Vector:
        c, queue = {seed: self.widest[seed]}, list(self._columns[seed])
        while (r := self._violated(c, queue)) is not None:
            s = self._relief(r, c, new=True)
            c[s] = self.widest[s]
            queue += self._columns[s]
        return c

    def _violated(self, c: Vector, queue: list[int]) -> int | None:
        while queue:
            if inner(c, self._rows[r := queue.pop()]) > 0:
                return r
        return None

    def _relief(self, r: int, c: Vector, new: bool = False) -> str:
        lowered = [s for s, w in self._rows[r].items() if w < 0 and s in self.widest]
        return min(lowered, key=lambda s: (new and s in c, len(self._columns[s])))


def _distinct(
    vectors: Iterable[Vector], species: dict[str, dict[int, Rational]]
) -> Sequence[Vector]:
    """Drop the vectors that are multiples of others, or that raise none of the species."""
    rows: dict[tuple[tuple[str, bool], ...], list[Vector]] = {}
    for vector in vectors:
        row = {s: w for s, w in vector.items() if s in species}
        if row and max(row.values()) > 0:
            unit = abs(row[min(row)])
            row = {s: w / unit for s, w in row.items()}
            alike = rows.setdefault(tuple(sorted((s, w > 0) for s, w in row.items())), [])
            if row not in alike:
                alike.append(row)
    return [row for alike in rows.values() for row in alike]
