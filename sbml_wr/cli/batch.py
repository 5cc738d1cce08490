"""Many files: what is left to do, under which names, and the count at the end."""

import hashlib
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import asdict, dataclass, field
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from sbml_wr.api.analyzing import Analysis, analyze
from sbml_wr.api.base import AnyResult, layout_of
from sbml_wr.api.reading import ModelSource
from sbml_wr.api.realizing import realize
from sbml_wr.api.result import Result
from sbml_wr.causes import Cause
from sbml_wr.errors import InputError
from sbml_wr.formats import biomodels
from sbml_wr.formats.files import write_atomically
from sbml_wr.model.options import Options, Reading
from sbml_wr.results.record import options_record
from sbml_wr.results.status import Status
from sbml_wr.solvers.solver import Solver
from sbml_wr.version import VERSION

from .job import Job, run
from .ledger import Ledger, Row, identity
from .sources import BESIDE_INPUTS, find_models, stem_of
from .terminal import EXIT_CODES, say, say_json
from .workers import Lost, run_all

_FILES = {"output": ".xml", "certificate": ".certificate.json", "report": ".html"}
_OF_ANALYZE = ("ignore_events", "keep_parameters", "verify", "time_limit")


@dataclass(frozen=True)
class Batch:
    folder: Path
    options: Options
    timeout: float
    certificates: bool
    reports: bool
    as_json: bool
    reading: Reading = field(default_factory=Reading)
    analyze: bool = False

    def run(self, arguments: Sequence[str], workers: int) -> None:
        self._check_options()
        Solver(self.options.solver)  # one error at once, instead of one for each file
        files = find_models(arguments, self.folder)
        ledger = Ledger(self.folder, self.analyze)
        jobs = [job for job in self._jobs(files, ledger) if not self._is_done(job, ledger)]
        for job in jobs:
            self._forget(job, ledger, files)
        ledger.rewrite()
        answers = run_all(self._row, jobs, partial(_prepare, self.options), workers, self.timeout)
        with _progress(len(files), len(files) - len(jobs)) as advance, closing(answers):
            for job, answer in answers:
                ledger.add(self._lost(job, answer) if isinstance(answer, Lost) else answer)
                advance()
        ledger.rewrite(files)
        if self.reports:
            from sbml_wr.results.index import index_html

            page = index_html(list(ledger.rows.values()))
            write_atomically(self.folder / "index.html", page.encode(errors="replace"))
        self._conclude([ledger.rows[identity(file)] for file in files], len(files) - len(jobs))

    def _check_options(self) -> None:
        plain = asdict(Options())
        for name, value in asdict(self.options).items() if self.analyze else ():
            if name not in _OF_ANALYZE and value != plain[name]:
                raise InputError(f"--{name.replace('_', '-')} does not go with --analyze.")

    def _jobs(self, files: list[str], ledger: Ledger) -> Iterator[Job]:
        """Equal names get a mark of their path. A name stays with the file that first had it."""
        owners = {
            Path(row[key]).name.removesuffix(suffix).casefold(): file
            for file, row in ledger.rows.items()
            for key, suffix in _FILES.items()
            if row.get(key)
        }
        uses = Counter(stem_of(file).casefold() for file in files)
        beside = any(Path(identity(file)).parent == self.folder.resolve() for file in files)
        for file in files:
            stem, mark = stem_of(file), BESIDE_INPUTS if beside else ""
            free = uses[stem.casefold()] == 1 and stem.casefold() != "index"
            owner = owners.get((stem + mark).casefold(), identity(file) if free else None)
            if owner != identity(file):
                stem += "-" + hashlib.sha256(file.encode(errors="replace")).hexdigest()[:8]
            wanted = {
                "output": not self.analyze,
                "certificate": self.certificates,
                "report": self.reports,
            }
            paths: dict[str, Any] = {
                k: str(self.folder / f"{stem}{mark}{s}") for k, s in _FILES.items() if wanted[k]
            }
            yield Job(file, self.reading, **paths)

    def _is_done(self, job: Job, ledger: Ledger) -> bool:
        row = ledger.rows.get(identity(job.file))
        if row is None or row["options"] != options_record(self.options):
            return False
        if Reading(**row.get("reading", {})) != self.reading:
            return False
        if row["versions"]["sbml-wr"] != VERSION or row["sha256"] != _checksum(job.file):
            return False
        if row["cause"] == Cause.TIMEOUT:
            return bool(row["timeout"] == self.timeout)
        if row["status"] == Status.ERROR:
            return False  # its cause may have been mended
        if self.reports and not row["report"]:
            return False
        if self.certificates and row["has_certificate"] and not row["certificate"]:
            return False
        return all((self.folder / Path(row[key]).name).exists() for key in _FILES if row.get(key))

    def _forget(self, job: Job, ledger: Ledger, inputs: list[str]) -> None:
        """The files of an outdated row would be taken for the new one's."""
        row = ledger.rows.pop(identity(job.file), {})
        for path in (self.folder / Path(row[key]).name for key in _FILES if row.get(key)):
            if path.exists() and identity(str(path)) not in map(identity, inputs):
                path.unlink()

    def _row(self, job: Job) -> Row:
        try:
            result, written = run(job, self._answer)
            return result.to_json() | written | _reading(job)
        except InputError as error:
            return self._failed(job, error.cause, str(error))
        except Exception as fault:  # it must cost only this row
            return self._failed(job, Cause.FAULT, f"A fault of sbml-wr: {fault!r}")

    def _answer(self, source: ModelSource) -> AnyResult:
        if self.analyze:
            return analyze(source, **{name: getattr(self.options, name) for name in _OF_ANALYZE})
        return realize(source, **asdict(self.options))

    def _failed(self, job: Job, cause: Cause, message: str) -> Row:
        status = Status.UNDECIDED if cause is Cause.TIMEOUT else Status.ERROR
        layout = layout_of(Analysis if self.analyze else Result)
        row = layout.blank(job.file, status, cause, message, self.options)
        return row | {"sha256": _checksum(job.file)} | _reading(job)

    def _lost(self, job: Job, lost: Lost) -> Row:
        if lost.exit_code is None:
            message = f"The file took longer than the --timeout of {self.timeout:g} seconds."
            return self._failed(job, Cause.TIMEOUT, message) | {"timeout": self.timeout}
        message = f"The worker crashed (exit code {lost.exit_code})."
        return self._failed(job, Cause.FAULT, message)

    def _conclude(self, rows: list[Row], resumed: int) -> None:
        for row in rows if self.as_json else ():
            say_json(row)
        counts = Counter(row["status"] for row in rows)
        tally = ", ".join(f"{counts[status]} {status}" for status in EXIT_CODES if counts[status])
        earlier = f" ({resumed} from an earlier run)" if resumed else ""
        say(
            f"{len(rows)} files{earlier}: {tally}. See {self.folder / 'results.csv'}",
            err=self.as_json,
        )


def _prepare(options: Options) -> None:
    import_module("libsbml")
    if options.verify:
        from sbml_wr.simulation.runner import preload

        preload()


def _reading(job: Job) -> Row:
    """What a row has to remember of it, for the next run."""
    given = {name: value for name, value in asdict(job.reading).items() if value}
    return {"reading": given} if given else {}


def _checksum(file: str) -> str | None:
    if biomodels.is_id(file):
        source = biomodels.cached(file)
        return hashlib.sha256(source.data).hexdigest() if source else None
    if Path(file).is_file():  # a pipe would block
        with suppress(OSError), Path(file).open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    return None


@contextmanager
def _progress(total: int, done: int) -> Iterator[Callable[[], None]]:
    if not sys.stderr.isatty():
        yield lambda: None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Models", total=total, completed=done)
        yield partial(bar.advance, task)
