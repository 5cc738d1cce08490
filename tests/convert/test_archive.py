import io
import json
import time
import zipfile
from pathlib import Path

import numpy as np
import pytest
from lxml import etree
from support import MODELS, python

from sbml_wr import InputError, check, read, realize, write
from sbml_wr.simulation.runner import preload

IN_A_CELL = (
    "compartment c = 3; species S in c = 2; substanceOnly species T in c = 5; x = 1\n"
    "x' = 2*S - x; J1: S => T; c*S; J2: T => S; T; J3: S => ; c*S; J4: => S; c*(0.25*x + 1)"
)
LEVEL_ONE = """<sbml xmlns="http://www.sbml.org/sbml/level1" level="1" version="2"><model name="m">
<listOfCompartments><compartment name="c"/></listOfCompartments><listOfSpecies>
<species name="A" compartment="c" initialAmount="3"/>
<species name="B" compartment="c" initialAmount="1"/></listOfSpecies>
<listOfReactions><reaction name="r">
<listOfReactants><speciesReference species="A"/></listOfReactants>
<listOfProducts><speciesReference species="B"/></listOfProducts>
<kineticLaw formula="2*A - B"/></reaction></listOfReactions></model></sbml>"""
CASES = {
    "equivalent": (MODELS / "paper_1.xml", {}),
    "conjugate": (MODELS / "burst.crn", {"allow": "conjugate"}),
    "modulated": ("J1: A => B; 2*A/(1 + A); J2: B => A; B; A = 3; B = 0.5", {"allow": "modulated"}),
    "reduced": ("A -> B ; 1\nB -> A + W ; 2\nA = 3", {"allow": "reduced"}),
    "translated": (MODELS / "lotka_volterra.crn", {"allow": "translated"}),
    "volumes": (IN_A_CELL, {}),
    "level 1": (LEVEL_ONE, {}),
    "at rest": ("A -> B ; 1\nB -> A ; 1", {}),
    "not simulated": (MODELS / "paper_2.ode", {"verify": False, "duration": 3}),
}


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def last_run(path, plots=False):
    """The times, and each side's values by id, as tellurium gives them."""
    (result,) = preload().executeCombineArchive(str(path), createOutputs=plots).values()
    data = {key: values.ravel() for key, values in result["dataGenerators"].items()}
    run = max(key.split("_")[0] for key in data)
    sides = [
        {key.split("_", 2)[2]: data[key] for key in data if key.startswith(f"{run}_{side}_")}
        for side in ("input", "output")
    ]
    return data[f"{run}_time"], *sides


@pytest.mark.parametrize("case", CASES)
def test_tellurium_runs_the_archive_and_the_courses_agree(case, tmp_path):
    model, options = CASES[case]
    result = realize(model, starts=1, **options)
    assert result.relation == options.get("allow", "equivalent")
    write(result, path := tmp_path / "result.omex")
    times, first, second = last_run(path)
    assert set(first) == set(second) == set(result.model.species)
    assert max(np.ptp(values) / values.max() for values in first.values()) > 0.01
    for id, values in first.items():
        np.testing.assert_allclose(second[id], values, rtol=0, atol=1e-6 * values.max())
    assert times[-1] == options.get("duration", times[-1])
    files = members(path)
    sedml = etree.fromstring(files["check.sedml"])
    for variable in sedml.iterfind(".//{*}variable[@target]"):
        side = variable.get("taskReference").rpartition("_")[2]
        root = etree.fromstring(files[f"{side}.xml"])
        assert (
            len(root.xpath(variable.get("target"), namespaces={"sbml": sedml.nsmap["sbml"]})) == 1
        )
    assert read(path).sbml == read(files["output.xml"]).sbml
    assert check(files["input.xml"], json.loads(files["certificate.json"]))


@pytest.mark.filterwarnings("ignore:FigureCanvasAgg")
def test_a_changed_model_shows_in_the_rerun_and_its_plots(tmp_path):
    from matplotlib import pyplot

    write(realize("A -> B ; 1.25\nB -> A ; 1", starts=0), path := tmp_path / "result.omex")
    files = members(path)
    assert b"1.25" in files["output.xml"]
    files["output.xml"] = files["output.xml"].replace(b"1.25", b"1.26")
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    pyplot.close("all")
    _, first, second = last_run(path, plots=True)
    assert np.abs(first["A"] - second["A"]).max() > 1e-3
    assert [len(pyplot.figure(n).axes[0].lines) for n in pyplot.get_fignums()] == [4, 2]
    pyplot.close("all")


@pytest.mark.parametrize("volume", [1e-21, 1, 1e9])
def test_the_rerun_has_the_same_accuracy_in_any_unit(volume, tmp_path):
    model = f"""compartment c = {volume}; species A in c = 2; species B in c = 0
        J1: A => B; c*A; J2: B => A; c*B"""
    write(realize(model, starts=0), path := tmp_path / "result.omex")
    sedml = etree.fromstring(members(path)["check.sedml"])
    runner = preload().loadSBMLModel(members(path)["input.xml"].decode())
    setting = sedml.find(".//{*}algorithmParameter[@name='absolute tolerance']")
    runner.integrator.absolute_tolerance = float(setting.get("value"))
    assert all(1e-15 < x / volume < 1e-13 for x in runner.integrator.getAbsoluteToleranceVector())


def test_the_libraries_find_no_fault_in_it(tmp_path):
    import libcombine
    import libsedml

    write(realize(MODELS / "paper_1.xml", starts=0), path := tmp_path / "result.omex")
    archive = libcombine.CombineArchive()
    assert archive.initializeFromArchive(str(path))
    entries = map(archive.getEntry, range(archive.getNumEntries()))
    listed = {entry.getLocation().removeprefix("./") for entry in entries}
    archive.cleanUp()
    assert listed - {"."} == set(members(path)) - {"manifest.xml"}
    assert libsedml.readSedMLFromString(members(path)["check.sedml"].decode()).getNumErrors() == 0


def test_the_same_input_gives_the_same_bytes_and_sbml_is_still_read(tmp_path, monkeypatch):
    """The other process has another seed of hashes, and loads libsbml before libsedml."""
    code = """if True:
        import sys, sbml_wr
        first = sbml_wr.realize(sys.argv[1], verify=False)
        sbml_wr.write(first, sys.argv[2])
        assert sbml_wr.realize(sys.argv[1], verify=False).sbml == first.sbml
        assert "tellurium" not in sys.modules
    """
    done = python(code, MODELS / "paper_1.xml", tmp_path / "other.omex")
    assert done.stdout == done.stderr == ""
    monkeypatch.setattr(time, "time", lambda: 2e9)
    write(realize(MODELS / "paper_1.xml", verify=False), tmp_path / "own.omex")
    assert (tmp_path / "own.omex").read_bytes() == (tmp_path / "other.omex").read_bytes()
    assert b"has not made it" in members(tmp_path / "own.omex")["README.md"]


def test_the_command_writes_one_and_only_for_a_network(cli, tmp_path):
    assert cli("realize", MODELS / "paper_2.ode", "-o", "r.omex", "--no-verify").exit_code == 0
    assert zipfile.is_zipfile(io.BytesIO(Path("r.omex").read_bytes()))
    assert cli("realize", MODELS / "paper_2.ode", "-o", "r.omex.gz").exit_code == 2
    with pytest.raises(InputError, match="no network"):
        write(realize(MODELS / "lotka_volterra.crn"), tmp_path / "none.omex")


def test_a_model_that_cannot_be_run_gets_no_archive(tmp_path):
    with pytest.raises(InputError, match="no value for kf"):
        write(realize("A <-> B ; kf, 2"), tmp_path / "r.omex")
    assert not list(tmp_path.iterdir())
