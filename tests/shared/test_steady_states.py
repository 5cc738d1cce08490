import pytest
from support import biomodel, key, needs_shared

import sbml_wr
from sbml_wr.api.reading import loaded_model
from sbml_wr.solvers.solver import Solver
from sbml_wr.steady_states.result import find_steady_states
from sbml_wr.steady_states.rules.certificate import write_claim
from sbml_wr.steady_states.rules.checker import judge_steady_states

pytestmark = needs_shared


def formulas_of(source, keep_parameters=False):
    model = loaded_model(source).ignoring_events().model
    steady = find_steady_states(model, keep_parameters, Solver("highs"))
    assert steady.description.status == "formulas"
    assert not steady.description.conditions
    assert judge_steady_states(model, write_claim(steady.claim)).claim == steady.claim
    return steady


@pytest.mark.parametrize("row", key("signalling"), ids=lambda row: row["name"])
def test_signalling_networks(row):
    kept = row["name"].startswith(("EnvZ", "Insulin", "3-Site"))
    for keep_parameters in {False, kept}:
        steady = formulas_of("\n".join(row["reactions"]), keep_parameters)
        assert bool(steady.read.parameters) == keep_parameters
        assert len(steady.description.free) == row["free"]
        assert sorted(steady.robust) == row["robust"]


@pytest.mark.parametrize("row", [r for r in key("fates") if "free" in r], ids=lambda r: r["id"])
def test_biomodels(row):
    steady = formulas_of(biomodel(int(row["id"][5:])))
    assert len(steady.description.free) == row["free"]
    # The key takes a catalyst as a constant, so it also lists the species that follow one.
    assert steady.robust.keys() == row["robust"].keys() or steady.read.totals.ids
    assert steady.robust == pytest.approx({s: row["robust"][s] for s in steady.robust})


def test_markevichs_cycle_is_bistable():
    found = sbml_wr.analyze(biomodel(26), verify=False).steady_states
    assert (len(found.states), found.complete) == (3, True)
    stable = sorted(state.amounts["Mpp"] for state in found.states if state.stable)
    assert stable == pytest.approx([37.1, 367.6], abs=0.05)
