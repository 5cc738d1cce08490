"""The search sees irrational constants rounded. Its answer must hold for their enclosures too."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from sbml_wr.causes import Cause
from sbml_wr.errors import LimitReached
from sbml_wr.exact.complexes import Complex, Edge
from sbml_wr.exact.numbers import Rational
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.odes.polynomial.extraction import Dynamics, enclosed_terms, extract
from sbml_wr.odes.polynomial.system import Factor
from sbml_wr.odes.scope import Scope
from sbml_wr.results.certificate import Invalid

from .result import Realization
from .rules.certificate import Claim
from .rules.checker import Terms, check_terms, gives


def confirm(claim: Claim | None, terms: Terms, species: Sequence[str]) -> None:
    """Raise LimitReached unless the claim holds for the terms with their constants enclosed."""
    if claim is None:
        raise _doubt()
    try:
        check_terms(claim, terms, species)
    except Invalid:
        raise _doubt() from None


def confirm_factors(
    loaded: LoadedModel, answer: Realization, rounded: Dynamics, free: Collection[str]
) -> None:
    """Confirm a network whose rates are formulas, one factor at a time. Raises LimitReached."""
    scope = Scope(loaded.model)
    exact = extract(scope, free, loaded.species, exact=True).system
    if exact is None or rounded.system is None:
        raise _doubt()
    terms = enclosed_terms(exact, scope, kept=rounded.system.atoms)
    rates: dict[tuple[Complex, Factor], dict[Edge, Rational]] = defaultdict(dict)
    for edge, coefficients in answer.coefficients.items():
        for factor, k in coefficients.items():
            rates[edge[0], factor][edge] = k
    if not all(gives(rates[key], terms.get(key, {}), answer.scaling) for key in {*rates, *terms}):
        raise _doubt()


def _doubt() -> LimitReached:
    return LimitReached(
        "The answer for the rounded constants could not be confirmed for the irrational ones.",
        cause=Cause.ROUNDING,
    )
