"""A mass-action network for the core: the model without what is absent or only accumulates."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from sbml_wr.convert.rules.core import core_of, find_set_aside
from sbml_wr.convert.rules.relation import Relation, SetAside
from sbml_wr.convert.verdict import Caveat, Doubt, Verdict, caveat_about, stopped
from sbml_wr.errors import Unsupported
from sbml_wr.exact.complexes import show_complex, show_edge
from sbml_wr.odes.parameters import free_symbols

from . import all_values, mass_action
from .question import Question, added_complexes, excluded_reactions


def verdicts(question: Question) -> Iterator[Verdict]:
    if (aside := set_aside(question)) is None:
        return
    for relation in (Relation.EQUIVALENT, Relation.CONJUGATE):
        if relation is Relation.CONJUGATE and relation not in question.options.allow:
            return
        try:
            [verdict] = all_values.verdicts(relation, about_core(question, aside))
        except Unsupported as error:
            verdict = stopped(relation, error)
        caveats = tuple(c for c in verdict.caveats if c.doubt is not Doubt.LEFT_OUT)
        yield replace(
            verdict,
            relation=Relation.REDUCED,
            scaled=relation is Relation.CONJUGATE,
            set_aside=aside,
            caveats=caveats + left_out(question, verdict),
        )


def structures(question: Question, densest: Verdict) -> Iterator[Verdict]:
    return mass_action.structures(about_core(question, densest.set_aside), densest)


def set_aside(question: Question) -> SetAside | None:
    loaded = question.loaded
    free = free_symbols(loaded.model, True) if question.options.keep_parameters else ()
    with suppress(Unsupported):  # a stronger relation has named the obstacles
        return find_set_aside(loaded, free)
    return None


def about_core(question: Question, aside: SetAside | None) -> Question:
    """Complexes and exclusions with a species that is set aside have no bearing on the core."""
    if aside is None:
        return question
    loaded, options = question.loaded, question.options
    gone = {*aside.absent, *aside.accumulating}
    added = added_complexes(options.add_complex, loaded.model, loaded.species)
    excluded = excluded_reactions(options.exclude, loaded.model, loaded.species)
    options = replace(
        options,
        add_complex=[show_complex(y) for y in added if gone.isdisjoint(dict(y))],
        exclude=[show_edge((y, t)) for y, t in excluded if gone.isdisjoint(dict(y + t))],
    )
    return replace(question, loaded=core_of(loaded, aside), options=options)


def left_out(question: Question, verdict: Verdict) -> tuple[Caveat, ...]:
    """Name the reactions whose rate is zero in the whole model, and not only in its core."""
    loaded = question.loaded
    if verdict.answer is None or question.options.keep_parameters or loaded.fluxes is None:
        return ()
    reactions = (id for id in loaded.fluxes.idle if id not in loaded.model.rate_rules)
    return caveat_about(Doubt.LEFT_OUT, reactions)
