"""The summary of `analyze`: the behaviour first, and then the numbers and the fates."""

from collections.abc import Iterator
from functools import partial

from sbml_wr.behaviour.result import Conclusion
from sbml_wr.behaviour.rules.kinds import Kind
from sbml_wr.english import sentence, some
from sbml_wr.long_run.wording.scope import scope_of, warnings
from sbml_wr.long_run.wording.summary import check_line, failure, tally
from sbml_wr.long_run.wording.table import fates_table, groups_table
from sbml_wr.long_run.wording.theorems import theorem_sections
from sbml_wr.results.status import Status
from sbml_wr.results.summary import Message, Section, Summary, View
from sbml_wr.steady_states.wording import listing
from sbml_wr.steady_states.wording import summary as steady_words
from sbml_wr.steady_states.wording.numbers import states_section
from sbml_wr.switching.wording.checks import at_most_one
from sbml_wr.theory.theorems import statement_of

from .checks import claim, holds_for
from .seen import overdraft_warning, seen_cells, seen_sentence, what_it_does

_SCAN = "`sbml-wr scan MODEL NAME=LOW:HIGH` shows over which range of a parameter"


def summary_of(found: Conclusion) -> Summary:
    seen, is_refuted = found.observed, found.status is Status.UNVERIFIED
    doubts = [overdraft_warning(found.loaded, seen.overdraft)] if seen and seen.overdraft else []
    return Summary(
        status=found.status,
        message=_message(found),
        warnings=[*warnings(found), *doubts],
        meaning=_meaning(found),
        scope="" if is_refuted else _scope(found),
        facts=list(_facts(found)),
        sections=partial(_sections, found),
        next=_next(found),
    )


def _message(found: Conclusion) -> Message:
    if message := failure(found):
        return message
    more = (tally(found),)
    if found.behaviour:
        answer, meaning = claim(found.behaviour, found.facts)
        return Message(answer, f"{meaning}. That is proved", more)
    if found.observed and found.observed.kind:
        does = what_it_does(found.loaded, found.observed)
        return Message(
            f"In a simulation from its own start, the model {does}. That is not proved", more=more
        )
    return Message("It is not known whether the model settles, switches or oscillates", more=more)


def _meaning(found: Conclusion) -> str:
    if found.status is Status.UNVERIFIED:
        return "Rely on nothing here: either the proof or the simulator has misread the model."
    if (behaviour := found.behaviour) is None:
        if found.observed and found.observed.kind:
            return "From other starts, or after a longer time, it may do otherwise."
        return "The proofs do not decide it, which is no evidence either way."
    if behaviour.kind is Kind.SWITCHES:
        return "It has a memory: a push that is large enough leaves it in another state for good."
    if behaviour.kind is Kind.NEVER_RESTS:
        chaos = "" if behaviour.is_periodic else ", though it is not proved to be periodic"
        return f"It stays bounded and does not settle, so it oscillates{chaos}."
    if behaviour.kind is Kind.GROWS:
        return f"It never settles. Of {behaviour.species[0]}, it is proved that {behaviour.reason}."
    return f"It cannot keep oscillating, because {behaviour.reason}."


def _scope(found: Conclusion) -> str:
    of_fates = scope_of(found)
    if found.behaviour is None:
        return of_fates.replace("This holds", "What is proved holds")
    first = f"This holds for {holds_for(found.behaviour, found.coverage, found.facts)}."
    if of_fates.startswith(first):
        return of_fates
    of_fates = of_fates.replace("This holds", "What is said of single species holds")
    return f"{first} {of_fates}".strip()


def _facts(found: Conclusion) -> Iterator[tuple[str, str]]:
    if found.observed:
        is_headline = bool(found.observed.kind) and not (found.behaviour or found.cause)
        yield "Seen", seen_sentence(found.loaded, found.observed, is_headline)
    elif found.run or (found.options.verify and found.loaded.unknowns):
        yield "Seen", sentence(check_line(found))
    if not found.species:
        return
    if found.steady and found.core:
        yield "States", " ".join(steady_words.in_brief(found.steady, found.loaded.units))
    has_none = found.known_steady and found.known_steady.contradiction
    if found.uniqueness and found.uniqueness.all_values and not has_none:
        yield "Unique", f"{sentence(at_most_one(found.uniqueness))} This rests on the solver z3."
    if names := [statement_of(a.finding).name for a in found.theorems if a.finding.proved]:
        yield "Theory", f"By a weakly reversible network (see --verbose): {some(names, '; ', 3)}."
    if not found.was_stopped or found.has_certificate:
        yield "Fates", tally(found)


def _next(found: Conclusion) -> str:
    kind, steady = found.behaviour and found.behaviour.kind, found.known_steady
    if found.status is not Status.ANALYZED:
        return ""
    if kind in (Kind.SWITCHES, Kind.NEVER_RESTS):
        return f"{_SCAN} it does so."
    if not kind and found.loaded.model.events:
        return "--ignore-events tells what the model does without its events."
    if not kind and not found.options.verify and not found.loaded.unknowns:
        return "Without --no-verify, a simulation shows where the model's own start goes."
    if steady and steady.counted and found.observed and found.observed.kind == "oscillating":
        return f"{_SCAN} its steady state is unstable."
    if steady and not (found.uniqueness and found.uniqueness.all_values):
        return "`sbml-wr multistationarity MODEL` tells whether other values can make it a switch."
    return "--report FILE.html draws the run, and --set NAME=VALUE tries another value."


def _sections(found: Conclusion, view: View) -> Iterator[Section]:
    loaded, steady = found.loaded, found.known_steady
    if view is View.PAGE:
        from .page import picture_section

        yield picture_section(found)
    states = steady.counted.nonnegative if steady and steady.counted else ()
    shown = [x for x in states if not x.out_of_reach]
    if view is not View.VERBOSE:  # a state with a species at zero matters if it is stable
        shown = [x for x in shown if x.stable or all(x.amounts.values())]
    cells = seen_cells(loaded, found.observed) if found.observed else {}
    yield states_section(loaded, shown, view, found.shown, cells)
    if not found.species:
        return
    if view is View.BRIEF:
        yield Section("Species", table=groups_table(found))
        if steady and steady.read.parameters and steady.description.status == "formulas":
            yield from listing.sections(steady)  # they are what was asked for
        return
    yield Section("The fate of each species", table=fates_table(found, view), is_folded=True)
    if view is View.PAGE:
        from .page import proof_sections

        yield from proof_sections(found)
        return
    yield from theorem_sections(found)
    if found.steady:
        yield Section("", steady_words.sentences(found.steady, loaded.units))
        yield from listing.sections(found.steady)
    if found.run:
        yield Section("", [sentence(check_line(found))])
