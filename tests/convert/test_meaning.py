import re

import numpy as np
import pytest
from support import MODELS, trajectory

from sbml_wr import rates, realize

CYCLE = "A -> B ; 1\nB -> C ; 2\nC -> A ; 3\n"
SCHLOEGL = "0 <-> X ; 6, 11\n2 X <-> 3 X ; 6, 1"  # steady at 1, 2 and 3
SATURATED = "J1: A => B; 2*A/(1 + A); J2: B => A; B; A = 3; B = 0.5"
SWAP = "J1: A => B; k*A; J2: B => A; B; A = 3; B = 1; k = 1\n"
NOTHING = "Nothing new"
CASES = [
    (CYCLE, {}, "settles to a steady state that depends only on its conserved totals.*own"),
    ("0 <-> A ; 1, 2", {}, "settles to one and the same steady state"),
    (SCHLOEGL, {}, "at least one steady state.*need not settle.*none dies out"),
    (MODELS / "paper_1.xml", {"require": "complex-balanced"}, "settles to"),
    (MODELS / "burst.crn", {"allow": "conjugate"}, "steady state"),
    ("A -> B ; 1", {"require": "nothing"}, "no steady state and no periodic"),
    (MODELS / "lotka_volterra.crn", {"require": "nothing"}, f"{NOTHING}.*not weakly reversible"),
    ("A -> B ; 1\nB -> A + W ; 2", {"allow": "reduced"}, "the core settles.*set aside\\.$"),
    (CYCLE + "A + Z -> B + 2 Z ; 1\nZ = 0", {"allow": "reduced"}, "while the absent ones are zero"),
    (SATURATED, {"allow": "modulated"}, "^From any start.*no species of the model dies out"),
    (SWAP + "at time > 1: A = 5", {}, "^Without its events, from any start"),
    (SWAP + "at time > 1: k = 5", {}, f"{NOTHING}.*stay fixed"),
    (SWAP + "at time > 1: k = 5", {"ignore_events": True}, "^Without its events"),
    (MODELS / "lotka_volterra.crn", {"allow": "translated"}, "Nothing follows about stability"),
    (
        "A => B; A*exp(B); B => A; B; A = 1; B = 1",
        {"allow": "translated"},
        "flows into each complex",
    ),
    (SATURATED, {"allow": "translated"}, "^Formulas give all"),
    (MODELS / "lotka_volterra.crn", {}, f"^{NOTHING}.*does not say that it is unstable"),
    (CYCLE, {"require": "detailed-balanced"}, f"^{NOTHING}.*form that was asked for"),
    (MODELS / "michaelis_menten.crn", {}, "^The model has no steady state with all"),
    ("J: A => B; A/(1 + A); A = 1", {"allow": "translated"}, "never undone"),
    (SATURATED, {}, f"^{NOTHING}.*which is no fault"),
    ("J: A => B; delay(A, 1); A = 1", {}, f"^{NOTHING}.*as ODEs"),
    ("a' = (1 + a)^1000000000", {}, f"^{NOTHING}.*no evidence"),
]


@pytest.mark.parametrize(("model", "options", "pattern"), CASES)
def test_each_kind_of_result_says_what_it_means(model, options, pattern, monkeypatch):
    monkeypatch.setattr("sbml_wr.limits.EXPANDED_TERMS", 1000)
    result = realize(model, verify=False, **options)
    assert re.search(pattern, result.meaning), result.meaning
    assert 1 <= result.meaning.count(".") <= 2
    assert result.meaning in str(result)
    assert result.to_json()["meaning"] == result.meaning


def test_an_unconfirmed_network_promises_nothing(monkeypatch):
    monkeypatch.setattr("sbml_wr.simulation.trials.THRESHOLD", -1)
    result = realize(CYCLE, starts=0)
    assert result.status == "unverified"
    assert result.meaning.startswith("Do not rely")


def test_one_steady_state_is_promised_only_where_all_starts_end_in_one():
    """Schloegl's model is weakly reversible, and a switch."""
    for model, switches in (("0 <-> X ; 6, 11", False), (SCHLOEGL, True)):
        result = realize(model, verify=False)
        low, high = (trajectory(result.model.sbml, ["X"], 50, X=x)[-1, 0] for x in (0.5, 5))
        assert (high - low > 1) == switches
        assert ("does not switch" in result.meaning or "exactly one" in result.meaning) != switches


def test_no_steady_state_is_claimed_only_where_there_is_none():
    """On random linear models, against the kernel of their matrix."""
    from scipy.optimize import linprog

    random, claims = np.random.default_rng(1), 0
    for _ in range(25):
        matrix, lines = np.zeros((3, 3)), []
        for source in (0, 1, 2, random.integers(3)):
            made = random.integers(0, 2, 3) * random.integers(0, 2, 3) * (np.arange(3) != source)
            made[source] = 2 * random.integers(2)
            matrix[:, source] += made - np.eye(3)[source]
            target = " + ".join(f"{n} {s}" for n, s in zip(made, "ABC", strict=True) if n)
            lines.append(f"{'ABC'[source]} -> {target or 0} ; 1")
        if "has no steady state" in realize("\n".join(lines), verify=False).meaning:
            claims += 1
            assert linprog(np.zeros(3), A_eq=matrix, b_eq=np.zeros(3), bounds=(1, None)).status == 2
    assert claims >= 5


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("A <-> B", "The model has the ODEs of a weakly reversible network"),
        ("A -> B; A; B -> A; B; A = 1; B = 0; at time > 1: A = 2", "Within the verdict's provisos"),
        ("0 -> M\nM -> 0\nM -> M + P\nP -> 0", "at the constants that serve"),
        ("A -> B", "No change of the constants"),
        ("x'=-delay(x,1)\ndone", "Nothing new"),
    ],
)
def test_each_answer_of_rates_says_what_it_means(text, words):
    answer = rates(text)
    assert words in answer.meaning == answer.to_json()["meaning"]
    assert f"Means:  {answer.meaning}" in str(answer)
    assert 'class="meaning"' in answer.to_html()
