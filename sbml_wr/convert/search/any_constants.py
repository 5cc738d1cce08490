"""What `realize` takes from the search with free rate constants."""

from collections.abc import Sequence
from contextlib import suppress

from sbml_wr.errors import LimitReached, Unsupported
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.odes.polynomial.system import KineticSystem
from sbml_wr.rate_constants.rules.certificate import check_never
from sbml_wr.rate_constants.rules.terms import plain_terms
from sbml_wr.rate_constants.search.network import network_for_all
from sbml_wr.rate_constants.search.verdict import find_region
from sbml_wr.realization.result import Realization, Refutation
from sbml_wr.realization.rules.steps import Step
from sbml_wr.results.certificate import Invalid
from sbml_wr.solvers.solver import Solver


def none_at_any_constants(loaded: LoadedModel, solver: Solver, steps: Sequence[Step] = ()) -> bool:
    """Whether it is proved that no constants give a weakly reversible equivalent.

    `steps`, which refute one at the model's values, often hold term by term and spare the search.
    """
    with suppress(Unsupported, LimitReached):
        odes = plain_terms(loaded.model, loaded.species)
        with suppress(Invalid):
            check_never(steps, odes)
            return bool(odes.terms)
        return isinstance(find_region(odes.system, solver), Refutation)
    return False


def network_for_any_factors(
    system: KineticSystem, solver: Solver
) -> tuple[KineticSystem, Realization] | None:
    """One on the monomials for all positive values of the factors, though no term has its own."""
    if not all(a.nonnegative and not a.can_vanish for a in system.atoms.values()):
        return None  # the rates divide by the factors
    region = find_region(system, solver)
    if isinstance(region, Refutation) or not region.is_everything(solver):
        return None
    return network_for_all(system, region, solver)
