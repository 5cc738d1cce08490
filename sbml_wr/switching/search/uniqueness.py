"""Proofs that each set of totals has at most one positive steady state."""

from collections.abc import Iterable

from sbml_wr.errors import Unsupported
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.odes.rational.terms import RationalSystem
from sbml_wr.solvers.smt import is_satisfiable
from sbml_wr.switching.rules.family import Family
from sbml_wr.switching.rules.signs import sign_problem
from sbml_wr.switching.rules.uniqueness import Uniqueness, claims

QUICK = 1_000_000  # of z3's count of work
_MOST_TERMS = 400  # beyond them, z3 would spend its work on reading the problem


def prove_unique(loaded: LoadedModel) -> Uniqueness | None:
    """Prove it for all values, or else for the model's own. None means that it is unknown."""
    try:
        family = Family(loaded)
    except Unsupported:
        return None
    if len(family.core.system.terms) > _MOST_TERMS:
        return None
    # Most models fail at their own values, which have been read already.
    own = first_proved(claims(family, all_values=False), QUICK)
    return own and (first_proved(claims(family, all_values=True), QUICK) or own)


def first_proved(candidates: Iterable[Uniqueness], work: int) -> Uniqueness | None:
    return next((c for c in candidates if is_satisfiable(c.problem, work) is False), None)


def refuted_signs(system: RationalSystem) -> str | None:
    """Return the sign problem of some ODEs, such as a block of a cascade, if it cannot hold."""
    problem = sign_problem(system) if len(system.terms) <= _MOST_TERMS else None
    return problem if problem and is_satisfiable(problem, QUICK) is False else None
