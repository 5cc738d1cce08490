"""What the user can say about how a model is to be read."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from sbml_wr.errors import InputError

Format: TypeAlias = Literal["sbml", "antimony", "crn", "ode", "xppaut", "bionetgen"]
AssumedLaw: TypeAlias = Literal["mass-action"]

CHOICES = {"format": get_args(Format), "assume": get_args(AssumedLaw)}


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The keywords of `read`. Each is the commands' option of the same name."""

    format: Format | None = None
    model: str | None = None  # its name in an archive
    assume: AssumedLaw | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                raise InputError(f"--{name} takes {', '.join(choices)}, not {value!r}.")
