"""The comparison of formulas, which has to be right without any simulation."""

from contextlib import nullcontext
from random import Random

import pytest

from sbml_wr import read, verify
from sbml_wr.api.reading import loaded_model
from sbml_wr.verification.formulas.comparison import COEFFICIENTS, compare_odes
from sbml_wr.verification.formulas.events import switch_times
from sbml_wr.verification.formulas.twins import Mismatch, Unproved, pair_variables

CYCLE = "model m\nJ1: A => B; {}; J2: B => A; B; A = 2; B = 1; k = 1; {}\nend"


def cycle(text):
    """A law for A => B, further statements after a semicolon, or both."""
    law, _, rest = text.partition(";")
    return loaded_model(CYCLE.format(law or "k*A", rest)).model


def compare(a, b, **keywords):
    return compare_odes(a, b, pair_variables(a, b), keywords.pop("free", {}), **keywords)


DIFFERENT = [
    # branches
    ("piecewise(5, time/60 > 24, 1)*A", "", "time = "),
    ("piecewise(5, time > 1e9 && time < 1e9 + 1, 1)*A", "", "time = "),
    ("piecewise(1e-20, time > 9, 1)*A", "piecewise(2e-20, time > 9, 1)*A", "time = "),
    ("piecewise(1e-20, time > 9, 1)*A", "piecewise(0, time > 9, 1)*A", "time = "),
    ("piecewise(5, A > 1e6, 1)*A", "piecewise(5, A > 2e6, 1)*A", "A = "),
    ("piecewise(5, A > 2, 1)*A", "piecewise(5, A >= 2, 1)*A", "A = 2,"),
    ("piecewise(5, A == 77, 1)*A", "", "A = 77,"),
    ("piecewise(5, A*B > 1e30 && A < B, 1)*A", "", "A'"),
    ("piecewise(A, time < 1e5)", "", "A'"),
    ("min(A, 1e9)", "", "A = "),
    ("A*(1 + floor(time/1e20))", "", "A'"),
    ("A + rem(time, 1e30)", "A + time", "A'"),
    ("abs(A); J3: A => ; 1e-9", "A; J3: A => ; 1e-9", "A = -"),
    ("sqrt(A^2); J3: A => ; 1e-9", "A; J3: A => ; 1e-9", "A'"),
    ("sqrt((A - 1e7)^2)", "1e7 - A", "A = "),
    # smooth, but small wherever a run goes
    ("A + exp(-(time - 1e4)^2)", "", "A'"),
    ("A*(sin(B)^2 + cos(B)^2) + exp(-(time - 1e4)^2 - 99)*A", "", "A'"),
    ("A + 1e-30*A/(3 + B)", "", "A'"),
    ("A + A^40/(1e90 + A^40)", "", "A'"),
    ("A*(2 + tanh(time - 1e5))", "", "A'"),
    ("A + (1 - tanh(20))*A*B", "", "coefficient of A*B"),
    ("; J3: A => A + I; 1e-17*A; I = 0", "; J3: I => ; 0*I; I = 0", "coefficient of A in I'"),
    ("A/(3 + A)", "A/(3.000001 + A)", "A'"),
    ("delay(A, 1)", "delay(A, 2)", "A'"),
    # slow reactions beside fast ones
    ("1e7*A; J3: A => ; 1e-4*A", "1e7*A", "coefficient of A"),
    ("1e7*A; J3: A => ; 1e-4*A", "1e7*A; J3: A => ; 2e-4*A", "coefficient of A"),
    ("1e7*A; J3: A => ; 1e-20*A", "1e7*A", "-10000000 + 1e-20"),
    ("1e7*A; J3: A => ; 1e-4*A", "1.00000000000001e7*A", "coefficient of A"),
    ("1e7*A/(1 + A); J3: A => ; 1e-4*A/(1 + A)", "1e7 - 1e7/(1 + A)", "A'"),
    ("; J3: A => 2 A; A; J4: A => ; A; J5: => B; 1e-20*A", "", "coefficient of A"),
    # starts
    ("; J3: I => 2 I; I; I = 0", "; J3: I => 2 I; I; I = 1e-17", "initial amount of I"),
    ("; A = 3*k", "; A = 3.00001*k", "initial amount of A"),
    ("; n = 1; at A > 9: n = n + 1, A = n", "; n = 2; at A > 9: n = n + 1, A = n", "value of n"),
    # events
    ("; at time/60 > 24: k = A", "; at time/60 > 24: k = 2", "value for k"),
    ("; at A > 9: k = 2", "; at A >= 9: k = 2", "trigger"),
    ("; at time > 0: k = 2", "; at time >= 0: k = 2", "trigger"),
    ("; at A > 9 && B > 9: k = 2", "; at A > 9 || B > 9: k = 2", "trigger"),
    ("; at 5 after A > 9: A = 0", "; at A > 9, priority = 5: A = 0", "has a delay only"),
    ("; at 5 after A > 9: A = 0", "; at 6 after A > 9: A = 0", "delay"),
    ("; at A > 9, priority = 1: A = 0", "; at A > 9, priority = 2: A = 0", "priority"),
    ("; at 5 after A > 9: A = 0", "; at 5 after A > 9, persistent = false: A = 0", "persistent"),
    ("; at 5 after A > 9: A = B", "; at 5 after A > 9, fromTrigger = false: A = B", "useValues"),
    ("; at A > 9: A = 0", "; at A > 9, t0 = false: A = 0", "initialValue"),
    ("; at A > 9, priority = 1: A = 0", "; at A > 9, priority = 1 + 1e-10: A = 0", "priority"),
    ("; at A > 9: A = 1e10", "; at A > 9: A = 1e10 + 1", "value for A"),
    ("; at A > 9: A = 0", "; at A > 9: A = 0, B = 0", "value for B only"),
    ("; at A > 9: B = B + 1", "; at A > 9: B = B + 1; at A > 9: B = B + 1", "nothing like"),
    (
        "; u = 0; at u > 1: k = 2; at A > 9: u = 2",
        "; u = 0; at u > 1: k = 2; at A > 9: u = 1",
        " u",
    ),
    ("; species $T = 0; at A > 9: T = 1", "; species $T = 0; at A > 9: T = 2", "value for T"),
    ("; compartment c = 1; A in c; at B > 9: c = 2", "; compartment c = 1; A in c", "nothing like"),
    # what else defines a species
    ("; species T := piecewise(0, time > 1e6, A)", "; species T := A", "amount of T"),
    ("; species T := A", "; species T = 2", "amount of T"),
    ("; species T = 1", "; species T = 2", "amount of T"),
    ("; shown := A", "; shown = 2", "value of shown"),
    ("; n = 0; at A > 9: n = 1", "; n = 0; at A > 9: n = 0", "value for n"),
    ("; shown := A + B", "; shown := A - B", "value of shown"),
    ("; n = 0; at A > 9: n = n + 1", "; n = 0; at A > 9: n = n + 2", "value for n"),
    (
        "sqrt(x*y)*sqrt(x/y); x' = -1; y' = -1; x = 1; y = 1",
        "x; x' = -1; y' = -1; x = 1; y = 1",
        "x = -",
    ),
    ("; var z = 1; 0 = z - A; k := z", "; var z = 1; 0 = z - 2*A; k := z", "algebraic"),
    (
        "; compartment c; c := 1 + time; species S in c = 1; S' = 1",
        "; compartment c; c := 1 + time; species S in c = 1; J3: => S; c",
        "S'",
    ),
]


@pytest.mark.parametrize(("first", "second", "named"), DIFFERENT)
def test_a_difference_is_found_and_named(first, second, named):
    a, b = cycle(first), cycle(second)
    with pytest.raises(Mismatch) as found:
        compare(a, b)
    assert named in str(found.value)
    with pytest.raises(Mismatch):
        compare(b, a)
    assert compare(a, a).method == compare(b, b).method == COEFFICIENTS


EQUAL = [
    ("piecewise(5*k, time/60 > 24, k)*A", "piecewise(A, time <= 1440, 5*A)"),
    ("piecewise(5, time > 9, 1)*A", "piecewise(A, time < 9, 5*A)"),
    ("piecewise(1, time < 1, 2, time < 2, 3)*A", "A*piecewise(3, time >= 2, 2, 1 <= time, 1)"),
    ("piecewise(A, A > 1 && B > 1, 0)", "piecewise(0, !(A > 1) || B <= 1, A)"),
    ("A/piecewise(2, B > 1, 1 + B)", "piecewise(A/2, B > 1, A/(1 + B))"),
    ("piecewise(A, k > 0, 7)", ""),
    ("max(A - 1, 0)*A", "piecewise(A^2 - A, A >= 1, 0)"),
    ("abs(A - B)*A", "A*(max(A, B) - min(A, B))"),
    ("max(A, 0)", "abs(A)"),
    ("sqrt(A^2)", ""),
    ("A^(1/3)*A^(2/3)", ""),
    ("A/(2 + A)", "1 - 2/(2 + A)"),
    ("A/(2 + A)", "0.5/(1/A + 0.5)"),
    ("A/(1 + A)/(2 + B)", "A/(2 + 2*A + B + A*B)"),
    ("A/(1 + A) - B/(1 + B)", "(A - B)/((1 + A)*(1 + B))"),
    ("A/(1 + B/(1 + A))", "A*(1 + A)/(1 + A + B)"),
    ("(A/2)^2.5/(1 + (A/2)^2.5)", "A^2.5/(2^2.5 + A^2.5)"),
    ("A*exp(-2*k*time)", "A*exp(-time - time)"),
    ("; at A > 9: k = 2; at B > 9: k = 3", "; at 18 < 2*B: k = 3; at A - 9 > 0: k = 1 + 1"),
    ("; at time >= 9: k = 2", "; at time > 9: k = 2"),
    ("q*A; q = 1; n = 0; at time > n: q = n, n = n + 1", "; c = 0; at time > c: k = c, c = c + 1"),
    ("; at A > 9: k = 1", ""),
    ("q*A; q := 2*B", "2*q*A; q := B"),
    ("; u = 0; at A > 9: u = 1", ""),
]


@pytest.mark.parametrize(("first", "second"), EQUAL)
def test_other_spellings_match_in_their_coefficients(first, second):
    a, b = cycle(first), cycle(second)
    assert compare(a, b).method == compare(b, a).method == COEFFICIENTS


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("A*(sin(B)^2 + cos(B)^2)", ""),
        ("exp(A + B)", "exp(A)*exp(B)"),
        ("ln(A*B)", "ln(A) + ln(B)"),
        ("ln(3*A/(1 + B))", "ln(A) - ln(2 + 2*B) + ln(6)"),
        ("A*ln(exp(B))", "A*B"),
        ("log10(A)", "ln(A)/ln(10)"),
        ("2^A", "exp(A*ln(2))"),
        ("exp(1 - A)/exp(B)^2", "exp(1)*exp(-A - 2*B)"),
        ("A/(1 + exp(-B))", "A*exp(B)/(1 + exp(B))"),
        ("A*tanh(B)", "A*(exp(2*B) - 1)/(exp(2*B) + 1)"),
        ("A/cosh(time)", "2*A/(exp(time) + exp(-time))"),
    ],
)
def test_identities_of_smooth_functions_are_proved(first, second):
    assert compare(cycle(first), cycle(second)).method == COEFFICIENTS


@pytest.mark.parametrize(
    "shape",
    [
        "1 + 50/(1 + 100*exp(-((time - {})/0.5)^2))",
        "1 + exp(-(time - {})^4)",
        "1/(2 + 1/(1 + (A - {})^2))",
        "3 + tanh(50*(time - {})) - tanh(50*(time - 0.1 - {}))",
        "1/(1 + 1/(1 + (1e4*(B - {}))^8))",
    ],
)
def test_a_pulse_elsewhere_is_found_where_it_is(shape):
    with pytest.raises(Mismatch, match="is not the same in both") as found:
        compare(*(cycle(shape.replace("{}", at)) for at in ("4817.3", "7219.1")))
    assert not isinstance(found.value, Unproved)


def test_a_pulse_of_another_height_is_no_rounding():
    with pytest.raises(Mismatch, match="is not the same in both"):
        compare(*(cycle(f"1/({n} + ((time - 48)/0.5)^8)") for n in (1, 2)))


def test_samples_vouch_for_nothing():
    with pytest.raises(Unproved):
        compare(cycle("sin(2*A)"), cycle("2*sin(A)*cos(A)"))


def test_samples_do_not_vouch_for_a_switch():
    with pytest.raises(Unproved):
        compare(cycle("piecewise(A, exp(A) > 1, 0)"), cycle("piecewise(A, exp(2*A) > 1, 0)"))


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("; at time > 5: k = 2", "q*A; q := piecewise(2, time > 5, 1)"),
        ("; at time > 5: k = 2", "2*q*A; q = 0.5; at time > 5: q = 1"),
        ("; at time > 5, persistent = false: A = 5", "; at time > 5: A = 5"),
        ("; at time > 5, fromTrigger = false: A = B", "; at time > 5: A = B"),
        ("; at time > 5, t0 = false: A = 5", "; at time > 5: A = 5"),
        ("; at time > 5, priority = 1: A = 5", "; at time > 5: A = 5"),
        ("; at 2 after time > 3: A = 5", "; at time > 5: A = 5"),
        ("; at time > 5 && time < 9: A = 5", "; at time > 5: A = 5"),
        ("; at time > 5: A = time", "; at time > 5: A = 5"),
        ("; at time > 5: A = 5, B = 1", "; at time > 5: A = 5; at time > 5: B = 1"),
        ("; at time > 5: A = A", ""),
        ("A*(1 + B*(2^0.5*2^0.5 - 2))", ""),
    ],
)
def test_equal_models_that_are_not_shown_so_are_not_said_to_differ(first, second):
    for a, b in ((first, second), (second, first)):
        with pytest.raises(Unproved):
            compare(cycle(a), cycle(b))


@pytest.mark.parametrize(("other", "equal"), [(":= X/2", True), (":= 3*X", False), ("= 1", False)])
@pytest.mark.parametrize("kind", ["species", "var"])
def test_a_scaled_variable_is_also_compared_under_its_own_name(kind, other, equal):
    a = loaded_model(f"{kind} A, X; A' = -A; A = 1; X := 2*A").model
    b = loaded_model(f"{kind} A, X; X' = -X; X = 2; A {other}").model
    for pair in ((a, b), (b, a)):
        with nullcontext() if equal else pytest.raises(Mismatch, match=r" of [AX] "):
            compare(*pair)


def test_constants_of_twelve_digits_match_and_say_so():
    exact = cycle("A/3; J3: A => ; A/3000")
    rounded = cycle("0.333333333333*A; J3: A => ; 0.000333333333333*A")
    assert compare(exact, rounded).max_relative_error == pytest.approx(1e-12)


def test_free_parameters_have_to_match_as_symbols():
    tied, frozen = cycle("q*A; q = 2*k"), cycle("q*A; q = 2")
    assert compare(tied, frozen).method == COEFFICIENTS
    assert compare(tied, cycle("2*k*A"), free={"k": "k"}).method == COEFFICIENTS
    with pytest.raises(Mismatch):
        compare(tied, frozen, free={"k": "k"})


def test_absent_species_have_to_start_and_stay_at_zero():
    def without(rest):
        infected = cycle(f"; J3: A + I => 2 I; A*I; I = 0; {rest}")
        return compare(infected, cycle(f"; species I = 0; {rest}"), absent=["I"])

    assert without("").method == COEFFICIENTS
    for rest in ("I = 1e-30", "J4: => I; 1e-30", "at A > 9: I = 1"):
        with pytest.raises(Mismatch):
            without(rest)


def test_a_rewritten_model_may_gain_a_trace_by_rounding_but_not_lose_one():
    exact = cycle("; J3: A => A + C; A; J4: A + C => A; A; C = 1")
    trace = cycle("; J3: A => A + C; A; J4: A + C => A; (1 - 1e-16)*A; C = 1")
    assert compare(exact, trace, rewritten=True).method == COEFFICIENTS
    with pytest.raises(Mismatch):
        compare(trace, exact, rewritten=True)


def test_switch_times_are_solved_for():
    model = cycle(
        "piecewise(A, time/60 > 24, 0); t := 2*time; at t - k > 9: A = 1; at A > 3: A = 1"
    )
    assert switch_times(model) == [5, 1440]


class RandomModel:
    """Antimony text in which each part is a choice. The choice numbered `change` is another."""

    def __init__(self, seed, change=None):
        self.draw, self.change, self.choices = Random(seed), change, 0
        pick, number = self.pick, self.number
        lines = [f"{id} = {pick('0', '1e-17', '0.5', '2')}" for id in "ABC"]
        lines += [f"k = {number()}", "J0: C => A; k*C"]
        lines += [f"{s} => {p}; {self.factor()}*{s}" for s, p in ("AB", "BC")]
        for target in self.draw.sample("ABk", 2):
            delay = pick("", f"{number(fixed=True)} after ", "1e7 after ")
            priority = pick("", ", priority = 1", ", priority = A")
            flags = (
                f", {flag} = {pick('true', 'false')}"
                for flag in ("t0", "persistent", "fromTrigger")
            )
            value = f"{pick('A*B', 'C', '1')} + {number()}"
            lines.append(
                f"at {delay}({self.condition()}){priority}{''.join(flags)}: {target} = {value}"
            )
        self.text = "\n".join(["model m", *lines, "end"])

    def pick(self, *options):
        n = self.draw.randrange(len(options))
        self.choices += 1
        return options[(n + (self.choices - 1 == self.change)) % len(options)]

    def number(self, fixed=False):
        size = self.draw.randint(11, 99) * 10.0 ** self.draw.randint(-3, 5)
        return f"{size if fixed else size * self.pick(1, 1 + 1e-7):.12g}"

    def condition(self):
        return f"{self.pick('time/60', 'A', 'B + C')} {self.pick('>', '<')} {self.number()}"

    def factor(self):
        kind = self.draw.randrange(3)
        if kind == 0:
            return f"piecewise({self.number()}*B, {self.condition()}, {self.number()})"
        return self.number() if kind == 1 else f"{self.number()}/({self.number()} + C)"


@pytest.mark.parametrize("seed", range(5))
def test_no_single_change_to_a_random_model_passes(seed):
    original = RandomModel(seed)
    a = read(original.text)
    for change in range(original.choices):
        changed = RandomModel(seed, change).text
        assert changed != original.text
        pair = [loaded_model(a).model, loaded_model(changed).model]
        with pytest.raises(Mismatch):
            compare(*pair[:: 1 if change % 2 else -1])
    assert compare(pair[0], pair[0]).method == COEFFICIENTS
    assert not verify(a, RandomModel(seed, 5 * seed).text, starts=0, duration=1e-3)


@pytest.mark.parametrize(
    "term",
    [
        "5/(1 + K/drug)",
        "X/(1 + (K/drug)^2)",
        "5/(1 + K*drug^-2)",
        "5/sqrt(X + K/drug)",
        "X/(K/drug)",
    ],
)
def test_a_term_over_an_infinite_denominator_is_zero(term):
    def model(rate):
        return loaded_model(f"=> X; {rate}; X => ; X; K = 2; drug = 0; X = 1").model

    assert compare(model(f"1 + {term}"), model("1")).method
    with pytest.raises(Mismatch):
        compare(model(f"1 + {term}"), model("6"))
