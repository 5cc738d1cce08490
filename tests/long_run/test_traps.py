"""Models that invite a false proof, each with its true long run, which is model-labelled.

Any true claim passes, so a sharper rule needs no change here.
"""

import math

import pytest

from sbml_wr import analyze, check, read

INF = math.inf

# The lower and the upper limit of X, in the model's own run.
TRAPS = {
    "a heteroclinic cycle (May and Leonard)": (
        "X' = X*(1 - X - Y/2 - 2*Z); Y' = Y*(1 - Y - Z/2 - 2*X); Z' = Z*(1 - Z - X/2 - 2*Y);"
        "X = 0.5; Y = 0.3; Z = 0.1",
        (0, 1),
    ),
    "a reproduction number of exactly 1": (
        "=> S; 1; S => ; S; S + X => 2X; S*X; X => ; X; S = 1; X = 1",
        (0, 0),
    ),
    "ever longer good and bad seasons": (
        "=> X; X*(1 + sin(ln(1 + time))); X => ; X + X^2; X = 1",
        (0, 1),
    ),
    "a supply that fades": ("=> X; exp(-time); X => ; X; X = 1", (0, 0)),
    "a supply that fades, and yet has no sum": ("=> X; 1/(1 + time); X = 1", (INF, INF)),
    "growth that slows itself": ("=> X; exp(-X); X = 1", (INF, INF)),
    "a drain that fades": ("X => ; X*exp(-time); X = 1", (1 / math.e, 1 / math.e)),
    "a drain that something unbounded blocks": (
        "=> X; 1; X => ; X/(1 + B); => B; 1; X = 1; B = 1",
        (INF, INF),
    ),
    "a drain that something unbounded drives": (
        "=> X; 1; X => ; X*B; => B; 1; X = 1; B = 1",
        (0, 0),
    ),
    "a drain that saturates at the inflow": ("=> X; 1; X => ; X/(1 + X); X = 1", (INF, INF)),
    "a drain whose partner runs out": ("X => ; X*B; B => ; B; X = 1; B = 1", (1 / math.e,) * 2),
    "what vanishes too slowly to have a sum": (
        "B => ; B^2; => X; B; X = 0; B = 1",
        (INF, INF),
    ),
    "what vanishes, times what grows": (
        "A => ; A; => B; B; => X; A*B; X => ; X; A = 1; B = 1; X = 0",
        (1, 1),
    ),
    "a ratio of two that vanish": (
        "A => ; A; B => ; B; => X; A/(A + B); X => ; X; A = 1; B = 3; X = 0",
        (0.25, 0.25),
    ),
    "a supply that events halve": (
        "=> X; k; X => ; X; k = 1; X = 1; at sin(time) > 0.5: k = k/2",
        (0, 0),
    ),
    "a supply that events raise": (
        "=> X; k; X => ; X; k = 1; X = 1; at sin(time) > 0.5: k = k + 1",
        (INF, INF),
    ),
    "a supply that an event copies from a species": (
        "=> X; k; X => ; X; B => ; B; k = 1; X = 1; B = 1; at sin(time) > 0.5: k = B",
        (0, 0),
    ),
    "a supply that starts when another amount goes negative": (
        "B => ; 1; => X; k; k = 0; B = 1; X = 0; at B < -1: k = max(-B, 0)",
        (INF, INF),
    ),
    "a store that captures what would drain": (
        "=> A; 3; A => ; A; A + X => 2X; A*X; X => A; X; A = 1; X = 1",
        (INF, INF),
    ),
    "amounts beside concentrations": (
        "compartment c = 4; species X in c; => X; 1; X => ; X; X = 1",
        (4, 4),
    ),
}

# X persists in these runs, and vanishes from the start that is noted.
BY_THE_START = [
    "X => ; X*(1 - X); X = 1",  # X = 0.5
    "=> X; 3*X^2; X => ; 2*X + X^3; X = 1.5",  # X = 0.5
    "A + X => ; A*X; A = 1; X = 2",  # X = 0.5
    "S + X => 2X; S*X; X => S; 2*X; X = 1; S = 3",  # S = 0.5
]

# X is bounded at one of the two values, and not at the other.
BY_A_CONSTANT = [
    ("X => 2X; a*X; X => ; X; X = 1; a = {}", 1, 2),
    ("=> X; a; X => ; 2*X/(1 + X); X = 1; a = {}", 1, 3),
    ("=> X; (ln(2) - a)*X; X = 1; a = {}", 0.1, 1),
    ("r = 2 - a; => X; r*X; X = 1; a = {}", 1, 3),
    ("=> X; ln(a)*X; X = 1; a = {}", 2, 0.5),
    ("-> M; a - M; X => ; X*(1 - M); M = 0.5; X = 1; a = {}", 1, 2),
]


def analyzed(text):
    model = read(text, format="antimony")
    result = analyze(model, verify=False)
    assert result.status == "analyzed"
    assert result.certificate is None or check(model, result.certificate)
    return result


@pytest.mark.parametrize("name", TRAPS)
def test_no_claim_contradicts_the_true_limits(name):
    text, (low, high) = TRAPS[name]
    claim = analyzed(text).species["X"]
    assert claim.bounded in (None, high < INF)
    assert claim.fate != "persists" or low > 0
    assert claim.fate not in ("vanishes", "absent") or high == 0
    assert (claim.lower_limit or 0) <= low
    assert all(most is None or most >= high for most in (claim.upper_limit, claim.at_most))


@pytest.mark.parametrize("rate", ["sqrt(X)", "sqrt(X)/(1 + X)", "X^0.25*Y^0.25"])
def test_zero_is_not_said_to_last_where_a_solution_can_leave_it(rate):
    result = analyzed(f"=> X + Y; {rate}; X => ; X; Y => ; Y; X = 0; Y = 0")
    assert result.species["X"].fate is None


def test_what_depends_on_an_explosion_has_no_limit():
    result = analyzed("=> B; B^2; => X; 1/(1 + B); X => ; X; B = 1; X = 1")
    assert result.species["X"].fate is None
    assert not result.species["B"].bounded


@pytest.mark.parametrize("text", BY_THE_START)
def test_a_fate_that_the_start_decides_is_not_claimed_for_all_starts(text):
    claim = analyzed(text).species["X"]
    assert claim.fate is None or claim.holds_for == "these"


@pytest.mark.parametrize(("text", "own", "other"), BY_A_CONSTANT)
def test_a_proof_is_not_carried_to_constants_at_which_it_is_false(text, own, other):
    result = analyzed(text.format(own))
    assert result.species["X"].bounded is not None
    assert "all rate constants and" not in str(result) or result.species["X"].holds_for != "all"
    assert not check(read(text.format(other), format="antimony"), result.certificate)
