"""The simulation of a result, as SED-ML that any simulator can repeat."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from sbml_wr.english import some
from sbml_wr.errors import InputError, Unsupported
from sbml_wr.exact.numbers import to_float
from sbml_wr.formats import xml
from sbml_wr.formats.sbml.loadable import with_placeholders
from sbml_wr.formats.sbml.writer import write_sbml
from sbml_wr.formats.sedml import Course, Side, can_start_at_will, write_sedml
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.model.definition import Model
from sbml_wr.odes.scope import Scope
from sbml_wr.simulation.trials import PLOTTED, Trial, liveliest
from sbml_wr.verification.agreement import Output
from sbml_wr.verification.formulas.twins import volume

from .result import Outcome

UNCHECKED_SPAN = 10.0  # where nothing tells how long to simulate


@dataclass(frozen=True, kw_only=True)
class Rerun:
    input: str  # as SBML
    output: str
    sedml: str
    courses: tuple[Course, ...]
    was_run: bool  # whether they are runs of the result's own check
    moves: bool  # whether anything is known to change in them


def rerun_of(outcome: Outcome, output: Output) -> Rerun:
    """Repeat the runs from the files' own start. If nothing moves in those, add another run."""
    loaded, ids = outcome.loaded, list(output.twins)
    if loaded.unknowns:
        raise InputError(
            f"An archive reruns a simulation, and there is no value for {some(loaded.unknowns)}. "
            "Write SBML or Antimony."
        )
    namespace = xml.namespace(xml.parse(output.sbml))
    sides = [Side("input", loaded.model), Side("output", output.rewritten.model)]
    trials = list(_repeatable(outcome, output))
    courses = [_course(trial, outcome, output) for trial in trials]
    if not courses:
        span = outcome.options.duration or max(loaded.document.spans, default=UNCHECKED_SPAN)
        courses = [Course("From the initial state", span, 1e-10, 1e-14, ids[:PLOTTED])]
    return Rerun(
        input=with_placeholders(_input(loaded, namespace), loaded.model),
        output=with_placeholders(output.sbml, output.rewritten.model),
        sedml=write_sedml(sides, namespace, ids, courses),
        courses=tuple(courses),
        was_run=bool(trials),
        moves=any(trial.moves for trial in trials),
    )


def _input(loaded: LoadedModel, namespace: str) -> str:
    """Write the input with exact numbers, which the certificate rests on.

    It is raised to the output's level of SBML, since one set of paths must fit both.
    """
    tree, held = loaded.document.tree(), loaded.document.model
    if tree is None or xml.namespace(tree) != namespace or loaded.model is not held:
        return write_sbml(tree, held, replace(loaded.model), exact=True)
    return loaded.sbml


def _repeatable(outcome: Outcome, output: Output) -> Iterator[Trial]:
    trials = [t for t in outcome.runs.trials if len(t.times) > 1] if outcome.runs else []
    yield from (trial for trial in trials if trial.given)
    lively = next((trial for trial in trials if trial.moves), None)
    if lively and not lively.given:
        old, new = outcome.loaded.model, output.rewritten.model
        if all(
            can_start_at_will(old, id) and can_start_at_will(new, twin.id)
            for id, twin in output.twins.items()
        ):
            yield lively


def _course(trial: Trial, outcome: Outcome, output: Output) -> Course:
    assert outcome.runs
    species = outcome.runs.species
    course = Course(
        "From the initial state",
        float(trial.times[-1]),
        max(trial.tolerance / 10, 1e-12),  # the check could try again; this has one attempt
        _absolute_tolerance(trial, species, outcome.loaded.model) / 10,
        [species[j] for j in liveliest(trial)],
    )
    if trial.given:
        return course
    first = dict(zip(species, trial.first[0].tolist(), strict=True))
    second = {twin.id: first[id] / to_float(twin.factor) for id, twin in output.twins.items()}
    starts = _values(outcome.loaded.model, first), _values(output.rewritten.model, second)
    return course._replace(title="From another state", starts=starts)


def _absolute_tolerance(trial: Trial, species: Sequence[str], model: Model) -> float:
    """SED-ML has one number. tellurium multiplies it by each start, or by the volume for a zero."""
    scope = Scope(model)

    def size(id: str) -> float:
        with suppress(Unsupported):
            if home := model.quantities[id].compartment:
                return to_float(scope.value(home)) or 1.0
        return 1.0

    units = [abs(x) or size(id) for id, x in zip(species, trial.first[0].tolist(), strict=True)]
    return float((trial.absolute / units).min())


def _values(model: Model, amounts: dict[str, float]) -> dict[str, float]:
    scope = Scope(model)
    return {id: amount / to_float(volume(scope, id)) for id, amount in amounts.items()}
