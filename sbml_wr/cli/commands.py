"""The commands: each parses its flags, calls the API and prints."""

import atexit
import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import click

from ..domain.options import Options
from ..errors import InputError, LimitReached
from ..version import VERSION
from . import flags
from .terminal import EXIT_CODES, INTERRUPTED, say, say_json

_FILE = click.Path(dir_okay=True, readable=False)


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(VERSION, prog_name="sbml-wr", message="%(prog)s %(version)s")
def main() -> None:
    """Find a weakly reversible network with a model's dynamics, or prove that there is none.

    A MODEL is SBML, Antimony, a list of reactions (.crn) or of ODEs (.ode), plain or packed,
    or - for standard input.

    \b
    Exit codes: 0 found, 2 wrong call or unreadable input, 3 none exists, 4 unsupported,
    5 undecided, 6 not verified.
    """
    atexit.register(gc.freeze)  # or Python walks all of tellurium's objects before it exits


@main.command()
@click.argument("model", type=flags.model_path)
@click.option("-o", "--output", type=_FILE, help="Write .xml, .ant or .crn; - prints SBML.")
@click.option("--certificate", type=_FILE, help="Write the proof as JSON.")
@click.option("--report", type=_FILE, help="Write a page of HTML.")
@click.option("--graph", type=_FILE, help="Write the graph as .svg, .png, .dot or .graphml.")
@flags.as_json
@click.option("-v", "--verbose", is_flag=True, help="Show the rounds, and all reactions.")
@flags.options(*flags.EVERY)
def realize(model: str, as_json: bool, verbose: bool, **given: Any) -> None:
    """Find the network, write it, and confirm it by simulation."""
    from ..report.summary import rounds, summary
    from .job import Job, run

    files = {name: given.pop(name) for name in ("output", "certificate", "report", "graph")}
    piped = files["output"] == "-"
    with _ending_cleanly(model if as_json else None):
        if piped and as_json:
            raise InputError("--json and -o - both need standard output.")
        result, written = run(Job(model, Options(**given), **files))
        for line in rounds(result._rounds) if verbose else ():
            say(line, err=as_json or piped)
        if as_json:
            say_json(result.to_json() | written)
        else:
            notes = [f"Warning: {w}" for w in written.get("warnings", ())[len(result.warnings) :]]
            notes += [f"Wrote {written[k]}" for k in files if written.get(k, "-") != "-"]
            say("\n".join([summary(result, None if verbose else 30), *notes]), err=piped)
        if piped and "output" in written:
            say(result.sbml.encode())
    sys.exit(EXIT_CODES[result.status])


@main.command()
@click.argument("paths", nargs=-1, required=True, type=_FILE)
@click.option("-o", "--output", type=_FILE, required=True, help="The folder for the results.")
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
@flags.as_json
@flags.options(*flags.EVERY)
def batch(
    paths: tuple[str, ...], output: str, jobs: int | None, timeout: float, **given: Any
) -> None:
    """Run realize on files, folders and patterns. Run it again to resume."""
    from .batch import Batch

    extras = {name: given.pop(name) for name in ("certificates", "reports", "as_json")}
    with _ending_cleanly():
        Batch(Path(output), Options(**given), timeout, **extras).run(
            paths, jobs or os.cpu_count() or 1
        )


@main.command()
@click.argument("models", nargs=-1, required=True, type=flags.model_path)
@flags.as_json
def inspect(models: tuple[str, ...], as_json: bool) -> None:
    """Show what was understood: the ODEs, each rate's kind, and all obstacles."""
    from ..api.reading import read
    from ..report.summary import inspection
    from .sources import source_of

    code = 0
    with _ending_cleanly():
        for file in models:
            try:
                model = read(source_of(file))
                heard = (
                    say_json(model.to_json() | {"file": file})
                    if as_json
                    else say(inspection(model))
                )
            except (InputError, LimitReached) as error:
                status = "error" if isinstance(error, InputError) else "undecided"
                code = code or EXIT_CODES[status]
                failed = {"file": file, "kinetics": None, "terms": None, "status": status}
                heard = say_json(failed | {"message": str(error)}) if as_json else True
                say(f"{status}: {file}: {error}", err=True)
            if not heard:
                break
    sys.exit(code)


@main.command()
@click.argument("first", type=flags.model_path)
@click.argument("second", type=flags.model_path)
@flags.as_json
@flags.options("ignore_events", *flags.SIMULATION)
def verify(first: str, second: str, as_json: bool, **given: Any) -> None:
    """Tell whether two models have the same dynamics."""
    from ..api.verification import verify
    from .sources import source_of

    with _ending_cleanly(first if as_json else None):
        found = verify(source_of(first), source_of(second), **given)
        if as_json:
            say_json({"files": [first, second]} | found.to_json())
        else:
            say(f"{'match' if found else 'no match'}: {found.message}")
    sys.exit(0 if found else EXIT_CODES["unverified"])


@main.command()
@click.argument("model", type=flags.model_path)
@click.argument("certificate", type=_FILE)
@flags.as_json
def check(model: str, certificate: str, as_json: bool) -> None:
    """Check a certificate in rational arithmetic, with no solver."""
    from ..api.checking import check
    from .sources import source_of

    with _ending_cleanly(model if as_json else None):
        found = check(source_of(model), certificate)
        if as_json:
            say_json({"file": model, "valid": found.valid, "message": found.message})
        else:
            say(found.message)
    sys.exit(0 if found else EXIT_CODES["unverified"])


@main.command("enumerate")
@click.argument("model", type=flags.model_path)
@click.option("--limit", type=click.IntRange(1), help="Stop after so many networks.")
@flags.as_json
@flags.options(*flags.ENUMERATION)
def enumerate_(model: str, limit: int | None, as_json: bool, **given: Any) -> None:
    """List every weakly reversible structure once, as it is found."""
    from ..api.realizing import enumerate_realizations
    from ..report.summary import structure, summary
    from .sources import source_of

    with _ending_cleanly(model if as_json else None):
        results = enumerate_realizations(source_of(model), **given)
        for number, result in enumerate(islice(results, limit), 1):
            if not result:
                say(summary(result), err=as_json)
                sys.exit(EXIT_CODES[result.status])
            for warning in result.warnings if number == 1 else ():
                say(f"Warning: {warning}", err=True)
            if not (
                say_json(result.to_json() | {"file": model})
                if as_json
                else say(structure(number, result))
            ):
                break


@main.command()
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
def completion(shell: str) -> None:
    """Print the script for a shell's tab completion."""
    from click.shell_completion import get_completion_class

    script = get_completion_class(shell)
    assert script
    say(script(main, {}, "sbml-wr", "_SBML_WR_COMPLETE").source())


@contextmanager
def _ending_cleanly(json_file: str | None = None) -> Iterator[None]:
    """An error is one line; and one record too, if there is a file to name in it."""
    try:
        yield
    except (InputError, LimitReached) as error:
        from ..domain.answer import Status
        from ..report.record import bare_record

        status = Status.ERROR if isinstance(error, InputError) else Status.UNDECIDED
        if json_file:
            say_json(bare_record(json_file, status, str(error), None))
        say(f"{status}: {error}", err=True)
        sys.exit(EXIT_CODES[status])
    except KeyboardInterrupt:
        say("Interrupted.", err=True)
        sys.exit(INTERRUPTED)
