"""A scan as rows, and as JSON."""

from collections.abc import Sequence
from functools import partial

from sbml_wr.results.certificate import Json
from sbml_wr.results.record import RecordLayout
from sbml_wr.scanning.points import Point
from sbml_wr.scanning.result import ScanAnswer
from sbml_wr.steady_states.rules.core_odes import Unknown
from sbml_wr.steady_states.wording.numbers import contrast, state_record, state_row
from sbml_wr.steady_states.wording.summary import why_unknown


def failure_of(point: Point) -> str:
    return why_unknown(point.failure) if isinstance(point.failure, Unknown) else str(point.failure)


def all_points(answer: ScanAnswer) -> list[Point]:
    return sorted((p for p in (*answer.points, *answer.added) if p.counted), key=lambda p: p.value)


def liveliest(answer: ScanAnswer, most: int) -> Sequence[str]:
    """Choose the species to show: the user's, or else those that change most along the scan."""
    states = [state for point in answer.points for state in (*point.states, *point.boundary)]
    rows = [answer.loaded.units.shown(state.amounts) for state in states]
    columns = {s: [row.get(s, 0) for row in rows] for row in rows[-1:] for s in row}
    ranked = sorted(
        columns, key=lambda s: (contrast(columns[s]) < 0.5, min(columns[s]) - max(columns[s]))
    )
    return [s for s in answer.shown if s in columns] or ranked[:most]


def rows_of(answer: ScanAnswer) -> list[Json]:
    """Give one row to each state, and one to each point that has none."""
    return [
        {"scanned value": point.value, "is complete": point.complete} | row
        for point in answer.points
        for row in [state_row(answer.loaded, x) for x in (*point.states, *point.boundary)] or [{}]
    ]


def _record(answer: ScanAnswer) -> Json:
    record = partial(state_record, answer.loaded)
    points = [
        {
            "value": point.value,
            "states": [*map(record, point.states)],
            "complete": point.complete,
            "boundary": [*map(record, point.boundary)],
            "out_of_reach": [*map(record, point.beyond)],
            "error": failure_of(point) if point.failure else None,
        }
        for point in answer.points
    ]
    transitions = [
        {"between": [before.value, after.value], "kind": kind}
        for before, after, kind in answer.transitions
    ]
    return {"scanned": answer.id, "points": points, "transitions": transitions}


LAYOUT = RecordLayout(
    dict.fromkeys(("scanned", "points", "transitions")), ("read", "solve"), _record
)
