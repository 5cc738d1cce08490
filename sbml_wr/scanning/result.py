"""One scan as data: its points, and where they change."""

import math
from dataclasses import dataclass, replace
from numbers import Integral

from sbml_wr.causes import Cause
from sbml_wr.errors import InputError, LimitReached
from sbml_wr.exact.numbers import to_float
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.loading.values import number_of, settable_id
from sbml_wr.model.options import Options
from sbml_wr.progress import stage
from sbml_wr.results.answer import Answer
from sbml_wr.results.status import Status
from sbml_wr.solvers.solver import Solver
from sbml_wr.steady_states.rules.core_odes import Unknown

from .points import Line, Point
from .transitions import Transition, find_transitions

_MOST_POINTS = 10_000


@dataclass(frozen=True, kw_only=True, eq=False)
class ScanAnswer(Answer):
    id: str  # of the parameter or the species
    is_logarithmic: bool
    points: tuple[Point, ...]
    transitions: tuple[Transition, ...] = ()
    added: tuple[Point, ...] = ()  # between the points, to narrow the transitions
    limit: LimitReached | None = None

    @property
    def status(self) -> Status:
        if self.limit:
            return Status.UNDECIDED
        return Status.ANALYZED if any(p.counted for p in self.points) else Status.UNSUPPORTED

    @property
    def cause(self) -> Cause | None:
        if self.limit or self.status is Status.ANALYZED:
            return self.limit.cause if self.limit else None
        if self.loaded.unknowns and self.loaded.unknowns != [self.id]:
            return Cause.NO_VALUES
        failure = self.points[-1].failure
        return failure.cause if isinstance(failure, Unknown) else Cause.NOT_ODES


def grid(name: str, low: object, high: object, points: int, log: bool) -> list[float]:
    """Space the values evenly. Raises InputError."""
    first, last = (to_float(number_of(name, end)) for end in (low, high))
    if not first < last:
        raise InputError(f"The range of {name} must go from a lower to a higher value.")
    if not isinstance(points, Integral) or not 2 <= points <= _MOST_POINTS:
        raise InputError(f"--points must be a whole number from 2 to {_MOST_POINTS:,}.")
    if log and first <= 0:
        raise InputError("--log needs a range above zero.")
    a, b = (math.log(first), math.log(last)) if log else (first, last)
    steps = [a * (1 - n / (points - 1)) + b * (n / (points - 1)) for n in range(1, points - 1)]
    inner = [float(f"{math.exp(x) if log else x:.12g}") for x in steps]
    return sorted({first, last, *(0.0 if abs(x) < 1e-14 * -first else x for x in inner)})


def scan_along(
    loaded: LoadedModel, options: Options, name: str, values: list[float], is_logarithmic: bool
) -> ScanAnswer:
    """At the time limit, the points that are done stand."""
    id, solver = settable_id(loaded.model, name), Solver("highs", options.time_limit)
    if id in loaded.model.set_values:
        raise InputError(f"{id} is both set and scanned.")
    answer = ScanAnswer(
        loaded=loaded, options=options, id=id, is_logarithmic=is_logarithmic, points=()
    )
    line, points = Line(loaded, id), list[Point]()
    try:
        for n, value in enumerate(values, 1):
            with stage(f"point {n} of {len(values)}"):
                points.append(line.at(value, points[-1:]))
            solver.seconds_left()
    except LimitReached as limit:
        return replace(answer, points=tuple(points), limit=limit)
    for n in reversed(range(len(points) - 1)):
        points[n] = line.with_guesses_from(points[n], points[n + 1])
    with stage("narrowing the changes"):
        transitions, added = find_transitions(line, points)
    return replace(answer, points=(*points,), transitions=(*transitions,), added=(*added,))
