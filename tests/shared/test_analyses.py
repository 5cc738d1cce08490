"""`analyze` and `multistationarity` on the BioModels, against their keys."""

import pytest
from census_analyze import missed
from census_behaviour import simulated
from support import assert_fits_a_screen, biomodel, key, needs_shared

import sbml_wr

pytestmark = needs_shared
FATES, ENDINGS = ({int(row["id"][5:]): row for row in key(name)} for name in ("fates", "endings"))
NUMBERS = [int(row["id"][5:]) for row in key("biomodels")]


@pytest.mark.parametrize("number", NUMBERS)
def test_the_keys_hold_and_the_summary_fits(number):
    """scripts/census_analyze.py checks every certificate, and this a part of them."""
    model, ending = sbml_wr.read(biomodel(number)), ENDINGS.get(number, {})
    result = sbml_wr.analyze(model, ignore_events=True, verify=False)
    assert_fits_a_screen(str(result))
    assert not list(missed(result, FATES.get(number, {})))
    if ending.get("settles"):
        assert result.behaviour.kind in ("settles", "switches")
    if "several" in ending:
        unique = result.to_json()["uniqueness"]
        assert not (unique and unique["all_values"]) if ending["several"] else unique
    if number % 8 == 0 and result.certificate:
        assert sbml_wr.check(model, result.certificate)


@pytest.mark.parametrize(
    ("number", "kind"),
    [*((n, "never-rests") for n in (4, 8, 10, 40, 73)), (26, "switches"), (29, "switches")],
)
def test_the_classic_models_do_as_is_proved(number, kind):
    result = sbml_wr.analyze(biomodel(number), verify=False)
    assert result.behaviour.kind == kind
    assert set(simulated(result)) == {"reached" if kind == "switches" else "oscillating"}


def test_what_is_seen_is_in_the_models_own_units():
    clock, glycolysis = (sbml_wr.analyze(biomodel(number)) for number in (16, 64))
    assert "oscillates with a period of 23.66 h" in clock.message
    assert glycolysis.observed.concentrations["ATP"] == pytest.approx(2.51, abs=0.01)
    for result in (clock, glycolysis):
        assert_fits_a_screen(str(result))


@pytest.mark.parametrize("row", key("switches"), ids=lambda row: row["name"])
def test_the_published_networks_are_decided(row):
    result = sbml_wr.multistationarity("\n".join(row["reactions"]), verify=False)
    assert result.status == ("found" if row["several"] else "none")
    assert_fits_a_screen(str(result))


def test_a_scan_of_markevichs_switch_has_two_folds():
    result = sbml_wr.scan(biomodel(26), "MAPKK", 30, 70, points=5)
    assert [(round(t["between"][0], 1), t["kind"]) for t in result.transitions] == [
        (44.4, "fold"),
        (58.3, "fold"),
    ]


@pytest.mark.parametrize(
    ("number", "bounded", "persistent"),
    [(5, "C2 CP M pM", ""), (8, "C M X Y Z", "C M X Y Z"), (10, None, None)],
)
def test_the_classic_oscillators(number, bounded, persistent):
    result = sbml_wr.analyze(biomodel(number))
    assert result.to_json()["verification"]["passed"]
    for s in result.species if bounded is None else bounded.split():
        assert result.species[s].bounded
    for s in result.species if persistent is None else persistent.split():
        assert result.species[s].fate == "persists"
