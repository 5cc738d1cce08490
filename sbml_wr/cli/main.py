"""The group that holds the commands."""

import atexit
import gc

import click

from sbml_wr.version import VERSION

from . import analyzing, commands
from .terminal import say


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(VERSION, prog_name="sbml-wr", message="%(prog)s %(version)s")
def main() -> None:
    """Convert a model to a weakly reversible network, and prove what it does in the long run.

    A MODEL is SBML, Antimony, a list of reactions (.crn) or of ODEs (.ode), a table of
    reactions, an XPPAUT or a BioNetGen file, plain or packed; a BioModels id; or - for standard
    input.

    \b
    Exit codes: 0 found, 2 wrong call or unreadable input, 3 none exists, 4 unsupported,
    5 undecided, 6 not verified.
    """
    atexit.register(gc.freeze)  # or Python walks all of tellurium's objects before it exits


@main.command()
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
def completion(shell: str) -> None:
    """Print the script for a shell's tab completion."""
    from click.shell_completion import get_completion_class

    script = get_completion_class(shell)
    assert script
    say(script(main, {}, "sbml-wr", "_SBML_WR_COMPLETE").source())


for command in (
    commands.realize,
    analyzing.analyze,
    analyzing.multistationarity,
    analyzing.scan,
    commands.rates,
    commands.batch,
    commands.inspect,
    commands.verify,
    commands.check,
    commands.enumerate_,
):
    main.add_command(command)
