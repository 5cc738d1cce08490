"""The answer of `multistationarity` in words, and as JSON."""

from collections.abc import Iterator
from functools import partial

from sbml_wr.english import count, sentence
from sbml_wr.exact.numbers import decimal, to_float
from sbml_wr.loading.loaded import warnings_of_states
from sbml_wr.loading.values import sbml_with_notes
from sbml_wr.odes.scope import Scope
from sbml_wr.results.certificate import Json
from sbml_wr.results.record import RecordLayout
from sbml_wr.results.summary import Message, Section, Summary, Table, View
from sbml_wr.steady_states.rules.core_odes import Gap, Unknown
from sbml_wr.steady_states.wording.checks import stabilities
from sbml_wr.steady_states.wording.numbers import state_record, states_section
from sbml_wr.steady_states.wording.summary import why_unknown
from sbml_wr.switching.result import SwitchAnswer
from sbml_wr.switching.rules.witness import Witness
from sbml_wr.version import VERSION

from .checks import at_most_one

_FAMILY = "Each value keeps its sign, and exponents, stoichiometries and volumes stay as they are."


def summary_of(answer: SwitchAnswer) -> Summary:
    witness, unique = answer.witness, answer.uniqueness
    summary = partial(Summary, status=answer.status, warnings=warnings_of_states(answer.loaded))
    if witness:
        return summary(
            message=_found(answer, witness),
            meaning=_meaning(witness),
            facts=[("Check", _check(answer, witness))],
            sections=partial(_sections, answer, witness),
            next=_next(witness),
        )
    if unique:
        ground = f"It follows from {unique.ground}"
        if isinstance(unique.evidence, str):
            ground = "The proof rests on the solver z3"
        return summary(
            message=Message(
                "No values give the model two positive steady states with the same totals"
                + " within its reach" * bool(unique.complements),
                more=(f"{ground}.",),
            ),
            meaning="This test does not look at oscillation, or at a switch to a state with a "
            "species at zero.",
            scope=f"{sentence(at_most_one(unique))} {_FAMILY}",
            next="`sbml-wr analyze` tells what the model does at its own values.",
        )
    return summary(
        message=Message(
            "It is not known whether the model can have several steady states", _why(answer)
        ),
        meaning="That is no evidence either way.",
        next=_advice(answer),
    )


def _found(answer: SwitchAnswer, witness: Witness) -> Message:
    if answer.cause:
        return Message("Several steady states were proved, but tellurium does not confirm them")
    changes = f"With {count(len(witness.values), 'value')} changed"
    if not witness.values:
        changes = "At its own values"
    states = (
        f"has at least {len(witness.states)} positive steady states with the same totals "
        f"({stabilities(witness.states)})"
    )
    if witness.stable < 2:
        return Message(f"Yes. {changes}, the model {states}")
    word = "bistable" if witness.stable == 2 else "multistable"
    return Message(f"Yes. {changes}, the model is {word}", f"it {states}")


def _meaning(witness: Witness) -> str:
    if witness.stable > 1:
        return "There it is a switch: the start decides which stable state it reaches."
    return (
        "That need not make it a switch, since fewer than two of them are proved stable. No values "
        "with two stable ones were found, though there may be some."
    )


def _check(answer: SwitchAnswer, witness: Witness) -> str:
    if (probe := answer.probe) is None:
        return "Each state is proved. None was simulated."
    if probe.error is None:
        return f"tellurium could not run the model: {probe.failure}"
    if not probe.passed:
        return f"At one of the states, tellurium has a rate of {probe.error:.1e} of its terms."
    reached = len(answer.outcomes)
    which = "each stable one" if reached == witness.stable else f"{reached} of the stable ones"
    runs = f", and it reaches {which} from a start nearby" if witness.stable else ""
    return f"Each state is proved. In tellurium the rates are zero there{runs}."


def _next(witness: Witness) -> str:
    if not witness.values:
        return "`sbml-wr scan MODEL NAME=LOW:HIGH` shows over which range of a parameter it lasts."
    return "-o FILE.xml writes the model at these values, for `sbml-wr scan` or tellurium."


def _why(answer: SwitchAnswer) -> str:
    if isinstance(answer.obstacle, Unknown):
        return why_unknown(answer.obstacle)
    return str(answer.obstacle or "a search found no such values, and no test rules them out")


def _advice(answer: SwitchAnswer) -> str:
    model, obstacle = answer.loaded.model, answer.obstacle
    if any(reaction.law is None for reaction in model.reactions):
        return "Try --assume mass-action."
    if model.events and isinstance(obstacle, Unknown) and obstacle.gap is Gap.CHANGING:
        return "Try --ignore-events."
    return "`sbml-wr analyze` tells what the model does at its own values."


def _sections(answer: SwitchAnswer, witness: Witness, view: View) -> Iterator[Section]:
    loaded, scope = witness.loaded, Scope(answer.loaded.model)
    rows = [
        (loaded.model.label(id), decimal(x), "none" if own is None else f"{to_float(own):.6g}")
        for id, x in witness.values.items()
        for own in [scope.value_or_none(id)]
    ]
    yield Section("Values", table=Table(("Name", "Value", "In the model"), rows))
    yield states_section(loaded, witness.states, view, answer.shown)
    if view is View.PAGE and answer.outcomes:
        from sbml_wr.steady_states.wording.plots import outcomes_section

        yield outcomes_section(loaded, loaded.species, answer.outcomes, answer.shown)


def sbml_of(witness: Witness) -> str:
    note = (
        f"sbml-wr {VERSION} proved that at these values the model has at least "
        f"{len(witness.states)} positive steady states with the same totals: "
        f"{stabilities(witness.states)}. Nothing but values was changed. Any other notes describe "
        "the original."
    )
    return sbml_with_notes(witness.loaded, [note])


def _record(answer: SwitchAnswer) -> Json:
    if unique := answer.uniqueness:
        return {"ground": unique.ground}
    if (witness := answer.witness) is None:
        return {}
    return {
        "values": {id: to_float(x) for id, x in witness.values.items()},
        "states": [state_record(witness.loaded, state) for state in witness.states],
        "bistable": witness.stable > 1 or None,
        "verification": answer.probe
        and {
            "passed": answer.probe.passed,
            "max_relative_rate": answer.probe.error,
            "reached": len(answer.outcomes),
        },
    }


_KEYS = ("values", "states", "bistable", "ground", "verification")
LAYOUT = RecordLayout(dict.fromkeys(_KEYS), ("read", "solve", "verify"), _record)
