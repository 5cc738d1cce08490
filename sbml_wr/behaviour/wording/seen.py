"""What a simulation from the model's own start showed, in words and as JSON."""

from typing import TYPE_CHECKING

from sbml_wr.exact.numbers import to_float
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.long_run.wording.checks import who
from sbml_wr.results.certificate import Json

if TYPE_CHECKING:
    from sbml_wr.behaviour.observation import Observation, Overdraft


def what_it_does(loaded: LoadedModel, seen: "Observation") -> str:
    """Complete the sentence "It ..."."""
    units, growing = loaded.units, who(seen.growing) if seen.growing else ""
    growing = growing if len(growing) < 50 else f"{len(seen.growing)} species"
    trend = " or ".join(sorted({_trend(seen, s) for s in seen.growing}, reverse=True))
    beside = f", with {growing} still {trend}" if growing else ""
    match seen.kind:
        case "steady":
            return f"comes to rest{beside}"
        case "oscillating" if seen.period:
            return f"oscillates with a period of {units.moment(seen.period)}{beside}"
        case "oscillating":
            return f"keeps swinging, with no fixed period{beside}"
        case "growing":
            return f"keeps {trend.replace('rising', 'growing')} in {growing}"
        case "negative" if seen.overdraft:
            return f"takes {seen.overdraft.species} below zero"
    return "could not be followed further" if seen.course.stop else "is still changing"


def _trend(seen: "Observation", s: str) -> str:
    """What grows is the distance from zero."""
    return "rising" if seen.course.amounts[-1, seen.ids.index(s)] > 0 else "falling"


def seen_sentence(loaded: LoadedModel, seen: "Observation", is_headline: bool) -> str:
    end = loaded.units.moment(float(seen.course.times[-1]))
    if is_headline:
        return f"That was simulated in tellurium to time {end}."
    does = what_it_does(loaded, seen)
    return f"From its own start, the model {does}. That is one simulation, to time {end}."


def overdraft_warning(loaded: LoadedModel, overdraft: "Overdraft") -> str:
    s, time, culprit = overdraft
    text = f"In the simulation, {s} falls below zero at time {loaded.units.moment(time)}"
    if culprit is None or s in loaded.model.rate_rules:
        return f"{text}{f', through {culprit}' if culprit else ''}."
    return (
        f"{text}: {culprit} goes on using it up. To mend that, let its rate fall to zero as {s} "
        f"does, for instance with a factor {s}/(K + {s})."
    )


def seen_cells(loaded: LoadedModel, seen: "Observation") -> dict[str, str]:
    """Give the value or the range of each species, and of each observable that is a species."""
    units, quantities = loaded.units, loaded.model.quantities
    cells = {id: f"{x:.6g}" for id, x in units.shown(seen.amounts).items()}
    for id, ends in seen.ranges.items():
        low, high = (f"{x / to_float(units.size(id)):.4g}" for x in ends)
        cells[id] = low if low == high else f"{low} to {high}"
    cells |= {s: _trend(seen, s) for s in seen.growing if cells}
    return {id: x for id, x in cells.items() if id in loaded.species or quantities[id].compartment}


def seen_record(loaded: LoadedModel, seen: "Observation") -> Json | None:
    if seen.kind is None:
        return None
    ruled, sizes = loaded.model.assignment_rules, loaded.units.concentrations
    lows, highs = (sizes({id: ends[n] for id, ends in seen.ranges.items()}) for n in (0, 1))
    overdraft = seen.overdraft
    return {
        "kind": seen.kind,
        "until": float(seen.course.times[-1]),
        "amounts": {id: x for id, x in seen.amounts.items() if id not in ruled} or None,
        "observables": {id: x for id, x in seen.amounts.items() if id in ruled} or None,
        "concentrations": sizes(seen.amounts) or None,
        "period": seen.period,
        "ranges": {id: list(ends) for id, ends in seen.ranges.items()} or None,
        "concentration_ranges": {id: [x, highs[id]] for id, x in lows.items()} or None,
        "growing": list(seen.growing),
        "negative": overdraft
        and {"species": overdraft.species, "time": overdraft.time, "through": overdraft.culprit},
    }
