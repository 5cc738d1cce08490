"""Parameters, events and time survive."""

import pytest
from support import BASE, MODELS, assert_follows

from sbml_wr import realize

GENE = "=> M; 2; M => ; d*M; M => M + P; k*M; P => ; P; M = 1; P = 0; d = 1; k = 0.5\n"


@pytest.mark.parametrize(
    ("extra", "changes"),
    [
        ("", {"k1": 3, "k2": 0.01}),
        ("k1 := a*b/(a + b); a = 1; b = 2", {"a": 9, "b": 0.1}),
        ("J3: 2 A => A + B; E*A^2; $E = 0.5", {"E": 4}),
        ("J3: 2 A => A + B; z*A^2; z = 0", {"z": 4}),
        ("compartment c = 2, d = 5; A in c; B in d", {"k1": 2, "c": 3}),
    ],
)
def test_kept_parameters_can_be_changed_in_both(extra, changes):
    assert_follows(realize(BASE + extra, keep_parameters=True), "AB", **changes)


def test_without_the_option_the_file_says_that_rates_are_numbers():
    assert "do not follow changes" in realize(BASE, verify=False).sbml


def test_none_for_all_values_names_values_that_have_none():
    result = realize(GENE, keep_parameters=True)
    assert result.status == "none"
    assert "there is none at d = 0.001" in result.message
    assert "One does exist at the present values" in result.message
    assert realize(GENE + "d = 0.001").status == "none"


@pytest.mark.parametrize("rate", ["(1 - a/(a + b))", "(a^2 - a*b + b^2)"])
def test_terms_that_fail_one_by_one_prove_no_none(rate):
    result = realize(
        f"A => B; {rate}*A; B => A; B; A = 1; B = 1; a = 1; b = 2", keep_parameters=True
    )
    assert result.status == "undecided"


@pytest.mark.parametrize("allow", ["", "translated"])
def test_what_cannot_stay_free_is_named(allow):
    law = "k*A/(1 + A)" if allow else "k*A"
    model = f"J1: A => n B; {law}; J2: 2 B => A; B^h; A = 1; B = 0; k = 1; n = 2; h = 2"
    result = realize(model, keep_parameters=True, allow=allow, verify=False)
    assert "Stoichiometries keep their present values: n." in result.warnings
    assert ("Orders of reaction cannot stay free: h." in result.warnings) == (not allow)


@pytest.mark.parametrize("allow", ["", "translated"])
def test_a_reaction_whose_rate_is_zero_is_named(allow):
    result = realize("J1: A => B; A; J2: B => A; D*B; A = 1; B = 0; $D = 0", allow=allow)
    assert result.status == "none"
    assert "zero at these values: J2. --keep-parameters keeps them." in " ".join(result.warnings)


def test_a_none_for_positive_values_does_not_speak_of_the_present_ones():
    model = "A -> B; A - B; A => C; k*A; A = 1; B = 1; C = 0; k = 0"
    result = realize(model, keep_parameters=True, allow="translated")
    assert result.status == "none"
    assert "these parameter values" not in result.message
    assert realize(model, verify=False)


@pytest.mark.parametrize(
    "extra",
    [
        "at (time > 2): A = 3, B = B/2",
        "at (time > 2): k1 = 5",
        "at (A < 0.7): k2 = 2*k2 + B",
        "at 1 after (time > 2), priority = 2: k1 = 2",
        "at (J1 < 0.3): k2 = 1",
        "k1 := 1 + sin(time)/2",
        "k1 := piecewise(1, time < 3, 4)",
        "J3: 2 A => A + B; E*A^2; $E = 0.5; at (time > 4): E = 6",
    ],
)
def test_the_output_follows_through_events_and_time(extra):
    assert_follows(realize(BASE + extra), "AB")


def test_an_event_that_can_stop_a_rate_is_warned_of():
    result = realize(BASE + "at (time > 2): k1 = 0", verify=False)
    assert result
    assert "weak reversibility may end" in " ".join(result.warnings)


@pytest.mark.parametrize("volume", ["at time > 1: c = 10", "c := 1 + time"])
def test_a_concentration_that_an_event_reads_may_have_been_diluted(volume):
    extra = f"compartment c = 1; species $S in c = 2; {volume}; at time > 5: k1 = S - 1"
    assert realize(BASE + extra, verify=False).status == "unsupported"
    assert realize(BASE + extra.replace("S - 1", "S"), verify=False)


def test_a_rate_that_starts_at_zero_is_warned_of():
    result = realize(BASE + "k1 = 0; at (time > 2): k1 = 1", verify=False)
    assert "zero at the start" in result.warnings[-1]
    assert result.certificate is None


def test_frozen_rates_are_never_passed_off_as_the_model():
    model = GENE + "at (time > 2): k = 5"
    result = realize(model)
    assert result.status == "unsupported"
    assert "--ignore-events" in result.message
    ignored = realize(model, ignore_events=True)
    assert "1 event of the model ignored, as asked." in ignored.warnings
    assert "<event" not in ignored.sbml


def test_none_if_there_is_none_even_at_the_start():
    result = realize(GENE + "k = 5; at (time > 2): k = 0.5")
    assert result.status == "none"
    assert "at its initial value" in result.message


def test_an_event_on_a_stoichiometry_points_to_ignoring_it():
    model = "A => n B; A/(1 + A); 2 B => A; B; A = 1; B = 1; n = 2; at (time > 2): n = 3"
    assert realize(model, allow="translated").message.endswith("Try --ignore-events.")


def test_typed_constants_are_parameters():
    result = realize((MODELS / "paper_1.crn").read_text(), keep_parameters=True, verify=False)
    assert_follows(result, ["X1", "X2"], k_R1=4, k_R4=0.2)


@pytest.mark.parametrize("value", ["max(-X, 0)", "-min(X, 0)"])
def test_a_rate_that_an_event_sets_from_a_negative_amount_is_kept(value):
    model = f"X' = -1; X = 1; J1: A => ; k*A; k = 0; A = 1; at X < -1: k = {value}"
    assert not any("Left out" in warning for warning in realize(model, verify=False).warnings)
