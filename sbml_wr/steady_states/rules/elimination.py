"""The rules of elimination. Each checks its own hypotheses, and keeps the positive solutions.

The search only chooses steps, and the checker replays them, so both rest on this file alone.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from flint import ctx

from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.linear import subtract
from sbml_wr.exact.numbers import Rational

from .equations import Combine, EliminationStep, Isolate, Odes, Rate, Solve
from .rings import (
    ISOLATED_DEGREE,
    MOST_BITS,
    PRECISIONS,
    Poly,
    Ring,
    TooLarge,
    bits,
    constant_sign,
    evaluate,
    factors,
    positive_roots,
    sign,
    to_flint,
    variables,
)


class Refused(Exception):
    """The hypotheses of a step do not hold."""


@dataclass(frozen=True, eq=False)
class Relation:
    """A polynomial that is zero (an equation) or positive (a condition)."""

    p: Poly
    factors: tuple[Poly, ...]  # those with coefficients of both signs

    @cached_property
    def variables(self) -> frozenset[int]:
        return frozenset(variables(self.p))


class Solved(NamedTuple):
    """Variable v is the root t of a*t^n + b*t + c that `branch` picks.

    With no b it is the positive root. Otherwise n is 2, and it is (-b ± sqrt(b² - 4ac))/2a.
    """

    v: int
    n: int
    a: Poly
    b: Poly
    c: Poly
    branch: int = 1


class Obstacle(NamedTuple):
    """An equation or a condition that no positive solution can meet."""

    p: Poly
    is_equation: bool = True


@dataclass(frozen=True, eq=False)
class Stage:
    """The positive solutions are those of `equations` and `conditions`, extended by `solved`."""

    ring: Ring
    equations: tuple[Relation, ...]
    conditions: tuple[Relation, ...] = ()
    solved: tuple[Solved, ...] = ()  # each uses only what is solved later, or never
    steps: tuple[EliminationStep, ...] = ()
    obstacle: Obstacle | None = None

    @property
    def unknowns(self) -> list[int]:
        gone = {solved.v for solved in self.solved}
        return [v for v in range(self.ring.species) if v not in gone]

    @property
    def terms(self) -> int:
        return sum(len(relation.p) for relation in (*self.equations, *self.conditions))

    @property
    def restricts_species(self) -> bool:
        return any(min(c.variables) < self.ring.species for c in self.conditions)

    @property
    def is_explicit(self) -> bool:
        """Whether any positive values of the unknowns will do."""
        return not self.equations and not self.restricts_species


def summed(odes: Odes, weights: Vector) -> dict[Rate, Rational]:
    row: dict[Rate, Rational] = {}
    for species, weight in weights.items():
        subtract(row, -weight, odes.rows[species])
    return row


def has_one_sign(odes: Odes, weights: Vector) -> bool:
    """Whether the sum of amounts rises at all positive amounts, or falls at all."""
    row = summed(odes, weights)
    unsigned = any(below in odes.poles for rate in row for below, _ in rate.denominator)
    return len({c > 0 for c in row.values()}) == 1 and not unsigned


def begin(ring: Ring, odes: Odes, sums: Sequence[Vector], more: Iterable[Poly] = ()) -> Stage:
    """Returns the first stage: these sums of the ODEs and `more` are zero, no denominator is."""
    if any(has_one_sign(odes, weights) for weights in sums):
        return Stage(ring, (), obstacle=Obstacle(ring.one))
    equations = [*(ring.numerator(summed(odes, weights)) for weights in sums), *more]
    return _simplified(Stage(ring, ()), equations, [ring.polynomial(p) ** 2 for p in odes.poles])


def apply(stage: Stage, step: EliminationStep) -> Stage:
    if not 0 <= step.equation < len(stage.equations):
        raise Refused("there is no such equation")
    stage = replace(stage, steps=(*stage.steps, step))
    match step:
        case Solve():
            return _solve(stage, step)
        case Combine():
            return _combine(stage, step)
        case Isolate():
            return _isolate(stage, step)


def solution(ring: Ring, p: Poly, v: int) -> tuple[Solved, Poly | None] | None:
    """Solves `p` for variable v if it has at most one positive root there.

    Returns that root, and a polynomial that must be positive for the root to exist, if any.
    """
    c, *middle, a = ring.coefficients(p, v)
    if sign(a) == -1 or (sign(a) is None and sign(c) == 1):
        a, middle, c = -a, [-b for b in middle], -c
    n, signs = len(middle) + 1, (sign(a), sign(c))
    if all(b.is_zero() for b in middle) and signs in ((1, -1), (1, None), (None, -1)):
        needed = a if signs[0] is None else -c if signs[1] is None else None
        return Solved(v, n, a, ring.zero, c), needed
    if n == 2 and signs == (1, -1):  # the product of the roots is negative
        return Solved(v, n, a, middle[0], c), None
    if n == 2 and signs == (1, None) and sign(middle[0]) == 1:  # their sum is negative
        return Solved(v, n, a, middle[0], c), -c
    return None


def _solve(stage: Stage, step: Solve) -> Stage:
    ring, equation = stage.ring, stage.equations[step.equation]
    v = ring.index.get(step.species, ring.species)
    if v >= ring.species or v not in equation.variables:
        raise Refused(f"{step.species} is not a species of the equation")
    if (found := solution(ring, equation.p, v)) is None:
        raise Refused(f"the equation need not have one positive root in {step.species}")
    solved, needed = found

    def put_in(relation: Relation) -> Relation | Poly:
        if v not in relation.variables:
            return relation
        if not solved.b.is_zero():
            raise Refused("a square root would enter another equation")
        p = ring.substitute(relation.p, v, -solved.c, solved.a, solved.n)  # a is positive
        if p.degrees()[v] > 0:
            raise Refused("a root would enter another equation")
        return p

    equations = [put_in(other) for other in stage.equations if other is not equation]
    conditions = [*map(put_in, stage.conditions), *([] if needed is None else [needed])]
    return _simplified(replace(stage, solved=(*stage.solved, solved)), equations, conditions)


def _combine(stage: Stage, step: Combine) -> Stage:
    if not step.multiples.get(step.equation):
        raise Refused("the sum leaves out the equation that it replaces")
    if not all(0 <= i < len(stage.equations) for i in step.multiples):
        raise Refused("there is no such equation")
    p = stage.ring.zero
    for i, multiple in step.multiples.items():
        p += stage.equations[i].p * to_flint(multiple)
    return _replacing(stage, step.equation, [p], stage.conditions)


def _isolate(stage: Stage, step: Isolate) -> Stage:
    """Drops the factors with no root that meets the conditions. A last quadratic is solved."""
    ring, equation = stage.ring, stage.equations[step.equation]
    v = min(equation.variables)
    if equation.variables != {v} or v >= ring.species:
        raise Refused("the equation is not in one species alone")
    ring.budget.spend(min(int(equation.p.total_degree()), ISOLATED_DEGREE) ** 2 // 15)
    own = [c for c in stage.conditions if c.variables == {v}]
    others = [c for c in stage.conditions if c not in own]
    kept, allowed = ring.one, []
    for factor in equation.factors:
        if any(meets := _roots_meet(factor, v, [c.p for c in own])):
            kept *= factor
            allowed += meets
    if not allowed:
        return replace(stage, obstacle=Obstacle(equation.p))
    if all(allowed):
        return _replacing(stage, step.equation, [kept], others)
    elsewhere = [r for r in (*stage.equations, *others) if r is not equation and v in r.variables]
    if kept.total_degree() > 2 or elsewhere:
        return _replacing(stage, step.equation, [kept], stage.conditions)
    c, b, a = ring.coefficients(kept / kept.leading_coefficient(), v)
    solved = Solved(v, 2, a, b, c, branch=-1 if allowed[0] else 1)
    return _replacing(replace(stage, solved=(*stage.solved, solved)), step.equation, [], others)


def _roots_meet(p: Poly, v: int, conditions: list[Poly]) -> list[bool]:
    """Says for each positive root, from the smallest, whether the conditions hold there."""
    for precision in PRECISIONS:
        with ctx.workprec(precision):
            values = [[evaluate(c, {v: x}) for c in conditions] for x in positive_roots(p)]
            if not any(value.contains(0) for row in values for value in row):
                return [all(value > 0 for value in row) for row in values]
    raise Refused("the sign of a condition at a root is not decided")


def _replacing(stage: Stage, i: int, new: list[Poly], conditions: Sequence[Relation]) -> Stage:
    return _simplified(stage, [*stage.equations[:i], *new, *stage.equations[i + 1 :]], conditions)


def _simplified(
    stage: Stage, equations: Sequence[Relation | Poly], conditions: Sequence[Relation | Poly]
) -> Stage:
    """Drops the factors that cannot be zero, and the relations that always hold or repeat."""
    ring = stage.ring
    positive: list[Relation] = []
    for given in conditions:
        condition = given if isinstance(given, Relation) else _condition(ring, given)
        if sign(condition.p) in (0, -1) or any(condition.p == -other.p for other in positive):
            return replace(stage, obstacle=Obstacle(condition.p, is_equation=False))
        if condition.factors and all(condition.p != other.p for other in positive):
            positive.append(condition)
    nonzero = [factor for condition in positive for factor in condition.factors]
    zero: list[Relation] = []
    for given in equations:
        p = given.p if isinstance(given, Relation) else given
        if p.is_zero():
            continue
        equation = (
            given if isinstance(given, Relation) else _equation(ring, mixed_factors(ring, p)[1])
        )
        if any(factor in nonzero for factor in equation.factors):
            equation = _equation(ring, [(f, 1) for f in equation.factors if f not in nonzero])
        if not equation.factors:
            return replace(stage, obstacle=Obstacle(p))
        if all(equation.p != other.p for other in zero):
            zero.append(equation)
    return replace(stage, equations=tuple(zero), conditions=tuple(positive))


def _equation(ring: Ring, mixed: list[tuple[Poly, int]]) -> Relation:
    p = ring.one
    for factor, _ in mixed:
        p *= factor
    return Relation(p, tuple(factor for factor, _ in mixed))


def _condition(ring: Ring, given: Poly) -> Relation:
    direction, mixed = mixed_factors(ring, given)
    p = ring.one * direction
    for factor, multiplicity in mixed:
        p *= factor**multiplicity
    return Relation(p, tuple(factor for factor, _ in mixed))


def mixed_factors(ring: Ring, p: Poly) -> tuple[int, list[tuple[Poly, int]]]:
    """Splits `p` into a sign and the monic factors that may be zero. The rest is positive."""
    if (direction := sign(p)) is not None:
        return direction, []
    direction = 1 if p.leading_coefficient() > 0 else -1
    if (size := bits(p)) > MOST_BITS:
        raise TooLarge
    ring.budget.spend(5 + len(p) * (1 + size // 200))
    mixed = []
    for factor, n in factors(p):
        if known := sign(factor) or constant_sign(ring, factor):
            direction *= known**n
        else:
            mixed.append((factor, n))
    return direction, mixed
