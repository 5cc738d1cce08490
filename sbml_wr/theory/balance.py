"""The states at which the fluxes of a weakly reversible graph balance at each vertex."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from sbml_wr import limits
from sbml_wr.exact.complexes import Complex, Edge, Vector, reaction_vector
from sbml_wr.exact.linear import back_substitute, echelon, reduced_echelon
from sbml_wr.exact.numbers import ONE, Rational, exact_power, log10
from sbml_wr.model.network import Network

_WORK = 250_000  # complexes times reactions of a linkage class; the elimination is exact


@dataclass(frozen=True)
class Toric:
    """Each bound species is a product of powers of the constants and of the free species."""

    constants: list[Rational]
    powers: Mapping[str, Mapping[str | int, Rational]]  # an int numbers a constant
    conditions: list[Mapping[str | int, Rational]]  # products of constants that must be 1

    def consistent(self) -> bool | None:
        """Tell whether the conditions hold, or give None if the numbers are too large."""
        for condition in self.conditions:
            scale = math.lcm(*(int(n.denominator) for n in condition.values()))
            value = self._product({key: n * scale for key, n in condition.items()})
            if value != 1:
                return None if value is None else False
        return True

    def exact(self, species: str) -> Rational | None:
        """The value with all free species at 1, if it is rational."""
        return self._product(self.powers.get(species, {}))

    def log10(self, species: str) -> float:
        powers = self.powers.get(species, {}).items()
        return sum(float(n) * log10(self.constants[i]) for i, n in powers if isinstance(i, int))

    def _product(self, powers: Mapping[str | int, Rational]) -> Rational | None:
        degree = math.lcm(*(int(n.denominator) for n in powers.values()))
        factors = [(self.constants[i], n * degree) for i, n in powers.items() if isinstance(i, int)]
        bits = sum(abs(n) * (c.numerator * c.denominator).bit_length() for c, n in factors)
        if bits > 10 * limits.NUMBER_BITS:
            return None
        value = math.prod((c ** int(n) for c, n in factors), start=ONE)
        return value if degree == 1 else exact_power(value, Rational(1, degree))


def solve_binomials(equations: Iterable[tuple[Vector, Rational]]) -> Toric:
    constants: list[Rational] = []
    rows: list[dict[str | int, Rational]] = []
    for a, c in equations:
        rows.append({**a, len(constants): -ONE})  # type: ignore[dict-item]
        constants.append(c)
    pivots = reduced_echelon(rows, prefer=lambda key: isinstance(key, int))
    powers = {
        pivot: {key: -n for key, n in row.items() if key != pivot}
        for pivot, row in pivots.items()
        if isinstance(pivot, str)
    }
    return Toric(constants, powers, [row for key, row in pivots.items() if isinstance(key, int)])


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
