"""How a network shows in Jupyter."""

from sbml_wr.model.network import Network

from .drawing.pictures import Picture
from .page import drawn, render


def cell_html(network: Network) -> str:
    lines = str(network).splitlines()
    return render("network.html", graph=drawn(Picture(network)), lines=lines)
