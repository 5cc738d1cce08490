"""sbml-wr check"""

import sys

import click

from sbml_wr.cli import flags
from sbml_wr.cli.terminal import EXIT_CODES, ending_cleanly, say, say_json
from sbml_wr.model.reading import Reading


@click.command()
@click.argument("model", type=flags.model_path)
@click.argument("certificate", type=flags.file_path)
@flags.as_json
@flags.reading
def check(model: str, certificate: str, as_json: bool, reading: Reading) -> None:
    """Check a certificate in rational arithmetic, with no solver."""
    from sbml_wr.api.checking import check
    from sbml_wr.api.reading import origin_of, read
    from sbml_wr.cli.sources import source_of

    with ending_cleanly(model if as_json else None):
        found = check(source := read(source_of(model, reading)), certificate)
        if as_json:
            record = {"file": model, "valid": found.valid, "message": found.message}
            say_json(record | origin_of(source))
        else:
            say(found.message)
    sys.exit(0 if found else EXIT_CODES["unverified"])
