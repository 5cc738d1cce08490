import json
from collections import Counter
from random import Random

import cvc5
import numpy as np
import pytest
import tellurium
from lxml import etree
from support import MODELS

from sbml_wr import check, multistationarity, read
from sbml_wr.api.reading import loaded_model
from sbml_wr.solvers.solver import Solver
from sbml_wr.switching.search import witness as search

TOGGLE = "-> A; a/(1 + B^2)\nA -> ; A\n-> B; b/(1 + A^2)\nB -> ; B\na = 1; b = 1; A = 1; B = 1"
EDELSTEIN = "A <-> 2 A\nA + B <-> C\nC <-> B"


@pytest.mark.parametrize(
    ("text", "status"),
    [
        (TOGGLE, "found"),
        (EDELSTEIN, "found"),
        ("x' = a*x^2/(1 + x^2) - x", "found"),
        ("A + B <-> C", "none"),
        (TOGGLE.replace("^2", ""), "none"),
        ("-> A; a/(1 + A^4)\nA -> ; A\na = 1; A = 1", "none"),
        ("x' = (k1 - k2)*x^2 - x + b\nk1 = 1; k2 = 2; b = 1", "found"),
        ("x' = a*exp(x) - x\na = 1", "undecided"),
    ],
)
def test_the_verdict_of_a_known_model(text, status):
    found = multistationarity(text, verify=False)
    assert found.status == status
    assert status == "undecided" or check(text, found.certificate)


@pytest.mark.parametrize("start", [0.5, 1, 1.5])
@pytest.mark.parametrize(
    "rate", ["x*(1 - x)*(x - 0.3)", "(1 - x)*(2 - x)", "(1 - x)*(2 - x)*(3 - x) - 0.01*x"]
)
def test_no_start_hides_a_second_state_that_the_rates_allow(rate, start):
    """A factor such as 1 - x may confine a run, or be zero at its start."""
    found = multistationarity(f"x' = {rate}\ny' = x - y\nx(0) = {start}", verify=False)
    assert found.status == "found" or "within its reach" in found.message


def test_a_no_names_the_exponents_that_stay():
    found = multistationarity("x' = a*x^n/(1 + x^n) - x + 0.01\na = 3; n = 1")
    assert (found.status, "with n unchanged" in found.meaning) == ("none", True)


def test_a_no_names_its_theorem_or_its_test():
    assert "Deficiency Zero" in multistationarity("A + B <-> C").to_json()["ground"]
    assert "z3" in multistationarity(TOGGLE.replace("^2", "")).message


def test_the_written_model_differs_in_values_alone_and_has_the_states(cli):
    done = cli("multistationarity", "-", "--json", "-o", "out.xml", input=TOGGLE)
    record = json.loads(done.stdout)
    assert (done.exit_code, record["verification"]["reached"]) == (0, 2)
    assert set(record["values"]) == {"a", "b"}
    before, after = (etree.fromstring(read(text).sbml.encode()) for text in (TOGGLE, "out.xml"))
    laws = [[*map(etree.tostring, root.iter("{*}kineticLaw"))] for root in (before, after)]
    assert laws[0] == laws[1]
    assert "sbml-wr set these values" in "".join(after.itertext())
    runner = tellurium.loadSBMLModel("out.xml")
    for state in record["states"]:
        runner.A, runner.B = state["amounts"]["A"], state["amounts"]["B"]
        assert np.abs(runner.getRatesOfChange()).max() < 1e-12


def test_a_start_that_follows_a_parameter_keeps_its_initial_assignment():
    text = (
        "compartment c = 2; species A in c, B in c, C in c\nA -> 2 A; c*(8.5*A - A^2)\n"
        "A + B -> C; c*(A*B - C)\nC -> B; c*(C - 0.2*B)\nB = total; total = 1; A = 1; C = 0"
    )
    found = multistationarity(text)
    assert (found.status, list(found.values)) == ("found", ["total"])
    assert "initialAssignment" in found.sbml


def test_a_model_that_is_bistable_as_it_is_needs_no_change():
    assert multistationarity(MODELS / "switch.ant", verify=False).values == {}


@pytest.mark.parametrize("values", [{"a": "-3"}, {"a": "1", "b": "1"}, {"n": "4"}])
def test_a_witness_of_another_model_is_refused(values):
    text = TOGGLE.replace("^2", "^n") + "; n = 2"
    proof = multistationarity(text, verify=False).certificate
    assert not check(text, proof | {"values": proof["values"] | values})


def test_the_problem_of_another_model_is_refused():
    proof = multistationarity(TOGGLE.replace("^2", "")).certificate
    assert not check(TOGGLE, proof)


def random_network(draw):
    def side():
        return " + ".join(draw.choices("AB", k=draw.choice([1, 2, 2, 3, 3]))) or "0"

    reactions = [f"{side()} {draw.choice(['->', '<->'])} {side()}" for _ in range(2)]
    return "\n".join(["0 <-> A", "0 <-> B", *reactions])


def cvc5_answer(problem):
    solver = cvc5.Solver(cvc5.TermManager())
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, problem, "problem")
    symbols, said = parser.getSymbolManager(), ""
    while not (command := parser.nextCommand()).isNull():
        said += command.invoke(solver, symbols)
    return said.strip()


def test_no_witness_is_found_for_a_no_and_cvc5_agrees(monkeypatch):
    monkeypatch.setattr(search, "_WORK", 30_000_000)
    seen = Counter()
    for seed in range(40):
        text = random_network(Random(seed))
        found = multistationarity(text, verify=False)
        seen[found.status] += 1
        if found.status == "none":
            witness = search.find_witness(loaded_model(text), Solver("highs"))
            assert not isinstance(witness, search.Witness), text
            if problem := found.certificate["uniqueness"].get("smtlib"):
                assert cvc5_answer(problem) == "unsat", text
                seen["cvc5"] += 1
    assert min(seen["found"], seen["none"], seen["cvc5"]) >= 5


def test_steep_laws_with_parallel_slopes_do_not_stop_the_search():
    text = "x' = a*y^200 - x^200\ny' = x^201 - a*x*y^200\na = 1"
    assert not isinstance(search.find_witness(loaded_model(text), Solver("highs")), search.Witness)
