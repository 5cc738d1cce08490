"""sbml-wr rates"""

from typing import Any

import click

from sbml_wr.cli import flags
from sbml_wr.cli.terminal import ending_cleanly
from sbml_wr.model.options import Options
from sbml_wr.model.reading import Reading


@click.command()
@click.argument("model", type=flags.model_path)
@click.option(
    "-o",
    "--output",
    type=flags.file_path,
    help="Write the model at the nearest constants that serve, as .xml, .ant or .crn.",
)
@click.option("--certificate", type=flags.file_path, help="Write the proof of never as JSON.")
@click.option("--report", type=flags.file_path, help="Write a page of HTML.")
@click.option("--verdict-only", is_flag=True, help="Only say never, some or always.")
@flags.as_json
@flags.reading
@click.option("-v", "--verbose", is_flag=True, help="Show all lines of each list.")
@flags.options("time_limit", "solver")
def rates(
    model: str, as_json: bool, verbose: bool, verdict_only: bool, reading: Reading, **given: Any
) -> None:
    """Tell which rate constants give a weakly reversible equivalent."""
    from sbml_wr.api.rates import rates, survey_of
    from sbml_wr.cli.job import Job, conclude, run_with
    from sbml_wr.rate_constants.wording.record import bare_rates_record
    from sbml_wr.rate_constants.wording.summary import output_note, rates_summary

    files = {name: given.pop(name) for name in ("output", "certificate", "report")}
    with ending_cleanly(model if as_json else None, bare_rates_record):
        job = Job(model, Options(**given), reading, as_json=as_json, **files)
        answer, written = run_with(job, lambda m: rates(m, verdict_only=verdict_only, **given))
        survey = survey_of(answer)
        if job.output:
            written["warnings"] = [*written.get("warnings", answer.warnings), output_note(survey)]
        conclude(job, answer, written, lambda: rates_summary(survey, None if verbose else 30))
