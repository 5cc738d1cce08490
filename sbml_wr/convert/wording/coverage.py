"""What a verdict covers, and the warnings about what it does not."""

from collections.abc import Iterator
from dataclasses import replace

from sbml_wr.convert.result import Outcome
from sbml_wr.convert.rules.relation import Relation, SetAside
from sbml_wr.convert.verdict import Caveat, Doubt, Verdict
from sbml_wr.english import count, some
from sbml_wr.formats.sbml.loadable import GROWTH, LISTED, listed_species
from sbml_wr.loading.loaded import reading_warnings
from sbml_wr.model.definition import Model
from sbml_wr.model.options import Options
from sbml_wr.realization.result import Refutation
from sbml_wr.results.status import Status

from . import translation
from .reasons import ALL_CONSTANTS, reason_of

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


def set_aside_sentence(aside: SetAside, most: int = 4) -> str:
    parts = []
    if aside.absent:
        parts.append(f"what starts at zero and is never made ({some(aside.absent, most=most)})")
    if aside.accumulating:
        parts.append(f"what no rate of the rest depends on ({some(aside.accumulating, most=most)})")
    return f"This is about the core: the model without {', and without '.join(parts)}."


def coverage_of(outcome: Outcome) -> list[str]:
    """The sentences that follow the reason for a `none`."""
    verdict, loaded, answer = outcome.verdict, outcome.searched, outcome.verdict.answer
    assert isinstance(answer, Refutation)
    complexes = _candidates(answer, outcome.options) or "every possible set of complexes"
    if (system := loaded.dynamics.system) and len({v[1:] for v in system.volumes.values()}) > 1:
        complexes += " in the species' amounts"
    if verdict.relation is Relation.TRANSLATED:
        return [*translation.scope(outcome, complexes), *_of_other_verdicts(outcome)]
    values = "these parameter values"
    if verdict.counts_idle:
        values = "positive parameter values"
    if _is_frozen_in_part(outcome):
        values += ", with what events or time change at its initial value"
    if not verdict.counts_idle and (totals := loaded.hidden_totals.clause()):
        values += f", {totals}"
    if verdict.any_constants:
        values = ALL_CONSTANTS
    parts = [f"This covers {complexes}, at {values}."]
    if outcome.verdicts[0].any_constants and not verdict.any_constants:
        parts.append(f"That no equivalent one exists holds at {ALL_CONSTANTS}.")
    elif len(outcome.verdicts) == 1 and not verdict.any_constants and _is_plain(outcome):
        parts.append("`sbml-wr rates` tells whether other rate constants give one.")
    if verdict.set_aside:
        parts.append(set_aside_sentence(verdict.set_aside))
    parts += [*_of_other_verdicts(outcome), *_not_tried(outcome)]
    if answer.numerical:
        parts.append("The verdict is numerical: it rests on an approximate steady state.")
    if _written_graph_misleads(outcome):
        parts.append(
            "The written graph is weakly reversible, but its rates are not mass action in its own "
            "complexes (modifiers count as reactants), so the theorems do not apply to it."
        )
    return parts


def _is_plain(outcome: Outcome) -> bool:
    return outcome.options.require == "weakly-reversible" and not outcome.options.exclude


def _is_frozen_in_part(outcome: Outcome) -> bool:
    if outcome.verdict.relation is Relation.MODULATED:
        return bool(outcome.searched.model.event_targets() - set(outcome.searched.species))
    return outcome.searched.is_frozen_in_part


def _of_other_verdicts(outcome: Outcome) -> Iterator[str]:
    """What the last reason does not cover."""
    cores = [verdict for verdict in outcome.verdicts if verdict.set_aside]
    if cores and not outcome.verdict.set_aside:
        yield _of_the_core(outcome, cores[-1])
    if any(v.relation is Relation.MODULATED and v.status is Status.NONE for v in outcome.verdicts):
        yield (
            "Modulated means that each term w*x^y/D of the ODEs is realized by itself, from the "
            "complex y. Rates that group the terms otherwise are not covered."
        )


def _of_the_core(outcome: Outcome, verdict: Verdict) -> str:
    assert verdict.set_aside
    core = (
        f"The core, without {some([*verdict.set_aside.absent, *verdict.set_aside.accumulating])},"
    )
    if (reason := reason_of(replace(outcome, verdicts=(verdict,)))) is None:
        return f"{core} is outside the search."
    if not isinstance(verdict.answer, Refutation):
        return f"{core} has none for all parameter values: {reason.summary}."
    if only := _candidates(verdict.answer, outcome.options):
        return f"{core} has none either, but that covers {only}: {reason.summary}."
    return f"{core} has none either: {reason.summary}."


def _candidates(answer: Refutation, options: Options) -> str | None:
    """Unless the refutation holds for every set of complexes."""
    if answer.complexes is None:
        return None
    return f"only the {count(len(answer.complexes), 'candidate complex')}{unless_excluded(options)}"


def _not_tried(outcome: Outcome) -> Iterator[str]:
    untried = set(outcome.options.allow) - {verdict.relation for verdict in outcome.verdicts}
    if Relation.MODULATED in untried:
        whose = "The core's rates" if outcome.verdict.set_aside else "The rates"
        yield f"{whose} are polynomial, so modulation adds nothing there."
    if Relation.REDUCED in untried:
        yield "No smaller core with dynamics of its own was found."


def _written_graph_misleads(outcome: Outcome) -> bool:
    claim, plain = outcome.verdict.claim, outcome.loaded.ignoring_events()
    if claim is None or claim.reduced or claim.modulated:
        return False
    if claim.complexes is not None or claim.graph != "weakly-reversible":
        return False
    system = plain.dynamics.system
    if system is None or system.mass_action or plain.model.rate_rules:
        return False
    return plain.fluxes is not None and plain.fluxes.written.weakly_reversible


def unless_excluded(options: Options) -> str:
    return " without the excluded reactions" if options.exclude else ""


def warnings_of(outcome: Outcome) -> tuple[str, ...]:
    warnings = reading_warnings(outcome.loaded) + verdict_warnings(outcome.verdict, outcome.options)
    if outcome.output and outcome.output.new_errors:
        errors = some(outcome.output.new_errors, "; ")
        warnings.append(f"The output has new validation errors: {errors}.")
    if outcome.output:
        warnings += _growth(outcome.loaded.model, outcome.output.rewritten.model)
    return tuple(dict.fromkeys(warnings))


def _growth(old: Model, new: Model) -> Iterator[str]:
    before, after = listed_species(old), listed_species(new)
    if after > max(LISTED, GROWTH * before):
        yield (
            f"The output is far larger than the model: its reactions name a species {after:,} "
            f"times, against {before:,}. Expect a simulator to be slow to load it."
        )


def verdict_warnings(verdict: Verdict, options: Options) -> list[str]:
    return translation.warnings(verdict) + [_caveat(caveat, options) for caveat in verdict.caveats]


def _caveat(caveat: Caveat, options: Options) -> str:
    text = _CAVEATS[caveat.doubt].format(some(caveat.items))
    if caveat.doubt is Doubt.LEFT_OUT and not options.keep_parameters:
        return f"{text} --keep-parameters keeps them."
    return text
