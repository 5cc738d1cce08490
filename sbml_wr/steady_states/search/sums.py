"""Which sums of the ODEs, and later of the equations, are worth solving."""

import random
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import TypeVar

from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.linear import reduced_echelon, subtract
from sbml_wr.exact.numbers import ONE, Rational
from sbml_wr.solvers.cone import Cone
from sbml_wr.solvers.solver import Solver
from sbml_wr.solvers.support import resolve
from sbml_wr.steady_states.rules.elimination import Stage
from sbml_wr.steady_states.rules.equations import Combine, Odes, Rate
from sbml_wr.steady_states.rules.rings import from_flint

K = TypeVar("K", bound=Hashable)

_LINEAR_WORK = 30_000  # operations on exact numbers, of which a long one counts as several


def rising_sum(odes: Odes, solver: Solver | None) -> Vector | None:
    """A sum of amounts that no term lowers and some term raises, if there is one."""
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
    """Species whose ODEs give all the others, and are short.

    None if the numbers swell, as they then would in any other exact linear algebra on the ODEs.
    """
    chosen, work = [], 0
    pivots: list[tuple[Rate, dict[Rate, Rational]]] = []
    for species in sorted(odes.species, key=lambda s: len(odes.rows[s])):
        row = dict(odes.rows[species])
        for pivot, earlier in pivots:
            if pivot in row:
                subtract(row, ratio := row[pivot] / earlier[pivot], earlier)
                work += len(earlier) * (1 + ratio.denominator.bit_length() // 200)
        if work > _LINEAR_WORK:
            return None
        if row:
            chosen.append(species)
            pivots.append((next(iter(row)), row))
    return chosen


def reduced_sums(odes: Odes, species: Sequence[str], draw: random.Random) -> list[Vector]:
    """A basis in which each sum has a term of its own. Quotients are kept apart first."""
    order = {rate: (not rate.denominator, draw.random()) for rate in odes.terms}
    sums = _reduced([odes.rows[s] for s in species], order)
    return [{species[i]: n for i, n in multiples.items()} for multiples in sums]


def combinations(stage: Stage, draw: random.Random) -> Iterator[Combine]:
    """Sums of the equations in which monomials cancel: of two, and then of any number."""
    stage.ring.spend(sum(len(e.p) for e in stage.equations))
    rows = [{y: from_flint(c) for y, c in e.p.terms()} for e in stage.equations]
    for i, row in enumerate(rows):
        for j, other in enumerate(rows[:i]):
            ratios = Counter(c / other[y] for y, c in row.items() if y in other)
            for ratio, _ in ratios.most_common(3):
                yield Combine(i if len(row) >= len(other) else j, {i: ONE, j: -ratio})
    if len(rows) > 2:
        order = {y: -int(sum(y)) + 2 * draw.random() for row in rows for y in row}
        stage.ring.spend(len(order) * len(rows))
        for multiples in _reduced(rows, order):
            if len(multiples) > 2:
                yield Combine(max(multiples, key=lambda i: len(rows[i])), multiples)


def _reduced(
    rows: Sequence[Mapping[K, Rational]], order: Mapping[K, float | tuple[bool, float]]
) -> list[dict[int, Rational]]:
    """The multiples of the rows that make their reduced echelon form, with pivots in this order."""
    column = {key: n for n, key in enumerate(sorted(order, key=order.__getitem__))}
    first = len(column)  # the columns from here on record the multiples
    marked = [
        {column[k]: c for k, c in row.items()} | {first + i: ONE} for i, row in enumerate(rows)
    ]
    return [
        {n - first: c for n, c in row.items() if n >= first}
        for row in reduced_echelon(marked, prefer=lambda n: n).values()
    ]
