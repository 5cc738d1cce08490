"""Looks for an order of blocks, from upstream to downstream, in which each is shown to settle."""

from collections.abc import Iterable, Iterator

from sbml_wr.exact.graph import adjacency, reachable, strong_components
from sbml_wr.long_run.rules.limit_set import Block, Flux, LimitSet, is_bounded
from sbml_wr.long_run.rules.settling import ARGUMENTS, Settles

from .growth import find_exhausted
from .prover import Prover

_TERMS = 600  # of a core for which settling is tried


def find_settling(prover: Prover) -> None:
    known = prover.known
    if known.facts.settling or len(known.terms) > _TERMS or not is_bounded(known):
        return
    if not _offer_blocks(prover):
        # The other rules stop once each fate is known, and may have left spent rates unnoticed.
        before = len(known.spent)
        find_exhausted(prover)
        if len(known.spent) > before:
            _offer_blocks(prover)


def _offer_blocks(prover: Prover) -> bool:
    limit, steps = LimitSet(prover.known), []
    while limit.unsettled:
        prover.solver.seconds_left()
        blocks = (Block(limit, species) for species in _blocks(limit))
        found = next(((b, a) for b in blocks for a in ARGUMENTS.values() if a.holds(b)), None)
        if found is None:
            return False
        block, argument = found
        limit.settle(block.species)
        steps.append((argument.name, tuple(block.species)))
    return prover.offer(Settles(blocks=tuple(steps)))


def _blocks(limit: LimitSet) -> Iterator[list[str]]:
    """Yield each part that no unsettled species drives, alone and then with all its inputs."""

    def inputs(fluxes: Iterable[Flux]) -> dict[str, list[str]]:
        edges = {(s, other): None for flux in fluxes for s in flux.vector for other in flux.orders}
        return adjacency(limit.species, edges)

    unspent = inputs(flux for flux in limit.fluxes if not flux.is_spent)
    lasting = inputs(flux for flux in limit.fluxes if not flux.is_spent and not flux.is_fading)
    graph = {s: [o for o in lasting[s] if o in limit.unsettled] for s in limit.unsettled}
    for part in strong_components(graph):
        if all(other in part for s in part for other in graph[s]):
            yield part
            seen: set[str] = set()
            wider = [other for s in part if s not in seen for other in reachable(unspent, s, seen)]
            if len(wider) > len(part):
                yield wider
