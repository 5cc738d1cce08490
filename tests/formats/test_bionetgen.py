"""Where a value shows a habit of BioNetGen's, it is what its run_network 2.9.3 computed."""

import math

import pytest
from support import assert_follows, libsbml_errors, terms, trajectory

from sbml_wr import InputError, analyze, read, realize
from sbml_wr.api.reading import loaded_model

DIMERS = """# Created by BioNetGen 2.9.3
setOption("NumberPerQuantityUnit","2")
begin parameters
    1 kf    3  # Constant
    2 kr    2*kf  # ConstantExpression
    3 A0    (kf+1)/2
end parameters
begin molecule types
    1 A(a,Y~U~P)
end molecule types
begin functions
    1 supply() 2*Feed
end functions
begin species
    1 @cell::A(Y~U,a) A0
    2 @cell::A(Y~U,a!1).A(Y~U,a!1) 0
    3 @cell::$Source() 5
end species
begin reaction rules
    bind: A(a) + A(a) <-> \\
        A(a!1).A(a!1) kf, kr
end reaction rules
begin reactions
    1 1,1 2 0.25*kf #bind unit_conversion=1/(2*1)
    2 2 1,1 kr #_reverse_bind
    3 3 1 kf
    4 0 1 supply
    5 1 0 kf
end reactions
begin groups
    1 Atotal   1,2*2
    2 Feed     3
    3 Nothing
end groups
"""
A, AA = "A_YU_cell", "A_YU_A_YU_cell"


def net(reactions, functions="", species="1 S() 3\n2 E() 2\n3 P() 0", groups="1 Stot 1"):
    blocks = {
        "parameters": "1 k 5\n2 K 7\n3 n 2",
        "functions": functions,
        "species": species,
        "reactions": reactions,
        "groups": groups,
    }
    return "".join(f"begin {name}\n{body}\nend {name}\n" for name, body in blocks.items())


def test_a_generated_network():
    assert terms(read(DIMERS)) == {
        f"{A}^2": {A: -1.5, AA: 0.75},
        AA: {A: 12, AA: -6},
        "1": {A: 25},
        A: {A: -3},
    }
    model = loaded_model(DIMERS).model
    assert model.quantities[AA].name == "@cell::A(Y~U,a!1).A(Y~U,a!1)"
    assert not model.warnings
    assert not libsbml_errors(read(DIMERS).sbml)
    course = trajectory(read(DIMERS).sbml, [A, AA, "Atotal", "Source_cell", "Nothing"], 1)
    assert list(course[0]) == [2, 0, 2, 5, 0]
    assert list(course[-1, 2:]) == pytest.approx([course[-1, 0] + 2 * course[-1, 1], 5, 0])


def test_a_network_is_realized_and_analyzed():
    assert_follows(realize(DIMERS), [A, AA, "Atotal"])
    assert_follows(realize(DIMERS, keep_parameters=True), [A, AA, "Atotal"])
    assert analyze(DIMERS).to_json()["species"] == analyze(read(DIMERS).sbml).to_json()["species"]


FREE = (-6 + math.sqrt(36 + 4 * 3 * 7)) / 2


@pytest.mark.parametrize(
    ("law", "function", "rate"),
    [
        ("2*Ele k", "", 2 * 5 * 3 * 2),
        ("Sat k", "", 5),
        ("0.5*Sat k K", "", 0.5 * 5 * 3 * 2 / (7 + 3)),
        ("Sat k K n", "", 5 * 3 * 2 / (7 + 3) / (2 + 2)),
        ("Hill k K n", "", 5 * 9 / (49 + 9) * 2),
        ("MM k K", "", 5 * 2 * FREE / (7 + FREE)),
        ("2*f", "k/(K+Stot)", 2 * 0.5 * 6),
        ("f", "2^3^2-2^2*(-n^2)", 528 * 6),
        ("f", "if(3-1<1,1,2)+if(1||0&&0,1,2)*0", None),
        ("f", "if((Stot>2)&&(time()<1),k,K)+if(1,1,2)+if(0,1,2)", 8 * 6),
        ("f", "min(k,n,K)+max(n,K,k)+avg(1,2,6)+sum(1,2)+rint(-2.5)+log2(8)", 16 * 6),
        ("f", "_pi()*ln(_e)", math.pi * 6),
    ],
)
def test_rate_laws(law, function, rate):
    """With the first reactant as the substrate, whatever its number."""
    species = "1 E() 2\n2 S() 3\n3 P() 0"
    text = net(f"1 2,1 1,3 {law}", function and f"1 f() {function}", species, "1 Stot 2")
    if rate is None:
        assert "no comparison" in realize(text).message
    else:
        assert not libsbml_errors(read(text).sbml)
        assert trajectory(read(text).sbml, ["R1"], 1e-3)[0, 0] == pytest.approx(rate)


def test_a_condition_on_which_versions_differ_has_no_value():
    assert realize(net("1 1 3 f\n2 3 1 k", "1 f() if(0.3,k,K)")).status == "unsupported"


def test_the_files_own_names_keep_their_ids():
    species = "1 S(a) 1\n2 E() 1\n3 k() 1\n4 B(b,b) 1\n5 B(b!1,b!1) 1\n6 R1 1"
    text = net("1 1,2,3,4,5,6 0 f", "1 f() E*S", species, "1 S 1,4\n2 E 2")
    assert terms(read(text)).keys() == {
        "B_4*B_5*E^2*R1*S_1^2*k_3",
        "B_4^2*B_5*E^2*R1*S_1*k_3",
    }


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        ("f() tfun([0,1],[2,3],time)", "the table f"),
        ("f(x) k*Stot(x)", "the local function f"),
        ("f() mratio(1,2,Stot)", "mratio"),
    ],
)
def test_other_functions_are_refused_by_name_where_they_count(function, cause):
    assert cause in realize(net("1 1 3 f", f"1 {function}")).message
    assert terms(read(net("1 1 3 k", f"1 {function}"))) == {"S": {"S": -5, "P": 5}}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (net("1 1 4 k"), "Line 15: no species has the number '4'"),
        (net("1 1 3 kk"), "kk is not defined"),
        (net("1 1, 2 3 k"), "expected a reaction"),
        (net("1 1 3 Hill k K"), "Hill cannot have 2 constants"),
        (net("1 1 3 Sat k Stot"), "Sat takes parameters"),
        (net("1 1 3 k", species="1 S() 1\n1 P() 1"), "number 1 is not free"),
        (net("1 1 3 k", species="1 S() Stot\n3 P() 1"), "Stot cannot be part of a start"),
        (net("1 1 3 k", species="1 S() 1,5\n3 P() 1"), "a comma is ambiguous"),
        (net("1 1 3 k", groups="1 G 1\n2 G 3"), "G is already defined"),
        (DIMERS.partition("    3 3 1")[0], "cut off"),
        (DIMERS.partition("begin reactions")[0], "generate_network"),
        (net("S() -> P() k"), "generate_network"),
    ],
)
def test_errors_name_their_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_actions_are_not_applied():
    text = DIMERS + 'setParameter("kf",1)\n'
    assert terms(read(text)) == terms(read(DIMERS))
    assert "skipped" in loaded_model(text).model.warnings[0]


def test_a_batch_takes_both_foreign_formats(cli, tmp_path):
    (folder := tmp_path / "models").mkdir()
    (folder / "dimers.net").write_text(DIMERS)
    (folder / "decay.ode").write_text("x'=1-a*x\npar a=1\ndone\n")
    (folder / "delay.ode").write_text("x'=-delay(x,1)\ndone\n")
    cli("batch", folder, "-o", "out", "--no-verify", "--reports", "-j1")
    rows = (tmp_path / "out" / "results.jsonl").read_text().splitlines()
    assert len(rows) == 3
    assert ['"unsupported"' in row for row in rows].count(True) == 1
    assert not any('"status": "error"' in row for row in rows)
