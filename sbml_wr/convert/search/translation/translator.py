"""From fluxes to a weakly reversible translation of deficiency zero, or of a low one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple

from sbml_wr.convert.verdict import Translation
from sbml_wr.errors import LimitReached
from sbml_wr.exact.complexes import Complex, Edge, add
from sbml_wr.exact.linear import kernel, transpose
from sbml_wr.exact.numbers import Rational, is_decimal, log10
from sbml_wr.model.network import network_of
from sbml_wr.odes.fluxes.system import Flux, FluxSystem
from sbml_wr.realization.result import Refutation
from sbml_wr.realization.search.refutation import find_monotone
from sbml_wr.solvers.solver import Solver

from .cycles import graphs_of
from .graph_realization import realize_graph
from .lines import Line, Load, lines_of, loads_of
from .shaping import kinetic_key, shape
from .sharing import on_short_cycles

Placement = list[tuple[Flux, Edge]]


class _Graph(NamedTuple):
    inexact: bool  # a file would have to round its stoichiometries
    deficiency: int
    clutter: float  # the digits of the rescaled vectors
    blocks: list[list[Load]]


def find_translation(
    system: FluxSystem, solver: Solver, lowest: bool = False
) -> Translation | Refutation:
    """Put each flux on edges. Only the user's time limit can leave this without an answer.

    A positive deficiency proves no more for being lower, so small complexes count for more than a
    low one, unless the `lowest` is asked for.
    """
    if refutation := refute_translation(system, solver):
        return refutation
    zero = of_deficiency_zero(system)
    if lowest:
        return zero or _of_low_deficiency(system, solver)
    return (
        zero or _as_written(system) or _translation(system, on_short_cycles(system.fluxes, solver))
    )


def refute_translation(system: FluxSystem, solver: Solver) -> Refutation | None:
    """Cycles through every flux need a positive vector in the kernel of the reaction vectors."""
    distinct = dict.fromkeys(flux.vector for flux in system.fluxes)
    monotone = find_monotone([{s: Rational(n) for s, n in v} for v in distinct], solver)
    return Refutation((monotone,)) if monotone else None


def of_deficiency_zero(system: FluxSystem) -> Translation | None:
    """Translate fluxes that are not refuted, rescaled only where whole reactions will not do.

    Deficiency zero means that the whole kernel is the cycle space. That fixes the ratios of the
    scales in each block, so there is nothing to search.
    """
    written = _as_written(system)
    if written and written.network.deficiency == 0:
        return written
    lines = lines_of(system.fluxes)
    if (blocks := realize_graph(range(len(lines)), _kernel(lines))) is None:
        return None
    return _drawn(system, [loads_of(block, lines) for block in blocks])


def _of_low_deficiency(system: FluxSystem, solver: Solver) -> Translation:
    written = _as_written(system)
    if written and written.least_deficiency:
        return written
    lines = lines_of(system.fluxes)
    nullity = len(_kernel(lines))
    graphs: list[_Graph] = []
    try:
        for cycles, blocks in graphs_of(lines, solver):
            graphs.append(_rated(nullity - cycles, [loads_of(block, lines) for block in blocks]))
            if graphs[-1].deficiency == 1 and not graphs[-1].clutter:
                break
    except LimitReached:
        if not graphs and not written:
            raise
    best = min(graphs, key=lambda g: (g.inexact, g.deficiency, g.clutter), default=None)
    if written and (best is None or best.inexact or written.network.deficiency <= best.deficiency):
        return written
    assert best
    return _drawn(system, best.blocks)


def _kernel(lines: list[Line]) -> dict[int, dict[int, Rational]]:
    columns = {e: line.vector for e, line in enumerate(lines)}
    return kernel(transpose(columns).values(), columns)


def _rated(deficiency: int, blocks: list[list[Load]]) -> _Graph:
    fluxes = [flux for loads in blocks for _, carried in loads for flux in carried]
    entries = [abs(Rational(n)) for flux in fluxes if flux.scale != 1 for _, n in flux.vector]
    clutter = sum(log10(2 * n.numerator * n.denominator) for n in entries)
    return _Graph(not all(map(is_decimal, entries)), deficiency, clutter, blocks)


def _as_written(system: FluxSystem) -> Translation | None:
    placement = [(flux, flux.written) for flux in system.fluxes]
    for flux, (source, target) in placement:
        if add(source, flux.vector) != target or any(n < 0 for _, n in source + target):
            return None
    written = _translation(system, placement)
    return written if written.network.weakly_reversible else None


def _drawn(system: FluxSystem, blocks: list[list[Load]]) -> Translation:
    """Each block becomes a linkage class with small complexes."""
    classes = []
    for loads in blocks:
        carried = [fluxes for _, fluxes in loads]
        edges = shape([arc for arc, _ in loads], carried)
        classes.append([(f, edge) for edge, own in zip(edges, carried, strict=True) for f in own])
    return _translation(system, _kept_apart(classes, system.species))


def _kept_apart(classes: list[Placement], species: Iterable[str]) -> Placement:
    """Shift a class where it would share a vertex with one that has another monomial there."""
    taken: dict[Complex, frozenset[Complex]] = {}
    whole: Placement = []
    for placement in sorted(classes, key=_is_moved):
        for shift in _shifts(placement, species):
            moved = [(flux, (add(a, shift), add(b, shift))) for flux, (a, b) in placement]
            own: dict[Complex, frozenset[Complex]] = defaultdict(frozenset)
            for flux, (source, _) in moved:
                own[source] |= kinetic_key(flux)
            if all(not key or taken.get(y, key) == key for y, key in own.items()):
                taken |= {y: key for y, key in own.items() if key}
                whole += moved
                break
    return whole


def _is_moved(placement: Placement) -> bool:
    return any(flux.written != edge for flux, edge in placement)


def _shifts(placement: Placement, species: Iterable[str]) -> Iterator[Complex]:
    yield ()
    own = [s for flux, _ in placement for y in flux.terms or () for s, _ in y]
    for n in count(1):
        yield from (((s, n),) for s in dict.fromkeys([*own, *species]))


def _translation(system: FluxSystem, placement: Placement) -> Translation:
    number = {flux.key: n for n, flux in enumerate(system.fluxes)}
    ordered = tuple(sorted(placement, key=lambda placed: number[placed[0].key]))
    return Translation(network_of(system.species, (edge for _, edge in ordered)), ordered)
