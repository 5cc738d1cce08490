"""A found network as Antimony or as a list of reactions."""

from sbml_wr.english import some
from sbml_wr.errors import InputError, Unsupported
from sbml_wr.exact.complexes import Complex, make_complex
from sbml_wr.formats import antimony
from sbml_wr.formats.document import load
from sbml_wr.formats.files import Source
from sbml_wr.formats.typed.crn import write_crn
from sbml_wr.model.network import network_of
from sbml_wr.odes.scope import Scope, amount_of
from sbml_wr.verification.agreement import Output
from sbml_wr.verification.formulas.comparison import compare_odes
from sbml_wr.verification.formulas.twins import Mismatch, pair_variables

from .result import Outcome


def as_antimony(sbml: str) -> str:
    """Convert, read back and compare, since the library changes what it cannot write."""
    text, model = antimony.from_sbml(sbml), load(Source(sbml.encode())).model
    reread = model
    try:
        reread = load(Source(text.encode(), "output.ant")).model
        compare_odes(model, reread, pair_variables(model, reread), {})
    except (Mismatch, InputError) as difference:
        if names := some(antimony.reserved_names(model, reread)):
            message = f"Antimony reserves the name {names}. Rename it, or write SBML."
        else:
            message = f"Antimony cannot hold this model ({difference}). Write SBML."
        raise InputError(message) from None
    return text


def as_crn(outcome: Outcome, output: Output) -> str:
    answer, system = outcome.realization, outcome.verdict.system
    if outcome.verdict.set_aside:
        raise InputError(
            "A .crn file cannot hold the species that were set aside. Write SBML or Antimony."
        )
    if (
        not (answer and answer.network.rates and system)
        or system.atoms
        or outcome.loaded.model.events
    ):
        raise InputError(
            "A .crn file holds only mass action with fixed numbers, and no events, formulas, or "
            "modulated or translated rates. Write SBML or Antimony."
        )
    carriers, scope = output.rewritten.carriers, Scope(output.rewritten.model)

    def carried(y: Complex) -> Complex:
        return make_complex({carriers[s]: n for s, n in y})

    rates = {(carried(a), carried(b)): k for (a, b), k in (answer.network.rates or {}).items()}
    try:
        start = {id: amount_of(scope, id) for id in carriers.values()}
    except Unsupported as what:
        raise InputError(f"A .crn file needs initial amounts, and there is {what}.") from None
    comments = [
        output.provenance.paragraphs[0],
        "Rate constants and initial values are for amounts.",
    ]
    originals = {old: f"{new} / ({factor})" for new, factor, old in output.provenance.scaling}
    return write_crn(network_of(start, rates, rates), start, comments, originals)
