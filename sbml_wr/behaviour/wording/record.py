"""The result of `analyze` as JSON. docs/analysis.schema.json describes it."""

import math
from collections.abc import Callable

from sbml_wr.behaviour.result import Conclusion
from sbml_wr.exact.numbers import Rational, round_down, round_up, to_float
from sbml_wr.long_run.result import Analysis
from sbml_wr.long_run.rules.fates import Fact
from sbml_wr.long_run.wording import summary as words
from sbml_wr.long_run.wording.fates import Reasons
from sbml_wr.long_run.wording.theorems import theorems
from sbml_wr.results.certificate import Json
from sbml_wr.results.record import RecordLayout
from sbml_wr.steady_states.wording import listing as steady_states
from sbml_wr.switching.wording.checks import at_most_one

from .seen import seen_record

_KEYS = (
    "behaviour", "observed", "species", "core", "theorems", "steady_states", "uniqueness", "units",
    "verification",
)  # fmt: skip
_STAGES = ("read", "long_run", "steady_states", "behaviour", "verify")


def _record(analysis: Conclusion) -> Json:
    loaded, steady, run = analysis.loaded, analysis.known_steady, analysis.run
    observed = analysis.observed and seen_record(loaded, analysis.observed)
    if not analysis.species:
        return {"observed": observed}
    reasons, unique = Reasons(analysis), analysis.uniqueness
    return {
        "behaviour": behaviour_record(analysis),
        "observed": observed,
        "uniqueness": unique and {"all_values": unique.all_values, "message": at_most_one(unique)},
        "units": {
            "time": loaded.units.time or None,
            "species": {s: loaded.units.of(s) or None for s in analysis.species},
            "sizes": {s: to_float(loaded.units.size(s)) for s in analysis.species},
        },
        "species": {s: species_record(analysis, reasons, s) for s in analysis.species},
        "core": list(analysis.core),
        "theorems": [statement._asdict() for statement in theorems(analysis)],
        "steady_states": steady and steady_states.record(steady, loaded),
        "verification": run
        and {
            "passed": None if run.course is None else not run.broken,
            "duration": None if run.course is None else float(run.course.times[-1]),
            "message": words.check_line(analysis),
        },
    }


def behaviour_record(analysis: Conclusion) -> Json | None:
    if (found := analysis.behaviour) is None:
        return None
    return {"kind": str(found.kind), "holds_for": str(found.generality), "why": found.reason}


def species_record(analysis: Analysis, reasons: Reasons, s: str) -> Json:
    fate, generality = analysis.fate(s), analysis.generality(s)
    low, high = analysis.limits.get(s, (0, math.inf))
    if fate in (Fact.ABSENT, Fact.VANISHES):
        low = high = Rational(0)
    return {
        "bounded": analysis.is_bounded(s),
        "fate": fate and str(fate),
        "holds_for": generality and str(generality),
        "at_most": _bound(analysis.ceilings.get(s, math.inf), round_up),
        "lower_limit": _bound(low, round_down) if low or not high else None,
        "upper_limit": _bound(high, round_up),
        "why_bounded": reasons.of_size(s),
        "why_fate": reasons.of_fate(s),
    }


def _bound(value: Rational | float, rounding: Callable[[Rational, int], Rational]) -> float | None:
    """A double keeps 15 digits, so the number that is written is still a bound."""
    if isinstance(value, float) or value > 1e300:
        return None
    return to_float(rounding(value, 15)) if value else 0.0


LAYOUT = RecordLayout(dict.fromkeys(_KEYS), _STAGES, _record)
