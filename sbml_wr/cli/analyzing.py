"""The commands that ask what a model does: `analyze`, `multistationarity` and `scan`."""

import re
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from . import flags

if TYPE_CHECKING:
    from .job import Job


@click.command()
@flags.question(certificate="Write the proof as JSON.")
@flags.options("ignore_events")
@flags.species
@click.option(
    "--keep-parameters", is_flag=True, help="Claim only what holds for all parameter values."
)
@click.option("--verify/--no-verify", default=True, help="Also show where a run in tellurium goes.")
@click.option("--time-limit", type=float, help="Seconds for the search. What is proved stands.")
def analyze(job: "Job", **given: Any) -> None:
    """Tell whether it settles, switches or oscillates."""
    from sbml_wr.api.analyzing import Analysis, analyze

    from .job import answer

    answer(job, Analysis, partial(analyze, **given))


@click.command()
@flags.question(
    output="Write the model at the values found, as .xml or .ant.",
    certificate="Write the proof as JSON.",
)
@flags.options("ignore_events", "time_limit")
@flags.species
@click.option("--verify/--no-verify", default=True, help="Confirm the states in tellurium.")
def multistationarity(job: "Job", **given: Any) -> None:
    """Tell whether some values give several steady states."""
    from sbml_wr.api.switching import Multistationarity, multistationarity

    from .job import answer

    answer(job, Multistationarity, partial(multistationarity, **given))


def _range(_: click.Context, __: click.Parameter, text: str) -> tuple[str, ...]:
    if not (match := re.fullmatch(r"([^=]+)=([^:]+):([^:]+)", text)):
        raise click.BadParameter(f"write the name with its range, as in k1=0.1:10, not {text}.")
    return match.groups()


@click.command()
@flags.question(csv="Write each state as a row.")
@click.argument("span", metavar="NAME=LOW:HIGH", callback=_range)
@click.option("--points", type=int, default=51, show_default=True, help="How many values to take.")
@click.option("--log", is_flag=True, help="Space the values evenly on a logarithmic scale.")
@flags.options("ignore_events", "time_limit")
@flags.species
def scan(job: "Job", span: tuple[str, str, str], **given: Any) -> None:
    """Follow the steady states along one parameter or start."""
    from sbml_wr.api.scanning import Scan, scan

    from .job import answer

    answer(job, Scan, lambda model: scan(model, *span, **given))
