"""Antimony, which its own library turns into SBML and back."""

import re

from .. import limits
from ..errors import InputError
from ..quiet import silenced
from .files import Source
from .text import decode

_SKIPPED = re.compile(r'```.*?```|"[^"]*"|/\*.*?\*/|//[^\n]*|#[^\n]*', re.S)
_IMPORT = re.compile(r"\bimport\b")
_FILE = re.compile(r'import\s*"([^"]*)"')
_MODULE = re.compile(r"\b(?:model|module)\s+\*?\s*(\w+)(.*?)\bend\b", re.S)
_FILES = 50
_OPERATORS = 5_000  # in one statement; the library recurses once for each


def code_of(text: str) -> str:
    """The text with its comments and strings blanked."""
    return _SKIPPED.sub(lambda match: re.sub(r"[^\n]", " ", match[0]), text)


def to_sbml(text: str, source: Source) -> str:
    import antimony

    text = _with_imports(text, source, [])
    _check_size(code_of(text))
    with silenced():
        try:
            if antimony.loadAntimonyString(text + "\n") < 0:
                raise InputError(f"This is not valid Antimony: {_last_error()}")
            return str(antimony.getSBMLString(antimony.getMainModuleName()))
        finally:
            antimony.clearPreviousLoads()


def from_sbml(sbml: str) -> str:
    import antimony

    with silenced():
        try:
            if antimony.loadSBMLString(sbml) < 0:
                raise InputError(f"The model cannot be written as Antimony: {_last_error()}")
            return str(antimony.getAntimonyString(antimony.getMainModuleName()))
        finally:
            antimony.clearPreviousLoads()


def _last_error() -> str:
    import antimony

    message = " ".join(antimony.getLastError().split())
    return message.removeprefix("Error in model string, ")[:300].rstrip(".") + "."


def _with_imports(text: str, source: Source, opened: list[str]) -> str:
    """Imports are put in place here, because the library would open any path."""
    for keyword in reversed(list(_IMPORT.finditer(code_of(text)))):
        if not (match := _FILE.match(text, keyword.start())):
            raise InputError('An Antimony import needs a file name in quotes: import "part.ant".')
        neighbour = source.neighbour(match[1])
        opened.append(neighbour.location)
        if len(opened) > _FILES:
            raise InputError(f"The model imports itself, or more than {_FILES} files.")
        inner = decode(neighbour.data)
        if inner.lstrip().startswith("<"):
            raise InputError(f"{match[1]} is imported, but only Antimony files can be.")
        inner = _with_imports(inner, neighbour, opened)
        text = f"{text[: match.start()]}\n{inner}\n{text[match.end() :]}"
    return text


def _check_size(code: str) -> None:
    depth = 0
    for bracket in re.findall(r"[()]", code):
        depth = max(0, depth + (1 if bracket == "(" else -1))
        if depth > limits.FORMULA_DEPTH:
            raise InputError(
                f"A formula is nested deeper than the limit of {limits.FORMULA_DEPTH} levels."
            )
    if any(len(re.findall(r"[-+*/^!&|]", part)) > _OPERATORS for part in re.split(r"[;\n]", code)):
        raise InputError(f"A formula has more than the limit of {_OPERATORS:,} operators.")
    sizes: dict[str, int] = {}
    for name, body in [*_MODULE.findall(code), ("", _MODULE.sub("", code))]:
        parts = sum(sizes.get(part, 0) for part in re.findall(r"(\w+)\s*\(", body))
        sizes[name] = len(body.split()) + 10 * bool(name) + parts
        if parts > limits.FLATTENED_ELEMENTS // 10:
            raise InputError("The submodels unfold into more than the limit for Antimony.")
