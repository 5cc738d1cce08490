"""What the user can ask for, and which requests go together."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Literal, TypeAlias, get_args

from sbml_wr.errors import InputError

Format: TypeAlias = Literal["sbml", "antimony", "crn", "ode", "table", "xppaut", "bionetgen"]
AssumedLaw: TypeAlias = Literal["mass-action"]
SolverName: TypeAlias = Literal["auto", "gurobi", "highs"]
Method: TypeAlias = Literal["lp", "milp"]
Candidates: TypeAlias = Literal["model", "sources"]
Objective: TypeAlias = Literal["dense", "sparse", "deficiency"]
Requirement: TypeAlias = Literal[
    "weakly-reversible", "reversible", "complex-balanced", "detailed-balanced", "nothing"
]
Weaker: TypeAlias = Literal["conjugate", "reduced", "modulated", "translated"]
Values: TypeAlias = Mapping[str, float | str]  # of parameters and starts, by name
Allowed: TypeAlias = Weaker | Literal["all", "conjugate,translated"] | Sequence[Weaker]

CHOICES = {
    "format": get_args(Format),
    "assume": get_args(AssumedLaw),
    "solver": get_args(SolverName),
    "method": get_args(Method),
    "complexes": get_args(Candidates),
    "objective": get_args(Objective),
    "require": get_args(Requirement),
}
WEAKER_RELATIONS = get_args(Weaker)
TWO_WAY = ("reversible", "detailed-balanced")  # the requirements that each reaction has its reverse


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The keywords of `read`. Each is the commands' option of the same name."""

    format: Format | None = None
    model: str | None = None  # its name in an archive
    assume: AssumedLaw | None = None
    set: "Values | None" = None

    def __post_init__(self) -> None:
        _check_choices({name: value for name, value in vars(self).items() if value is not None})


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keywords of `realize`. Each is the command's option of the same name."""

    solver: str = "auto"
    method: str = "lp"
    epsilon: float | None = None
    bound: float | None = None
    complexes: str = "model"
    add_complex: Sequence[str] = ()
    exclude: Sequence[str] = ()
    allow: Sequence[str] = ()
    objective: str = "dense"
    require: str = "weakly-reversible"
    core: bool = False
    time_limit: float | None = None
    ignore_events: bool = False
    keep_parameters: bool = False
    verify: bool = True
    duration: float | None = None
    starts: int = 3
    seed: int = 0

    def __post_init__(self) -> None:
        for name in ("add_complex", "exclude", "allow"):
            given = getattr(self, name)
            object.__setattr__(self, name, (given,) if isinstance(given, str) else tuple(given))
        asked = {part.strip() for text in self.allow for part in text.split(",")} - {""}
        if unknown := asked - {*WEAKER_RELATIONS, "all"}:
            known = ", ".join(WEAKER_RELATIONS)
            raise InputError(f"--allow takes {known} or all, not {min(unknown)!r}.")
        object.__setattr__(self, "allow", tuple(r for r in WEAKER_RELATIONS if asked & {r, "all"}))
        self._check_values()
        self._check_combinations()

    @property
    def balanced(self) -> bool:
        return self.require.endswith("balanced")

    @property
    def adjective(self) -> str:
        """The required property, as it is written before "network"."""
        plain = {"weakly-reversible": "weakly reversible", "nothing": "mass-action"}
        return plain.get(self.require, self.require)

    def _check_values(self) -> None:
        _check_choices(vars(self))
        for name in ("epsilon", "bound", "time_limit", "duration"):
            value = getattr(self, name)
            if value is not None and not (isinstance(value, Real) and 0 < float(value) < math.inf):
                raise InputError(f"--{name.replace('_', '-')} must be a positive number.")
        if not all(isinstance(n, Integral) and int(n) >= 0 for n in (self.starts, self.seed)):
            raise InputError("--starts and --seed must be whole numbers, and not negative.")
        if self.epsilon and self.bound and self.epsilon >= self.bound:
            raise InputError("--epsilon must be below --bound.")

    def _check_combinations(self) -> None:
        milp, translated = self.method == "milp", "translated" in self.allow
        chosen = self.objective == "sparse" or self.require != "weakly-reversible"
        conflicts = {
            "--epsilon and --bound are the thresholds of --method milp.": (
                not milp and (self.epsilon or self.bound)
            ),
            "--method milp is the paper's search for the densest equivalent network: it takes no "
            "--allow, no other --objective, and no balance under --require.": (
                milp and (self.allow or self.objective != "dense" or self.balanced)
            ),
            "--allow translated does not go with --objective sparse, --require, --exclude or "
            "--core, which are about mass-action networks. The others do: "
            "conjugate,reduced,modulated.": (translated and (chosen or self.exclude or self.core)),
            f"--require {self.require} needs constant rates, so it does not go with --allow "
            "modulated.": self.balanced and "modulated" in self.allow,
            f"--require {self.require} depends on the parameter values, so it does not go with "
            "--keep-parameters.": self.balanced and self.keep_parameters,
            "--objective deficiency is searched among weakly reversible networks, so it does not "
            "go with --require nothing.": (
                self.objective == "deficiency" and self.require == "nothing"
            ),
        }
        for message, applies in conflicts.items():
            if applies:
                raise InputError(message)


def _check_choices(given: Mapping[str, object]) -> None:
    for name, value in given.items():
        if name in CHOICES and value not in CHOICES[name]:
            raise InputError(f"--{name} takes {', '.join(CHOICES[name])}, not {value!r}.")
