"""`rates` against the key of the BioModels."""

import pytest
from support import assert_fits_a_screen, biomodel, key, needs_shared

import sbml_wr

pytestmark = needs_shared
ROWS = {row["id"]: row for row in key("fates")}


@pytest.mark.parametrize("id", [row["id"] for row in key("biomodels")])
def test_some_rates(id):
    model = sbml_wr.read(biomodel(int(id[5:])))
    answer = sbml_wr.rates(model)
    assert_fits_a_screen(str(answer))
    if "some_rates" in ROWS.get(id, {}):
        assert answer.status == ("found" if ROWS[id]["some_rates"] else "none")
        assert answer.example or sbml_wr.check(model, answer.certificate)
    if answer.nearest and "some_rates" in ROWS.get(id, {}):
        assert sbml_wr.realize(answer.sbml, ignore_events=True, verify=False)
