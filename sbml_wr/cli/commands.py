"""The commands. Each parses its flags, calls the API and prints."""

import os
import sys
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from sbml_wr.errors import InputError, LimitReached
from sbml_wr.model.options import Options, Reading
from sbml_wr.progress import stage

from . import flags
from .terminal import EXIT_CODES, ending_cleanly, say, say_json

if TYPE_CHECKING:
    from .job import Job


@click.command()
@flags.question(
    output="Write .xml, .ant, .crn or .omex; - prints SBML.",
    certificate="Write the proof as JSON.",
    graph="Write the graph as .svg, .png, .dot or .graphml.",
)
@flags.options(*flags.EVERY)
def realize(job: "Job", **given: Any) -> None:
    """Find a weakly reversible network with these ODEs. Write it, and confirm it by simulation."""
    from sbml_wr.api.realizing import realize
    from sbml_wr.api.result import Result

    from .job import answer

    answer(job, Result, partial(realize, **given))


@click.command()
@flags.question(
    output="Write the model at the nearest constants that serve, as .xml, .ant or .crn.",
    certificate="Write the proof of never as JSON.",
)
@click.option("--verdict-only", is_flag=True, help="Only say never, some or always.")
@flags.options("time_limit", "solver")
def rates(job: "Job", **given: Any) -> None:
    """Tell which rate constants let realize succeed."""
    from sbml_wr.api.rates import Rates, rates

    from .job import answer

    answer(job, Rates, partial(rates, **given))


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
    """Run realize, or analyze, on files and folders. Patterns work too. Run it again to resume."""
    from .batch import Batch

    extras = {
        name: given.pop(name)
        for name in ("certificates", "reports", "as_json", "reading", "analyze")
    }
    with ending_cleanly():
        Batch(Path(output), Options(**given), timeout, **extras).run(
            paths, jobs or os.cpu_count() or 1
        )


@click.command()
@click.argument("models", nargs=-1, required=True, type=flags.model_path)
@flags.as_json
@flags.verbose
@flags.reading
def inspect(models: tuple[str, ...], as_json: bool, verbose: bool, reading: Reading) -> None:
    """Show how the model was read: ODEs and structure."""
    code = 0
    with ending_cleanly():
        for file in models:
            try:
                text = _described(file, reading, as_json, verbose)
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
def _described(file: str, reading: Reading, as_json: bool, verbose: bool) -> str | dict[str, Any]:
    from sbml_wr.api.reading import loaded_model
    from sbml_wr.results.inspection import inspection, inspection_record

    from .sources import source_of

    loaded = loaded_model(source_of(file, reading))
    return inspection_record(loaded) | {"file": file} if as_json else inspection(loaded, verbose)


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

    from .sources import source_of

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


@click.command()
@click.argument("model", type=flags.model_path)
@click.argument("certificate", type=flags.file_path)
@flags.as_json
@flags.reading
def check(model: str, certificate: str, as_json: bool, reading: Reading) -> None:
    """Check a certificate exactly, with no solver."""
    from sbml_wr.api.checking import check
    from sbml_wr.api.reading import origin_of, read

    from .sources import source_of

    with ending_cleanly(model if as_json else None):
        found = check(source := read(source_of(model, reading)), certificate)
        if as_json:
            record = {"file": model, "valid": found.valid, "message": found.message}
            say_json(record | origin_of(source))
        else:
            say(found.message)
    sys.exit(0 if found else EXIT_CODES["unverified"])


@click.command("enumerate")
@click.argument("model", type=flags.model_path)
@click.option("--limit", type=click.IntRange(1), help="Stop after so many networks.")
@flags.as_json
@flags.reading
@flags.options(*flags.ENUMERATION)
def enumerate_(
    model: str, limit: int | None, as_json: bool, reading: Reading, **given: Any
) -> None:
    """List every weakly reversible structure once. Each is printed as it is found."""
    from sbml_wr.api.base import answer_of
    from sbml_wr.api.realizing import enumerate_realizations
    from sbml_wr.convert.wording.summary import structure

    from .sources import source_of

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
                heard = say(structure(number, answer_of(result)))
            if not heard:
                break
