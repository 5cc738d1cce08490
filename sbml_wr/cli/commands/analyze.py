"""sbml-wr analyze"""

from typing import Any

import click

from sbml_wr.cli import flags
from sbml_wr.cli.terminal import ending_cleanly
from sbml_wr.model.options import Options
from sbml_wr.model.reading import Reading


@click.command()
@click.argument("model", type=flags.model_path)
@click.option("--certificate", type=flags.file_path, help="Write the proof as JSON.")
@click.option("--report", type=flags.file_path, help="Write a page of HTML.")
@flags.as_json
@click.option("-v", "--verbose", is_flag=True, help="List all species and formulas.")
@flags.options("ignore_events")
@click.option(
    "--keep-parameters", is_flag=True, help="Claim only what holds for all parameter values."
)
@click.option(
    "--verify/--no-verify", default=True, help="Run the model in tellurium beside the claims."
)
@click.option("--time-limit", type=float, help="Seconds for the search. What is proved stands.")
@flags.reading
def analyze(model: str, as_json: bool, verbose: bool, reading: Reading, **given: Any) -> None:
    """Prove what each species does in the long run; find steady states."""
    from sbml_wr.api import analyzing
    from sbml_wr.cli.job import Job, conclude, run_with
    from sbml_wr.long_run.wording.record import bare_analysis
    from sbml_wr.long_run.wording.summary import summary

    files = {name: given.pop(name) for name in ("certificate", "report")}
    with ending_cleanly(model if as_json else None, bare_analysis):
        job = Job(model, Options(**given), reading, as_json=as_json, **files)
        result, written = run_with(job, lambda source: analyzing.analyze(source, **given))
        analysis = analyzing.analysis_of(result)
        conclude(job, result, written, lambda: summary(analysis, None if verbose else 40))
