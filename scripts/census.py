"""Counts how many models of a folder convert by each relation, and why the rest do not.

Usage: python scripts/census.py FOLDER RESULTS [options of sbml-wr batch]

It runs a batch into the folder RESULTS, so a second run resumes or only counts. Then it takes each
output as a user would: libsbml must find no error that the input lacks, and plain tellurium must
load it, in a process of its own, if it loads the input. The exit code is 1 if any of that fails, or
if a result is unverified.
"""

import json
import multiprocessing
import os
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import sbml_wr

SLOWER = 5  # times its input's time, within which an output should load
KINETICS = ("polynomial", "rational", "other")
OUTCOMES = {
    "already": "Weakly reversible mass action as written",
    "equivalent": "Converted: equivalent",
    "conjugate": "Converted: conjugate",
    "reduced": "Converted: reduced",
    "modulated": "Converted: modulated",
    "zero": "Converted: translated, deficiency 0",
    "higher": "Converted: translated, higher deficiency",
    "unchanged": "Unchanged: other rates on a written graph that is weakly reversible already",
    "none": "None: a sum of amounts changes in one direction only",
    "assumed": "Undecided: none, if laws keep a sign that could not be proved",
    "undecided": "Undecided: a limit was reached",
    "unsupported": "Unsupported: no kinetics, algebraic rules, fast reactions and the like",
    "unverified": "Found, but not confirmed by simulation",
    "error": "Unreadable",
}


def outcome(row: dict[str, Any]) -> str:
    if row["cause"] == "sign-unproved":
        return "assumed"
    if row["status"] != "found":
        return str(row["status"])
    if row["already_weakly_reversible"]:
        return "already"
    if row["relation"] != "translated":
        return str(row["relation"])
    if row["translation"]["unchanged"]:
        return "unchanged"
    return "higher" if row["network"]["deficiency"] else "zero"


def has_theorem(row: dict[str, Any]) -> bool:
    """A conjecture does not count."""
    return row["status"] == "found" and any(t["kind"] == "theorem" for t in row["theorems"])


def table(rows: Sequence[dict[str, Any]]) -> Iterator[str]:
    counts = Counter((outcome(row), _kinetics(row["file"])) for row in rows)
    proved = Counter(outcome(row) for row in rows if has_theorem(row))
    yield f"| Outcome | {' | '.join(map(str.capitalize, KINETICS))} | All | With a theorem |"
    yield "|---" * (len(KINETICS) + 3) + "|"
    for key, label in OUTCOMES.items():
        if any(cells := [counts[key, kinetics] for kinetics in KINETICS]):
            yield f"| {label} | {' | '.join(map(str, cells))} | {sum(cells)} | {proved[key]} |"
    gained = proved.total() - proved["already"]
    yield f"\nOf {len(rows)} models, {gained} gain a theorem by being converted."


def _kinetics(file: str) -> str:
    try:
        return sbml_wr.read(file).kinetics
    except sbml_wr.Error:
        return "other"


class Use(NamedTuple):
    errors: set[int]  # of libsbml
    seconds: float | None  # that tellurium takes to load it, if it can


def use(sbml: str) -> Use:
    """Validate and load a text with the libraries' own settings, and none of our code."""
    import libsbml
    import tellurium

    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    document = libsbml.readSBMLFromString(sbml)
    document.checkConsistency()
    found = map(document.getError, range(document.getNumErrors()))
    errors = {e.getErrorId() for e in found if e.getSeverity() >= libsbml.LIBSBML_SEV_ERROR}
    begin = time.process_time()
    try:
        tellurium.loadSBMLModel(sbml)
    except RuntimeError:
        return Use(errors, None)
    return Use(errors, time.process_time() - begin)


def uses(rows: Sequence[dict[str, Any]]) -> Iterator[tuple[str, Use, Use]]:
    """Each file gets a fork of a process that has only imported the libraries."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["libsbml", "tellurium"])
    with context.Pool(1, maxtasksperchild=1) as pool:
        for row in rows:
            if row["output"]:
                texts = sbml_wr.read(row["file"]).sbml, Path(row["output"]).read_text("utf-8")
                before, after = (pool.apply(use, [text]) for text in texts)
                yield Path(row["file"]).name, before, after


def audit(rows: Sequence[dict[str, Any]]) -> tuple[list[str], list[str]]:
    """Return the faults of the outputs, and remarks on their loading."""
    faults = [f"{row['file']} is unverified." for row in rows if row["status"] == "unverified"]
    loaded, slow = 0, []
    for name, before, after in uses(rows):
        if new := after.errors - before.errors:
            faults.append(f"The output of {name} has the new libsbml errors {sorted(new)}.")
        if before.seconds is not None and after.seconds is None:
            faults.append(f"tellurium loads {name}, but not its output.")
        loaded += after.seconds is not None
        if before.seconds and after.seconds and after.seconds > SLOWER * before.seconds:
            slow.append(f"{name}: {after.seconds:.2f} s against {before.seconds:.2f} s")
    written = sum(bool(row["output"]) for row in rows)
    summary = (
        f"tellurium loads {loaded} of {written} outputs, and {len(slow)} of them take over "
        f"{SLOWER} times as long as their input."
    )
    return faults, [summary, *slow]


def main(folder: str, results: str, *options: str) -> None:
    batch = [sys.executable, "-m", "sbml_wr", "batch", folder, "-o", results, "--json"]
    run = subprocess.run([*batch, "--allow", "all", *options], stdout=subprocess.PIPE, text=True)
    if run.returncode:
        sys.exit(run.returncode)
    rows = [json.loads(line) for line in run.stdout.splitlines()]
    print("\n".join(table(rows)), flush=True)
    faults, remarks = audit(rows)
    print("\n".join([*remarks, *faults]))
    if faults:
        sys.exit(1)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
