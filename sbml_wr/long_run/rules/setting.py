"""The system that a stage of a proof is about."""

from dataclasses import replace

from sbml_wr.exact.complexes import Complex, add
from sbml_wr.exact.numbers import ONE, ZERO, Rational
from sbml_wr.odes.polynomial.system import Factor
from sbml_wr.odes.rational.orthant import is_finite, is_positive
from sbml_wr.odes.rational.terms import (
    Coefficient,
    Denominator,
    RationalSystem,
    RationalTerm,
    Start,
)

from .fates import Generality


def generalized(system: RationalSystem, generality: Generality) -> RationalSystem:
    """Without the starting amounts, and then with a free constant on each term of each rate."""
    if generality is Generality.THESE:
        return _netted(system)
    start = {s: start._replace(amount=None) for s, start in system.start.items()}
    # A complement that starts at zero is absent in this run only: other starts have it positive.
    start |= {s: Start(None, None, True) for s in system.complements if start[s].sign == 0}
    if generality is Generality.ALL_STARTS:
        return _netted(replace(system, start=start))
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
    """Of a positive constant with whole powers. Empty for anything else."""
    low = high = ONE
    for name, n in factor:
        atom = system.atoms[name]
        if atom.changes or atom.low is None or atom.high is None or atom.low <= 0:
            return ()
        least, most = sorted([atom.low ** int(n), atom.high ** int(n)])
        low, high = low * least, high * most
    return low, high


def surely_present(system: RationalSystem) -> set[str]:
    """The species that are positive just after the start."""
    steady = [s for s in system.species if s not in system.jumps]
    present = {s for s in steady if system.start[s].sign == 1}
    waiting = [
        term
        for term in system.terms
        if is_positive(system, term.factor)
        and all(is_finite(system, s.factor) for s in term.summands)
    ]
    while len(present) < len(steady):
        ready = [all(s in present for s, _ in term.monomial) for term in waiting]
        made = {
            s
            for t, go in zip(waiting, ready, strict=True)
            if go
            for s in t.vector
            if t.vector[s] > 0
        }
        if not (new := made - present - system.jumps.keys()):
            break
        present |= new
        waiting = [term for term, go in zip(waiting, ready, strict=True) if not go]
    return present
