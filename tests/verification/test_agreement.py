import zipfile

import pytest
from click.testing import CliRunner
from support import BASE, MODELS

from sbml_wr import InputError, read, realize, verify
from sbml_wr.cli.main import main
from sbml_wr.convert import rewriting as reactions
from sbml_wr.verification import agreement

LORENZ = "x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8/3*z; x = 1; y = 1; z = 1\n"
LORENZ_EXPANDED = LORENZ.replace("10*(y - x)", "10*y - 10*x").replace("x*(28 - z)", "28*x - z*x")
DIFFERENT = {
    "a wrong rate constant": BASE + "k1 = 0.7007",
    "a missing reaction": BASE.replace("J2: 2 B => 2 A; k2*B^2;", ""),
    "another initial value": BASE + "B = 0.21",
    "an event on a species": BASE + "at (time > 200): A = 5",
    "an event on a parameter": BASE + "at (time > 200): k1 = 5",
    "a late switch": BASE + "k1 := piecewise(0.7, time < 1000, 0)",
}


@pytest.mark.parametrize("other", DIFFERENT.values(), ids=DIFFERENT)
def test_a_difference_fails_in_either_order(other):
    assert not verify(BASE, other)
    assert not verify(other, BASE)


@pytest.mark.parametrize("other", DIFFERENT.values(), ids=DIFFERENT)
def test_the_simulation_alone_sees_it(other, monkeypatch):
    monkeypatch.setattr(agreement, "compare_odes", lambda *_: None)
    assert "The simulations differ" in verify(BASE, other).message


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("", "k1 = 0.70000001"),
        ("", "J3: A + B => 2 B; 1e-20*A*B"),
        ("at (A > 500): A = 5", "at (A > 500): A = 6"),
        ("at (A > 500): k1 = 5", "at (A > 500): k1 = 6"),
        ("species T := A + B", "species T := 7*A"),
    ],
)
def test_a_difference_that_no_run_shows_fails(first, second):
    found = verify(BASE + first, BASE + second, starts=0)
    assert not found
    assert "The models differ" in found.message


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (BASE + "at (time > 1): k1 = 5", BASE.replace("k1", "kf") + "at (2 < 2*time): kf = 5"),
        (BASE + "at (time > 1): unused = 5; unused = 0", BASE),
        (BASE + "compartment c = 1e-15; A in c; B in c",) * 2,
        (BASE + "k1 = 1e9; k2 = 1e-3",) * 2,
        (BASE + "k1 = 1e-9; k2 = 1e-10",) * 2,
        ("A => B; A/(2 + A); A = 1; B = 0", "A => B; 1 - 2/(2 + A); A = 1; B = 0"),
        (LORENZ, LORENZ_EXPANDED),
        ("x' = x^2; x = 1", "x' = x*x; x = 1"),
    ],
)
def test_equal_dynamics_pass(first, second):
    found = verify(first, second, starts=1)
    assert found, found.message
    assert found.max_relative_error < 1e-6


def test_chaos_is_no_failure_and_no_excuse():
    assert verify(LORENZ, LORENZ_EXPANDED, duration=60, starts=0)
    assert not verify(LORENZ, LORENZ.replace("28", "28.1"), duration=60, starts=0)


def test_repeated_doses_that_accumulate_come_to_an_end():
    doses = (
        "G -> A; 2*G - A; G = 0; A = 0; n = 0; at (time >= 24*n), t0=false: G = G + 9, n = n + 1"
    )
    assert realize(doses, starts=1).verification.passed


def test_flat_lines_prove_nothing():
    at_rest = "A -> B; A - B; A = 1; B = 1"
    assert "flat lines prove nothing" in verify(at_rest, at_rest, starts=0).message
    assert verify(at_rest, at_rest)


def test_the_span_follows_from_the_model_unless_it_is_given():
    for k in (1e-6, 1e6):
        decay = f"A -> 0 ; {k}"
        assert 1 < k * verify(decay, decay, starts=0).to_json()["durations"][0] < 100
    assert verify(BASE, BASE, duration=3, starts=2).to_json()["durations"] == [3, 3, 3]


def test_unequal_volumes_are_pointed_out():
    first, second = (f"compartment c = {n}; species A in c = 1; A => ; c*A" for n in (1, 2))
    assert "the volumes differ for A" in verify(first, second).message
    first, second = (f"{BASE}compartment c = {n}; species $S in c = 1/{n}" for n in (1, 2))
    assert "the volumes differ for S" in verify(first, second, starts=0).message


def test_no_match_is_said_only_where_a_difference_is_shown():
    unknown = "A -> B; k*A - B; const k; A = 1; B = 1"
    assert str(verify(unknown, unknown)).startswith("unverified: ")
    assert str(verify(BASE, BASE + "k1 = 2", starts=0)).startswith("no match: ")
    assert str(verify(BASE, BASE, starts=0)).startswith("match: ")


@pytest.mark.parametrize("order", [1, -1])
def test_reading_options_leave_the_sbml_beside_their_file_alone(order, tmp_path):
    (text := tmp_path / "m.txt").write_text("A -> B; k\nk = 2\nA = 1\nB = 1")
    (sbml := tmp_path / "m.xml").write_text(read(text, format="antimony").sbml)
    with zipfile.ZipFile(two := tmp_path / "two.zip", "w") as archive:
        archive.write(sbml, "a.xml")
        archive.writestr("b.ant", BASE)

    def code(file, *options):
        files = [str(file), str(sbml)][::order]
        return CliRunner().invoke(main, ["verify", *files, "--starts=0", *options]).exit_code

    assert (code(text, "--format=antimony"), code(text)) == (0, 6)
    assert (code(two, "--model=a"), code(two, "--model=b")) == (0, 6)


def test_the_model_that_cannot_be_simulated_is_named():
    assert "simulate the first model" in realize(BASE.replace("A^2", "A^3/A") + "A = 0").message


def test_models_with_nothing_to_compare():
    with pytest.raises(InputError, match="nothing can be compared"):
        verify(*[read("species A = 1; k := 2")] * 2)


def test_a_fault_in_the_written_file_is_unverified_even_without_simulation(monkeypatch):
    honest = reactions.mass_action
    monkeypatch.setattr(reactions, "mass_action", lambda id, e, *k: honest(id, e[::-1], *k))
    result = realize(MODELS / "paper_1.xml", verify=False)
    assert result.status == "unverified"
    with pytest.raises(InputError):
        _ = result.sbml


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("k1 := 2 + sin(2*B)", "k1 := 2 + 2*sin(B)*cos(B)"),
        ("", "at (A > 500): A = 5"),
        ("at (A > 500): A = 5", "at (A > 600): A = 5"),
        ("at (time > 1), persistent=false: A = 5", "at (time > 1): A = 5"),
    ],
)
def test_what_is_shown_neither_equal_nor_different_is_unverified(first, second):
    assert str(verify(BASE + first, BASE + second, starts=0)).startswith("unverified: ")


def test_a_reduced_model_matches_where_its_file_says():
    model = "A -> B; A - B; A + I => 2 I; A*I; A = 2; B = 1; I = 0"
    result = realize(model, allow="reduced", starts=1)
    assert (result.status, result.relation) == ("found", "reduced")
    stated = verify(model, result.sbml, starts=1)
    silent = verify(model, "A -> B; A - B; A = 2; B = 1; species I = 0", starts=1)
    assert stated
    assert not silent
    for found in (stated, silent):
        assert "only for starts without I" in found.message
    assert not verify(model.replace("I = 0", "I = 1e-17"), result.sbml, starts=0)


def test_the_time_course_of_an_archive_is_run(tmp_path):
    sedml = """<sedML xmlns="http://sed-ml.org/sed-ml/level1/version3" level="1" version="3">
      <listOfModels><model id="m" source="model.xml" language="urn:sedml:language:sbml"/>
      </listOfModels><listOfSimulations><uniformTimeCourse id="s" initialTime="0"
      outputStartTime="0" outputEndTime="4321" numberOfPoints="9"/></listOfSimulations>
      <listOfTasks><task id="t" modelReference="m" simulationReference="s"/></listOfTasks>
      </sedML>"""
    with zipfile.ZipFile(path := tmp_path / "model.omex", "w") as archive:
        archive.writestr("model.xml", read(BASE).sbml)
        archive.writestr("run.sedml", sedml)
    for found in (realize(path, starts=1).verification, verify(BASE, path, starts=1)):
        assert found.to_json()["durations"][0] == 4321
        assert "to 4321 for the file's own time course) and 1 random one." in found.message
    assert verify(path, BASE, starts=0, duration=3).to_json()["durations"] == [3]
