"""What several test modules need. The oracles here share no code with the product's search."""

import json
import math
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import libsbml
import numpy as np
import pytest
from lxml import etree

from sbml_wr import analyze, check, read
from sbml_wr.api.reading import loaded_model
from sbml_wr.convert.search.translation.translator import of_deficiency_zero, refute_translation
from sbml_wr.formats import infix
from sbml_wr.formats.sbml.mathml import write_math
from sbml_wr.formats.typed.complexes import parse_edges
from sbml_wr.simulation.runner import load
from sbml_wr.solvers.solver import Solver

ROOT = Path(__file__).parents[1]
MODELS = ROOT / "models"
SHARED = ROOT.parent / "shared"
SOLVERS = ("gurobi", "highs")
COMMAND = [sys.executable, "-m", "sbml_wr"]
BASE = "J1: 2 A => A + B; k1*A^2; J2: 2 B => 2 A; k2*B^2; A = 1; B = 0.2; k1 = 0.7; k2 = 0.3\n"

needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason="the reference models are not in ../shared"
)


def key(name):
    path = SHARED / f"{name}.jsonl"
    return [json.loads(line) for line in path.read_text().splitlines()] if path.exists() else []


def biomodel(number):
    return SHARED / "biomodels" / f"BIOMD{number:010}.xml.gz"


def edges(*reactions):
    return {edge for text in reactions for edge in parse_edges(text)}


def run(*arguments, **settings):
    """The command, in a process of its own."""
    settings.setdefault("text", True)
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, **settings)


def python(code, *arguments):
    done = subprocess.run(
        [sys.executable, "-c", code, *map(str, arguments)], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done


def sbml(body, level=3, version=1, attributes="", namespaces=""):
    """A document around a model's lists. `{k*A}` in the body stands for that formula's MathML."""

    def mathml(match):
        holder = etree.Element("holder")
        write_math(holder, infix.parse(match[1]))
        return etree.tostring(holder[0], encoding="unicode")

    uri = f"http://www.sbml.org/sbml/level{level}"
    uri += f"/version{version}" * (level == 3 or (level == 2 and version > 1))
    uri += "/core" * (level == 3)
    name = "name" if level == 1 else "id"
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<sbml xmlns="{uri}" level="{level}" version="{version}" {namespaces}>\n'
        f'<model {name}="m" {attributes}>{re.sub(r"{(.*?)}", mathml, body)}</model>\n</sbml>\n'
    )


def terms(model):
    """{"A*B^2": {"B": -3.0}}, from the JSON of `inspect`."""

    def name(monomial):
        return "*".join(s + f"^{n}" * (n != 1) for s, n in sorted(monomial.items())) or "1"

    return {name(term["monomial"]): term["vector"] for term in model.to_json()["terms"]}


def exact_odes(rates, scaling=None):
    """{(monomial, species): coefficient} of mass action, in species divided by `scaling`."""
    d, odes = scaling or {}, {}
    for (source, target), k in rates.items():
        k = Fraction(k) * math.prod(Fraction(d.get(s, 1)) ** n for s, n in source)
        for s, n in [*target, *((s, -n) for s, n in source)]:
            odes[source, s] = odes.get((source, s), 0) + k * Fraction(n) / Fraction(d.get(s, 1))
    return {place: c for place, c in odes.items() if c}


def libsbml_errors(text, units=False):
    document = libsbml.readSBMLFromString(text)
    document.setConsistencyChecks(libsbml.LIBSBML_CAT_UNITS_CONSISTENCY, units)
    document.checkConsistency()
    errors = (document.getError(n) for n in range(document.getNumErrors()))
    return {e.getErrorId() for e in errors if e.getSeverity() >= libsbml.LIBSBML_SEV_ERROR}


def trajectory(text, ids, end, **changes):
    runner = load(text)
    runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = 1e-10, 1e-13
    for id, value in changes.items():
        runner[id] = value
    return np.array(runner.simulate(0, end, 37, list(ids)))


def assert_follows(result, ids, end=10, **changes):
    """The output is valid, and has the input's course after the same changes to both."""
    assert result, result.message
    assert libsbml_errors(result.sbml) <= libsbml_errors(result.model.sbml)
    before, after = (trajectory(t, ids, end, **changes) for t in (result.model.sbml, result.sbml))
    assert np.ptp(before, axis=0).max() > 1e-3 * np.abs(before).max()
    np.testing.assert_allclose(after, before, rtol=1e-6, atol=1e-8 * np.abs(before).max())


def translation_of(model, solver="auto"):
    """The key's word for it. Asked directly, since `realize` stops at a stronger relation."""
    fluxes = loaded_model(model).ignoring_events().fluxes
    if refute_translation(fluxes, Solver(solver)):
        return "inconsistent"
    answer = of_deficiency_zero(fluxes)
    return "consistent" if answer is None or answer.rescaled else "zero"


def assert_shows(printed, lines):
    """Each line of an example is printed, where ... stands for anything."""
    for line in lines:
        pattern = ".*".join(map(re.escape, line.split("...")))
        assert re.search(f"^{pattern}$", printed, re.M), (line, printed)


def assert_fits_a_screen(text):
    lines = text.splitlines()
    assert (len(lines[0]) < 200, lines[0].endswith("..."), len(lines) <= 38) == (True, False, True)


def analyzed(text, **options):
    """Analyze Antimony text with no simulation, and demand that its certificate passes."""
    model = read(text, format="antimony")
    result = analyze(model, verify=False, **options)
    assert result.certificate is None or check(model, result.certificate)
    return result
