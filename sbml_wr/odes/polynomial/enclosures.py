"""The terms of ODEs with their constants enclosed instead of rounded. Proofs are held to these."""

from collections import defaultdict
from collections.abc import Collection

from sbml_wr.exact.complexes import Complex, Vector
from sbml_wr.exact.enclosed import UNITY, Constant, Enclosed
from sbml_wr.exact.linear import subtract
from sbml_wr.exact.numbers import ONE
from sbml_wr.odes.scope import Scope

from .system import Factor, KineticSystem


def enclosed_terms(
    system: KineticSystem, scope: Scope, kept: Collection[str] = ()
) -> dict[tuple[Complex, Factor], Enclosed]:
    """By monomial and factor, with all atoms but the `kept` ones at their initial values."""
    terms: dict[tuple[Complex, Factor], dict[Constant, Vector]] = defaultdict(dict)
    for term in system.terms:
        factor = tuple(power for power in term.factor if power[0] in kept)
        rest = tuple(power for power in term.factor if power[0] not in kept)
        low, high = scope.enclose(system.formula({rest: ONE})) if rest else (ONE, ONE)
        constant, size = (UNITY, low) if low == high else (Constant(rest, low, high), ONE)
        subtract(terms[term.monomial, factor].setdefault(constant, {}), -size, term.vector)
    return {key: parts for key, parts in terms.items() if any(parts.values())}
