"""A model's reaction graph and conserved amounts, which need no values and no laws."""

from collections.abc import Iterable
from contextlib import suppress
from enum import StrEnum
from typing import NamedTuple

from sbml_wr.errors import Unsupported
from sbml_wr.exact.complexes import Complex, Edge, Vector, add
from sbml_wr.exact.numbers import Rational
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.model.network import Network, network_of
from sbml_wr.odes.expansion import Expansion
from sbml_wr.odes.polynomial.extraction import Dynamics, extract
from sbml_wr.odes.processes import model_obstacles, processes
from sbml_wr.odes.scope import Scope
from sbml_wr.theory.conservation import conservation_laws


class Graph(StrEnum):
    AS_WRITTEN = "as-written"  # and mass action
    CANONICAL = "canonical"  # of polynomial ODEs
    WRITTEN_ONLY = "written-only"  # whatever the rates are


class Structure(NamedTuple):
    network: Network | None
    kind: Graph
    laws: list[Vector] | None  # unless they are not known


def symbolic_dynamics(loaded: LoadedModel) -> Dynamics:
    """With the constants that have no value as symbols."""
    if not loaded.unknowns:
        return loaded.dynamics
    return extract(Scope(loaded.model), loaded.unknowns, loaded.species)


def structure_of(loaded: LoadedModel) -> Structure:
    dynamics = symbolic_dynamics(loaded)
    system = dynamics.system
    network = loaded.network or (system.network if system else None)
    as_written = bool(system and system.mass_action)
    edges, changes = ([], None) if network and as_written else _written(loaded)
    if system and not dynamics.rounded:
        changes = [(term.monomial, term.vector) for term in system.terms]
    laws = None if changes is None else _laws(loaded.species, changes)
    if network and as_written:
        return Structure(network, Graph.AS_WRITTEN, conservation_laws(network))
    if network:
        return Structure(network, Graph.CANONICAL, laws)
    written = network_of(loaded.species, edges) if edges else None
    return Structure(written, Graph.WRITTEN_ONLY, laws)


def _written(loaded: LoadedModel) -> tuple[list[Edge], list[tuple[Complex, Vector]] | None]:
    """The edges that the laws drive, or else the flags; and each reaction's source and change."""
    model, scope = loaded.model, Scope(loaded.model)
    if model.obstacles and not model.reactions:  # its rates were not read, so it has no graph
        return [], None
    expand = Expansion(scope, set(loaded.species), loaded.unknowns)
    two_way = {r.id for r in model.reactions if r.reversible} | set(model.rate_rules)
    edges, changes = [], []
    with suppress(Unsupported):
        for process in processes(model, expand.variables):
            change = {s: expand(n) for s, n in process.change.items()}
            numbers = {s: n for s, n in change.items() if isinstance(n, Rational)}
            if len(numbers) < len(change):
                return [], None
            source, target = process.edge(scope)
            changes.append((source, numbers))
            if source != target:
                edges.append((source, target))
                if process.id in two_way:
                    edges.append((target, source))
        if loaded.fluxes:
            edges = list(loaded.fluxes.written.reactions)
        return edges, None if model_obstacles(expand) else changes
    return [], None


def _laws(species: Iterable[str], changes: list[tuple[Complex, Vector]]) -> list[Vector]:
    return conservation_laws(network_of(species, ((y, add(y, v.items())) for y, v in changes)))
