"""A model that has been read, and the networks that users get."""

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sbml_wr.causes import Cause
from sbml_wr.english import count, some
from sbml_wr.errors import Unsupported
from sbml_wr.loading.loaded import LoadedModel, model_warnings
from sbml_wr.model import network
from sbml_wr.results.inspection import inspection_record, odes_of

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Network(network.Network):
    """Complexes and the reactions between them. It draws itself in Jupyter.

    A complex is a sorted tuple of (species, coefficient), and a reaction a pair of complexes.
    `rates` holds each reaction's exact rate constant, for species in amounts, and is None unless
    the kinetics are mass action.
    """

    def _repr_html_(self) -> str:
        from sbml_wr.results.page import cell_html

        return cell_html(self)


def public(inner: network.Network) -> Network:
    return Network(inner.species, inner.complexes, inner.reactions, inner.rates)


class KineticModel:
    """What `read` and `from_matrices` return. It never changes.

    ODEs and networks are in amounts, with what events or time change at its initial value.
    """

    def __init__(self, loaded: LoadedModel) -> None:
        self._loaded = loaded
        self.id: str = loaded.model.id
        self.name: str = loaded.model.name
        self.path: Path | None = loaded.path

    @property
    def species(self) -> tuple[str, ...]:
        """What changes: the species of reactions and the variables of rate rules."""
        return self._loaded.species

    @property
    def kinetics(self) -> str:
        """Between events, the rates are all "polynomial", all "rational", or "other"."""
        return self._loaded.kinetics

    @property
    def obstacles(self) -> tuple[str, ...]:
        """All that keeps the model from being a system of polynomial ODEs."""
        return self._loaded.dynamics.obstacles

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was doubtful in the file, and how it was taken."""
        return tuple(model_warnings(self._loaded))

    @property
    def odes(self) -> dict[str, str]:
        """The right-hand side of each species, as text. Empty unless they are polynomial."""
        return odes_of(self._loaded)

    @cached_property
    def network(self) -> Network:
        """As written where that is mass action, else canonical. Raises Unsupported if none is."""
        if network := self._loaded.network:
            return public(network)
        why = some(self.obstacles, "; ") or "a term consumes a species that is not in its rate"
        cause = self._loaded.dynamics.refusal().cause if self.obstacles else Cause.NOT_KINETIC
        raise Unsupported(f"The model is no mass-action network: {why}.", cause=cause)

    @property
    def Y(self) -> "NDArray[np.float64]":
        """The complexes of `network` as columns."""
        return self.network.Y

    @property
    def A_k(self) -> "NDArray[np.float64]":
        """The Kirchhoff matrix of `network`."""
        return self.network.A_k

    @property
    def sbml(self) -> str:
        """The model as SBML text."""
        return self._loaded.sbml

    def to_json(self) -> dict[str, Any]:
        """What `sbml-wr inspect --json` prints."""
        return inspection_record(self._loaded)

    def __repr__(self) -> str:
        rates = count(len(self._loaded.dynamics.laws), "rate")
        return f"<KineticModel {self.id}: {len(self.species)} species, {rates}, {self.kinetics}>"
