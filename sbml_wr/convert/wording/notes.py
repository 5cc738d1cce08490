"""What a written model, or an archive, says of where it came from."""

from typing import TYPE_CHECKING

from sbml_wr.convert.result import Outcome
from sbml_wr.convert.rules.relation import Relation
from sbml_wr.convert.verdict import Translation
from sbml_wr.english import some
from sbml_wr.exact.numbers import exact_text
from sbml_wr.formats.sbml.loadable import idle_unknowns
from sbml_wr.formats.sbml.provenance import Provenance, absence_note
from sbml_wr.model.draft import Rewritten
from sbml_wr.results.inspection import title_of
from sbml_wr.verification.wording import loading_notes
from sbml_wr.version import VERSION

from . import translation
from .coverage import set_aside_sentence, verdict_warnings
from .meaning import meaning_of
from .verdicts import message_of, sought

_HOW = """\
This archive needs only a simulator that takes SED-ML. In tellurium:

    import tellurium as te
    te.executeCombineArchive("THIS_FILE.omex")

The first plot of each run has the input as lines and the output as dots, and the second their
difference. The table has every variable of both. They agree if none differs by more than
{threshold:g} of its own peak, as far as the integrator's tolerances allow."""

if TYPE_CHECKING:
    from sbml_wr.convert.rerun import Rerun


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
        paragraphs.append(absence_note(verdict.set_aside.absent))
    if outcome.loaded.biomodels_id:
        facts |= {
            "biomodels": outcome.loaded.biomodels_id,
            "sha256": outcome.loaded.document.sha256,
        }
    return Provenance((*paragraphs, *verdict_warnings(verdict, options)), facts, scaling)


def readme(outcome: Outcome, rerun: "Rerun", proved: bool) -> str:
    """Describe an archive. It is `proved` if its certificate holds for its own input."""
    from sbml_wr.simulation.trials import THRESHOLD  # it loads numpy

    loaded = outcome.loaded
    events = ", without its events" if loaded.ignored_events else ""
    origin = f", {loaded.biomodels_id} of BioModels," if loaded.biomodels_id else ""
    files = [
        f"`input.xml`: the model as SBML{events}. The file that was read{origin} has the SHA-256 "
        f"{loaded.document.sha256}.",
        "`output.xml`: the same model with the new reactions.",
        "`check.sedml`: the simulation of both.",
        "`report.html`: the result in full.",
    ]
    if proved:
        files.append(
            "`certificate.json`: the proof, for `sbml-wr check input.xml certificate.json`."
        )
    paragraphs = [
        f"# {' '.join(title_of(loaded).split()) or 'A model'}",
        f"Written by sbml-wr {VERSION}. Status: {outcome.status}. {message_of(outcome)}",
        meaning_of(outcome),
        "\n".join(f"- {file}" for file in files),
        _HOW.format(threshold=THRESHOLD),
        _extent(rerun),
    ]
    if outcome.has_certificate and not proved:
        paragraphs.append(
            "The certificate is left out, since it holds for the file that was read, and not for "
            "`input.xml`. `sbml-wr realize --certificate` writes it."
        )
    if outcome.runs:
        paragraphs += loading_notes(outcome.runs, ("`input.xml`", "`output.xml`"))
    if idle := sorted(idle_unknowns(loaded.model)):
        paragraphs.append(f"What has no value and no effect is 1 in these files: {some(idle)}.")
    return "\n\n".join(paragraphs) + "\n"


def _extent(rerun: "Rerun") -> str:
    runs = "; ".join(f"{c.title.lower()} to time {c.duration:g}" for c in rerun.courses)
    if not rerun.was_run:
        return f"The run is {runs}. sbml-wr has not made it, and that span may not suit the model."
    still = "" if rerun.moves else " Nothing moves in them, so they show little: try another start."
    return f"The runs are from sbml-wr's own check: {runs}.{still}"
