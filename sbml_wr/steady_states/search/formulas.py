"""What an elimination has reached, as formulas, and the species that have one value in all."""

import random
from collections.abc import Collection
from contextlib import suppress

from flint import arb, ctx

from sbml_wr.exact.formula import Apply, Formula, monomial, power, product, quotient, symbols, total
from sbml_wr.exact.numbers import Rational, exact_power
from sbml_wr.steady_states.rules.elimination import Solved, Stage
from sbml_wr.steady_states.rules.equations import Description, Odes, Rate
from sbml_wr.steady_states.rules.rings import Poly, Ring, TooLarge, bits, sign, to_flint, variables
from sbml_wr.steady_states.rules.roots import PRECISIONS, positive_roots

from .isolation import amounts_at
from .sums import independent
from .writing import Writer, length, naming_repeats

_WORK = 400  # for putting the earlier formulas into one
_ROBUST_WORK = 150_000  # more, for all the species that seem robust
_HIGHEST_POWER = 10  # of a number that is worked out
_READABLE = 60  # terms of a formula in the free species alone that is worth a look


def describe(stage: Stage, taken: Collection[str] = ()) -> Description:
    """New names keep clear of those `taken`."""
    if stage.obstacle is not None:
        return Description("none")
    ring = stage.ring
    writer = Writer(ring)
    fixed = {*ring.names[ring.species :], *pinned(stage)}
    formulas: dict[str, Formula] = {}
    earlier: list[Solved] = []
    suspects, reserve = _seemingly_robust(stage), _ROBUST_WORK
    for solved in reversed(stage.solved):
        options = [solved]
        if solved.b.is_zero():
            ring.work = given = _WORK + (reserve if ring.names[solved.v] in suspects else 0)
            with suppress(TooLarge):
                full = _expanded(ring, solved, earlier)
                used = {ring.names[v] for p in (full.a, full.c) for v in variables(p)}
                if used <= fixed or len(full.a) + len(full.c) <= _READABLE:
                    options.insert(0, full)
            reserve = max(0, reserve - max(0, given - ring.work - _WORK))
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
    """The ODEs as they stand, for where even one polynomial of them is too large."""
    equations = [
        total(_rate(n, rate) for rate, n in odes.rows[species].items())
        for species in independent(odes) or odes.species
        if odes.rows[species]
    ]
    return Description("implicit", tuple(sorted(odes.species)), equations=tuple(equations))


def _rate(coefficient: Rational, rate: Rate) -> Formula:
    sums = [(total(monomial(c, y) for y, c in below), -n) for below, n in rate.denominator]
    return monomial(coefficient, [*rate.monomial, *sums])


def pinned(stage: Stage) -> dict[str, float]:
    """The unknowns that an equation of their own leaves just one positive value."""
    ring, found = stage.ring, {}
    for equation in stage.equations:
        v = min(equation.variables)
        if equation.variables == {v} and v < ring.species:
            with ctx.workprec(PRECISIONS[0]), suppress(TooLarge):
                if len(roots := positive_roots(equation.p)) == 1:
                    found[ring.names[v]] = float(roots[0] ** ring.scales[v])
    return found


def _seemingly_robust(stage: Stage) -> set[str]:
    """The species whose formulas have one value at two points. Only expanding them proves it."""
    ring, draw = stage.ring, random.Random(0)
    with ctx.workprec(PRECISIONS[0]):
        constants = {v: arb(1 + draw.random()) for v in range(ring.species, len(ring.names))}
        first, second = (
            amounts_at(stage, constants | {v: arb(1 + draw.random()) for v in stage.unknowns})
            for _ in range(2)
        )
    return {s for s, x in first.items() if x.is_finite() and x.overlaps(second[s])}


def _expanded(ring: Ring, solved: Solved, earlier: list[Solved]) -> Solved:
    """With the earlier formulas put in, in lowest terms."""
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
            ring.spend((len(a) + len(c)) * (1 + bits(a) // 200))
            common = a.gcd(c)
            a, c = a / common, c / common
            degrees = a.degrees(), c.degrees()
    return solved._replace(a=a, c=c)


def _formula(ring: Ring, writer: Writer, solved: Solved) -> Formula:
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


def _discriminant(writer: Writer, a: Poly, b: Poly, c: Poly) -> Formula:
    parts = total([writer.polynomial(b * b), writer.polynomial(-4 * a * c)])
    if len(b) ** 2 + len(a) * len(c) > _READABLE:
        return parts
    return min(writer.polynomial(b * b - 4 * a * c), parts, key=length)
