"""The results that `sbml-wr batch` has written to a folder."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sbml_wr.errors import InputError

from .arguments import FileName

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True)
class Batch:
    """What `read_batch` returns."""

    folder: Path

    def to_json(self) -> list[dict[str, Any]]:
        """The whole record of each file."""
        lines = (self.folder / "results.jsonl").read_bytes().split(b"\n")
        return [json.loads(line) for line in lines[:-1]]  # a kill may have cut the last one short

    def to_dataframe(self) -> "pandas.DataFrame":
        """One row for each file, with the columns of results.csv."""
        import pandas

        return pandas.read_csv(self.folder / "results.csv", index_col="file")


def read_batch(folder: FileName) -> Batch:
    """Open the folder of a batch. Raises InputError if it holds none."""
    if not all((Path(folder) / name).is_file() for name in ("results.jsonl", "results.csv")):
        raise InputError(f"{folder} holds no results of `sbml-wr batch`.")
    return Batch(Path(folder))
