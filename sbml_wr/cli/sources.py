"""The models that the command's arguments name."""

import glob
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from sbml_wr.api.reading import Unread
from sbml_wr.errors import InputError
from sbml_wr.formats.biomodels import is_id
from sbml_wr.formats.files import read_stream
from sbml_wr.model.options import Reading

_SUFFIXES = (".xml", ".sbml", ".ant", ".antimony", ".crn", ".ode", ".net", ".omex", ".zip")
BESIDE_INPUTS = ".wr"  # marks the outputs in a folder that holds inputs too


def source_of(file: str, reading: Reading | None = None) -> Unread:
    reading = reading or Reading()
    if file == "-":
        return Unread(read_stream(sys.stdin.buffer), reading)
    return Unread(file if is_id(file) else Path(file), reading)


def find_models(arguments: Iterable[str], results: Path) -> list[str]:
    """Each file once. A folder or a pattern never yields what a batch wrote to `results`."""
    found: dict[Path, str] = {}
    for argument in arguments:
        if argument == "-":
            raise InputError("batch reads files, not standard input.")
        files = list(_expand(argument, results.resolve()))
        if not files:
            raise InputError(f"{argument} holds or matches no model ({', '.join(_SUFFIXES)}).")
        for file in files:
            found.setdefault(Path(file).resolve(), file)
    return list(found.values())


def stem_of(file: str) -> str:
    path = Path(Path(file).name.removesuffix(".gz") or "model")
    return (path.stem if path.suffix.lower() in _SUFFIXES else path.name)[:150]


def _expand(argument: str, results: Path) -> Iterator[str]:
    path = Path(argument)
    if path.is_dir():
        inside = sorted(p for p in path.rglob("*") if _is_model(p, path))
        apart = not path.resolve().is_relative_to(results)
        yield from (str(p) for p in inside if not _is_output(p, results, apart))
    elif path.exists() or not any(sign in argument for sign in "*?["):
        yield argument  # a missing file gets its row
    else:
        matches = [Path(match) for match in sorted(glob.glob(argument, recursive=True))]  # noqa: PTH207
        apart = any(not p.resolve().is_relative_to(results) for p in matches)
        yield from (str(p) for p in matches if not p.is_dir() and not _is_output(p, results, apart))


def _is_model(path: Path, root: Path) -> bool:
    hidden = any(part.startswith(".") for part in path.relative_to(root).parts)
    return (
        path.name.lower().removesuffix(".gz").endswith(_SUFFIXES)
        and not hidden
        and not path.is_dir()
    )


def _is_output(path: Path, results: Path, apart: bool) -> bool:
    ours = path.name.startswith("results.") or BESIDE_INPUTS + "." in path.name
    return path.resolve().parent == results and (apart or ours)
