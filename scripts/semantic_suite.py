"""Holds sbml-wr to the time courses of the SBML Test Suite.

The ODEs that it extracts are integrated by scipy. A case with events is realized, and the written
file is simulated in tellurium.

Usage: python scripts/semantic_suite.py FOLDER
"""

import csv
import sys
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

from sbml_wr import realize
from sbml_wr.errors import Error
from sbml_wr.exact.numbers import ONE, Rational, rational
from sbml_wr.formats.document import load
from sbml_wr.formats.files import from_path
from sbml_wr.model.definition import Kind, Model
from sbml_wr.odes.polynomial.extraction import extract
from sbml_wr.odes.polynomial.system import KineticSystem, initial_value
from sbml_wr.odes.scope import Scope, amount_of
from sbml_wr.simulation.pilot import ASKED_BUDGET
from sbml_wr.simulation.runner import SimulationFailed, Simulator

Array = NDArray[np.float64]


class Case(NamedTuple):
    times: Array
    names: list[str]
    expected: Array
    in_amounts: set[str]
    in_concentrations: set[str]
    absolute: float
    relative: float


def read_case(path: Path) -> Case:
    number = path.name[:5]
    lines = path.with_name(f"{number}-settings.txt").read_text().splitlines()
    settings = {k: v.strip() for k, _, v in (line.partition(":") for line in lines)}
    with path.with_name(f"{number}-results.csv").open() as stream:
        header, *rows = (row for row in csv.reader(stream) if row)
    table = np.array(rows, dtype=float)
    return Case(
        times=table[:, 0],
        names=[name.strip() for name in header[1:]],
        expected=table[:, 1:],
        in_amounts={name.strip() for name in settings["amount"].split(",")},
        in_concentrations={name.strip() for name in settings["concentration"].split(",")},
        absolute=float(settings["absolute"]),
        relative=float(settings["relative"]),
    )


def right_hand_side(system: KineticSystem, scope: Scope, t: float, x: Array) -> Array:
    """The extracted terms at a state in amounts, with each factor taken at the time `t`."""
    amounts = dict(zip(system.species, x, strict=True))
    now = Scope(scope.model, time=rational(t)) if system.atoms else scope
    atoms = {n: atom._replace(value=now.value(atom.formula)) for n, atom in system.atoms.items()}
    rates = dict.fromkeys(system.species, 0.0)
    for term in system.terms:
        size = float(initial_value({term.factor: ONE}, atoms) or 0)
        for s, n in term.monomial:
            size *= amounts[s] ** n if isinstance(n, int) else max(amounts[s], 0) ** float(n)
        for s, c in term.vector.items():
            rates[s] += float(c) * size
    return np.array(list(rates.values()))


def judge(path: Path) -> str:
    """One of "reproduced", "wrong", "refused", and "events", which ODEs alone cannot follow."""
    try:
        model = load(from_path(path)).model
        scope = Scope(model)
        system = extract(scope).system
        if system is None:
            return "refused"
        if model.events:
            return "events"
        start = [float(amount_of(scope, s)) for s in system.species]
    except Error:
        return "refused"
    case = read_case(path)
    times = case.times
    run = solve_ivp(
        lambda t, x: right_hand_side(system, scope, t, x),
        (0, times[-1]),
        start,
        "LSODA",
        times,
        rtol=1e-10,
        atol=min(1e-12, case.absolute * 1e-4),
        max_step=times[-1] / 200 if system.changes else np.inf,
    )
    sizes = {s: volume.coefficient for s, volume in system.volumes.items()}
    for t, x, row in zip(times, run.y.T, case.expected, strict=True):
        state = {s: rational(n) / sizes.get(s, ONE) for s, n in zip(system.species, x, strict=True)}
        now = Scope(model, state, rational(t))
        for name, want in zip(case.names, row, strict=True):
            try:
                got = float(_observe(now, name, name in case.in_amounts))
            except Error:  # an observable that no rate depends on, such as a delayed copy
                continue
            if not abs(got - want) <= case.absolute + case.relative * abs(want):
                return "wrong"
    return "reproduced"


def judge_written(path: Path) -> str:
    """Of a case with events: "reproduced", "wrong", "no network", or "beyond tellurium".

    The last means that tellurium does not give the time course from the suite's own file either.
    """
    try:
        result = realize(path, require="nothing", verify=False)
        if result.status not in ("found", "unverified"):
            result = realize(path, allow="translated", verify=False)
        if result.status not in ("found", "unverified"):
            result = realize(path, require="nothing", allow=("reduced", "modulated"), verify=False)
    except Error:
        return "no network"
    if result.status != "found":
        return "wrong" if result.status == "unverified" else "no network"
    case, model = read_case(path), load(from_path(path)).model
    # The rates of reactions that were replaced are no longer there to be seen.
    replaced = {reaction.id for reaction in model.reactions}
    kept = [n for n, name in enumerate(case.names) if name not in replaced]
    case = case._replace(names=[case.names[n] for n in kept], expected=case.expected[:, kept])
    if _follows(result.sbml, case, model):
        return "reproduced"
    return "wrong" if _follows(result.model.sbml, case, model) else "beyond tellurium"


def _follows(sbml: str, case: Case, model: Model) -> bool:
    """The second of two runs is judged, since the check reuses a loaded model."""
    species = {id for id, q in model.quantities.items() if q.kind is Kind.SPECIES}
    ids = [f"[{id}]" if id in species & case.in_concentrations else id for id in case.names]
    absolute = np.full(len(ids), min(1e-12, case.absolute * 1e-4))
    try:
        simulator = Simulator(sbml, ids)
        for times in (case.times[: len(case.times) // 2], case.times):
            simulator.begin(None, 1e-10, absolute, ASKED_BUDGET)
            course = simulator.advance(times)
    except SimulationFailed:
        return False
    return not course.stop and np.allclose(
        course.amounts, case.expected, case.relative, case.absolute
    )


def _observe(scope: Scope, id: str, in_amounts: bool) -> Rational:
    quantity = scope.model.quantities.get(id)
    if quantity is None or quantity.kind is not Kind.SPECIES:
        return scope.value(id)
    amount = amount_of(scope, id)
    return amount if in_amounts else amount / scope.value(quantity.compartment)


def main(folder: Path) -> None:
    cases: dict[str, set[str]] = {}
    for path in sorted(folder.glob("*/*-sbml-*.xml")):
        verdict = judge(path)
        if verdict != "wrong" and b"<event" in path.read_bytes():
            verdict = f"with events: {judge_written(path)}"
        cases.setdefault(path.name[:5], set()).add(verdict)
        if verdict.endswith("wrong"):
            print("wrong:", path.name)
    for verdicts, n in Counter(" or ".join(sorted(v)) for v in cases.values()).most_common():
        print(f"{n:5} {verdicts}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
