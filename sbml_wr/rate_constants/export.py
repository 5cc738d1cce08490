"""The model at the nearest constants as text, which is reread to confirm that it has them."""

from collections import defaultdict
from contextlib import suppress

from sbml_wr.errors import InputError, Unsupported
from sbml_wr.exact.complexes import Complex, Vector
from sbml_wr.exact.linear import subtract
from sbml_wr.formats import antimony
from sbml_wr.formats.document import load
from sbml_wr.formats.files import Source
from sbml_wr.formats.sbml.provenance import Provenance
from sbml_wr.formats.sbml.writer import write_sbml
from sbml_wr.formats.typed.crn import write_crn
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.odes.scope import Scope, amount_of

from .result import Survey
from .rewriting import with_constants
from .rules.free_odes import FreeOdes
from .rules.terms import plain_terms


def as_sbml(survey: Survey, provenance: Provenance) -> str:
    assert survey.odes
    assert survey.nearest
    loaded, document = survey.loaded, survey.loaded.document
    varies = loaded.is_frozen_in_part
    for model in with_constants(loaded.model, survey.odes, survey.nearest.values, varies):
        text = write_sbml(document.tree(), document.model, model, provenance)
        if _has_the_odes(text, "moved.xml", survey):
            return text
    raise InputError(
        "The nearest constants cannot be written: no parameters set them alone, and the laws "
        "change during a run or depend on one another."
    )


def as_antimony(survey: Survey, provenance: Provenance) -> str:
    comments = "".join(f"// {' '.join(text.split())}\n" for text in provenance.paragraphs)
    text = comments + antimony.from_sbml(as_sbml(survey, provenance))
    if not _has_the_odes(text, "moved.ant", survey):
        raise InputError("Antimony cannot hold these constants exactly. Write SBML.")
    return text


def as_crn(survey: Survey, provenance: Provenance) -> str:
    document = load(Source(as_sbml(survey, provenance).encode()))
    moved = LoadedModel(document, document.model)
    system, scope = moved.dynamics.system, Scope(moved.model)
    if (
        system
        and system.network
        and system.mass_action
        and not (system.atoms or moved.model.events)
    ):
        with suppress(Unsupported):
            start = {id: amount_of(scope, id) for id in system.species}
            notes = [*provenance.paragraphs, "Rate constants and initial values are for amounts."]
            text = write_crn(system.network, start, notes)
            if _has_the_odes(text, "moved.crn", survey):
                return text
    raise InputError(
        "A .crn file holds only mass action with fixed numbers and initial amounts, and no events. "
        "Write SBML or Antimony."
    )


def _has_the_odes(text: str, name: str, survey: Survey) -> bool:
    assert survey.odes
    assert survey.nearest
    try:
        reread = plain_terms(load(Source(text.encode(), name)).model)
    except (InputError, Unsupported):
        return False
    wanted = _odes(survey.odes, survey.nearest.values)
    return reread.values is not None and _odes(reread, reread.values) == wanted


def _odes(odes: FreeOdes, values: Vector) -> dict[Complex, Vector]:
    sums: dict[Complex, Vector] = defaultdict(dict)
    for term in odes.terms:
        subtract(sums[term.monomial], -values[term.constant.name], term.vector)
    return {y: w for y, w in sums.items() if w}
