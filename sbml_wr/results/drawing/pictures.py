"""What the graphs of a model and of a result show."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from sbml_wr.errors import LimitReached
from sbml_wr.exact.complexes import Complex, Edge, add
from sbml_wr.exact.numbers import Rational
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.model.definition import Model, Side
from sbml_wr.model.network import Network, network_of

MOST_COMPLEXES, MOST_REACTIONS = 90, 300  # past these a picture is a tangle
_LONGEST_NOTE = 24  # characters


@dataclass(frozen=True)
class Picture:
    """A network, with its `changed` reactions drawn as `change` and some complexes marked."""

    network: Network
    changed: Collection[Edge] = ()
    change: str = "new"
    marked: Collection[Complex] = ()
    label: Callable[[str], str] = str
    notes: Mapping[Edge, str] = field(default_factory=dict)  # written beside reactions
    as_listed: bool = False  # the directions are the file's word, not the rate laws'

    @property
    def too_large(self) -> bool:
        network = self.network
        return len(network.complexes) > MOST_COMPLEXES or len(network.reactions) > MOST_REACTIONS

    def state(self, edge: Edge) -> str:
        return self.change if edge in self.changed else "kept"

    def names(self, y: Complex) -> str:
        return ", ".join(self.label(s) for s, _ in y) or "nothing"


def written_picture(loaded: LoadedModel) -> Picture | None:
    """The reactions of any model that has some, whatever was understood of their rates."""
    label = loaded.model.label
    with suppress(LimitReached):
        if loaded.fluxes:
            return Picture(loaded.fluxes.written, label=label)
    listed = _listed(loaded.model)
    return Picture(listed, label=label, as_listed=True) if listed.reactions else None


def around_marked(picture: Picture) -> Picture | None:
    """The part of a large graph that a reason speaks of."""
    near = [edge for edge in picture.network.reactions if set(edge) & set(picture.marked)]
    part = Picture(network_of((), near), (), "new", picture.marked, picture.label)
    return part if near and not part.too_large else None


def _listed(model: Model) -> Network:
    """Without the reactions whose stoichiometry is a formula."""
    edges = []
    for reaction in model.reactions:
        left, right = _complex(reaction.reactants), _complex(reaction.products)
        if left is not None and right is not None and left != right:
            edges += [(left, right), (right, left)] if reaction.reversible else [(left, right)]
    return network_of(dict.fromkeys(s for edge in edges for y in edge for s, _ in y), edges)


def _complex(side: Side) -> Complex | None:
    y: Complex = ()
    for species, n in side:
        if not isinstance(n, Rational):
            return None
        y = add(y, ((species, 1),), n)
    return y
