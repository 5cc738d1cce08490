"""The result of `analyze` in sentences."""

from collections.abc import Iterator
from functools import partial

from sbml_wr.english import some
from sbml_wr.errors import Unsupported
from sbml_wr.exact.numbers import brief
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.long_run.result import Analysis, can_be_read
from sbml_wr.long_run.rules.fates import Fact
from sbml_wr.results.status import Status
from sbml_wr.results.summary import Message, Section, Summary, View
from sbml_wr.steady_states.result import Steady
from sbml_wr.steady_states.wording import listing as steady_states
from sbml_wr.steady_states.wording import summary as steady_words
from sbml_wr.theory.theorems import Theorem

from .checks import VERBS, who
from .scope import scope_of, units, warnings
from .table import fates_table
from .theorems import theorem_sections

_CONSTANT = ("stays constant", "stay constant")


def message(analysis: Analysis) -> str:
    if isinstance(analysis.error, Unsupported):
        return f"The long run cannot be analyzed: {analysis.error}.{_advice(analysis.loaded)}"
    if analysis.run and analysis.run.broken:
        return f"A run in tellurium contradicts what was proved: {_broken(analysis)}."
    if analysis.has_false_steady_state and isinstance(analysis.steady, Steady):
        return steady_words.probe_message(analysis.steady)
    if analysis.error:
        if not any(analysis.generality(s) for s in analysis.species):
            return str(analysis.error)
        return f"{analysis.error} What was proved until then stands. {_tally(analysis)}"
    return _tally(analysis)


def _advice(loaded: LoadedModel) -> str:
    """Only an option that is seen to lift every obstacle."""
    model = loaded.model
    if any(reaction.law is None for reaction in model.reactions) and not model.obstacles:
        return " Try --assume mass-action." if can_be_read(loaded.with_mass_action().model) else ""
    return " Try --ignore-events." if model.events and can_be_read(model.without_events()) else ""


def _tally(analysis: Analysis) -> str:
    species, core = analysis.species, analysis.core
    n, bounded = len(species), [s for s in species if analysis.is_bounded(s)]
    noun = "species with an ODE" if analysis.without_ode else "species"
    everyone = {1: f"{species[0]} stays", 2: f"Both {noun} stay"}.get(n, f"All {n} {noun} stay")
    if len(bounded) == n and all(analysis.fate(s) is Fact.PERSISTS for s in species):
        return f"{everyone} bounded and away from zero."
    if not bounded and not any(analysis.fate(s) for s in species):
        return "Nothing is proved of the long run."
    if len(bounded) == n:
        first = f"{everyone} bounded."
    elif core and all(map(analysis.is_bounded, core)):
        first = f"The core, {len(core)} of the {n} {noun}, stays bounded."
    elif bounded:
        first = f"Of {n} {noun}, {len(bounded)} {'are' if bounded[1:] else 'is'} proved bounded."
    else:
        first = "No species is proved bounded."
    groups: dict[tuple[str, str], list[str]] = {verbs: [] for verbs in [*VERBS.values(), _CONSTANT]}
    for s in species:
        if fate := Fact.UNBOUNDED if analysis.is_bounded(s) is False else analysis.fate(s):
            groups[_CONSTANT if analysis.is_constant(s) else VERBS[fate]].append(s)
    clauses = [f"{who(own)} {verbs[len(own) > 1]}" for verbs, own in groups.items() if own]
    if unknown := [s for s in species if not analysis.fate(s)]:
        clauses.append(f"{'the' if clauses else 'The'} fate of {who(unknown)} is unknown")
    return f"{first} {'; '.join(clauses)}."


def _gist(analysis: Analysis) -> str:
    species, core = analysis.species, analysis.core
    if analysis.status is Status.UNVERIFIED:
        return "Rely on nothing here: either the proof or the simulator has misread the model."
    if not any(analysis.generality(s) for s in species):
        return (
            "Nothing new is known of the long run. That is a limit of these proofs, and does not "
            "say that anything dies out or explodes."
        )
    if not core:
        return "Nothing feeds back: each species is absent, or only takes up what reaches it."
    fates = {analysis.fate(s) for s in core}
    whose = "species with an ODE" if analysis.without_ode else "species"
    whose = whose if len(core) == len(species) else "species of the core"
    said = []
    if any(analysis.is_bounded(s) is False for s in core):
        said.append(f"Some {whose} grow without bound, so the model never settles.")
    elif all(map(analysis.is_bounded, core)) and fates == {Fact.PERSISTS}:
        said.append(f"No {whose} dies out or grows without bound.")
        if not _settles(analysis):
            said.append("That alone does not rule out switching or oscillation.")
    elif all(map(analysis.is_bounded, core)):
        said.append(f"No {whose} grows without bound.")
    if Fact.VANISHES in fates:
        said.append("What vanishes tends to zero, though that can take very long.")
    if None in fates or any(analysis.is_bounded(s) is None for s in core):
        said.append("Unknown means that these proofs do not decide it.")
    return " ".join(said)


def _settles(analysis: Analysis) -> bool:
    proved = {a.finding.theorem for a in analysis.theorems if a.finding.proved}
    spans = (analysis.limits.get(s, (0, 1)) for s in analysis.core)
    return Theorem.GLOBAL_STABILITY in proved or all(low == high for low, high in spans)


def check_line(analysis: Analysis) -> str:
    run = analysis.run
    if run is None:
        unknown = analysis.loaded.unknowns and analysis.options.verify
        return "not simulated" + (", since some constants have no value" if unknown else "")
    if run.course is None:
        return f"tellurium could not run the model: {run.failure}"
    if run.broken:
        return _broken(analysis)
    end = f"a run in tellurium to t = {run.course.times[-1]:.4g}"
    if run.is_cut_off:
        end += ", which could not be continued,"
    if not any(s in analysis.ceilings for s in analysis.species):
        return f"{end} is beside the claims, but none is a number that it could refute"
    return f"{end} breaks no numeric bound and no absence; it cannot confirm a limit"


def _broken(analysis: Analysis) -> str:
    peaks = analysis.run.broken.items() if analysis.run else ()
    return some(f"{s} reaches {x:.6g}, above {brief(analysis.ceilings[s])}" for s, x in peaks)


def summary_of(analysis: Analysis) -> Summary:
    facts = [("Units", units(analysis))] if analysis.species else []
    if analysis.species and analysis.status is not Status.UNDECIDED:
        facts.append(("Check", f"{check_line(analysis)}."))
    return Summary(
        status=analysis.status,
        message=Message(message(analysis)),
        warnings=list(warnings(analysis)),
        meaning=_gist(analysis),
        scope="" if analysis.status is Status.UNVERIFIED else scope_of(analysis),
        facts=[(label, text) for label, text in facts if text],
        sections=partial(_sections, analysis),
    )


def _sections(analysis: Analysis, view: View) -> Iterator[Section]:
    if not analysis.species:
        return
    yield Section("The long run", table=fates_table(analysis, view))
    if view is View.PAGE:
        from .page import page_sections

        yield from page_sections(analysis)
        return
    yield from theorem_sections(analysis, brief=view is View.BRIEF)
    if analysis.steady:
        yield Section("", list(steady_words.sentences(analysis.steady)))
        yield from steady_states.sections(analysis.steady, brief=view is View.BRIEF)
