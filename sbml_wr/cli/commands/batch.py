"""sbml-wr batch"""

import os
from pathlib import Path
from typing import Any

import click

from sbml_wr.cli import flags
from sbml_wr.cli.terminal import ending_cleanly
from sbml_wr.model.options import Options


@click.command()
@click.argument("paths", nargs=-1, required=True, type=flags.file_path)
@click.option(
    "-o", "--output", type=flags.file_path, required=True, help="The folder for the results."
)
@click.option("--jobs", "-j", type=click.IntRange(1), help="Worker processes.  [default: cores]")
@click.option(
    "--timeout",
    type=click.FloatRange(0, 1e6, min_open=True),
    default=600,
    show_default=True,
    help="Seconds for each file.",
)
@click.option("--certificates", is_flag=True, help="Write each verdict's proof.")
@click.option("--reports", is_flag=True, help="Write a page for each model, and index.html.")
@click.option("--analyze", is_flag=True, help="Run analyze instead, with the options that it has.")
@flags.as_json
@flags.options(*flags.EVERY)
@flags.reading
def batch(
    paths: tuple[str, ...], output: str, jobs: int | None, timeout: float, **given: Any
) -> None:
    """Run realize, or analyze, on files, folders and patterns. Run it again to resume."""
    from sbml_wr.cli.batch import Batch

    extras = {
        name: given.pop(name)
        for name in ("certificates", "reports", "as_json", "reading", "analyze")
    }
    with ending_cleanly():
        Batch(Path(output), Options(**given), timeout, **extras).run(
            paths, jobs or os.cpu_count() or 1
        )
