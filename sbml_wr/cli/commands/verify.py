"""sbml-wr verify"""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from sbml_wr.cli import flags
from sbml_wr.cli.terminal import EXIT_CODES, ending_cleanly, say, say_json
from sbml_wr.model.reading import Reading


@click.command()
@click.argument("first", type=flags.model_path)
@click.argument("second", type=flags.model_path)
@flags.as_json
@flags.reading
@flags.options("ignore_events", *flags.SIMULATION)
def verify(first: str, second: str, as_json: bool, reading: Reading, **given: Any) -> None:
    """Tell whether two models have the same dynamics.

    If their extensions differ, --format and --model are for the first that is not .xml or .sbml.
    """
    from sbml_wr.api.reading import origin_of, read
    from sbml_wr.api.verifying import verify
    from sbml_wr.cli.sources import source_of

    with ending_cleanly(first if as_json else None):
        a, b = map(read, map(source_of, (first, second), _readings(first, second, reading)))
        found = verify(a, b, **given)
        if as_json:
            inputs = [origin_of(a), origin_of(b)]
            say_json({"files": [first, second]} | found.to_json() | {"inputs": inputs})
        else:
            say(str(found))
    sys.exit(0 if found else EXIT_CODES["unverified"])


def _readings(first: str, second: str, reading: Reading) -> tuple[Reading, Reading]:
    """An input that needs them is usually compared with an output that they would break."""
    a, b = (Path(file.lower().removesuffix(".gz")).suffix for file in (first, second))
    if a == b:
        return reading, reading
    plain = replace(reading, format=None, model=None)
    return (plain, reading) if a in (".xml", ".sbml") else (reading, plain)
