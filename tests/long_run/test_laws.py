"""Laws that are no rational terms: boxes, roots of quadratics, and inputs that settle."""

import copy
import math
from random import Random

import pytest
from support import analyzed

from sbml_wr import check, read
from sbml_wr.exact.intervals import between
from sbml_wr.exact.numbers import Rational
from sbml_wr.limits import Budget
from sbml_wr.long_run.rules.checker import reading_of

FITZHUGH = "v' = v - v^3/3 - w + 0.5; w' = 0.08*(v + 0.7 - 0.8*w); v = -1; w = 1"
SPIKING = (
    "v' = 0.04*v^2 + 5*v + 150 - u; u' = 0.02*(0.2*v - u); v = -70; u = -14;"
    "at v > 30: v = -65, u = u + 8"
)
GATE = (
    "V' = -0.3*(V + 54) - 36*n^4*(V + 77); V = -65; n = 0.3;"
    "n' = 0.01*(V + 55)/(1 - exp(-(V + 55)/10))*(1 - n) - 0.125*exp(-(V + 65)/80)*n"
)
B = "(0.2 - R + 0.2*J + R*K)"
SWITCH = (
    f"=> R; 0.01 + k*2*R*K/({B} + sqrt({B}^2 - 4*(0.2 - R)*R*K)); R => ; R;"
    "k = 0.4; J = 0.05; K = 0.05; R = 0.1"
)
DOSE = "C => ; 0.1*C; C = 10; at time > 24: C = C + 10"


@pytest.mark.parametrize("text", [FITZHUGH, SPIKING, GATE])
def test_variables_of_either_sign_stay_in_a_box(text):
    result = analyzed(text)
    assert {(x.bounded, x.holds_for) for x in result.species.values()} == {(True, "these")}
    assert result.certificate["version"] == 2


@pytest.mark.parametrize(
    ("text", "species", "fate"),
    [
        ("=> V; 0.2*V*ln(50/V); V = 1", "V", "persists"),
        ("=> V; V*ln(50/V); V => ; V*D; => D; V; D => ; D/(1 + V); V = 1; D = 1", "V", None),
        ("=> X; 1/(1 + (2/Y)^1.5); X => ; X; Y' = 1 - Y; X = 1; Y = 0", "X", None),
        (SWITCH, "R", "persists"),
        ("=> P; 1; P => ; P; => X; P + 3 - sqrt((P + 3)^2 - 8*P); X => ; X; P=1; X=1", "X", None),
        ("=> A; time^2/(25 + time^2); A => ; A; A = 1", "A", "persists"),
        ("=> A; B*time^2/(25 + time^2); A => ; A; => B; 1; B => ; B; A=1; B=1", "A", "persists"),
        ("=> A; 1/cosh(time); A => ; A; A = 1", "A", "vanishes"),
        ("=> C; piecewise(10, time < 2, 0); C => ; C/(1 + C); C = 0", "C", "vanishes"),
        (DOSE, "C", "vanishes"),
        ("=> A; k; A => ; A; A = 1; k = 0; at time > 5: k = 2", "A", "persists"),
        ("=> A; k; A => ; A; A=1; k=0; at time > 9: k = 0; at time > 5: k = 2", "A", "vanishes"),
    ],
)
def test_these_laws_are_decided(text, species, fate):
    claim = analyzed(text).species[species]
    assert claim.bounded
    assert fate is None or claim.fate == fate


def test_a_root_of_a_quadratic_is_bounded_for_all_starts():
    assert analyzed(SWITCH).species["R"].holds_for == "all"


def test_a_part_of_a_total_that_decays_with_it_has_a_complement():
    result = analyzed(
        "=> T; 1; T => ; d*T; => X; free/(1 + free); X => ; d*X; free := T - X; d=2; T=1; X=0"
    )
    assert (result.species["X"].bounded, result.species["X"].holds_for) == (True, "all-starts")


@pytest.mark.parametrize(
    "text",
    [
        "X => ; 0.01*X; X = 1; at sin(time) > 0: X = 2*X",
        "X => ; 0.01*X; X = 1; next = 1; at time > next: X = 2*X, next = next + 1",
        "X => ; 0.01*X; X = 1; at time > 3 && sin(time) > 0: X = 2*X",
        "X => ; X; X = 1; Y = 0; Y => ; Y; at time > 1: X = 1/Y",
        "X' = X^2*piecewise(1, time < 5, -1); X = 1",  # it blows up before the switch
        "X' = sqrt(abs(X)); X = 0",  # a run can leave the box [0, 0]
        "X' = Y; Y' = -X + 0.1*Y; X = 1; Y = 0",
        "X' = -X + 1/(Y - 1); Y' = 1 - Y; X = 0; Y = 2",
        "X' = X*ln(X/2); X = 3",
        "X' = -X + time^3/(1 + time^2); X = 0",
        "X' = -X + k; k = 0; X = 0; at sin(time) > 0: k = X - 1",
    ],
)
def test_what_can_run_away_is_not_bounded(text):
    assert analyzed(text).species["X"].bounded is not True


@pytest.mark.parametrize(
    ("text", "false"),
    [
        ("=> X; k; X => ; X; X=1; k=1; at time > 9: k = 2; at time > 5: k = 0", "vanishes"),
        ("=> X; k; X => ; X; X=1; k=1; at 9 after time > 1: k = 2; at time > 5: k = 0", "vanishes"),
        ("=> X; k; X => ; X; X=1; k=1; at time > -1: k = 0", "vanishes"),  # it never fires
        ("=> X; 1/cosh(sin(time)); X => ; X; X = 1", "vanishes"),
        ("=> X; exp(-time)*cosh(time); X => ; X; X = 1", "vanishes"),
        ("=> X; X*(1 - X); X = 0.5; at time > 1: X = 0", "persists"),
        ("=> X; X*(1 - X); X => ; piecewise(9*sqrt(X), time < 5, 0); X = 0.5", "persists"),
        ("X => ; X*piecewise(1, time < 2, 0); X = 1", "accumulates"),
        ("X' = X*ln(X/2); X = 1", "persists"),
    ],
)
def test_what_came_before_the_last_switch_still_counts(text, false):
    assert analyzed(text).species["X"].fate != false


def test_a_start_that_a_free_parameter_gives_is_taken_as_not_negative():
    text = "S + I => 2 I; b*S*I; I => ; g*I; S = N - 1; I = 1; N = 100; b = 1; g = 1"
    result = analyzed(text, keep_parameters=True)
    assert result.species["S"].bounded
    assert result.species["I"].fate == "vanishes"
    assert "The start of S is taken as not negative" in str(result)
    assert "S is not negative" in check(read(text, format="antimony"), result.certificate).message
    assert not analyzed(text.replace("100", "0.5"), keep_parameters=True).species["S"].bounded


@pytest.mark.parametrize(
    ("side", "fault"),
    [
        (["-1", "1"], "can leave a box"),
        (["0", "9"], "misses the start"),
        (None, "lacks a variable"),
    ],
)
def test_a_false_box_is_refused(side, fault):
    proof = copy.deepcopy(analyzed(FITZHUGH).certificate)
    [box] = [step for stage in proof["stages"] for step in stage["steps"] if step["rule"] == "box"]
    box["sides"] = {"w": box["sides"]["w"]} | ({"v": side} if side else {})
    assert fault in check(read(FITZHUGH, format="antimony"), proof).message


def test_a_late_stage_is_refused_where_the_event_recurs():
    recurring = read(DOSE.replace("time > 24", "sin(time) > 0"), format="antimony")
    proof = copy.deepcopy(analyzed(DOSE).certificate)
    proof["model"]["sha256"] = recurring._loaded.document.sha256
    assert "inputs that have settled" in check(recurring, proof).message


LAWS = [
    "x*ln(3/x) - x*y",
    "(x - 2)/(1 - exp((2 - x)/3)) + y/(exp(y) - 1)",
    "x^2/(2 + x^2) - y/(1 + x + y) + 1/(1 + 2/x)",
    "x/(x - 5*y) + (x - y)^3/(1 + (x - y)^2)",
    "3*2*x*0.1/(y - x + 0.2*y + 0.1*x + sqrt((y - x + 0.2*y + 0.1*x)^2 - 4*(y - x)*x*0.1))",
    "(x + y + 1 - sqrt((x + y + 1)^2 - 4*x*y))/2",
    "2*(x + y + 1) - 2*sqrt((x + y + 1)^2 - 4*x*y) + x",
    "x*y/(x + y + 1 + sqrt((x + y + 1)^2 - 4*x*y))",
    "floor(x)*tanh(y) + abs(x - y)^1.5",
]


@pytest.mark.parametrize("law", LAWS)
def test_an_enclosure_holds_every_value_of_the_law(law):
    model = read(f"x' = {law}; y' = -y; x = 1; y = 1", format="antimony")._loaded.model
    rate = reading_of(model, keep_parameters=False).plain.laws.rate("x")
    value = eval(f"lambda x, y: {law.replace('^', '**')}", {**vars(math), "ln": math.log})
    draw, enclosed = Random(0), 0
    for _ in range(100):
        lows = [Rational(draw.randint(-10, 40), 8) for _ in "xy"]
        x, y = (between(low, low + Rational(draw.randint(1, 30), 10)) for low in lows)
        span = rate.over({"x": x, "y": y}, Budget(0))
        enclosed += span.defined
        for _ in range(5 * span.defined):
            found = value(*(draw.uniform(float(side.low), float(side.high)) for side in (x, y)))
            assert span.low - 1e-9 <= found <= span.high + 1e-9
    assert enclosed >= 20
