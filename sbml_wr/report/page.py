"""Self-contained HTML: the report on one result, and the index of a batch."""

import io
import os
import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from ..api.result import Result
from ..api.writing import save
from ..domain.network import show_counts
from ..version import VERSION
from .graphs import EDGE_STYLES, Picture, around_marked, laid_out, pictures_of, svg, width_of
from .summary import facts, sections


def write_report(result: Result, path: "str | os.PathLike[str]") -> None:
    """Write one HTML page that needs no network."""
    save(result, Path(path), report_html(result).encode())


def report_html(result: Result) -> str:
    model, verification = result.model, result.verification
    plots = {}
    if verification is not None and verification._trials:
        plots["trajectories"] = _plot("plot_trajectories", result, (6.6, 3.4))
        plots["difference"] = _plot("plot_difference", result, (4.8, 3.4))
    if result.reason and result._verdicts[-1].system and len(model.species) == 2:
        plots["vectors"] = _plot("plot_vectors", result, (4.6, 4.2))
    readable = result.before is not None
    quantities = model._model.quantities
    return render(
        "report.html",
        **overview(result),
        title=model.name or model.id or "Model",
        plots=plots,
        odes=[f"{s}' = {side}" for s, side in model.odes.items()] if readable else [],
        names=[
            (s, quantities[s].name)
            for s in (model.species if readable else ())
            if quantities[s].name not in ("", s)
        ],
        source=model.path.name if model.path else model.id,
        sha256=model._document.sha256,
    )


def index_html(rows: Sequence[dict[str, Any]]) -> str:
    linked = [row | {"link": row["report"] and Path(row["report"]).name} for row in rows]
    return render("index.html", rows=linked, counts=Counter(row["status"] for row in rows))


def overview(result: Result) -> dict[str, Any]:
    """What the report and a notebook both show."""
    verdict, _, rest = result.message.partition(". ")
    headline, colon, reason = verdict.partition(": ")
    return {
        "result": result,
        "headline": headline.rstrip(".") + ".",
        "details": " ".join(
            filter(None, [colon and f"{_capital(reason, result)}{'.' * bool(rest)}", rest])
        ),
        "facts": list(facts(result)),
        "sections": sections(result),
        "graphs": {name: drawn(picture) for name, picture in pictures_of(result).items()},
    }


def drawn(picture: Picture) -> dict[str, Any]:
    part = around_marked(picture) if picture.too_large else picture
    sizes = Counter(map(len, picture.network.linkage_classes))
    graph = part and laid_out(part)
    width = width_of(graph) if part else 0  # drawing clears it
    return {
        "svg": part and _inline(svg(graph)),
        "least_width": round(0.7 * width),  # that is still readable
        "partial": part is not picture,
        "counts": show_counts(picture.network.counts()),
        "classes": sorted(sizes.items(), reverse=True),
        "changed": len(picture.changed),
        "change": picture.change,
        "marked": bool(picture.marked),
    }


def render(template: str, **values: Any) -> str:
    return _templates().get_template(template).render(**values)


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("sbml_wr.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(version=VERSION, edge_styles=EDGE_STYLES)
    environment.filters["flags"] = _with_flags
    return environment


def _with_flags(text: str) -> Markup:
    """A line must not break inside an option."""
    return Markup(re.sub(r"--[a-z][a-z-]*", r"<code>\g<0></code>", escape(text)))


def _capital(text: str, result: Result) -> str:
    """An id keeps its case."""
    is_id = text.split()[0] in result.model._model.quantities
    return text if is_id else text[0].upper() + text[1:]


def _plot(name: str, result: Result, size: tuple[float, float]) -> Markup:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    from . import plots

    draw: Callable[..., object] = getattr(plots, name)
    with rc_context({"svg.hashsalt": name, "font.size": 10}):
        figure, text = Figure(size, layout="constrained"), io.StringIO()
        draw(result, figure.add_subplot())
        figure.savefig(
            text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
    return _inline(text.getvalue())


def _inline(document: str) -> Markup:
    """Graphviz and matplotlib have escaped all text. Their style sheet would reach the page."""
    body = document[document.index("<svg") :]
    return Markup(re.sub(r"<!--.*?-->|<title>.*?</title>|<style.*?</style>", "", body, flags=re.S))
