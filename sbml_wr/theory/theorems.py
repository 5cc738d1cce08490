"""The theorems whose hypotheses a network meets, and the conjectures. docs/theorems.md has each."""

from collections.abc import Iterable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from sbml_wr.exact.complexes import Edge
from sbml_wr.exact.graph import components, membership
from sbml_wr.exact.linear import rank
from sbml_wr.model.network import Network, network_of, subspace_basis

from .balance import balanced_states


class Theorem(Enum):
    DEFICIENCY_ZERO = auto()
    NO_STEADY_STATE = auto()  # its half for networks that are not weakly reversible
    DEFICIENCY_ONE = auto()
    COMPLEX_BALANCE = auto()
    GLOBAL_STABILITY = auto()
    EXISTENCE = auto()
    PERMANENCE = auto()


class Ground(Enum):
    """The proved case of global stability or of permanence that a network falls under."""

    ONE_CLASS = auto()
    ONE_SUBSPACE = auto()  # that each linkage class spans, so it is strongly endotactic
    TWO_SPECIES = auto()
    RANK_THREE = auto()
    GLOBAL_STABILITY = auto()


class Finding(NamedTuple):
    theorem: Theorem
    proved: bool = True  # or a conjecture
    grounds: tuple[Ground, ...] = ()  # of the parts that share no species
    in_parts: bool = False
    needs_values: bool = False  # whether it may fail at other rate constants
    numerical: bool = False  # whether a hypothesis was checked only approximately
    as_written: bool = False  # whether it is of the model's own network, not the one that is shown


def findings(
    network: Network, nearly_balanced: bool = False, rounded: bool = False
) -> list[Finding]:
    """For mass action with constant, positive rate constants, which may be `rounded` or unknown."""
    if not network.weakly_reversible:
        return [Finding(Theorem.NO_STEADY_STATE)] if network.deficiency == 0 else []
    return _proved_first(_weakly_reversible(network, nearly_balanced, rounded))


def with_those_of(shown: list[Finding], written: Iterable[Finding]) -> list[Finding]:
    """Two networks with the same ODEs: what holds for either holds for the ODEs."""
    best = {finding.theorem: finding for finding in shown}
    for finding in written:
        if finding.theorem not in best or _strength(finding) > _strength(best[finding.theorem]):
            best[finding.theorem] = finding._replace(as_written=True)
    if Theorem.DEFICIENCY_ZERO in best:
        best.pop(Theorem.DEFICIENCY_ONE, None)
    return _proved_first(best.values())


def permanence(network: Network) -> Finding:
    """Of a weakly reversible network, also if its rate constants vary between positive bounds."""
    return _by_cases(Theorem.PERMANENCE, network)


def _weakly_reversible(network: Network, nearly_balanced: bool, rounded: bool) -> Iterator[Finding]:
    always = network.deficiency == 0
    if always:
        yield Finding(Theorem.DEFICIENCY_ZERO)
    elif _classes_have_deficiency_one(network):
        yield Finding(Theorem.DEFICIENCY_ONE)
    yield Finding(Theorem.EXISTENCE)
    permanent = permanence(network)
    exactly = always or _is_complex_balanced(network)
    if exactly or nearly_balanced:
        numerical = not always and (rounded or not exactly)
        yield Finding(Theorem.COMPLEX_BALANCE, needs_values=not always, numerical=numerical)
        stable = _by_cases(Theorem.GLOBAL_STABILITY, network)
        yield (stable := stable._replace(needs_values=not always, numerical=numerical))
        if stable.proved and not permanent.proved:
            grounds = (Ground.GLOBAL_STABILITY,)
            permanent = stable._replace(theorem=Theorem.PERMANENCE, grounds=grounds, in_parts=False)
    yield permanent


def _by_cases(theorem: Theorem, network: Network) -> Finding:
    if ground := _ground(theorem, network):
        return Finding(theorem, grounds=(ground,))
    parts = _independent_parts(network)
    grounds = [g for part in parts if len(parts) > 1 and (g := _ground(theorem, part))]
    if len(grounds) < len(parts):
        return Finding(theorem, proved=False)
    return Finding(theorem, grounds=tuple(dict.fromkeys(grounds)), in_parts=True)


def _ground(theorem: Theorem, network: Network) -> Ground | None:
    classes = network.linkage_classes
    if len(classes) == 1:
        return Ground.ONE_CLASS
    powers = [power for y in network.complexes for power in y]
    if any(n.denominator != 1 for _, n in powers):
        return None  # the cases below are taken as stated, for whole numbers
    dimension = len(network.complexes) - len(classes) - network.deficiency
    if theorem is Theorem.GLOBAL_STABILITY and dimension <= 3:
        return Ground.RANK_THREE
    if len({s for s, _ in powers}) <= 2:
        return Ground.TWO_SPECIES
    if all(len(c) > dimension and rank(subspace_basis([c])) == dimension for c in classes):
        return Ground.ONE_SUBSPACE
    return None


def _independent_parts(network: Network) -> list[Network]:
    """They share no species, so their ODEs are separate."""
    held = {edge: [s for y in edge for s, _ in y] for edge in network.reactions}
    links = [(species[0], s) for species in held.values() for s in species]
    groups = components({s: None for _, s in links}, links)
    number = membership(groups)
    edges: list[list[Edge]] = [[] for _ in groups]
    for edge, species in held.items():
        edges[number[species[0]]].append(edge)
    return [network_of(group, own) for group, own in zip(groups, edges, strict=True)]


def _classes_have_deficiency_one(network: Network) -> bool:
    own = [len(c) - 1 - rank(subspace_basis([c])) for c in network.linkage_classes]
    return max(own) <= 1 and sum(own) == network.deficiency


def _is_complex_balanced(network: Network) -> bool:
    """False also where the network is too large to tell, or its constants are unknown."""
    if network.rates is None:
        return False
    states = balanced_states(network, network.rates, {y: y for y in network.complexes})
    return bool(states and states.consistent())


def _strength(finding: Finding) -> tuple[bool, ...]:
    return finding.proved, not finding.numerical, not finding.needs_values


def _proved_first(found: Iterable[Finding]) -> list[Finding]:
    return sorted(found, key=lambda finding: (not finding.proved, finding.theorem.value))
