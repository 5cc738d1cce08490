"""Weakly reversible networks for the core, with one column for each term."""

from sbml_wr.exact.complexes import Complex, Edge, Vector, reaction_vector
from sbml_wr.exact.numbers import ONE, Rational
from sbml_wr.long_run.rules.fates import Fact
from sbml_wr.long_run.rules.network import WeaklyReversible, admits_network, is_mass_action
from sbml_wr.model.options import Options
from sbml_wr.odes.polynomial.system import Atom, KineticSystem, Term
from sbml_wr.odes.rational.terms import RationalSystem
from sbml_wr.realization.result import Realization
from sbml_wr.realization.search.realizer import Search

from .prover import Prover

_TERMS = 600  # of a core for which networks are searched


def find_network(prover: Prover) -> None:
    """The plainest network has the least deficiency, and the densest the fewest linkage classes."""
    known, core = prover.known, prover.known.core.system
    ended = (*known.facts[Fact.VANISHES], *known.facts[Fact.UNBOUNDED])
    if len(core.terms) > _TERMS or any(s in core.species for s in ended):
        return
    if not admits_network(known) or (_is_permanent(prover) and not is_mass_action(core)):
        return
    if (plain := _plainest(core)) and prover.offer(plain) and _is_permanent(prover):
        return
    for conjugate in (False, True):
        if densest := _densest(prover, core, conjugate):
            prover.offer(densest)
            return


def _is_permanent(prover: Prover) -> bool:
    known = prover.known
    return all(s in known.bounded and s in known.persistent for s in known.core.system.species)


def _plainest(core: RationalSystem) -> WeaklyReversible | None:
    """Try the network in which each reaction's part of a term leads to another monomial."""
    sources = {term.monomial: None for term in core.terms}
    shares = []
    for term in core.terms:
        share: dict[Edge, Rational] = {}
        for vector in term.origins.values():
            if (found := _arrow(term.monomial, vector, sources)) is None:
                return None
            share[found[0]] = share.get(found[0], 0) + found[1]
        shares.append(share)
    return WeaklyReversible(shares=tuple(shares))


def _arrow(y: Complex, w: Vector, targets: dict[Complex, None]) -> tuple[Edge, Rational] | None:
    s = next(iter(w))
    own = dict(y).get(s, 0)
    arrows = []
    for target in targets:
        if (step := dict(target).get(s, 0) - own) * w[s] > 0:
            k = w[s] / step
            if {name: k * n for name, n in reaction_vector(y, target).items()} == w:
                arrows.append(((y, target), k))
    return max(arrows, key=lambda arrow: arrow[1], default=None)


def _densest(prover: Prover, core: RationalSystem, conjugate: bool) -> WeaklyReversible | None:
    names = [f"#{j}" for j in range(len(core.terms))]
    terms = [
        Term(term.monomial, ((name, 1),), term.vector, term.origins)
        for name, term in zip(names, core.terms, strict=True)
    ]
    atoms = dict.fromkeys(names, Atom(ONE, ONE, changes=False, nonnegative=True, can_vanish=False))
    system = KineticSystem(core.species, tuple(terms), atoms=atoms)
    search = Search(system, Options(complexes="sources"), prover.solver, conjugate)
    if not isinstance(answer := search.best(), Realization):
        return None
    shares: dict[str, dict[Edge, Rational]] = {name: {} for name in names}
    for edge, coefficients in answer.coefficients.items():
        for [(name, _)], k in coefficients.items():
            shares[name][edge] = k
    scaling = (dict(answer.scaling),) if answer.scaling else ()
    return WeaklyReversible(scaling, shares=tuple(shares.values()))
