from contextlib import suppress
from random import Random

import generators
import pytest
from support import MODELS, exact_odes, terms

from sbml_wr import InputError, LimitReached, read, realize
from sbml_wr.domain.formula import Apply, show
from sbml_wr.domain.model import Model
from sbml_wr.domain.numbers import Rational
from sbml_wr.errors import Unsupported
from sbml_wr.formats import infix
from sbml_wr.formats.typed.crn import write_crn
from sbml_wr.kinetics.scope import Scope

EXPECTED = {
    "A^2*B": {"A": -3, "B": -1.5, "C": 1.5},
    "C": {"A": 4, "B": 2, "C": -2},
    "1": {"A": 0.1},
}


@pytest.mark.parametrize(
    "text",
    [
        "2 A + B <-> C ; 1.5, 2\n0 -> A ; 0.1",
        "2A+B⇌C;1.5, 2\n∅ → A; 1e-1",
        "A title\n\n# a comment\nbind: A + B + A -> C ; 3/2  // too\n"
        "2*A + B <- C ; k\n-> A ; .1\nk = 2",
        "A' = -3*A^2*B + 4*C + 0.1\nB' = -1.5*A^2*B + 2*C\nC' = 1.5*A^2*B - 2*C",
        "dA/dt = −2k A**2 B + 4C + 1/10\ndB/dt = 2 C − k·A²·B\nd C / dt = k*A*A*B - 2*C\nk = 1.5",
        "A'(t) = 4 C(t) - 3 A(t)^2 B(t) + 0.1; B' = 2C - 1.5 A^2 B; C' = -(2C - 1.5 A^2 B)",
    ],
)
def test_ways_of_typing_one_model(text):
    assert terms(read(text)) == EXPECTED


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A -> B ; 1\nB -> A ; 1,5", "Line 2: 1,5 is ambiguous"),
        ("x' = 1\ny' = 0,5*x", "Line 2: 0,5 is ambiguous"),
        ("x' = 1/2 x", "Line 1: a product after '/' is ambiguous"),
        ("A <-> B ; 1", "Line 1: this reaction needs two rate constants"),
        ("A -> B ; -1", "cannot be negative"),
        ("A -> B -> C ; 1", "exactly one arrow"),
        ("x' = -k*x", "Line 1: k has no value"),
        ("x' = 1\nx' = 2", "Line 2: x already has an equation"),
        ("x' = (1 - x", "is missing"),
        ("x' = 1 - x(0)", "x is taken at another time"),
        ("x' = 1 - x(t - 1)", "x is taken at another time"),
        ("1. A -> B ; 1\n2. B -> A ; 1", "Line 1: 1. may number the line"),
        ("x' = 1e999", "outside the range"),
        ("x' = __import__('os')", "has no meaning"),
        ("# sbml-wr crn 2\nA -> B ; 1", "version 2"),
    ],
)
def test_what_is_ambiguous_gets_a_message_with_its_line(text, cause):
    with pytest.raises(InputError) as error:
        read(text)
    assert cause in str(error.value)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [("null -> A ; 1", "null is read as a species"), ("x' = -x\nx0 = 5", "Nothing uses x0")],
)
def test_what_is_doubtful_gets_a_warning(text, doubt):
    assert doubt in read(text).warnings[0]


def test_an_observable_in_a_file_that_is_named_as_a_list(tmp_path):
    (tmp_path / "m.crn").write_text("A -> B ; 2\nT := A + B")
    assert terms(read(tmp_path / "m.crn")) == {"A": {"A": -2, "B": 2}}


def test_t_is_the_time_unless_it_is_defined():
    assert read("x' = 2 + sin(t) - x").kinetics == "other"
    assert terms(read("x' = t - x\nt = 2"))["1"] == {"x": 2}


def test_a_stored_list_of_version_1_opens():
    stored = (
        "# sbml-wr crn 1\n# Notes\n\nA -> B_s ; 1/3\n\nA(0) = 2\nB_s(0) = 0\nB := B_s / (0.5)\n"
    )
    model = read(stored)
    assert terms(model) == {"A": {"A": -1 / 3, "B_s": 1 / 3}}
    assert 'initialAmount="2"' in model.sbml
    assert '<assignmentRule variable="B">' in model.sbml


@pytest.mark.parametrize("seed", range(30))
def test_networks_and_odes_round_trip(seed):
    rates = {e: k / (1 + seed % 7) for e, k in generators.small(seed, decades=12).items()}
    model = read(generators.as_crn(rates))
    assert model.network.rates == rates
    assert read(write_crn(model.network, {})).network.rates == rates
    sides = dict.fromkeys(model.species, "0")
    for (y, species), c in exact_odes(rates).items():
        sides[species] += f" + ({c})" + "".join(f"*{s}^{n}" for s, n in y)
    typed = read("\n".join(f"{s}' = {side}" for s, side in sides.items()))
    assert exact_odes(typed.network.rates) == exact_odes(rates)


def test_formulas_round_trip():
    draw = Random(0)
    scope = Scope(Model("m", {}), {"x": Rational(3, 7), "y": Rational(-5, 2)})

    def formula(depth):
        if not depth or draw.random() < 0.2:
            return draw.choice(["x", "y", Rational(draw.randint(-9, 9), draw.randint(1, 4))])
        op, size = draw.choice(
            [("plus", 3), ("times", 2), ("minus", 1), ("minus", 2), ("divide", 2), ("power", 1)]
        )
        args = [formula(depth - 1) for _ in range(size)]
        return Apply(op, (*args, *[Rational(draw.randint(-2, 3))] * (op == "power")))

    compared = 0
    for original in (formula(4) for _ in range(400)):
        with suppress(Unsupported):  # a division by zero
            value = scope.value(original)
            assert scope.value(infix.parse(show(original, 10**6))) == value, show(original)
            compared += 1
    assert compared > 300


@pytest.mark.parametrize("name", ["edelstein.crn", "paper_2.ode", "paper_1.xml"])
def test_mutated_text_gives_a_result_or_a_clear_error(name):
    draw, text, ends = Random(0), (MODELS / name).read_text(), set()
    pieces = [*"+-*/^()=;,.'<> \n#0129eAx\"&", "->", "−", "²", "\0", "1e9", "(0)", ":="]
    for _ in range(300):
        mutated = list(text)
        for _ in range(draw.randint(1, 3)):
            at = draw.randrange(len(mutated))
            mutated[at : at + draw.randint(0, 2)] = [draw.choice(pieces)] * draw.randint(0, 1)
        try:
            ends.add(realize("".join(mutated).encode(), verify=False).status)
        except (InputError, LimitReached) as error:
            ends.add("error")
            assert_one_line(error)
    assert {"error", "found"} <= ends
    assert "unverified" not in ends


def assert_one_line(error):
    assert 10 < len(str(error)) < 400
    assert "\n" not in str(error)
