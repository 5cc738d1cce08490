"""The behaviour and the uniqueness of steady states in a certificate of `analyze`."""

from typing import NamedTuple

from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.long_run.rules import checker
from sbml_wr.results.certificate import Invalid, Json, well_formed
from sbml_wr.steady_states.rules.core_odes import CoreOdes, core_odes
from sbml_wr.steady_states.rules.states import judge_states, write_states
from sbml_wr.switching.rules.certificate import judge_uniqueness, write_uniqueness
from sbml_wr.switching.rules.uniqueness import Uniqueness

from .kinds import Behaviour, Kind, grows, never_rests, settles, switches

VERSION = 2  # of a long-run certificate that has these keys


class Replayed(NamedTuple):
    long_run: checker.Replayed
    behaviour: Behaviour | None  # never resting rests on a count of states that is not replayed
    uniqueness: Uniqueness | None  # its problem is the model's, and is not solved


def extended(proof: Json, behaviour: Behaviour | None, uniqueness: Uniqueness | None) -> Json:
    if behaviour is None and uniqueness is None:
        return proof
    return proof | {
        "version": VERSION,
        "behaviour": behaviour
        and {"kind": str(behaviour.kind), "states": write_states(behaviour.states)},
        "uniqueness": uniqueness and write_uniqueness(uniqueness),
    }


def replay(loaded: LoadedModel, data: Json) -> Replayed:
    """Check all claims of a certificate of `analyze`. Raises Invalid."""
    claim, unique = data.get("behaviour"), data.get("uniqueness")
    long_run = checker.replay(loaded, data, claims_more=bool(claim or unique))
    behaviour = _judged(loaded, long_run, claim) if claim else None
    return Replayed(long_run, behaviour, judge_uniqueness(loaded, unique) if unique else None)


def _judged(loaded: LoadedModel, long_run: checker.Replayed, claim: Json) -> Behaviour:
    with well_formed():
        kind, listed = Kind(claim["kind"]), claim["states"]
    stages, found = long_run.stages, None
    if kind is Kind.SWITCHES:
        found = switches(judge_states(loaded.model, listed))
    elif kind is Kind.NEVER_RESTS:
        states, read = judge_states(loaded.model, listed), core_odes(loaded.model, False)
        assert isinstance(read, CoreOdes), "or the states would have been refused"
        found = never_rests(stages, read, states, has_boundary=True)
    elif stages:
        facts, variables = stages[0].facts, stages[0].whole.variables
        found = (settles if kind is Kind.SETTLES else grows)(facts, variables)
    if found is None:
        raise Invalid(f'it does not prove the behaviour "{kind}"')
    return found
