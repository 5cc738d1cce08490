"""Curated models of BioModels, against a key that a separate exact program computed."""

import numpy as np
import pytest
from semantic_suite import right_hand_side
from support import (
    assert_fits_a_screen,
    assert_follows,
    biomodel,
    key,
    libsbml_errors,
    needs_shared,
    translation_of,
)

from sbml_wr import check, read, realize
from sbml_wr.api.reading import loaded_model
from sbml_wr.odes.scope import Scope
from sbml_wr.results.inspection import inspection
from sbml_wr.simulation.runner import Simulator

pytestmark = needs_shared
ROWS = {int(row["id"][5:]): row for row in key("biomodels")}
AS_THE_KEY = {"ignore_events": True, "complexes": "sources"}


def numbers(condition):
    return [number for number, row in ROWS.items() if condition(row)]


def assert_valid_and_confirmed(result):
    assert result, result.message
    assert result.verification.passed
    assert libsbml_errors(result.sbml) <= libsbml_errors(result.model.sbml)
    assert check(result.model, result.certificate)


@pytest.mark.parametrize("number", ROWS)
def test_the_verdicts_and_their_certificates(number):
    row, model = ROWS[number], read(biomodel(number))
    plain = realize(model, verify=False)
    assert plain.status in ("found", "none", "unsupported")
    for text in (str(plain), inspection(loaded_model(model))):
        assert_fits_a_screen(text)
    if "equivalent" in row:
        result = realize(model, allow="conjugate", verify=False, **AS_THE_KEY)
        expected = "equivalent" if row["equivalent"] else "conjugate" if row["conjugate"] else None
        assert (result.status, result.relation) == ("found" if expected else "none", expected)
        assert not row["equivalent"] or len(result.network.reactions) == row["densest_on_sources"]
        assert check(model, result.certificate)
        if row.get("written_graph_wr") and not expected:
            assert "The written graph is weakly reversible" in result.message
    if "translation" in row:
        assert translation_of(model) == row["translation"]


@pytest.mark.parametrize("number", numbers(lambda row: row.get("conjugate")))
def test_each_realization_is_valid_and_confirmed(number):
    model = read(biomodel(number))
    assert_valid_and_confirmed(realize(model, allow="conjugate", starts=1, **AS_THE_KEY))


@pytest.mark.parametrize("number", numbers(lambda row: row.get("equivalent")))
def test_each_has_a_sparsest_realization(number):
    result = realize(biomodel(number), objective="sparse", ignore_events=True, starts=1)
    assert_valid_and_confirmed(result)
    assert result.optimality.optimal


@pytest.mark.parametrize(
    "number",
    numbers(
        lambda r: (
            r.get("translation") == "zero" and not (r["written_graph_wr"] or r.get("equivalent"))
        )
    ),
)
def test_each_translation_is_valid_and_confirmed(number):
    result = realize(biomodel(number), allow="translated", ignore_events=True, starts=1)
    assert_valid_and_confirmed(result)
    assert result.network.deficiency == 0


@pytest.mark.parametrize(
    ("number", "end", "changes"),
    [
        (1, 50, {"kf_1": 2e7, "kr_3": 5}),
        (121, 30, {"ain": 5, "vtest": 20}),
        (122, 2000, {"k1": 0.01}),
    ],
)
def test_events_and_parameters_survive(number, end, changes):
    assert_valid_and_confirmed(realize(biomodel(number), starts=1))
    kept = realize(biomodel(number), keep_parameters=True, verify=False)
    assert_follows(kept, kept.model.species, end, **changes)


def test_a_model_on_which_gurobi_cycles():
    result = realize(biomodel(530), keep_parameters=True, allow=("conjugate", "translated"))
    assert_valid_and_confirmed(result)


@pytest.mark.parametrize("number", ROWS)
def test_polynomial_odes_are_those_of_libroadrunner(number):
    model = loaded_model(biomodel(number)).ignoring_events()
    if model.kinetics != "polynomial":
        assert ROWS[number]["kinetics"] != "polynomial"
        return
    system, scope = model.dynamics.system, Scope(model.model)
    simulator = Simulator(model.sbml, model.species, [1.0] * len(model.species))
    sizes = np.where(simulator.start > 0, simulator.start, np.abs(simulator.start).max() or 1)
    for state in sizes * np.random.default_rng(0).uniform(0.5, 2, (2, len(sizes))):
        ours = right_hand_side(system, scope, 0, state)
        np.testing.assert_allclose(simulator.rates(state), ours, 1e-9, 1e-12 * np.abs(ours).max())
