"""The theorems that `analyze` has from a weakly reversible network, in words."""

from collections.abc import Iterator

from sbml_wr.english import sentence, some
from sbml_wr.long_run.result import Analysis, Applied
from sbml_wr.long_run.rules.fates import Fact, Generality
from sbml_wr.results.summary import Section
from sbml_wr.theory.theorems import Statement, statement_of


def theorems(analysis: Analysis) -> list[Statement]:
    return [_statement(analysis, applied) for applied in analysis.theorems]


def theorem_sections(analysis: Analysis) -> Iterator[Section]:
    """Yield a section for each network, without the theorems that a stronger one implies."""
    groups: dict[tuple[str, bool, int], list[Applied]] = {}
    for applied in analysis.theorems:
        if applied.finding.proved:
            key = _network(analysis, applied), _is_general(applied), id(applied.network)
            groups.setdefault(key, []).append(applied)
    for (network, is_general, _), own in groups.items():
        implied = {weaker for a in own for weaker in a.finding.theorem.value.implies}
        shown = [a for a in own if a.finding.theorem.name not in implied]
        constants = "all" if is_general else "these"
        title = sentence(f"at {constants} rate constants, there is {network}") + " For it"
        yield Section(title, [f"{statement_of(a.finding).name}: {_conclusion(a)}" for a in shown])


def _statement(analysis: Analysis, applied: Applied) -> Statement:
    statement, is_general = statement_of(applied.finding), _is_general(applied)
    scope = " This holds for all rate constants." if is_general and applied.finding.proved else ""
    return statement._replace(
        hypotheses=f"{_network(analysis, applied)}: {statement.hypotheses}",
        conclusion=_conclusion(applied) + scope,
        needs_values=not is_general,
    )


def _is_general(applied: Applied) -> bool:
    return applied.generality is Generality.ALL


def _conclusion(applied: Applied) -> str:
    """The classes of the model's own reactions may be larger."""
    conclusion = statement_of(applied.finding).conclusion
    return conclusion.replace("compatibility class", "compatibility class of the network", 1)


def _network(analysis: Analysis, applied: Applied) -> str:
    species = applied.network.species
    whose = "the model" if set(analysis.species) <= set(species) else f"the core ({some(species)})"
    words = f"a weakly reversible network with the dynamics of {whose}"
    if absent := [s for s in analysis.species if analysis.fate(s) is Fact.ABSENT]:
        words += f" while {some(absent)} {'stay' if absent[1:] else 'stays'} at zero"
    if totals := analysis.loaded.hidden_totals.clause() if not _is_general(applied) else "":
        words += f", {totals}"
    return f"{words}, after the species are rescaled" if applied.is_scaled else words
