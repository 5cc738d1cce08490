"""A scan in words."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import groupby

from sbml_wr.english import count, some
from sbml_wr.loading.loaded import warnings_of_states
from sbml_wr.results.status import Status
from sbml_wr.results.summary import Message, Section, Summary, Table, View
from sbml_wr.scanning.points import Point
from sbml_wr.scanning.result import ScanAnswer
from sbml_wr.scanning.transitions import Transition
from sbml_wr.steady_states.wording.checks import STABILITY, stabilities
from sbml_wr.steady_states.wording.summary import reach_of

from .record import all_points, failure_of, liveliest, rows_of

_KINDS = {
    "fold": ("fold", "two steady states meet and disappear"),
    "hopf": ("Hopf point", "a steady state changes stability, and oscillations can begin"),
    "boundary": ("boundary exchange", "a species dies out on one side of it"),
    None: ("change", "its kind was not shown"),
}


def summary_of(answer: ScanAnswer) -> Summary:
    failed = [point for point in answer.points if point.failure]
    warnings = warnings_of_states(answer.loaded, given=answer.id)
    if answer.status is Status.UNSUPPORTED:
        message = Message("The steady states cannot be scanned", failure_of(failed[-1]))
        advice = "`sbml-wr analyze --set` simulates the model at a value of your choice."
        return Summary(status=answer.status, message=message, warnings=warnings, next=advice)
    if failed:
        values = some(f"{point.value:g}" for point in failed)
        warnings.append(f"There is no answer at {answer.id} = {values}: {failure_of(failed[0])}.")
    return Summary(
        status=answer.status,
        message=_message(answer),
        warnings=warnings,
        scope=_scope(answer),
        sections=partial(_sections, answer),
        next=_next(answer),
    )


def _has_states(answer: ScanAnswer) -> bool:
    """A state with a species at zero and no known stability may be one of a continuum."""
    return any(p.states or any(x.stable is not None for x in p.boundary) for p in answer.points)


def _next(answer: ScanAnswer) -> str:
    if _has_states(answer):
        return "--report FILE.html draws the diagram, and --csv FILE.csv writes all numbers."
    return f"`sbml-wr analyze MODEL --set {answer.id}=VALUE` shows where a run ends at one value."


def _stable(point: Point) -> int:
    return sum(state.stable is True for state in (*point.states, *point.boundary))


def _message(answer: ScanAnswer) -> Message:
    id, points = answer.id, answer.points
    if answer.limit:
        return Message(f"The scan stopped after {count(len(points), 'point')}", str(answer.limit))
    span = f"From {id} = {points[0].value:g} to {points[-1].value:g}"
    if not answer.transitions:
        point = next(point for point in points if point.counted)
        found = "has" if all(p.complete for p in points if p.counted) else "was found to have"
        return Message(
            f"{span}, no change was found in the number or stability of steady states",
            f"the model {found} {_states(point)}",
        )
    kinds = Counter(_KINDS[transition.kind][0] for transition in answer.transitions)
    changes = [count(n, kind) for kind, n in kinds.items()]
    stretches = [own for is_on, own in _stretches(answer) if is_on]
    if len(stretches) == 1:
        low, high = stretches[0][0].value, stretches[0][-1].value
        headline = (
            f"In this scan, there are several stable states for {id} = {low:.4g} to {high:.4g}"
        )
        return Message(headline, f"it found {' and '.join(changes)}")
    places = some((f"{t.after.value:.4g}" for t in answer.transitions), most=3)
    return Message(f"{span}, the scan found {' and '.join(changes)}, near {places}")


def _stretches(answer: ScanAnswer) -> list[tuple[bool, list[Point]]]:
    return [(k, list(own)) for k, own in groupby(all_points(answer), lambda p: _stable(p) > 1)]


def _states(point: Point) -> str:
    n, lying = len(point.states), sum(state.stable is True for state in point.boundary)
    text = f"{count(n, 'positive steady state')} ({stabilities(point.states)})"
    if n < 2:
        kind = f"one {STABILITY[point.states[0].stable]}" if n else "no"
        text = f"{kind} positive steady state"
        if n and point.states[0].stable is None:
            text = "one positive steady state, of undecided stability"
    return text + f", and {lying} stable with a species at zero" * bool(lying)


def _scope(answer: ScanAnswer) -> str:
    n, exact = len(answer.points), sum(point.complete for point in answer.points)
    other = "other positive one" if _has_states(answer) else "positive steady state"
    counted = f"At all {n} points, it is proved that there is no {other}."
    if exact < n:
        counted = f"At {n - exact} of the {n} points there may be more."
    if limited := next((p.read for p in answer.points if p.beyond or p.is_unique), None):
        bounds = reach_of(limited)
        counted += f" Only states within its reach count: it keeps {bounds}." if bounds else ""
    read = next((point.read for point in answer.points[::-1] if point.read), None)
    absent = f" and {some(read.core.absent)} at zero" if read and read.core.absent else ""
    first = "Each state is proved," if _has_states(answer) else "This is"
    first += f" with the totals of the start{absent}."
    if answer.id in answer.loaded.species:
        first = f"{answer.id} is a start, which sets each total that holds it. {first}"
    return f"{first} {counted} Between two points, a pair of changes can be missed."


def _sections(answer: ScanAnswer, view: View) -> Iterator[Section]:
    if view is View.PAGE:
        from .diagram import diagram_section

        yield diagram_section(answer)
    changes = [_transition_row(transition) for transition in answer.transitions]
    yield Section("Changes", table=Table((f"{answer.id} between", "Kind"), changes, sentences=(1,)))
    groups = groupby(all_points(answer), lambda point: (_states(point), point.complete))
    rows = [
        (
            " to ".join(dict.fromkeys(f"{p.value:.6g}" for p in (own[0], own[-1]))),
            text if complete else f"{text}; there may be more",
        )
        for (text, complete), group in groups
        for own in [list(group)]
    ]
    yield Section("Stretches", table=Table((answer.id, "Steady states"), rows, (1,)))
    if view is not View.BRIEF:
        yield _numbers(answer)._replace(is_folded=True)


def _transition_row(transition: Transition) -> tuple[str, str]:
    name, meaning = _KINDS[transition.kind]
    return f"{transition.before.value:.7g} and {transition.after.value:.7g}", f"{name}: {meaning}"


def _numbers(answer: ScanAnswer) -> Section:
    ids = liveliest(answer, 5)
    rows = [
        [
            f"{row['scanned value']:.6g}",
            STABILITY[row["is stable"]],
            *(f"{row.get(s, 0):.6g}" for s in ids),
        ]
        for row in rows_of(answer)
        if "is stable" in row
    ]
    title = f"All points ({answer.loaded.units.measure(ids)})"
    return Section(title, table=Table([answer.id, "Stability", *ids], rows))
