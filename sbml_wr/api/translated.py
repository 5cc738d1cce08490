"""The attempt at a translated network."""

from ..domain.answer import Relation, Status, Translation
from ..domain.options import Options
from ..domain.wording import some
from ..errors import LimitReached
from ..kinetics.extraction import free_symbols, stoichiometric_symbols
from ..kinetics.fluxes import find_fluxes
from ..kinetics.scope import Scope
from ..proof.reasons import translation_reason
from ..solvers.solver import Solver
from ..translation.search import find_translation, refute_translation
from . import claims
from .model import KineticModel
from .verdict import ZERO_AT_START, Verdict, fixed_stoichiometries, left_out


def attempt_translation(given: KineticModel, options: Options, solver: Solver) -> Verdict:
    model, relation = given._model, Relation.TRANSLATED
    # A reaction whose parameter is zero now must stay, if the parameter is to.
    kept = free_symbols(model, False) if options.keep_parameters else set()
    free = [id for id in kept if model.quantities[id].value == 0]
    system = (None if free else given._fluxes) or find_fluxes(Scope(model), True, free)
    answer = find_translation(system, solver)
    provable = not free or len(system.fluxes) == len(getattr(given._fluxes, "fluxes", ()))
    if isinstance(answer, Translation):
        assumed = (
            f"Its sign could not be established, so it is assumed that {a}."
            for a in system.assumptions
        )
        claim = claims.translated(answer) if provable else None
        warnings = (*system.warnings, *assumed, *left_out(system.idle, options))
        if options.keep_parameters:
            warnings += fixed_stoichiometries(stoichiometric_symbols(model))
        if not provable:
            warnings += (ZERO_AT_START,)
        return Verdict(relation, Status.FOUND, None, answer, None, claim, warnings=warnings)
    if system.assumptions:
        cautious = find_fluxes(Scope(model), False, free)
        if (proved := refute_translation(cautious, solver)) is None:
            marked = [a for a in system.assumptions if a not in cautious.assumptions]
            raise LimitReached(
                f"There is none if {some(marked, '; ')}; but that could not be proved."
            )
        system, answer = cautious, proved
    reason = translation_reason(answer.steps[-1], system, model.label)
    claim = claims.refuted(relation, options, answer, ()) if provable else None
    warnings = left_out(system.idle, options)
    return Verdict(relation, Status.NONE, reason, answer, None, claim, warnings=warnings)
