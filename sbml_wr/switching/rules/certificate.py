"""A verdict on multistationarity as versioned JSON, and its replay."""

from sbml_wr.errors import InputError
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.loading.values import set_values
from sbml_wr.long_run.rules.network import WeaklyReversible
from sbml_wr.results.certificate import (
    Envelope,
    Invalid,
    Json,
    demand,
    read_vector,
    well_formed,
    write_vector,
)
from sbml_wr.steady_states.rules.states import judge_states, write_states

from .family import Family
from .uniqueness import Uniqueness, by_network, claim_of
from .witness import Witness, is_of_family, positive_within_reach

ENVELOPE = Envelope("sbml-wr multistationarity certificate")


def to_json(proof: Witness | Uniqueness, loaded: LoadedModel) -> Json:
    body: Json = {"ignore_events": bool(loaded.ignored_events)}
    if isinstance(proof, Witness):
        body |= {"values": write_vector(proof.values.items()), "states": write_states(proof.states)}
    else:
        body["uniqueness"] = write_uniqueness(proof)
    return ENVELOPE.around(body, loaded)


def write_uniqueness(proof: Uniqueness) -> Json:
    if isinstance(proof.evidence, str):
        return {"all_values": proof.all_values, "smtlib": proof.evidence}
    sums = [write_vector(c.items()) for c in proof.evidence.sums]
    return {"all_values": True, "network": {"sums": sums, **proof.evidence.details()}}


def replay(loaded: LoadedModel, data: Json) -> Witness | Uniqueness:
    """Raises Invalid, or ValueError if the certificate is malformed."""
    if "uniqueness" in data:
        return judge_uniqueness(loaded, data["uniqueness"])
    with well_formed():
        values, listed = read_vector(data["values"]), data["states"]
    family = Family(loaded)
    for id, value in values.items():
        demand(is_of_family(family, id, value), f"its value of {id[:40]} makes another model")
    try:
        changed = set_values(loaded, values)
    except InputError as error:
        raise Invalid(f"its values do not fit ({error})") from None
    states = positive_within_reach(judge_states(changed.model, listed))
    demand(len(states) > 1, "it has fewer than two positive steady states")
    return Witness(values, changed, states)


def judge_uniqueness(loaded: LoadedModel, data: Json) -> Uniqueness:
    """A problem in SMT-LIB is only compared with the model's. It takes a solver to refute it."""
    family = Family(loaded)
    with well_formed():
        if network := data.get("network"):
            step = WeaklyReversible.read(tuple(map(read_vector, network["sums"])), network)
            found = by_network(family, step)
        else:
            found = claim_of(family, data["smtlib"], data["all_values"] is True)
    if found is None:
        raise Invalid("its proof of a single steady state is not one for this model")
    return found
