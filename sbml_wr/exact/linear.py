"""Exact Gaussian elimination on sparse rows. Dense libraries do not reach 10,000 complexes."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, TypeVar

from .numbers import ONE, ZERO, Rational

K = TypeVar("K", bound=Hashable)
R = TypeVar("R", bound=Hashable)


def subtract(row: dict[K, Rational], factor: Rational, other: Mapping[K, Rational]) -> None:
    """row -= factor * other, in place, leaving no zeros."""
    for key, entry in other.items():
        if value := row.get(key, ZERO) - factor * entry:
            row[key] = value
        else:
            row.pop(key, None)


def transpose(columns: Mapping[K, Mapping[R, Rational]]) -> dict[R, dict[K, Rational]]:
    rows: dict[R, dict[K, Rational]] = {}
    for key, column in columns.items():
        for row, entry in column.items():
            rows.setdefault(row, {})[key] = entry
    return rows


def inner(u: Mapping[K, Rational], v: Mapping[K, Rational]) -> Rational:
    return sum([u[key] * entry for key, entry in v.items() if key in u], ZERO)


def echelon(
    matrix: Iterable[Mapping[K, Rational]], prefer: Callable[[K], Any] | None = None
) -> dict[K, dict[K, Rational]]:
    """Independent rows by pivot, each with 1 at its pivot and no earlier pivot.

    A row's pivot is its column of least `prefer`. Short rows and rare columns go first, which
    keeps the rows sparse.
    """
    rows = dict(enumerate(dict(row) for row in matrix))
    users: dict[K, set[int]] = defaultdict(set)
    for number, row in rows.items():
        for key in row:
            users[key].add(number)
    queue = [(len(row), number) for number, row in rows.items()]
    heapq.heapify(queue)
    pivots: dict[K, dict[K, Rational]] = {}
    while queue:
        length, number = heapq.heappop(queue)
        if not length or len(rows.get(number, ())) != length:
            continue
        row = rows.pop(number)
        for key in row:
            users[key].discard(number)
        pivot = min(row, key=prefer or (lambda key: len(users[key])))
        scale = row[pivot]
        pivots[pivot] = row = {key: entry / scale for key, entry in row.items()}
        for other in list(users[pivot]):
            target = rows[other]
            subtract(target, target[pivot], row)
            for key in row:
                (users[key].add if key in target else users[key].discard)(other)
            heapq.heappush(queue, (len(target), other))
    return pivots


def reduced_echelon(
    matrix: Iterable[Mapping[K, Rational]], prefer: Callable[[K], Any] | None = None
) -> dict[K, dict[K, Rational]]:
    """As `echelon`, with each pivot in its own row alone."""
    pivots = echelon(matrix, prefer)
    for pivot, row in reversed(pivots.items()):
        for key in [key for key in row if key != pivot and key in pivots]:
            subtract(row, row[key], pivots[key])
    return pivots


def back_substitute(pivots: dict[K, dict[K, Rational]], x: dict[K, Rational]) -> dict[K, Rational]:
    """The kernel vector of an echelon form that agrees with `x` off the pivots."""
    x = {key: value for key, value in x.items() if key not in pivots}
    for pivot, row in reversed(pivots.items()):
        x[pivot] = -inner(x, row)
    return x


def rank(matrix: Iterable[Mapping[K, Rational]]) -> int:
    return len(echelon(matrix))


def kernel(
    matrix: Iterable[Mapping[K, Rational]],
    columns: Iterable[K],
    prefer: Callable[[K], Any] | None = None,
) -> dict[K, dict[K, Rational]]:
    """A basis of the kernel: for each free column, the vector with 1 there and 0 at the others."""
    pivots = reduced_echelon(matrix, prefer)
    basis = {key: {key: ONE} for key in columns if key not in pivots}
    for pivot, row in pivots.items():
        for key, entry in row.items():
            if key != pivot:
                basis[key][pivot] = -entry
    return basis
