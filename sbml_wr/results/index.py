"""The index of a batch's reports."""

import base64
import hashlib
import os
from collections import Counter
from collections.abc import Mapping, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

from markupsafe import Markup

from .page import render

Row = Mapping[str, Any]

_FATES = {
    "persists": "persist",
    "vanishes": "vanish",
    "absent": "absent",
    "accumulates": "accumulate",
    None: "unknown",
}
_STEADY = {
    "formulas": "steady states by formulas",
    "implicit": "steady states by equations",
    "none": "no positive steady state",
}


def index_html(rows: Sequence[Row]) -> str:
    """Of the rows of `realize` or of `analyze`. Those of older versions lack some keys."""
    folder = _common_folder([row["file"] for row in rows])
    entries = [_entry(row, row["file"].removeprefix(folder)) for row in rows]
    script = files("sbml_wr.results").joinpath("templates/index.js").read_text(encoding="utf-8")
    return render(
        "index.html",
        entries=entries,
        folder=folder,
        statuses=Counter(entry["status"] for entry in entries).most_common(),
        relations=Counter(e["relation"] for e in entries if e["relation"]).most_common(),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _common_folder(names: Sequence[str]) -> str:
    """With its last separator."""
    folder = names[0] if names else ""
    while folder and not (folder.endswith(os.sep) and all(n.startswith(folder) for n in names)):
        folder = folder[:-1]
    return folder


def _entry(row: Row, file: str) -> dict[str, Any]:
    network = row.get("network") or row.get("before") or {}
    species = row.get("species")
    return {
        "name": row.get("name") or file,
        "file": file,
        "link": row.get("report") and Path(row["report"]).name,
        "status": row["status"],
        "relation": row.get("relation") or "",
        "species": len(species) if species else network.get("species"),
        "conclusions": _of_analysis(row) if species else _of_network(row),
        "meaning": row.get("meaning") or "",
        "message": row["message"].replace(row.get("next") or "", ""),
    }


def _of_network(row: Row) -> list[str]:
    if row["status"] != "found":
        return []
    proved = [found for found in row.get("theorems") or () if found["kind"] == "theorem"]
    names = [t["name"].split(" (")[0] + (" (numerical)" if t["numerical"] else "") for t in proved]
    return [f"deficiency {row['network']['deficiency']}", *names]


def _of_analysis(row: Row) -> list[str]:
    if row["status"] != "analyzed":
        return []
    species, steady = row["species"].values(), row.get("steady_states") or {}
    fates = Counter(one["fate"] for one in species)
    proved, seen = ((row.get(key) or {}).get("kind") for key in ("behaviour", "observed"))
    found = [proved.replace("-", " ")] if proved else [f"seen: {seen}"] if seen else []
    found += [f"{word}: {fates[fate]}" for fate, word in _FATES.items() if fates[fate]]
    if bounded := sum(one["bounded"] is True for one in species):
        found.append(f"bounded: {bounded}")
    if steady.get("status") in _STEADY:
        found.append(_STEADY[steady["status"]])
    if robust := steady.get("robust"):
        found.append(f"robust: {len(robust)}")
    return found
