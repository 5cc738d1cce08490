from contextlib import suppress
from random import Random

import generators
import pytest
from support import MODELS, exact_odes, terms

from sbml_wr import InputError, LimitReached, read, realize, write
from sbml_wr.errors import Unsupported
from sbml_wr.exact.formula import Apply, show
from sbml_wr.exact.numbers import Rational
from sbml_wr.formats import infix
from sbml_wr.formats.typed.crn import write_crn
from sbml_wr.model.definition import Model
from sbml_wr.odes.scope import Scope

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
        ("A -> B -> C ; 1", "needs two rate constants"),
        ("A -> -> C ; 1, 1", "nothing between them"),
        ("A ▶ B\nB -> A ; 1", "Line 1: ▶ is no arrow"),
        ("A + B -- C\nC -> A ; 1", "Line 1: -- is no arrow"),
        ("A -| B\nB -> A ; 1", "Line 1: -| is no arrow"),
        ("A -o B\nB -> A ; 1", "Line 1: -o is no arrow"),
        ("OH- + H+ -> W ; 1\nOH--> X ; 1", "Line 2: OH- may be the species"),
        ("A ↛ B\nB -> A ; 1", "Line 1"),
        ("Ca2+ + B -> Ca2+B ; 1", "Ca2+B may be one species or two"),
        ("a' = abc; ab' = 1; bc' = 1; c' = 1", "abc may be a*bc or ab*c"),
        ("x' = 1/xy; y' = 1", "a product after '/' is ambiguous"),
        ("x' = 2^xy; y' = 1", "in an exponent is ambiguous"),
        ("x' = sinh(x)", "sinh is no known function"),
        ("S' = -βSI; I' = 1", "If it is a product"),
        ("# sbml-wr crn 1\nA -> B ; 1\nA' = 2", "A' is no species"),
        ("x' = -kx", "Line 1: kx has no value"),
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
    [
        ("null <-> A ; 1, 1", "null is read as a species"),
        ("phi <-> A ; 1, 1", "phi is read as a species"),
        ("x' = -x\nx(0) = 1\nx0 = 5", "Nothing uses x0"),
        ("E: S <-> E + P ; 3, 1", "The species E is also read as a reaction's label"),
        ("A -> B ; k\nk = exp(0)", "both Antimony and .crn"),
        pytest.param("A -> B ; 2\n" + "// pad\n" * 4000, "may also be Antimony", id="long"),
    ],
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


@pytest.mark.parametrize(
    ("typed", "plainly"),
    [
        ("E + S <-> ES -> E + P ; 1, 2, 3", "E + S <-> ES ; 1, 2\nES -> E + P ; 3"),
        ("A <- B <-> C -> 0 ; 1 2 3 4", "B -> A ; 1\nB <-> C ; 2, 3\nC -> 0 ; 4"),
        ("A <-> B ; k1 = 1, k2 = 2\nB -> 0 ; k1 = 1", "A <-> B ; 1, 2\nB -> 0 ; 1"),
        ("A <-> B ; a, b ; a = 1, b = pow(2, 1)", "A <-> B ; 1, 2"),
        ("A <-> B ; k1, k-1\nk1 = 3; k-1 = 2; k = 9", "A <-> B ; 3, 2"),
        ("A <-> B ; k₊₁, 2 k₋₁\nk₊₁ = 3; k₋₁ = 1", "A <-> B ; 3, 2"),
        ("x' = k-1*y - k-10; y' = 1\nk-1 = 2; k = 12", "x' = 2*y - 22; y' = 1"),
        ("φ <-> M ; 2, 1", "0 <-> M ; 2, 1"),
        ("in: ϕ -> M -> ϕ ; 2, 1", "0 <-> M ; 2, 1"),
        ("φ + M <-> M ; 2, 1\nφ -> M ; 1", "phi + M <-> M ; 2, 1\nphi -> M ; 1"),
        ("E:S <-> E + S ; 1, 2", "E_S <-> E + S ; 1, 2"),
        ("L:R -> 0 ; 1\n0 -> L:R ; 2", "L_R <-> 0 ; 1, 2"),
        ("R1:A -> B ; 1\nback:B -> A ; 2", "A <-> B ; 1, 2"),
        ("ERK <-> ERK-P ; 1, 2", "ERK <-> ERK_P ; 1, 2"),
        ("S + E <-> S* + E ; 1, 2", "S + E <-> S_star + E ; 1, 2"),
        ("2Ca2+ + B <-> Ca2+-B ; 1, 2", "2 Ca2_plus + B <-> Ca2_B ; 1, 2"),
        ("Ca²⁺ + 2 Cl⁻ ⇌ X ; 1, 2", "Ca2_plus + 2 Cl_minus <-> X ; 1, 2"),
        ("A ↦ B ; 1\nA ⇐ B ; 2", "A <-> B ; 1, 2"),
        ("A \\rightleftharpoons B ; 1, 2\n", "A <-> B ; 1, 2"),
        ("ẋ = 1 - x\nẏ₁ = x", "x' = 1 - x; y1' = x"),
        ("dxdt = 1 - x\ndy_dt = x", "x' = 1 - x; y' = x"),
        ("x' = dydt - x\ndydt = 2", "x' = 2 - x"),
        ("S' = -βSI\nI' = βSI - 2I\nβ = 3", "S' = -3*S*I; I' = 3*S*I - 2*I"),
        ("x₁' = 1 - 2x₁x₂²\nx₂' = x₁", "x1' = 1 - 2*x1*x2^2; x2' = x1"),
    ],
)
def test_as_theorists_type(typed, plainly):
    assert terms(read(typed)) == terms(read(plainly))


def test_a_decorated_name_is_kept_and_can_be_used_everywhere(tmp_path):
    (file := tmp_path / "m.crn").write_text(
        "S <-> S* -> S-P -> S ; 1, 2, 3, 4\nS*(0) = 5\nT := 2*S* + S-P"
    )
    result = realize(file, exclude="S* -> S-P", add_complex="2 S*", verify=False)
    assert (result.model.species, result.status) == (("S", "S_star", "S_P"), "none")
    assert 'name="S*"' in result.model.sbml
    assert 'initialAmount="5"' in result.model.sbml
    write(realize(file, verify=False), tmp_path / "out.crn")
    assert terms(read(tmp_path / "out.crn")) == terms(result.model)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("A <-> B ; k, k-1\nk = 3", "k-1 is not defined, so it is read as k minus 1"),
        ("A <-> B ; k1, k-1", "k-1 is read as the name of a constant"),
        ("x' = 1 - xy; y' = x", "xy is read as x*y"),
        ("Ab:Ag <-> 0 ; 1, 1", "Ab:Ag is read as a species"),
        ("feed: -> S; v\ndrain: S -> ; w\nv = 2; w = 1; S = 5", "rate w*S; as Antimony that is w."),
        ("J: S -> P; 2\nT := S + P; S = 1; P = 1", "read as Antimony"),
    ],
)
def test_a_reading_that_could_be_another_is_shown(text, doubt):
    assert doubt in " ".join(read(text).warnings)


def test_a_format_that_is_named_is_not_doubted():
    text = "feed: -> S; 2\ndrain: S -> ; 1\nS = 5"
    as_crn, as_antimony = read(text, format="crn"), read(text, format="antimony")
    assert (as_crn.odes, as_antimony.odes) == ({"S": "2 - S"}, {"S": "1"})
    assert as_crn.warnings == ()


@pytest.mark.parametrize("title", ["Lotka - Volterra", "A to B", "Gene — with A", "Müller's model"])
def test_a_title_stays_a_title(title):
    assert read(f"{title}\nA <-> B ; 1, 2").name == title


@pytest.mark.parametrize("text", ["A <-> B\nB <-> C", "A <-> B ; a, b\nB <-> C ; 2*a, 1"])
def test_no_value_is_made_up(text):
    result = realize(text)
    assert (result.status, result.network.rates) == ("found", None)
    assert "have no value" in " ".join(result.warnings)
