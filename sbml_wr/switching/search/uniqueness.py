"""Proofs that each set of totals has at most one positive steady state."""

from sbml_wr.errors import Unsupported
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.long_run.rules.network import WeaklyReversible, is_mass_action
from sbml_wr.long_run.search.networks import find_network
from sbml_wr.long_run.search.prover import Prover
from sbml_wr.solvers.smt import is_satisfiable
from sbml_wr.solvers.solver import Solver
from sbml_wr.switching.rules.family import Family
from sbml_wr.switching.rules.uniqueness import Uniqueness, by_network, claims, knowledge_of

QUICK, THOROUGH = 1_000_000, 20_000_000  # of z3's count of work
_MOST_TERMS = 400  # beyond them, z3 would spend its work on reading the problem


def prove_unique(loaded: LoadedModel) -> Uniqueness | None:
    """Prove it for all values, or else for the model's own. None means that it is unknown."""
    try:
        family = Family(loaded)
    except Unsupported:
        return None
    # Most models fail at their own values, which have been read already.
    own = by_signs(family, all_values=False, work=QUICK)
    return own and (by_signs(family, all_values=True, work=QUICK) or own)


def by_signs(family: Family, all_values: bool, work: int) -> Uniqueness | None:
    if len(family.core.system.terms) > _MOST_TERMS:
        return None
    problems = claims(family, all_values)
    return next((c for c in problems if is_satisfiable(str(c.evidence), work) is False), None)


def by_theorem(family: Family, solver: Solver) -> Uniqueness | None:
    """Look for a weakly reversible network to which a deficiency theorem applies."""
    if len(family.core.system.terms) > _MOST_TERMS or not is_mass_action(family.core.system):
        return None
    prover = Prover(knowledge_of(family), solver)
    find_network(prover)
    found = (
        by_network(family, step) for step in prover.steps if isinstance(step, WeaklyReversible)
    )
    return next(filter(None, found), None)
