"""Whether two models have the same dynamics: by their ODEs, and by simulation."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import TYPE_CHECKING, NamedTuple

from sbml_wr.errors import InputError, LimitReached, Unsupported
from sbml_wr.exact.numbers import Rational, is_decimal, to_float
from sbml_wr.formats import xml
from sbml_wr.formats.document import Document, load
from sbml_wr.formats.files import Source
from sbml_wr.formats.sbml.loadable import idle_unknowns, with_placeholders, without_crowding
from sbml_wr.formats.sbml.provenance import Provenance, stated_absent
from sbml_wr.formats.sbml.validation import errors_of
from sbml_wr.formats.sbml.writer import write_sbml
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.model.definition import Model
from sbml_wr.model.draft import Rewritten
from sbml_wr.model.options import Options
from sbml_wr.odes.scope import Scope

from .formulas.comparison import Comparison, compare_odes
from .formulas.events import switch_times
from .formulas.twins import Mismatch, Twin, Unproved, held_at_zero, pair_variables, volume

if TYPE_CHECKING:
    from sbml_wr.simulation.trials import Trial

_STRICT_UNITS = re.compile(r'<sbml\b[^>]*"http://www.sbml.org/sbml/level2(/version[23])?"')


@dataclass(frozen=True, kw_only=True)
class Output:
    sbml: str
    rewritten: Rewritten
    twins: Mapping[str, Twin]
    comparison: Comparison
    provenance: Provenance
    new_errors: tuple[str, ...]  # of validation
    absent: tuple[str, ...] = ()  # the variables that have to be zero for the two to agree


def first_that_matches(
    loaded: LoadedModel,
    models: Iterable[Rewritten],
    notes: Callable[[Rewritten], Provenance],
    free: Iterable[str],
    absent: Iterable[str] = (),
) -> Output:
    """Write the first model that has the input's ODEs at all `free` values, or raise Mismatch."""
    free, absent = sorted(free), tuple(absent)
    difference = Mismatch("there is nothing to write")
    for rewritten in models:
        for exact in _spellings(rewritten.model):
            try:
                return _written(loaded, rewritten, notes(rewritten), free, absent, exact)
            except Mismatch as found:
                difference = found
    raise difference


def _spellings(model: Model) -> tuple[bool, ...]:
    """Tell whether to write numbers such as 1/3 exactly, at each attempt.

    Mass action needs stoichiometries that equal its orders. Other laws get plain numbers, unless
    rounding two large complexes then loses the small change between them.
    """
    numbers = {n for r in model.reactions for _, n in r.reactants + r.products}
    if all(is_decimal(n) for n in numbers if isinstance(n, Rational)):
        return (False,)
    return (True,) if any(r.mass_action for r in model.reactions) else (False, True)


def _written(
    loaded: LoadedModel,
    rewritten: Rewritten,
    provenance: Provenance,
    free: list[str],
    absent: tuple[str, ...],
    exact: bool,
) -> Output:
    document, old = loaded.document, loaded.model
    text = write_sbml(document.tree(), document.model, rewritten.model, provenance, exact)
    written = load(Source(text.encode()))
    new = written.model
    twins = pair_variables(old, new)
    adjustable = (id for id in free if id not in twins and id not in old.assignment_rules)
    kept = {id: rewritten.promoted.get(id, id) for id in adjustable}
    kept = {id: other for id, other in kept.items() if other in new.quantities}
    return Output(
        sbml=text,
        rewritten=rewritten,
        twins=twins,
        comparison=compare_odes(old, new, twins, kept, absent, rewritten=True),
        provenance=provenance,
        new_errors=_new_errors(document, written),
        absent=absent,
    )


def _new_errors(old: Document, new: Document) -> tuple[str, ...]:
    """Units count too in a file that could not be raised to Level 2 Version 4."""
    before: Collection[str] = old.model.validation_errors
    after: Collection[str] = new.model.validation_errors
    if new.sbml and old.sbml and _STRICT_UNITS.search(new.sbml):
        before, after = (errors_of(xml.parse(text), whole=True) for text in (old.sbml, new.sbml))
    return tuple(error for error in after if error not in before)


class Stage(Enum):
    LOAD_FIRST = auto()
    LOAD_SECOND = auto()
    RUN_FIRST = auto()
    RUN_SECOND = auto()
    CLOCK = auto()  # the last resort stopped a run


class Breakdown(NamedTuple):
    stage: Stage
    detail: str


@dataclass(frozen=True, kw_only=True)
class Runs:
    """Two models simulated from the same states."""

    passed: bool = False
    differ: bool = False  # whether the trajectories were seen to differ
    species: tuple[str, ...] = ()
    trials: tuple["Trial", ...] = ()
    duration: float | None = None  # that was asked for
    span: float | None = None  # that the file asks for, which the first trial follows
    cancelled: bool = False  # whether species on both sides of crowded reactions were left out
    uncached: tuple[bool, bool] = (False, False)  # whether each needs the cache of symbols off
    placeholders: tuple[str, ...] = ()  # parameters with no value and no effect, which were set
    breakdown: Breakdown | None = None

    @property
    def error(self) -> float | None:
        return max((trial.error for trial in self.trials), default=None)


@dataclass(frozen=True, kw_only=True)
class Agreement:
    difference: str | None = None  # the first that was found in the formulas
    is_certain: bool = True  # else the formulas differ, but perhaps not their values
    comparison: Comparison | None = None
    absent: tuple[str, ...] = ()  # the comparison and the runs hold only where these are zero
    runs: Runs | None = None
    unequal_volumes: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        return self.difference is None and self.runs is not None and self.runs.passed

    @property
    def differs(self) -> bool:
        """Whether a difference was shown. A pair can also fail for want of a proof or of a run."""
        shown = self.difference is not None and self.is_certain
        return shown or (self.runs is not None and self.runs.differ)


class _Pair(NamedTuple):
    first: str  # SBML
    second: str
    models: tuple[Model, Model]
    twins: Mapping[str, Twin]
    absent: tuple[str, ...]


def compare_models(first: LoadedModel, second: LoadedModel, options: Options) -> Agreement:
    a, b = first.model, second.model
    try:
        twins = pair_variables(a, b)
    except Mismatch as found:
        return Agreement(difference=str(found))
    if not twins:
        raise InputError("Neither model has anything that changes, so nothing can be compared.")
    agreement = _by_formulas(first, second, twins)
    pair = _Pair(first.sbml, second.sbml, (a, b), twins, agreement.absent)
    spans = first.document.spans + second.document.spans
    runs = _simulate(pair, switch_times(a, b), spans, options)
    return replace(agreement, runs=runs, unequal_volumes=_unequal_volumes(a, b, twins))


def simulate_output(loaded: LoadedModel, output: Output, options: Options) -> Runs:
    models = loaded.model, output.rewritten.model
    pair = _Pair(loaded.sbml, output.sbml, models, output.twins, output.absent)
    return _simulate(pair, switch_times(loaded.model), loaded.document.spans, options)


def _by_formulas(first: LoadedModel, second: LoadedModel, twins: Mapping[str, Twin]) -> Agreement:
    a, b = first.model, second.model
    try:
        return Agreement(comparison=compare_odes(a, b, twins, {}))
    except LimitReached:
        return Agreement(difference="their formulas are too large to compare", is_certain=False)
    except Mismatch as found:
        unequal = Agreement(difference=str(found), is_certain=not isinstance(found, Unproved))
    if absent := held_at_zero(a, b, twins):
        with suppress(Mismatch, LimitReached):
            comparison = compare_odes(a, b, twins, {}, absent)
            stated = set(absent) <= {*_stated_absent(first), *_stated_absent(second)}
            return replace(Agreement() if stated else unequal, comparison=comparison, absent=absent)
    return unequal


def _stated_absent(loaded: LoadedModel) -> list[str]:
    tree = loaded.document.tree()
    return [] if tree is None else stated_absent(tree)


def _simulate(
    pair: _Pair, switches: Sequence[float], spans: Sequence[float], options: Options
) -> Runs:
    from sbml_wr.simulation.runner import OutOfTime, SimulationFailed, Simulator
    from sbml_wr.simulation.trials import THRESHOLD, OnlySecondFailed, Plan, run_trials

    species, twins = tuple(pair.twins), pair.twins.values()
    plan = Plan(
        switches=switches,
        duration=options.duration,
        span=None if options.duration else max(spans, default=None),
        absent=[n for n, id in enumerate(species) if id in pair.absent],
        starts=options.starts,
        seed=options.seed,
    )
    texts = list(map(with_placeholders, (pair.first, pair.second), pair.models))
    first, second = map(without_crowding, texts)
    stage = Stage.LOAD_FIRST
    try:
        a = Simulator(first or texts[0], species)
        stage = Stage.LOAD_SECOND
        factors = [to_float(twin.factor) for twin in twins]
        b = Simulator(second or texts[1], [twin.id for twin in twins], factors)
        stage = Stage.RUN_FIRST
        trials = run_trials(a, b, plan)
    except SimulationFailed as failure:
        stage = {OnlySecondFailed: Stage.RUN_SECOND, OutOfTime: Stage.CLOCK}.get(
            type(failure), stage
        )
        return Runs(breakdown=Breakdown(stage, str(failure)))
    close = all(trial.error <= THRESHOLD for trial in trials)
    return Runs(
        passed=close and any(trial.moves for trial in trials),
        differ=not close,
        species=species,
        trials=tuple(trials),
        duration=options.duration,
        span=plan.span,
        cancelled=bool(first or second),
        uncached=(not a.loads_plainly, not b.loads_plainly),
        placeholders=tuple(sorted({id for model in pair.models for id in idle_unknowns(model)})),
    )


def _unequal_volumes(a: Model, b: Model, twins: Mapping[str, Twin]) -> tuple[str, ...]:
    first, second, unequal = Scope(a), Scope(b), []
    shared = {id: id for id in a.quantities if id in b.quantities}
    for id, other in (shared | {id: twin.id for id, twin in twins.items()}).items():
        with suppress(Unsupported):
            if volume(first, id) != volume(second, other):
                unequal.append(id)
    return tuple(unequal)
