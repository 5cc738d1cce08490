"""The README of an archive, for a reviewer who lacks this tool."""

from sbml_wr.convert.rerun import Rerun
from sbml_wr.convert.result import Outcome
from sbml_wr.results.inspection import title_of
from sbml_wr.simulation.trials import THRESHOLD
from sbml_wr.version import VERSION

from .meaning import meaning_of
from .verdicts import message_of

_HOW = """\
This archive needs only a simulator that takes SED-ML. In tellurium:

    import tellurium as te
    te.executeCombineArchive("THIS_FILE.omex")

The first plot of each run has the input as lines and the output as dots, and the second their
difference. The table has every variable of both. They agree if none differs by more than
{threshold:g} of its own peak, as far as the integrator's tolerances allow."""


def readme(outcome: Outcome, rerun: Rerun) -> str:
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
    if outcome.certificate:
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
    return "\n\n".join(paragraphs) + "\n"


def _extent(rerun: Rerun) -> str:
    runs = "; ".join(f"{c.title.lower()} to time {c.duration:g}" for c in rerun.courses)
    if not rerun.was_run:
        return f"The run is {runs}. sbml-wr has not made it, and that span may not suit the model."
    still = "" if rerun.moves else " Nothing moves in them, so they show little: try another start."
    return f"The runs are from sbml-wr's own check: {runs}.{still}"
