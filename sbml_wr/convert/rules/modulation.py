"""Rational ODEs as mass action whose rate constants are positive functions of the state."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from sbml_wr.causes import Cause
from sbml_wr.english import some
from sbml_wr.errors import Unsupported
from sbml_wr.exact.complexes import Complex, Vector
from sbml_wr.exact.enclosed import UNITY, Constant, Enclosed
from sbml_wr.exact.formula import Formula, monomial, product, symbols, total
from sbml_wr.exact.linear import subtract
from sbml_wr.exact.numbers import ONE, Exponent, Rational
from sbml_wr.model.definition import Model
from sbml_wr.odes.parameters import inputs_of, without_values
from sbml_wr.odes.polynomial.system import Atom, Factor, KineticSystem, Term, Volume
from sbml_wr.odes.rational.orthant import flaws
from sbml_wr.odes.rational.reading import Reading
from sbml_wr.odes.rational.terms import Denominator, RationalSystem, RationalTerm, Sum
from sbml_wr.odes.scope import Scope


class Modulator(NamedTuple):
    """All of a term but its vector, its constant and the monomial of its source."""

    factor: Factor
    powers: Complex  # of complements, and negative ones of species
    denominator: Denominator


@dataclass(frozen=True)
class Modulation:
    system: KineticSystem  # the modulators are its factors
    enclosed: Mapping[Complex, list[Enclosed]]  # its terms, with nothing rounded
    fixed: tuple[str, ...]  # orders of reaction that were to stay free
    is_rational: bool  # whether nothing but the state moves the modulators, and that rationally
    complements: tuple[str, ...]  # that are factors of modulators
    bounded_with: frozenset[str] | None  # bound these, and all modulators have positive bounds


def modulation(model: Model, free: Collection[str] = (), on_orthant: bool = False) -> Modulation:
    """Raises Unsupported where a rate has no such form.

    A network must hold wherever a run goes, but it is enough to refute one `on_orthant`.
    """
    reading = Reading(model, free)
    system = reading.best()
    if on_orthant and not system.complements:
        system = reading.on_orthant()
    return _Builder(model, system, {*free, *without_values(model)}).build()


class _Builder:
    def __init__(self, model: Model, rational: RationalSystem, free: set[str]) -> None:
        self._model, self._rational, self._scope = model, rational, Scope(model)
        self._free = free
        self._constants = {
            name
            for name, atom in rational.atoms.items()
            if not atom.changes and free.isdisjoint(inputs_of(model, symbols(atom.formula)))
        }
        self._atoms: dict[str, Atom] = {}
        self._names: dict[Formula, str] = {}

    def build(self) -> Modulation:
        rational = self._rational
        self._check_signs()
        groups: dict[tuple[Complex, Modulator], list[RationalTerm]] = defaultdict(list)
        for term in rational.terms:
            source = tuple(
                p for p in term.monomial if p[1] > 0 and p[0] not in rational.complements
            )
            factor = tuple(p for p in term.factor if p[0] not in self._constants)
            rest = tuple(p for p in term.monomial if p not in source)
            groups[source, Modulator(factor, rest, term.denominator)].append(term)
        terms, enclosed = [], defaultdict(list)
        for (source, modulator), group in groups.items():
            vector, origins, parts = self._summed(group)
            enclosed[source].append(parts)
            if vector:
                terms.append(Term(source, self._factor(modulator), vector, origins))
        volumes = self._volumes()
        modulators = [modulator for _, modulator in groups]
        return Modulation(
            KineticSystem(rational.variables, tuple(terms), atoms=self._atoms, volumes=volumes),
            enclosed,
            rational.fixed,
            is_rational=not any(atom.changes for atom in rational.atoms.values()),
            complements=tuple(rational.complements),
            bounded_with=self._bounded_with(modulators),
        )

    def _check_signs(self) -> None:
        rational = self._rational
        doubtful = [
            origin
            for term in rational.terms
            if any(not rational.atoms[a].nonnegative for a in term.atoms)
            or not all(self._is_positive(below) for below, _ in term.denominator)
            for origin in term.origins
        ]
        if doubtful:
            what = some(dict.fromkeys(doubtful))
            why = f"a factor or a denominator in {what} is not proved to keep its sign"
            raise Unsupported(why, cause=Cause.NON_POLYNOMIAL)
        if rational.complements and (unsure := flaws(rational)):
            why = f"{some(unsure)} is not proved to stay nonnegative"
            raise Unsupported(why, cause=Cause.NON_POLYNOMIAL)

    def _is_positive(self, below: Sum) -> bool:
        return all(summand.coefficient > 0 for summand in below)

    def _summed(self, group: list[RationalTerm]) -> tuple[Vector, dict[str, Vector], Enclosed]:
        """Sum the terms twice: with the irrational constants rounded, and with them enclosed."""
        vector: Vector = {}
        origins: dict[str, Vector] = {}
        parts: dict[Constant, Vector] = {}
        for term in group:
            powers = tuple(p for p in term.factor if p[0] in self._constants)
            formula = monomial(ONE, self._atom_powers(powers))
            value, (low, high) = self._scope.value(formula), self._scope.enclose(formula)
            constant, size = (UNITY, low) if low == high else (Constant(powers, low, high), ONE)
            subtract(vector, -value, self._own(term.vector))
            subtract(parts.setdefault(constant, {}), -size, self._own(term.vector))
            for origin, share in term.origins.items():
                subtract(origins.setdefault(origin, {}), -value, self._own(share))
        return vector, origins, parts

    def _own(self, vector: Vector) -> Vector:
        return {s: c for s, c in vector.items() if s not in self._rational.complements}

    def _factor(self, modulator: Modulator) -> Factor:
        """The model's own atoms stay apart, so that conditions on them can be stated."""
        atoms = self._rational.atoms
        powers: list[tuple[str, Exponent]] = []
        for name, n in modulator.factor:
            atom = atoms[name]
            value = None if atom.changes else atom.value
            key = self._name(atom.formula, atom.changes, value=value, can_vanish=not atom.positive)
            powers.append((key, n))
        powers += [(self._name(self._amount(s), True), n) for s, n in modulator.powers]
        for below, n in modulator.denominator:
            empty = not any(all(atoms[a].positive for a, _ in s.factor) for s in below)
            powers.append((self._name(self._sum(below), True, can_vanish=empty), -n))
        return tuple(sorted(powers))

    def _name(
        self,
        formula: Formula,
        changes: bool,
        *,
        value: Rational | None = None,
        can_vanish: bool = False,
    ) -> str:
        if formula not in self._names:
            self._names[formula] = name = f"#{len(self._names)}"
            self._atoms[name] = Atom(formula, value, changes, True, can_vanish)
        return self._names[formula]

    def _atom_powers(self, factor: Factor) -> list[tuple[Formula, Exponent]]:
        return [(self._rational.atoms[name].formula, n) for name, n in factor]

    def _sum(self, below: Sum) -> Formula:
        return total(
            monomial(c, [*self._atom_powers(factor), *((self._amount(s), n) for s, n in y)])
            for y, factor, c in below
        )

    def _amount(self, species: str) -> Formula:
        """A species' amount in the model's symbols, which may stand for concentrations."""
        if form := self._rational.complements.get(species):
            parts = (product([Rational(c), self._amount(s)]) for s, c in form.weights)
            return total([form.constant, *parts])
        quantity = self._model.quantities[species]
        return (
            product([self._size(quantity.compartment), species])
            if quantity.concentration
            else species
        )

    def _size(self, compartment: str) -> Formula:
        """A compartment's size is written as a number, unless it is free or irrational."""
        if not self._free.isdisjoint(inputs_of(self._model, [compartment])):
            return compartment
        low, high = self._scope.enclose(compartment)
        return low if low == high else compartment

    def _volumes(self) -> dict[str, Volume]:
        quantities = (self._model.quantities[s] for s in self._rational.variables)
        return {
            q.id: Volume(q.compartment, ONE, ((self._name(q.compartment, False), 1),))
            for q in quantities
            if q.concentration
        }

    def _bounded_with(self, modulators: Iterable[Modulator]) -> frozenset[str] | None:
        atoms, species = self._rational.atoms, set[str]()
        for factor, powers, denominator in modulators:
            summands = [summand for below, _ in denominator for summand in below]
            used = [atoms[name] for f in (factor, *(s.factor for s in summands)) for name, _ in f]
            if powers or not all(atom.finite and atom.positive for atom in used):
                return None
            if not all(any(not s.monomial for s in below) for below, _ in denominator):
                return None
            species.update(*(atom.species for atom in used))
            species.update(name for summand in summands for name, _ in summand.monomial)
        return frozenset(species)
