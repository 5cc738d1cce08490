"""A solved block as separate small systems, each of which has a strictly positive solution."""

from dataclasses import dataclass, field

from sbml_wr.exact.numbers import Rational
from sbml_wr.solvers.simplex import Row

from .dense import Support


@dataclass(slots=True)
class Equations:
    """Σ k columns = demand."""

    source: int
    variables: list[int] = field(default_factory=list)
    columns: list[Row] = field(default_factory=list)
    right: list[tuple[int, int, Rational]] = field(default_factory=list)  # row, multiplier, w

    def demand(self, multipliers: Row) -> Row:
        return {row: multipliers[key] * w for row, key, w in self.right}


def equations_of(support: Support, species: int, coupled: bool) -> list[Equations]:
    """One system for each column that has reactions, or one for all if they are `coupled`."""
    block = support.block
    groups: dict[int, Equations] = {}
    for v, k in zip(support.live, support.point, strict=False):
        if k:
            owner = 0 if coupled else block.owners[v]
            if owner not in groups:
                groups[owner] = Equations(block.columns[owner].source)
            groups[owner].variables.append(v)
            groups[owner].columns.append(block.rates[v])
    for key, column in block.multipliers.items():
        for row, entry in column.items():
            groups[0 if coupled else row // species].right.append((row, key, -entry))
    return list(groups.values())
