"""Reduced and modulated networks, hidden in random models and recovered."""

import copy
import random
import re
from functools import cache

import numpy as np
import pytest
from support import assert_follows, edges, trajectory

from sbml_wr import InputError, check, enumerate_realizations, read, realize, verify, write
from sbml_wr.convert.search.ladder import LADDER, Rung
from sbml_wr.errors import LimitReached

ENZYMES = "J1: S => P; V*S/(K + S); J2: P => S; P/(1 + P + S); V = 2; K = 0.5; S = 1; P = 0.5\n"
WASTE = "J1: => A; v; J2: A => W; k*A; J3: A + Z => 2 Z; A*Z; v = 2; k = 1; A = 1; W = 0; Z = 0\n"
BURST = "=> M; 2; M => 2 P; M; P => W; 0.5*P; M = 1; P = 1; W = 0\n"
SPECIES = "ABC"


def disguised(seed, denominators, extras):
    """A cycle of complexes, each reaction split into one step for each species."""
    draw = random.Random(seed)
    complexes = draw.sample([c for c in np.ndindex(3, 3, 2) if any(c)], draw.randint(2, 4))
    lines = [f"{s} = {draw.uniform(0.5, 2):.2f}" for s in SPECIES]
    for y, t in zip(complexes, complexes[1:] + complexes[:1], strict=True):
        rate = f"{draw.randint(1, 9)}" + "".join(
            f"*{s}^{n}" for s, n in zip(SPECIES, y, strict=True)
        )
        if denominators:
            below = f"{draw.randint(1, 5)} + {draw.choice(SPECIES)}^{draw.randint(1, 2)}"
            rate += f"/({below} + Z)" if extras else f"/({below})"
        for s, a, b in zip(SPECIES, y, t, strict=True):
            step = f"=> {s}" if b > a else f"{s} => {'W' * extras}"
            lines += [f"{step}; {abs(b - a)}*{rate}"] * (a != b)
    if extras:
        lines += ["Z + A => 2 Z; A*Z", "=> U; W", "W = 0; U = 0; Z = 0"]
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(("denominators", "extras"), [(True, False), (False, True), (True, True)])
def test_a_disguised_network_is_recovered(seed, denominators, extras):
    model = disguised(seed, denominators, extras)
    result = realize(model, allow="reduced,modulated", verify=False)
    assert (result.status, result.network.weakly_reversible) == ("found", True)
    assert result.relation in ("modulated", "equivalent") if not extras else result.set_aside
    assert check(model, result.certificate)
    if seed < 2:
        assert_follows(result, result.model.species, end=2)


@pytest.mark.parametrize("keep", [False, True])
@pytest.mark.parametrize(
    ("model", "extra"),
    [
        (WASTE, ""),
        (WASTE, "compartment c = 3; species A in c, W in c, Z in c"),
        (WASTE, "at (time > 2): k = 3, W = 0, A = 2*A"),
        (WASTE, "k = 2*v; clock' = A^2/(1 + A); clock = 0"),
        (WASTE, "k = 1 + W; W = 2"),
        (WASTE, "compartment c = 3; species W in c; u' = A; u = 1; W = 2; k = u/W"),
        (ENZYMES, ""),
        (ENZYMES, "u' = S; u = 0.5; K = u"),
        (ENZYMES, "compartment c = 3, d = 0.5; species S in c, P in d"),
        (ENZYMES, "J3: S => P; ln(3)*S/(2^0.5 + P)"),
        (ENZYMES, "at (time > 2): K = 3, S = 2"),
        (ENZYMES, "K = V/4; J3: S => P; S*exp(-P)*(2 + sin(time))"),
        (ENZYMES, "J3: S => P + W; S/(K^0.5 + S^2); W = 0"),
    ],
)
def test_the_output_follows_the_model(model, extra, keep):
    result = realize(model + extra, allow="all", keep_parameters=keep, verify=False)
    assert result.relation == ("reduced" if model is WASTE else "modulated"), result.message
    changes = (
        {"V" if model is ENZYMES else "v": 3}
        if keep and "= V/4" not in extra and "2*v" not in extra
        else {}
    )
    assert_follows(result, result.model.species, **changes)
    assert not result.certificate or check(model + extra, result.certificate)


def test_reduced_says_what_was_set_aside_and_what_the_theorems_are_about(tmp_path):
    result = realize(WASTE, allow="reduced")
    assert (result.status, result.set_aside) == ("found", (("Z",), ("W",)))
    assert result.to_json()["set_aside"] == {"absent": ["Z"], "accumulating": ["W"]}
    assert all("of the core" in statement.conclusion for statement in result.theorems)
    assert trajectory(result.sbml, ["W"], 10)[-1, 0] > 10
    write(result, tmp_path / "out.xml")
    assert verify(WASTE, tmp_path / "out.xml")
    with pytest.raises(InputError, match="crn"):
        write(result, tmp_path / "out.crn")


def test_reduced_is_conjugate_only_if_that_is_allowed():
    assert realize(BURST, allow="reduced").status == "none"
    result = realize(BURST, allow="reduced,conjugate")
    assert (result.relation, result.scaling.keys()) == ("reduced", {"M", "P"})
    assert check(BURST, result.certificate)


@pytest.mark.parametrize(
    "extra", ["Z = 1e-30", "at (time > 5): Z = 1", "=> Z; 1e-30", "at (W > 3): A = 0"]
)
def test_what_bears_on_the_core_is_not_set_aside(extra):
    proof = realize(WASTE, allow="reduced", verify=False).certificate
    assert not check(WASTE + extra, proof)
    assert not realize(WASTE + extra, allow="reduced", verify=False)


def test_a_certificate_cannot_hold_a_species_at_zero_that_the_core_makes():
    """Y and Z are both absent, but a core that has Y is about starts with Y, which makes Z."""
    model = "=> A; 1; A => ; A; Y + A => Y; Y*A; Y => Y + Z; Y; Y => ; Y; A = 1; Y = 0; Z = 0"
    proof = copy.deepcopy(realize(model, allow="reduced", verify=False).certificate)
    assert check(model, proof)
    proof["claims"] = [proof["claims"][0] | {"core": {"absent": ["Z"], "accumulating": []}}]
    assert "sets aside bear on the rest" in check(model, proof).message


def test_a_species_is_not_absent_for_a_parameter_that_is_kept():
    model = WASTE + "=> Z; leak; leak = 0"
    assert realize(model, allow="reduced", verify=False)
    assert not realize(model, allow="reduced", keep_parameters=True, verify=False)


@pytest.mark.parametrize(
    ("model", "permanent"),
    [
        (ENZYMES, True),
        ("=> S; 2; S => ; S/(1 + S); S = 1", False),  # it grows without bound
        (ENZYMES + "at (time > 1): V = 0", False),
        ("S => P; S/(S + P^2); P => S; P; S = 1; P = 1", False),
    ],
)
def test_permanence_only_where_the_bounds_are_proved(model, permanent):
    result = realize(model, allow="modulated", verify=False)
    assert result.relation == "modulated"
    assert [s.name.split()[0] for s in result.theorems] == ["Permanence"] * permanent


@cache
def modulated_nones():
    return list(_modulated_nones())


def _modulated_nones():
    for seed in range(40):
        model = disguised(seed, True, False) + disguised(seed + 100, True, False).split("\n", 4)[4]
        if (result := realize(model, allow="modulated", verify=False)).status == "none" and read(
            model
        ).obstacles:
            yield model, result


def test_each_modulated_none_has_a_proof_that_needs_its_last_step():
    nones = modulated_nones()
    assert len(nones) > 12
    for model, result in nones:
        proof = copy.deepcopy(result.certificate)
        assert check(model, proof), model
        assert proof["version"] == 2
        proof["claims"][-1]["steps"].pop()
        assert not check(model, proof)


def test_no_refutation_holds_for_a_model_that_has_a_modulated_network():
    for seed, (_, result) in enumerate(modulated_nones()):
        assert not check(disguised(seed, True, False), result.certificate)


@pytest.mark.parametrize("damage", ["drop", "negate", "retarget"])
def test_the_shares_of_a_modulated_network_must_give_its_terms(damage):
    proof = copy.deepcopy(realize(ENZYMES, allow="modulated", verify=False).certificate)
    shares = proof["claims"][-1]["shares"]
    if damage == "drop":
        shares.pop()
    elif damage == "negate":
        shares[0][0]["rate"] = "-1"
    else:
        shares += [
            [shares[0][0] | {"target": {}}],
            [shares[0][0] | {"source": {}, "target": {"S": "1"}}],
        ]
    assert not check(ENZYMES, proof)


@pytest.mark.parametrize("law", ["S/(P - 2)", "piecewise(1, S > 1, 0)", "S*sin(P)"])
def test_a_rate_of_another_form_gives_no_none(law):
    result = realize(ENZYMES + f"J3: S => P; {law}", allow="modulated", verify=False)
    assert result.status == "unsupported"


@pytest.mark.parametrize("allow", ["reduced", "modulated"])
def test_objectives_exclusions_and_enumeration(allow):
    rate = "/(1 + A)" if allow == "modulated" else ""
    waste = " + W" if allow == "reduced" else ""
    model = f"2 A => A + B{waste}; A^2{rate}; A + B => 2 B; A*B{rate}; 2 B => 2 A; B^2{rate}\n"
    model += "A = 1; B = 1; W = 0"
    every = [set(r.network.reactions) for r in enumerate_realizations(model, allow=allow)]
    sparse = realize(model, allow=allow, objective="sparse")
    assert (sparse.relation, len(sparse.network.reactions)) == (allow, min(map(len, every)))
    assert len(every) > 1
    without = realize(model, allow=allow, exclude="2 A -> 2 B", verify=False)
    assert edges("2 A -> 2 B") <= every[0] - set(without.network.reactions)


def test_balance_is_refused_for_modulated_rates():
    with pytest.raises(InputError, match="needs constant rates"):
        realize(ENZYMES, allow="modulated", require="complex-balanced")


def test_all_tries_each_in_order_and_released_calls_keep_their_meaning():
    assert realize(WASTE, allow="all", verify=False).relation == "reduced"
    assert realize(WASTE, allow="conjugate,translated").status == "none"
    assert realize(ENZYMES, allow="conjugate,translated", verify=False).relation == "translated"


@pytest.mark.parametrize("name", ["reduced", "modulated"])
@pytest.mark.parametrize(
    ("model", "status"),
    [("S => P; S*P/(1 + S); P => S; P^2; S = 1; P = 1", "found"), ("=> W; 1; W = 0", "undecided")],
)
def test_a_limit_in_one_reading_hides_no_translation_and_ends_in_no_none(
    name, model, status, monkeypatch
):
    def too_large(question):
        raise LimitReached("It is too large.")

    monkeypatch.setitem(LADDER, name, Rung(too_large))
    result = realize(model, allow=[name, "translated"], verify=False)
    assert result.status == status
    assert re.search(f"{name}.* is not known|not known whether a {name}", result.message)


@pytest.mark.parametrize("allow", ["reduced,modulated", "all"])
def test_a_none_gives_the_reason_for_the_core_too(allow):
    model = "A => ; A; => W; A/(1 + A); A = 1; W = 0"
    result = realize(model, allow=allow)
    assert "The core, without W, has none either: A is consumed" in result.message
    assert "No smaller core" not in result.message
    assert "each term w*x^y/D" in result.message


def test_the_none_of_a_polynomial_core_stands_whatever_the_waste_does():
    model = "A => W; A; => W; sin(A); A = 1; W = 0"
    result = realize(model, allow="reduced,modulated")
    assert (result.status, result.set_aside) == ("none", ((), ("W",)))
    assert check(model, result.certificate)


def test_the_advice_leaves_out_no_relation_that_helps():
    model = ENZYMES + "=> W; S; W = 0"
    assert "--allow all" in realize(model, allow="translated").message
    assert realize(model, allow="all", verify=False).relation == "modulated"


def test_the_reason_for_the_core_has_its_own_scope():
    model = "=> A; 1; A => ; A; => W; A/(1 + A); A = 1; W = 0"
    result = realize(model, allow="reduced,modulated", exclude="A -> 0")
    assert "has none either, but that covers only the 2 candidate complexes" in result.message
    model = "=> M; 2; M => M + P; k*M; M => ; M; P => W; P; k = 0.5; M = 1; P = 1; W = 0"
    result = realize(model, allow="reduced,translated", keep_parameters=True)
    assert "The core, without W, has none for all parameter values" in result.message


def test_modulating_factors_are_shown_in_short_numbers():
    model = "A => B; 1.1*A/(0.93 + A); B => A; B; A = 1; B = 1"
    assert "A -> B ; 1.1828/(1 + 1.07527*A)" in str(realize(model, allow="all", verify=False))


@pytest.mark.parametrize("rate", ["k*A", "k*A/(1 + A)"])
def test_options_may_name_species_that_are_set_aside(rate):
    model = WASTE.replace("k*A", rate)
    options = {"allow": "reduced,modulated", "add_complex": ["A + W", "1/3 A"], "verify": False}
    assert realize(model, exclude="A -> W", **options).set_aside
    assert next(iter(enumerate_realizations(model, exclude="A -> W", **options))).set_aside
    without = realize(model, exclude="W <- A -> 0", **options)
    assert not edges("A -> 0") & set(without.network.reactions)
    with pytest.raises(InputError, match="Q is none of the species"):
        realize(model, exclude="A -> Q", **options)


@pytest.mark.parametrize("model", [WASTE, ENZYMES])
def test_a_rate_that_is_zero_is_pointed_out(model):
    a = "A" if model is WASTE else "S"
    left_out = realize(model + f"J9: {a} => ; j*{a}; j = 0", allow="all", verify=False)
    assert [w for w in left_out.warnings if re.search("rate is zero.*: J9[.]", w)]
    model = model.replace("V = 2", "V = 0").replace("k = 1", "k = 0")
    kept = realize(model, allow="all", keep_parameters=True, verify=False)
    assert (kept.relation in ("reduced", "modulated"), kept.theorems) == (True, [])
    assert "zero" in " ".join(kept.warnings)
