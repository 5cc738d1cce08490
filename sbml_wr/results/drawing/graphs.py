"""Reaction graphs, laid out by Graphviz."""

import math
from itertools import product
from typing import Any

from sbml_wr.exact.complexes import Complex, show_complex
from sbml_wr.model.network import show_counts
from sbml_wr.quiet import silenced

from .pictures import Picture

_HALF_PAGE = 470  # points

# Okabe and Ito's colours. Line styles repeat what they say.
PALETTE = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000", "#999999")
EDGE_STYLES = {
    "kept": {"color": "#555555", "penwidth": "1", "style": "solid"},
    "new": {"color": "#0072B2", "penwidth": "2", "style": "solid"},
    "removed": {"color": "#D55E00", "penwidth": "1.4", "style": "dashed"},
    "shifted": {"color": "#009E73", "penwidth": "2", "style": "solid"},
}
MARKED, PLAIN, CLASS = "#F0E442", "#FFFFFF", "#F1F3F5"


def laid_out(picture: Picture) -> Any:
    """With positions. A graph that is too large gives way to a line of its counts."""
    if picture.too_large:
        graph = _empty()
        counts = show_counts(picture.network.counts())
        graph.add_node("summary", label=f"Too large to draw:\\n{counts}")
        return _placed(graph, "TB", None)
    columns = math.ceil(math.sqrt(len(picture.network.linkage_classes)))
    # Graphviz loses the labels of edges when it packs the classes into columns.
    packings = [None] if picture.notes else list(dict.fromkeys([columns, -(-columns // 2), 1]))
    tried = []
    for direction, across in product(("TB", "LR"), packings):
        tried.append(_placed(graphviz(picture), direction, across))
        if width_of(tried[-1]) <= _HALF_PAGE:
            break
    return min(tried, key=_awkwardness)


def width_of(graph: Any) -> float:
    return float(graph.graph_attr["bb"].split(",")[2])


def _awkwardness(graph: Any) -> float:
    """Text shrinks on a page that the graph is too wide for. Height only needs scrolling."""
    height = float(graph.graph_attr["bb"].split(",")[3])
    return max(width_of(graph), _HALF_PAGE) + height / 4


def _placed(graph: Any, direction: str, across: int | None) -> Any:
    graph.graph_attr.update(rankdir=direction)
    if across:
        graph.graph_attr.update(pack="12", packmode=f"array_t{across}")
    with silenced():
        graph.layout("dot")
    return graph


def svg(graph: Any) -> str:
    with silenced():
        return str(graph.draw(format="svg").decode())


def _empty() -> Any:
    import pygraphviz

    graph = pygraphviz.AGraph(directed=True, strict=False, name="reactions")
    graph.graph_attr.update(nodesep="0.22", ranksep="0.36", pad="0.08", tooltip=" ")
    graph.node_attr.update(shape="box", style="rounded,filled", fillcolor=PLAIN, color="#555555")
    graph.node_attr.update(fontname="Helvetica", fontsize="12", height="0.3", width="0.3")
    graph.node_attr.update(margin="0.1,0.04")
    graph.edge_attr.update(arrowsize="0.65", fontname="Helvetica", fontsize="11")
    return graph


def graphviz(picture: Picture) -> Any:
    graph, network = _empty(), picture.network
    node = {y: f"y{j}" for j, y in enumerate(network.complexes, 1)}
    for y, id in node.items():
        marked = {"fillcolor": MARKED, "penwidth": "2.5"} if y in picture.marked else {}
        graph.add_node(id, label=_wrapped(y), tooltip=_literal(picture.names(y)), **marked)
    for number, members in enumerate(network.linkage_classes, 1):
        style = {"style": "rounded,filled", "color": CLASS, "tooltip": f"linkage class {number}"}
        graph.add_subgraph([node[y] for y in members], f"cluster_{number}", **style)
    waiting = {edge: picture.state(edge) for edge in network.reactions}
    for source, target in network.reactions:
        if state := waiting.pop((source, target), None):
            note = picture.notes.get((source, target), "")
            both = waiting.get((target, source)) == state
            both &= picture.notes.get((target, source), "") == note
            if both:
                del waiting[target, source]
            way = "both" if both else "forward"
            style = EDGE_STYLES[state] | {"dir": way, "tooltip": state}
            if note:
                style |= {"label": f" {_literal(note)} ", "fontcolor": style["color"]}
            graph.add_edge(node[source], node[target], **style)
    return graph


def _wrapped(y: Complex) -> str:
    """Ids hold nothing that Graphviz would interpret."""
    text = show_complex(y)
    return text if len(text) <= 22 else text.replace(" + ", " +\\n")


def _literal(text: str) -> str:
    """Graphviz reads entities in a tooltip, and its backslashes twice."""
    return " ".join(text.split()).replace("&", "&amp;").replace("\\", "\\" * 4)
