"""What a model's dynamics come to, in amounts: polynomial ODEs, or at least their fluxes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeAlias

from sbml_wr.exact.complexes import Complex, Vector, add, make_complex
from sbml_wr.exact.formula import Formula, monomial, total
from sbml_wr.exact.numbers import ONE, ZERO, Rational, real_power
from sbml_wr.model.network import Network

Factor: TypeAlias = Complex  # a monomial in the system's atoms; () is 1


class Atom(NamedTuple):
    """A part of rate constants that is left as a formula."""

    formula: Formula
    value: Rational | None  # at the start
    changes: bool  # during a simulation
    nonnegative: bool
    can_vanish: bool


@dataclass(frozen=True, slots=True)
class Term:
    """factor * vector * x^monomial. The vector is a column of the paper's M."""

    monomial: Complex
    factor: Factor
    vector: Vector
    origins: Mapping[str, Vector]  # what each reaction or rate rule contributes


class Volume(NamedTuple):
    """The size of a species' compartment: coefficient * factor."""

    compartment: str
    coefficient: Rational
    factor: Factor


@dataclass(frozen=True)
class KineticSystem:
    """Polynomial ODEs as a sum of terms."""

    species: tuple[str, ...]
    terms: tuple[Term, ...]
    complexes: tuple[Complex, ...] = ()  # of the model, or of its canonical network
    network: Network | None = None  # as written, or canonical; None if no network has these ODEs
    mass_action: bool = False  # as written
    atoms: Mapping[str, Atom] = field(default_factory=dict)
    volumes: Mapping[str, Volume] = field(default_factory=dict)  # of concentration species

    @cached_property
    def sources(self) -> tuple[Complex, ...]:
        return tuple(dict.fromkeys(term.monomial for term in self.terms))

    @property
    def changes(self) -> bool:
        """Whether events or time change the rate constants."""
        return any(atom.changes for atom in self.atoms.values())

    def rate_unit(self, source: Complex, scaling: Mapping[str, Rational]) -> Volume:
        """What turns a coefficient into the k of the law `compartment * k * monomial`.

        Coefficients are for amounts of the unscaled species. Laws are in the species' symbols.
        """
        compartment, c, factor = "", ONE, make_complex({})
        for species, n in source:
            if species in scaling:
                c /= real_power(scaling[species], n)
            if volume := self.volumes.get(species):
                n -= not compartment
                compartment = compartment or volume.compartment
                c *= real_power(volume.coefficient, n)
                factor = add(factor, volume.factor, n) if volume.factor else factor
        return Volume(compartment, c, factor)

    def formula(self, rate: Mapping[Factor, Rational]) -> Formula:
        """The sum of coefficient * factor."""
        return total(
            monomial(c, [(self.atoms[name].formula, n) for name, n in factor])
            for factor, c in rate.items()
        )


def initial_value(rate: Mapping[Factor, Rational], atoms: Mapping[str, Atom]) -> Rational | None:
    """The sum of coefficient * factor at the start, if it has a value there."""
    value = ZERO
    for factor, c in rate.items():
        for name, n in factor:
            base = atoms[name].value
            if base is None or (n < 0 and not base):
                return None
            c *= real_power(base, n)
        value += c
    return value
