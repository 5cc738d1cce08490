"""A mass-action network with the model's ODEs once each species is scaled."""

from collections.abc import Iterator

from sbml_wr.convert.rules.relation import Relation
from sbml_wr.convert.search.all_values import mass_action_verdict
from sbml_wr.convert.search.mass_action import claim, output_models, structures
from sbml_wr.convert.search.question import Question
from sbml_wr.convert.verdict import Verdict

__all__ = ["claim", "output_models", "structures", "verdicts"]


def verdicts(question: Question) -> Iterator[Verdict]:
    yield mass_action_verdict(question, Relation.CONJUGATE)
