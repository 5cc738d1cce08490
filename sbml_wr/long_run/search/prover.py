"""One stage of a proof under way: steps are proposed, and kept if the rules accept them."""

from collections.abc import Iterable, Iterator

from sbml_wr.exact.complexes import Vector
from sbml_wr.long_run.rules.fates import Rule, Step
from sbml_wr.long_run.rules.knowledge import Knowledge
from sbml_wr.long_run.rules.steps import apply
from sbml_wr.results.certificate import Invalid
from sbml_wr.solvers.solver import Solver


class Prover:
    def __init__(self, known: Knowledge, solver: Solver) -> None:
        self.known, self.solver = known, solver
        self.steps: list[Step] = []
        self.obstacles: dict[str, frozenset[str]] = {}  # a siphon that holds the species
        self.is_cut_short = False

    def offer(self, step: Step) -> bool:
        try:
            apply(self.known, step)
        except Invalid:
            return False
        self.steps.append(step)
        return True

    def offer_one(self, rule: Rule, sums: Iterable[Vector]) -> bool:
        return any(self.offer(Step(rule, (c,))) for c in sums)

    def vectors(self, terms: Iterable[int], sign: int = 1) -> Iterator[Vector]:
        """Their vectors times the sign, and both ways where the rate has no sign."""
        for j in terms:
            vector = self.known.terms[j].vector
            if sign > 0 or not self.known.signed[j]:
                yield vector
            if sign < 0 or not self.known.signed[j]:
                yield {s: -w for s, w in vector.items()}

    @property
    def unspent(self) -> list[int]:
        return [j for j in range(len(self.known.terms)) if j not in self.known.spent]
