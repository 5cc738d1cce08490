"""A model that has been read, and what was understood of it. Each view is worked out once."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from sbml_wr.english import count, some
from sbml_wr.errors import LimitReached, Unsupported
from sbml_wr.exact.complexes import Complex
from sbml_wr.exact.enclosed import UNITY, Enclosed
from sbml_wr.formats.document import Document
from sbml_wr.formats.sbml.writer import write_sbml
from sbml_wr.model.definition import Model
from sbml_wr.model.network import Network
from sbml_wr.odes.assumption import assume_mass_action
from sbml_wr.odes.fluxes.directions import find_fluxes
from sbml_wr.odes.fluxes.system import FluxSystem
from sbml_wr.odes.parameters import without_values
from sbml_wr.odes.polynomial.extraction import Dynamics, at_start, enclosed_terms, extract
from sbml_wr.odes.polynomial.system import Atom, KineticSystem
from sbml_wr.odes.processes import find_variables
from sbml_wr.odes.provisos import HiddenTotals, hidden_totals
from sbml_wr.odes.rational.reading import Reading
from sbml_wr.odes.scope import Scope

from .units import Units

_MADE_UP_ID = re.compile(r"model_1|__main")  # by our readers, and by Antimony's library


@dataclass(frozen=True, eq=False)
class LoadedModel:
    document: Document
    model: Model  # the document's, or that without events or with other values
    path: Path | None = None
    biomodels_id: str | None = None

    @property
    def file(self) -> str | None:
        """The file or the BioModels id, as the user named it."""
        return str(self.path) if self.path else self.biomodels_id

    @property
    def title(self) -> str:
        """A title for people. A file's name tells more than an id that a reader made up."""
        model = self.model
        if model.name or (model.id and not _MADE_UP_ID.fullmatch(model.id)):
            return model.name or model.id
        return self.path.name if self.path else self.biomodels_id or model.id

    def with_mass_action(self) -> "LoadedModel":
        """The model with mass action assumed for the reactions that have no law."""
        if (assumed := assume_mass_action(self.model)) is self.model:
            return self
        text = write_sbml(self.document.tree(), self.document.model, assumed)
        return replace(
            self, document=replace(self.document, model=assumed, sbml=text), model=assumed
        )

    def ignoring_events(self, ignore: bool = True) -> "LoadedModel":
        return self._event_free if ignore and self.model.events else self

    @property
    def ignored_events(self) -> int:
        return len(self.document.model.events) - len(self.model.events)

    @property
    def species(self) -> tuple[str, ...]:
        return self.dynamics.variables

    @property
    def kinetics(self) -> str:
        return self.ignoring_events().dynamics.kinetics

    @cached_property
    def dynamics(self) -> Dynamics:
        return extract(Scope(self.model))

    @cached_property
    def frozen(self) -> KineticSystem | None:
        """The ODEs at the initial values of all that events and time change."""
        system = self.ignoring_events().dynamics.system
        if system is None or (frozen := at_start(system)) is None:
            return None
        return replace(frozen, complexes=system.complexes)

    @cached_property
    def enclosed(self) -> dict[Complex, list[Enclosed]]:
        """The terms of `frozen`, with nothing rounded."""
        plain = self.ignoring_events()
        scope, dynamics = Scope(plain.model), plain.dynamics
        if dynamics.rounded:
            dynamics = extract(scope, variables=plain.species, exact=True)
        if dynamics.system is None:
            raise dynamics.refusal()
        return {y: [w] for (y, _), w in enclosed_terms(dynamics.system, scope).items()}

    @property
    def is_rounded(self) -> bool:
        """Whether `frozen` has irrational constants at double precision."""
        dynamics = self.ignoring_events().dynamics
        if dynamics.system is None or not dynamics.system.atoms:
            return bool(dynamics.rounded)
        return any(w.keys() - {UNITY} for [w] in self.enclosed.values())

    @cached_property
    def unknowns(self) -> list[str]:
        """The parameters of the rates that have no value."""
        return without_values(self.model)

    @cached_property
    def hidden_totals(self) -> HiddenTotals:
        return hidden_totals(self.model, find_variables(Scope(self.model)))

    @cached_property
    def units(self) -> Units:
        return Units(self.document, self.model)

    @cached_property
    def fluxes(self) -> FluxSystem | None:
        try:
            return find_fluxes(Scope(self.model))
        except Unsupported:
            return None

    def reading(self, free: Collection[str] = ()) -> Reading:
        """The ODEs as rational terms, with these symbols left free. Raises Unsupported."""
        if (key := frozenset(free)) not in self._readings:
            self._readings[key] = Reading(self.model, key)
        return self._readings[key]

    @cached_property
    def _readings(self) -> dict[frozenset[str], Reading]:
        return {}

    @property
    def network(self) -> Network | None:
        """The network as written if that is mass action, and else the canonical one."""
        system = self.dynamics.system or self.frozen
        return system.network if system else None

    @property
    def jumps(self) -> bool:
        """Whether events set species, so that what the ODEs imply holds only between them."""
        return not self.model.event_targets().isdisjoint(self.species)

    @property
    def varying(self) -> list[Atom]:
        """The factors of the rates that events or time change."""
        system = self.dynamics.system
        return [atom for atom in system.atoms.values() if atom.changes] if system else []

    @property
    def is_frozen_in_part(self) -> bool:
        """Whether `frozen` holds only at the start."""
        return bool(self.varying or self.dynamics.obstacles)

    @cached_property
    def sbml(self) -> str:
        return write_sbml(self.document.tree(), self.document.model, self.model)

    @cached_property
    def _event_free(self) -> "LoadedModel":
        return replace(self, model=self.model.without_events())


def reading_warnings(loaded: LoadedModel) -> list[str]:
    """The warnings that go with every answer about this model."""
    warnings = []
    if loaded.ignored_events:
        warnings.append(f"{count(loaded.ignored_events, 'event')} of the model ignored, as asked.")
    with suppress(LimitReached):  # it is the verdict
        warnings += model_warnings(loaded)
    return warnings


def start_warnings(model: Model) -> list[str]:
    """Say which starts are made up. XPPAUT's files can look like ours, and mean other ones."""
    if not (ids := model.default_starts):
        return []
    other = " XPPAUT would take 0, as --format xppaut does." if model.rate_rules else ""
    return [f"No start is given for {some(ids)}, so 1 is used. Write {ids[0]}(0) = VALUE.{other}"]


def warnings_of_states(loaded: LoadedModel, given: str = "") -> list[str]:
    """The warnings for an answer that depends on the start, of which one part may be `given`."""
    model = loaded.model
    unset = tuple(id for id in model.default_starts if id != given)
    warnings = [*model.warnings, *start_warnings(replace(model, default_starts=unset))]
    if loaded.ignored_events:
        warnings.insert(
            0, f"The model is taken without its {count(loaded.ignored_events, 'event')}."
        )
    return warnings


def model_warnings(loaded: LoadedModel) -> list[str]:
    model = loaded.model
    # A paper's ODEs often come with no start at all, and their network needs none.
    is_partial = 0 < len(model.default_starts) < len(model.rate_rules)
    starts = start_warnings(model) if is_partial else []
    warnings = [*model.warnings, *starts, *loaded.dynamics.warnings]
    if errors := some(loaded.model.validation_errors, "; "):
        warnings.insert(0, f"The file has validation errors outside its dynamics: {errors}.")
    return warnings
