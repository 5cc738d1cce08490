"""The states at which the fluxes of a weakly reversible graph balance at each vertex."""

from collections import defaultdict
from collections.abc import Mapping

from sbml_wr.exact.binomials import Toric, solve_binomials
from sbml_wr.exact.complexes import Complex, Edge, reaction_vector
from sbml_wr.exact.linear import back_substitute, echelon
from sbml_wr.exact.numbers import ONE, Rational
from sbml_wr.model.network import Network

_WORK = 250_000  # complexes times reactions of a linkage class; the elimination is exact


def balanced_states(
    network: Network, rates: Mapping[Edge, Rational], monomials: Mapping[Complex, Complex]
) -> Toric | None:
    """Within a linkage class, monomials must be as the tree constants. None if it is too large."""
    laplacian: dict[Complex, dict[Complex, Rational]] = defaultdict(lambda: defaultdict(Rational))
    for (source, target), k in rates.items():
        laplacian[target][source] += k
        laplacian[source][source] -= k
    equations = []
    for root, *others in network.linkage_classes:
        rows = [laplacian[y] for y in others]
        if len(rows) * sum(map(len, rows)) > _WORK:
            return None
        tree = back_substitute(echelon(rows, prefer=root.__eq__), {root: ONE})
        equations += [(reaction_vector(monomials[root], monomials[y]), tree[y]) for y in others]
    return solve_binomials(equations)
