import copy
import json
import re
from functools import cache

import generators
import pytest
from brute_force import random_network
from support import MODELS, python

from sbml_wr import InputError, check, realize, write_certificate

TRAP = "A <-> B ; 1, 1\nB -> C ; 1\nC <-> 2 C ; 1, 1\nA <-> 0 ; 1, 1\n"


@cache
def verdicts(allow=""):
    networks = (random_network(seed, 2 + seed % 2, 5, 6) for seed in range(250))
    return [realize(generators.as_crn(rates), allow=allow, verify=False) for rates in networks]


def refutations(allow=""):
    """Each with its last claim alone."""
    for result in verdicts(allow):
        if result.status == "none":
            certificate = result.certificate
            yield result.model, certificate | {"claims": certificate["claims"][-1:]}


@pytest.mark.parametrize("allow", ["", "conjugate"])
def test_a_proof_fails_without_any_one_of_its_steps(allow):
    lengths = set()
    for model, certificate in refutations(allow):
        assert check(model, certificate)
        (claim,) = certificate["claims"]
        lengths.add(len(steps := claim["steps"]))
        for n in range(len(steps)):
            shorter = claim | {"steps": steps[:n] + steps[n + 1 :]}
            assert not check(model, certificate | {"claims": [shorter]})
    assert max(lengths) > 1


@pytest.mark.parametrize("allow", ["", "conjugate", "translated"])
def test_a_proof_fails_with_a_sign_flipped(allow):
    checked = 0
    for model, certificate in refutations(allow):
        last = certificate["claims"][0]["steps"][-1]
        for part in last.get("directions", [last]):
            part["u"] = {s: n[1:] if n[0] == "-" else f"-{n}" for s, n in part["u"].items()}
        assert not check(model, certificate)
        checked += 1
    assert checked > 20


@pytest.mark.parametrize("allow", ["", "conjugate"])
def test_no_refutation_holds_for_a_model_that_has_a_realization(allow):
    realizable = [result.model for result in verdicts(allow) if result][:15]
    assert len(realizable) == 15
    assert not any(check(model, c) for _, c in refutations(allow) for model in realizable)


def test_a_refutation_of_equivalence_is_none_of_conjugacy():
    certificate = realize(MODELS / "burst.crn").certificate
    certificate["claims"][0]["relation"] = "conjugate"
    assert not check(MODELS / "burst.crn", certificate)


@pytest.mark.parametrize(
    "damage",
    [
        lambda claim: claim["reactions"].pop(),
        lambda claim: claim["reactions"][0].update(rate="1000000000000001/1000000000000000"),
        lambda claim: claim["reactions"][0].update(rate=1.0),
        lambda claim: claim["reactions"].append(claim["reactions"][0]),
        lambda claim: claim.update(scaling={"X1": "2"}),
        lambda claim: claim.update(graph="reversible"),
        lambda claim: claim.update(exists=False),
        lambda claim: claim.pop("relation"),
    ],
)
def test_the_rates_of_a_found_network_must_be_exact(damage):
    certificate = realize(MODELS / "paper_1.crn", verify=False).certificate
    assert check(MODELS / "paper_1.xml", certificate)
    damage(certificate["claims"][0])
    assert not check(MODELS / "paper_1.xml", certificate)


def test_the_models_own_reactions_prove_nothing():
    model = MODELS / "michaelis_menten.crn"
    certificate = realize(model, require="nothing", verify=False).certificate
    assert check(model, certificate)
    certificate["claims"][0]["graph"] = "weakly-reversible"
    assert not check(model, certificate)


def test_a_translation_must_carry_each_flux():
    model = MODELS / "lotka_volterra.crn"
    certificate = realize(model, allow="translated", verify=False).certificate
    assert check(model, certificate)
    wrong = copy.deepcopy(certificate)
    first, second, _ = wrong["claims"][-1]["fluxes"]
    first["origin"], second["origin"] = second["origin"], first["origin"]
    assert not check(model, wrong)


def test_a_stored_certificate_of_version_1_opens():
    stored = """{"format": "sbml-wr certificate", "version": 1, "ignore_events": false,
     "model": {"id": "m", "sha256": ""},
     "claims": [{"relation": "equivalent", "graph": "weakly-reversible", "exists": false,
       "complexes": null, "excluded": [], "steps": [{"rule": "monotone", "u": {"P": "1"}}]}]}"""
    assert check(MODELS / "michaelis_menten.crn", json.loads(stored))
    with pytest.raises(InputError, match="version 4"):
        check(MODELS / "michaelis_menten.crn", json.loads(stored) | {"version": 4})


def test_checking_loads_no_solver_and_no_search(tmp_path):
    write_certificate(realize(TRAP), tmp_path / "proof.json")
    code = """import sys, sbml_wr
assert sbml_wr.check(*sys.argv[1:])
print(*sys.modules)"""
    loaded = python(code, TRAP, tmp_path / "proof.json").stdout.split()
    search = (
        "sbml_wr.solvers",
        "sbml_wr.realization.search",
        "sbml_wr.convert.search",
        "scipy",
        "gurobipy",
    )
    assert "sbml_wr.realization.rules.checker" in loaded
    assert not [name for name in loaded if name.startswith(search)]


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (
            'bind: A => B; A; A = 1; B = 0; bind is "Docking"',
            [
                "reaction bind (Docking)",
                "nothing",
                "every possible set of complexes",
                "all rate constants",
            ],
        ),
        ("grow: A => 2 A; A; die: A => ; 0.5*A; in_: => A; 1; A = 1", ["offsets or outweighs"]),
        (
            "up: => A; 1; down: A => ; B; b: -> B; 1 - B; A = 1; B = 1",
            ["reaction down", "not in its rate"],
        ),
        (MODELS / "lotka_volterra.crn", ["reaction R1", "no monomial"]),
        (
            "A -> B; A*E - B; -> E; 1 - E; A = 1; B = 1; E = 1",
            ["written graph is weakly reversible"],
        ),
    ],
)
def test_reasons_are_in_the_models_own_terms(model, words):
    result = realize(model)
    assert result.status == "none"
    assert [word for word in words if word not in result.message] == []


def test_long_weights_are_shown_as_shares():
    message = realize("A -> 2.000001 B ; 1\nB -> 0.7654321 A ; 1").message
    assert not re.search(r"[0-9]{7}|e\+", message)


def test_a_residue_of_a_cancellation_is_warned_of():
    result = realize("x' = y - x\ny' = x - y + 0.3333333333333333*x*y - x*y/3")
    assert result.status == "none"
    assert "may rest on rounding" in " ".join(result.warnings)
    assert not realize("x' = y - x\ny' = x - y - 1e-16*x*y").warnings
