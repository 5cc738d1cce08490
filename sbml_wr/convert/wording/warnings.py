"""The warnings of a verdict, and of a whole result."""

from sbml_wr.convert.result import Outcome
from sbml_wr.convert.verdict import Caveat, Doubt, Verdict
from sbml_wr.english import some
from sbml_wr.loading.warnings import reading_warnings
from sbml_wr.model.options import Options

from . import translation

_CAVEATS = {
    Doubt.CAN_VANISH: (
        "{} may be zero or tend to zero. Reactions then stop, and weak reversibility may end."
    ),
    Doubt.LEFT_OUT: "Left out, because their rate is zero at these values: {}.",
    Doubt.FIXED_VOLUMES: "The network holds only for the present sizes of the compartments.",
    Doubt.FIXED_ORDERS: "Orders of reaction cannot stay free: {}.",
    Doubt.FIXED_STOICHIOMETRIES: "Stoichiometries keep their present values: {}.",
    Doubt.NO_VALUES: "These have no value, so nothing can be simulated: {}.",
    Doubt.COMPLEMENTS: "The rates are positive where {} is, which the ODEs never make negative.",
    Doubt.ZERO_AT_START: "Some rates are zero at the start, and the graph counts their reactions.",
}


def warnings_of(outcome: Outcome) -> tuple[str, ...]:
    warnings = reading_warnings(outcome.loaded) + verdict_warnings(outcome.verdict, outcome.options)
    if outcome.output and outcome.output.new_errors:
        errors = some(outcome.output.new_errors, "; ")
        warnings.append(f"The output has new validation errors: {errors}.")
    return tuple(dict.fromkeys(warnings))


def verdict_warnings(verdict: Verdict, options: Options) -> list[str]:
    return translation.warnings(verdict) + [_caveat(caveat, options) for caveat in verdict.caveats]


def _caveat(caveat: Caveat, options: Options) -> str:
    text = _CAVEATS[caveat.doubt].format(some(caveat.items))
    if caveat.doubt is Doubt.LEFT_OUT and not options.keep_parameters:
        return f"{text} --keep-parameters keeps them."
    return text
