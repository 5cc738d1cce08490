from fractions import Fraction

import libsbml
import numpy as np
import pytest
from support import BASE, MODELS, terms

import sbml_wr
from sbml_wr import InputError, from_matrices, read, realize
from sbml_wr.simulation.runner import preload


def runner_of(text):
    return preload().loada(text)


def test_the_matrices_and_the_graph():
    model = read(MODELS / "paper_1.xml")
    network = realize(model, verify=False).network
    x = np.array([[0.3], [1.7]])
    before, after = (n.Y @ n.A_k @ np.prod(x**n.Y, axis=0) for n in (model, network))
    np.testing.assert_allclose(after, before)
    np.testing.assert_allclose(network.A_k.sum(axis=0), 0, atol=1e-15)
    assert (model.Y.shape, model.A_k.shape, network.M.shape) == ((2, 7), (7, 7), (2, 4))
    assert network.graph.edges["X1 + X2", "2 X1 + X2"]["k"] == 2


def test_ones_own_matrices():
    model = read(MODELS / "paper_1.xml")
    assert terms(from_matrices(model.Y, model.A_k)) == terms(model)
    third = Fraction(1, 3)
    own = from_matrices([[1, 0], [0, 1]], [[-third, 2], [third, -2]], ["A", "B"], [1, 0])
    assert third in realize(own).network.rates.values()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([[1, 0]], [[-1, 0], [2, 0]]), "no Kirchhoff matrix"),
        (([[1, 0]], [[-1]]), "2 by 2"),
        (([[1, 1]], [[-1, 0], [1, 0]]), "same complex"),
        (([[1, -1]], [[-1, 0], [1, 0]]), "negative"),
        (([[1, np.nan]], [[-1, 0], [1, 0]]), "finite numbers"),
        (([[1, 0]], [[-1, 0], [1, 0]], [1]), "SBML ids"),
    ],
)
def test_wrong_matrices(arguments, cause):
    with pytest.raises(InputError, match=cause):
        from_matrices(*arguments)


@pytest.mark.parametrize("options", [{"duration": "5"}, {"starts": 1.5}, {"seed": -1}])
def test_options_of_the_wrong_type(options):
    with pytest.raises(InputError, match="must be"):
        realize(BASE, **options)


def test_what_holds_no_model():
    for source in (3, type(runner_of(BASE))(), "missing.xml"):
        with pytest.raises(InputError):
            read(source)


def test_a_libsbml_document_is_left_unchanged():
    document = libsbml.readSBMLFromFile(str(MODELS / "paper_1.xml"))
    before = document.toSBML()
    assert realize(document, verify=False)
    assert document.toSBML() == before


@pytest.mark.parametrize(
    ("extra", "id"),
    [("", "k1"), ("", "A"), ("at (time > 2): k1 = 0.1", "k1"), ("k2 = 2*k1", "k2"),
     ("compartment c = 2; A in c; B in c", "c")],
)  # fmt: skip
def test_a_runner_is_taken_with_its_current_values(extra, id):
    runner = runner_of(BASE + extra)
    runner[id] = 3
    ready = realize(runner, verify=False).to_tellurium()
    assert (runner[id], runner.model.getTime()) == (3, 0)
    courses = (r.simulate(0, 5, 20, ["A", "B"]) for r in (runner, ready))
    np.testing.assert_allclose(*courses, rtol=1e-4)


def test_a_runners_stoichiometry_counts():
    runner = runner_of("A => n B; A; 2 B => A; B^2; A = 1; B = 1; n = 2")
    assert realize(runner, verify=False)
    runner["n"] = 3
    assert realize(runner).status == "none"


def test_a_runner_that_has_run_starts_from_its_initial_state():
    runner = runner_of(BASE + "at (time > 2): k1 = 0.1")
    runner["k2"] = 3
    runner.simulate(0, 5, 5)
    result = realize(runner, verify=False)
    assert [result.to_tellurium()[id] for id in ("A", "k1", "k2")] == [1, 0.7, 3]
    assert "initial value of A, B, k1 is used" in result.warnings[0]


def test_the_public_names():
    assert all(getattr(sbml_wr, name) for name in sbml_wr.__all__)
    with pytest.raises(AttributeError):
        _ = sbml_wr.Search
