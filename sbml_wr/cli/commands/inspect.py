"""sbml-wr inspect"""

import sys
from typing import Any

import click

from sbml_wr.cli import flags
from sbml_wr.cli.terminal import EXIT_CODES, ending_cleanly, say, say_json
from sbml_wr.errors import InputError, LimitReached
from sbml_wr.model.reading import Reading
from sbml_wr.progress import stage


@click.command()
@click.argument("models", nargs=-1, required=True, type=flags.model_path)
@flags.as_json
@flags.reading
def inspect(models: tuple[str, ...], as_json: bool, reading: Reading) -> None:
    """Show what was understood: ODEs, structure and obstacles."""
    code = 0
    with ending_cleanly():
        for file in models:
            try:
                text = _described(file, reading, as_json)
            except (InputError, LimitReached) as error:
                status = "error" if isinstance(error, InputError) else "undecided"
                code = code or EXIT_CODES[status]
                say(f"{status}: {file}: {error}", err=True)
                failed = {"file": file, "kinetics": None, "terms": None, "status": status}
                if as_json:
                    say_json(failed | {"cause": error.cause, "message": str(error)})
                continue
            if not (say_json(text) if isinstance(text, dict) else say(text)):
                break  # no one is reading any more
    sys.exit(code)


@stage("Working out the ODEs")
def _described(file: str, reading: Reading, as_json: bool) -> str | dict[str, Any]:
    from sbml_wr.api.reading import loaded_model
    from sbml_wr.cli.sources import source_of
    from sbml_wr.results.inspection import inspection, inspection_record

    loaded = loaded_model(source_of(file, reading))
    return inspection_record(loaded) | {"file": file} if as_json else inspection(loaded)
