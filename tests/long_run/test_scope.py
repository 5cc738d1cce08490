"""Each sentence on what a claim holds for is taken at its word, and tested by integration."""

import json
import re
from collections import Counter
from copy import deepcopy
from random import Random
from types import SimpleNamespace

import pytest
from long_run.test_random_models import antimony, assert_fate, integrate, random_model

from sbml_wr import analyze, check, rates, read, realize

VERBS = {"persist": "persists", "vanish": "vanishes", "absent": "absent", "accumul": "accumulates"}


def with_catalyst(draw):
    """E multiplies one rate, and no reaction changes it."""
    reactions, constants, start = random_model(draw)
    if reactions:
        left, right, law = reactions.pop(draw.randrange(len(reactions)))
        reactions.append(([*left, "E"], [*right, "E"], f"E*{law}"))
    return reactions, constants, start | {"E": draw.choice([0.5, 2])}


def redrawn(draw, scope, constants, start):
    """Change all that the sentence lets vary. Without a word on it, that is the catalyst too."""
    if "all rate constants" in scope:
        constants = [k * draw.choice([0.2, 1, 5]) for k in constants]
    if "all positive starts" not in scope:
        return constants, start
    kept = re.findall(r"in which ([A-E, ]+) starts? at zero|amounts? of ([A-E, ]+)", scope)
    kept = "".join(map("".join, kept))
    high = 1.4 if "is positive" in scope or "are positive" in scope else 5
    return constants, {s: x if s in kept else draw.choice([0.1, high]) for s, x in start.items()}


def claims_in(message):
    for names, verb in re.findall(
        r"((?:[A-E](?:, | and )?)+) ((?:is|are|only)? ?[a-z ]+)", message
    ):
        fate = next((fate for stem, fate in VERBS.items() if stem in verb), None)
        bounded = True if "bounded" in verb else False if "without bound" in verb else None
        for s in re.findall("[A-E]", names) if fate or bounded is not None else ():
            yield s, SimpleNamespace(fate=fate, bounded=bounded)


def put_to_the_test(draw, message, reactions, constants, start):
    said, _, scope = message.partition(" holds ")
    course = integrate(reactions, *redrawn(draw, scope, constants, start))
    claims = list(claims_in(said)) if course else []
    for s, claim in claims:
        assert_fate(course[s], claim)
    return len(claims)


def test_each_scope_holds_wherever_it_says():
    tested = Counter()
    for seed in range(70):
        draw = Random(seed)
        drawn = with_catalyst(draw)
        model = read(antimony(*drawn), format="antimony")
        certificate = analyze(model, verify=False).certificate
        for width in ("all", "all-starts") if certificate else ():
            claims = {
                s: {fact: own for fact, own in facts.items() if own == width}
                for s, facts in certificate["claims"].items()
            }
            if any(claims.values()):
                proof = {key: certificate[key] for key in KEYS} | {"claims": claims}
                tested[width] += put_to_the_test(draw, check(model, proof).message, *drawn)
    assert min(tested["all"], tested["all-starts"]) >= 10


KEYS = (
    "format", "version", "ignore_events", "keep_parameters", "claims", "complements", "stages",
)  # fmt: skip


def mutated(draw, certificate, other):
    proof = deepcopy({key: certificate[key] for key in KEYS})
    stage, s = draw.choice(proof["stages"]), draw.choice([*proof["claims"]])
    match draw.randrange(6):
        case 0:
            proof["claims"][s].pop(draw.choice([*proof["claims"][s]]))
        case 1:
            proof["claims"] = {s: dict.fromkeys(proof["claims"][s], "all")}
        case 2:
            stage["steps"] = stage["steps"][1:]
        case 3:
            stage["for"] = draw.choice(["all", "all-starts"])
        case 4:
            stage["steps"] = draw.choice(other["stages"])["steps"]
        case 5:
            proof["claims"] = {s: {"bounded": "all"}} | other["claims"]
    return proof


def test_whatever_check_confirms_of_a_changed_certificate_is_true():
    verdicts, other = Counter(), None
    for seed in range(100, 145):
        draw = Random(seed)
        drawn = with_catalyst(draw)
        model = read(antimony(*drawn), format="antimony")
        certificate = analyze(model, verify=False).certificate
        if not certificate or not certificate["claims"]:
            continue
        found = [check(model, mutated(draw, certificate, other or certificate)) for _ in range(6)]
        verdicts.update(map(bool, found))
        for message in sorted({verdict.message for verdict in found if verdict}):
            verdicts["claims"] += put_to_the_test(draw, message, *drawn)
        other = certificate
    assert min(verdicts[True], verdicts[False], verdicts["claims"]) >= 20


CATALYSED = "Enz -> Enz + A; Enz\nA -> ; A\nEnz = 1; A = 1"
COMPUTED = "-> A; T\nA -> ; A\nT = 2*A; A = 1"


@pytest.mark.parametrize(("text", "name"), [(CATALYSED, "Enz"), (COMPUTED, "T")])
def test_every_question_names_a_hidden_total(text, name):
    analysis, result = analyze(text, verify=False), realize(text, verify=False)
    assert not analysis.steady_states.robust
    sentences = [result.meaning, *(theorem.conclusion for theorem in result.theorems)]
    sentences += [check(text, found.certificate).message for found in (analysis, result)]
    sentences.append(str(analysis.steady_states))
    for sentence in sentences:
        assert re.search(rf"[Ww]ith .*\b{name}\b", sentence), sentence
    assert "one and the same" not in result.meaning


@pytest.mark.parametrize("keep", [False, True])
def test_robust_is_what_no_total_moves(keep):
    """A is k2/k1 whatever Enz is, and X follows Enz."""
    text = (
        "A + B -> 2 B; k1*Enz*A*B\nB -> A; k2*Enz*B\nEnz -> Enz + X; Enz\nX -> ; X\n"
        "k1 = 2; k2 = 1; Enz = 3; A = 2; B = 1; X = 1"
    )
    assert analyze(text, keep_parameters=keep, verify=False).steady_states.robust == {"A": 0.5}


@pytest.mark.parametrize("name", "DPZ")
def test_robustness_does_not_depend_on_names(name):
    text = f"A <-> B ; 3, 2\nA + B <-> 2 C ; 5, 2\nC <-> A + {name} ; 1, 1"
    robust = analyze(text, verify=False).steady_states.robust
    assert robust == {name: pytest.approx(15**0.5 / 2)}


@pytest.mark.parametrize(
    "zero",
    ["sqrt(tanh(X)^2) - tanh(X)", "(tanh(X)^4)^0.25 - tanh(X)", "sqrt(X*Y)*sqrt(X/Y) - X"],
)
def test_a_root_does_not_cancel_where_its_variable_goes_negative(zero):
    found = analyze(f"X' = -1\nY' = -1\nZ' = {zero} - Z\nZ(0) = 5", verify=False)
    assert found.species["Z"].fate is None


def test_a_rate_that_may_lose_its_value_gets_a_warning():
    found = analyze("-> X; sqrt(5 - time)\nY -> ; Y\nX = 1; Y = 1", verify=False)
    assert "sqrt(5 - time) is not proved to have a value" in " ".join(found.warnings)


@pytest.mark.parametrize(("law", "most"), [("k*r", 2), ("k/r", 0.5)])
def test_rates_gives_the_range_of_a_parameter_in_all_its_uses(law, most):
    text = (
        f"-> M; a\nM -> ; d*M\nM -> M + P; {law}*M\nP -> ; k*P\nM=1; P=1; a=1; d=1; r=0.5; k=0.25"
    )
    assert rates(text).parameter_ranges["k"].high == rates(text).ranges["k"].high == most
    assert realize(text.replace("k=0.25", f"k={most}"), verify=False)
    assert not realize(text.replace("k=0.25", f"k={most * 1.01}"), verify=False)


@pytest.mark.parametrize("k", ["piecewise(k, q > 1, 0)", "floor(q)", "max(q - 1, 0)"])
def test_always_has_a_proviso_where_a_parameter_can_switch_a_reaction_off(k):
    found = rates(f"A -> B; {k}*A\nB -> A; k*B\nA = 1; B = 1; k = 1; q = 2")
    assert "if no term is switched on or off" in found.message
    assert "no measured value" not in found.meaning


def test_the_proviso_on_time_needs_no_values():
    assert "time" in rates("A -> B; k*exp(-time)*A\nB -> A; B\nA = 1; B = 1").message


@pytest.mark.parametrize("law", ["1 - exp(-G)", "1 - exp(-G^2)", "1 - 2^(-G)"])
def test_a_sum_is_read_in_parts_where_it_would_overdraw_as_a_whole(law):
    found = analyze(f"G' = 3 - 2*({law}) - G\nH' = G - H", verify=False)
    assert found.species["H"].holds_for in ("all", "all-starts")


def test_a_root_splits_at_positive_steady_states_but_leaves_nothing_absent():
    text = "X' = W - 2\nW' = 1 - W\nY' = X - Y\nZ' = {} - Z\nZ(0) = 0"
    assert analyze(text.format("1 + (X*Y)^1.5"), verify=False).steady_states.status == "none"
    found = analyze(text.format("sqrt(X*Y)*sqrt(X/Y) - X"), verify=False)
    assert found.steady_states is None


@pytest.mark.parametrize(
    ("assigned", "rate"),
    [
        ("1/(1 + exp(k*V))", "X*(h - 0.6)"),
        ("k*V", "0.25 + h - X"),
        ("k*V", "1 - X*(1 + h)"),
        ("k*V", "-h*X"),
        ("k*W", "-h*X"),
        ("k*R", "-h*X"),
    ],
)
def test_a_constant_computed_from_a_negative_start_is_not_taken_as_positive(assigned, rate):
    text = f"V = -1; k = 1; W = 2*V; R := V; h = {assigned}; X = 1\nV' = -V; W' = -W; X' = {rate}"
    x = analyze(text, keep_parameters=True, verify=False).species["X"]
    is_growing = rate != "0.25 + h - X"
    assert not x.bounded if is_growing else x.fate != "persists"


def test_ranges_and_provisos_are_in_the_unit_that_the_user_sees():
    found = analyze("compartment C = 10; species X in C = 1; X' = X*ln(2/X)", verify=False)
    assert "from 1 to 2," in found.species["X"].why_bounded
    assert found.species["X"].why_fate.endswith("below 1")
    text = "compartment C = 10; species M in C = 0.5\n-> M; C*(1 - M)/(1.1 - M)\nM -> ; C*M"
    assert "(10 - amount of M)" in str(analyze(text, verify=False))


@pytest.mark.parametrize(("rate", "trend"), [("-1", "falling"), ("2 - Y", "growing")])
def test_a_run_that_leaves_for_good_is_told_with_its_direction(rate, trend):
    found = analyze(f"X = -1; X' = {rate}; Y = -1; Y' = -Y")
    assert f"keeps {trend} in X" in str(found)


def test_check_names_a_complement_by_its_form_and_not_by_its_label():
    text = "-> M; (1 - M)/(1.1 - M)\nM -> ; M\nM = 0.5"
    proof = json.dumps(analyze(text, verify=False).certificate | {"uniqueness": None})
    checked = check(text, json.loads(proof.replace("(1 - M)", "(9 - M)")))
    assert "in which (1 - M) is positive" in checked.message
