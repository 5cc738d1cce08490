"""The terms of the field in plain words. The pages link to them, and docs/glossary.md has them."""

import re
from collections.abc import Iterator
from typing import NamedTuple


class Term(NamedTuple):
    name: str
    pattern: str  # its forms in running text
    meaning: str

    @property
    def anchor(self) -> str:
        return "term-" + self.name.replace(" ", "-")


TERMS = (
    Term(
        "absent",
        "absent",
        "A species that starts at zero, and that nothing present can ever make. It stays at zero.",
    ),
    Term(
        "absolute concentration robustness",
        "absolute concentration robustness",
        "A species has the same amount in every positive steady state, whatever the totals of the "
        "others are.",
    ),
    Term(
        "accumulating",
        "accumulat(?:es?|ing)",
        "A species on which no rate of the core depends, such as an end product. The word does "
        "not say that it grows without bound.",
    ),
    Term(
        "bistable",
        "(?:bi|multi)stable|switch(?:es)?",
        "Having two stable steady states with the same totals, so that the start decides which is "
        "reached. Such a model switches. With more than two it is multistable.",
    ),
    Term(
        "boundary exchange",
        "boundary exchanges?",
        "A positive steady state passes through one in which some species is zero, as at the "
        "threshold of an epidemic. It is also called a transcritical bifurcation.",
    ),
    Term(
        "bounded",
        "bounded(?! size)",
        "A species stays below some amount for all time.",
    ),
    Term(
        "canonical network",
        "canonical network",
        "A mass-action network built from the ODEs, with one reaction for each term of each "
        "equation. It stands in for a model whose reactions are not mass action as written.",
    ),
    Term(
        "certificate",
        "certificates?",
        "The proof of a verdict as a file. It can be checked in exact arithmetic, without "
        "trusting the search that found it.",
    ),
    Term(
        "compatibility class",
        "compatibility class(?:es)?",
        "All the states that have the same conserved amounts. A model never leaves the class in "
        "which it starts.",
    ),
    Term(
        "complement",
        "complements?",
        "A difference in the rates, such as 1 - M for the inactive form of M, that provably never "
        "becomes negative. The proofs take it as one more species.",
    ),
    Term(
        "complex",
        "complex(?:es)?",
        "One side of a reaction, such as 2 A + B, or 0 for nothing. Complexes are the nodes of "
        "the reaction graph. The word does not mean molecules that are bound together.",
    ),
    Term(
        "complex balance",
        "complex[- ]balanced?",
        "At a positive steady state, as much flows into each complex as out of it. A mass-action "
        "model with this property has one positive steady state for each choice of totals, which "
        "is stable, so it is no switch and no oscillator.",
    ),
    Term(
        "conserved amount",
        "conserved (?:amounts?|totals?)|conservation laws?",
        "A weighted sum of species that no reaction changes, such as free plus bound enzyme. Also "
        "called a total.",
    ),
    Term(
        "core",
        "core|reduced",
        "What is left of a model without the species that stay at zero and those on which no rate "
        "depends, such as waste products. A reduced network is one for the core.",
    ),
    Term(
        "deficiency",
        "deficienc(?:y|ies)",
        "The number of complexes, less the number of linkage classes, less the number of "
        "independent reactions. It depends only on the graph. At 0, mass action is at its "
        "simplest; a higher one leaves room for switches and oscillations, but does not imply "
        "them.",
    ),
    Term(
        "detailed balance",
        "detailed[- ]balanced?",
        "At a positive steady state, each reaction runs as fast as its reverse, as in "
        "thermodynamic equilibrium. It implies complex balance.",
    ),
    Term(
        "dynamically equivalent",
        "(?:dynamically )?equivalent",
        "Having the same ODEs, and so the same time courses, although the reactions differ. The "
        "new reactions are a mathematical form of the model, and no claim about its chemistry.",
    ),
    Term(
        "essential reaction",
        "essential reactions?",
        "A reaction that every weakly reversible realization on the candidate complexes has. The "
        "option --core lists them.",
    ),
    Term(
        "fate",
        "fates?",
        "What becomes of one species in the long run: it persists, vanishes, is absent or only "
        "accumulates.",
    ),
    Term(
        "fold",
        "folds?",
        "A value at which two steady states meet and disappear. The range in which a model is "
        "bistable usually ends at folds.",
    ),
    Term(
        "hopf point",
        "Hopf points?",
        "A value at which a steady state changes its stability because a pair of complex "
        "eigenvalues crosses the imaginary axis. Oscillations usually begin or end there.",
    ),
    Term(
        "invasion test",
        "invasion test",
        "Whether a group of species grows or shrinks when it is nearly gone. If it always grows "
        "back, it cannot die out as a whole.",
    ),
    Term(
        "linearly conjugate",
        "(?:linearly )?conjugate",
        "Having the same ODEs once each species is measured in a unit of its own. Steady states "
        "and their stability carry over.",
    ),
    Term(
        "linkage class",
        "linkage class(?:es)?",
        "A connected piece of the reaction graph, whatever the directions of the arrows.",
    ),
    Term(
        "mass action",
        "mass[- ]action",
        "A rate that is a constant times the amounts of the reactants, as k*A*B is for A + B -> "
        "C. Michaelis-Menten and Hill rates are not.",
    ),
    Term(
        "modulated",
        "modulated",
        "Each rate is mass action times a positive factor that depends on the state, as a "
        "saturating rate is. The theorems that need constant rates do not apply.",
    ),
    Term(
        "monomial",
        "monomials?",
        "A product of amounts, such as A*B^2. Under mass action it is the rate of the complex A + "
        "2 B, but for a constant.",
    ),
    Term(
        "multistationarity",
        "multistationar(?:y|ity)",
        "Having several positive steady states with the same totals. They need not be stable, so "
        "it is less than being bistable.",
    ),
    Term(
        "never resting",
        "never rest(?:s|ing)",
        "Almost no start with the given totals ever settles, though all stay bounded. The motion "
        "may be periodic or chaotic.",
    ),
    Term(
        "permanence",
        "permanen(?:ce|t)",
        "From any positive start, all species end up between a positive floor and a ceiling that "
        "depend only on the totals.",
    ),
    Term(
        "persistence",
        "persist(?:ence|ent|s)?",
        "A species stays above some positive amount in the long run: it does not die out. That "
        "amount may be tiny.",
    ),
    Term(
        "settling",
        "settl(?:es?|ing)",
        "Each species of the core tends to a limit, so there is no lasting oscillation. Which "
        "steady state is reached may depend on the start.",
    ),
    Term(
        "sign conditions",
        "sign conditions",
        "Two steady states with the same totals would have to differ in a pattern of signs that "
        "the reactions allow. The solver z3 can show that there is no such pattern.",
    ),
    Term(
        "siphon",
        "siphons?",
        "A set of species that cannot come back once all of them are gone, because each reaction "
        "that makes one of them needs one of them. In a bounded model, what dies out lies in a "
        "siphon.",
    ),
    Term(
        "stable",
        "(?:un)?stable",
        "A steady state is stable if the model returns to it after any small change that keeps "
        "the totals, and unstable if some small changes grow. A large change may lead elsewhere.",
    ),
    Term(
        "steady state",
        "steady[- ]states?",
        "A state in which no amount changes. It is positive if every species is present. That one "
        "exists does not say that the model goes there.",
    ),
    Term(
        "translation",
        "translat(?:ions?|ed)",
        "The same species are added to both sides of a reaction, and its rate law is kept, so "
        "that the graph changes and the ODEs do not. The result is not mass action. The word has "
        "nothing to do with ribosomes.",
    ),
    Term(
        "vanishing",
        "vanish(?:es|ing)?",
        "A species tends to zero in the long run. That may take far longer than any experiment.",
    ),
    Term(
        "weakly reversible",
        "weak(?:ly reversible| reversibility)",
        "Every reaction lies on a cycle of the reaction graph: some chain of reactions leads from "
        "its products back to its reactants. Most theorems on the long run need this.",
    ),
    Term(
        "within reach",
        "(?:within|out of)(?: its)? reach",
        "A state is out of reach if it lies beyond a bound that the model never crosses, such as "
        "M <= 1 where a rate has the factor 1 - M.",
    ),
)

# Longer names go first, so that "complex balanced" is not taken for "complex".
_BY_LENGTH = sorted(TERMS, key=lambda term: -len(term.name))
_USE = re.compile(
    r"(?<![\w-])(?:" + "|".join(f"({term.pattern})" for term in _BY_LENGTH) + r")(?![\w-])", re.I
)


def uses(text: str) -> Iterator[tuple[re.Match[str], Term]]:
    """Each place where the text has a term."""
    for match in _USE.finditer(text):
        assert match.lastindex
        yield match, _BY_LENGTH[match.lastindex - 1]
