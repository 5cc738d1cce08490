"""What only the page shows of a result of `realize`: graphs, plots and theorems in full."""

from collections.abc import Iterator
from functools import partial

from sbml_wr.convert.result import Outcome
from sbml_wr.convert.rules.relation import Relation
from sbml_wr.results.page import graphs_section, part, plot, plots_section, theorem_sections
from sbml_wr.results.status import Status
from sbml_wr.results.summary import Section

from .meaning import theorems_of
from .pictures import pictures_of
from .reasons import reason_of

_POLYNOMIAL = (Relation.EQUIVALENT, Relation.CONJUGATE, Relation.REDUCED)


def page_sections(outcome: Outcome) -> Iterator[Section]:
    pictures = pictures_of(outcome)
    is_same = len(pictures) == 2 and not any(picture.changed for picture in pictures.values())
    if is_same:
        del pictures["after"]
    yield graphs_section(pictures, "Before and after" if is_same else "The model")
    yield from _plots(outcome)
    if outcome.status is Status.UNSUPPORTED and outcome.verdict.relation in _POLYNOMIAL:
        obstacles = outcome.searched.dynamics.obstacles
        if len(obstacles) > 1:  # the verdict names only the first few
            yield Section("What stands in the way", html=part("bullets", obstacles))
    yield from theorem_sections(theorems_of(outcome))


def _plots(outcome: Outcome) -> Iterator[Section]:
    runs, system, reason = outcome.runs, outcome.verdict.system, reason_of(outcome)
    if runs and runs.trials:
        from sbml_wr.verification.plots import difference, trajectories

        note = (
            "Lines are the input and circles the output, for at most eight species. The "
            "difference is the largest of all species."
        )
        drawings = {"Trajectories": trajectories, "Difference": difference}
        plots = {name: plot(name, partial(f, runs), (5.4, 3.7)) for name, f in drawings.items()}
        yield plots_section("Simulation", note, plots)
    elif reason and system and len(system.species) == 2:
        from sbml_wr.results.drawing.plots import vectors

        note = (
            "In a weakly reversible network, no arrow points out of the monomials' convex hull. "
            "Squares are named in the reason."
        )
        picture = plot("vectors", partial(vectors, system, reason.complexes), (4.6, 4.2))
        yield plots_section("Monomials and their vectors", note, {"": picture})
