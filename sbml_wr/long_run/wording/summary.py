"""The fates of the species in a sentence or two, and how a run bears them out."""

from sbml_wr.english import some
from sbml_wr.errors import Unsupported
from sbml_wr.exact.numbers import brief
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.long_run.result import Analysis, can_be_read
from sbml_wr.long_run.rules.fates import Fact
from sbml_wr.results.summary import Message
from sbml_wr.steady_states.result import Steady
from sbml_wr.steady_states.wording import summary as steady_words

from .checks import VERBS, who

_CONSTANT = ("stays constant", "stay constant")


def failure(analysis: Analysis) -> Message | None:
    """Say why the status is not "analyzed", if it is not."""
    if isinstance(analysis.error, Unsupported):
        message = Message("Nothing can be proved of this model", str(analysis.error))
        return message.then(_advice(analysis.loaded).strip())
    if analysis.run and analysis.run.broken:
        return Message("A run in tellurium contradicts what was proved", _broken(analysis))
    if analysis.has_false_steady_state and isinstance(analysis.steady, Steady):
        return Message(steady_words.probe_message(analysis.steady))
    if analysis.error and any(analysis.generality(s) for s in analysis.species):
        stands = "What was proved until then stands."
        return Message(str(analysis.error), more=(stands, tally(analysis)))
    return Message(str(analysis.error)) if analysis.error else None


def _advice(loaded: LoadedModel) -> str:
    """Only an option that is seen to lift every obstacle."""
    model = loaded.model
    if any(reaction.law is None for reaction in model.reactions) and not model.obstacles:
        return " Try --assume mass-action." if can_be_read(loaded.with_mass_action().model) else ""
    return " Try --ignore-events." if model.events and can_be_read(model.without_events()) else ""


def tally(analysis: Analysis) -> str:
    species, core = analysis.species, analysis.core
    n, bounded = len(species), [s for s in species if analysis.is_bounded(s)]
    noun = "species with an ODE" if analysis.without_ode else "species"
    everyone = {1: f"{species[0]} stays", 2: f"Both {noun} stay"}.get(n, f"All {n} {noun} stay")
    if len(bounded) == n and all(analysis.fate(s) is Fact.PERSISTS for s in species):
        return f"{everyone} bounded and away from zero."
    if not bounded and not any(analysis.fate(s) for s in species):
        return "Nothing is proved of any single species."
    if len(bounded) == n:
        first = f"{everyone} bounded."
    elif core and all(map(analysis.is_bounded, core)):
        first = f"The {len(core)} of the {n} {noun} that drive the model stay bounded."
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
        which = "each" if len(unknown) == n > 2 else who(unknown)
        verb = "ends" if which == "each" or not unknown[1:] else "end"
        clauses.append(f"{'where' if clauses else 'Where'} {which} {verb} up is not proved")
    return f"{first} {'; '.join(clauses)}."


def check_line(analysis: Analysis) -> str:
    run = analysis.run
    if run is None:
        unknown = analysis.loaded.unknowns and analysis.options.verify
        return "not simulated" + (", since some constants have no value" if unknown else "")
    if run.course is None:
        return f"tellurium could not run the model: {run.failure}"
    if run.broken:
        return _broken(analysis)
    end = f"simulated to time {run.course.times[-1]:.4g}"
    if run.is_cut_off:
        end += ", where the run could not be continued"
    if not any(s in analysis.ceilings for s in analysis.species):
        return f"{end}. There was no numeric bound to test"
    return f"{end}. No species broke its proved bound"


def _broken(analysis: Analysis) -> str:
    peaks = analysis.run.broken.items() if analysis.run else ()
    return some(f"{s} reaches {x:.6g}, above {brief(analysis.ceilings[s])}" for s, x in peaks)
