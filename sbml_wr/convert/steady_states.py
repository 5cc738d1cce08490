"""The steady states of a translated model, which are sought only when they are asked for."""

from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from sbml_wr.solvers.solver import Solver

from .result import Outcome
from .rules.translated import Translation

if TYPE_CHECKING:
    from sbml_wr.steady_states.result import Steady

_FOUND: "WeakKeyDictionary[Outcome, Steady | None]" = WeakKeyDictionary()


def steady_states_of(outcome: Outcome) -> "Steady | None":
    """Where formulas give all the positive ones."""
    if not isinstance(outcome.answer, Translation):
        return None
    if outcome not in _FOUND:
        from sbml_wr.steady_states.result import whole_formulas  # python-flint

        options = outcome.options
        solver = Solver(options.solver, options.time_limit)
        _FOUND[outcome] = whole_formulas(outcome.loaded.model, options.keep_parameters, solver)
    return _FOUND[outcome]
