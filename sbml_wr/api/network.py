"""The network that users get."""

from sbml_wr.model import network


class Network(network.Network):
    """Complexes and the reactions between them. It draws itself in Jupyter.

    A complex is a sorted tuple of (species, coefficient), and a reaction a pair of complexes.
    `rates` holds each reaction's exact rate constant, for species in amounts, and is None unless
    the kinetics are mass action.
    """

    def _repr_html_(self) -> str:
        from sbml_wr.results.network_cell import cell_html

        return cell_html(self)


def public(inner: network.Network) -> Network:
    return Network(inner.species, inner.complexes, inner.reactions, inner.rates)
