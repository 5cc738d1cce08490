"""Whether the amounts provably stay nonnegative, with rates that are finite there."""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from itertools import islice
from typing import NamedTuple, TypeAlias

from sbml_wr.exact.complexes import Complex, add
from sbml_wr.exact.numbers import Rational
from sbml_wr.odes.polynomial.system import Factor

from .terms import RationalSystem, RationalTerm, Sum

Majorants: TypeAlias = list[tuple[Complex, Factor]]

_MAJORANTS = 40  # that are kept for one term; leaving some out only weakens what is proved
_STEPS = 50  # of a denominator's power that are divided out one by one


class Fault(StrEnum):
    START = "negative-start"
    EVENT = "negative-event"
    OVERDRAWN = "overdrawn"  # a term lowers it, and does not stop when it is used up
    SINGULAR = "singular"  # a term's rate may be infinite or undefined


class Flaw(NamedTuple):
    fault: Fault
    term: RationalTerm | None = None


def is_nonnegative(system: RationalSystem, factor: Factor) -> bool:
    return all(system.atoms[a].nonnegative or not n % 2 for a, n in factor)


def is_finite(system: RationalSystem, factor: Factor) -> bool:
    """Whether a factor is bounded for as long as its species are."""
    atoms = system.atoms
    return all(atoms[a].finite if n > 0 else atoms[a].positive for a, n in factor)


def is_positive(system: RationalSystem, factor: Factor) -> bool:
    """Whether a factor stays away from zero for as long as its species are bounded."""
    atoms = system.atoms
    return is_nonnegative(system, factor) and all(
        atoms[a].positive if n > 0 else atoms[a].finite for a, n in factor
    )


def minorants(system: RationalSystem, below: Sum) -> list[tuple[Complex, Factor]]:
    """The monomials of which a sum exceeds a positive multiple. None if its sign is unknown."""
    if not all(c > 0 and (not f or is_nonnegative(system, f)) for _, f, c in below):
        return []
    found = [(y, f) for y, f, _ in below if not f or is_positive(system, f)]
    if not any(_starts_positive(system, y) for y, _ in found):
        return []
    if all(y for y, _ in found) and _is_conserved(system, below):
        found.append(((), ()))
    return found


def _starts_positive(system: RationalSystem, y: Complex) -> bool:
    return all(system.start[s].sign == 1 and s not in system.jumps for s, _ in y)


def _is_conserved(system: RationalSystem, below: Sum) -> bool:
    if any(s.factor or [n for _, n in s.monomial] != [1] for s in below):
        return False
    c = {s.monomial[0][0]: s.coefficient for s in below}
    return c.keys().isdisjoint(system.jumps) and not any(
        sum(c[s] * w for s, w in term.vector.items() if s in c) for term in system.terms
    )


def majorants(system: RationalSystem, term: RationalTerm) -> Majorants:
    """Pairs (z, g) such that the rate is at most a constant times g * x^z, with z >= 0.

    A sum exceeds each of its summands, and so each weighted geometric mean of them.
    """
    found = {(term.monomial, term.factor): None}
    for below, power in term.denominator:
        held = {s for s, _ in term.monomial}
        parts = [p for p in minorants(system, below) if all(s in held for s, _ in p[0])]
        floor = next((factor for y, factor in parts if not y), None)
        whole = min(int(power), _STEPS)
        for n in [1] * whole + ([power - whole] if power > whole else []):
            divided: dict[tuple[Complex, Factor], None] = {}
            for z, g in islice(found, _MAJORANTS):
                have = dict(z)
                for y, factor in parts:
                    if any(s not in have for s, _ in y):
                        continue
                    share = min([n, *(Rational(have.get(s, 0)) / m for s, m in y)])
                    if share == n:
                        divided[add(z, y, -n), add(g, factor, -n)] = None
                    elif share > 0 and floor is not None:
                        mean = add(add(g, factor, -share), floor, share - n)
                        divided[add(z, y, -share), mean] = None
            found = divided
    return [(z, g) for z, g in found if all(n > 0 for _, n in z) and is_finite(system, g)]


def flaws(system: RationalSystem, known: Sequence[Majorants] | None = None) -> dict[str, Flaw]:
    """The species whose own equation does not keep them nonnegative, and why.

    If there are none, the orthant is invariant and the rates are bounded on its bounded parts.
    `known` are the majorants of the terms.
    """
    found = {s: Flaw(Fault.START) for s in system.species if not system.start[s].nonnegative}
    found |= {s: Flaw(Fault.EVENT) for s, safe in system.jumps.items() if not safe}
    slow = set()  # the species that can reach zero in finite time
    for j, term in enumerate(system.terms):
        bounds = known[j] if known else majorants(system, term)
        signed = is_nonnegative(system, term.factor)
        for s, w in term.vector.items():
            if not bounds:
                found.setdefault(s, Flaw(Fault.SINGULAR, term))
            elif w < 0 or not signed:
                order = max(dict(z).get(s, 0) for z, _ in bounds)
                if not order:
                    found.setdefault(s, Flaw(Fault.OVERDRAWN, term))
                elif order < 1:
                    slow.add(s)
    for term in system.terms if slow else ():
        for below, _ in term.denominator:
            lasting = (y for y, _ in minorants(system, below) if slow.isdisjoint(dict(y)))
            if not any(_starts_positive(system, y) for y in lasting):
                found = dict.fromkeys(term.vector, Flaw(Fault.SINGULAR, term)) | found
    return found


def downstream(system: RationalSystem, species: Iterable[str]) -> set[str]:
    """These species, and all whose rates depend on them by some chain."""
    users: dict[str, set[str]] = {}
    for term in system.terms:
        for s in system.needs(term):
            users.setdefault(s, set()).update(term.vector)
    for s in system.species:  # an event can copy any amount that it reads
        if s in system.watched:
            users.setdefault(s, set()).update(system.jumps)
            for term in system.terms:
                if any(system.atoms[a].changes for a in term.atoms):
                    users[s].update(term.vector)
    reached = set(species)
    queue = list(reached)
    while queue:
        new = users.get(queue.pop(), set()) - reached
        reached |= new
        queue += new
    return reached
