"""Each rule on the smallest models that it decides, and on near misses that it must not."""

import pytest
from support import analyzed

from sbml_wr import analyze, read

DIMER = "=> P; 1/(1 + D); P => ; P; 2P => D; P^2; D => 2P; D; P = 1; D = 1"


@pytest.mark.parametrize(
    "text",
    [
        DIMER,
        DIMER + "; D => N; D; N => D; N; N = 0",
        "=> A; 1/(1 + C); => B; 1; A => ; A; B => ; B; A + B => C; A*B; C => A + B; C; A=1;B=1;C=1",
    ],
)
def test_what_decays_only_through_others_is_bounded(text):
    for claim in analyzed(text).species.values():
        assert (claim.bounded, claim.fate, claim.holds_for) == (True, "persists", "all")


@pytest.mark.parametrize(
    "text",
    [
        # The way back saturates, or D recaptures P so fast that its drain starves.
        "=> P; 3; P => ; P; 2P => D; P^2; D => 2P; D/(1 + D); P = 1; D = 1",
        "=> P; 3; P => ; P; P + D => 2D; P*D; D => P; D; P = 1; D = 1",
        "=> P; 3; P => ; P; 2P => D; P^2; D => 2P; D*exp(-time); P = 1; D = 1",
    ],
)
def test_a_store_that_keeps_filling_is_not_bounded(text):
    assert analyzed(text).species["D"].bounded is not True


def test_a_complement_is_absent_only_from_this_start():
    claim = analyzed("M => ; M*(1 - M); M = 1").species["M"]
    assert (claim.fate, claim.holds_for) == ("accumulates", "these")


def test_a_species_whose_complement_is_needed_is_in_the_core():
    assert "M" in analyzed("=> M; 2*(1 - M); Y => ; Y*(1 - M); M = 0.5; Y = 1").core


@pytest.mark.parametrize(
    "law", ["k; k = 0; at X < -1: k = max(-X, 0)", "(sqrt(X^2) - X)/2", "(X^4)^0.25 - X"]
)
def test_a_rate_is_not_zero_by_the_sign_of_what_goes_negative(law):
    assert analyzed(f"X => ; 1; X = 1; Y = 0; => Y; {law}").species["Y"].holds_for is None


def test_an_event_cannot_copy_a_diluted_concentration():
    result = analyzed(
        "compartment c = 1, d = 1; species A in d, $B in c; B = 1; => A; k; A => ; A; k = 1;"
        "A = 1; at time > 1: c = 0.1; at time > 2: k = B"
    )
    assert result.status == "unsupported"


@pytest.mark.parametrize(
    ("text", "proviso"),
    [
        ("=> X; (b - d)*X", "net terms in b - d"),
        ("=> X; r*X; r = b - d", "with r unchanged"),
        ("X => ; k*X; k = -1", "with k unchanged"),
        ("=> X; ln(b/d)*X", "in ln(b/d) unchanged"),
        ("=> X; piecewise(b, b > d, 0)*X", "in b > d unchanged"),
        ("X => ; (b + sin(time))*X", "in b + sin(time) unchanged"),
        ("X => ; X*(b - M); -> M; b - d*M; M = 1", "b - d*M"),
        ("=> X; b*N; X => ; X; N = 2*X", "with N not computed anew"),
        ("=> X; (ln(2)/d - b/4)*X", "in ln(2)/d - b/4 unchanged"),
        ("=> X; (b^0.5 - d)*X", "in b^0.5 - d unchanged"),
        ("=> X; k*X; X => ; b*X; k = 0.1; N = X; at time > 1: k = N", "with N not computed anew"),
        ("=> Y; X; Y => ; Y; Y = 1; X => ; X; at time > 1: X = b - d; => Z; 1", "b - d unchanged"),
        ("=> X; (b - b*X)/(d - X); X => ; X", "in (b - b*X)/(d - X) unchanged"),
        ("=> X; k; X => ; X; k = 0", "with k at zero"),
        ("X => ; X; species G; G := time", "only rules or events set: G"),
    ],
)
def test_the_scope_names_what_it_takes_as_it_is(text, proviso):
    assert proviso in analyzed(f"{text}; b = 2; d = 1; X = 1").to_json()["meaning"]


@pytest.mark.parametrize(
    "law", ["b*(1 - X)/(d + 1 - X)", "r; r = b*d", "exp(-b*X)", "ln(2)*b", "b^d", "exp(b)"]
)
def test_positive_constants_need_no_proviso(law):
    result = analyzed(f"X => ; X; => X; {law}; b = 2; d = 1; X = 0.5")
    assert "all rate constants and all positive starts" in str(result)


def test_a_theorem_names_its_network():
    scaled = "=> M; 2; M => ; M; => P; 5*M; P => ; 0.1*P; 2P -> D; P^2 - D; M = 1; P = 1; D = 1"
    assert "of the model, after the species are rescaled" in analyzed(scaled).to_text(verbose=True)
    epidemic = "-> S; 1 - S; S + I => 2I; 5*S*I; I => ; I; S = 1; I = 0"
    assert "of the core (S) while I stays at zero" in analyzed(epidemic).to_text(verbose=True)


def test_the_witness_of_persistence_is_a_lasting_supply():
    result = analyzed("J1: => X; exp(-time); J2: => X; 1; X => ; X*(2 + sin(time)); X = 1")
    assert "J2" in result.species["X"].why_fate


@pytest.mark.parametrize(
    "law", ["(1/(1 + A))^(1e9 + 0.5)", "tanh(k*k*k); k = 1e200; at time > 1: k = 1e300"]
)
def test_huge_numbers_do_no_harm(law):
    assert analyzed(f"A => ; A; A = 1; => A; {law}").species["A"].bounded


def test_a_cancelled_division_by_zero_is_named():
    [warning] = analyzed("=> A; B/B; A => ; A; B => ; B; A = 1; B = 0").warnings
    assert "divides by B" in warning


def test_a_sum_keeps_the_sign_that_its_terms_lack():
    claim = analyzed("=> A; 2 + sin(B); A => ; A; => B; 1; A = 1; B = 1").species["A"]
    assert (claim.bounded, claim.fate) == (True, "persists")


def test_a_free_parameter_stays_free_in_a_start_though_events_set_it():
    text = "X = k; k = 0; X => Y; X; Y = 0; at time > 1: k = 2"
    assert analyzed(text).species["Y"].fate == "absent"
    assert analyzed(text, keep_parameters=True).species["Y"].fate != "absent"


def test_a_missing_start_is_not_made_up_for_a_constant():
    assert analyzed("species A; k = A; => A; k*A; A => ; 2*A").status == "unsupported"


def test_cases_that_may_not_cover_all_are_named():
    result = analyze(read("=> A; piecewise(1, time < 5); A => ; A; A = 1", format="antimony"))
    assert 'no "otherwise"' in result.warnings[0]
    assert "could not be continued" in result.to_json()["verification"]["message"]


def test_a_stopped_search_does_not_blame_the_model():
    result = analyzed("=> S; 2; S => ; S; S = 1", time_limit=1e-9)
    assert result.status == "undecided"
    assert result.species["S"].why_bounded == "the search was stopped"


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("A => B; ; A = 1", "Try --assume mass-action."),
        ("A => B; ; B => ; delay(B, 1); A = 1; B = 1", None),
        ("compartment c = 1; A in c; A => ; A; A = 1; at time > 1: c = 2", "Try --ignore-events."),
        ("A => ; delay(A, 1); A = 1; at time > 1: A = 2", None),
    ],
)
def test_an_option_is_advised_only_if_it_works(text, advice):
    result = analyzed(text)
    assert result.status == "unsupported"
    assert result.message.endswith(advice) if advice else "Try" not in result.message


def test_numbers_from_a_default_start_say_so():
    assert "No start is given for A, B," in str(analyze("A <-> B; 1, 2", verify=False))
    assert "No start is given for B," in str(analyze("A <-> B; 1, 2\nA(0) = 3", verify=False))


@pytest.mark.parametrize(
    ("text", "gist"),
    [
        ("A -> B; A - B; A = 1; B = 1", "It cannot keep oscillating"),
        ("=> A; 2 + sin(time); A => ; A; A = 1", "The proofs do not decide"),
        ("=> A; 1; A = 1", "It never settles"),
        ("A => ; delay(A, 1); A = 1", "The proofs do not decide"),
    ],
)
def test_the_summary_says_what_the_result_means(text, gist):
    assert gist in str(analyzed(text)).partition("\nMeans:")[2]
