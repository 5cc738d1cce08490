"""What the directions of the rates rest on: parameter values, and nonnegative amounts."""

from random import Random

import pytest

from sbml_wr import check, realize
from sbml_wr.api.reading import loaded_model
from sbml_wr.exact.numbers import Rational
from sbml_wr.odes.fluxes.directions import find_fluxes
from sbml_wr.odes.fluxes.system import Reading
from sbml_wr.odes.parameters import with_values
from sbml_wr.odes.scope import Scope

LOOP = "J1: A => B; A/(1 + A); J2: B => A; B; A = 1; B = 2; "
LAWS = [
    "(b - d)*A",
    "net*A; net = b - d",
    "net*A; net := b - d",
    "A^b - A",
    "ln(b/d)*A",
    "(b - d)^3*A",
    "piecewise(A, b > d, -A, b < d, 0)",
    "(b/d - 1)*A/(1 + A)",
]


def translated(model, **options):
    return realize(model, **{"allow": "translated", "verify": False, **options})


def directions(result):
    return {(f["origin"], f["backward"]) for f in result.to_json()["translation"]["fluxes"]}


@pytest.mark.parametrize("law", LAWS)
def test_a_rate_that_is_zero_only_at_these_values_stays(law):
    model = f"{LOOP} J3: => A; {law}; b = 1; d = 1"
    assert "Left out" in " ".join(translated(model).warnings)
    result = translated(model, keep_parameters=True)
    assert directions(result) >= {("J3", False), ("J3", True)}
    assert "Left out" not in " ".join(result.warnings)
    assert "at the present values: J3, J3 (backward)." in " ".join(result.warnings)
    assert check(model, result.certificate)


@pytest.mark.parametrize("law", LAWS)
def test_the_kept_fluxes_are_the_law_at_any_values(law):
    model = loaded_model(f"{LOOP} J3: => A; {law}; b = 2; d = 1").model
    fluxes = find_fluxes(Scope(model), Reading(free=frozenset("bd"))).fluxes
    draw = Random(0)
    for _ in range(20):
        scope = Scope(with_values(model, {id: Rational(draw.randint(1, 9), 4) for id in "Abd"}))
        rates = {f.backward: float(scope.value(f.rate)) for f in fluxes if f.origin == "J3"}
        assert min(rates.values()) >= 0
        assert rates[False] - rates[True] == pytest.approx(float(scope.value("J3")))


def test_a_direction_of_other_values_counts():
    model = f"{LOOP} J3: => A; (b - d)*A; b = 2; d = 1"
    assert translated(model).status == "none"
    result = translated(model, keep_parameters=True)
    assert "at the present values: J3 (backward)." in " ".join(result.warnings)


def test_kept_parameters_add_no_direction_that_never_runs():
    model = f"{LOOP} J3: => A; (1 - b/(b + d))*A; b = 2; d = 1"
    result = translated(model, keep_parameters=True)
    assert result.status == "none"
    assert check(model, result.certificate)


def test_parameters_need_no_values():
    model = "J1: => 2 A; V/(K + A); J2: A => ; k*A; A = 1"
    result = translated(model, verify=True)
    assert (result.status, result.network.deficiency) == ("found", 0)
    assert check(model, result.certificate)


@pytest.mark.parametrize(
    "law",
    [
        "piecewise(0, time < T, (time - T)/5)*A",
        "(1 - u/(u + T))*A; u := 1 + piecewise(time - T, time > T, 0)",
        "(1 - A/(A + T))*ramp; ramp := piecewise(0, T <= time, T - time)",
    ],
)
def test_signs_are_proved_part_by_part(law):
    model = f"J1: A => B; {law}; A = 1; B = 0; T = 2"
    result = translated(model)
    assert check(model, result.certificate)
    assert (result.status, result.certificate["version"]) == ("none", 2)


@pytest.mark.parametrize(
    "law",
    [
        "piecewise(0, time > T, time - T)",
        "piecewise(time - T, time < T, T - time)",
        "1 - A/(A + T)",
    ],
)
def test_no_sign_is_proved_wrongly(law):
    loaded = loaded_model(f"J1: A -> B; ({law})/(1 + ln(1 + B)*cos(0*A)); A = 1; B = 0; T = 2")
    for time in range(5):
        scope = Scope(loaded.model, time=Rational(time))
        assert all(scope.value(flux.rate) >= 0 for flux in loaded.fluxes.fluxes)


@pytest.mark.parametrize(
    ("model", "doubted"),
    [
        ("x' = -y\ny' = x\nx(0) = 1\ny(0) = 0", "x"),
        ("J1: A => ; 1 - B\nJ2: => C; k*A\nJ3: B => ; B - 2\nk = 1; A = 1; B = 0; C = 0", "A"),
        ("J1: A => ; A - 1; J2: => C; A; A = -1; C = 0", "A"),
        ("J1: A => ; A - 1; J2: => C; A; A = 1; C = 0; at (time > 1): A = A - 5", "A"),
        ("J1: A => ; A - D; J2: => C; A; J3: D => ; 2 - A; A = 1; C = 0; D = 1", "D"),
        ("J1: A => ; A*(1/A); J3: => A; 0.5; J2: => C; A; A = 1; C = 0", "A"),
    ],
)
def test_a_none_says_that_it_takes_amounts_to_be_nonnegative(model, doubted):
    result = translated(model)
    assert result.status == "none"
    for text in (result.message, check(model, result.certificate).message):
        assert f"that {doubted} is never negative" in text


@pytest.mark.parametrize(
    "model",
    [
        "J1: A => B; A^2.5/(1 + A^2.5); A = 1; B = 0; at (time > 1): A = 2*B",
        "J1: => C; A/(1 + A)\nJ2: A => ; A - 1\nJ3: D => ; k - A\nk = 1; A = 1; C = 0; D = 1",
    ],
)
def test_it_assumes_nothing_that_is_proved_or_has_no_bearing(model):
    result = translated(model)
    assert result.status == "none"
    assert "negative" not in result.message + check(model, result.certificate).message
