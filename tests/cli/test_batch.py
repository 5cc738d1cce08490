import csv
import json
import os
import shutil
import signal
import subprocess
import time
from functools import partial
from pathlib import Path

import census
import generators
import pytest
from support import COMMAND, MODELS

from sbml_wr.cli.workers import Lost, run_all

QUICK = ("--no-verify", "--jobs", 1)


def rows(folder):
    return [json.loads(line) for line in Path(folder, "results.jsonl").read_text().splitlines()]


def lasting(folder):
    """What does not depend on the clock or on the folder's name."""
    files = {p.name: p.read_bytes() for p in Path(folder).glob("*.xml")}
    return files, [row | {"seconds": None, "output": bool(row["output"])} for row in rows(folder)]


def test_every_file_gets_a_row_and_the_end_counts_them(cli):
    shutil.copytree(MODELS, "in")
    Path("in/broken.xml").write_text("<sbml")
    done = cli("batch", "in", "-o", "out", "--certificates", *QUICK)
    assert (done.exit_code, done.stderr) == (0, "")
    assert "15 files: 6 found, 1 error, 5 none, 3 unsupported" in done.stdout
    with Path("out/results.csv").open() as stream:
        assert [r["status"] for r in csv.DictReader(stream)] == [r["status"] for r in rows("out")]
    alone = json.loads(cli("realize", "in/burst.crn", "--json", "--no-verify").stdout)
    (row,) = (row for row in rows("out") if row["file"] == alone["file"])
    assert row | {"seconds": None, "certificate": None} == alone | {"seconds": None}
    assert cli("check", row["file"], row["certificate"]).exit_code == 0


def test_equal_names_in_different_folders(cli):
    for folder, name in (("a", "paper_1.crn"), ("b", "edelstein.crn")):
        Path(folder).mkdir()
        shutil.copy(MODELS / name, f"{folder}/m.crn")
    cli("batch", "*/m.crn", "-o", "out", *QUICK)
    assert len({Path(row["output"]).read_text() for row in rows("out")}) == 2


def test_only_what_changed_is_done_again(cli):
    shutil.copytree(MODELS, "in")
    cli("batch", "in", "-o", "out", *QUICK)
    before = rows("out")
    Path("in/burst.crn").write_text("A <-> B ; 1, 1")
    assert "(13 from an earlier run)" in cli("batch", "in", "-o", "out", *QUICK).stdout
    assert [a["file"] for a, b in zip(rows("out"), before, strict=True) if a != b] == [
        "in/burst.crn"
    ]
    assert "earlier" not in cli("batch", "in", "-o", "out", "--allow", "conjugate", *QUICK).stdout


def test_results_beside_the_inputs_overwrite_none(cli):
    shutil.copy(MODELS / "paper_1.xml", "m.xml")
    for _ in range(2):
        assert cli("batch", ".", "-o", ".", *QUICK).stdout.startswith("1 file")
    assert Path("m.xml").read_bytes() == (MODELS / "paper_1.xml").read_bytes()


@pytest.mark.parametrize("interruption", [signal.SIGKILL, signal.SIGINT])
def test_an_interrupted_batch_resumes_to_the_same_results(cli, interruption):
    Path("in").mkdir()
    for seed in range(16):
        Path(f"in/{seed:02}.crn").write_text(generators.as_crn(generators.wide(60, seed)))
    batch = ["batch", "in", *map(str, QUICK), "-o"]
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job ignores it
    process = subprocess.Popen([*COMMAND, *batch, "cut"], stderr=subprocess.PIPE, preexec_fn=heed)
    ledger = Path("cut/results.jsonl")
    while process.poll() is None and not (ledger.exists() and ledger.read_text().count("\n") > 1):
        time.sleep(0.005)
    process.send_signal(interruption)
    assert b"Traceback" not in process.communicate()[1]
    finished = rows("cut")
    assert 2 <= len(finished) < 16
    with ledger.open("a") as stream:
        stream.write('{"file": "in/15.crn", "sta')
    cli(*batch, "cut")
    cli(*batch, "whole")
    assert rows("cut")[: len(finished)] == finished
    assert lasting("cut") == lasting("whole")


def test_a_hang_costs_only_its_own_row(cli):
    os.mkfifo("a_pipe.xml")
    done = cli("batch", "a_pipe.xml", MODELS / "burst.crn", "-o", "out", "--timeout", 2, *QUICK)
    assert done.exit_code == 0
    assert [row["status"] for row in rows("out")] == ["undecided", "none"]


def test_a_crash_costs_only_its_own_task():
    signals = [signal.SIGCHLD, signal.SIGKILL, signal.SIGCHLD]
    commands = [f"kill -{int(number)} $PPID" for number in signals]
    answers = [answer for _, answer in run_all(os.system, commands, int, 1, 60)]
    assert answers == [0, Lost(-signal.SIGKILL), 0]


def test_results_that_are_not_ours_are_left_alone(cli):
    Path("results.jsonl").write_text('{"my": "data"}\n')
    assert cli("batch", MODELS / "burst.crn", "-o", ".", *QUICK).exit_code == 2
    assert Path("results.jsonl").read_text() == '{"my": "data"}\n'


def test_the_census(tmp_path, capsys):
    census.main(str(MODELS), str(tmp_path), "--no-verify")
    table = capsys.readouterr().out
    assert "| Converted: equivalent | 5 | 0 | 0 | 5 |" in table
    assert "| Converted: conjugate | 1 | 0 | 0 | 1 |" in table
    assert "| Converted: modulated | 0 | 1 | 0 | 1 | 1 |" in table
    assert "models, 8 gain a theorem" in table
    assert "| Converted: translated, deficiency 0 | 2 | 1 | 0 | 3 |" in table
