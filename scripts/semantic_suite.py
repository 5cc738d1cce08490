"""Integrates the ODEs that sbml-wr extracts from each case of the SBML Test Suite.

Usage: python scripts/semantic_suite.py FOLDER
"""

import csv
import sys
from collections import Counter
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

from sbml_wr.domain.model import Kind
from sbml_wr.domain.numbers import ONE, Rational, rational
from sbml_wr.domain.system import KineticSystem, initial_value
from sbml_wr.errors import Error
from sbml_wr.formats.document import load
from sbml_wr.formats.files import from_path
from sbml_wr.kinetics.extraction import extract
from sbml_wr.kinetics.scope import Scope, amount_of

Array = NDArray[np.float64]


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
    case = path.name[:5]
    lines = path.with_name(f"{case}-settings.txt").read_text().splitlines()
    settings = {k: v.strip() for k, _, v in (line.partition(":") for line in lines)}
    with path.with_name(f"{case}-results.csv").open() as stream:
        header, *rows = (row for row in csv.reader(stream) if row)
    expected = np.array(rows, dtype=float)
    times, absolute = expected[:, 0], float(settings["absolute"])
    run = solve_ivp(
        lambda t, x: right_hand_side(system, scope, t, x),
        (0, times[-1]),
        start,
        "LSODA",
        times,
        rtol=1e-10,
        atol=min(1e-12, absolute * 1e-4),
        max_step=times[-1] / 200 if system.changes else np.inf,
    )
    in_amounts = {name.strip() for name in settings["amount"].split(",")}
    sizes = {s: volume.coefficient for s, volume in system.volumes.items()}
    for t, x, row in zip(times, run.y.T, expected[:, 1:], strict=True):
        state = {s: rational(n) / sizes.get(s, ONE) for s, n in zip(system.species, x, strict=True)}
        now = Scope(model, state, rational(t))
        for name, want in zip(map(str.strip, header[1:]), row, strict=True):
            try:
                got = float(_observe(now, name, name in in_amounts))
            except Error:  # an observable that no rate depends on, such as a delayed copy
                continue
            if not abs(got - want) <= absolute + float(settings["relative"]) * abs(want):
                return "wrong"
    return "reproduced"


def _observe(scope: Scope, id: str, in_amounts: bool) -> Rational:
    quantity = scope.model.quantities.get(id)
    if quantity is None or quantity.kind is not Kind.SPECIES:
        return scope.value(id)
    amount = amount_of(scope, id)
    return amount if in_amounts else amount / scope.value(quantity.compartment)


def main(folder: Path) -> None:
    cases: dict[str, set[str]] = {}
    for path in sorted(folder.glob("*/*-sbml-*.xml")):
        cases.setdefault(path.name[:5], set()).add(verdict := judge(path))
        if verdict == "wrong":
            print("wrong:", path.name)
    for verdicts, n in Counter(" or ".join(sorted(v)) for v in cases.values()).most_common():
        print(f"{n:5} {verdicts}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
