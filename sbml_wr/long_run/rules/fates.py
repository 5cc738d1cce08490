"""What can be proved of a species, and for which rate constants and starts it then holds."""

from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import NamedTuple

from sbml_wr.exact.complexes import Complex, add
from sbml_wr.exact.intervals import Interval
from sbml_wr.exact.numbers import ONE, ZERO, Rational
from sbml_wr.odes.polynomial.system import Factor
from sbml_wr.odes.rational.terms import (
    Coefficient,
    Denominator,
    RationalSystem,
    RationalTerm,
    Start,
)

from .inputs import with_bounded_inputs


class Fact(StrEnum):
    NO_BLOW_UP = "lasts"  # it does not itself blow up in finite time
    BOUNDED = "bounded"
    UNBOUNDED = "unbounded"
    PERSISTS = "persists"
    VANISHES = "vanishes"
    ABSENT = "absent"
    ACCUMULATES = "accumulates"


class Generality(StrEnum):
    """A stage of a proof holds for one of these. They run from the widest to the narrowest."""

    ALL = "all"  # rate constants and starts
    ALL_STARTS = "all-starts"
    THESE = "these"


class Ground(NamedTuple):
    generality: Generality
    reason: str


@dataclass
class Facts:
    """Each fact about a species is kept with the reason of the first step that proved it."""

    grounds: dict[Fact, dict[str, Ground]] = field(default_factory=lambda: {f: {} for f in Fact})
    settling: Ground | None = None  # the core tends to a steady state
    ranges: dict[str, Interval] = field(default_factory=dict)  # that the own run never leaves

    def __getitem__(self, fact: Fact) -> dict[str, Ground]:
        return self.grounds[fact]

    def __len__(self) -> int:
        return sum(map(len, self.grounds.values()))


def generalized(system: RationalSystem, generality: Generality) -> RationalSystem:
    """Forget the starting amounts and, for ALL, give each term of each rate a free constant."""
    if generality is Generality.THESE:
        return _netted(with_bounded_inputs(system))
    start = {s: start._replace(amount=None) for s, start in system.start.items()}
    # A complement that starts at zero is absent in this run only: other starts have it positive.
    start |= {s: Start(None, None, True) for s in system.complements if start[s].sign == 0}
    if generality is Generality.ALL_STARTS:
        return _netted(with_bounded_inputs(replace(system, start=start)))
    terms: list[RationalTerm] = []
    atoms = dict(system.atoms)
    for term in (*system.terms, *system.cancelled):
        for origin, vector in term.origins.items():
            if vector:
                name = f"#k{len(terms)}"
                atoms[name] = _CONSTANT
                factor = add(term.factor, [(name, 1)])
                terms.append(
                    RationalTerm(term.monomial, factor, term.denominator, vector, {origin: vector})
                )
    return replace(system, terms=tuple(terms), cancelled=(), atoms=atoms, start=start)


_CONSTANT = Coefficient(
    "k", None, False, frozenset(), nonnegative=True, finite=True, positive=True, low=ZERO
)


def _netted(system: RationalSystem) -> RationalSystem:
    """Irrational constants keep like terms apart. Sum those that would overdraw a species."""
    alike: dict[tuple[Complex, Denominator], list[RationalTerm]] = {}
    for term in system.terms:
        if all(n.denominator == 1 for _, n in term.factor) and _enclosure(system, term.factor):
            alike.setdefault((term.monomial, term.denominator), []).append(term)
    atoms, taken = dict(system.atoms), set()
    added: list[RationalTerm] = []
    for (y, below), terms in alike.items():
        overdrawn = {s for t in terms for s, w in t.vector.items() if w < 0 and s not in dict(y)}
        for s in sorted(overdrawn) if len(terms) > 1 else ():
            own = [t for t in terms if s in t.vector]
            ends = [sorted(t.vector[s] * e for e in _enclosure(system, t.factor)) for t in own]
            low, high = (sum(end, ZERO) for end in zip(*ends, strict=True))
            if low > 0:
                atoms[name := f"#n{len(added)}"] = _CONSTANT._replace(low=low, high=high)
                origins = {origin: {s: ONE} for origin in own[0].origins}
                added.append(RationalTerm(y, ((name, 1),), below, {s: ONE}, origins))
                taken |= {(id(t), s) for t in own}
    if not added:
        return system
    rest = [
        replace(t, vector={s: w for s, w in t.vector.items() if (id(t), s) not in taken})
        for t in system.terms
    ]
    return replace(system, terms=(*(t for t in rest if t.vector), *added), atoms=atoms)


def _enclosure(system: RationalSystem, factor: Factor) -> tuple[Rational, ...]:
    """Enclose a positive constant with whole powers. Anything else gives an empty tuple."""
    low = high = ONE
    for name, n in factor:
        atom = system.atoms[name]
        if atom.changes or atom.low is None or atom.high is None or atom.low <= 0:
            return ()
        least, most = sorted([atom.low ** int(n), atom.high ** int(n)])
        low, high = low * least, high * most
    return low, high
