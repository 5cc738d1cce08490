"""The sums of amounts that no reaction changes."""

from collections.abc import Iterable, Sequence

from sbml_wr.exact.complexes import Complex, Vector
from sbml_wr.exact.linear import kernel, subtract
from sbml_wr.exact.numbers import smallest_integers
from sbml_wr.model.network import Network, subspace_basis


def conservation_laws(network: Network) -> list[Vector]:
    return laws_of(subspace_basis(network.linkage_classes), network.species, network.complexes)


def laws_of(
    span: Iterable[Vector], species: Sequence[str], complexes: Iterable[Complex]
) -> list[Vector]:
    """Find a basis of the laws in whole numbers, and avoid negative ones where that is easy."""
    # What binds to something else is a building block, and a law for each has no minus signs.
    bound = {s for y in complexes if len(y) > 1 for s, _ in y}
    laws = list(kernel(span, species, prefer=lambda s: s in bound).values())
    for _ in range(3):
        cover = {s: law for law in laws if min(law.values()) > 0 for s in law}
        for law in laws:
            if all(s in cover for s, n in law.items() if n < 0):
                for s in [s for s, n in law.items() if n < 0]:
                    subtract(law, min(0 * cover[s][s], law.get(s, 0) / cover[s][s]), cover[s])
    order = {s: i for i, s in enumerate(species)}
    ordered = [sorted(law.items(), key=lambda item: order[item[0]]) for law in laws]
    return [
        dict(zip(held, smallest_integers(list(numbers)), strict=True))
        for entries in ordered
        for held, numbers in [zip(*entries, strict=True)]
    ]
