"""What `analyze` says of all positive steady states."""

import doctest
import math
import random
import re
from fractions import Fraction

import pytest
import sympy
from support import MODELS, ROOT

import sbml_wr
from sbml_wr import InputError
from sbml_wr.api.reading import loaded_model
from sbml_wr.steady_states.result import find_steady_states

ENVZ = """
X -> Xp ; 2
Xp + Y -> X + Yp ; 3
X + Yp -> X + Y ; 5
"""
EPIDEMIC = """
J1: => S; b; J2: S => ; m*S; J3: S + I => 2 I; beta*S*I; J4: I => ; g*I
S = 1; I = 1; b = 2; m = 1; beta = 3; g = {g}
"""


def analyzed(text, **options):
    result = sbml_wr.analyze(text, verify=False, **options)
    if (found := result.steady_states) and (result.certificate or {}).get("steady_states"):
        assert sbml_wr.check(text, result.certificate).valid
    return found


def by_contract(found, values):
    """The text of the formulas, read as a pipeline would."""
    values = {**found.parameters, **values}
    for name, text in found.formulas.items():
        assert re.fullmatch(r"[\w+\-*/^(). ]+", text)
        values[name] = eval(text.replace("^", "**"), {"sqrt": math.sqrt}, dict(values))
    return values


def test_a_robust_species_has_one_amount():
    found = analyzed(ENVZ)
    assert (found.status, len(found.free), found.robust) == ("formulas", 2, {"Yp": 0.4})
    x = found.evaluate(dict(zip(found.free, (0.7, 1.9), strict=True)))
    assert 2 * x["X"] == pytest.approx(3 * x["Xp"] * x["Y"]) == pytest.approx(5 * x["X"] * x["Yp"])
    assert "robustness" in str(found)


def test_amounts_are_not_concentrations():
    found = analyzed("compartment c = 4; species A in c = 1; J1: => A; c*3; J2: A => ; c*A^2")
    assert found.robust == {"A": pytest.approx(4 * math.sqrt(3))}


@pytest.mark.parametrize(
    ("gain", "loss", "amount"),
    [
        ("1", "2*A/(3 + A)", 3),
        ("1", "A + A^2", (math.sqrt(5) - 1) / 2),
        ("1 + A", "A^2", (math.sqrt(5) + 1) / 2),
        ("2", "A^3", 2 ** (1 / 3)),
        ("2", "A^2.5", 2**0.4),
        ("1", "A + sqrt(A)", (3 - math.sqrt(5)) / 2),
        ("exp(1)", "ln(2)*A", math.e / math.log(2)),
        ("1/A", "4*A", 0.5),
        ("1", "sqrt(2)*A/(1 + A)", 1 / (math.sqrt(2) - 1)),
    ],
)
def test_one_species(gain, loss, amount):
    found = analyzed(f"J1: => A; {gain}; J2: A => ; {loss}; A = 1")
    assert (found.status, found.free, found.conditions) == ("formulas", (), [])
    assert by_contract(found, {})["A"] == pytest.approx(amount)
    assert found.evaluate() == found.robust == {"A": pytest.approx(amount)}
    assert float(found.sympy()["A"]) == pytest.approx(amount)
    assert [state.stable for state in found.states] == [True]


def test_a_condition_picks_one_of_two_positive_roots():
    found = analyzed("A' = 1 - A - B; B' = A*(3 - A) - 1 - 0*B + (1 - A - B)*B; A = 1; B = 1")
    assert found.status == "formulas"
    assert by_contract(found, {})["A"] == pytest.approx((3 - math.sqrt(5)) / 2)


@pytest.mark.parametrize(
    ("model", "why"),
    [
        ("A + B -> B ; 1\nB <-> 0 ; 1, 1", "A falls, through"),
        ("A <-> B ; 1, 1\n0 -> A ; 1", "A + B rises"),
        ("J1: => A; 2; J2: A => ; A/(1 + A); A = 1", "no positive amounts solve"),
        ("J1: => A; 1 + A^2; J2: A => ; A; A = 1", "no positive amounts solve"),
        ("A' = sqrt(2) - 1.4142135623730950*A/(1 + A)\nA(0) = 1", "no positive"),
        (EPIDEMIC.format(g=6), "eliminating S"),
    ],
)
def test_there_is_none(model, why):
    found = analyzed(model)
    assert (found.status, found.states, found.complete) == ("none", (), True)
    assert why in str(found)


def test_no_sign_rests_on_a_rounded_constant():
    """The capacity is the double nearest to sqrt(2), and a little above it."""
    found = analyzed("A' = sqrt(2) - 1.4142135623730951*A/(1 + A)\nA(0) = 1")
    assert found.status == "formulas"
    assert found.robust["A"] == pytest.approx(2.762e16, rel=1e-3)


def test_a_zero_of_a_denominator_is_no_steady_state():
    found = analyzed("A' = (1 - A)*(3 - A)/(B - A); B' = 1 - B; A = 2; B = 1")
    assert [state.amounts["A"] for state in found.states] == [3]


def test_equations_remain_where_there_are_two_states():
    found = analyzed("0 -> A ; 6\nA -> 0 ; 5\n2 A -> 3 A ; 1")
    assert (found.status, found.free, found.robust) == ("implicit", ("A",), {})
    [equation] = found.sympy_constraints()
    assert sympy.solve(equation) == [2, 3]
    with pytest.raises(InputError, match="no formulas"):
        found.evaluate(A=2)


def test_free_species_with_a_limited_range_are_not_called_formulas():
    found = analyzed("A' = A*(1 - A - B); B' = B*(1 - A - B); A = 0.2; B = 0.1")
    assert (found.status, len(found.equations)) == ("implicit", 1)


def test_kept_parameters_bring_conditions():
    found = analyzed(EPIDEMIC.format(g=7), keep_parameters=True)
    assert (found.status, len(found.conditions)) == ("formulas", 1)
    assert "own values fail" in str(found)
    assert found.robust == {"S": None, "I": None}
    assert found.evaluate(g=1) == {"S": pytest.approx(1 / 3), "I": pytest.approx(5 / 3)}
    with pytest.raises(InputError, match="needs"):
        found.evaluate()


def test_a_parameter_at_zero_keeps_its_value():
    model = "J1: => A; a; J2: A => ; b*A + c*A^2; A = 1; a = 1; b = 2; c = 0"
    found = analyzed(model, keep_parameters=True)
    assert found.formulas == {"A": "a/b"}
    assert "own value of c" in str(found)


def test_a_hill_exponent_keeps_its_value():
    model = "J1: => A; a; J2: A => ; A^n/K^n; A = 1; a = 9; K = 2; n = 2"
    found = analyzed(model, keep_parameters=True)
    assert set(found.parameters) == {"a", "K"}
    assert found.evaluate(K=5) == {"A": pytest.approx(15)}


def test_constants_without_values_stay_names():
    found = analyzed("0 -> A ; k\nA -> B ; u\nB -> 0 ; v")
    k, u, v = sympy.symbols("k u v")
    assert found.sympy() == {"A": k / u, "B": k / v}
    assert (found.states, found.robust) == (None, {"A": None, "B": None})
    assert found.evaluate(k=Fraction(1, 3), u=1, v=2)["B"] == pytest.approx(1 / 6)
    with pytest.raises(InputError, match="Give a value for u, v"):
        found.evaluate(k=1)


def test_what_repeats_is_named_apart_from_the_model():
    source = "0 -> {0} ; k{0}\n{0} -> 0 ; cat\n{0} -> P ; off\n"
    found = analyzed(source.format("S") + source.format("a1"))
    [name] = set(found.formulas) - set(found.sympy())
    assert name != "a1"
    assert sympy.sympify(found.formulas[name]) == sympy.sympify("cat + off")


@pytest.mark.parametrize(
    ("more", "why"),
    [
        ("at time > 5: A = 3", "events set A"),
        ("at time > 5: k = 3", "time or events change the rates"),
        ("J3: A => ; A*(1 + sin(time))", "time or events change the rates"),
        ("J3: A => ; A*exp(-A)", "polynomials, unlike reaction J3"),
    ],
)
def test_no_claim_is_made_where_it_might_not_hold(more, why):
    result = sbml_wr.analyze(f"J1: => A; k; J2: A => ; A; A = 1; k = 2\n{more}", verify=False)
    assert result.steady_states is result.to_json()["steady_states"] is None
    assert why in str(result)


def test_events_outside_the_core_change_nothing():
    found = analyzed("J1: => A; 2; J2: A => P; A; A = 1; P = 0; at time > 5: P = 0")
    assert found.formulas == {"A": "2"}


def test_a_species_that_nothing_present_changes_is_a_constant():
    found = analyzed("0 -> A ; 6\nA + E -> E ; 1\nE + Z -> Z ; 1\nZ -> 0 ; 1\nE(0) = 3\nZ(0) = 0")
    assert (found.free, found.formulas) == ((), {"A": "2"})


def test_equations_that_would_swell_stay_as_they_are():
    losses = " + ".join(f"{s}/({n} + {s} + A*B)" for n, s in enumerate("ABCDEFGHIJKLMNOP", 1))
    others = "".join(f"{s}' = 1 + A - {s} - {s}^3; {s} = 1\n" for s in "BCDEFGHIJKLMNOP")
    found = analyzed(f"A' = 9 - A - ({losses}); A = 1\n{others}")
    assert (found.status, found.complete) == ("implicit", False)
    assert "bound on size" in str(found)
    for text in found.equations:
        assert eval(text.replace("^", "**"), {}, found.states[0].amounts) == pytest.approx(0)


@pytest.mark.parametrize("values", [{"X": -1}, {"X": "1"}, {"X": math.nan}, {"Yp": 1}])
def test_bad_free_values_are_refused(values):
    found = analyzed(ENVZ)
    with pytest.raises(InputError, match=next(iter(values))):
        found.evaluate(dict.fromkeys(found.free, 1) | values)


def test_the_report_and_the_notebook_typeset_offline():
    result = sbml_wr.analyze(MODELS / "edelstein.crn", verify=False)
    for page in (result.to_html(), result.steady_states._repr_html_()):
        assert "<math" in page
        assert "<script" not in page


def test_a_translation_has_formulas_for_rational_rates_and_absent_species():
    model = "J1: A => B; 2*A*E/(1 + A); J2: B + F => A + F; 3*B*F; A = 0; B = 0; E = 1; F = 1"
    result = sbml_wr.realize(model, allow=["translated"], verify=False)
    assert result.steady_states.evaluate(A=1) == {"A": 1, "B": pytest.approx(1 / 3)}
    assert result.to_json()["translation"]["all_steady_states"]["free"] == ["A"]
    assert "All positive steady states" in re.sub("<.*?>", "", result.to_html())


def test_the_examples_of_the_manual():
    [block] = re.findall(r"```pycon\n(.*?)```", (ROOT / "docs/steady-states.md").read_text(), re.S)
    results = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(block, {}, "", "", 0))
    assert (results.failed, results.attempted) == (0, 5)


@pytest.mark.parametrize(
    ("model", "keep", "names", "fixed"),
    [
        ("J1: => A; b; J2: A => ; k*A; A = 1; b = 2", False, "k", "b"),
        ("A + E -> B + E ; k\nB -> A ; k", False, "k", "E"),
        ("J1: => A; k; J2: A => ; d*A; d := b + 1; A = 1; k = 1; b = 0", True, "k", "b"),
        ("compartment c = v; A in c = 1; J1: => A; k; J2: A => ; A; k = 1; v = 2", True, "k", "v"),
    ],
)
def test_a_claim_for_any_values_names_those_that_it_fixes(model, keep, names, fixed):
    text = str(analyzed(model, keep_parameters=keep))
    assert re.search(f"any positive values of {names}[.,]", text)
    assert f"own value of {fixed}." in text


@pytest.mark.parametrize("n", [300, -300])
def test_amounts_that_no_double_holds_are_left_as_formulas(n):
    result = sbml_wr.analyze(f"J1: => A; 1e{n}; J2: A => ; 1e{-n}*A; A = 1", verify=False)
    found = result.steady_states
    assert Fraction(found.formulas["A"]) == Fraction(10) ** (2 * n)
    assert (found.robust, found.states) == ({"A": None}, None)
    with pytest.raises(InputError, match="beyond the range"):
        found.evaluate()


def test_a_continuum_is_not_said_to_have_been_missed():
    text = str(analyzed("J1: -> M; 1 - M; J2: Y -> ; Y*(1 - M); M = 0.5; Y = 1"))
    assert ("form a continuum" in text, "found no" in text) == (True, False)


def test_a_short_condition_is_written_out():
    found = analyzed("J1: => A; 1; J2: A => ; (b - c)*A; A = 1")
    assert found.conditions == ["b - c"]


def test_a_certificate_cannot_give_a_formula_for_what_is_outside_the_core():
    model = "J1: => A; k; J2: A => P; A; A = 1; P = 0"
    certificate = sbml_wr.analyze(model, verify=False).certificate
    certificate["steady_states"]["formulas"].append(["P", "k"])
    assert not sbml_wr.check(model, certificate)


def test_dense_odes_are_left_as_they_stand():
    """Exact elimination in them makes numbers of thousands of digits."""
    draw = random.Random(0)
    pairs = [draw.sample(range(150), 2) for _ in range(900)]
    text = "\n".join(f"X{a} -> X{b} ; {draw.uniform(1, 9):.3f}" for a, b in pairs)
    steady = find_steady_states(loaded_model(text).model)
    assert (steady.description.status, steady.limited, steady.counted) == ("implicit", True, None)


def test_a_power_of_a_number_is_worked_out():
    assert analyzed("J1: => A; 3*sqrt(A); J2: A => ; 2*A; A = 1").formulas == {"A": "9/4"}
