"""The set of positive constants that give a weakly reversible equivalent, if it is not empty.

A realization's equations, Σ_t k_t (t − y) = Σ_c c · v_cy, are linear in its rates k and in the
model's constants c. So the constants take the place of the multipliers, and the paper's loop runs
unchanged.

The set is convex, since two realizations add up to one. The densest graph holds all realizations,
so the set lies in that graph's closure. Where no bound of the closure is reached, the graph itself
serves. Where one is, reactions drop out, and only the loop can tell.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import cached_property

from sbml_wr.exact.complexes import Complex, Vector, show_monomial
from sbml_wr.exact.graph import components, membership, strong_components
from sbml_wr.exact.linear import subtract
from sbml_wr.exact.numbers import ONE, ZERO, Rational
from sbml_wr.odes.polynomial.system import KineticSystem, Term
from sbml_wr.realization.result import Refutation
from sbml_wr.realization.rules.certificate import Direction, RefutationStep
from sbml_wr.realization.search.dense import ExactProcedures, Memory
from sbml_wr.realization.search.loop import find_weakly_reversible_realization
from sbml_wr.realization.search.problem import Arc, Block, Column, Graph, Problem, arcs_of
from sbml_wr.realization.search.refutation import explain_absence, one_sided, shortest_refutation
from sbml_wr.solvers.cone import Cone
from sbml_wr.solvers.simplex import Row
from sbml_wr.solvers.solver import Solver
from sbml_wr.solvers.support import resolve

from .programs import Budget
from .projection import Bound, Closure, project

_LOOP_STEPS = 10  # that a run of the loop takes for each term and reaction


class FreeProblem(Problem):
    """The equations on the ODEs' monomials, with an unknown constant for each distinct factor."""

    def __init__(self, system: KineticSystem) -> None:
        species = {s: i for i, s in enumerate(system.species)}
        number = {y: j for j, y in enumerate(system.sources)}
        self.terms = system.terms
        self.parts: list[dict[str, Row]] = [{} for _ in number]  # each v_cy
        self.users: dict[str, set[int]] = defaultdict(set)  # the sources of each constant
        for term in system.terms:
            j, name = number[term.monomial], show_monomial(term.factor)
            vector = {species[s]: c for s, c in term.vector.items()}
            subtract(self.parts[j].setdefault(name, {}), -ONE, vector)
            self.users[name].add(j)
        super().__init__(envelope(system), system.sources)

    def independent_blocks(self) -> list[Block]:
        links = [(first, j) for own in self.users.values() for first in [min(own)] for j in own]
        groups = components(range(len(self.complexes)), links)
        return [self.block([self.columns[j] for j in group]) for group in groups]

    def block(self, columns: list[Column]) -> Block:
        block = super().block([column._replace(w={}) for column in columns])
        number = {name: n for n, name in enumerate(self.constants_of(block))}
        for i, column in enumerate(columns):
            base = i * len(self.system.species)
            for name, v in self.parts[column.source].items():
                multiplier = block.multipliers.setdefault(number[name], {})
                multiplier.update({base + s: -c for s, c in v.items()})
        return block

    def constants_of(self, block: Block) -> list[str]:
        """List a block's constants in the order of its multipliers."""
        return list(dict.fromkeys(name for c in block.columns for name in self.parts[c.source]))

    def vector(self, source: int, target: int) -> Row:
        vector = dict(self.Y[target])
        subtract(vector, ONE, self.Y[source])
        return vector


def envelope(system: KineticSystem) -> KineticSystem:
    """Merge the terms of each monomial into one that produces every species that any does."""
    produced: dict[Complex, Vector] = defaultdict(dict)
    origins: dict[Complex, dict[str, Vector]] = defaultdict(dict)
    for term in system.terms:
        produced[term.monomial] |= {s: ONE for s, c in term.vector.items() if c > ZERO}
        origins[term.monomial] |= term.origins
    return KineticSystem(
        system.species, tuple(Term(y, (), w, origins[y]) for y, w in produced.items())
    )


class Region:
    def __init__(self, problem: FreeProblem, graph: Graph, point: Vector) -> None:
        self.problem, self.graph = problem, graph
        self.point = point  # at which the densest graph serves
        self._memory: Memory = {}
        self._closures: dict[tuple[int, frozenset[int]], Closure] = {}

    @cached_property
    def arcs(self) -> set[Arc]:
        return arcs_of(self.graph)

    def is_everything(self, solver: Solver) -> bool:
        """Tell whether all constants serve. The closure decides, since the region is convex."""
        return all(self._holds_each_part(j, self.graph, solver) for j in self.graph)

    def closure(self, graph: Graph, budget: Budget, sources: Iterable[int] = ()) -> Closure:
        """Return the conditions under which the graph has the ODEs, at these sources or all."""
        found = Closure([], [])
        for j in sources or graph:
            key = j, frozenset(graph[j])
            if key not in self._closures:
                self._closures[key] = self._project(j, graph, budget)
            found.equations.extend(self._closures[key].equations)
            found.bounds.extend(self._closures[key].bounds)
        return found

    def within(self, arcs: set[Arc], budget: Budget) -> Graph | None:
        """The densest graph of these reactions that serves at some constants."""
        return self._densest(
            ExactProcedures(self.problem, budget.solver, arcs, self._memory), budget
        )

    def at(
        self, values: Mapping[str, Rational], budget: Budget, moved: Collection[str] = ()
    ) -> Graph | None:
        """Find the densest graph at these values, with the `moved` ones times any one factor."""
        coupled = {t.monomial for t in self.problem.terms if show_monomial(t.factor) in moved}
        number = {y: j for j, y in enumerate(self.problem.complexes)}
        terms = []
        for term in self.problem.terms:
            name = show_monomial(term.factor)
            # What is fixed has one multiplier in each column, or one in all that are coupled.
            fixed = "#coupled" if term.monomial in coupled else f"#{number[term.monomial]}"
            factor = (("#moved" if name in moved else fixed, 1),)
            vector = {s: values[name] * c for s, c in term.vector.items()}
            terms.append(replace(term, factor=factor, vector=vector))
        problem = FreeProblem(KineticSystem(self.problem.system.species, tuple(terms)))
        return self._densest(ExactProcedures(problem, budget.solver, self.arcs), budget)

    def _densest(self, procedures: ExactProcedures, budget: Budget) -> Graph | None:
        budget.spend(_LOOP_STEPS * (len(self.problem.terms) + len(self.arcs)))
        graph = find_weakly_reversible_realization(procedures)
        return graph if graph and any(graph.values()) else None

    def _project(self, j: int, graph: Graph, budget: Budget) -> Closure:
        if self._holds_each_part(j, graph, budget.solver):
            return Closure([], [])
        reactions = {t: self.problem.vector(j, t) for t in sorted(graph[j])}
        return project(j, reactions, self.problem.parts[j], budget)

    def _holds_each_part(self, j: int, graph: Graph, solver: Solver) -> bool:
        parts = self.problem.parts[j].values()
        if len(parts) == 1:  # or the graph would serve at no constants
            return True
        reactions = [self.problem.vector(j, t) for t in graph[j]]
        cones = [Cone([{s: -c for s, c in v.items()}, *reactions], [0]) for v in parts]
        if any(cone.blocked is not None for cone in cones):
            return False
        resolve(cones, solver)
        return all(cone.blocked is None and cone.point()[0] for cone in cones)


def critical(graph: Graph, bounds: list[Bound]) -> list[Bound]:
    """Return the bounds at which the graph may lose a cycle, since no other path is sure."""
    soft = {arc for bound in bounds for arc in bound.arcs}
    firm = {a: [b for b in targets if (a, b) not in soft] for a, targets in graph.items()}
    component = membership(strong_components(firm))
    return [bound for bound in bounds if any(component[a] != component[b] for a, b in bound.arcs)]


def find_region(system: KineticSystem, solver: Solver) -> Region | Refutation:
    """Find the constants that serve, or steps that end in a contradiction or in no reaction."""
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


def _obvious(system: KineticSystem) -> RefutationStep | None:
    """Return a contradiction that the signs show, and that no other term could cancel."""
    produced = {(t.monomial, s) for t in system.terms for s, c in t.vector.items() if c > 0}
    for term in system.terms:
        y = term.monomial
        for species in term.vector:
            if (y, species) not in produced and species not in dict(y):
                return Direction({y: {species: ONE}})
    return one_sided([term.vector for term in system.terms])
