"""What of an answer a certificate can hold. None where it can hold nothing."""

from collections.abc import Sequence

from ..domain.answer import Realization, Refutation, Relation, Translation
from ..domain.complexes import Edge
from ..domain.numbers import ZERO
from ..domain.options import Options
from ..domain.system import KineticSystem, initial_value
from ..proof.certificate import Claim

_GRAPHS = {"reversible": "reversible", "detailed-balanced": "reversible", "nothing": "any"}


def realized(
    relation: Relation, options: Options, answer: Realization, system: KineticSystem
) -> Claim | None:
    rates = {e: initial_value(k, system.atoms) or ZERO for e, k in answer.coefficients.items()}
    if not all(rates.values()):
        return None
    return Claim(relation, _graph(options), True, rates=rates, scaling=answer.scaling)


def translated(answer: Translation) -> Claim:
    placement = {(flux.origin, flux.backward): edge for flux, edge in answer.placement}
    return Claim(
        "translated", "weakly-reversible", True, placement=placement, trusts_irreversible=True
    )


def refuted(
    relation: Relation, options: Options, answer: Refutation, excluded: Sequence[Edge]
) -> Claim | None:
    if not answer.steps:
        return None
    needed = tuple(excluded) if answer.complexes is not None else ()
    return Claim(relation, _graph(options), False, answer.steps, answer.complexes, needed)


def _graph(options: Options) -> str:
    return _GRAPHS.get(options.require, "weakly-reversible")
