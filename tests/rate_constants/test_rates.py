"""`rates` on all that a model can hold, its files, and its certificate."""

import json
import shutil
from fractions import Fraction

import jsonschema
import pytest
from support import MODELS, ROOT, libsbml_errors, python, sbml

import sbml_wr

SCHEMA = json.loads((ROOT / "docs" / "rates.schema.json").read_text())
NAMED = "0 -> M ; k0\nM -> 0 ; kd\nM -> M + P ; ktl\nP -> 0 ; kp\n"
NO_LAWS = sbml(
    """<listOfCompartments><compartment id="c" size="2" constant="true"/></listOfCompartments>
    <listOfSpecies>"""
    + "".join(
        f'<species id="{s}" compartment="c" hasOnlySubstanceUnits="false" '
        'boundaryCondition="false" constant="false"/>'
        for s in "ABE"
    )
    + """</listOfSpecies><listOfReactions><reaction id="r" reversible="true" fast="false">
    <listOfReactants><speciesReference species="A" stoichiometry="2" constant="true"/>
    </listOfReactants>
    <listOfProducts><speciesReference species="B" stoichiometry="1" constant="true"/>
    </listOfProducts>
    <listOfModifiers><modifierSpeciesReference species="E"/></listOfModifiers>
    </reaction></listOfReactions>"""
)


def gene(decay="kd*M", translation="ktl*M", more="kd = 1; ktl = 4"):
    return (
        f"R1: => M; k0; R2: M => ; {decay}; R3: => P; {translation}; R4: P => ; kp*P\n"
        f"species M, P; M = 1; P = 0; k0 = 5; kp = 7\n{more}\n"
    )


def checked(model):
    answer = sbml_wr.rates(model)
    jsonschema.validate(json.loads(json.dumps(answer.to_json())), SCHEMA)
    return answer


@pytest.mark.parametrize(
    ("model", "condition", "fold"),
    [
        (gene(), "kd >= ktl", 2),
        (gene("M", "4*M", ""), "k_R2 >= k_R3", 2),
        (gene("kd*M", "ktl/K*M", "kd = 1; ktl = 12; K = 3"), "kd >= ktl/K", 2),
        (gene("kd*M", "ktl*S*M", "species $S; S = 4; kd = 1; ktl = 1"), "kd >= ktl*S", 2),
        (gene("(a - b)*M", more="a = 3; b = 2; ktl = 4"), "(a - b) >= ktl", 2),
        (gene("(a + b)*M", more="a = 0.5; b = 0.5; ktl = 4"), "a + b >= ktl", 2),
        (gene("-kd*M", more="kd = -1; ktl = 4"), "(-kd) >= ktl", 2),
        (gene(more="kd = 2*a; a = 0.5; ktl = 4"), "2*a >= ktl", 2),
        (gene(more="kd := a/2; a = 2; ktl = 4"), "a >= 2*ktl", 2),
        (gene(more="kd = 1; ktl = 4; at time > 3: kd = 9"), "kd >= ktl", 2),
        (gene("kd*exp(-time)*M"), "kd*exp(-time) >= ktl", 2),
        (gene("c*kd*M", more="compartment c = 3; M in c; kd = 1; ktl = 12"), "3*kd >= ktl", 2),
        (gene(more="kd = 1/3; ktl = 7"), "k_R2 >= ktl", 21**0.5),
        (gene("sqrt(2)*M", more="ktl = 4"), "sqrt(2) >= ktl", 8**0.25),
        ("M' = 5 - M\nP' = 4*M - 7*P\n", "k_M_2 >= k_P", 2),
    ],
)
def test_the_nearest_model_has_a_network(model, condition, fold, tmp_path):
    answer = checked(model)
    assert (answer.conditions, answer.holds) == ([condition], False)
    assert float(answer.nearest.fold) == pytest.approx(fold, rel=1e-3)
    sbml_wr.write(answer, path := tmp_path / "moved.xml")
    assert "OTHER DYNAMICS" in path.read_text()
    assert libsbml_errors(path.read_text()) <= libsbml_errors(answer.model.sbml)
    assert sbml_wr.rates(path).holds
    assert len(sbml_wr.read(path).to_json()["reactions"]) == len(
        answer.model.to_json()["reactions"]
    )
    assert sbml_wr.realize(path, verify=False)


@pytest.mark.parametrize("suffix", ["xml", "ant"])
@pytest.mark.parametrize(
    ("event", "held"), [("kd = 9", True), ("kd = 0.1", True), ("M = 3", False), ("s = 2", False)]
)
def test_realize_takes_the_nearest_model_whatever_its_events(event, held, suffix, tmp_path):
    model = f"""R1: => M; s; R2: M => ; kd*M; R3: M => M + P; ktl*M; R4: P => ; 7*P
        M = 1; P = 1; s = 5; kd = 1; ktl = 4; at time > 3: {event}"""
    sbml_wr.write(sbml_wr.rates(model), path := tmp_path / f"moved.{suffix}")
    assert sbml_wr.realize(path, verify=False)
    assert ("Events and time no longer change" in path.read_text()) == held


def test_local_parameters_of_one_name_are_not_shared(tmp_path):
    text = sbml_wr.read(gene("k*M", "k*M", "k = 1")).sbml
    head, *laws = text.split("</kineticLaw>")
    local = '<listOfLocalParameters><localParameter id="k" value="{}"/></listOfLocalParameters>'
    laws[0], laws[1] = laws[0] + local.format(1), laws[1] + local.format(9)
    answer = checked("</kineticLaw>".join([head, *laws]))
    assert answer.conditions == ["R2.k >= R3.k"]
    assert sbml_wr.rates(answer.sbml).constants == answer.example


@pytest.mark.parametrize("suffix", [".crn", ".ant", ".xml.gz"])
def test_every_format_stays_on_the_boundary(suffix, tmp_path):
    answer = checked(NAMED + "k0 = 1\nkd = 1\nktl = 3\nkp = 1\n")
    sbml_wr.write(answer, path := tmp_path / f"moved{suffix}")
    assert suffix.endswith("gz") or "OTHER DYNAMICS" in path.read_text()
    assert len(sbml_wr.realize(path, verify=False).network.reactions) == 3


@pytest.mark.parametrize(
    ("decay", "translation", "holds"),
    [
        ("4", "sqrt(2)*sqrt(8)", None),
        ("sqrt(2)*sqrt(8)", "4", None),
        ("ln(2)", "ln(2)", True),
        ("ln(3)", "1", True),
        ("ln(2)", "1", False),
    ],
)
def test_rounding_does_not_decide_whether_the_values_serve(decay, translation, holds):
    assert checked(gene(f"{decay}*M", f"{translation}*M", "")).holds is holds


def test_values_just_outside_are_not_on_the_boundary():
    answer = checked(gene(more="kd = 1; ktl = 1.000000002"))
    assert 1 < answer.nearest.bound <= answer.nearest.fold
    assert "boundary" not in str(answer)


def test_a_zero_that_makes_a_rate_polynomial_is_named():
    assert "stay zero (in R2)" in checked(gene("M/(1 + z*M)", more="z = 0; ktl = 1")).message


def test_values_that_serve_get_their_ranges():
    answer = checked(gene(more="kd = 3; ktl = 0.5"))
    assert (answer.holds, answer.nearest, answer.sbml) == (True, None, None)
    assert answer.ranges["kd"] == (Fraction(1, 2), None, True, False)
    assert answer.ranges["ktl"] == (0, 3, False, True)
    assert answer.ranges["kp"] == (0, None, False, False)


def test_a_shared_parameter_can_make_it_always():
    answer = checked(gene("k*M", "k*M", "k = 1"))
    assert (answer.verdict, "They share k," in answer.message) == ("always", True)
    assert sorted(answer.reactions.values()) == ["k", "k0", "kp"]


def test_an_example_says_that_it_breaks_the_sharing():
    answer = checked(gene("k*M", "2*k*M", "k = 1"))
    assert (answer.status, answer.conditions) == ("found", ["k[R2] >= 2*k[R3]"])
    assert not answer.example_respects_sharing
    assert "does not respect the sharing" in answer.message
    assert sbml_wr.realize(answer.sbml, verify=False)


def test_products_of_shared_parameters_leave_all_undecided():
    """(a + b)^2 >= 4*a*b at all values, which linear conditions cannot show."""
    answer = checked(gene("(a + b)^2*M", "4*a*b*M", "a = 1; b = 2"))
    assert (answer.verdict, answer.holds) == ("some", True)
    assert "not decided" in answer.message


@pytest.mark.parametrize(
    ("back", "says"),
    [
        ("b*B; b = 0", "stay zero (in R2)"),
        ("(a - b)*A; a = 1; b = 2", "keeps it (in R2)"),
        ("(a - b)*A; a = 0; b = 2", "keeps it (in R2)"),
    ],
)
def test_never_names_what_it_rests_on(back, says):
    model = f"R1: A => B; A; R2: B => A; {back}\nspecies A, B\n"
    answer = checked(model)
    assert answer.verdict == "never"
    assert says in answer.message
    assert says in sbml_wr.check(model, answer.certificate).message


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (MODELS / "phosphorylation.ant", "non-polynomial"),
        (NO_LAWS, "not-odes"),
        ("A -> B ; 0\n", "no-dynamics"),
    ],
)
def test_what_is_refused(model, cause):
    answer = checked(model)
    assert (answer.status, answer.cause, answer.verdict) == ("unsupported", cause, None)
    assert ("--assume" in answer.message) == (model is NO_LAWS)


def test_constants_without_values():
    answer = checked(NAMED)
    assert (answer.conditions, answer.holds, answer.nearest) == (["kd >= ktl"], None, None)
    assert answer.example["kd"] > answer.example["ktl"]
    assert checked("A + B <-> C\nC -> D\n").verdict == "never"


def test_assumed_laws_make_up_no_value():
    model = sbml_wr.read(NO_LAWS, assume="mass-action")
    answer = checked(model)
    assert (answer.verdict, answer.constants) == ("always", {"k_r": None, "k_r_back": None})
    assert sorted(answer.reactions.values()) == ["0.25*k_r", "0.5*k_r_back"]
    assert "Mass action is assumed" in answer.warnings[0]
    assert "value=" not in model.sbml
    given = NO_LAWS.replace('id="E"', 'id="E" initialAmount="3"')
    answer = checked(sbml_wr.read(given, assume="mass-action"))
    assert sorted(answer.reactions.values()) == ["0.25*k_r*E", "0.5*k_r_back*E"]


@pytest.mark.parametrize("amount", ["", 'initialAmount="0"'])
def test_the_zeros_of_a_diagram_switch_nothing_off(amount):
    model = sbml_wr.read(NO_LAWS.replace("<species ", f"<species {amount} "), assume="mass-action")
    assert checked(model).verdict == "always"
    assert "part of the constants (E)" in model.warnings[0]
    assert sbml_wr.realize(model).status == "found"
    assert sbml_wr.analyze(model).steady_states.status == "formulas"


def test_a_start_that_is_given_stays():
    text = NO_LAWS.replace("<species ", '<species initialAmount="0" ')
    text = text.replace('"0" id="E"', '"1" id="E"')
    analysis = sbml_wr.analyze(sbml_wr.read(text, assume="mass-action"))
    assert analysis.species["A"].fate == "absent"


@pytest.mark.parametrize("model", [NO_LAWS, "2 A <-> B\n", "2 A <-> B ; 1, 2\n"])
def test_inspect_gives_the_structure(model):
    structure = sbml_wr.read(model).to_json()["structure"]
    assert structure["complexes"] == [{"A": 2}, {"B": 1}]
    assert (structure["linkage_classes"], structure["deficiency"]) == ([[0, 1]], 0)
    assert structure["conservation_laws"] == [{"A": 1, "B": 2}]
    assert (structure["graph"] == "written-only") == (model is NO_LAWS)


def test_conserved_amounts_are_those_of_the_odes_and_not_of_the_canonical_network():
    structure = sbml_wr.read("A' = -A\nB' = A\n").to_json()["structure"]
    assert (structure["graph"], structure["conservation_laws"]) == ("canonical", [{"A": 1, "B": 1}])


def test_a_proof_for_some_values_is_none_for_all():
    text = NAMED + "k0 = 1\nkd = 1\nktl = 3\nkp = 1\n"
    [claim] = sbml_wr.realize(text).certificate["claims"]
    never = sbml_wr.rates(MODELS / "lotka_volterra.crn").certificate
    assert sbml_wr.check(MODELS / "lotka_volterra.crn", never)
    for steps in (claim["steps"], never["steps"], [], [{"rule": "one-way"}], None):
        assert not sbml_wr.check(text, never | {"steps": steps})


def test_realize_says_where_its_none_holds_for_all_constants():
    assert "all rate constants" in sbml_wr.realize(MODELS / "lotka_volterra.crn").message
    message = sbml_wr.realize(gene()).message
    assert ("all rate constants" in message, "sbml-wr rates" in message) == (False, True)


def test_the_certificate_needs_no_solver(tmp_path):
    model = MODELS / "lotka_volterra.crn"
    sbml_wr.write_certificate(sbml_wr.rates(model), path := tmp_path / "never.json")
    python(
        "import sys, sbml_wr; assert sbml_wr.check(*sys.argv[1:]);"
        "assert not [m for m in sys.modules if 'solvers' in m or 'free_rates' in m]",
        model,
        path,
    )


def test_the_command(cli):
    shutil.copy(MODELS / "lotka_volterra.crn", "never.crn")
    moved = cli("rates", "-", "-o", "moved.xml", "--report", "r.html", "--json", input=gene())
    never = cli("rates", "never.crn", "-o", "no.xml", "--certificate", "c.json", "--json")
    short = cli("rates", "-", "--verdict-only", "--json", input=gene())
    wrong = cli("rates", "never.crn", "-o", "never.crn", "--json")
    rows = [json.loads(done.stdout) for done in (moved, never, short, wrong)]
    for row in rows:
        jsonschema.validate(row, SCHEMA)
    assert [done.exit_code for done in (moved, never, short, wrong)] == [0, 3, 0, 2]
    assert [row["output"] for row in rows] == ["moved.xml", None, None, None]
    assert (rows[2]["verdict"], rows[2]["conditions"]) == ("some", None)
    assert cli("check", "never.crn", "c.json").exit_code == 0
    assert cli("realize", "moved.xml", "--no-verify").exit_code == 0
