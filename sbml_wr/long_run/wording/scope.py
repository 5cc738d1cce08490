"""For what the conclusions of `analyze` hold, and what to beware of."""

from collections.abc import Iterator

from sbml_wr.english import some
from sbml_wr.exact.formula import show
from sbml_wr.loading.loaded import warnings_of_states
from sbml_wr.long_run.result import Analysis
from sbml_wr.long_run.rules.fates import Fact, Generality

from .table import WIDTHS, ending


def scope_of(analysis: Analysis) -> str:
    """For which constants and starts the conclusions hold."""
    used = {analysis.generality(s) for s in analysis.species}
    own = [g for g in Generality if g in used]
    if not own:
        return ""
    scopes = {g: analysis.coverage.words(g) for g in own}
    numbers = any(analysis.ceilings.values()) or any(ending(analysis, s) for s in analysis.species)
    note = " The numbers are for the model's own values." if numbers else ""
    note = "" if own == [Generality.THESE] else note
    if ruled := analysis.without_ode:
        note += f" Nothing is claimed of what only rules or events set: {some(ruled)}."
    if len(own) == 1:
        return f"This holds for {scopes[own[0]]}.{note}"
    meanings = "; ".join(f'"{WIDTHS[g]}" is {scopes[g]}' for g in own)
    return f"What each row holds for: {meanings}.{note}"


def warnings(analysis: Analysis) -> Iterator[str]:
    loaded, system, facts = analysis.loaded, analysis.system, analysis.facts
    yield from warnings_of_states(loaded)
    if system is None:
        return
    if loaded.model.events and not all(
        analysis.fate(s) and analysis.is_bounded(s) is not None for s in analysis.species
    ):
        yield "Only what holds through all events is claimed. --ignore-events may give more."
    limits = any(facts[f] for f in (Fact.PERSISTS, Fact.VANISHES, Fact.UNBOUNDED))
    if limits and (wild := [s for s in analysis.species if s not in facts[Fact.NO_BLOW_UP]]):
        yield (
            f"It is not proved that {some(wild)} cannot blow up in finite time, which would end "
            "a simulation. The limits are of the species that do not depend on that."
        )
    if system.residues and any(analysis.generality(s) for s in analysis.species):
        places = sorted({f"{s} in {origin}" for origin, s in system.residues})
        yield (
            "A conclusion may rest on rounding in the file: what is left of a cancellation is "
            f"below 1e-12 of what cancelled, in the rate of {some(places, most=3)}."
        )
    if empty := [s for s in system.variables if s in system.divisors and not system.start[s].sign]:
        yield (
            f"A rate divides by {some(empty)}, which may start at zero. It is read with common "
            "factors cancelled, but a simulator may stop there."
        )
    doubtful = [atom.formula for atom in system.atoms.values() if not atom.is_defined]
    if doubtful and analysis.has_certificate:
        yield (
            f"{show(doubtful[0], 60)} is not proved to have a value at all times. Where it has "
            "none, a simulation stops, and nothing is claimed beyond that."
        )
    if analysis.has_certificate and analysis.provers and (gapped := analysis.coverage.gapped):
        yield f'{show(gapped[0], 60)} has no "otherwise". Its cases are taken to cover all.'
    if system.assumed:
        yield (
            f"The start of {some(system.assumed)} is taken as not negative. Nothing is claimed for "
            "values of the parameters that would make it so."
        )
    if system.fixed:
        yield f"Exponents keep their values: {some(s.rpartition('.')[2] for s in system.fixed)}."
    if analysis.options.keep_parameters and not any(
        facts[f] for f in Fact if f is not Fact.NO_BLOW_UP
    ):
        yield "More may be proved at the model's own values, without --keep-parameters."
