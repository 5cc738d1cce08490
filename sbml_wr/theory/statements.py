"""The theorems that apply to a result, in words."""

from typing import NamedTuple

from .theorems import Finding, Ground, Theorem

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
