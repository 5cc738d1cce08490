"""Measures the speed and the memory of sbml-wr, each as a ratio within one run.

Usage: python scripts/benchmark.py [wide] [tight] [growth] [files] [check] [rates] [start]
                                   [batch=FOLDER] [model=FILE] [switches=JSONL]
                                   [switch=FILE] [scan=FILE,NAME=LOW:HIGH]
"""

import json
import math
import multiprocessing
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

import generators

import sbml_wr
from sbml_wr.api import arguments as timing
from sbml_wr.api import realizing
from sbml_wr.api.base import answer_of
from sbml_wr.simulation.runner import preload
from sbml_wr.verification.agreement import simulate_output

EXAMPLE = Path(__file__).parents[1] / "models" / "paper_1.xml"
COMMAND = [sys.executable, "-m", "sbml_wr"]
IMPORT_TELLURIUM = [sys.executable, "-c", "import tellurium"]
PARSE_ONLY = "import sys, libsbml\nfor path in sys.argv[1:]: libsbml.readSBMLFromFile(path)"
# The least that any converter does: libsbml reads both files and writes one.
COPY_ONLY = (
    "import sys, libsbml\n"
    "documents = [libsbml.readSBMLFromFile(path) for path in sys.argv[1:3]]\n"
    "assert libsbml.writeSBMLToFile(documents[1], sys.argv[3])"
)
STAGES = ("read", "solve", "write")


class Ratio(NamedTuple):
    work: str
    value: float
    reference: float
    unit: str
    most: float

    def __str__(self) -> str:
        ratio = self.value / self.reference
        figures = " / ".join(
            f"{float(f'{n:.3g}'):g} {self.unit}" for n in (self.value, self.reference)
        )
        verdict = "met" if ratio <= self.most else "missed"
        return f"| {self.work} | {figures} | {ratio:.3g} | {self.most:g} | {verdict} |"


def wide() -> Iterator[Ratio]:
    hidden = generators.wide(1000)
    milp, by_milp = _solve(generators.disguised(hidden), 1, method="milp", solver="highs")
    lp, by_lp = _solve(generators.disguised(hidden), 5)
    assert by_lp == by_milp >= hidden.keys()
    yield Ratio("Wide, 1,000 complexes: solve / the MILP", lp, milp, "s", 0.01)
    conjugate, found = _solve(generators.rescaled(hidden), 3, allow="conjugate")
    assert found >= hidden.keys()
    yield Ratio("The same, rescaled: conjugate / that MILP", conjugate, milp, "s", 1)


def tight() -> Iterator[Ratio]:
    rates = generators.disguised(generators.tight(120))
    milp, by_milp = _solve(rates, 3, method="milp")
    lp, by_lp = _solve(rates, 3)
    assert by_lp == by_milp
    yield Ratio(f"Tight, {len(by_lp):,} reactions: solve / the MILP", lp, milp, "s", 1)


def growth() -> Iterator[Ratio]:
    best = {}
    for size in (1000, 10_000):
        model = sbml_wr.read(_wide_text(size))
        processes = multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1)
        with processes as pool, tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "wide.xml")).write_text(model.sbml)
            runs = [pool.apply(_stages, [path]) for _ in range(3)]
        best[size] = {key: min(run[key] for run in runs) for key in runs[0]}
    for stage in STAGES:
        for what, unit in (("time", "s"), ("memory", "MB")):
            large, small = (best[size][stage, what] for size in (10_000, 1000))
            yield Ratio(f"Wide, 10,000 / 1,000: {what} to {stage}", large, small, unit, 15)
    yield Ratio("Wide, 10,000: peak memory / 1 GB", best[10_000]["all", "memory"], 1000, "MB", 1)


def files() -> Iterator[Ratio]:
    with tempfile.TemporaryDirectory() as folder:
        source, target, copy = (f"{folder}/{name}.xml" for name in ("in", "out", "copy"))
        Path(source).write_text(sbml_wr.read(_wide_text(3000)).sbml)
        ours, libsbml = _best_of(
            5,
            [*COMMAND, "realize", source, "--complexes", "sources", "--no-verify", "-o", target],
            [sys.executable, "-c", COPY_ONLY, source, target, copy],
        )
    yield Ratio("Wide, 3,000: file to file / libsbml on both files", ours, libsbml, "s", 1.3)


def check() -> Iterator[Ratio]:
    tellurium = preload()
    result = sbml_wr.realize(_wide_text(600), verify=False)
    outcome = answer_of(result)
    assert outcome.output
    texts = result.model.sbml, result.sbml
    begin = time.process_time()
    runs = simulate_output(outcome.loaded, outcome.output, outcome.options)
    ours, begin = time.process_time() - begin, time.process_time()
    assert runs.passed
    for text in texts:
        # Another text, or libroadrunner would reuse the code that it compiled for the check.
        runner = tellurium.loadSBMLModel(text.replace("</sbml>", "<!-- again --></sbml>"))
        runner.simulate(0, runs.trials[0].times[-1], len(runs.trials[0].times))
    once = time.process_time() - begin
    yield Ratio("Wide, 600: the check / loading and simulating each file once", ours, once, "s", 2)


def rates() -> Iterator[Ratio]:
    written = generators.as_crn(generators.wide(1000))
    for name, text in (("as written", written), ("disguised", _wide_text(1000))):
        model = sbml_wr.read(text)
        pairs = [(sbml_wr.rates(model), sbml_wr.realize(model, verify=False)) for _ in range(5)]
        ours, solve = (
            min(answer.seconds["solve"] or math.nan for answer in answers)
            for answers in zip(*pairs, strict=True)
        )
        yield Ratio(f"Wide, 1,000, {name}: verdict of `rates` / solve", ours, solve, "s", 5)


def start() -> Iterator[Ratio]:
    with tempfile.TemporaryDirectory() as folder:
        realize = [*COMMAND, "realize", str(EXAMPLE), "-o", f"{folder}/out.xml"]
        tellurium, libsbml, whole, unverified, usage = _best_of(
            7,
            IMPORT_TELLURIUM,
            [sys.executable, "-c", "import libsbml"],
            realize,
            [*realize, "--no-verify"],
            [*COMMAND, "--help"],
        )
    yield Ratio("`realize` / `import tellurium`", whole, tellurium, "s", 1.3)
    yield Ratio("`realize --no-verify` / `import libsbml`", unverified, libsbml, "s", 3)
    yield Ratio("`--help` / `import libsbml`", usage, libsbml, "s", 1)


def batch(folder: str) -> Iterator[Ratio]:
    paths = sorted(map(str, Path(folder).glob("*.xml*")))
    run = [*COMMAND, "batch", *paths, "--no-verify", "--jobs", "1", "-o"]
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
        parse, realize, analyze = _best_of(
            1,
            [sys.executable, "-c", PARSE_ONLY, *paths],
            [*run, first],
            [*run, second, "--analyze"],
        )
        rows = [*map(json.loads, Path(second, "results.jsonl").read_text().splitlines())]
    yield Ratio(f"`batch` on {len(paths)} files / parsing them", realize, parse, "s", 2.5)
    yield Ratio("`batch --analyze` / parsing them", analyze, parse, "s", 20)
    slowest = max(rows, key=lambda row: sum(filter(None, (row["seconds"] or {}).values())))["file"]
    alone, tellurium = _best_of(3, [*COMMAND, "analyze", slowest, "--no-verify"], IMPORT_TELLURIUM)
    work = f"`analyze --no-verify` of the slowest, {Path(slowest).name} / `import tellurium`"
    yield Ratio(work, alone, tellurium, "s", 10)


def one_model(file: str) -> Iterator[Ratio]:
    ours, tellurium = _best_of(2, [*COMMAND, "realize", file, "--allow", "all"], IMPORT_TELLURIUM)
    work = f"`realize --allow all` of {Path(file).name} / `import tellurium`"
    yield Ratio(work, ours, tellurium, "s", 15)


def switches(file: str) -> Iterator[Ratio]:
    """Time the slowest of some networks, each a line of JSON with its name and its reactions."""
    rows = [*map(json.loads, Path(file).read_text().splitlines())]
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{n}.crn") for n in range(len(rows))]
        for path, row in zip(paths, rows, strict=True):
            path.write_text("\n".join(row["reactions"]))
        commands = ([*COMMAND, "multistationarity", str(path)] for path in paths)
        tellurium, *ours = _best_of(2, IMPORT_TELLURIUM, *commands)
    work = f"`multistationarity` of the slowest of {len(rows)} networks / `import tellurium`"
    yield Ratio(work, max(ours), tellurium, "s", 5)


def one_switch(file: str) -> Iterator[Ratio]:
    command = [*COMMAND, "multistationarity", file, "--ignore-events"]
    ours, tellurium = _best_of(2, command, IMPORT_TELLURIUM)
    work = f"`multistationarity` of {Path(file).name} / `import tellurium`"
    yield Ratio(work, ours, tellurium, "s", 15)


def scan(argument: str) -> Iterator[Ratio]:
    file, span = argument.split(",")
    ours, once = _best_of(
        3,
        [*COMMAND, "scan", file, span, "--points", "100"],
        [*COMMAND, "analyze", file, "--no-verify"],
    )
    work = f"`scan` of 100 points on {Path(file).name} / `analyze --no-verify`"
    yield Ratio(work, ours, once, "s", 10)


def _solve(rates: generators.Rates, runs: int, **options: Any) -> tuple[float, set[Any]]:
    """The least time, and the reactions. The solvers are loaded before the clock starts."""
    import gurobipy  # noqa: F401
    import scipy.optimize  # noqa: F401

    model, times = sbml_wr.read(generators.as_crn(rates)), []
    for _ in range(runs):
        result = sbml_wr.realize(model, complexes="sources", verify=False, **options)
        times.append(result.seconds["solve"] or math.nan)
    assert result.network, result.message
    return min(times), set(result.network.reactions)


def _stages(path: Path) -> dict[tuple[str, str], float]:
    """In a new process. Memory is the peak by the end of a stage, above that of a tiny model."""
    sbml_wr.realize(EXAMPLE, verify=False)
    idle, timed, found = _megabytes(), timing.timed, {}

    @contextmanager
    def measured(seconds: dict[str, float | None], stage: str) -> Iterator[None]:
        with timed(seconds, stage):
            yield
        found[stage, "time"] = seconds[stage] or math.nan
        found[stage, "memory"] = _megabytes() - idle

    with patch.object(realizing, "timed", measured):
        assert sbml_wr.realize(path, complexes="sources", verify=False)
    return found | {("all", "memory"): _megabytes()}


def _wide_text(size: int) -> str:
    return generators.as_crn(generators.disguised(generators.wide(size)))


def _megabytes() -> float:
    if (status := Path("/proc/self/status")).exists():  # Linux's ru_maxrss starts at the parent's
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def _best_of(runs: int, *commands: list[str]) -> list[float]:
    """The commands take turns, so that a change in the machine's load meets them all."""

    def seconds(command: list[str]) -> float:
        begin = time.perf_counter()
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        assert not run.returncode or run.stdout.startswith(("none", "undecided")), run.stderr
        return time.perf_counter() - begin

    rounds = [[*map(seconds, commands)] for _ in range(runs)]
    return [min(times) for times in zip(*rounds, strict=True)]


def main(arguments: list[str]) -> None:
    parts: list[Callable[[], Iterator[Ratio]]] = [wide, tight, growth, files, check, rates, start]
    named = {part.__name__: part for part in parts}
    on_files: dict[str, Callable[[str], Iterator[Ratio]]] = {
        "batch": batch,
        "model": one_model,
        "switches": switches,
        "switch": one_switch,
        "scan": scan,
    }
    print("| Work | Measured | Ratio | Target, at most | |\n|---|---|---|---|---|")
    for argument in arguments or named:
        name, *path = argument.split("=", 1)
        for ratio in on_files[name](*path) if path else named[name]():
            print(ratio, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
