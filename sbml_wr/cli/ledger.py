"""A batch's results.jsonl and results.csv, which survive a kill at any moment."""

import csv
import io
import json
import os
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from sbml_wr.errors import InputError
from sbml_wr.formats.files import write_atomically
from sbml_wr.results.record import SCHEMA_VERSION

Row = dict[str, Any]

_COLUMNS = (  # by the object that holds them; new ones go last
    ("", ("file", "status", "relation", "message", "output")),
    ("network", ("species", "complexes", "reactions", "linkage_classes", "deficiency")),
    ("verification", ("passed", "max_relative_error")),
    ("seconds", ("read", "solve", "write", "verify")),
    ("", ("cause",)),
)
_FATES = ("persists", "vanishes", "absent", "accumulates")
_OF_ANALYSIS = (
    ("", ("file", "status", "message")),
    ("counts", ("species", "core", "bounded", "unbounded", *_FATES, "unknown", "steady_states")),
    ("verification", ("passed",)),
    ("", ("cause",)),
    ("kinds", ("behaviour", "observed")),
)
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class Ledger:
    """One row for each file, by its real path."""

    def __init__(self, folder: Path, of_analyze: bool = False) -> None:
        self._columns = _OF_ANALYSIS if of_analyze else _COLUMNS
        self._jsonl, self._csv = folder / "results.jsonl", folder / "results.csv"
        self.rows = {identity(row["file"]): row for row in self._stored()}
        if any(("relation" not in row) != of_analyze for row in self.rows.values()):
            other = "without" if of_analyze else "with"
            raise InputError(f"{folder} holds a batch {other} --analyze. Choose another folder.")

    def add(self, row: Row) -> None:
        self.rows[identity(row["file"])] = row
        try:
            for path, data in ((self._jsonl, _json_lines([row])), (self._csv, self._table([row]))):
                with path.open("ab") as stream:
                    stream.write(data)
        except OSError as error:
            raise InputError(f"Cannot write {error.filename}: {error.strerror}.") from None

    def rewrite(self, order: Iterable[str] = ()) -> None:
        """With the rows of these files last, in this order."""
        for key in map(identity, order):
            if key in self.rows:
                self.rows[key] = self.rows.pop(key)
        header = ",".join(name for _, names in self._columns for name in names) + "\r\n"
        write_atomically(self._jsonl, _json_lines(self.rows.values()))
        write_atomically(self._csv, header.encode() + self._table(self.rows.values()))

    def _table(self, rows: Iterable[Row]) -> bytes:
        text = io.StringIO()
        csv.writer(text).writerows(
            [_cell(_part(row, part).get(name)) for part, names in self._columns for name in names]
            for row in rows
        )
        return text.getvalue().encode(errors="backslashreplace")

    def _stored(self) -> list[Row]:
        try:
            *lines, last = self._jsonl.read_bytes().split(b"\n")
        except FileNotFoundError:
            return []
        except OSError as error:
            raise InputError(f"Cannot read {self._jsonl}: {error.strerror}.") from None
        rows = []
        for number, line in enumerate([*lines, last], 1):
            try:
                row = json.loads(line)
            except ValueError:
                if not line.strip() or (number > len(lines) and line.startswith(b"{")):
                    continue  # a kill cut the last line short
                row = None
            if not isinstance(row, dict) or not {"file", "schema_version"} <= row.keys():
                raise InputError(
                    f"Line {number} of {self._jsonl} is no row of ours. Choose another folder."
                )
            if row["schema_version"] > SCHEMA_VERSION:
                raise InputError(f"{self._jsonl} is from a newer sbml-wr. Update it.")
            rows.append(row)
        return rows


def identity(file: str) -> str:
    return os.path.realpath(file)


def _json_lines(rows: Iterable[Row]) -> bytes:
    return "".join(json.dumps(row) + "\n" for row in rows).encode()


def _part(row: Row, part: str) -> Row:
    if part == "counts":
        return _counts(row) if row["species"] else {}
    if part == "kinds":  # the rows of older versions have neither
        return {key: (row.get(key) or {}).get("kind") for key in ("behaviour", "observed")}
    return (row[part] or {}) if part else row


def _counts(row: Row) -> Row:
    species = row["species"].values()
    fates = Counter(one["fate"] or "unknown" for one in species)
    return {fate: fates[fate] for fate in (*_FATES, "unknown")} | {
        "species": len(species),
        "core": len(row["core"]),
        "bounded": sum(one["bounded"] is True for one in species),
        "unbounded": sum(one["bounded"] is False for one in species),
        "steady_states": (row["steady_states"] or {}).get("status"),
    }


def _cell(value: object) -> object:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value
