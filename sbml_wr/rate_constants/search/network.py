"""The one network that serves at all constants, with its rates as formulas in them."""

from collections import defaultdict
from dataclasses import replace

from sbml_wr.exact.complexes import Edge, add, show_monomial
from sbml_wr.exact.linear import subtract, transpose
from sbml_wr.exact.numbers import ONE, ZERO, Rational
from sbml_wr.model.network import network_of
from sbml_wr.model.options import Options
from sbml_wr.odes.polynomial.system import Atom, Factor, KineticSystem, initial_value
from sbml_wr.realization.result import Realization
from sbml_wr.realization.search.realizer import Search
from sbml_wr.solvers.interior import positive_solution
from sbml_wr.solvers.simplex import Row, Tableau
from sbml_wr.solvers.solver import Solver

from .region import Region


def network_for_all(
    system: KineticSystem, region: Region, solver: Solver
) -> tuple[KineticSystem, Realization]:
    """Find the network when all constants serve. Its rates may add atoms to the system."""
    linear = Search(system, Options(complexes="sources"), solver).best()
    if isinstance(linear, Realization):
        return system, linear
    return _nonlinear(system, region, solver)


def _nonlinear(
    system: KineticSystem, region: Region, solver: Solver
) -> tuple[KineticSystem, Realization]:
    """Some reaction needs several terms at once, so its rate is not linear in their constants.

    With m below each constant of a column, m times the sum of its terms is realized by all its
    reactions, and what is left of each term by some.
    """
    problem, atoms = region.problem, dict(system.atoms)
    factors = {show_monomial(term.factor): term.factor for term in system.terms}
    rates: dict[Edge, dict[Factor, Rational]] = defaultdict(dict)
    for j, parts in enumerate(problem.parts):
        edges = [problem.edge((j, t)) for t in sorted(region.graph[j])]
        vectors = [problem.vector(j, t) for t in sorted(region.graph[j])]
        whole: Row = {}
        for v in parts.values():
            subtract(whole, -ONE, v)
        shares = positive_solution(vectors, whole)
        assert shares, "the densest graph serves where all constants are 1"
        m = _below([factors[name] for name in parts], system, atoms)
        for edge, share in zip(edges, shares, strict=True):
            rates[edge][m] = share
        rows = transpose(dict(enumerate(vectors)))
        for name, v in parts.items() if len(parts) > 1 else ():
            for n, k in Tableau(rows, v, solver.seconds_left).vertex().items():
                subtract(rates[edges[n]], -k, {factors[name]: ONE, m: -ONE})
    values = {edge: initial_value(rate, atoms) or ZERO for edge, rate in rates.items()}
    network = network_of(system.species, rates, values, problem.complexes)
    return replace(system, atoms=atoms), Realization(network, dict(rates))


def _below(factors: list[Factor], system: KineticSystem, atoms: dict[str, Atom]) -> Factor:
    """Return 1/(1/a + 1/b + ...) as a new atom below each factor. Older SBML has no min."""
    if len(factors) == 1:
        return factors[0]
    reciprocals = {add((), factor, -1): ONE for factor in factors}
    changes = any(atoms[name].changes for factor in factors for name, _ in factor)
    name, value = f"#sum{len(atoms)}", initial_value(reciprocals, atoms)
    atoms[name] = Atom(
        system.formula(reciprocals), value, changes, nonnegative=True, can_vanish=False
    )
    return ((name, -1),)
