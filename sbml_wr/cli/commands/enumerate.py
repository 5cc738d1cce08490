"""sbml-wr enumerate"""

import sys
from itertools import islice
from typing import Any

import click

from sbml_wr.cli import flags
from sbml_wr.cli.terminal import EXIT_CODES, ending_cleanly, say, say_json
from sbml_wr.model.reading import Reading


@click.command("enumerate")
@click.argument("model", type=flags.model_path)
@click.option("--limit", type=click.IntRange(1), help="Stop after so many networks.")
@flags.as_json
@flags.reading
@flags.options(*flags.ENUMERATION)
def enumerate_(
    model: str, limit: int | None, as_json: bool, reading: Reading, **given: Any
) -> None:
    """List every weakly reversible structure once, as it is found."""
    from sbml_wr.api.realizing import enumerate_realizations
    from sbml_wr.api.result import outcome_of
    from sbml_wr.cli.sources import source_of
    from sbml_wr.convert.wording.summary import structure

    with ending_cleanly(model if as_json else None):
        results = enumerate_realizations(source_of(model, reading), **given)
        for number, result in enumerate(islice(results, limit), 1):
            if not result:
                say(str(result), err=as_json)
                sys.exit(EXIT_CODES[result.status])
            for warning in result.warnings if number == 1 else ():
                say(f"Warning: {warning}", err=True)
            if as_json:
                heard = say_json(result.to_json() | {"file": model})
            else:
                heard = say(structure(number, outcome_of(result)))
            if not heard:
                break
