"""The theorems whose hypotheses a mass-action network meets, and the conjectures."""

from collections.abc import Iterator
from typing import NamedTuple

from ..domain.linear import rank
from ..domain.network import Network, subspace_basis
from .balance import balanced_states

_EACH_CLASS = "Each positive compatibility class"


class Statement(NamedTuple):
    """A result of the literature that applies. `kind` is "theorem" or "conjecture"."""

    name: str
    kind: str
    hypotheses: str
    conclusion: str
    numerical: bool = False  # whether a hypothesis was checked only in floating point


def statements(network: Network, nearly_balanced: bool = False) -> list[Statement]:
    """For constant, positive rate constants. The theorems come first."""
    found = (
        _weakly_reversible(network, nearly_balanced)
        if network.weakly_reversible
        else _other(network)
    )
    return sorted(found, key=lambda statement: statement.kind != "theorem")


def _weakly_reversible(network: Network, nearly_balanced: bool) -> Iterator[Statement]:
    one_class = len(network.linkage_classes) == 1
    if network.deficiency == 0:
        yield Statement(
            "Deficiency Zero Theorem",
            "theorem",
            "weakly reversible, deficiency 0",
            "The network is complex balanced at all positive rate constants, and has no positive "
            "periodic orbit.",
        )
    elif _classes_have_deficiency_one(network):
        yield Statement(
            "Deficiency One Theorem",
            "theorem",
            "weakly reversible; the deficiencies of the linkage classes are at most 1 and sum to "
            "the network's",
            f"{_EACH_CLASS} has exactly one positive steady state.",
        )
    balanced = network.deficiency == 0 or _is_complex_balanced(network)
    if balanced or nearly_balanced:
        yield Statement(
            "Complex balance (Horn and Jackson)",
            "theorem",
            "complex balanced at these rate constants",
            f"{_EACH_CLASS} has exactly one positive steady state, and it is locally "
            "asymptotically stable within the class.",
            not balanced,
        )
        yield Statement(
            "Global stability (Anderson)" if one_class else "Global Attractor Conjecture",
            "theorem" if one_class else "conjecture",
            "complex balanced" + ", one linkage class" * one_class,
            "That steady state attracts every positive state of its class.",
            not balanced,
        )
    yield Statement(
        "Existence of steady states (Boros)",
        "theorem",
        "weakly reversible",
        f"{_EACH_CLASS} has a positive steady state.",
    )
    yield Statement(
        "Permanence (Boros and Hofbauer)" if one_class else "Permanence Conjecture",
        "theorem" if one_class else "conjecture",
        "weakly reversible" + ", one linkage class" * one_class,
        f"{_EACH_CLASS} has a compact set of positive states that all its solutions enter: no "
        "species dies out or grows without bound.",
    )


def _other(network: Network) -> Iterator[Statement]:
    if network.deficiency == 0:
        yield Statement(
            "Deficiency Zero Theorem",
            "theorem",
            "not weakly reversible, deficiency 0",
            "There is no positive steady state and no positive periodic orbit.",
        )


def _classes_have_deficiency_one(network: Network) -> bool:
    own = [len(c) - 1 - rank(subspace_basis([c])) for c in network.linkage_classes]
    return max(own) <= 1 and sum(own) == network.deficiency


def _is_complex_balanced(network: Network) -> bool:
    """False also where the network is too large to tell."""
    states = balanced_states(network, network.rates or {}, {y: y for y in network.complexes})
    return bool(states and states.consistent())
