"""The blocks of a BioNetGen file, and their numbered lines."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sbml_wr.english import some
from sbml_wr.errors import InputError

_SETTING = re.compile(r"(version|setOption|substanceUnits|setModelName)\s*\(|(begin|end) model$")
_ENTRY = re.compile(r"(?:(\d{1,9})\s+)?([^\s=]+)(?:\s*=\s*|\s+|$)(.*)")


class Row(NamedTuple):
    line: int
    text: str
    comment: str


class Entry(NamedTuple):
    line: int
    number: int
    name: str
    value: str


def blocks_of(text: str, warnings: list[str]) -> dict[str, list[Row]]:
    blocks: dict[str, list[Row]] = {}
    inside, skipped = "", []
    for line, raw in enumerate(text.split("\n"), 1):
        code, _, comment = raw.partition("#")
        code = " ".join(code.split())
        word, _, name = code.lower().replace("seed species", "species").partition(" ")
        if not code or (not inside and _SETTING.match(code)):
            continue
        if word == "begin" and not inside and name not in blocks:
            blocks[inside := name] = []
        elif word == "end" and name == inside:
            inside = ""
        elif word in ("begin", "end"):
            raise InputError(f"Line {line}: '{code}' is out of place.")
        elif inside:
            blocks[inside].append(Row(line, code, comment))
        else:
            skipped.append(line)
    if inside:
        raise InputError(f"The file is cut off: it ends before 'end {inside}'.")
    if skipped:
        warnings.append(f"Lines outside the blocks are skipped: {some(skipped)}.")
    return blocks


def entries_of(rows: Sequence[Row]) -> Iterator[Entry]:
    for place, row in enumerate(rows, 1):
        if not (match := _ENTRY.fullmatch(row.text)) or match[2][0].isdigit():
            raise InputError(f"Line {row.line}: expected a number, a name and its value.")
        yield Entry(row.line, int(match[1] or place), match[2], match[3])
