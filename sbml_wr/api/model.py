"""A model that has been read, and what was understood of it."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..domain.complexes import show_monomial, show_sum
from ..domain.formula import show
from ..domain.model import Model
from ..domain.network import Network
from ..domain.numbers import to_float
from ..domain.system import FluxSystem, KineticSystem
from ..domain.wording import count, some
from ..errors import Unsupported
from ..formats.document import Document
from ..formats.sbml.writer import write_sbml
from ..kinetics.assembly import at_start
from ..kinetics.extraction import Dynamics, extract
from ..kinetics.fluxes import find_fluxes
from ..kinetics.scope import Scope

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class KineticModel:
    """What `read` and `from_matrices` return. It never changes.

    ODEs and networks are in amounts, with what events or time change at its initial value.
    """

    def __init__(self, document: Document, path: Path | None, model: Model | None = None) -> None:
        self._document, self._model = document, model or document.model
        self.path = path
        self.id, self.name = self._model.id, self._model.name

    @property
    def species(self) -> tuple[str, ...]:
        """What changes: the species of reactions and the variables of rate rules."""
        return self._dynamics.variables

    @property
    def kinetics(self) -> str:
        """Between events, the rates are all "polynomial", all "rational", or "other"."""
        return self._without_events()._dynamics.kinetics

    @property
    def obstacles(self) -> tuple[str, ...]:
        """All that keeps the model from being a system of polynomial ODEs."""
        return self._dynamics.obstacles

    @property
    def warnings(self) -> tuple[str, ...]:
        errors = some(self._model.validation_errors, "; ")
        invalid = [f"The file has validation errors outside its dynamics: {errors}."] * bool(errors)
        return (*invalid, *self._model.warnings, *self._dynamics.warnings)

    @property
    def odes(self) -> dict[str, str]:
        """The right-hand side of each species, as text. Empty unless they are polynomial."""
        if self._frozen is None:
            return {}
        sides: dict[str, list[Any]] = {s: [] for s in self._frozen.species}
        for term in self._frozen.terms:
            monomial = show_monomial(term.monomial)
            for species, c in term.vector.items():
                sides[species].append((c, monomial))
        return {species: show_sum(terms) for species, terms in sides.items()}

    @property
    def network(self) -> Network:
        """As written where that is mass action, else canonical. Raises Unsupported if none is."""
        if self._network is None:
            why = some(self.obstacles, "; ") or "a term consumes a species that is not in its rate"
            raise Unsupported(f"The model is no mass-action network: {why}.")
        return self._network

    @property
    def Y(self) -> "NDArray[np.float64]":
        return self.network.Y

    @property
    def A_k(self) -> "NDArray[np.float64]":
        return self.network.A_k

    @cached_property
    def sbml(self) -> str:
        return write_sbml(self._document.tree(), self._document.model, self._model)

    def to_json(self) -> dict[str, Any]:
        """What `sbml-wr inspect --json` prints."""
        polynomial = self._frozen if self.kinetics == "polynomial" else None
        terms = polynomial and [
            {
                "monomial": {s: n if isinstance(n, int) else float(n) for s, n in term.monomial},
                "vector": {s: to_float(c) for s, c in term.vector.items()},
            }
            for term in polynomial.terms
        ]
        return {
            "file": self.path and str(self.path),
            "kinetics": self.kinetics,
            "species": list(self.species),
            "terms": terms,
            "held_constant": {id: to_float(value) for id, value in self._dynamics.held.items()},
            "events": len(self._model.events),
            "varying": self._varying,
            "reactions": [
                {"id": law.id, "rule": law.is_rule, "kind": law.kind} for law in self._dynamics.laws
            ],
            "network": self._network and self._network.counts(),
            "obstacles": list(self.obstacles),
            "warnings": list(self.warnings),
        }

    def __repr__(self) -> str:
        rates = count(len(self._dynamics.laws), "rate")
        return f"<KineticModel {self.id}: {len(self.species)} species, {rates}, {self.kinetics}>"

    def _without_events(self, really: bool = True) -> "KineticModel":
        return self._event_free if really and self._model.events else self

    @cached_property
    def _event_free(self) -> "KineticModel":
        return KineticModel(self._document, self.path, self._model.without_events())

    @cached_property
    def _dynamics(self) -> Dynamics:
        return extract(Scope(self._model))

    @cached_property
    def _frozen(self) -> KineticSystem | None:
        """The ODEs at the initial values of all that events and time change."""
        system = self._without_events()._dynamics.system
        frozen = system and at_start(system)
        return frozen and system and replace(frozen, complexes=system.complexes)

    @cached_property
    def _fluxes(self) -> FluxSystem | None:
        try:
            return find_fluxes(Scope(self._model))
        except Unsupported:
            return None

    @property
    def _network(self) -> Network | None:
        system = self._dynamics.system or self._frozen
        return system.network if system else None

    @property
    def _jumps(self) -> bool:
        """Whether events set species, so that what the ODEs imply holds only between them."""
        return not self._model.event_targets().isdisjoint(self.species)

    @property
    def _varying(self) -> list[str]:
        """The factors of the rates that events or time change."""
        atoms = self._dynamics.system.atoms.values() if self._dynamics.system else ()
        return [show(atom.formula, 60) for atom in atoms if atom.changes]
