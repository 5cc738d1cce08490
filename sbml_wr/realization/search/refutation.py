"""The shortest proof that we can find that no realization exists."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sbml_wr.exact.complexes import Complex, Vector
from sbml_wr.exact.graph import reachable
from sbml_wr.exact.numbers import ONE, smallest_integers
from sbml_wr.model.options import TWO_WAY
from sbml_wr.odes.polynomial.system import KineticSystem, Term
from sbml_wr.realization.rules.certificate import (
    Closed,
    Direction,
    Monotone,
    OneWay,
    RefutationStep,
)
from sbml_wr.solvers.cone import Cone
from sbml_wr.solvers.simplex import Row
from sbml_wr.solvers.solver import Solver
from sbml_wr.solvers.support import resolve

from .dense import ExactProcedures, Pruned, Support
from .problem import Arc, Graph, Problem

_FAILURES = 20  # of one round, that are traced back


def obvious_refutation(system: KineticSystem, require: str) -> RefutationStep | None:
    """Return a contradiction that the signs of the ODEs show, for any complexes and scaling."""
    for term in system.terms:
        present = dict(term.monomial)
        for species, c in term.vector.items():
            if c < 0 and species not in present:
                return Direction({term.monomial: {species: ONE}})
    return None if require == "nothing" else one_sided([term.vector for term in system.terms])


def shortest_refutation(
    procedures: ExactProcedures, solver: Solver, terms: Sequence[Term] = ()
) -> tuple[RefutationStep, ...]:
    """Explain a failed loop briefly. With free constants, `terms` has a term for each."""
    proofs = [_steps(procedures, n) for n in range(min(_FAILURES, len(procedures.failures)))]
    best = min(proofs, key=_length)
    if _length(best) > 4 and procedures.problem.require != "nothing":
        vectors = [term.vector for term in terms or procedures.problem.system.terms]
        if (monotone := find_monotone(vectors, solver)) and len(monotone.u) < _length(best):
            return (monotone,)
    return best


def find_monotone(vectors: Sequence[Vector], solver: Solver) -> Monotone | None:
    """Find a sum that only rises. By Stiemke, there is one unless the vectors can balance."""
    if plain := one_sided(vectors):
        return plain
    species = list(dict.fromkeys(s for vector in vectors for s in vector))
    row = {s: i for i, s in enumerate(species)}
    cone = Cone([{row[s]: c for s, c in vector.items()} for vector in vectors])
    resolve([cone], solver)
    zeros = [j for j, value in enumerate(cone.point()) if not value]
    if not zeros:
        return None
    u = min((cone.separator([j]) for j in zeros[:_FAILURES]), key=len)
    rows = sorted(u)
    entries = smallest_integers([u[r] for r in rows])
    return Monotone({species[r]: entry for r, entry in zip(rows, entries, strict=True)})


def one_sided(vectors: Sequence[Vector]) -> Monotone | None:
    """Find a species that only rises, or only falls."""
    rising = {s: None for vector in vectors for s, c in vector.items() if c > 0}
    falling = {s: None for vector in vectors for s, c in vector.items() if c < 0}
    for own, other, sign in ((rising, falling, ONE), (falling, rising, -ONE)):
        for species in own:
            if species not in other:
                return Monotone({species: sign})
    return None


def _steps(procedures: ExactProcedures, failure: int) -> tuple[RefutationStep, ...]:
    steps: list[RefutationStep] = []
    for inference in explain(procedures, procedures.failures[failure]):
        if not (steps and steps[-1] == inference.step == OneWay()):
            steps.append(inference.step)
    return tuple(steps)


def _length(steps: Sequence[RefutationStep]) -> int:
    """Estimate how much there is to read in a proof."""
    directions = [u for s in steps if isinstance(s, Direction) for u in s.directions.values()]
    return 2 * len(steps) + sum(map(len, directions))


class Inference(NamedTuple):
    """Without the reactions `unless`, a realization has none of `rules_out`, or cannot exist."""

    rules_out: set[Arc] | None
    unless: set[Arc]
    step: RefutationStep


def explain(procedures: ExactProcedures, failure: Support) -> list[Inference]:
    """List the inferences that led to a failure, in order and ending with the contradiction."""
    contradiction = _from_support(procedures.problem, failure, None)
    return [*explain_absence(procedures, contradiction.unless), contradiction]


def explain_absence(procedures: ExactProcedures, arcs: set[Arc]) -> list[Inference]:
    """List the inferences that ruled out these reactions, in order."""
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
