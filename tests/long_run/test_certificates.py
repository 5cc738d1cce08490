"""`check` refuses a proof of the long run that was changed, or is of another model."""

from copy import deepcopy

import pytest

from sbml_wr import analyze, check, read

MODELS = {
    "monotone": "E + S <-> C; 1, 2\nC -> E + P; 1",
    "exhausted": "A + B -> C; 1\nC -> B; 1",
    "siphons": "A + E <-> C; 1, 1\nC -> B + E; 1\nB + F <-> D; 1, 1\nD -> A + F; 1",
    "drained": "0 -> A; 1\nA + B <-> C; 1, 1\nA -> 0; 1\n0 -> B; 1\nB -> 0; 1\nC -> 0; 1",
    "grows": "0 -> A; 1\nA -> A + B; 1",
    "network": "2 A + B -> 3 A; 1\n3 A -> B; 1\nB -> 2 A + B; 1",
}


def proved(text):
    model = read(text, format="crn")
    certificate = analyze(model, verify=False).certificate | {"steady_states": None}
    assert check(model, certificate)
    return model, certificate


def variants(certificate, rule):
    """Copies, each with one of its steps by that rule."""
    found = []
    for n, stage in enumerate(certificate["stages"]):
        for m, step in enumerate(stage["steps"]):
            if step["rule"] == rule:
                copy = deepcopy(certificate)
                found.append((copy, copy["stages"][n]["steps"][m]))
    assert found
    return found


@pytest.mark.parametrize("rule", ["monotone", "exhausted", "siphons", "drained", "grows"])
def test_a_changed_sign_fails(rule):
    model, certificate = proved(MODELS[rule])
    for copy, step in variants(certificate, rule):
        if step["sums"]:
            s, weight = next(iter(step["sums"][0].items()))
            step["sums"][0][s] = weight[1:] if weight.startswith("-") else f"-{weight}"
            assert not check(model, copy)


def test_each_missing_branch_fails():
    model, certificate = proved(MODELS["siphons"])
    [(copy, step)] = variants(certificate, "siphons")
    branches = step["branches"]
    assert len(branches) > 2
    for n in range(len(branches)):
        step["branches"] = branches[:n] + branches[n + 1 :]
        assert not check(model, copy)


def test_a_changed_rate_of_a_network_fails():
    model, certificate = proved(MODELS["network"])
    for copy, step in variants(certificate, "network"):
        step["shares"][0][0]["rate"] = "7"
        assert not check(model, copy)


@pytest.mark.parametrize("rule", [rule for rule in MODELS if rule != "monotone"])
def test_the_steps_of_each_rule_are_needed(rule):
    model, certificate = proved(MODELS[rule])
    for stage in certificate["stages"]:
        stage["steps"] = [step for step in stage["steps"] if step["rule"] not in (rule, "limits")]
    assert not check(model, certificate)


def test_a_claim_beyond_the_steps_fails():
    model, certificate = proved("S + I -> 2 I; 1\nI -> S; 3\nS(0) = 1\nI(0) = 1")
    assert certificate["claims"]["I"]["vanishes"] == "these"
    for fact, generality in [("vanishes", "all"), ("persists", "these"), ("absent", "these")]:
        copy = deepcopy(certificate)
        copy["claims"]["I"][fact] = generality
        assert not check(model, copy)


def test_it_fails_for_a_model_with_another_fate():
    text = "S + I -> 2 I; 1\nI -> S; 3\nS(0) = {}\nI(0) = 1"
    assert not check(text.format(9), proved(text.format(1))[1])


@pytest.mark.parametrize(
    ("text", "scope"),
    [
        ("0 <-> A; 1, 1", "all rate constants and all positive starts"),
        ("S + I -> 2 I; 1\nI -> S; 3\nS(0) = 1\nI(0) = 1", "at least for these rate constants"),
        ("M' = 2*(1 - M)/(2 - M) - M\nM(0) = 0.5", "in which (1 - M) is positive"),
    ],
)
def test_check_says_for_what_the_claims_hold(text, scope):
    assert scope in check(text, analyze(text, verify=False).certificate).message
