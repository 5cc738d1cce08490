"""The relations, strongest first, and the climb down them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Protocol

from sbml_wr.causes import Cause
from sbml_wr.convert.rules.relation import Relation
from sbml_wr.convert.verdict import Verdict, stopped
from sbml_wr.errors import LimitReached, Unsupported
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.model.draft import Rewritten
from sbml_wr.realization.rules.certificate import Claim
from sbml_wr.results.status import Status

from .question import Question
from .relations import conjugate, equivalent, modulated, reduced, translated


class Rung(Protocol):
    """What the module of each relation answers."""

    def verdicts(self, question: Question) -> Iterator[Verdict]:
        """One for each form of the relation that adds to the stronger ones, as it is asked for.

        May raise Unsupported or LimitReached.
        """

    def claim(self, question: Question, verdict: Verdict) -> Claim | None:
        """What of the verdict a certificate can hold."""

    def output_models(self, loaded: LoadedModel, verdict: Verdict) -> Iterator[Rewritten]:
        """The model with the found reactions. A later one is used if an earlier fails its check."""

    def structures(self, question: Question, densest: Verdict) -> Iterator[Verdict]:
        """A verdict for each structure inside the found one."""


LADDER: dict[Relation, Rung] = {
    Relation.EQUIVALENT: equivalent,
    Relation.CONJUGATE: conjugate,
    Relation.REDUCED: reduced,
    Relation.MODULATED: modulated,
    Relation.TRANSLATED: translated,
}
_OF_ONE_RELATION = (Cause.TERM_BY_TERM, Cause.ROUNDING)  # a weaker one may still be decided
# These read the rates in their own way, and a weaker relation's `none` does not settle them.
_APART = (Relation.REDUCED, Relation.MODULATED)


def decide(question: Question) -> Iterator[Verdict]:
    """Until a network is found or a limit is reached. The last verdict stands."""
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
            elif verdict.status is Status.UNDECIDED and relation in _APART:
                unsettled[relation] = verdict
    if (still_open := next(iter(unsettled.values()), verdict)) is not verdict:
        yield still_open


def structures(question: Question, densest: Verdict) -> Iterator[Verdict]:
    """A verdict for each structure inside the densest, or that one alone if it found none."""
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
    return verdict.cause is not Cause.SIZE_LIMIT or verdict.relation not in _APART
