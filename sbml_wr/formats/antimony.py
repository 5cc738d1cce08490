"""Antimony, which its own library turns into SBML and back."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from graphlib import CycleError, TopologicalSorter
from itertools import count
from typing import Any

from sbml_wr import limits
from sbml_wr.errors import InputError
from sbml_wr.model.definition import Model
from sbml_wr.quiet import silenced

from .files import Source
from .text import decode

_STRING = r'"(?:\\.|[^"\\\n])*"'
_SKIPPED = re.compile(rf"```.*?```|{_STRING}|/\*.*?\*/|//[^\n]*|#[^\n]*", re.S)
_QUOTED = re.compile(r'```.*?```|"[^"]*"', re.S)  # as the library writes
_FOREIGN = re.compile(r"[^\0-\x7f]")
_IMPORT = re.compile(r"\bimport\b")
_FILE = re.compile(r'import[ \t]*"([^"\n]*)"')
_MODULE = re.compile(r"\b(?:model|module)\s+\*?\s*(\w+)(.*?)\bend\b", re.S)
_DEFINITION = re.compile(r"\b(\w+)\s*(?::?=(?![=>])|:[^;\n]*>[^;\n]*;)([^;\n]*)")  # or a reaction
_NEVER_RENAMED = ("unit", "after", "substanceOnly", "constraint", "maximize", "minimize")
_FILES = 50
_OPERATORS = 5_000  # in one statement; the library recurses once for each
_UNFOLDED_WORDS = 50_000
_CHAINS = 20_000_000  # of definitions that use each other; the library follows each by itself
_last_active: list[int] = []  # where our caller's active model was last found, to try first


def code_of(text: str) -> str:
    """Blank the comments and strings of a text."""
    return _SKIPPED.sub(lambda match: re.sub(r"[^\n]", " ", match[0]), text)


def to_sbml(text: str, source: Source) -> str:
    """The library would open any path, so we put imports in place, and it never sees the word.

    However it splits the text into strings and code, an import that we missed is a syntax error.
    """
    text = _with_imports(text, source, [])
    _check_size(code_of(text))
    mask = next(word for n in count() if (word := f"imp{n}rt") not in text)
    # The comment keeps it from reading the text as SBML, which can name files too.
    masked = "/**/" + text.replace("import", mask) + "\n"
    with _library() as library:
        loaded = library.loadAntimonyString(masked) >= 0
        if not loaded or not (sbml := library.getSBMLString(library.getMainModuleName())):
            reason = _error(library).replace(mask, "import")
            if foreign := _FOREIGN.search(code := code_of(text)):
                line = code.count("\n", 0, foreign.start()) + 1
                character = f"{foreign[0]!r} (U+{ord(foreign[0]):04X})"
                reason = f"line {line} has {character}, and only ASCII may stand outside quotes."
            raise InputError(f"This is not valid Antimony: {reason}")
    return str(sbml).replace(mask, "import")


def from_sbml(sbml: str) -> str:
    with _library() as library:
        if library.loadSBMLString(sbml) < 0:
            raise InputError(f"The model cannot be written as Antimony: {_error(library)}")
        text = str(library.getAntimonyString(library.getMainModuleName()))
    return _QUOTED.sub(_with_quotes, text)


def reserved_names(model: Model, reread: Model) -> list[str]:
    """List the model's ids that Antimony reserves. The library changes most of them in writing."""
    lost = (id for id in model.quantities if id not in reread.quantities)
    renamed = [id for id in lost if f"{id}_" in reread.quantities]
    return renamed + [id for id in _NEVER_RENAMED if id in model.quantities]


def _with_quotes(match: re.Match[str]) -> str:
    """The library writes quotes as XML does, and backslashes bare."""
    if match[0].startswith("`"):
        return match[0].replace("&quot;", '"')
    return match[0].replace("\\", r"\\").replace("&quot;", r"\"")


@contextmanager
def _library() -> Iterator[Any]:
    """Lend out the library, and restore what our caller had loaded in it.

    It keeps one list of loaded models for the whole process, of which one is active.
    """
    import antimony

    def active() -> object:
        return antimony.getModuleNames(), antimony.getAntimonyString(antimony.getMainModuleName())

    with silenced():
        loads = antimony.getNumFiles()
        before = active() if loads else None
        try:
            yield antimony
        finally:
            if not loads:
                antimony.clearPreviousLoads()
            else:
                places = (n for n in (*_last_active, *range(loads, 0, -1)) if n <= loads)
                same = (n for n in places if antimony.revertTo(n) and active() == before)
                _last_active[:] = [next(same, loads)]  # none, if the caller's last load failed
                antimony.revertTo(_last_active[0])


def _error(library: Any) -> str:
    try:
        message = " ".join(library.getLastError().split())
    except UnicodeDecodeError as error:  # it quotes one byte of a longer character
        message = " ".join(error.object.decode(errors="replace").split())
    return message.removeprefix("Error in model string, ")[:300].rstrip(".") + "."


def _with_imports(text: str, source: Source, opened: list[str]) -> str:
    for keyword in reversed(list(_IMPORT.finditer(code_of(text)))):
        if not (match := _FILE.match(text, keyword.start())):
            raise InputError('An Antimony import needs a file name in quotes: import "part.ant".')
        neighbour = source.neighbour(match[1])
        opened.append(neighbour.location)
        if len(opened) > _FILES:
            raise InputError(f"The model imports itself, or more than the limit of {_FILES} files.")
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
        if parts > _UNFOLDED_WORDS:
            raise InputError(
                f"The submodels unfold into more than the limit of {_UNFOLDED_WORDS:,} words."
            )
        _check_chains(body)


def _check_chains(module: str) -> None:
    uses = {name: re.findall(r"\w+", formula) for name, formula in _DEFINITION.findall(module)}
    chains: dict[str, int] = {}
    with suppress(CycleError):  # the library names it
        for name in TopologicalSorter(uses).static_order():
            chains[name] = 1 + sum(chains[used] for used in uses.get(name, ()))
            if chains[name] > _CHAINS:
                raise InputError(
                    f"With the definitions that it uses, {name} unfolds into more than the limit "
                    f"of {_CHAINS:,} terms, which Antimony's library cannot read in time."
                )
