"""Whether no, some or all positive constants give a weakly reversible equivalent."""

from sbml_wr.exact.numbers import ONE
from sbml_wr.odes.polynomial.system import KineticSystem
from sbml_wr.realization.result import Refutation
from sbml_wr.realization.rules.steps import Direction, Step
from sbml_wr.realization.search.dense import ExactProcedures
from sbml_wr.realization.search.explanation import explain_absence
from sbml_wr.realization.search.loop import find_weakly_reversible_realization
from sbml_wr.realization.search.problem import arcs_of
from sbml_wr.realization.search.refutation import one_sided, shortest_refutation
from sbml_wr.solvers.solver import Solver

from .problem import FreeProblem
from .region import Region


def find_region(system: KineticSystem, solver: Solver) -> Region | Refutation:
    """The steps of a refutation end in a contradiction, or leave no reaction at all."""
    if step := _obvious(system):
        return Refutation((step,))
    problem = FreeProblem(system)
    procedures = ExactProcedures(problem, solver)
    graph = find_weakly_reversible_realization(procedures, observe=lambda *_: _tick(solver))
    if graph is None:
        return Refutation(shortest_refutation(procedures, solver, problem.terms))
    if not any(graph.values()):  # only where all the ODEs vanish
        inferences = explain_absence(procedures, arcs_of(problem.graph()))
        return Refutation(tuple(inference.step for inference in inferences))
    point = {
        name: support.point[j]
        for support in procedures.supports.values()
        for name, j in zip(problem.constants_of(support.block), support.required, strict=True)
    }
    return Region(problem, graph, point)


def _tick(solver: Solver) -> None:
    solver.seconds_left()


def _obvious(system: KineticSystem) -> Step | None:
    """What the signs show. Unlike at fixed values, another term may cancel an offending one."""
    produced = {(t.monomial, s) for t in system.terms for s, c in t.vector.items() if c > 0}
    for term in system.terms:
        y = term.monomial
        for species in term.vector:
            if (y, species) not in produced and species not in dict(y):
                return Direction({y: {species: ONE}})
    return one_sided([term.vector for term in system.terms])
