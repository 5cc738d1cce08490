"""A translation as a generalized mass-action system (Müller and Regensburger)."""

import math
import random
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from sbml_wr.exact.complexes import Complex, Edge, make_complex
from sbml_wr.exact.linear import rank
from sbml_wr.exact.numbers import Rational, log10
from sbml_wr.model.network import subspace_basis
from sbml_wr.theory.balance import balanced_states

from .verdict import Translation

_RESIDUAL = 1e-9  # of each species' gross rate


@dataclass(frozen=True)
class Generalized:
    """What polynomial rates add to a translation.

    `steady_states` gives each amount as coefficient * monomial in the free species. With any
    positive values for those, these are all the positive steady states.
    """

    kinetic_complexes: Mapping[Complex, list[Complex]]
    kinetic_deficiency: int | None = None  # None unless each vertex has one kinetic complex
    steady_states: Mapping[str, tuple[float, Complex]] | None = None


def generalized(translation: Translation) -> Generalized | None:
    """None unless all rates are polynomials with constant coefficients."""
    kinetic, network = translation.kinetic_complexes(), translation.network
    if kinetic is None:
        return None
    if any(len(monomials) != 1 for monomials in kinetic.values()):
        return Generalized(kinetic)
    monomial = {y: only for y, (only,) in kinetic.items()}
    span = subspace_basis([monomial[y] for y in members] for members in network.linkage_classes)
    deficiency = len(network.complexes) - len(network.linkage_classes) - rank(span)
    if deficiency or network.deficiency:
        return Generalized(kinetic, deficiency)
    rates: dict[Edge, Rational] = defaultdict(Rational)
    for flux, edge in translation.placement:
        rates[edge] += (flux.terms or {})[monomial[edge[0]]]
    toric = balanced_states(network, rates, monomial)
    if toric is None or any(abs(toric.log10(s)) > 300 for s in network.species):
        return Generalized(kinetic, 0)
    states = {}
    for s in network.species:
        powers = toric.powers.get(s, {s: 1}).items()
        free = make_complex({name: n for name, n in powers if isinstance(name, str)})
        states[s] = 10 ** toric.log10(s), free
    return Generalized(kinetic, 0, states if _solves_odes(states, translation) else None)


def _solves_odes(states: Mapping[str, tuple[float, Complex]], translation: Translation) -> bool:
    draw = random.Random(0)
    for _ in range(3):
        free = {s: draw.uniform(-0.3, 0.3) for s in states}
        logs = {
            s: math.log10(c) + sum(free[t] * float(n) for t, n in y) for s, (c, y) in states.items()
        }
        parts: dict[str, list[tuple[float, float]]] = defaultdict(list)
        for flux, _ in translation.placement:
            for y, c in (flux.terms or {}).items():
                size = log10(c) + sum(logs[s] * float(n) for s, n in y)
                for s, n in flux.vector:
                    parts[s].append((size, float(n)))
        for terms in parts.values():
            top = max(terms)[0]
            if abs(sum(n * 10 ** (size - top) for size, n in terms)) > _RESIDUAL:
                return False
    return True
