"""The equations of a realization with free constants: Σ_t k_t (t − y) = Σ_c c · v_cy.

They are linear in both sets of unknowns. So the constants take the place of the multipliers, and
the paper's loop runs unchanged.
"""

from collections import defaultdict

from sbml_wr.exact.complexes import Complex, Vector, show_monomial
from sbml_wr.exact.graph import components
from sbml_wr.exact.linear import subtract
from sbml_wr.exact.numbers import ONE, ZERO
from sbml_wr.odes.polynomial.system import KineticSystem, Term
from sbml_wr.realization.search.problem import Block, Column, Problem
from sbml_wr.solvers.simplex import Row


class FreeProblem(Problem):
    """On the monomials. Each distinct factor of the terms is one constant."""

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
        """In the order of its multipliers."""
        return list(dict.fromkeys(name for c in block.columns for name in self.parts[c.source]))

    def vector(self, source: int, target: int) -> Row:
        vector = dict(self.Y[target])
        subtract(vector, ONE, self.Y[source])
        return vector


def envelope(system: KineticSystem) -> KineticSystem:
    """One term for each monomial, which produces all that it does at any constants."""
    produced: dict[Complex, Vector] = defaultdict(dict)
    origins: dict[Complex, dict[str, Vector]] = defaultdict(dict)
    for term in system.terms:
        produced[term.monomial] |= {s: ONE for s, c in term.vector.items() if c > ZERO}
        origins[term.monomial] |= term.origins
    return KineticSystem(
        system.species, tuple(Term(y, (), w, origins[y]) for y, w in produced.items())
    )
