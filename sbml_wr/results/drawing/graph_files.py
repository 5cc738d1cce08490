"""A picture of a network as SVG, PNG, DOT or GraphML."""

import io
from collections.abc import Callable
from pathlib import Path

from sbml_wr.errors import InputError
from sbml_wr.exact.complexes import show_complex

from .graphs import graphviz, laid_out, svg
from .pictures import Picture


def graph_format(path: Path) -> Callable[[Picture], bytes]:
    formats: dict[str, Callable[[Picture], bytes]] = {
        ".svg": lambda picture: svg(laid_out(picture)).encode(),
        ".dot": lambda picture: str(graphviz(picture).string()).encode(),
        ".png": _png,
        ".graphml": _graphml,
    }
    if path.suffix.lower() not in formats:
        raise InputError(f"A graph is saved as {', '.join(formats)}, not as {path.name}.")
    return formats[path.suffix.lower()]


def _png(picture: Picture) -> bytes:
    """Through matplotlib, which carries its own font."""
    from .graph_figures import graph_figure

    buffer = io.BytesIO()
    graph_figure(picture).savefig(buffer, format="png", dpi=144)
    return buffer.getvalue()


def _graphml(picture: Picture) -> bytes:
    import networkx as nx

    network = picture.network
    graph = network.graph
    for number, members in enumerate(network.linkage_classes, 1):
        for y in members:
            graph.nodes[show_complex(y)].update(linkage_class=number, names=picture.names(y))
    for edge in network.reactions:
        graph.edges[show_complex(edge[0]), show_complex(edge[1])]["state"] = picture.state(edge)
    buffer = io.BytesIO()
    nx.write_graphml(graph, buffer)
    return buffer.getvalue()
