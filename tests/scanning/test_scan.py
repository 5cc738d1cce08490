import csv
import json
from pathlib import Path

import numpy as np
import pytest
from support import MODELS

from sbml_wr import InputError, scan


@pytest.mark.parametrize("a", [1, 1.5])
def test_the_hopf_point_of_the_brusselator(a):
    [change] = scan(MODELS / "brusselator.crn", "b", 1, 5, points=9, set={"a": a}).transitions
    low, high = change["between"]
    assert change["kind"] == "hopf"
    assert low < 1 + a**2 < high < 1.001 * low


def test_the_folds_of_a_switch_are_where_its_cubic_has_a_double_root():
    def roots(v):  # of (b - d x)(1 + x^2) + v x^2
        return sum(np.isreal(np.roots([-0.5, 0.05 + v, -0.5, 0.05])))

    found = scan(MODELS / "switch.ant", "v", 0.5, 2, points=12)
    assert [change["kind"] for change in found.transitions] == ["fold", "fold"]
    assert [[*map(roots, change["between"])] for change in found.transitions] == [[1, 3], [3, 1]]
    assert all(len(p["states"]) == roots(p["value"]) and p["complete"] for p in found.points)
    assert {line.get_linestyle() for line in found.plot().lines} == {"-", "--"}


def test_an_epidemic_threshold_is_an_exchange_with_the_boundary_along_a_total():
    [change] = scan("S + I -> 2 I ; 1\nI -> S ; 3\nI(0) = 1", "S", 0.5, 4, points=6).transitions
    assert change["kind"] == "boundary"
    assert change["between"][0] <= 2 <= change["between"][1]


def test_a_branch_that_is_joined_to_no_other_is_found():
    found = scan("x' = (9 - x)*((x - 3)^2 + (p - 2)^2 - 1)\np = 1", "p", 0.2, 3.8, points=5)
    assert [len(point["states"]) for point in found.points] == [1, 3, 3, 3, 1]


def test_states_out_of_reach_are_named_as_such():
    found = scan("x' = (x - 1)*(r - x)\nr = 0.5; x(0) = 2", "r", 0.2, 0.8, points=2)
    assert [len(point["out_of_reach"]) for point in found.points] == [1, 1]
    assert "it keeps x - 1 >= 0" in found.meaning


def test_a_point_that_fails_costs_only_itself():
    found = scan("x' = 1/p - x\np = 1; x(0) = 1", "p", 0, 2, points=3)
    assert [point["error"] is None for point in found.points] == [False, True, True]
    assert "There is no answer at p = 0" in found.warnings[0]


def test_the_command_writes_the_models_own_units(cli):
    Path("m.ant").write_text("compartment c = 4; X in c\n-> X; c*k\nX -> ; c*X\nk = 1; X = 0")
    done = cli("scan", "m.ant", "k=1:100", "--log", "--points", 3, "--json", "--csv", "m.csv")
    points = json.loads(done.stdout)["points"]
    assert [(p["value"], p["states"][0]["amounts"]["X"]) for p in points] == [
        (1, 4), (10, 40), (100, 400),
    ]  # fmt: skip
    assert [float(row["X"]) for row in csv.DictReader(Path("m.csv").read_text().splitlines())] == [
        1,
        10,
        100,
    ]


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        (("v", 2, 1), {}, "lower to a higher"),
        (("v", 0, 1), {"log": True}, "above zero"),
        (("v", 0, 1), {"points": 1}, "--points"),
        (("vv", 0, 1), {}, "nearest names are v"),
        (("v", 0, 1), {"set": {"v": 1}}, "both set and scanned"),
    ],
)
def test_a_wrong_call_names_its_cause(arguments, options, cause):
    with pytest.raises(InputError, match=cause):
        scan(MODELS / "switch.ant", *arguments, **options)


def test_rates_that_are_not_rational_are_refused_with_the_reason():
    found = scan("J: -> X; k*exp(-X)\nX -> ; X\nk = 1; X = 1", "k", 1, 2, points=2)
    assert (found.status, found.cause) == ("unsupported", "non-rational")
