"""Each behaviour is proved where it holds, replayed by `check`, and never said where it fails."""

from collections import Counter
from copy import deepcopy
from random import Random

import numpy as np
import pytest
from long_run.test_random_models import LATE, TIMES, antimony, integrate, random_model
from support import MODELS

from sbml_wr import analyze, check, read

FUTILE = "S + K <-> SK ; 2, 1\nSK -> P + K ; 1\nP + F <-> PF ; 3, 1\nPF -> S + F ; 2"
SETTLING = {
    "linear": "0 -> A ; 1\nA <-> B ; 1, 2\nB -> 0 ; 1",
    "line": "A + B <-> C ; 1, 2",
    "nonexpansive": FUTILE,
    "dulac": "S' = 1 - 3*S*I - S\nI' = 3*S*I - I",
    "small-gain": "a' = 1/(1 + c) - a\nb' = a/(1 + a) - b\nc' = b - c",
    "balanced": "2 A -> B + C ; 1\nB + C -> A + D ; 2\nA + D -> 2 A ; 3\nC <-> D ; 1, 1",
}
RESTLESS = {
    "a cycle that slows down": "x' = z*(x - x*y)\ny' = z*(x*y - y)\nz' = -z^2\nx(0) = 2",
    "a centre": "x' = x - x*y\ny' = x*y - y\nx(0) = 2",
    "a periodic input": "x' = 2 + sin(t) - x",
    "a repressilator": "a' = 10/(1 + c^4) - a\nb' = 10/(1 + a^4) - b\nc' = 10/(1 + b^4) - c",
    "a rate that fades too slowly": "A -> B; A/(1 + time)\nB -> A; (2 + sin(ln(1 + time)))*B/(1 + "
    "time)\nA = 1; B = 1",
    "doses": "C -> ; C\nC = 1\nat sin(time) > 0: C = C + 1",
    "a drain that goes on": "A -> ; A\nX -> ; 1\nA = 1; X = 1",
}


def kind_of(text, **options):
    found = analyze(text, verify=False, **options)
    assert found.certificate is None or check(text, found.certificate)
    return found.behaviour and found.behaviour.kind


@pytest.mark.parametrize("argument", SETTLING)
def test_each_argument_proves_a_model_of_its_own(argument):
    found = analyze(SETTLING[argument], verify=False)
    steps = [step for stage in found.certificate["stages"] for step in stage["steps"]]
    [blocks] = [step["blocks"] for step in steps if step["rule"] == "settles"]
    assert (found.behaviour.kind, blocks[0]["argument"]) == ("settles", argument)
    assert "The model settles" in check(SETTLING[argument], found.certificate).message


@pytest.mark.parametrize("name", RESTLESS)
def test_what_keeps_moving_is_never_said_to_settle(name):
    assert kind_of(RESTLESS[name]) in (None, "never-rests")


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (MODELS / "switch.ant", "switches"),
        ("x' = x*(1 - x - 2*y)\ny' = y*(1 - y - 3*x)", "switches"),
        ("x' = x*(1 - x - y/2)\ny' = y*(1 - y - 3*x)", "settles"),
        (MODELS / "brusselator.crn", "never-rests"),
        (RESTLESS["a repressilator"], "never-rests"),
        ("0 -> A ; 1\nA -> 2 A ; 1", "grows"),
        ("0 -> A ; 1", "grows"),
        ("0 -> A ; 1\nA -> P ; 1", "settles"),
        ("C -> ; 0.1*C\nC = 10\nat time > 24: C = C + 10", "settles"),
    ],
)
def test_the_kind_of_a_known_model(text, kind):
    assert kind_of(text) == kind


def test_a_volume_or_a_catalyst_changes_where_a_switch_is():
    text = (
        "compartment c = 4; species X in c, E in c\nE -> E + X; c*E*X^2/(1 + X^2)\nX -> ; c*X\n"
        "X = 1; E = 3"
    )
    found = analyze(text, verify=False)
    assert found.behaviour.kind == "switches"
    assert "present amount of E" in found.meaning
    assert found.steady_states.to_dataframe()["X"].max() == pytest.approx((3 + 5**0.5) / 2)
    assert kind_of(text, set={"E": 1}) == "settles"
    assert kind_of(text, keep_parameters=True) == "settles"


def test_check_says_what_it_did_not_replay():
    model = MODELS / "brusselator.crn"
    message = check(model, analyze(model, verify=False).certificate).message
    assert "The count of steady states was not replayed" in message
    assert "was not solved here" in message


@pytest.mark.parametrize("claim", ["settles", "never-rests", "switches", "grows"])
@pytest.mark.parametrize("values", [{"b": 3}, {"b": 1.5}])
def test_a_certificate_proves_no_other_behaviour(claim, values):
    model = read(MODELS / "brusselator.crn", set=values)
    found = analyze(model, verify=False)
    [state] = found.steady_states.states
    states = [{"amounts": state.amounts, "stable": stable} for stable in (True, False)]
    for listed in ([], states[:1], states[1:], states[:1] * 2):
        proof = deepcopy(found.certificate) | {"behaviour": {"kind": claim, "states": listed}}
        is_true = (claim, values["b"], listed) == ("never-rests", 3, states[1:])
        assert check(model, proof).valid == is_true


def test_a_theorem_completes_the_count_and_gives_monomials():
    """Elimination reaches its bound on this tightly bound polymer."""
    lines = [f"X{n} + L{n % 6} <-> X{n + 1} ; 1e{n % 7}, 1e-{n % 3}" for n in range(30)]
    found = analyze("\n".join(lines), verify=False).steady_states
    assert (found.status, len(found.states), found.complete) == ("formulas", 1, True)
    [state] = found.states
    again = found.evaluate({s: state.amounts[s] for s in found.free})
    assert again == pytest.approx(state.amounts, rel=1e-9)


def test_no_run_contradicts_the_behaviour_of_a_random_model():
    tested = Counter()
    for seed in range(200, 280):
        draw = Random(seed)
        reactions, constants, start = random_model(draw)
        found = analyze(
            read(antimony(reactions, constants, start), format="antimony"), verify=False
        )
        if not found.behaviour:
            continue
        kind, holds_for = found.behaviour.kind, found.behaviour.holds_for
        moved = [s for s, fate in found.species.items() if fate.fate != "absent"]
        if holds_for != "these":
            start |= {s: draw.choice([0.3, 1, 2.5]) for s in moved}
        if holds_for == "all":
            constants = [k * draw.choice([0.4, 1, 2.5]) for k in constants]
        if (course := integrate(reactions, constants, start)) is None:
            continue
        for x in (course[s] for s in found.core) if kind == "settles" else ():
            assert np.ptp(x[LATE]) < 1e-6 + 0.5 * np.ptp(x[TIMES > 100]), seed
        if kind == "grows":
            assert max(x[-1] / (1e-9 + x[TIMES < 400].max()) for x in course.values()) > 1.3, seed
        tested[kind] += 1
    assert tested["settles"] >= 15
    assert tested["grows"] >= 3


@pytest.mark.parametrize("text", ["x' = x - 1", "x' = (x - 2)*(x + 1)\nx(0) = 2"])
def test_a_start_at_an_unstable_state_does_not_make_a_model_bounded(text):
    assert kind_of(text) != "never-rests"


def test_never_resting_names_the_bounds_within_which_it_holds():
    text = (
        "m' = (1 - m)/(1.1 - m) - 2*m/(0.1 + m)\nm(0) = 0.5\n"
        "x' = 1 - x - 30*m*x/(1 + 20*m^4) + x^2*y\ny' = 30*m*x/(1 + 20*m^4) - x^2*y"
    )
    found = analyze(text, verify=False)
    assert found.behaviour.kind == "never-rests"
    assert "as this one, with (1 - m) positive" in found.meaning
