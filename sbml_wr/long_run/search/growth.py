"""Sums that bound their species, or show that they exist for all time or grow without bound."""

from sbml_wr.exact.numbers import ONE, ZERO
from sbml_wr.long_run.rules.fates import Fact
from sbml_wr.long_run.rules.knowledge import Orders
from sbml_wr.long_run.rules.steps import (
    Drained,
    Exhausted,
    Grows,
    LinearGrowth,
    Monotone,
    drained_part,
    drains_of,
    is_linear,
)
from sbml_wr.solvers.cone import Cone

from .prover import Prover, Sums, solve, whole

_COMPARED = 60  # species whose sums are sorted by length, since short sums give better bounds


def find_monotone(prover: Prover) -> None:
    known = prover.known
    if all(s in known.bounded for s in known.continuous):
        return
    sums = Sums(known.continuous, prover.vectors(prover.unspent), prover.solver)
    plainest = {
        s: next(sums.through(s)) for s in list(sums.widest)[:_COMPARED] if s not in known.bounded
    }
    for s in sorted(sums.widest, key=lambda s: len(plainest.get(s, sums.widest))):
        if s not in known.bounded:
            prover.offer_one(Monotone, sums.through(s))


def find_linear_growth(prover: Prover) -> None:
    known = prover.known
    lasting = known.facts[Fact.NO_BLOW_UP]
    while rest := [s for s in known.system.species if s not in lasting]:
        if [s for s in rest if prover.offer_one(LinearGrowth, [{s: ONE}])]:
            continue
        species = dict.fromkeys(known.system.species, ONE)
        while True:
            steep = [j for j in range(len(known.terms)) if not is_linear(known, j, species)]
            widest = Sums(species, prover.vectors(steep), prover.solver).widest
            if len(widest) == len(species):
                break
            species = widest
        if all(s in lasting for s in widest) or not prover.offer_one(LinearGrowth, [widest]):
            return


def find_drained(prover: Prover) -> None:
    while True:
        drains = _possible_drains(prover)
        if [s for s in drains if prover.offer_one(Drained, [{s: ONE}])]:
            continue
        if not (sums := _drained_sums(prover, drains)) or not _offer_each(prover, sums):
            return


def _offer_each(prover: Prover, sums: Sums) -> bool:
    bounded = prover.known.bounded
    before = len(bounded)
    for s in sums.widest:
        if s not in bounded:
            prover.offer_one(Drained, sums.through(s))
    return len(bounded) > before


def _possible_drains(prover: Prover) -> Orders:
    known = prover.known
    drains: Orders = {}
    for s in known.continuous:
        if s not in known.bounded:
            drains |= drains_of(known, {s: ONE})
    return drains


def _drained_sums(prover: Prover, drains: Orders) -> Sums | None:
    """Give up the drains that no sum can use, until the others all work together."""
    known = prover.known
    species = [s for s in known.continuous if s in drains or s in known.bounded]
    while drains:
        strong = [j for j in prover.unspent if not known.is_outgrown(j, drains)]
        sums = Sums(species, prover.vectors(strong), prover.solver)
        found = drains_of(known, sums.widest)
        working = {s: min(n, drains[s]) for s, n in found.items() if s in drains}
        part = drained_part(known, sums.widest, working)
        if working == drains and len(part) == len(sums.widest):
            return sums
        drains, species = working, [s for s in species if s in part or s in known.bounded]
    return None


def find_unbounded(prover: Prover) -> None:
    known = prover.known
    for s in known.continuous:
        decided = s in known.bounded or s in known.facts[Fact.UNBOUNDED]
        if not decided and s in known.forward_complete:
            prover.offer_one(Grows, [{s: ONE}])


def find_exhausted(prover: Prover) -> None:
    """By Farkas' lemma, a rate is in some flow that lowers no species, or lowers a sum for good."""
    known = prover.known
    species = [s for s in known.continuous if s in known.forward_complete]
    row = {s: r for r, s in enumerate(species)}
    while True:
        terms = prover.unspent
        vectors = [*(known.terms[j].vector for j in terms)]
        vectors += prover.vectors([j for j in terms if not known.signed[j]], -1)
        columns = [{row[s]: w for s, w in vector.items() if s in row} for vector in vectors]
        cone = Cone(columns + [{row[s]: -ONE} for s in species if s not in known.bounded])
        flow = solve(cone, prover.solver)
        before = len(known.spent)
        # A rate in one species goes first, since it settles that species and all its rates.
        for n in sorted(range(len(terms)), key=lambda n: len(known.nonpersistent_part(terms[n]))):
            if not flow[n] and terms[n] not in known.spent:
                u = cone.separator([n])
                prover.offer_one(Exhausted, [whole({species[r]: -u[r] for r in sorted(u)})])
        if len(known.spent) - before <= flow[: len(terms)].count(ZERO):
            return
