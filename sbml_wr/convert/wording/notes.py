"""What a written model says of where it came from."""

from sbml_wr.convert.result import Outcome
from sbml_wr.convert.rules.relation import Relation
from sbml_wr.convert.rules.translated import Translation
from sbml_wr.exact.numbers import exact_text
from sbml_wr.formats.sbml.provenance import Provenance
from sbml_wr.model.draft import Rewritten
from sbml_wr.results.inspection import title_of
from sbml_wr.version import VERSION

from . import translation
from .coverage import set_aside_sentence
from .verdicts import sought
from .warnings import verdict_warnings


def provenance_of(outcome: Outcome, rewritten: Rewritten) -> Provenance:
    verdict, options = outcome.verdict, outcome.options
    origin = title_of(outcome.loaded) or "a model"
    paragraphs = [
        f"Written by sbml-wr {VERSION} from {origin}. The reactions were replaced by a "
        f"{sought(verdict.relation, options)}, which is a mathematical form of the model and no "
        "claim about its chemistry. Any other notes describe the original."
    ]
    if isinstance(verdict.answer, Translation):
        paragraphs += translation.notes(verdict.answer)
    elif not options.keep_parameters:
        paragraphs.append(
            "The new rate constants were worked out from the values of the original parameters, "
            "and do not follow changes to them."
        )
    if verdict.relation is Relation.MODULATED:
        paragraphs.append(
            "Each rate is mass action times a function of the state, which a rule gives. The "
            "theorems that need constant rates do not apply."
        )
    if verdict.set_aside:
        paragraphs.append(set_aside_sentence(verdict.set_aside, most=100))
    scaling: tuple[tuple[str, str, str], ...] = ()
    if outcome.realization and verdict.scaled:
        factors = outcome.realization.scaling.items()
        scaling = tuple((rewritten.carriers[s], exact_text(d), s) for s, d in factors)
        listed = ", ".join(f"{new} = {factor} * {old}" for new, factor, old in scaling)
        paragraphs.append(f"Species were rescaled, and rules give the originals back: {listed}.")
    if outcome.loaded.ignored_events:
        paragraphs.append("The events of the original were left out.")
    facts = {
        "tool": VERSION,
        "relation": str(verdict.relation),
        "require": options.require,
        "objective": options.objective,
    }
    if verdict.set_aside and verdict.set_aside.absent:
        facts["absent"] = " ".join(verdict.set_aside.absent)
    if outcome.loaded.biomodels_id:
        facts |= {
            "biomodels": outcome.loaded.biomodels_id,
            "sha256": outcome.loaded.document.sha256,
        }
    return Provenance((*paragraphs, *verdict_warnings(verdict, options)), facts, scaling)
