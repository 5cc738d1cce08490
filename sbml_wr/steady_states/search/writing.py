"""Polynomials as formulas that people can read: factored, collected, and with repeats named."""

import itertools
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace

from flint import fmpq

from sbml_wr.exact.complexes import Complex
from sbml_wr.exact.formula import Apply, Formula, power, product, quotient, symbols, total, walk
from sbml_wr.exact.numbers import ONE, ZERO, Rational, smallest_integers
from sbml_wr.steady_states.rules.equations import Description
from sbml_wr.steady_states.rules.rings import (
    Poly,
    Ring,
    factors,
    from_flint,
    sign,
    to_flint,
    variables,
)

Powers = list[tuple[Poly, int]]

_PLAIN = 10_000  # whole coefficients up to this size stay whole
_NAMED_ALONE = 12  # symbols in a sum of constants that gets a name even if it does not repeat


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
        """A positive multiple, for an equation or a condition."""
        c, found = self._factored(p)
        return self._quotient(c / abs(c), found, [])

    def unit(self, p: Poly) -> Rational:
        """What to divide by: for small whole coefficients, or else for a last one of 1."""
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
    """With a name for each sum of constants that repeats, or is long."""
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
