"""Writes what an elimination has reached as formulas that people can read."""

import itertools
import random
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from flint import arb, ctx, fmpq

from sbml_wr.exact.complexes import Complex
from sbml_wr.exact.formula import (
    Apply,
    Formula,
    monomial,
    power,
    product,
    quotient,
    symbols,
    total,
    walk,
)
from sbml_wr.exact.numbers import ONE, ZERO, Rational, exact_power, smallest_integers
from sbml_wr.steady_states.rules.elimination import Solved, Stage
from sbml_wr.steady_states.rules.equations import Description, Odes, Rate
from sbml_wr.steady_states.rules.rings import (
    PRECISIONS,
    Poly,
    Ring,
    TooLarge,
    bits,
    factors,
    from_flint,
    positive_roots,
    sign,
    to_flint,
    variables,
)
from sbml_wr.theory.balance import Toric

from .eliminating import independent
from .isolation import amounts_at

_WORK = 400  # for putting the earlier formulas into one
_ROBUST_WORK = 150_000  # more, for all the species that seem robust
_HIGHEST_POWER = 10  # of a number that is worked out
_READABLE = 60  # terms of a formula in the free species alone that is worth a look

Powers = list[tuple[Poly, int]]

_PLAIN = 10_000  # whole coefficients up to this size stay whole
_NAMED_ALONE = 12  # symbols in a sum of constants that gets a name even if it does not repeat


def describe(stage: Stage, taken: Collection[str] = ()) -> Description:
    """Writes the stage as formulas. Names for repeated parts avoid those that are `taken`."""
    if stage.obstacle is not None:
        return Description("none")
    ring = stage.ring
    writer = Writer(ring)
    fixed = {*ring.names[ring.species :], *pinned(stage)}
    formulas: dict[str, Formula] = {}
    earlier: list[Solved] = []
    suspects, reserve = seemingly_robust(stage), _ROBUST_WORK
    for solved in reversed(stage.solved):
        options = [solved]
        if solved.b.is_zero():
            ring.allow(given := _WORK + (reserve if ring.names[solved.v] in suspects else 0))
            with suppress(TooLarge):
                full = _expanded(ring, solved, earlier)
                used = {ring.names[v] for p in (full.a, full.c) for v in variables(p)}
                if used <= fixed or len(full.a) + len(full.c) <= _READABLE:
                    options.insert(0, full)
            reserve = max(0, reserve - max(0, given - ring.budget.left - _WORK))
            earlier.append(options[0])
        best = min(
            (_formula(ring, writer, option) for option in options),
            key=lambda f: (not fixed.issuperset(symbols(f)), length(f)),
        )
        formulas[ring.names[solved.v]] = best
        if fixed.issuperset(symbols(best)):
            fixed.add(ring.names[solved.v])
    found = Description(
        "formulas" if stage.is_explicit else "implicit",
        tuple(ring.names[v] for v in stage.unknowns),
        formulas,
        tuple(writer.side(equation.p) for equation in stage.equations),
        tuple(writer.side(condition.p) for condition in stage.conditions),
    )
    return naming_repeats(found, set(ring.names[ring.species :]), {*ring.names, *taken})


def unsolved(odes: Odes) -> Description:
    """Gives the ODEs themselves as the equations, where elimination could not begin."""
    equations = [
        total(_rate(n, rate) for rate, n in odes.rows[species].items())
        for species in independent(odes) or odes.species
        if odes.rows[species]
    ]
    return Description("implicit", tuple(sorted(odes.species)), equations=tuple(equations))


def monomial_formulas(toric: Toric, species: Iterable[str]) -> Description:
    """Writes the steady states of a complex-balanced network."""
    formulas = {}
    for s, powers in toric.powers.items():
        roots = [power(toric.constants[i], n) for i, n in powers.items() if isinstance(i, int)]
        free = [(name, n) for name, n in powers.items() if isinstance(name, str)]
        formulas[s] = product([toric.exact(s) or product(roots), monomial(ONE, free)])
    return Description("formulas", tuple(sorted(s for s in species if s not in formulas)), formulas)


def _rate(coefficient: Rational, rate: Rate) -> Formula:
    sums = [(total(monomial(c, y) for y, c in below), -n) for below, n in rate.denominator]
    return monomial(coefficient, [*rate.monomial, *sums])


def pinned(stage: Stage) -> dict[str, float]:
    """Finds the unknowns that have an equation of their own with just one positive root."""
    ring, found = stage.ring, {}
    for equation in stage.equations:
        v = min(equation.variables)
        if equation.variables == {v} and v < ring.species:
            with ctx.workprec(PRECISIONS[0]), suppress(TooLarge):
                if len(roots := positive_roots(equation.p)) == 1:
                    found[ring.names[v]] = float(roots[0] ** ring.scales[v])
    return found


def seemingly_robust(stage: Stage) -> set[str]:
    """Finds the species whose formulas agree at two random points, which proves nothing yet."""
    ring, draw = stage.ring, random.Random(0)
    with ctx.workprec(PRECISIONS[0]):
        constants = {v: arb(1 + draw.random()) for v in range(ring.species, len(ring.names))}
        first, second = (
            amounts_at(stage, constants | {v: arb(1 + draw.random()) for v in stage.unknowns})
            for _ in range(2)
        )
    return {s for s, x in first.items() if x.is_finite() and x.overlaps(second[s])}


def _expanded(ring: Ring, solved: Solved, earlier: list[Solved]) -> Solved:
    """Substitutes the earlier formulas, and cancels common factors."""
    a, c = solved.a, solved.c
    degrees = a.degrees(), c.degrees()
    for other in reversed(earlier):
        orders = [int(own[other.v]) // other.n for own in degrees]
        if max(orders) > 0:
            a, c = (
                ring.times(
                    ring.substitute(p, other.v, -other.c, other.a, other.n),
                    ring.power(other.a, max(orders) - order),
                )
                for p, order in zip((a, c), orders, strict=True)
            )
            ring.budget.spend((len(a) + len(c)) * (1 + bits(a) // 200))
            common = a.gcd(c)
            a, c = a / common, c / common
            degrees = a.degrees(), c.degrees()
    return solved._replace(a=a, c=c)


def _formula(ring: Ring, writer: "Writer", solved: Solved) -> Formula:
    v, n, a, b, c, branch = solved
    if b.is_zero():
        base, exponent = writer.quotient(-c, a), Rational(ring.scales[v], n)
        if isinstance(base, Rational) and exponent <= _HIGHEST_POWER:
            return exact_power(base, exponent) or power(base, exponent)
        return power(base, exponent)
    unit = to_flint(abs(writer.unit(a * ring.gens[v] ** 2 + b * ring.gens[v] + c)))
    a, b, c = a / unit, b / unit, c / unit
    root = Apply("root", (Rational(2), _discriminant(writer, a, b, c)))
    if sign(b) == 1:  # the form in which nothing cancels
        value = quotient(writer.polynomial(-2 * c), total([writer.polynomial(b), root]))
    else:
        above = total([writer.polynomial(-b), product([Rational(branch), root])])
        value = quotient(above, writer.polynomial(2 * a))
    return power(value, ring.scales[v])


def _discriminant(writer: "Writer", a: Poly, b: Poly, c: Poly) -> Formula:
    parts = total([writer.polynomial(b * b), writer.polynomial(-4 * a * c)])
    if len(b) ** 2 + len(a) * len(c) > _READABLE:
        return parts
    return min(writer.polynomial(b * b - 4 * a * c), parts, key=length)


class Writer:
    def __init__(self, ring: Ring) -> None:
        self._ring = ring

    def quotient(self, above: Poly, below: Poly) -> Formula:
        (c, upper), (d, lower) = self._factored(above), self._factored(below)
        return self._quotient(c / d, upper, lower)

    def _quotient(self, c: Rational, upper: Powers, lower: Powers) -> Formula:
        for side in (upper, lower):  # 1 - x reads better than -(x - 1)
            for i, (p, n) in enumerate(side):
                if c < 0 and n % 2 and sign(p) is None:
                    c, side[i] = -c, (-p, n)
        above, below = (c, ONE) if c.numerator != 1 or not upper else (ONE, 1 / c)
        return quotient(
            product([above, *self._powers(upper)]), product([below, *self._powers(lower)])
        )

    def polynomial(self, p: Poly) -> Formula:
        return ZERO if p.is_zero() else self.quotient(p, self._ring.one)

    def side(self, p: Poly) -> Formula:
        """Writes a positive multiple of `p`, as one side of an equation or a condition."""
        c, found = self._factored(p)
        return self._quotient(c / abs(c), found, [])

    def unit(self, p: Poly) -> Rational:
        """Returns the divisor that leaves small whole coefficients, or else a last one of 1."""
        if len(p) == 1:
            return from_flint(p.leading_coefficient())
        coefficients = [from_flint(c) for c in p.coeffs()]
        whole = smallest_integers(coefficients)
        unit = coefficients[0] / whole[0] if max(map(abs, whole)) <= _PLAIN else coefficients[-1]
        return abs(unit) if coefficients[0] > 0 else -abs(unit)

    def _factored(self, p: Poly) -> tuple[Rational, Powers]:
        found = [(f / to_flint(self.unit(f)), n) for f, n in factors(p)]
        c = p.leading_coefficient()
        for factor, n in found:
            c /= factor.leading_coefficient() ** n
        return from_flint(c), found

    def _powers(self, powers: Powers) -> Iterator[Formula]:
        """Constants stand before species, and single symbols before sums."""
        species = self._ring.species
        for p, n in sorted(powers, key=lambda f: (min(variables(f[0])) < species, len(f[0]) > 1)):
            if len(p) == 1:
                [(y, _)] = self._ring.terms(p**n)
                yield _monomial(y)
            else:
                yield power(self._sum(p), n)

    def _sum(self, p: Poly) -> Formula:
        ring, used = self._ring, variables(p)
        if max(used) < ring.species:
            parts = [product([c, _monomial(y)]) for y, c in reversed(ring.terms(p))]
        elif min(used) < ring.species:
            groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = {}
            for y, c in p.terms():
                groups.setdefault(y[: ring.species], {})[y] = c
            parts = [self.polynomial(ring.context.from_dict(g)) for g in reversed(groups.values())]
        else:  # the commonest constant is taken out, which shows the sums that repeat
            counts = Counter(v for y in p.monoms() for v in used if y[v])
            holding, rest = divmod(p, gen := ring.gens[counts.most_common(1)[0][0]])
            parts = [self.polynomial(holding * gen), self.polynomial(rest)]
        flat = total(parts)
        terms = flat.args if isinstance(flat, Apply) and flat.op == "plus" else [flat]
        return total(sorted(terms, key=is_negative))


def _monomial(y: Complex) -> Formula:
    return product(power(s, n) for s, n in y)


def is_negative(formula: Formula) -> bool:
    """Whether it is written with a minus sign in front."""
    if isinstance(formula, Apply):
        return formula.op in ("times", "divide") and is_negative(formula.args[0])
    return not isinstance(formula, str) and formula < 0


def length(formula: Formula) -> int:
    return sum(not isinstance(node, Apply) and node != ONE for node in walk(formula))


def naming_repeats(
    found: Description, constants: Collection[str], taken: Collection[str]
) -> Description:
    """Gives a name to each sum of constants that repeats, or is long."""
    if not constants:
        return found
    counts: Counter[Formula] = Counter()
    long = [f for f in (*found.equations, *found.conditions) if length(f) > _NAMED_ALONE]
    _count([*found.formulas.values(), *long], counts)
    fresh = (name for n in itertools.count(1) if (name := f"a{n}") not in taken)
    names: dict[Formula, str] = {}
    formulas: dict[str, Formula] = {}

    def shortened(formula: Formula) -> Formula:
        if not isinstance(formula, Apply):
            return formula
        if formula not in names:
            short = Apply(formula.op, tuple(map(shortened, formula.args)))
            worth = counts[formula] > 1 or length(short) > _NAMED_ALONE
            if formula.op != "plus" or not worth or not _is_plain(formula, constants):
                return short
            names[formula] = name = next(fresh)
            formulas[name] = short
        return names[formula]

    own: Mapping[str, Formula] = {s: shortened(f) for s, f in found.formulas.items()}
    equations, conditions = (
        tuple(
            shortened(f) if f in long else f for f in relations
        )  # b - c > 0 says more than a1 > 0
        for relations in (found.equations, found.conditions)
    )
    return replace(found, formulas={**formulas, **own}, equations=equations, conditions=conditions)


def _is_plain(formula: Formula, constants: Collection[str]) -> bool:
    has_root = any(isinstance(node, Apply) and node.op == "root" for node in walk(formula))
    return not has_root and all(s in constants for s in symbols(formula))


def _count(formulas: Iterable[Formula], counts: Counter[Formula]) -> None:
    """What lies inside a repeated sum is counted once, since that sum is written once."""
    for formula in formulas:
        if isinstance(formula, Apply):
            counts[formula] += 1
            if counts[formula] == 1 or formula.op != "plus":
                _count(formula.args, counts)
