"""Judges the steady states of a certificate against a model. It imports none of the search."""

from typing import NamedTuple

from sbml_wr.exact.formula import Apply, Formula
from sbml_wr.exact.linear import rank
from sbml_wr.exact.numbers import ONE, Rational, exact_power
from sbml_wr.model.definition import Model
from sbml_wr.results.certificate import Invalid

from .certificate import SteadyClaim, read_claim
from .core_odes import CoreOdes, Unknown, core_odes
from .elimination import Refused, Relation, Solved, Stage, apply, begin, summed
from .equations import Derivation, Description, Odes
from .rings import MOST_TERMS, Poly, Ring, TooLarge, sign, to_flint

_WORK = 1_000_000
_MOST_TERMS = 15 * MOST_TERMS


class Confirmed(NamedTuple):
    claim: SteadyClaim
    read: CoreOdes


def judge_steady_states(model: Model, data: object) -> Confirmed:
    """Returns the claim if it holds. Raises `Invalid`, or ValueError if it is malformed."""
    claim = read_claim(data)
    read = core_odes(model, claim.keeps_parameters)
    if isinstance(read, Unknown):
        raise Invalid("the model has no core whose rates are rational and constant in time")
    if taken := (claim.description.formulas.keys() & model.ids()) - read.odes.rows.keys():
        raise Invalid(f"{min(taken)} is no species of the core, and cannot have a formula")
    try:
        check_steady_states(read.odes, claim.derivation, claim.description)
    except Refused as fault:
        raise Invalid(str(fault)) from None
    except TooLarge:
        raise Invalid("its steady states are too large to check") from None
    return Confirmed(claim, read)


class Fraction(NamedTuple):
    above: Poly
    below: Poly


def check_steady_states(odes: Odes, derivation: Derivation, claim: Description) -> None:
    """Raises `Refused` unless the claim describes exactly the positive steady states."""
    if not all(s in odes.rows for weights in derivation.sums for s in weights):
        raise Refused("a sum names something that is not a species of the core")
    stage = begin(Ring(odes, _WORK, _MOST_TERMS), odes, derivation.sums)
    for step in derivation.steps:
        if stage.obstacle is not None:
            raise Refused("a step follows a contradiction")
        stage = apply(stage, step)
    if (claim.status == "none") != (stage.obstacle is not None):
        raise Refused("the steps and the claim differ on whether there is a contradiction")
    if claim.status == "none":
        return
    if rank(summed(odes, weights) for weights in derivation.sums) < rank(odes.rows.values()):
        raise Refused("the sums do not give all the ODEs")
    confirm(odes, stage, claim)


def confirm(odes: Odes, stage: Stage, claim: Description) -> None:
    """Raises `Refused` unless the written formulas agree with the stage and solve the ODEs."""
    ring = Ring(odes, _WORK, _MOST_TERMS)
    if sorted(claim.free) != [ring.names[v] for v in stage.unknowns]:
        raise Refused("the free species are not those that the steps leave")
    if claim.status == "formulas" and not stage.is_explicit:
        raise Refused("the free species are not free of equations and conditions")
    reader = _Reader(ring, {*claim.free, *odes.constants})
    solved = {ring.names[s.v]: s for s in stage.solved}
    for name, formula in claim.formulas.items():
        if name in solved:
            reader.define(solved.pop(name), formula)
        elif name in ring.index:
            raise Refused(f"{name} cannot have a formula")
        else:
            reader.name(name, formula)
    if solved:
        raise Refused(f"{min(solved)} has no formula")
    reader.match(claim.equations, stage.equations, signed=False)
    reader.match(claim.conditions, stage.conditions, signed=True)
    # While equations remain, the steps themselves are the substitution.
    for species, row in () if stage.equations else odes.rows.items():
        if not reader.reduced(ring.numerator(row)).is_zero():
            raise Refused(f"the formulas do not make the rate of {species} zero")


class _Reader:
    """Reads formulas as fractions, and substitutes those read so far into polynomials."""

    def __init__(self, ring: Ring, known: set[str]) -> None:
        self._names: dict[str, Fraction] = {}
        self._ring, self._known = ring, known
        self._rules: list[tuple[int, int, Fraction]] = []  # variable^n = fraction

    def name(self, name: str, formula: Formula) -> None:
        self._names[name] = self._with_symbols(formula)

    def _with_symbols(self, formula: Formula) -> Fraction:
        """Refuses a plain number, whose powers the bound on degrees would not keep small."""
        value = self.fraction(formula)
        if value.above.is_constant() and value.below.is_constant():
            raise Refused("a formula names a plain number, or raises one to a power")
        return value

    def define(self, solved: Solved, formula: Formula) -> None:
        v, n, a, b, c, _ = solved
        ring, name = self._ring, self._ring.names[v]
        exponent = Rational(ring.scales[v], n if b.is_zero() else 1)
        if isinstance(formula, Rational) and formula > 0:
            formula = exact_power(formula, 1 / exponent) or Apply("?")
        elif exponent != 1:
            base, given = _parts(formula, "power")
            formula = base if given == exponent else Apply("?")
        if b.is_zero():
            value = self.fraction(formula)
            agrees = self._equal(value, Fraction(-c, a))
        else:
            value = Fraction(-b * ring.gens[v] - c, a)
            agrees = self._is_root(solved, formula)
        if not agrees:
            raise Refused(f"the formula of {name} is not what its equation gives")
        self._rules.append((v, n, value))
        self._known.add(name)

    def _is_root(self, solved: Solved, formula: Formula) -> bool:
        """Whether it is (-b ± sqrt(b² - 4ac))/2a, or 2c/(-b - sqrt(b² - 4ac)) with b > 0."""
        _, _, a, b, c, branch = solved
        discriminant = b * b - 4 * a * c
        is_quotient = isinstance(formula, Apply) and formula.op == "divide"
        above, below = _parts(formula, "divide") if is_quotient else (formula, ONE)
        if sign(b) == 1:
            (rest, weight, radicand), other = _surd(below), above
            expected = branch == weight == 1, b, -2 * c
        else:
            (rest, weight, radicand), other = _surd(above), below
            expected = branch == weight, -b, 2 * a
        # All three parts may be scaled by one positive number.
        first, second, third = map(self.fraction, (rest, other, radicand))
        scale = second.above.leading_coefficient() / second.below.leading_coefficient()
        scale /= expected[2].leading_coefficient()
        wanted = expected[1] * scale, expected[2] * scale, discriminant * scale**2
        pairs = zip((first, second, third), wanted, strict=True)
        return expected[0] and scale > 0 and all(f.above == p * f.below for f, p in pairs)

    def match(self, shown: tuple[Formula, ...], own: tuple[Relation, ...], signed: bool) -> None:
        if len(shown) != len(own):
            raise Refused("the equations or conditions are not those that the steps leave")
        for formula, relation in zip(shown, own, strict=True):
            above, below = self.fraction(formula)
            above /= below.leading_coefficient()
            ratio = above.leading_coefficient() / relation.p.leading_coefficient()
            same = below.is_constant() and ratio != 0 and above == relation.p * ratio
            if not same or (signed and ratio < 0):
                raise Refused("an equation or condition is not what the steps leave")

    def _equal(self, first: Fraction, second: Fraction) -> bool:
        times = self._ring.times
        gap = times(first.above, second.below) - times(second.above, first.below)
        defined = sign(first.below) or not self.reduced(first.below).is_zero()
        return bool(defined) and self.reduced(gap).is_zero()

    def reduced(self, p: Poly) -> Poly:
        """Substitutes the formulas, the last first, and drops factors that are not zero."""
        degrees = p.degrees()  # negative, once it is zero
        for v, n, (above, below) in reversed(self._rules):
            while degrees[v] >= n:
                p = self._ring.substitute(p, v, above, below, n)
                while not p.is_zero() and not (common := p.gcd(below)).is_constant():
                    p = p / common
                degrees = p.degrees()
        return p

    def fraction(self, formula: Formula) -> Fraction:
        ring = self._ring
        match formula:
            case str() if formula in self._names:
                return self._names[formula]
            case str():
                return self._power(formula, ONE)
            case Apply("power", (base, Rational() as n)):
                return self._power(base, n)
            case Apply("divide", (first, second)):
                (p, q), (r, s) = self.fraction(first), self.fraction(second)
                if r.is_zero():
                    raise Refused("a formula divides by zero")
                return Fraction(ring.times(p, s), ring.times(q, r))
            case Apply("plus" | "times" as op, args):
                p, q = ring.zero if op == "plus" else ring.one, ring.one
                for r, s in map(self.fraction, args):
                    p = ring.times(p, s) + ring.times(r, q) if op == "plus" else ring.times(p, r)
                    q = ring.times(q, s)
                return Fraction(p, q)
            case Apply():
                raise Refused("a formula has an operator that is out of place")
        return Fraction(ring.one * to_flint(formula), ring.one)

    def _power(self, base: Formula, n: Rational) -> Fraction:
        ring = self._ring
        if isinstance(base, str) and base not in self._names:
            if base not in self._known:
                raise Refused(f"{base} is used before it is known")
            if n > 0 and (n * ring.scales[ring.index[base]]).denominator == 1:
                return Fraction(ring.polynomial([(((base, n),), ONE)]), ring.one)
        elif n > 0 and n.denominator == 1:
            return Fraction(*(ring.power(p, int(n)) for p in self._with_symbols(base)))
        raise Refused("a formula has a power that is out of place")


def _parts(formula: Formula, op: str) -> tuple[Formula, Formula]:
    if not isinstance(formula, Apply) or formula.op != op or len(formula.args) != 2:
        raise Refused("a root is not written in the usual way")
    return formula.args[0], formula.args[1]


def _surd(formula: Formula) -> tuple[Formula, Formula, Formula]:
    """Takes p + w*sqrt(d) apart into p, w and d."""
    if not isinstance(formula, Apply) or formula.op != "plus" or not formula.args:
        raise Refused("a root is not written in the usual way")
    *rest, last = formula.args
    is_product = isinstance(last, Apply) and last.op == "times"
    weight, root = _parts(last, "times") if is_product else (ONE, last)
    degree, radicand = _parts(root, "root")
    if degree != 2:
        raise Refused("a root is not written in the usual way")
    return Apply("plus", tuple(rest)), weight, radicand
