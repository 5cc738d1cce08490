"""sbml-wr realize"""

from typing import Any

import click

from sbml_wr.cli import flags
from sbml_wr.cli.terminal import ending_cleanly, say
from sbml_wr.model.options import Options
from sbml_wr.model.reading import Reading


@click.command()
@click.argument("model", type=flags.model_path)
@click.option(
    "-o", "--output", type=flags.file_path, help="Write .xml, .ant, .crn or .omex; - prints SBML."
)
@click.option("--certificate", type=flags.file_path, help="Write the proof as JSON.")
@click.option("--report", type=flags.file_path, help="Write a page of HTML.")
@click.option(
    "--graph", type=flags.file_path, help="Write the graph as .svg, .png, .dot or .graphml."
)
@flags.as_json
@flags.reading
@click.option("-v", "--verbose", is_flag=True, help="Show the rounds, and all reactions.")
@flags.options(*flags.EVERY)
def realize(model: str, as_json: bool, verbose: bool, reading: Reading, **given: Any) -> None:
    """Find the network, write it, and confirm it by simulation."""
    from sbml_wr.api.result import outcome_of
    from sbml_wr.cli.job import FILES, Job, conclude, run
    from sbml_wr.convert.wording.summary import rounds, summary

    files = {name: given.pop(name) for name in FILES}
    with ending_cleanly(model if as_json else None):
        job = Job(model, Options(**given), reading, as_json=as_json, **files)
        result, written = run(job)
        outcome = outcome_of(result)
        for line in rounds(outcome.rounds) if verbose else ():
            say(line, err=as_json or job.piped)
        conclude(job, result, written, lambda: summary(outcome, None if verbose else 30))
