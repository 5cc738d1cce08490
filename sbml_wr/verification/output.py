"""A rewritten model as text, reread and compared with the input."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from sbml_wr.formats.document import load
from sbml_wr.formats.files import Source
from sbml_wr.formats.sbml.provenance import Provenance
from sbml_wr.formats.sbml.writer import write_sbml
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.model.draft import Rewritten

from .formulas.comparison import Comparison, compare_odes
from .formulas.twins import Mismatch, Twin, pair_variables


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
    """Raises Mismatch if no text has the input's ODEs, at all values of the `free` parameters."""
    free, absent = sorted(free), tuple(absent)
    difference = Mismatch("there is nothing to write")
    for rewritten in models:
        try:
            return _written(loaded, rewritten, notes(rewritten), free, absent)
        except Mismatch as found:
            difference = found
    raise difference


def _written(
    loaded: LoadedModel,
    rewritten: Rewritten,
    provenance: Provenance,
    free: list[str],
    absent: tuple[str, ...],
) -> Output:
    document, old = loaded.document, loaded.model
    text = write_sbml(document.tree(), document.model, rewritten.model, provenance)
    new = load(Source(text.encode())).model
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
        new_errors=tuple(e for e in new.validation_errors if e not in old.validation_errors),
        absent=absent,
    )
