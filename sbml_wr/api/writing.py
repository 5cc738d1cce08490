"""The ways out: the model, its certificate, its report and its graph."""

import gzip
import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal, NamedTuple

from sbml_wr.errors import InputError
from sbml_wr.formats.files import write_atomically
from sbml_wr.progress import stage

from .arguments import FileName
from .base import AnyResult, ResultWithModel, answer_of
from .checking import check
from .model import Network
from .result import Result, output_of


class Format(NamedTuple):
    sample: bytes  # by which files of its kind are known
    encode: Callable[[AnyResult], bytes]


def write(result: AnyResult, path: FileName) -> None:
    """Write the result's model as .xml, .sbml, .ant or .crn, or any of them with .gz added.

    .omex gives a COMBINE archive of a found network: both models, the certificate, the report, and
    SED-ML that simulates both.
    """
    path = Path(path)
    with stage(f"Writing {path.name}"):
        data = format_of(path).encode(result)
        if path.suffix.lower() == ".gz":
            data = gzip.compress(data, mtime=0)
        _save(result, path, data)


def write_certificate(result: AnyResult, path: FileName) -> None:
    """Write the proof as JSON, which `check` takes. Raises InputError if there is none."""
    _save(result, path, _certificate(result))


@stage("Drawing the report")
def write_report(result: AnyResult, path: FileName) -> None:
    """Write one HTML page that needs no network."""
    _save(result, path, _report(result))


@stage("Drawing the graph")
def write_graph(
    what: Result | Network, path: FileName, which: Literal["before", "after"] | None = None
) -> None:
    """Save a graph as .svg, .png, .dot or .graphml. Of a result, `which` chooses the graph."""
    from sbml_wr.convert.wording.pictures import picture_of
    from sbml_wr.results.drawing.graph_files import graph_format
    from sbml_wr.results.drawing.pictures import Picture

    draw = graph_format(Path(path))
    if isinstance(what, Result):
        _save(what, path, draw(picture_of(answer_of(what), which)))
    else:
        write_atomically(Path(path), draw(Picture(what)))


def sbml_in(result: AnyResult) -> str | None:
    """Give the changed model that a result holds, if it has one."""
    with suppress(InputError):
        return _with_model(result).sbml
    return None


def format_of(path: Path) -> Format:
    sbml, antimony = Format(b"<sbml>", _sbml), Format(b"A -> B ; 1", _antimony)
    formats = {"": sbml, ".xml": sbml, ".sbml": sbml, ".ant": antimony, ".antimony": antimony}
    formats[".crn"] = Format(antimony.sample, _crn)
    if path.suffix.lower() == ".omex":
        return Format(b"PK\x03\x04", _archive)
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    if suffix not in formats:
        raise InputError(
            f"A model cannot be written as {path.name}. Use .xml, .sbml, .ant, .crn or .omex."
        )
    return formats[suffix]


def _sbml(result: AnyResult) -> bytes:
    return (_with_model(result).sbml or "").encode()


def _antimony(result: AnyResult) -> bytes:
    return _with_model(result).to_antimony().encode()


def _crn(result: AnyResult) -> bytes:
    return _with_model(result).to_crn().encode()


def _with_model(result: AnyResult) -> ResultWithModel[Any]:
    if not isinstance(result, ResultWithModel) or result.sbml is None:
        raise InputError("This result has no model to write.")
    return result


def _archive(result: AnyResult) -> bytes:
    from sbml_wr.convert.rerun import rerun_of
    from sbml_wr.convert.wording.notes import readme
    from sbml_wr.formats.omex import Member, pack

    if not isinstance(result, Result):
        raise InputError("Only a network of realize is written as .omex. Use .xml, .ant or .crn.")
    outcome = answer_of(result)
    output = output_of(outcome)
    rerun = rerun_of(outcome, output)
    certificate = result.certificate
    proved = bool(certificate and check(rerun.input.encode(), certificate))
    members = [
        Member("README.md", readme(outcome, rerun, proved).encode(errors="replace")),
        Member("input.xml", rerun.input.encode()),
        Member("output.xml", rerun.output.encode(), master=True),
        Member("check.sedml", rerun.sedml.encode(), master=True),
        Member("report.html", _report(result)),
    ]
    if proved:
        members.append(Member("certificate.json", _certificate(result)))
    return pack(members)


def _report(result: AnyResult) -> bytes:
    return result.to_html().encode(errors="replace")


def _certificate(result: AnyResult) -> bytes:
    if (certificate := result.certificate) is None:
        raise InputError("This verdict has no certificate.")
    return (json.dumps(certificate, indent=1) + "\n").encode()


def _save(result: AnyResult, path: FileName, data: bytes) -> None:
    source = result.model.path
    write_atomically(Path(path), data, never_over=[source] if source else [])
