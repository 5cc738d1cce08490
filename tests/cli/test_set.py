"""`--set` means the same in every command, and all that is written is of the changed model."""

import json
import zipfile
from pathlib import Path

import pytest
import tellurium

from sbml_wr import read, read_batch

MODEL = "J1: -> M; a\nJ2: M -> ; d*M\nJ3: M -> M + P; k*M\nJ4: P -> ; k*P\nP = 2*d; M = 1\n"
MODEL += "a = 1; d = 0.5; k = 1"


@pytest.fixture
def model(cli):
    Path("m.ant").write_text(MODEL)
    return "m.ant"


@pytest.mark.parametrize(
    "command",
    ["realize --no-verify", "analyze --no-verify", "rates", "inspect", "multistationarity"],
)
def test_the_record_says_what_was_set(cli, model, command):
    name, *flags = command.split()
    record = json.loads(cli(name, model, *flags, "--set", "d=3", "--set", "M=4", "--json").stdout)
    assert record["set"] == {"d": 3, "M": 4}
    assert "d = 3" in cli(name, model, *flags, "--set", "d=3").stdout


@pytest.mark.parametrize("flags", [(), ("--keep-parameters",)])
def test_files_and_certificates_are_of_the_changed_model(cli, model, flags):
    assert cli("realize", model, "--no-verify").exit_code == 3
    allow = ("--allow", "all") if flags else ()
    call = ("realize", model, *flags, *allow, "--set", "d=3", "--certificate", "c.json")
    assert cli(*call, "-o", "out.xml").exit_code == 0
    assert tellurium.loadSBMLModel("out.xml").P == 6
    assert cli("verify", model, "out.xml").exit_code == 6
    assert "valid for the model with d = 3" in cli("check", model, "c.json").stdout
    assert "made with d = 3" in cli("check", model, "c.json", "--set", "d=4").stdout
    assert cli(*call, "-o", "out.omex").exit_code == 0
    zipfile.ZipFile("out.omex").extractall("archive")
    assert tellurium.loadSBMLModel("archive/input.xml").d == 3
    assert cli("check", "archive/input.xml", "archive/certificate.json").exit_code == 0


def test_rates_writes_the_values_that_were_set(cli, model):
    assert cli("rates", model, "--set", "a=7", "-o", "near.xml").exit_code == 0
    assert tellurium.loadSBMLModel("near.xml").a == 7


def test_a_batch_does_not_keep_the_rows_of_other_values(cli, model):
    for d, status in (("3", "found"), ("0.1", "none")):
        cli("batch", model, "-o", "out", "--no-verify", "--set", f"d={d}", "-j", 1)
        assert list(read_batch("out").to_dataframe()["status"]) == [status]
        assert read_batch("out").to_json()[0]["set"] == {"d": float(d)}


@pytest.mark.parametrize(
    ("given", "cause"), [("d", "NAME=VALUE"), ("dd=1", "nearest names are d"), ("d=x", "number")]
)
def test_a_wrong_value_is_a_wrong_call(cli, model, given, cause):
    done = cli("analyze", model, "--set", given)
    assert (done.exit_code, cause in done.output) == (2, True)


def test_the_model_that_was_given_stays_as_it_is():
    model = read(MODEL)
    assert read(model, set={"a": 2}).odes != model.odes == read(MODEL).odes
