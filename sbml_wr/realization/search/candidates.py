"""The targets that signs allow, found without looking at all pairs of complexes."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field


@dataclass(slots=True)
class SpeciesIndex:
    """A trie of the complexes' sorted species."""

    complexes: list[int] = field(default_factory=list)
    longer: dict[int, "SpeciesIndex"] = field(default_factory=dict)

    def add(self, number: int, species: Iterable[int]) -> None:
        node = self
        for s in sorted(species):
            if s not in node.longer:
                node.longer[s] = SpeciesIndex()
            node = node.longer[s]
        node.complexes.append(number)

    def made_of(self, species: Collection[int]) -> list[int]:
        """The complexes that hold no other species."""
        found: list[int] = []
        nodes = [self]
        for node in nodes:
            found += node.complexes
            if len(node.longer) > len(species):
                nodes += [node.longer[s] for s in species if s in node.longer]
            elif node.longer:
                nodes += [child for s, child in node.longer.items() if s in species]
        return sorted(found)
