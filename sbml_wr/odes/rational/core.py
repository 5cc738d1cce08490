"""The core of a model: what is left without the species that are absent or only accumulate."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from sbml_wr.exact.complexes import Complex, Vector, add
from sbml_wr.exact.linear import subtract
from sbml_wr.exact.numbers import ONE, Exponent
from sbml_wr.odes.polynomial.system import Factor

from .orthant import is_finite, is_nonnegative, minorants
from .terms import Coefficient, Denominator, RationalSystem, RationalTerm, Sum


@dataclass(frozen=True)
class Core:
    absent: tuple[str, ...]  # zero at all times
    accumulating: tuple[str, ...]  # no rate of the core depends on them; each before what it needs
    system: RationalSystem  # of the other species, which is closed
    present: RationalSystem  # of all that are not absent


def find_core(system: RationalSystem) -> Core:
    absent = absent_species(system)
    present = without(system, absent)
    dropped = _accumulating(present)
    return Core(
        tuple(s for s in system.species if s in absent),
        tuple(dropped),
        present.restricted(set(present.species) - set(dropped)),
        present,
    )


def absent_species(system: RationalSystem) -> set[str]:
    """The largest set that starts at zero, and changes only at rates that it bounds linearly.

    By Gronwall's inequality it stays at zero. A power below 1 is not enough: x' = sqrt(x).
    """
    absent = {s for s in system.species if system.start[s].sign == 0 and s not in system.jumps}
    for term in system.terms if absent else ():
        if not _is_defined(system, term):  # it could be 0/0
            absent -= system.needs(term) | term.vector.keys()
    while made := {
        s
        for term in system.terms
        if sum(n for held, n in term.monomial if held in absent) < 1
        for s in term.vector
        if s in absent
    }:
        absent -= made
    return absent


def _is_defined(system: RationalSystem, term: RationalTerm) -> bool:
    return (
        is_finite(system, term.factor)
        and all(n > 0 for _, n in term.monomial)
        and all(is_finite(system, s.factor) for s in term.summands)
        and all(minorants(system, below) for below, _ in term.denominator)
    )


def without(system: RationalSystem, absent: Collection[str]) -> RationalSystem:
    """The ODEs with these species at zero, summed again over equal terms."""
    if not absent:
        return system
    origins: dict[tuple[Complex, Factor, Denominator], dict[str, Vector]] = {}
    for term in system.terms:
        if any(s in absent for s, _ in term.monomial):
            continue
        y, factor, scale = term.monomial, term.factor, ONE
        denominator: dict[Sum, Exponent] = {}
        for below, n in term.denominator:
            left = tuple(s for s in below if all(name not in absent for name, _ in s.monomial))
            if len(left) == 1 and n.denominator == 1 and is_nonnegative(system, left[0].factor):
                y, factor = add(y, left[0].monomial, -n), add(factor, left[0].factor, -n)
                scale /= left[0].coefficient ** int(n)
            else:
                denominator[left] = denominator.get(left, 0) + n
        shares = origins.setdefault((y, factor, tuple(sorted(denominator.items()))), {})
        for origin, vector in term.origins.items():
            subtract(shares.setdefault(origin, {}), -scale, vector)
    atoms = {name: _at_zero(atom, absent) for name, atom in system.atoms.items()}
    rest = replace(system, terms=summed(origins), atoms=atoms)
    return rest.restricted(set(system.species).difference(absent))


def _at_zero(atom: Coefficient, absent: Collection[str]) -> Coefficient:
    left = atom.species.difference(absent)
    return atom._replace(species=left, changes=atom.changes and (atom.is_driven or bool(left)))


def summed(
    origins: dict[tuple[Complex, Factor, Denominator], dict[str, Vector]],
) -> tuple[RationalTerm, ...]:
    terms = []
    for key, shares in origins.items():
        vector: Vector = {}
        for share in shares.values():
            subtract(vector, -ONE, share)
        if vector:
            terms.append(RationalTerm(*key, vector, shares))
    return tuple(terms)


def _accumulating(system: RationalSystem) -> list[str]:
    needs = [(term.vector, system.needs(term)) for term in system.terms]
    left = set(system.species)
    dropped: list[str] = []
    while True:
        needed = set(system.watched).union(*(n for w, n in needs if not left.isdisjoint(w)))
        forms = [form for name, form in system.complements.items() if name in needed]
        needed |= {s for form in forms for s, _ in form.weights}
        idle = [s for s in system.species if s in left and s not in needed]
        if not idle:
            return dropped
        dropped += idle
        left.difference_update(idle)
