"""The theorems of a weakly reversible network that has the dynamics of the core."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Self

from sbml_wr.exact.complexes import Edge, Vector
from sbml_wr.exact.enclosed import UNITY
from sbml_wr.exact.numbers import ZERO, Rational
from sbml_wr.model.network import network_of
from sbml_wr.odes.rational.orthant import is_finite, is_positive, minorants
from sbml_wr.odes.rational.terms import RationalSystem
from sbml_wr.realization.rules.checker import gives
from sbml_wr.results.certificate import Json, demand, read_edge, read_number, write_edge
from sbml_wr.theory.theorems import Theorem, findings, permanence

from .fates import Fact
from .knowledge import Knowledge, Step


def is_mass_action(core: RationalSystem) -> bool:
    return core.is_autonomous and not any(term.denominator for term in core.terms)


def admits_network(known: Knowledge) -> bool:
    """Whether the core is positive after the start, and each term is its monomial times a
    coefficient that stays between positive bounds."""
    core = known.core.system
    if not core.terms or not known.present.issuperset(core.species):
        return False
    for term in core.terms:
        factors = [term.factor, *(summand.factor for summand in term.summands)]
        inside = {s for summand in term.summands for s, _ in summand.monomial}
        inside = inside.union(*(core.atoms[name].species for name in term.atoms))
        if not (
            is_positive(core, term.factor)
            and all(is_finite(core, factor) for factor in factors)
            and all(any(not y for y, _ in minorants(core, below)) for below, _ in term.denominator)
            and all(n > 0 for _, n in term.monomial)
            and all(s in known.bounded for s in inside)
        ):
            return False
    return True


@dataclass(frozen=True)
class WeaklyReversible(Step):
    """Each term has its own reactions, with Σ k (t − y) = d∘w. The sum, if any, is d."""

    rule = "network"
    shares: tuple[Mapping[Edge, Rational], ...] = ()  # for each term of the core, its reactions

    def covered(self, known: Knowledge) -> Collection[str]:
        return known.continuous

    def check(self, known: Knowledge) -> None:
        demand(len(self.sums) <= 1, "a network has more than one scaling")
        core, scaling = known.core.system, self.sums[0] if self.sums else {}
        demand(admits_network(known), "the rates are not mass action times bounded coefficients")
        demand(len(self.shares) == len(core.terms), "a term of the core has no reactions")
        demand(all(d > 0 for d in scaling.values()), "a weight is negative")
        rates: dict[Edge, Rational] = {}
        for term, share in zip(core.terms, self.shares, strict=True):
            own = all(y == term.monomial != target for y, target in share)
            demand(own and gives(share, {UNITY: term.vector}, scaling), "reactions miss their term")
            rates |= {edge: rates.get(edge, ZERO) + k for edge, k in share.items()}
        network = network_of(core.species, rates, None if core.atoms else rates)
        demand(network.weakly_reversible, "the network is not weakly reversible")
        found = findings(network) if is_mass_action(core) else [permanence(network)]
        known.networks.append((self, network, found))
        if any(finding.theorem is Theorem.PERMANENCE and finding.proved for finding in found):
            reason = "by the permanence of a weakly reversible network"
            known.learn(Fact.BOUNDED, core.species, reason)
            known.learn(Fact.PERSISTS, core.species, reason)

    def details(self) -> Json:
        shares = [
            [write_edge(edge) | {"rate": str(k)} for edge, k in share.items()]
            for share in self.shares
        ]
        return {"shares": shares}

    @classmethod
    def read(cls, sums: tuple[Vector, ...], details: Json) -> Self:
        shares = [
            {read_edge(reaction): read_number(reaction["rate"]) for reaction in share}
            for share in details["shares"]
        ]
        return cls(sums, tuple(shares))
