"""The theorems whose hypotheses a network meets, and their statements. See docs/theorems.md."""

from collections.abc import Callable, Iterable
from enum import Enum
from typing import NamedTuple

from sbml_wr.exact.complexes import Edge
from sbml_wr.exact.graph import components, membership
from sbml_wr.exact.linear import rank
from sbml_wr.model.network import Network, network_of, subspace_basis

from .balance import balanced_states


class Case(NamedTuple):
    """A further hypothesis under which a conjecture has been proved."""

    hypothesis: str
    source: str
    holds: Callable[[Network], bool]


class Definition(NamedTuple):
    """A theorem for mass action: what it says, and the test of whether it applies."""

    name: str
    source: str
    hypotheses: str
    conclusion: str
    holds: Callable[[Network], bool]
    needs_balance: bool = False  # whether the network must also be complex balanced
    implies: tuple[str, ...] = ()  # the theorems that a short summary can then leave out
    conjecture: str = ""  # its name where none of the cases holds
    cases: tuple[Case, ...] = ()


def _rank(network: Network) -> int:
    return len(network.complexes) - len(network.linkage_classes) - network.deficiency


def _is_integral(network: Network) -> bool:
    """Most cases are published only for complexes with whole coefficients."""
    return all(n.denominator == 1 for y in network.complexes for _, n in y)


def _each_class_spans(network: Network) -> bool:
    """Such a network is strongly endotactic."""
    n = _rank(network)
    return all(len(c) > n and rank(subspace_basis([c])) == n for c in network.linkage_classes)


def _classes_have_deficiency_one(network: Network) -> bool:
    own = [len(c) - 1 - rank(subspace_basis([c])) for c in network.linkage_classes]
    return max(own) <= 1 and sum(own) == network.deficiency


_ONE_CLASS = Case(
    "one linkage class", "Boros and Hofbauer", lambda network: len(network.linkage_classes) == 1
)
_RANK_THREE = Case(
    "rank at most 3", "Pantea", lambda network: _is_integral(network) and _rank(network) <= 3
)
_TWO_SPECIES = Case(
    "at most two species",
    "Craciun, Nazarov and Pantea",
    lambda network: _is_integral(network) and len({s for y in network.complexes for s, _ in y}) < 3,
)
_ONE_SUBSPACE = Case(
    "linkage classes that each span the whole stoichiometric subspace",
    "Gopalkrishnan, Miller and Shiu",
    lambda network: _is_integral(network) and _each_class_spans(network),
)
_EACH_CLASS = "Each positive compatibility class"


class Theorem(Enum):
    """Results list the theorems in this order."""

    DEFICIENCY_ZERO = Definition(
        "Deficiency Zero Theorem",
        "Feinberg, Horn and Jackson",
        "weakly reversible, deficiency 0",
        "The network is complex balanced at all positive rate constants, and has no positive "
        "periodic orbit.",
        lambda network: network.weakly_reversible and network.deficiency == 0,
    )
    NO_STEADY_STATE = Definition(
        "Deficiency Zero Theorem",
        "Feinberg, Horn and Jackson",
        "not weakly reversible, deficiency 0",
        "There is no positive steady state and no positive periodic orbit.",
        lambda network: not network.weakly_reversible and network.deficiency == 0,
    )
    DEFICIENCY_ONE = Definition(
        "Deficiency One Theorem",
        "Feinberg",
        "weakly reversible; the deficiencies of the linkage classes are at most 1 and sum to the "
        "network's",
        f"{_EACH_CLASS} has exactly one positive steady state.",
        lambda network: (
            network.weakly_reversible
            and network.deficiency > 0
            and _classes_have_deficiency_one(network)
        ),
        implies=("EXISTENCE",),
    )
    COMPLEX_BALANCE = Definition(
        "Complex balance (Horn and Jackson)",
        "Horn and Jackson",
        "complex balanced at these rate constants",
        f"{_EACH_CLASS} has exactly one positive steady state, and it is locally asymptotically "
        "stable within the class.",
        lambda network: network.weakly_reversible,
        needs_balance=True,
        implies=("DEFICIENCY_ONE", "EXISTENCE"),
    )
    GLOBAL_STABILITY = Definition(
        "Global stability",
        "Horn",
        "complex balanced",
        "That steady state attracts every positive state of its class.",
        lambda network: network.weakly_reversible,
        needs_balance=True,
        implies=("DEFICIENCY_ZERO", "DEFICIENCY_ONE", "EXISTENCE", "PERMANENCE"),
        conjecture="Global Attractor Conjecture",
        cases=(_ONE_CLASS._replace(source="Anderson"), _RANK_THREE, _ONE_SUBSPACE),
    )
    EXISTENCE = Definition(
        "Existence of steady states (Boros)",
        "Boros, arXiv 1710.04732",
        "weakly reversible",
        f"{_EACH_CLASS} has a positive steady state.",
        lambda network: network.weakly_reversible,
    )
    PERMANENCE = Definition(
        "Permanence",
        "Craciun, Nazarov and Pantea",
        "weakly reversible",
        f"{_EACH_CLASS} has a compact set of positive states that all its solutions enter: no "
        "species dies out or grows without bound.",
        lambda network: network.weakly_reversible,
        conjecture="Permanence Conjecture",
        cases=(_ONE_CLASS, _TWO_SPECIES, _ONE_SUBSPACE),
    )


class Finding(NamedTuple):
    theorem: Theorem
    proved: bool = True  # or a conjecture
    cases: tuple[tuple[str, str], ...] = ()  # the hypothesis and source of each case that is used
    in_parts: bool = False  # whether the cases are of parts that share no species
    needs_values: bool = False  # whether it may fail at other rate constants
    numerical: bool = False  # whether a hypothesis was checked only approximately
    as_written: bool = False  # whether it is of the model's own network, not the one that is shown


def findings(
    network: Network, nearly_balanced: bool = False, rounded: bool = False
) -> list[Finding]:
    """The rate constants must be constant and positive. They may be `rounded`, or unknown."""
    always = network.deficiency == 0
    balanced = network.weakly_reversible and (always or _is_complex_balanced(network))
    found: dict[Theorem, Finding] = {}
    for theorem in Theorem:
        needs_balance = theorem.value.needs_balance
        if theorem.value.holds(network) and (balanced or nearly_balanced or not needs_balance):
            needs_values = needs_balance and not always
            found[theorem] = _by_cases(theorem, network)._replace(
                needs_values=needs_values, numerical=needs_values and (rounded or not balanced)
            )
    stable = found.get(Theorem.GLOBAL_STABILITY)
    if stable and stable.proved and not found[Theorem.PERMANENCE].proved:
        cases = (("globally stable", "from global stability"),)
        permanent = stable._replace(theorem=Theorem.PERMANENCE, cases=cases, in_parts=False)
        found[Theorem.PERMANENCE] = permanent
    return sorted(found.values(), key=position)


def with_those_of(shown: list[Finding], written: Iterable[Finding]) -> list[Finding]:
    """Two networks with the same ODEs: what holds for either holds for the ODEs."""
    best = {finding.theorem: finding for finding in shown}
    for finding in written:
        if finding.theorem not in best or _strength(finding) > _strength(best[finding.theorem]):
            best[finding.theorem] = finding._replace(as_written=True)
    if Theorem.DEFICIENCY_ZERO in best:
        best.pop(Theorem.DEFICIENCY_ONE, None)
    return sorted(best.values(), key=position)


def permanence(network: Network) -> Finding:
    """Its cases hold also if the rate constants vary between positive bounds."""
    return _by_cases(Theorem.PERMANENCE, network)


def _by_cases(theorem: Theorem, network: Network) -> Finding:
    """Find a proved case for the whole network, or else one for each of its separate parts."""

    def case_of(part: Network) -> tuple[str, str] | None:
        return next(((c.hypothesis, c.source) for c in theorem.value.cases if c.holds(part)), None)

    if not theorem.value.cases:
        return Finding(theorem)
    if case := case_of(network):
        return Finding(theorem, cases=(case,))
    parts = _independent_parts(network)
    cases = [case for part in parts if len(parts) > 1 and (case := case_of(part))]
    if len(cases) < len(parts):
        return Finding(theorem, proved=False)
    return Finding(theorem, cases=tuple(dict.fromkeys(cases)), in_parts=True)


def _independent_parts(network: Network) -> list[Network]:
    """Split the network into parts that share no species, and so have separate ODEs."""
    held = {edge: [s for y in edge for s, _ in y] for edge in network.reactions}
    links = [(species[0], s) for species in held.values() for s in species]
    groups = components({s: None for _, s in links}, links)
    number = membership(groups)
    edges: list[list[Edge]] = [[] for _ in groups]
    for edge, species in held.items():
        edges[number[species[0]]].append(edge)
    return [network_of(group, own) for group, own in zip(groups, edges, strict=True)]


def _is_complex_balanced(network: Network) -> bool:
    """False also where the network is too large to tell, or its constants are unknown."""
    if network.rates is None:
        return False
    states = balanced_states(network, network.rates, {y: y for y in network.complexes})
    return bool(states and states.consistent())


def _strength(finding: Finding) -> tuple[bool, ...]:
    return finding.proved, not finding.numerical, not finding.needs_values


def position(finding: Finding) -> tuple[bool, int]:
    """Theorems are listed before conjectures."""
    return not finding.proved, list(Theorem).index(finding.theorem)


class Statement(NamedTuple):
    """A result of the literature that applies. `kind` is "theorem" or "conjecture"."""

    name: str
    kind: str
    hypotheses: str
    conclusion: str
    numerical: bool = False  # whether a hypothesis was checked only in floating point
    needs_values: bool = False  # whether it may fail at other rate constants
    as_written: bool = False  # whether the hypotheses are of the model's own network


def statement_of(finding: Finding) -> Statement:
    theorem = finding.theorem.value
    name = theorem.name if finding.proved else theorem.conjecture
    hypotheses, conclusion = theorem.hypotheses, theorem.conclusion
    if finding.cases:
        name += f" ({'; '.join(source for _, source in finding.cases)})"
        hypotheses += ", in parts that share no species, each with " if finding.in_parts else ", "
        hypotheses += " or ".join(hypothesis for hypothesis, _ in finding.cases)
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
