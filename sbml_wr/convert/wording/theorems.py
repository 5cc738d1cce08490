"""The theorems that apply to a network that `realize` found, in words."""

from sbml_wr.convert.result import Outcome
from sbml_wr.convert.rules.relation import Relation
from sbml_wr.theory.statements import Statement, statement_of


def theorems_of(outcome: Outcome) -> list[Statement]:
    if not outcome.theorems:
        return []
    more = ""
    if outcome.relation is Relation.MODULATED:
        more += " The modulating functions stay between positive bounds, which is enough."
    if outcome.verdict.set_aside:
        more += " This is of the core, without the species that were set aside."
    if outcome.searched.jumps:
        more += " This is of the ODEs alone: events set species."
    found = []
    for statement in map(statement_of, outcome.theorems):
        only_here = statement.needs_values and bool(outcome.verdict.free)
        values = " This is shown only at the present parameter values." if only_here else ""
        found.append(statement._replace(conclusion=statement.conclusion + values + more))
    return found
