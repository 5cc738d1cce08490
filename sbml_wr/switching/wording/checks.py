"""What a verdict on multistationarity says, for the summary and for `check` alike."""

from sbml_wr.english import some
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.loading.values import listed
from sbml_wr.results.certificate import Json
from sbml_wr.steady_states.wording.checks import stabilities
from sbml_wr.switching.rules.certificate import replay
from sbml_wr.switching.rules.uniqueness import Uniqueness
from sbml_wr.switching.rules.witness import Witness


def at_most_one(proof: Uniqueness) -> str:
    """State the claim as a clause, with all that it keeps as it is."""
    values = "whatever the parameters' values" if proof.all_values else "at these parameter values"
    kept = [*(proof.zeros if proof.all_values else ()), *proof.absent]
    parts = [
        f"no two positive steady states have the same conserved totals, {values}",
        "" if proof.all_values else proof.totals,
        f"with {some(proof.fixed)} unchanged" if proof.all_values and proof.fixed else "",
        f"with {some(kept)} at zero" if kept else "",
        f"among those in which {some(proof.complements)} is not negative" * bool(proof.complements),
    ]
    return ", ".join(filter(None, parts))


def of_uniqueness(proof: Uniqueness) -> str:
    """Say what `check` has confirmed of it, and what it has not."""
    if not isinstance(proof.evidence, str):
        return f"By {proof.ground}, {at_most_one(proof)}."
    return (
        "Its problem in SMT-LIB is the one for this model, but was not solved here: any SMT solver "
        f"can do that. If the answer is unsat, then {at_most_one(proof)}."
    )


def confirmed(loaded: LoadedModel, certificate: Json) -> list[str]:
    """Replay a certificate of `multistationarity`, and say what it proves."""
    if not isinstance(proof := replay(loaded, certificate), Witness):
        return [of_uniqueness(proof)]
    values = f"With {some(listed(proof.values), most=8)}" if proof.values else "At its own values"
    return [
        f"{values}, the model has at least {len(proof.states)} positive steady states with the "
        f"same totals: {stabilities(proof.states)}."
    ]
