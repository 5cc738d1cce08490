"""Puts each proved behaviour to the test in tellurium, and counts what `multistationarity` decides.

Usage: python scripts/census_behaviour.py simulate|switching FOLDER [KEY] [PART/PARTS]

KEY has a line of JSON for each model. Events are ignored, as the key ignores them.
"""

import json
import sys
import time
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

import sbml_wr
from sbml_wr.api.base import answer_of
from sbml_wr.behaviour.result import Conclusion
from sbml_wr.simulation.ending import follow
from sbml_wr.simulation.pilot import fastest_change, typical_state
from sbml_wr.simulation.runner import Array, SimulationFailed, Simulator
from sbml_wr.steady_states.probe import approaches

STARTS = 3
_CONTRADICTS = {"settles": ("oscillating", "growing"), "never-rests": ("steady", "growing")}


def starts_with_its_totals(found: Conclusion, start: Array) -> Iterator[Array]:
    """Walk from the start along the core's own reactions, for as far as all stays positive."""
    system = max((p.known.core.system for p in found.provers), key=lambda s: len(s.species))
    amounts = dict(zip(found.species, start.tolist(), strict=True))
    for name, (constant, weights) in system.complements.items():
        amounts[name] = float(constant) + sum(float(n) * amounts[s] for s, n in weights)
    draw, size = np.random.default_rng(0), float(np.median(typical_state(start)))
    for _ in range(STARTS):
        for n in draw.integers(len(system.terms), size=5 * len(system.terms)):
            sign = draw.choice([-1, 1])
            vector = {s: sign * float(w) for s, w in system.terms[n].vector.items()}
            room = [amounts[s] / -w for s, w in vector.items() if w < 0]
            room = room or [(amounts[s] or size) / w for s, w in vector.items()]
            step = draw.uniform(0, 0.5) * max(0, min(room))
            amounts |= {s: amounts[s] + step * w for s, w in vector.items()}
        yield np.array([amounts[s] for s in found.species])


def simulated(result: sbml_wr.Analysis) -> Iterator[str]:
    """Yield what each run showed, with "contradicts" where that goes against the behaviour."""
    found = answer_of(result)
    behaviour = found.behaviour
    assert behaviour
    simulator = Simulator(found.loaded.sbml, found.species)
    if behaviour.kind == "switches":
        reached = len(approaches(simulator, behaviour.states))
        yield from ["reached"] * reached + ["not reached"] * (len(behaviour.states) - reached)
        return
    watched = [found.species.index(s) for s in behaviour.species or found.core or found.species]
    is_own_only = behaviour.generality == "these" and behaviour.kind != "never-rests"
    others = [] if is_own_only or not found.core else starts_with_its_totals(found, simulator.start)
    for start in [*others, *[simulator.start] * (behaviour.kind != "never-rests")]:
        fastest = fastest_change(simulator, typical_state(start), ())
        ending = follow(simulator, start, fastest, watched)
        if ending.kind == "growing":  # a slow approach looks so, until its own time has come
            ending = follow(simulator, start, float(ending.course.times[-1]), watched)
        seen = ending.kind
        against = seen in _CONTRADICTS.get(behaviour.kind, ("steady",))
        yield f"contradicts: {seen}" if against else seen or "undecided"


def simulate(path: Path, _: Mapping[str, Any]) -> list[str]:
    result = sbml_wr.analyze(path, ignore_events=True, verify=False)
    if result.behaviour is None:
        return []
    kind = result.behaviour.kind
    try:
        return [kind, *(f"{kind}, run {seen}" for seen in simulated(result))]
    except SimulationFailed:
        return [kind, f"{kind}, cannot be simulated"]


def switching(path: Path, row: Mapping[str, Any]) -> list[str]:
    model = sbml_wr.read(path)
    result = sbml_wr.multistationarity(model, ignore_events=True)
    key = {True: "yes", False: "no"}.get(row.get("several", ""), "none")
    key = "free terms" if key == "none" and row.get("several_with_free_terms") else key
    found = [f"key {key}: {result.status}"]
    if (key, result.status) in (("yes", "none"), ("no", "found")) or result.status == "unverified":
        found.append("contradicts the key or tellurium")
    if result.certificate and not sbml_wr.check(model, result.certificate):
        found.append("contradicts check")
    if result:
        stable = sum(state.stable is True for state in result.states)
        found += ["bistable"] * (stable > 1)
        found += ["not reached"] * (result.to_json()["verification"]["reached"] < stable)
    return found


def main(task: str, folder: str, key: str = "", part: str = "1/1") -> None:
    rows = {r["id"]: r for r in map(json.loads, Path(key).read_text().splitlines() if key else [])}
    first, step = map(int, part.split("/"))
    counts: Counter[str] = Counter()
    seconds = {}
    for path in sorted(Path(folder).iterdir())[first - 1 :: step]:
        name, began = path.name.partition(".")[0], time.process_time()
        found = {"simulate": simulate, "switching": switching}[task](path, rows.get(name, {}))
        seconds[name] = time.process_time() - began
        counts.update(found)
        if any("contradicts" in line or "not reached" in line for line in found):
            print(f"{name}: {'; '.join(found)}", file=sys.stderr)
    print("| What | Count |\n|---|---|")
    print("\n".join(f"| {label} | {n} |" for label, n in sorted(counts.items())))
    slowest = sorted(seconds, key=seconds.__getitem__)[-3:]
    print(f"\nProcessor time: {sum(seconds.values()):.0f} s, and for the slowest:")
    print(", ".join(f"{name} {seconds[name]:.1f} s" for name in slowest))


if __name__ == "__main__":
    main(*sys.argv[1:])
