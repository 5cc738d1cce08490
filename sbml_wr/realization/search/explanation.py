"""Why the loop failed, traced back to only the steps that matter."""

from collections.abc import Iterator
from typing import NamedTuple

from sbml_wr.exact.complexes import Complex, Vector
from sbml_wr.exact.graph import reachable
from sbml_wr.exact.numbers import smallest_integers
from sbml_wr.model.options import TWO_WAY
from sbml_wr.realization.rules.steps import Closed, Direction, OneWay, Step
from sbml_wr.solvers.simplex import Row

from .dense import ExactProcedures, Pruned, Support
from .problem import Arc, Graph, Problem


class Inference(NamedTuple):
    """Without the reactions `unless`, a realization has none of `rules_out`, or cannot exist."""

    rules_out: set[Arc] | None
    unless: set[Arc]
    step: Step


def explain(procedures: ExactProcedures, failure: Support) -> list[Inference]:
    """In order, ending with the contradiction."""
    contradiction = _from_support(procedures.problem, failure, None)
    return [*explain_absence(procedures, contradiction.unless), contradiction]


def explain_absence(procedures: ExactProcedures, arcs: set[Arc]) -> list[Inference]:
    """In order, what ruled out these reactions."""
    problem, wanted = procedures.problem, set(arcs)
    inferences: list[Inference] = []
    candidates = problem.graph() if wanted else {}
    for event in reversed(procedures.history):
        if not wanted:
            break
        if isinstance(event, Pruned):
            found = list(_from_graph(problem, candidates, event, wanted.intersection(event.edges)))
        else:
            lost = {event.block.arcs[v] for v in event.live} - (event.arcs or set())
            found = [_from_support(problem, event, lost & wanted)] if lost & wanted else []
        for inference in found:
            inferences.append(inference)
            wanted |= inference.unless
    return inferences[::-1]


def _from_support(problem: Problem, support: Support, arcs: set[Arc] | None) -> Inference:
    u = support.direction(arcs)
    return Inference(arcs, support.exceptions(u), Direction(_by_source(problem, support, u)))


def _by_source(problem: Problem, support: Support, u: Row) -> dict[Complex, Vector]:
    species, columns = problem.system.species, support.block.columns
    directions: dict[Complex, Vector] = {}
    rows = sorted(row for row in u if row < len(species) * len(columns))
    for row, entry in zip(rows, smallest_integers([u[row] for row in rows]), strict=True):
        i, s = divmod(row, len(species))
        term = columns[i].factor + problem.complexes[columns[i].source]
        directions.setdefault(term, {})[species[s]] = entry
    return directions


def _from_graph(
    problem: Problem, candidates: Graph, event: Pruned, arcs: set[Arc]
) -> Iterator[Inference]:
    if problem.require in TWO_WAY:
        for a, b in sorted(arcs):
            yield Inference({(a, b)}, {(b, a)} if a in candidates[b] else set(), OneWay())
        return
    traps = [set(reachable(event.graph, b)) for b in sorted({b for _, b in arcs})]
    for closed in sorted(traps, key=len, reverse=True):  # a large one may do for those inside it
        if not (entering := {(a, b) for a, b in arcs if b in closed and a not in closed}):
            continue
        leaving = {(a, b) for a in closed for b in candidates[a] - closed}
        yield Inference(
            entering, leaving, Closed(tuple(problem.complexes[j] for j in sorted(closed)))
        )
        arcs = arcs - entering
