"""What a simulation shows, against solutions that are known."""

import math

import pytest
from support import MODELS

from sbml_wr import analyze


def test_a_steady_state_with_its_observables_in_the_models_units():
    text = (
        "unit substance = 1e-6 mole; unit volume = litre; unit time_unit = 3600 second\n"
        "compartment c = 2; species A in c, T in c\n-> A; c*exp(-A/1e9)*3\nA -> ; c*A\n"
        "T := 2*A; A = 0"
    )
    found = analyze(text)
    assert found.observed.kind == "steady"
    assert found.observed.amounts == {"A": pytest.approx(6)}
    assert found.observed.concentrations == {"A": pytest.approx(3), "T": pytest.approx(6)}
    assert "concentration in µM" in str(found)
    assert found.to_json()["units"]["time"] == "h"


def test_the_period_and_the_range_of_an_oscillation():
    seen = analyze("x' = 5 - y\ny' = x - 5\nx(0) = 6; y(0) = 5").observed
    assert (seen.kind, seen.period) == ("oscillating", pytest.approx(2 * math.pi, rel=1e-3))
    assert seen.ranges["x"] == pytest.approx([4, 6], rel=1e-3)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("x' = 5 - y - 0.02*(x - 5)\ny' = x - 5\nx(0) = 6; y(0) = 5", "steady"),
        ("x' = x*(1 - x/1e12)", "steady"),
        ("x' = x^2", "growing"),
        ("x' = 1/(1 + x)", "growing"),
        ("C -> ; C\nC = 1\nat sin(time) > 0: C = C + 1", "oscillating"),
        ("v' = v - v^3/3 - w + 0.5\nw' = 0.08*(v + 0.7 - 0.8*w)", "oscillating"),
    ],
)
def test_the_kind_that_is_seen(text, kind):
    assert analyze(text).observed.kind == kind


def test_a_slow_phase_after_a_fast_one_is_waited_for():
    seen = analyze("A <-> B ; 1e4, 1e4\nB -> C ; 1e-4\nC -> B ; 1e-4\nA(0) = 3; B(0) = 0; C(0) = 0")
    assert seen.observed.amounts == pytest.approx(dict.fromkeys("ABC", 1), rel=1e-4)


def test_a_drift_below_the_integrators_tolerance_is_no_rest():
    seen = analyze("x' = 1e-5*(2 - x)\ny' = 1e6*(1 - y)\nx(0) = 1; y(0) = 0").observed
    assert seen.amounts == pytest.approx({"x": 2, "y": 1})


def test_a_species_that_falls_below_zero_is_named_with_its_time_and_reaction():
    found = analyze("Leak: X -> ; 0.5*X*0\n-> X; 1\nExport: X -> ; 2\nX = 3")
    expected = {"species": "X", "time": pytest.approx(3), "through": "reaction Export"}
    assert (found.observed.kind, found.observed.negative) == ("negative", expected)
    assert "reaction Export goes on using it up" in str(found).splitlines()[1]


def test_nothing_is_seen_without_a_simulation():
    assert analyze(MODELS / "switch.ant", verify=False).to_json()["observed"] is None


def test_the_plot_of_a_switch_has_both_outcomes():
    found = analyze(MODELS / "switch.ant")
    ends = sorted(line.get_ydata()[-1] for line in found.plot().lines)
    stable = [state.amounts["X"] for state in found.steady_states.states if state.stable]
    assert ends == pytest.approx(stable, rel=1e-3)
