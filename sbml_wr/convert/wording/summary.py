"""The summary of a result of `realize`."""

from collections.abc import Iterator, Sequence
from functools import partial

from sbml_wr.convert.result import Outcome
from sbml_wr.convert.rules.relation import Relation
from sbml_wr.convert.verdict import Translation
from sbml_wr.english import count, some
from sbml_wr.exact.complexes import show_edge, show_sum
from sbml_wr.exact.formula import Apply, Formula, show
from sbml_wr.exact.numbers import Rational, brief
from sbml_wr.model.network import Network, show_counts
from sbml_wr.realization.result import Round
from sbml_wr.realization.wording import proof_section
from sbml_wr.results.summary import Section, Summary, View
from sbml_wr.theory.theorems import title_of
from sbml_wr.verification.wording import comparison_message, runs_message

from . import generalized, translation
from .coverage import warnings_of
from .meaning import meaning_of, theorems_of
from .reasons import reason_of
from .verdicts import message_of, next_option


def summary_of(outcome: Outcome) -> Summary:
    return Summary(
        status=outcome.status,
        message=message_of(outcome),
        warnings=warnings_of(outcome),
        meaning=meaning_of(outcome),
        facts=list(_facts(outcome)),
        sections=partial(_sections, outcome),
        next=next_option(outcome) or "",
    )


def structure(number: int, outcome: Outcome) -> str:
    """List one network of an enumeration."""
    assert outcome.network
    lines = [*_scaling(outcome).lines, *_reactions(outcome).lines]
    return "\n  ".join([f"Network {number}: {show_counts(outcome.network.counts())}", *lines])


def _facts(outcome: Outcome) -> Iterator[tuple[str, str]]:
    if before := outcome.before:
        yield "Before", f"{show_counts(before.counts())}; {_shape(outcome, before)}"
    if outcome.network:
        yield "After", show_counts(outcome.network.counts())
    if outcome.output:
        simulated = runs_message(outcome.runs) if outcome.runs else "Not simulated."
        yield "Check", f"{comparison_message(outcome.output.comparison)} {simulated}"


def _sections(outcome: Outcome, view: View) -> Iterator[Section]:
    if view is View.PAGE:
        from .page import page_sections

        yield from page_sections(outcome)
    yield from (section._replace(is_folded=True) for section in _details(outcome, view))


def _details(outcome: Outcome, view: View) -> Iterator[Section]:
    if view is not View.PAGE:
        yield from (Section("", [line]) for line in _theorems(outcome))
    if (reason := reason_of(outcome)) and view is not View.BRIEF:
        yield proof_section(reason, view)
    yield from (_set_aside(outcome), _scaling(outcome), _reactions(outcome), _core(outcome))
    yield from translation.sections(outcome)
    yield from generalized.sections(outcome)
    yield _conserved(outcome)
    if view is View.VERBOSE:
        yield Section("", list(_rounds(outcome.rounds)))


def _rounds(passes: Sequence[Round]) -> Iterator[str]:
    stage, number = "", 0
    for this in passes:
        if this.stage != stage:
            stage, number = this.stage, 0
            yield f"Rounds ({stage}):"
        number += 1
        if this.edges is None:
            yield f"  {number}. no realization is left"
            continue
        components = count(this.strong_components, "strong component")
        removed = f": {some(map(show_edge, this.removed), '; ', 20)}" if this.removed else ""
        edges = count(this.edges, "edge")
        yield f"  {number}. {edges}, {components}, {len(this.removed)} removed{removed}"


def _theorems(outcome: Outcome) -> Iterator[str]:
    titles = {"theorem": "Theorems that apply", "conjecture": "Conjectures, not proved"}
    for kind, title in titles.items():
        own = [s for s in theorems_of(outcome) if s.kind == kind]
        if names := [title_of(s, bool(outcome.verdict.free)) for s in own]:
            whose = ", for the core alone" if outcome.verdict.set_aside else ""
            yield f"{title}{whose}{_when(outcome)}: {'; '.join(names)}"


def _reactions(outcome: Outcome) -> Section:
    answer, system = outcome.answer, outcome.verdict.system
    if isinstance(answer, Translation):
        return translation.reactions(answer)
    title = "Reactions, and rate constants for amounts"
    if outcome.relation is Relation.MODULATED:
        title = "Reactions, and the functions that multiply mass action in amounts"
    if outcome.verdict.scaled:
        title += " of the scaled species"
    elif answer and system and system.atoms:
        rates = {edge: _rounded(system.formula(k)) for edge, k in answer.coefficients.items()}
        return Section(title, [f"{show_edge(edge)} ; {show(k)}" for edge, k in rates.items()])
    if system and system.atoms:
        title += ", at the start"
    return Section(title, str(outcome.network or "").splitlines())


def _rounded(formula: Formula) -> Formula:
    """To six digits, as rate constants are shown. A short fraction such as 1/3 stays."""
    if isinstance(formula, Apply):
        return Apply(formula.op, tuple(map(_rounded, formula.args)))
    return (
        formula
        if isinstance(formula, str) or formula.denominator < 10
        else Rational(brief(formula))
    )


def _core(outcome: Outcome) -> Section:
    title = "Essential reactions, which every realization on the candidate complexes has"
    if outcome.realization is None or outcome.realization.core is None:
        return Section(title, [])
    return Section(title, [*map(show_edge, outcome.realization.core)] or ["none"])


def _conserved(outcome: Outcome) -> Section:
    title = "Conserved amounts of the unscaled species" if outcome.scaling else "Conserved amounts"
    lines = [show_sum((n, s) for s, n in law.items()) for law in outcome.conservation_laws]
    return Section(title + _when(outcome), lines)


def _set_aside(outcome: Outcome) -> Section:
    absent, accumulating = outcome.verdict.set_aside or ((), ())
    label = outcome.loaded.model.label
    lines = [f"{label(s)}: accumulates" for s in accumulating]
    return Section("Set aside", lines + [f"{label(s)}: absent" for s in absent])


def _scaling(outcome: Outcome) -> Section:
    factors = (outcome.scaling or {}).items()
    ids = outcome.output.rewritten.carriers if outcome.output else {}
    lines = [f"{ids.get(s, s + '_scaled')} = {brief(d)} * {s}" for s, d in factors if d != 1]
    return Section("Scaled species, which the reactions below call by their plain ids", lines)


def _when(outcome: Outcome) -> str:
    return ", between events" if outcome.network and outcome.searched.jumps else ""


def _shape(outcome: Outcome, before: Network) -> str:
    if outcome.already_weakly_reversible:
        return "already weakly reversible"
    shape = "weakly reversible" if before.weakly_reversible else "not weakly reversible"
    system = outcome.loaded.dynamics.system
    if before.rates is None:
        return f"the written graph, {shape}"
    return shape if system and system.mass_action else f"the canonical network, {shape}"
