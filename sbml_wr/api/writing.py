"""The ways out: SBML, Antimony or a list of reactions, chosen by the file's extension."""

import gzip
import json
import os
from collections.abc import Callable
from pathlib import Path

from ..domain.complexes import make_complex
from ..domain.network import network_of
from ..errors import InputError, Unsupported
from ..formats import antimony
from ..formats.document import load
from ..formats.files import Source, write_atomically
from ..formats.typed.crn import write_crn
from ..kinetics.comparison import compare_odes
from ..kinetics.scope import Scope, amount_of
from ..kinetics.twins import Mismatch, pair_variables
from .result import Result


def write(result: Result, path: "str | os.PathLike[str]") -> None:
    """Write the found network as .xml, .sbml, .ant or .crn, or any of them with .gz added."""
    path = Path(path)
    data = format_of(path)(result).encode()
    save(result, path, gzip.compress(data, mtime=0) if path.suffix.lower() == ".gz" else data)


def write_certificate(result: Result, path: "str | os.PathLike[str]") -> None:
    if (certificate := result.certificate) is None:
        raise InputError("This verdict has no certificate.")
    save(result, Path(path), (json.dumps(certificate, indent=1) + "\n").encode())


def save(result: Result, path: Path, data: bytes) -> None:
    write_atomically(path, data, never_over=[result.model.path] if result.model.path else [])


def format_of(path: Path) -> Callable[[Result], str]:
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    if suffix not in _FORMATS:
        raise InputError(f"A model cannot be written as {suffix}. Use .xml, .sbml, .ant or .crn.")
    return _FORMATS[suffix]


def _sbml(result: Result) -> str:
    return result.sbml


def _antimony(result: Result) -> str:
    text = antimony.from_sbml(result.sbml)
    try:
        reread = load(Source(text.encode(), "output.ant")).model
        compare_odes(result.model._model, reread, pair_variables(result.model._model, reread), {})
    except (Mismatch, InputError) as difference:
        raise InputError(f"Antimony cannot hold this model ({difference}). Write SBML.") from None
    return text


def _crn(result: Result) -> str:
    output, answer, system = result._written, result._realization, result._verdicts[-1].system
    if not (answer and system) or system.atoms or result.model._model.events:
        raise InputError(
            "A .crn file holds only mass action with fixed numbers, and no events, formulas or "
            "translated rates. Write SBML or Antimony."
        )
    carriers, scope = output.rewritten.carriers, Scope(output.rewritten.model)
    rates = {
        (
            make_complex({carriers[s]: n for s, n in a}),
            make_complex({carriers[s]: n for s, n in b}),
        ): k
        for (a, b), k in (answer.network.rates or {}).items()
    }
    try:
        start = {id: amount_of(scope, id) for id in carriers.values()}
    except Unsupported as what:
        raise InputError(f"A .crn file needs initial amounts, and there is {what}.") from None
    comments = [
        output.provenance.paragraphs[0],
        "Rate constants and initial values are for amounts.",
    ]
    originals = {old: f"{new} / ({factor})" for new, factor, old in output.provenance.scaling}
    return write_crn(network_of(start, rates, rates), start, comments, originals)


_FORMATS = {
    "": _sbml,
    ".xml": _sbml,
    ".sbml": _sbml,
    ".ant": _antimony,
    ".antimony": _antimony,
    ".crn": _crn,
}
