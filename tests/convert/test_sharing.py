import copy
from itertools import accumulate
from random import Random

import numpy as np
import pytest
from support import assert_follows, libsbml_errors

from sbml_wr import check, realize
from sbml_wr.convert.search.translation import ordering
from sbml_wr.convert.search.translation.shaping import least_complexes
from sbml_wr.exact.complexes import add, make_complex

# No graph with one edge for each flux has these cycles without rescaling.
PATHWAY = """J1: => A; V/(1 + B); J2: A -> B; k*(A - B); J3: 2 B => ; B^2; J4: A + B => ; A*B
    J5: 3 A => B; A^3; A = 1; B = 1; V = 2; k = 3; total := J1 + J2"""


def translated(model, **options):
    return realize(model, **{"allow": "translated", "verify": False, **options})


def test_a_shared_flux_keeps_the_dynamics_and_the_parameters():
    result = translated(PATHWAY, verify=True, keep_parameters=True)
    assert result.verification.passed
    assert result.network.weakly_reversible
    assert "J1" in result.to_json()["translation"]["shared"]
    assert "shares the rate of J1" in result.message
    assert not libsbml_errors(result.sbml)
    assert_follows(result, ["A", "B", "total"], V=0.7, k=1.3)


def test_the_objective_deficiency_gives_each_flux_one_edge():
    low, small = translated(PATHWAY, objective="deficiency"), translated(PATHWAY)
    assert low.to_json()["translation"]["shared"] == []
    assert 0 < low.network.deficiency < small.network.deficiency
    assert (low.certificate["version"], small.certificate["version"]) == (2, 3)


def test_each_edge_of_a_shared_flux_is_checked():
    certificate = translated(PATHWAY).certificate
    assert "shared among several edges" in check(PATHWAY, certificate).message
    for n in range(len(certificate["claims"][-1]["fluxes"])):
        wrong = copy.deepcopy(certificate)
        wrong["claims"][-1]["fluxes"][n]["scale"] = "17"
        assert not check(PATHWAY, wrong)


def test_complexes_do_not_grow_with_the_number_of_cycles():
    reactions = [
        f"ATP => ADP + X{j}; 1/(1 + ATP)\nX{j} => Y{j}; 1\nY{j} => ; 1\nX{j} + Y{j} => ; 1\n"
        f"X{j} = 1; Y{j} = 1"
        for j in range(25)
    ]
    model = "\n".join([*reactions, "ADP => ATP; 1\nATP = 1; ADP = 1"])
    network = translated(model).network
    assert network.deficiency > 0
    assert max(map(len, network.complexes)) <= 3
    assert {n for y in network.complexes for _, n in y} == {1}


@pytest.mark.parametrize("seed", range(6))
def test_measured_stoichiometries_of_many_digits_pass_the_comparison(seed):
    """The cycles then have weights that no double equals, and that differ by many orders."""
    draw = Random(seed)
    needs = " + ".join(f"{draw.uniform(1, 9) * 10.0**-j:.9f} P{j}" for j in range(8))
    made = [f"{draw.uniform(1, 9):.7f} E => {draw.uniform(1, 9):.7f} P{j}; 1" for j in range(8)]
    rest = ["=> E; 1/(1 + E)", "E + P0 => ; 1", "P0 => E; 1", f"{needs} + 59.81 E => ; 1", "E = 1"]
    result = translated("\n".join([*made, *rest, *(f"P{j} = 1" for j in range(8))]))
    assert result, result.message
    assert not libsbml_errors(result.sbml)


@pytest.mark.parametrize("seed", range(10))
def test_the_price_of_each_place_is_that_of_the_whole_path(seed):
    draw = np.random.default_rng(seed)
    rest, run = draw.integers(-2, 3, (9, 4)) / 3, draw.integers(-2, 3, (1 + seed % 3, 4)) / 3
    whole = [ordering._prices(np.vstack([rest[:p], run, rest[p:]])).sum() for p in range(10)]
    assert np.ptp(ordering._costs(rest, run) - whole) < 1e-9


def test_a_shuffled_ring_is_put_back_in_order():
    steps = [make_complex({f"S{j}": -1, f"S{(j + 1) % 40}": 1}) for j in range(40)]
    Random(0).shuffle(steps)
    path = accumulate((steps[n] for n in ordering.small_order(steps)), add)
    assert max(map(len, least_complexes([(), *path]))) == 1
