"""`check` refuses a certificate of steady states with any part changed."""

import copy
import json

import pytest

import sbml_wr

CYCLE = "X -> Xp ; 2\nXp + Y <-> C ; 3, 7\nC -> X + Yp ; 4\nX + Yp -> X + Y ; 5"
ROOT = "A' = 1 - A - B; B' = A*(3 - A) - 1 + (1 - A - B)*B; A = 1; B = 1"
TWO = "0 -> A ; 6\nA -> 0 ; 5\n2 A -> 3 A ; 1\nA -> A + B ; 2\nB -> 0 ; 3\nA + B <-> C ; 1, 2"
NONE = "J1: => A; 2; J2: A => ; B; J3: => B; A/(1 + A); J4: B => ; B; A = 1; B = 1"
NAMES = "0 -> S ; b\nS -> 0 ; m\nS + I -> 2 I ; beta\nI -> 0 ; g"


def certificate_of(model):
    return json.loads(json.dumps(sbml_wr.analyze(model, verify=False).certificate))


def changed(part):
    """Each way to change one number, name or operator, or to drop one entry."""
    if isinstance(part, list):
        for i, entry in enumerate(part):
            yield part[:i] + part[i + 1 :]
            yield from ([*part[:i], other, *part[i + 1 :]] for other in changed(entry))
    else:
        yield from (other for other in ("17/3", "A", "plus", None) if other != part)


@pytest.mark.parametrize("model", [CYCLE, ROOT, TWO, NAMES], ids=range(4))
def test_no_part_of_the_claim_can_change(model):
    certificate = certificate_of(model)
    read = sbml_wr.read(model)
    assert sbml_wr.check(read, certificate).valid
    own = certificate["steady_states"]
    keys = ("free", "formulas", "equations", "conditions")
    forged = [{key: other} for key in keys for other in changed(own[key])]
    forged += [{"status": s} for s in ("none", "formulas", "all") if s != own["status"]]
    forged += [{"steps": own["steps"][:-1]}, {"sums": own["sums"][:-1]}]
    assert len(forged) > 20
    for change in forged:
        assert not sbml_wr.check(read, certificate | {"steady_states": own | change}).valid, change


@pytest.mark.parametrize(("model", "before", "after"), [(CYCLE, "5", "6"), (NONE, "2;", "0.5;")])
def test_it_holds_for_its_own_model_only(model, before, after):
    other = model.replace(before, after)
    own = certificate_of(model)["steady_states"]
    assert not sbml_wr.check(other, certificate_of(other) | {"steady_states": own}).valid


def test_formulas_that_solve_the_odes_but_miss_a_state_are_refused():
    model = "0 -> A ; 6\nA -> 0 ; 5\n2 A -> 3 A ; 1"
    certificate = certificate_of(model)
    for steps in ([], [{"rule": "solve", "equation": 0, "species": "A"}]):
        forged = copy.deepcopy(certificate)
        forged["steady_states"] |= {
            "status": "formulas", "free": [], "formulas": [["A", "2"]], "equations": [],
            "steps": [{"rule": "isolate", "equation": 0}, *steps],
        }  # fmt: skip
        assert not sbml_wr.check(model, forged).valid


def test_an_ode_cannot_be_left_out():
    model = "0 <-> A ; 1, 1\n0 <-> B ; 1, 1"
    certificate = certificate_of(model)
    certificate["steady_states"] |= {
        "free": ["B"], "formulas": [], "equations": [["plus", "A", "-1"]], "status": "implicit",
        "sums": [{"A": "1"}], "steps": [],
    }  # fmt: skip
    assert "do not give all the ODEs" in sbml_wr.check(model, certificate).message
