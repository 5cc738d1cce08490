"""One model in and its files out: the work of a command, and of one row of `batch`."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from sbml_wr.api import writing
from sbml_wr.api.arguments import rare_collections
from sbml_wr.api.base import AnyResult, answer_of, csv_of, layout_of, output_note_of
from sbml_wr.api.reading import ModelSource
from sbml_wr.api.result import Result
from sbml_wr.errors import InputError
from sbml_wr.formats.files import refuse_over_model, refuse_to_overwrite, write_atomically
from sbml_wr.model.options import Reading
from sbml_wr.progress import stage

from .sources import source_of
from .terminal import EXIT_CODES, ending_cleanly, say, say_json

R = TypeVar("R", bound=AnyResult)
Written = dict[str, Any]  # what a result's record gains from its files

FILES = ("output", "certificate", "report", "graph", "csv")


@dataclass(frozen=True)
class Job:
    file: str
    reading: Reading = field(default_factory=Reading)
    output: str | None = None
    certificate: str | None = None
    report: str | None = None
    graph: str | None = None
    csv: str | None = None
    as_json: bool = False
    verbose: bool = False

    @property
    def piped(self) -> bool:
        """Whether the model goes to standard output."""
        return self.output == "-"


def answer(job: Job, kind: type[R], work: Callable[[ModelSource], R]) -> NoReturn:
    """Do a command's work, write its files, print the result, and exit with the status's code."""
    with (
        ending_cleanly(job.file if job.as_json else None, layout_of(kind)),
        rare_collections(2_000_000),
    ):
        _conclude(job, *run(job, work))


def run(job: Job, work: Callable[[ModelSource], R]) -> tuple[R, Written]:
    """Check the destinations, do the work, and write the files. Raises InputError."""
    _check_destinations(job)
    result = work(source_of(job.file, job.reading))
    written: Written = {"file": job.file}
    notes = []
    if job.output and writing.sbml_in(result):
        if not job.piped:
            writing.write(result, job.output)
        written["output"] = job.output
    elif job.output and not job.piped:
        notes += _stale(job.output)
    if job.certificate and result.certificate:
        writing.write_certificate(result, job.certificate)
        written["certificate"] = job.certificate
    elif job.certificate:
        notes += ["This verdict has no certificate.", *_stale(job.certificate)]
    if job.report:
        writing.write_report(result, job.report)
        written["report"] = job.report
    if job.csv:
        write_atomically(Path(job.csv), csv_of(result).encode())
        written["csv"] = job.csv
    if job.graph and isinstance(result, Result):
        from sbml_wr.convert.wording.pictures import pictures_of

        if pictures_of(answer_of(result)):
            writing.write_graph(result, job.graph)
        else:
            notes += ["There is no graph to draw.", *_stale(job.graph)]
    if job.output and (note := output_note_of(result)):
        notes.append(note)
    if notes:
        written["warnings"] = [*result.warnings, *notes]
    return result, written


def _conclude(job: Job, result: AnyResult, written: Written) -> NoReturn:
    with stage("Working out the details"):  # some are left until they are asked for
        shown = result.to_json() | written if job.as_json else result.to_text(job.verbose)
    if isinstance(shown, dict):
        say_json(shown)
    else:
        notes = [f"Warning: {w}" for w in written.get("warnings", ())[len(result.warnings) :]]
        notes += [f"Wrote {written[kind]}" for kind in FILES if written.get(kind, "-") != "-"]
        say("\n".join([shown, *notes]), err=job.piped)
    if job.piped and (sbml := writing.sbml_in(result)):
        say(sbml.encode())
    sys.exit(EXIT_CODES[result.status])


def _stale(name: str) -> list[str]:
    if not Path(name).is_file():
        return []
    return [f"{name} was not written. The file of that name is from before, and not this result."]


def _check_destinations(job: Job) -> None:
    """Before the work, so that a slip costs neither time nor a file."""
    if job.piped and job.as_json:
        raise InputError("--json and -o - both need standard output.")
    others = [name for name in (job.certificate, job.report, job.graph, job.csv) if name]
    if "-" in others:
        raise InputError("Only --output can be standard output.")
    output = [] if job.piped or not job.output else [Path(job.output)]
    paths = [*output, *map(Path, others)]
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError("Two of the files to write have the same name.")
    for path in paths:
        refuse_to_overwrite(path, [Path("/dev/stdin" if job.file == "-" else job.file)])
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file to write.")
        refuse_over_model(path, writing.format_of(path).sample if path in output else b"")
    if job.graph:
        from sbml_wr.results.drawing.graph_files import graph_format

        graph_format(Path(job.graph))
