"""The constants at which one column lies in the cone of its reactions, as linear conditions."""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.linear import reduced_echelon, subtract, transpose
from sbml_wr.exact.numbers import ZERO, Rational, smallest_integers
from sbml_wr.realization.search.problem import Arc
from sbml_wr.solvers.simplex import Row

from .programs import Budget

_Equation: TypeAlias = dict[int | str, Rational]  # in rates, by target, and constants, by name


class Bound(NamedTuple):
    """The form is a positive combination of these reactions' rates: 0 if and only if all are."""

    form: Vector
    arcs: frozenset[Arc]


class Closure(NamedTuple):
    """The positive constants at which a graph, or a part of it, has the ODEs."""

    equations: list[Vector]
    bounds: list[Bound]


def project(
    source: int, reactions: Mapping[int, Row], parts: Mapping[str, Row], budget: Budget
) -> Closure:
    """Eliminate the rates k ≥ 0 from Σ k_t reactions_t = Σ c parts_c, by double description.

    Bounds that no positive constants can reach are left out.
    """
    columns: dict[int | str, Row] = {t: {s: -n for s, n in v.items()} for t, v in reactions.items()}
    rows = transpose(columns | dict(parts.items()))
    budget.spend(len(rows) * (len(reactions) + len(parts)))
    pivots = reduced_echelon(rows.values(), prefer=lambda key: isinstance(key, str))
    rays = [row for pivot, row in pivots.items() if pivot in reactions]
    done = {t for t in reactions if t in pivots}
    for t in reactions:
        if t not in done:
            rays = _nonnegative_at(t, rays, done, budget)
            done.add(t)
    bounds = [
        Bound(_form(ray), frozenset((source, t) for t in reactions if t in ray)) for ray in rays
    ]
    return Closure(
        [_form(row) for pivot, row in pivots.items() if pivot not in reactions],
        [bound for bound in bounds if min(bound.form.values()) < 0],
    )


def _nonnegative_at(
    t: int, rays: list[_Equation], done: set[int], budget: Budget
) -> list[_Equation]:
    """The extreme equations with no negative rate at t, nor among those `done`."""
    supports = [done.intersection(ray) for ray in rays]
    kept = [ray for ray in rays if ray.get(t, ZERO) >= 0]
    budget.spend(len(rays))
    for below, first in zip(rays, supports, strict=True):
        if below.get(t, ZERO) >= 0:
            continue
        for above, second in zip(rays, supports, strict=True):
            if above.get(t, ZERO) <= 0:
                continue
            budget.spend(len(rays) // 4 + 1)
            union = first | second
            if sum(support <= union for support in supports) == 2:  # the two are adjacent
                ray = dict(below)
                subtract(ray, below[t] / above[t], above)
                kept.append(ray)
    return kept


def _form(equation: _Equation) -> Vector:
    """What the equation's rates sum to, in whole numbers."""
    form = {key: -c for key, c in equation.items() if isinstance(key, str)}
    return dict(zip(form, smallest_integers(list(form.values())), strict=True))
