"""What each relation is asked."""

from dataclasses import dataclass, field

from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.model.options import Options
from sbml_wr.realization.result import Round
from sbml_wr.solvers.solver import Solver


@dataclass(frozen=True)
class Question:
    loaded: LoadedModel
    options: Options
    solver: Solver
    rounds: list[Round] = field(default_factory=list)  # each search appends its own


def ask(loaded: LoadedModel, options: Options) -> Question:
    """The clock of the time limit starts here."""
    return Question(loaded, options, Solver(options.solver, options.time_limit))
