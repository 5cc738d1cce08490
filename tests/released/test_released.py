"""Each folder here holds what a release wrote and offered. Later versions are held to all of it."""

import inspect
import json
import pkgutil
import shutil
import zipfile
from pathlib import Path

import pytest

import sbml_wr
from sbml_wr.cli import main
from sbml_wr.cli.terminal import EXIT_CODES

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))
MODEL_SUFFIXES = (".crn", ".ode", ".ant")


def stored(pattern):
    paths = [path for release in RELEASES for path in sorted(release.glob(pattern))]
    return pytest.mark.parametrize("path", paths, ids=lambda p: f"{p.parent.name}/{p.name}")


def model_of(path):
    stem = path.name.partition(".")[0]
    return next(m for suffix in MODEL_SUFFIXES if (m := path.with_name(stem + suffix)).exists())


def has_key(record, dotted):
    for name in dotted.split("."):
        record = record[0] if isinstance(record, list) else record
        if name not in record:
            return False
        record = record[name]
    return True


@pytest.fixture(scope="module")
def results():
    folder = RELEASES[-1]
    return {
        "found": sbml_wr.realize(folder / "gene_expression.crn", objective="sparse", core=True),
        "translated": sbml_wr.realize(
            folder / "lotka_volterra.crn", allow="translated", verify=False
        ),
        "none": sbml_wr.realize(folder / "michaelis_menten.crn"),
        "analyzed": sbml_wr.analyze(folder / "edelstein.crn"),
        "rates": sbml_wr.rates(folder / "gene_expression.crn"),
        "never": sbml_wr.rates(folder / "michaelis_menten.crn"),
    }


@stored("*.*.json")
def test_a_certificate_passes(path):
    checked = sbml_wr.check(model_of(path), path)
    assert checked, checked.message


@stored("*.omex")
def test_an_archive_opens_and_its_proof_passes(path, tmp_path):
    zipfile.ZipFile(path).extractall(tmp_path)
    first, second = (sbml_wr.read(path, model=name) for name in ("input.xml", "output.xml"))
    assert sbml_wr.check(first, tmp_path / "certificate.json")
    assert sbml_wr.verify(first, second, starts=0)


@stored("*.out.*")
def test_an_output_has_its_inputs_dynamics(path):
    assert sbml_wr.verify(model_of(path), path, starts=0)


@stored("*.out.xml")
def test_an_annotated_output_converts_again(path):
    again = sbml_wr.realize(path, allow="all", verify=False)
    assert again.sbml.count('"urn:sbml-wr"') == 1


@stored("*.jsonl")
def test_a_batch_keeps_the_old_rows_whole(path, cli):
    shutil.copytree(path.parent, ".", dirs_exist_ok=True)
    Path("results.jsonl").write_text(path.read_text())
    Path("new.crn").write_text("A -> B ; 1\nB -> A ; 2")
    analyzed = path.stem == "analyzed"
    old = [json.loads(line) for line in path.read_text().splitlines()]
    options = ["--no-verify", "--reports", "-j1"] + ["--analyze"] * analyzed
    assert cli("batch", "new.crn", "-o", ".", *options).exit_code == 0
    *kept, new = map(json.loads, Path("results.jsonl").read_text().splitlines())
    assert (kept, new["status"]) == (old, "analyzed" if analyzed else "found")
    interface = json.loads((path.parent / "interface.json").read_text())
    columns = interface["analyzed_columns" if analyzed else "columns"]
    header, *lines = Path("results.csv").read_text().splitlines()
    assert (header.split(",")[: len(columns)], len(lines)) == (columns, len(old) + 1)


@stored("interface.json")
def test_the_functions_take_what_they_took(path):
    interface = json.loads(path.read_text())
    assert set(interface["names"]) <= set(sbml_wr.__all__)
    for name, released in interface["functions"].items():
        now = inspect.signature(getattr(sbml_wr, name)).parameters
        for place, old in enumerate(released):
            parameter = now[old["name"]]
            assert old["default"] in (None, repr(parameter.default))
            if old["positional"]:
                assert list(now)[place] == old["name"]
                assert parameter.kind is parameter.POSITIONAL_OR_KEYWORD
        added = now.keys() - {old["name"] for old in released}
        assert all(now[new].default is not inspect.Parameter.empty for new in added)


@stored("interface.json")
def test_the_objects_have_what_they_had(path, results):
    found = results["found"]
    objects = {
        "KineticModel": found.model,
        "Network": found.network,
        "Result": found,
        "Verification": found.verification,
        "Check": sbml_wr.check(found.model, found.certificate),
        "Reason": results["none"].reason,
        "Statement": found.theorems[0],
        "Optimality": found.optimality,
        "Generalized": results["translated"].generalized,
        "Analysis": results["analyzed"],
        "SpeciesFate": results["analyzed"].species["A"],
        "SteadyStates": results["analyzed"].steady_states,
        "SteadyState": results["analyzed"].steady_states.states[0],
        "Rates": results["rates"],
        "Range": next(iter(results["rates"].ranges.values())),
    }
    for name, members in json.loads(path.read_text())["members"].items():
        assert [m for m in members if not hasattr(objects[name], m)] == []
        assert isinstance(objects[name], getattr(sbml_wr, name, object))


@stored("interface.json")
def test_the_commands_take_and_print_what_they_did(path, results):
    interface = json.loads(path.read_text())
    assert interface["exit_codes"].items() <= EXIT_CODES.items()
    for name, flags in interface["flags"].items():
        now = {flag for p in main.commands[name].params for flag in p.opts + p.secondary_opts}
        assert set(flags) <= now
    records = {name: result.to_json() for name, result in results.items()}
    records["inspect"] = results["found"].model.to_json()
    records["verify"] = results["found"].verification.to_json()
    for name, keys in interface["keys"].items():
        assert [key for key in keys if not has_key(records[name], key)] == []


def test_an_unknown_keyword_is_an_input_error():
    for function in (sbml_wr.realize, sbml_wr.enumerate_realizations):
        with pytest.raises(sbml_wr.InputError, match="objectiv is no option"):
            function("A -> B ; 1", objectiv="sparse")


def test_no_folder_hides_a_public_name():
    """Importing a module binds its name in the package, over a function of that name."""
    modules = {module.name for module in pkgutil.iter_modules(sbml_wr.__path__)}
    assert modules.isdisjoint(sbml_wr.__all__)
