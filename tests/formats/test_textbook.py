"""Models as textbooks, COPASI and spreadsheets give them."""

import pytest
import tellurium
from support import terms

from sbml_wr import InputError, analyze, read

BINDING = {"E*S": {"E": -1, "S": -1, "ES": 1}, "ES": {"E": 5, "S": 2, "ES": -5, "P": 3}}


def start_of(model, id):
    return tellurium.loadSBMLModel(model.sbml)[id]


@pytest.mark.parametrize(
    "value",
    ["0.5 1/h", "0.5 /h", "0.5/h", "0.5 h^-1", "0.5 h⁻¹", "0.5 h-1", "0.5 per hour", "0.5 (1/hr)",
     "0.5 [1/h]", "5 * 10^-1 1/(μM*h)", "0.5 uM^-1 h^-1", "0.5 /uM/h", "0.5 hours^-1"],
)  # fmt: skip
@pytest.mark.parametrize("form", ["A' = -k*A\nk = {}\nA(0) = 5 μM", "A -> 0 ; {}\nA(0) = 5 μM"])
def test_numbers_stand_where_their_units_agree(form, value):
    model = read(form.format(value))
    assert terms(model) == {"A": {"A": -0.5}}
    assert any("units agree" in warning for warning in model.warnings)


@pytest.mark.parametrize(
    ("first", "second"),
    [("2 /min", "1 /s"), ("2 nM", "1 uM"), ("2 mL", "1 L"), ("2 mg", "1 g"), ("2 mg", "1 nM"),
     ("2 nM", "1 umol/L"), ("2 days", "1 1/(M*h)")],
)  # fmt: skip
def test_units_that_differ_are_refused(first, second):
    with pytest.raises(InputError, match=r"Line 3: the unit \w+ does not agree with \w+ in line 2"):
        read(f"A' = a - b*A\na = {first}\nb = {second}")


@pytest.mark.parametrize(
    ("value", "r"), [("0.05 d^-1", 0.05), ("0.05 /d", 0.05), ("0.05 per d", 0.05), ("1/d", 10)]
)
def test_a_unit_that_is_also_a_name_is_never_read_in_silence(value, r):
    model = read(f"N' = r*N - d*N^2\nr = {value}\nd = 0.1\nN(0) = 1")
    assert terms(model)["N"] == {"N": r}
    assert "d may be a unit" in model.warnings[0]


def test_a_unit_that_is_not_known_is_no_parameter():
    with pytest.raises(InputError, match="furlongs has no value"):
        read("x' = v\nv = 3 furlongs")
    assert "not as a unit" in read("A -> B ; k\nk = 3 furlongs\nA(0) = 1").warnings[0]


def test_a_sum_of_species_holds_at_all_times():
    model = read("S' = -f*S\nI' = f*S - I\nf = 2*p\np = I/N\nN = S + I\nS(0) = 3; I(0) = 1")
    runner = tellurium.loadSBMLModel(model.sbml)
    runner.simulate(0, 1, 3)
    assert runner["N"] == pytest.approx(runner["S"] + runner["I"])
    assert runner["N"] < 3.5


def test_constants_need_no_value():
    model = read("dx/dt = a - b*x")
    assert "No value is given for a, b" in model.warnings[0]
    assert analyze(model, verify=False).species["x"].fate == "persists"
    assert "xy is read as x*y" in read("x' = -xy\ny' = b - y").warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "d[S]/dt = -k1[E][S] + k2[ES]\nd[E]/dt = -k1[E][S] + [k2 + k3][ES]\n"
        "[ES]' = k1 [E](t) [S](t) - (k2 + k3)*[ES]\nd[P]/dt = k3[ES]\nk1 = 1; k2 = 2; k3 = 3",
        "E + S = ES ; 1, 2\nES -> E + P ; 3",
        "ES = E + S ; 2, 1\nES -> E + P ; 3",
        "reaction,k\nE + S -> ES,1\nES -> E + S,2\nES -> E + P,3",
        "Table 1\n\nID\tReaction\tkf\tkr\tNote\nR1\tE + S <-> ES\t1\t2\tx\nR2\tES -> E + P\t3\t\t",
        'sep=;\nReaction;Rate constant (1/s)\n"E + S -> ES";1,0\nES -> E + S;2,0\nES -> E + P;3\n;',
        "reactants,products,kf,kr\nE + S,ES,1,2\nES,E + P,3,",
        "reaction,parameter,value\nE + S -> ES,k1,1\nES -> E + S,k2,2\nES -> E + P,k3,3",
    ],
)
def test_ways_of_giving_one_enzyme(text):
    assert terms(read(text.encode())) == BINDING


def test_sodium_is_a_species_and_no_missing_value():
    model = read(b"reactants,products,k\nNa,NA,3\nNA,Na,n/a")
    assert model.odes["Na"] == "-3*Na + k_R2*NA"
    assert "Line 3 gives no rate constant" in model.warnings[0]


def test_names_that_a_textbook_does_not_define():
    assert read("S' = -k1[S] + k-1[C]\nC' = k1[S] - k-1[C]").odes["S"] == "-k1*S + k_1*C"
    assert read("x' = v - x\nv = 2y\ny' = 1 - y").odes["x"] in ("2*y - x", "-x + 2*y")
    [rate] = tellurium.loadSBMLModel(read("x' = e^(-x)").sbml).getRatesOfChange()
    assert rate == pytest.approx(1 / 2.7182818)
    assert "3 species, 2 rates" in repr(read("E + S = ES\nE = Etot\nEtot = 5"))


def test_a_value_in_a_list_of_reactions_is_no_reaction():
    model = read("A -> B ; k\nk = k2\nk2 = 3\nA = A0\nA0 = 4\nB(0) = 0")
    assert terms(model) == {"A": {"A": -3, "B": 3}}
    assert start_of(model, "A") == 4


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("reaction;k\nA -> B;1,000", "Line 2: 1,000 is ambiguous"),
        ("reaction,kf (1/s),kr (1/min)\nA <-> B,5,.5", "the unit min does not agree"),
        ("reaction,k\nA -> B,0,5", "Line 2: this row has more cells"),
        ("reaction,kf,kr\nA -> B,1,2", "Line 2: a reverse constant needs"),
        ("reaction,k\nA -> B,1\nTotal,1", "Line 3"),
        ("reaction,rate\nA -> B,k*A", "species A cannot be part of a constant"),
        ("d[E]/dt = -[ES]\nd[S]/dt = 1", r"\[ES\] has no equation"),
    ],
)
def test_what_a_table_or_a_bracket_leaves_open_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text.encode())


@pytest.mark.parametrize("name", ["S0", "S_0", "[S]0", "S_init"])
def test_a_start_that_is_given_as_a_constant(name):
    model = read(f"S' = -S*I\nI' = S*I\n{name} = 999")
    assert start_of(model, "S") == 999
    assert "is read as the start of S" in model.warnings[0]
    assert "No start is given for I" in model.warnings[1]


def test_a_supply_is_no_start():
    found = analyze("S' = D*(S0 - S)\nS0 = 9; D = 1", verify=False)
    assert start_of(found.model, "S") == 1
    assert "No start is given for S" in str(found).splitlines()[1]


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("MATLAB", "function dydt = f(t, y)\ndydt = [-y(1); y(1)];\nend"),
        ("R", "sir <- function(t, y, p) {\n  list(c(-y[1]))\n}"),
        ("Python", "def f(t, y):\n    return [-y[0]]"),
        ("LaTeX", r"\frac{dS}{dt} = -\beta S I"),
    ],
)
def test_a_program_is_named(language, text):
    with pytest.raises(InputError, match=rf"(?s)looks like {language},.*S' = "):
        read(text.encode())


@pytest.mark.parametrize(
    "law", ["5/(1 + K/d)", "5/(1 + (K/d)^2.5)", "5*X/(X + 2*(1 + K/d))", "X/(K/d)"]
)
def test_a_dose_of_zero_is_read_as_simulators_read_it(law):
    model = read(f"-> X; 1 + {law}\nX -> ; X\nK = 2; d = 0; X = 3")
    assert tellurium.loadSBMLModel(model.sbml).getRatesOfChange()[0] == -2
    assert terms(model) == {"1": {"X": 1}, "X": {"X": -1}}


@pytest.mark.parametrize("law", ["K/d", "1/(d/d)", "1/(K/d - K/d)", "1/(d*(K/d))", "(K/d)/(K/d)"])
def test_what_simulators_cannot_evaluate_is_still_refused(law):
    found = analyze(f"-> X; {law}\nX -> ; X\nK = 2; d = 0; X = 3", verify=False)
    assert found.status == "unsupported"


def test_a_parameter_and_a_group_of_one_name():
    text = (
        "begin parameters\n1 A0 2\n2 k 3\nend parameters\nbegin species\n1 A() A0\n2 B() 0\n"
        "end species\nbegin reactions\n1 1 2 k\nend reactions\nbegin groups\n1 k 1,2\nend groups\n"
    )
    assert terms(read(text.encode())) == {"A": {"A": -3, "B": 3}}
    with pytest.raises(InputError, match="may be the parameter or the group"):
        read(f"{text}begin functions\n1 f() 2*k\nend functions\n".encode())


def test_a_start_that_is_set_after_a_run_is_not_dropped_in_silence():
    runner = tellurium.loada("A -> B; k*A; A = 1; B = 0; k = 1")
    runner.simulate(0, 1, 3)
    runner.A = 5
    assert "initial value of A, B is used" in read(runner).warnings[0]
    runner.reset()
    runner.A = 5
    assert (start_of(read(runner), "A"), read(runner).warnings) == (5, ())
