"""Tries the relations one after another, from the strongest to the weakest."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from sbml_wr.causes import Cause
from sbml_wr.convert.rules.relation import Relation
from sbml_wr.convert.verdict import Verdict, stopped
from sbml_wr.errors import LimitReached, Unsupported
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.model.draft import Rewritten
from sbml_wr.realization.rules.certificate import Claim
from sbml_wr.results.status import Status

from . import all_values, mass_action, modulated, reduced, translated
from .question import Question


class Rung(NamedTuple):
    """The functions of one relation. The defaults serve any that gives a mass-action network."""

    # Searches, and yields a verdict for each form of the relation. May raise Unsupported or
    # LimitReached.
    verdicts: Callable[[Question], Iterator[Verdict]]
    # Gives the part of a verdict that a certificate can hold.
    claim: Callable[[Question, Verdict], Claim | None] = mass_action.claim
    # Yields a verdict for each structure inside a found one, for `enumerate`.
    structures: Callable[[Question, Verdict], Iterator[Verdict]] = mass_action.structures
    # Yields the model with the found reactions. A later one is used if an earlier fails its check.
    output_models: Callable[[LoadedModel, Verdict], Iterator[Rewritten]] = mass_action.output_models


LADDER = {
    Relation.EQUIVALENT: Rung(partial(all_values.verdicts, Relation.EQUIVALENT)),
    Relation.CONJUGATE: Rung(partial(all_values.verdicts, Relation.CONJUGATE)),
    Relation.REDUCED: Rung(reduced.verdicts, structures=reduced.structures),
    Relation.MODULATED: Rung(modulated.verdicts, modulated.claim, modulated.structures),
    Relation.TRANSLATED: Rung(
        translated.verdicts, translated.claim, translated.structures, translated.output_models
    ),
}
_OF_ONE_RELATION = (Cause.TERM_BY_TERM, Cause.ROUNDING)  # a weaker one may still be decided
# These read the rates in their own way, and a weaker relation's `none` does not settle them.
_INDEPENDENT = (Relation.REDUCED, Relation.MODULATED)


def decide(question: Question) -> Iterator[Verdict]:
    """Yield verdicts until a network is found or a limit is reached. The last is the answer."""
    unsettled: dict[Relation, Verdict] = {}
    for relation in LADDER:
        if relation is not Relation.EQUIVALENT and relation not in question.options.allow:
            continue
        for verdict in _attempts(question, relation):
            yield verdict
            if verdict.status is Status.FOUND or _ends_the_search(verdict):
                return
            if verdict.status is Status.NONE:
                unsettled.pop(relation, None)
            elif verdict.status is Status.UNDECIDED and relation in _INDEPENDENT:
                unsettled[relation] = verdict
    if (still_open := next(iter(unsettled.values()), verdict)) is not verdict:
        yield still_open


def structures(question: Question, densest: Verdict) -> Iterator[Verdict]:
    """Yield a verdict for each structure inside the densest, or that verdict if it found none."""
    if densest.status is not Status.FOUND:
        yield densest
        return
    try:
        for verdict in LADDER[densest.relation].structures(question, densest):
            yield _with_claim(question, verdict)
    except LimitReached as limit:
        yield replace(stopped(densest.relation, limit), cuts_list=True)


def _attempts(question: Question, relation: Relation) -> Iterator[Verdict]:
    try:
        for verdict in LADDER[relation].verdicts(question):
            yield _with_claim(question, verdict)
    except (Unsupported, LimitReached) as error:
        yield stopped(relation, error)


def _with_claim(question: Question, verdict: Verdict) -> Verdict:
    return replace(verdict, claim=LADDER[verdict.relation].claim(question, verdict))


def _ends_the_search(verdict: Verdict) -> bool:
    if verdict.status is not Status.UNDECIDED or verdict.cause in _OF_ONE_RELATION:
        return False
    return verdict.cause is not Cause.SIZE_LIMIT or verdict.relation not in _INDEPENDENT
