"""The sums of amounts that no reaction changes."""

from ..domain.complexes import Vector
from ..domain.linear import kernel, subtract
from ..domain.network import Network, subspace_basis
from ..domain.numbers import smallest_integers


def conservation_laws(network: Network) -> list[Vector]:
    """A basis in whole numbers, without negative ones where that is easily had."""
    # What binds to something else is a building block, and a law for each has no minus signs.
    bound = {s for y in network.complexes if len(y) > 1 for s, _ in y}
    span = subspace_basis(network.linkage_classes)
    laws = list(kernel(span, network.species, prefer=lambda s: s in bound).values())
    for _ in range(3):
        cover = {s: law for law in laws if min(law.values()) > 0 for s in law}
        for law in laws:
            if all(s in cover for s, n in law.items() if n < 0):
                for s in [s for s, n in law.items() if n < 0]:
                    subtract(law, min(0 * cover[s][s], law.get(s, 0) / cover[s][s]), cover[s])
    order = {s: i for i, s in enumerate(network.species)}
    ordered = [sorted(law.items(), key=lambda item: order[item[0]]) for law in laws]
    return [
        dict(zip(species, smallest_integers(list(numbers)), strict=True))
        for entries in ordered
        for species, numbers in [zip(*entries, strict=True)]
    ]
