"""Data flows one way: each part imports only the parts that are listed for it."""

import ast

import pytest
from support import ROOT

PACKAGE = ROOT / "sbml_wr"
BASICS = {"domain", "errors", "limits", "quiet", "version"}
MAY_IMPORT = {
    "domain": set(),
    "formats": set(),
    "kinetics": set(),
    "solvers": set(),
    "realization": {"solvers"},
    "translation": {"solvers", "realization"},
    "proof": set(),
    "theory": set(),
    "rewriting": set(),
    "simulation": set(),
}
HOMES = {"libsbml": "formats", "gurobipy": "solvers", "tellurium": "simulation", "click": "cli"}


def imports(part):
    """Those at the top of a module, where the part is loaded."""
    for path in (PACKAGE / part).rglob("*.py"):
        depth = len(path.relative_to(PACKAGE).parts)
        for node in ast.parse(path.read_text()).body:
            if isinstance(node, ast.ImportFrom) and node.level == depth:
                yield (node.module or node.names[0].name).split(".")[0]


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_the_layers(part):
    assert set(imports(part)) <= BASICS | MAY_IMPORT[part]


@pytest.mark.parametrize("library", HOMES)
def test_each_library_has_one_home(library):
    users = (p for p in PACKAGE.rglob("*.py") if f"import {library}\n" in p.read_text())
    assert {path.relative_to(PACKAGE).parts[0] for path in users} == {HOMES[library]}
