"""The flags that several commands share. Each is a field of `Options`."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, get_args

import click

from sbml_wr.model.options import CHOICES, AssumedLaw, Format, Options, Reading

F = TypeVar("F", bound=Callable[..., Any])

_HELP = {
    "allow": "Weaker relations to try: conjugate,reduced,modulated,translated, or all.",
    "objective": "The densest network, the fewest reactions, or the least deficiency.",
    "require": "What the network must be.",
    "keep_parameters": "Write the rates as formulas in the model's own parameters.",
    "ignore_events": "Treat the model as if it had no events.",
    "complexes": "Candidates: the model's complexes and the ODEs' monomials, or those alone.",
    "add_complex": "A further candidate, such as '2 A + B'. Can be repeated.",
    "exclude": "A reaction to do without, such as 'A + B -> C'. Can be repeated.",
    "core": "Also list the reactions that every realization has.",
    "time_limit": "Seconds for the search. What is proved until then stands.",
    "solver": "auto is Gurobi where it can run, else HiGHS.",
    "method": "milp is the paper's own procedure.",
    "epsilon": "The least rate constant, for --method milp.",
    "bound": "The largest rate constant, for --method milp.",
    "verify": "Confirm by simulation. The ODEs are compared either way.",
    "duration": "The time to simulate. By default it follows from the model.",
    "starts": "Random states to simulate from, besides the initial one.",
    "seed": "Of those states.",
}
_METAVARS = {"allow": "RELATIONS", "add_complex": "COMPLEX", "exclude": "REACTION"}

SIMULATION = ("duration", "starts", "seed")
EVERY = tuple(_HELP)
ENUMERATION = tuple(
    name
    for name in EVERY
    if name not in (*SIMULATION, "verify", "objective", "core", "method", "epsilon", "bound")
)

as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
verbose = click.option("-v", "--verbose", is_flag=True, help="Show all details.")
species = click.option(
    "--species",
    metavar="A,B",
    callback=lambda _, __, text: text and [name.strip() for name in text.split(",")],
    help="The species to show in tables and plots.",
)
file_path = click.Path(dir_okay=True, readable=False)
model_path = click.Path(allow_dash=True, readable=False)  # reading gives the better message


def reading(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the flags on how to read a model, which reach the command as one `reading`."""

    @click.option("--format", type=click.Choice(get_args(Format)), help="Read the text as this.")
    @click.option("--model", "entry", metavar="NAME", help="The file to take from an archive.")
    @click.option(
        "--assume",
        type=click.Choice(get_args(AssumedLaw)),
        help="The law for reactions that have none.",
    )
    @click.option(
        "--set",
        "values",
        multiple=True,
        metavar="NAME=VALUE",
        callback=_values,
        help="Change a parameter or a start. Can be repeated.",
    )
    @wraps(command)
    def with_reading(
        format: Format | None,
        entry: str | None,
        assume: AssumedLaw | None,
        values: dict[str, str] | None,
        **given: Any,
    ) -> None:
        command(reading=Reading(format=format, model=entry, assume=assume, set=values), **given)

    return with_reading


def _values(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, str] | None:
    values: dict[str, str] = {}
    for name, sign, value in (text.partition("=") for text in given):
        if not sign or not name.strip():
            raise click.BadParameter(f"write NAME=VALUE, as in k1=0.5, not {name + sign + value}.")
        if name in values:
            raise click.BadParameter(f"{name} is set twice.")
        values[name] = value
    return values or None


def question(**files: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Add MODEL and the flags that every question has, which reach the command as one `job`.

    The keywords are the files of `Job` that it writes besides the report, each with its help.
    """
    files["report"] = "Write a page of HTML."

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @click.argument("model", type=model_path)
        @as_json
        @verbose
        @reading
        @wraps(command)
        def with_job(model: str, **given: Any) -> None:
            from .job import Job

            own = {name: given.pop(name) for name in (*files, "as_json", "verbose", "reading")}
            command(Job(model, **own), **given)

        for name, help in reversed(files.items()):
            spellings = ("-o", "--output") if name == "output" else (f"--{name}",)
            click.option(*spellings, type=file_path, help=help)(with_job)
        return with_job

    return decorate


def options(*names: str) -> Callable[[F], F]:
    def decorate(command: F) -> F:
        for name in reversed(names):
            command = _option(name)(command)
        return command

    return decorate


def _option(name: str) -> Callable[[F], F]:
    flag, default = "--" + name.replace("_", "-"), getattr(Options, name)
    settings: dict[str, Any] = {"default": default, "show_default": bool(default)}
    if name in CHOICES:
        settings["type"] = click.Choice(CHOICES[name])
    elif name in _METAVARS:
        settings |= {"multiple": True, "metavar": _METAVARS[name]}
    elif isinstance(default, bool):
        if default:
            flag += f"/--no-{name}"
        settings["is_flag"] = True
    else:
        settings["type"] = float if default is None else int
    return click.option(flag, help=_HELP[name], **settings)
