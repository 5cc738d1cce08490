"""What was understood of a model, as text and as JSON."""

from collections.abc import Iterable
from contextlib import suppress
from enum import StrEnum
from typing import Any, NamedTuple

from sbml_wr.errors import Unsupported
from sbml_wr.exact.complexes import (
    Complex,
    Edge,
    Vector,
    add,
    show_complex,
    show_monomial,
    show_sum,
)
from sbml_wr.exact.formula import full_text, power, product, show
from sbml_wr.exact.numbers import ONE, Rational, brief, to_float
from sbml_wr.loading.loaded import LoadedModel, model_warnings
from sbml_wr.loading.values import listed as listed_values
from sbml_wr.model.network import Network, network_of, show_counts
from sbml_wr.odes.expansion import Expansion
from sbml_wr.odes.polynomial.extraction import Dynamics, RateLaw, extract
from sbml_wr.odes.processes import model_obstacles, processes
from sbml_wr.odes.scope import Scope
from sbml_wr.theory.conservation import conservation_laws

from .record import complex_record
from .summary import Section, fitted, listed, warning_lines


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


_GRAPHS = {
    Graph.AS_WRITTEN: "Network (as written)",
    Graph.CANONICAL: "Network (canonical)",
    Graph.WRITTEN_ONLY: "Written graph (not a mass-action network)",
}


def inspection(loaded: LoadedModel, verbose: bool = False) -> str:
    dynamics, label, species = symbolic_dynamics(loaded), loaded.model.label, loaded.species
    changing = f"{len(species)} species that change{'s' if len(species) == 1 else ''}"
    lines = [f"{title_of(loaded)}: {_kinetics(loaded)} kinetics, {changing}"]
    if len(lines[0]) >= 200:
        lines = [f"{loaded.model.id[:100]}: {_kinetics(loaded)} kinetics, {changing}"]
    lines += warning_lines(model_warnings(loaded), verbose)
    if values := listed_values(loaded.model.set_values):
        lines.append(f"Set: {', '.join(values)}")
    structure = structure_of(loaded)
    if network := structure.network:
        shape = "weakly reversible" if network.weakly_reversible else "not weakly reversible"
        lines.append(f"{_GRAPHS[structure.kind]}: {show_counts(network.counts())}; {shape}")
    if loaded.model.events:
        lines.append(f"Events: {len(loaded.model.events)}")
    varying = varying_factors(loaded)
    sections = [
        Section("Names", [label(s) for s in species if label(s) != s]),
        *_structure(loaded, structure),
        Section("ODEs, in amounts", [f"{s}' = {side}" for s, side in odes_of(loaded).items()]),
        Section("Held constant", [f"{label(s)} = {brief(n)}" for s, n in dynamics.held.items()]),
        Section("Constants without a value", loaded.unknowns),
        Section("Changed by events or time, and shown at the initial value", varying),
        Section("Rates", [*map(_rate, dynamics.laws)]),
        Section("Obstacles to an equivalent network", dynamics.obstacles),
    ]
    return "\n".join([*lines, *(listed(sections) if verbose else fitted(sections, lines))])


def inspection_record(loaded: LoadedModel) -> dict[str, Any]:
    dynamics, terms = symbolic_dynamics(loaded), None
    if loaded.kinetics == "polynomial" and loaded.frozen:
        terms = [
            {
                "monomial": {s: n if isinstance(n, int) else float(n) for s, n in term.monomial},
                "vector": {s: to_float(c) for s, c in term.vector.items()},
            }
            for term in loaded.frozen.terms
        ]
    return {
        "file": loaded.file,
        "kinetics": _kinetics(loaded),
        "species": list(loaded.species),
        "terms": terms,
        "held_constant": {id: to_float(value) for id, value in dynamics.held.items()},
        "events": len(loaded.model.events),
        "varying": varying_factors(loaded),
        "reactions": [{"id": r.id, "rule": r.is_rule, "kind": r.kind} for r in dynamics.laws],
        "network": loaded.network.counts() if loaded.network else None,
        "structure": _structure_record(structure_of(loaded)),
        "without_values": list(loaded.unknowns),
        "obstacles": list(dynamics.obstacles),
        "warnings": model_warnings(loaded),
        "biomodels_id": loaded.biomodels_id,
        "sha256": loaded.document.sha256,
        "set": {id: float(x) for id, x in loaded.model.set_values.items()},
    }


def title_of(loaded: LoadedModel) -> str:
    model = loaded.model
    return f"{model.id} ({model.name})".lstrip() if model.name else model.id


def odes_of(loaded: LoadedModel) -> dict[str, str]:
    """The right-hand side of each species. Empty unless they are polynomial."""
    system = symbolic_dynamics(loaded).system if loaded.unknowns else loaded.frozen
    if system is None:
        return {}
    sides: dict[str, list[tuple[Rational, str]]] = {s: [] for s in system.species}
    for term in system.terms:
        monomial = show_monomial(term.monomial)
        if term.factor:
            k = system.formula({term.factor: ONE})
            monomial = full_text(product([k, *(power(s, n) for s, n in term.monomial)]))
        for species, c in term.vector.items():
            sides[species].append((c, monomial))
    return {species: show_sum(terms) for species, terms in sides.items()}


def varying_factors(loaded: LoadedModel) -> list[str]:
    return [show(atom.formula, 60) for atom in loaded.varying]


def _kinetics(loaded: LoadedModel) -> str:
    return symbolic_dynamics(loaded.ignoring_events()).kinetics


def _rate(law: RateLaw) -> str:
    name = f"rate rule of {law.id}" if law.is_rule else law.id
    return f"{name}: {law.kind}" + ("" if law.formula is None else f", {show(law.formula)}")


def _structure(loaded: LoadedModel, structure: Structure) -> list[Section]:
    classes = structure.network.linkage_classes if structure.network else []
    laws = [show_sum((n, s) for s, n in law.items()) for law in structure.laws or ()]
    when = ", between events" if loaded.jumps else ""
    return [
        Section("Linkage classes", ["; ".join(map(show_complex, own)) for own in classes]),
        Section(f"Conserved amounts{when}", laws),
    ]


def _structure_record(structure: Structure) -> dict[str, Any] | None:
    network, kind, laws = structure
    if network is None:
        return None
    number = {y: j for j, y in enumerate(network.complexes)}
    numbers = [{s: to_float(n) for s, n in law.items()} for law in laws or ()]
    return {
        "graph": str(kind),
        "complexes": [*map(complex_record, network.complexes)],
        "reactions": [[number[a], number[b]] for a, b in network.reactions],
        "linkage_classes": [[number[y] for y in own] for own in network.linkage_classes],
        "deficiency": network.deficiency,
        "weakly_reversible": network.weakly_reversible,
        "conservation_laws": None if laws is None else numbers,
    }
