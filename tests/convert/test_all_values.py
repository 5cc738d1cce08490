"""Each answer under --keep-parameters is tried at values that it claims to hold for."""

import random
import re
from collections import Counter

import pytest
from support import BASE

from sbml_wr import read, realize

CONSTANTS = ["a", "b", "a + b", "a*b", "a - b", "-g", "a/(a + b)", "abs(a - 2*b)", "d", "2*e",
             "e + a", "exp(g)", "piecewise(a, b > 1, 0)",
             "z", "z + a", "-a*g", "ln(2)*a"]  # fmt: skip
SHAPES = [
    ["A => B; {}*A", "B => A; {}*B"],
    ["=> A; {}", "A => ; {}*A", "A => A + B; {}*A", "B => ; {}*B"],
    ["2 A => A + B; {}*A^2", "2 B => 2 A; {}*B^2"],
    ["A => B; {}*A", "B => ; {}*B", "=> A; {}", "B => A; {}*B"],
]
PRESENT = {"a": 3, "b": 2, "g": -2, "z": 0}


def model(reactions, values):
    given = "; ".join(f"{id} = {value}" for id, value in values.items())
    return f"{reactions}; d = a + b; e = a - b; A = 1; B = 2; {given}"


def meets(conditions, values):
    names = values | {"d": values["a"] + values["b"], "e": values["a"] - values["b"]}
    functions = {"piecewise": lambda x, holds, y: x if holds else y}
    return all(eval(condition, functions, names) for condition in conditions)


def test_an_answer_is_true_at_other_values():
    tried = Counter(status for seed in range(60) for status in confirmed_answers(seed))
    assert tried["found"] >= 100
    assert tried["none"] >= 10


def confirmed_answers(seed):
    """The status of each answer at fixed values that bears out the answer for all values."""
    draw = random.Random(seed)
    shape = draw.choice(SHAPES)
    reactions = "; ".join(r.format(f"({draw.choice(CONSTANTS)})") for r in shape)
    result = realize(model(reactions, PRESENT), keep_parameters=True, verify=False)
    if result.cause == "other-values":
        named = dict(re.findall(r"(\w+) = ([-\d.e+]+)", result.reason.summary))
        assert realize(model(reactions, PRESENT | named), verify=False).status == "none"
        yield "none"
    elif result.status == "none":
        assert realize(model(reactions, PRESENT), verify=False).status == "none"
        yield "none"
    assert result.status != "unverified"
    for _ in range(8 if result else 0):
        conditions = result.to_json()["conditions"]
        values = {id: draw.choice([0.25, 0.5, 1, 2, 4]) for id in PRESENT}
        values["g"] *= -1 if "g < 0" in conditions else 1
        if meets(conditions, values):
            there = realize(model(reactions, values), verify=False)
            assert there, (conditions, values)
            assert set(result.network.reactions) <= set(there.network.reactions)
            general = {
                s.name for s in result.theorems if not s.needs_values and s.kind == "theorem"
            }
            assert any("Existence" in name for name in general) or not result.theorems
            yield "found"


def test_an_initial_assignment_follows_its_inputs():
    gene = "=> M; 1; M => M + P; t*M; M => ; d*M; P => ; P; M = 1; P = 1; t = 1; x = 2; y = x; "
    assert realize(gene + "d = t + y", keep_parameters=True, verify=False)
    assert realize(gene + "d = y", keep_parameters=True).cause == "other-values"


@pytest.mark.parametrize(
    ("extra", "condition"),
    [
        ("k1 = a - b; a = 3; b = 1", "a - b > 0"),
        ("k1 = -g; g = -1", "g < 0"),
        ("k1 = 2*A", "k1 > 0"),
    ],
)
def test_conditions_are_stated(extra, condition):
    result = realize(BASE + extra, keep_parameters=True, verify=False)
    assert result.to_json()["conditions"] == [condition]
    assert f"with {condition}, and" in result.message


def test_a_theorem_for_the_present_values_says_so():
    square = "3A -> A + 2B; e\nA + 2B -> 3B; k\n3B -> 2A + B; e\n2A + B -> 3A; k\ne = 1\nk = 1\n"
    result = realize(square, keep_parameters=True, objective="sparse", verify=False)
    assert re.search(r"Global stability[^;]*only at the present values", str(result))
    assert "present values" not in str(realize(square, objective="sparse", verify=False))


def test_constants_without_values():
    pair = "J1: A => B; a*A; J2: B => A; b*B; A = 1; B = 1; const a, b"
    result = realize(pair)
    assert (result.status, result.network.rates, result.verification) == ("found", None, None)
    assert "Deficiency Zero Theorem" in [statement.name for statement in result.theorems]
    assert read(result.sbml).species == ("A", "B")
    gene = realize("=> M; 1; M => M + P; t*M; M => ; d*M; P => ; P; M = 1; P = 1; const t, d")
    assert (gene.status, gene.cause, set(gene.ids)) == ("unsupported", "no-values", {"t", "d"})
    assert "sbml-wr rates" in gene.message
