"""What all HTML is made of: templates, prose with linked terms, graphs and plots."""

import io
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from sbml_wr.model.network import Network, show_counts
from sbml_wr.theory.theorems import Statement
from sbml_wr.version import VERSION

from .drawing.graphs import EDGE_STYLES, laid_out, svg, width_of
from .drawing.pictures import Picture, around_marked
from .glossary import TERMS, Term, uses
from .summary import Section

if TYPE_CHECKING:
    from matplotlib.axes import Axes

GRAPH_TITLE = "Reaction graph"
_WIDE = (6.4, 3.4)  # inches; it is stretched to the page, and must stay readable on a phone

# An option with its value, a command, or a bracket, where a model's own names stand.
_OPTION = r"--[a-z][a-z-]*(?: (?:all|conjugate|reduced|modulated|translated)(?:,[a-z]+)*\b)?"
_NO_TERMS = re.compile(rf"({_OPTION}|`[^`]+`|\((?!invasion test\))[^()]*\))")


def render(template: str, **values: Any) -> str:
    return _templates().get_template(template).render(**values)


def part(macro: str, *arguments: Any, template: str = "parts.html") -> Markup:
    """Call one of a template's macros, for the `html` of a section."""
    return Markup(getattr(_templates().get_template(template).module, macro)(*arguments))


def graphs_section(pictures: Mapping[str, Picture], caption: str) -> Section:
    """Show the graphs "before" and "after" side by side, or one graph under the caption."""
    graphs = {name: drawn(picture) for name, picture in pictures.items()}
    return Section(GRAPH_TITLE, html=part("side_by_side", graphs, caption) if graphs else "")


def plots_section(title: str, note: str, plots: Mapping[str, Markup]) -> Section:
    """Show what `plot` drew, each under its caption."""
    return Section(title, html=part("figures", note, plots) if plots else "")


def theorem_sections(theorems: Sequence[Statement]) -> Iterator[Section]:
    for kind, title in (
        ("theorem", "Theorems that apply"),
        ("conjecture", "Conjectures, not proved"),
    ):
        if own := [statement for statement in theorems if statement.kind == kind]:
            yield Section(title, html=part("statements", own), is_folded=True)


def prose(text: str) -> Markup:
    """Sentences as HTML. Options do not break, and the first use of each term is a link."""
    linked: set[Term] = set()
    html = []
    for number, piece in enumerate(_NO_TERMS.split(text)):
        if number % 2 == 0:
            html.append(_linked(piece, linked))
        elif piece.startswith("("):
            html.append(escape(piece))
        else:
            html.append(Markup("<code>{}</code>").format(piece.strip("`")))
    return Markup().join(html)


def drawn(picture: Picture) -> dict[str, Any]:
    """Lay a graph out for the macro `figure`."""
    shown = around_marked(picture) if picture.too_large else picture
    sizes = Counter(map(len, picture.network.linkage_classes))
    graph = shown and laid_out(shown)
    width = width_of(graph) if shown else 0  # drawing clears it
    return {
        "svg": shown and _inline(svg(graph)),
        "least_width": round(0.7 * width),  # that is still readable
        "partial": shown is not picture,
        "counts": show_counts(picture.network.counts()),
        "classes": sorted(sizes.items(), reverse=True),
        "changed": len(picture.changed),
        "change": picture.change,
        "states": set(map(picture.state, picture.network.reactions)),
        "marked": bool(picture.marked),
        "has_notes": any(picture.notes.values()),
        "as_listed": picture.as_listed,
    }


def plot(name: str, draw: Callable[["Axes"], object], size: tuple[float, float] = _WIDE) -> Markup:
    """Draw inline SVG that is the same each time. The size is in inches."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with rc_context({"svg.hashsalt": name, "font.size": 10}):
        figure, text = Figure(size, layout="constrained"), io.StringIO()
        draw(figure.add_subplot())
        figure.savefig(
            text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
    return _inline(text.getvalue())


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("sbml_wr.results"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(version=VERSION, edge_styles=EDGE_STYLES, column_widths=_widths)
    environment.filters.update(prose=prose, linked_terms=_linked_terms)
    return environment


def _linked(text: str, linked: set[Term]) -> Markup:
    html, end = [], 0
    for match, term in uses(text):
        if term not in linked:
            linked.add(term)
            link = Markup('<a class="term" href="#{}">{}</a>').format(term.anchor, match[0])
            html += [text[end : match.start()], link]
            end = match.end()
    return Markup().join([*html, text[end:]])


def _linked_terms(html: str) -> list[Term]:
    return [term for term in TERMS if f'href="#{term.anchor}"' in html]


def _widths(heads: Sequence[str], rows: Sequence[Sequence[object]]) -> list[int]:
    """In percent, by the columns' text. They are fixed, so that a fold lines up with the rest."""
    longest = [max(len(str(cell)) for cell in column) for column in zip(heads, *rows, strict=False)]
    shares = [min(length + 4, 70) ** 0.8 for length in longest]
    return [round(100 * share / sum(shares)) for share in shares]


def _inline(document: str) -> Markup:
    """Graphviz and matplotlib have escaped all text. Their style sheet would reach the page."""
    body = document[document.index("<svg") :]
    return Markup(re.sub(r"<!--.*?-->|<title>.*?</title>|<style.*?</style>", "", body, flags=re.S))


def cell_html(network: Network) -> str:
    lines = str(network).splitlines()
    return render("network.html", graph=drawn(Picture(network)), lines=lines)
