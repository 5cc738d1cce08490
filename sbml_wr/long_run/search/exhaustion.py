"""The rates that no balanced flow can keep up, and so run out."""

from sbml_wr.exact.numbers import ONE, ZERO
from sbml_wr.long_run.rules.fates import Rule
from sbml_wr.solvers.cone import Cone

from .prover import Prover
from .sums import solve, whole


def find_exhausted(prover: Prover) -> None:
    """By Farkas' lemma, a rate is in some flow that lowers no species, or lowers a sum for good."""
    known = prover.known
    species = [s for s in known.continuous if s in known.enduring]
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
        for n in sorted(range(len(terms)), key=lambda n: len(known.scarce(terms[n]))):
            if not flow[n] and terms[n] not in known.spent:
                u = cone.separator([n])
                prover.offer_one(Rule.EXHAUSTED, [whole({species[r]: -u[r] for r in sorted(u)})])
        if len(known.spent) - before <= flow[: len(terms)].count(ZERO):
            return
