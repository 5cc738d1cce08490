import mpmath
import pytest

from sbml_wr import check, read, realize
from sbml_wr.api.reading import loaded_model
from sbml_wr.exact.numbers import Rational
from sbml_wr.formats import infix
from sbml_wr.odes.bounds import Bounds
from sbml_wr.odes.scope import Scope

PAIR = "J1: A => B; A; J2: B => A; {}*B; A = 1; B = 1; x = 20; big = 800"
# It has a network if and only if d >= t.
GENE = "J0: => M; 1; J1: M => ; ({})*M; J2: M => M + P; ({})*M; J3: P => ; P; M = 1; P = 1"
TINY = ["(1 - tanh(x))", "(exp(1e-20) - 1)", "ln(1 + 1e-30)", "(1 - cos(1e-9))", "exp(-big)",
        "((1 + 1e-40)^0.5 - 1)", "(pi - 3.141592653589793)", "(pi/2 - arctan(1e17))"]  # fmt: skip


@pytest.mark.parametrize("constant", TINY)
@pytest.mark.parametrize("keep", [False, True])
def test_a_tiny_constant_is_not_zero(constant, keep):
    result = realize(PAIR.format(constant).replace("3.141592653589793", "3.14159265358979"),
                     keep_parameters=keep, verify=False)  # fmt: skip
    assert result.status != "none" or result.cause == "other-values"


def test_it_has_its_true_size():
    result = realize(PAIR.format(TINY[0]), verify=False)
    rate = min(result.network.rates.values())
    assert float(rate) == pytest.approx(float(2 / (mpmath.exp(40) + 1)), rel=1e-14)
    assert check(result.model, result.certificate)


@pytest.mark.parametrize(
    ("decay", "translation", "exists"),
    [
        ("tanh(20)", "1", False),
        ("1", "tanh(20)", True),
        ("1", "exp(1e-20)", False),
        ("2^0.5*2^0.5", "2", True),
        ("ln(6)", "ln(2) + ln(3)", True),
        ("ln(2) + ln(3)", "ln(6)", True),
        ("1 + sin(pi)", "1", True),
    ],
)
def test_no_verdict_rests_on_a_rounded_tie(decay, translation, exists):
    result = realize(GENE.format(decay, translation), verify=False)
    assert result.status == ("found" if exists else "none") or result.cause == "rounding"


@pytest.mark.parametrize(
    ("decay", "translation", "status"),
    [("ln(2)", "ln(2)", "found"), ("ln(3)", "ln(2)", "found"), ("ln(2)", "ln(3)", "none")],
)
def test_a_clear_case_is_decided_and_certified(decay, translation, status):
    result = realize(GENE.format(decay, translation), verify=False)
    assert (result.status, check(result.model, result.certificate).valid) == (status, True)


@pytest.mark.parametrize(("exact", "near"), [("0", "(1 - tanh(x))"), ("0", "exp(-big)")])
def test_a_proof_for_the_rounded_model_fails_on_the_true_one(exact, near):
    proof = realize(PAIR.format(exact)).certificate
    assert check(PAIR.format(exact), proof)
    assert not check(PAIR.format(near), proof)


def test_a_network_for_the_rounded_model_fails_on_the_true_one():
    proof = realize(GENE.format(1, 1), verify=False).certificate
    assert not check(GENE.format("tanh(20)", 1), proof)


def test_an_open_comparison_is_refused_by_name():
    model = PAIR.format("piecewise(1, 2^0.5*2^0.5 > 2, 0)")
    assert "rounding leaves open" in read(model).obstacles[0]


@pytest.mark.parametrize(
    "text", ["1 - tanh(20 + 0*A)", "exp(1e-20 + 0*A) - 1", "(1e-20 + 0*A) + 1 - 1"]
)
def test_a_range_holds_the_true_value(text):
    scope = Scope(loaded_model(PAIR.format(1)).model)
    low, high = Bounds(scope, {"A"}, ())(formula := infix.parse(text))
    assert Rational(low) <= scope.enclose(formula)[0] * Rational(1001, 1000)
    assert high > 0
