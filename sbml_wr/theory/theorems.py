"""The theorems whose hypotheses a network meets, and their statements. See docs/theorems.md."""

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


_EACH_CLASS = "Each positive compatibility class"


class Statement(NamedTuple):
    """A result of the literature that applies. `kind` is "theorem" or "conjecture"."""

    name: str
    kind: str
    hypotheses: str
    conclusion: str
    numerical: bool = False  # whether a hypothesis was checked only in floating point
    needs_values: bool = False  # whether it may fail at other rate constants
    as_written: bool = False  # whether the hypotheses are of the model's own network


_WORDS = {
    Theorem.DEFICIENCY_ZERO: (
        "Deficiency Zero Theorem",
        "weakly reversible, deficiency 0",
        "The network is complex balanced at all positive rate constants, and has no positive "
        "periodic orbit.",
    ),
    Theorem.NO_STEADY_STATE: (
        "Deficiency Zero Theorem",
        "not weakly reversible, deficiency 0",
        "There is no positive steady state and no positive periodic orbit.",
    ),
    Theorem.DEFICIENCY_ONE: (
        "Deficiency One Theorem",
        "weakly reversible; the deficiencies of the linkage classes are at most 1 and sum to the "
        "network's",
        f"{_EACH_CLASS} has exactly one positive steady state.",
    ),
    Theorem.COMPLEX_BALANCE: (
        "Complex balance (Horn and Jackson)",
        "complex balanced at these rate constants",
        f"{_EACH_CLASS} has exactly one positive steady state, and it is locally asymptotically "
        "stable within the class.",
    ),
    Theorem.GLOBAL_STABILITY: (
        "Global stability",
        "complex balanced",
        "That steady state attracts every positive state of its class.",
    ),
    Theorem.EXISTENCE: (
        "Existence of steady states (Boros)",
        "weakly reversible",
        f"{_EACH_CLASS} has a positive steady state.",
    ),
    Theorem.PERMANENCE: (
        "Permanence",
        "weakly reversible",
        f"{_EACH_CLASS} has a compact set of positive states that all its solutions enter: no "
        "species dies out or grows without bound.",
    ),
}
_CONJECTURES = {
    Theorem.GLOBAL_STABILITY: "Global Attractor Conjecture",
    Theorem.PERMANENCE: "Permanence Conjecture",
}
_GROUNDS = {
    Ground.ONE_CLASS: ("Boros and Hofbauer", "one linkage class"),
    Ground.ONE_SUBSPACE: (
        "Gopalkrishnan, Miller and Shiu",
        "linkage classes that each span the whole stoichiometric subspace",
    ),
    Ground.TWO_SPECIES: ("Craciun, Nazarov and Pantea", "at most two species"),
    Ground.RANK_THREE: ("Pantea", "rank at most 3"),
    Ground.GLOBAL_STABILITY: ("from global stability", "globally stable"),
}


def statement_of(finding: Finding) -> Statement:
    name, hypotheses, conclusion = _WORDS[finding.theorem]
    if not finding.proved:
        name = _CONJECTURES[finding.theorem]
    if finding.grounds:
        name += f" ({'; '.join(_authors(finding.theorem, g) for g in finding.grounds)})"
        cases = " or ".join(_GROUNDS[ground][1] for ground in finding.grounds)
        hypotheses += ", in parts that share no species, each with " if finding.in_parts else ", "
        hypotheses += cases
    if finding.as_written:
        hypotheses = f"the model's own network, which has the same ODEs: {hypotheses}"
        conclusion = conclusion.replace("The network", "That network")
    return Statement(
        name,
        "theorem" if finding.proved else "conjecture",
        hypotheses,
        conclusion,
        numerical=finding.numerical,
        needs_values=finding.needs_values,
        as_written=finding.as_written,
    )


def title_of(statement: Statement, values_are_free: bool) -> str:
    """Its name, with what a reader of that alone must know."""
    notes = {
        "numerical": statement.numerical,
        "by the model's own network": statement.as_written,
        "only at the present values": statement.needs_values and values_are_free,
    }
    own = [note for note, applies in notes.items() if applies]
    return f"{statement.name} ({', '.join(own)})" if own else statement.name


def _authors(theorem: Theorem, ground: Ground) -> str:
    anderson = theorem is Theorem.GLOBAL_STABILITY and ground is Ground.ONE_CLASS
    return "Anderson" if anderson else _GROUNDS[ground][0]
