"""Runs the paper's loop as the options ask, and ends with a realization or a refutation."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from sbml_wr.causes import Cause
from sbml_wr.errors import LimitReached
from sbml_wr.exact.complexes import Complex, Edge
from sbml_wr.exact.graph import strong_components
from sbml_wr.exact.numbers import Rational, to_float
from sbml_wr.model.network import network_of
from sbml_wr.model.options import Options
from sbml_wr.odes.polynomial.system import KineticSystem
from sbml_wr.realization.result import Realization, Refutation, Round
from sbml_wr.solvers.solver import Solver

from . import balance
from .balance import SteadyState, find_steady_state
from .dense import ExactProcedures
from .loop import Procedures, find_weakly_reversible_realization
from .milp import PaperProcedures
from .objectives import Subgraphs, least_deficiency, sparsest
from .problem import Arc, Graph, Problem, arcs_of
from .rates import realization_of
from .refutation import obvious_refutation, shortest_refutation

SEARCH_SECONDS = 50  # for what can take exponential time, unless the user sets a limit


@dataclass
class _Densest:
    procedures: ExactProcedures
    arcs: set[Arc]
    steady_state: SteadyState | None = None
    values: Sequence[Rational] = ()  # of the complexes' monomials there


@dataclass
class Search:
    system: KineticSystem
    options: Options
    solver: Solver
    conjugate: bool = False
    added: Sequence[Complex] = ()
    excluded: Sequence[Edge] = ()
    rounds: list[Round] = field(default_factory=list)

    def best(self) -> Realization | Refutation:
        """The realization that the objective asks for."""
        densest = self._densest()
        if self.options.method == "milp":
            self._repeat_as_in_the_paper(densest)
        if isinstance(densest, Refutation):
            return densest
        if self.options.objective == "dense" and not self.options.core:
            return self._finish(densest, densest.procedures)
        subgraphs = self._subgraphs(densest)
        core = tuple(map(subgraphs.problem.edge, subgraphs.core())) if self.options.core else None
        arcs, optimality = densest.arcs, None
        if self.options.objective != "dense":
            optimize = sparsest if self.options.objective == "sparse" else least_deficiency
            with self.solver.default_limit(SEARCH_SECONDS):
                arcs, optimality = optimize(subgraphs)
        with self.solver.unlimited():
            realization = self._finish(densest, subgraphs.attempt(arcs)[1])
        return replace(realization, core=core, optimality=optimality)

    def every(self) -> Iterator[Realization]:
        """One realization of each structure."""
        densest = self._densest()
        if not isinstance(densest, Refutation):
            subgraphs = self._subgraphs(densest)
            for arcs in subgraphs:
                yield self._finish(densest, subgraphs.attempt(arcs)[1])

    def problem(self) -> Problem:
        """Pose the equations on all candidate complexes."""
        own = self.system.complexes if self.options.complexes == "model" else ()
        complexes = tuple(dict.fromkeys([*own, *self.system.sources, *self.added]))
        return Problem(self.system, complexes, self.options.require, self.conjugate, self.excluded)

    def _densest(self) -> _Densest | Refutation:
        system, require = self.system, self.options.require
        if step := obvious_refutation(system, require):
            return Refutation((step,))
        problem = self.problem()
        narrower = bool(self.excluded) or require == "nothing"
        # Any other complex can be bypassed (Craciun, Jin and Yu, arXiv 1812.06214).
        if require != "nothing" and (narrower or len(problem.complexes) > len(system.sources)):
            on_sources = Problem(system, system.sources, require, self.conjugate)
            procedures = ExactProcedures(on_sources, self.solver)
            if self._run(procedures, on_sources, "the monomials") is None:
                return Refutation(shortest_refutation(procedures, self.solver))
        procedures = ExactProcedures(problem, self.solver)
        graph = self._run(procedures, problem, "all complexes")
        scope = tuple(problem.complexes) if narrower else None
        if graph is None:
            return Refutation(shortest_refutation(procedures, self.solver), complexes=scope)
        densest = _Densest(procedures, arcs_of(graph))
        if not self.options.balanced:
            return densest
        with self.solver.default_limit(SEARCH_SECONDS):
            balanced = self._balance(densest)
        return replace(balanced, complexes=scope) if isinstance(balanced, Refutation) else balanced

    def _balance(self, densest: _Densest) -> _Densest | Refutation:
        problem = densest.procedures.problem
        network = network_of(self.system.species, map(problem.edge, densest.arcs))
        if self.options.require == "complex-balanced" and network.deficiency == 0:
            return densest  # at any rate constants (Horn and Feinberg)
        problem.restrict(densest.arcs)
        problem.balanced = True
        if not self.conjugate:
            balance.require_any_balance(problem)
            if self._run(ExactProcedures(problem, self.solver), problem, "free fluxes") is None:
                return Refutation(cause=Cause.NO_BALANCED_FLUXES)
        state = find_steady_state(self.system)
        if state is None:
            raise LimitReached(
                "No positive steady state was found, at which to test the balance.",
                cause=Cause.NO_STEADY_STATE,
            )
        values, exact = balance.monomial_values(problem, state)
        balance.require_balance(problem, values)
        procedures = ExactProcedures(problem, self.solver)
        if (graph := self._run(procedures, problem, "the steady state")) is not None:
            return _Densest(procedures, arcs_of(graph), state._replace(exact=exact), values)
        if not exact:
            balance.doubt_refutation(procedures.failures[0])
        return Refutation(cause=Cause.NO_BALANCED_STATE, numerical=not exact)

    def _subgraphs(self, densest: _Densest) -> Subgraphs:
        problem = densest.procedures.problem
        problem.restrict(densest.arcs)
        if densest.steady_state:
            balance.require_balance(problem, densest.values)
        return Subgraphs(problem, densest.arcs, self.solver)

    def _finish(self, densest: _Densest, procedures: ExactProcedures) -> Realization:
        realization = realization_of(procedures.problem, procedures.supports.values())
        if state := densest.steady_state:
            if not state.exact:
                value = dict(zip(procedures.problem.complexes, densest.values, strict=True))
                rates = realization.coefficients.items()
                balance.doubt_realization(k[()] * value[source] for (source, _), k in rates)
            scaling = realization.scaling
            amounts = {s: to_float(x * scaling.get(s, 1)) for s, x in state.amounts.items()}
            return replace(realization, steady_state=amounts, numerical=not state.exact)
        return realization

    def _repeat_as_in_the_paper(self, exact: _Densest | Refutation) -> None:
        options, problem = self.options, self.problem()
        self.rounds.clear()
        procedures = PaperProcedures(problem, self.solver, options.epsilon, options.bound)
        graph = self._run(procedures, problem, "all complexes, by MILP")
        found = None if graph is None else arcs_of(graph)
        if found != (None if isinstance(exact, Refutation) else exact.arcs):
            answer = "no network" if found is None else f"a network of {len(found)} reactions"
            raise LimitReached(
                f"The MILP's thresholds give {answer}, which the exact check does not confirm. "
                "Change --epsilon and --bound, or use --method lp.",
                cause=Cause.THRESHOLDS,
            )

    def _run(self, procedures: Procedures, problem: Problem, stage: str) -> Graph | None:
        stage = f"{'conjugate' if self.conjugate else 'equivalent'}, on {stage}"

        def observe(graph: Graph | None, removed: Sequence[Arc]) -> None:
            self.solver.seconds_left()
            used = {j for j, targets in (graph or {}).items() if targets}.union(
                *(graph or {}).values()
            )
            self.rounds.append(
                Round(
                    stage,
                    None if graph is None else sum(map(len, graph.values())),
                    sum(part[0] in used for part in strong_components(graph or {})),
                    tuple(map(problem.edge, sorted(removed))),
                )
            )

        return find_weakly_reversible_realization(procedures, problem.require, observe)
