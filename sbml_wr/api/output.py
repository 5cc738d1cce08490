"""The found network as a working model, reread from its text and compared with the input."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from .. import limits
from ..domain.answer import Realization, Relation, Translation
from ..domain.model import Model
from ..domain.numbers import exact_text
from ..domain.options import Options
from ..domain.wording import some
from ..errors import LimitReached, Unsupported
from ..formats.document import load
from ..formats.files import Source
from ..formats.sbml.provenance import Provenance
from ..formats.sbml.writer import write_sbml
from ..kinetics.comparison import Comparison, compare_odes
from ..kinetics.scope import Scope
from ..kinetics.twins import Mismatch, Twin, pair_variables
from ..rewriting.draft import Rewritten
from ..rewriting.reactions import with_realization, with_translation
from ..version import VERSION
from .messages import sought
from .model import KineticModel
from .verdict import Verdict


@dataclass(frozen=True)
class Output:
    sbml: str
    rewritten: Rewritten
    twins: Mapping[str, Twin]
    comparison: Comparison
    provenance: Provenance
    warnings: tuple[str, ...]


def build_output(model: KineticModel, verdict: Verdict, options: Options) -> Output:
    """Raises Mismatch if no text that we can write has the input's ODEs."""
    answer = verdict.answer
    if isinstance(answer, Translation):
        return _written(model, with_translation(model._model, answer), verdict, options)
    assert isinstance(answer, Realization)
    assert verdict.system
    if len(answer.coefficients) > limits.OUTPUT_REACTIONS:
        raise LimitReached(
            f"A network exists, but its {len(answer.coefficients):,} reactions are more than the "
            f"limit of {limits.OUTPUT_REACTIONS:,}. Try --complexes sources."
        )
    try:
        rewritten = with_realization(model._model, verdict.system, answer)
        return _written(model, rewritten, verdict, options)
    except Mismatch:  # rates that nearly cancel need more digits than a double has
        rewritten = with_realization(model._model, verdict.system, answer, precise=True)
        return _written(model, rewritten, verdict, options)


def _written(
    model: KineticModel, rewritten: Rewritten, verdict: Verdict, options: Options
) -> Output:
    document, old = model._document, model._model
    provenance = _provenance(model, rewritten, verdict, options)
    text = write_sbml(document.tree(), document.model, rewritten.model, provenance)
    new = load(Source(text.encode())).model
    twins = pair_variables(old, new)
    kept = {id: rewritten.promoted.get(id, id) for id in _adjustable(old, verdict.free, twins)}
    kept = {id: other for id, other in kept.items() if other in new.quantities}
    comparison = compare_odes(old, new, twins, kept)
    errors = [error for error in new.validation_errors if error not in old.validation_errors]
    warnings = [f"The output has new validation errors: {some(errors, '; ')}."] * bool(errors)
    return Output(text, rewritten, twins, comparison, provenance, tuple(warnings))


def _adjustable(model: Model, free: Iterable[str], twins: Mapping[str, Twin]) -> list[str]:
    scope, found = Scope(model), []
    for id in sorted(set(free) - set(twins) - set(model.assignment_rules)):
        try:
            scope.value(id)
        except Unsupported:
            continue
        found.append(id)
    return found


def _provenance(
    model: KineticModel, rewritten: Rewritten, verdict: Verdict, options: Options
) -> Provenance:
    origin = " ".join(filter(None, [model.id, model.name and f"({model.name})"])) or "a model"
    paragraphs = [
        f"Written by sbml-wr {VERSION} from {origin}. The reactions were replaced by a "
        f"{sought(verdict.relation, options)}, which is a mathematical form of the model and no "
        "claim about its chemistry. Any other notes describe the original."
    ]
    scaling: tuple[tuple[str, str, str], ...] = ()
    if isinstance(verdict.answer, Translation):
        paragraphs.append(
            "The rate laws are the original ones, so this is a generalized network, to which the "
            "theorems on mass action do not apply."
        )
    elif not options.keep_parameters:
        paragraphs.append(
            "The new rate constants were worked out from the values of the original parameters, "
            "and do not follow changes to them."
        )
    if isinstance(verdict.answer, Realization) and verdict.relation is Relation.CONJUGATE:
        factors = verdict.answer.scaling.items()
        scaling = tuple((rewritten.carriers[s], exact_text(d), s) for s, d in factors)
        listed = ", ".join(f"{new} = {factor} * {old}" for new, factor, old in scaling)
        paragraphs.append(f"Species were rescaled, and rules give the originals back: {listed}.")
    ignored = model._model.events != model._document.model.events
    paragraphs += ["The events of the original were left out."] * ignored
    facts = {
        "tool": VERSION,
        "relation": str(verdict.relation),
        "require": options.require,
        "objective": options.objective,
    }
    return Provenance((*paragraphs, *verdict.warnings), facts, scaling)
