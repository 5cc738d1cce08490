"""The report on one result of `realize`."""

from functools import partial
from textwrap import shorten
from typing import Any

from markupsafe import Markup

from sbml_wr.convert.result import Outcome
from sbml_wr.convert.rules.relation import Relation
from sbml_wr.english import sentence
from sbml_wr.results.model_page import model_view
from sbml_wr.results.page import drawn, plot, render
from sbml_wr.results.status import Status

from .coverage import warnings_of
from .meaning import meaning_of, theorems_of
from .pictures import pictures_of
from .reasons import reason_of
from .summary import facts, sections
from .verdicts import message_of

_POLYNOMIAL = (Relation.EQUIVALENT, Relation.CONJUGATE, Relation.REDUCED)
_LONGEST = 360  # characters of a reason that the list of obstacles repeats


def report_html(outcome: Outcome) -> str:
    return render(
        "report.html",
        **_overview(outcome),
        model=model_view(outcome.loaded, graph=False),
        plots=_plots(outcome),
    )


def cell_html(outcome: Outcome) -> str:
    return render("result.html", **_overview(outcome))


def _overview(outcome: Outcome) -> dict[str, Any]:
    """What the report and a notebook both show."""
    message = message_of(outcome)
    details, obstacles = list(message.more), _obstacles(outcome)
    if reason := message.reason:
        reason = shorten(reason, _LONGEST, placeholder=" ...") if obstacles else reason
        details.insert(0, _as_sentence(reason, outcome))
    pictures = pictures_of(outcome)
    is_same = len(pictures) == 2 and not any(picture.changed for picture in pictures.values())
    if is_same:
        del pictures["after"]
    return {
        "status": outcome.status,
        "headline": message.headline.removesuffix(".") + ".",
        "meaning": meaning_of(outcome),
        "details": " ".join(details),
        "obstacles": obstacles,
        "facts": list(facts(outcome)),
        "warnings": warnings_of(outcome),
        "sections": sections(outcome),
        "theorems": theorems_of(outcome),
        "graphs": {name: drawn(picture) for name, picture in pictures.items()},
        "caption": "Before and after" if is_same else "The model",
    }


def _as_sentence(clause: str, outcome: Outcome) -> str:
    """An id keeps its case."""
    is_id = clause.split()[0] in outcome.loaded.model.quantities
    return clause.removesuffix(".") + "." if is_id else sentence(clause)


def _obstacles(outcome: Outcome) -> tuple[str, ...]:
    """All that keeps the model from polynomial ODEs, where the verdict names the first few."""
    if outcome.status is not Status.UNSUPPORTED or outcome.verdict.relation not in _POLYNOMIAL:
        return ()
    obstacles = outcome.searched.dynamics.obstacles
    return obstacles if len(obstacles) > 1 else ()


def _plots(outcome: Outcome) -> dict[str, Markup]:
    runs, system, reason = outcome.runs, outcome.verdict.system, reason_of(outcome)
    if runs and runs.trials:
        from sbml_wr.verification.plots import difference, trajectories

        return {
            "trajectories": plot("trajectories", partial(trajectories, runs), (5.4, 3.7)),
            "difference": plot("difference", partial(difference, runs), (5.4, 3.7)),
        }
    if reason and system and len(system.species) == 2:
        from sbml_wr.results.drawing.plots import vectors

        return {"vectors": plot("vectors", partial(vectors, system, reason.complexes), (4.6, 4.2))}
    return {}
