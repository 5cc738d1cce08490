"""The command `analyze`."""

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from . import flags

if TYPE_CHECKING:
    from .job import Job


@click.command()
@flags.question(certificate="Write the proof as JSON.")
@flags.options("ignore_events")
@click.option(
    "--keep-parameters", is_flag=True, help="Claim only what holds for all parameter values."
)
@click.option(
    "--verify/--no-verify", default=True, help="Run the model in tellurium beside the claims."
)
@click.option("--time-limit", type=float, help="Seconds for the search. What is proved stands.")
def analyze(job: "Job", **given: Any) -> None:
    """Prove what each species does in the long run; find steady states."""
    from sbml_wr.api.analyzing import Analysis, analyze

    from .job import answer

    answer(job, Analysis, partial(analyze, **given))
