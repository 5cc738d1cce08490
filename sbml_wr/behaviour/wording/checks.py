"""A behaviour in words, and what `check` confirms of a certificate of `analyze`."""

from collections.abc import Sequence

from sbml_wr.behaviour.rules.certificate import replay
from sbml_wr.behaviour.rules.kinds import Behaviour, Kind
from sbml_wr.english import some
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.long_run.rules.coverage import Coverage
from sbml_wr.long_run.rules.fates import Fact, Facts
from sbml_wr.long_run.wording.checks import proved_of_species, who
from sbml_wr.results.certificate import Json
from sbml_wr.switching.wording.checks import of_uniqueness


def claim(behaviour: Behaviour, facts: Facts) -> tuple[str, str]:
    """Give the answer in a few words, and the clause that says what is meant."""
    piling = [s for s in _accumulating(facts) if s not in facts[Fact.BOUNDED]]
    match behaviour.kind:
        case Kind.SETTLES:
            apart = f", apart from what only piles up ({_few(piling)})" if piling else ""
            return "The model settles", f"it comes to rest at a steady state{apart}"
        case Kind.SWITCHES:
            return "The model switches", behaviour.reason
        case Kind.NEVER_RESTS:
            result = "it tends to a cycle" if behaviour.is_periodic else "it keeps moving"
            return (
                "The model never rests",
                f"{behaviour.reason}, so from almost every start {result}",
            )
    verb = "grow" if behaviour.species[1:] else "grows"
    return "The model grows", f"{_few(behaviour.species)} {verb} without bound"


def _accumulating(facts: Facts) -> list[str]:
    return [s for s in facts[Fact.ACCUMULATES] if not s.startswith("(")]  # as a complement does


def _few(species: Sequence[str]) -> str:
    text = who(species)
    return text if len(text) < 60 else f"{len(species)} species"


def holds_for(behaviour: Behaviour, coverage: Coverage, facts: Facts) -> str:
    """Complete the sentence "This holds for ..."."""
    if behaviour.kind in (Kind.SETTLES, Kind.GROWS):
        return coverage.words(behaviour.generality)
    words = "these parameter values, and starts with the same conserved totals as this one"
    words += "".join(f", {clause}" for clause in coverage.kept() if clause)
    aside = [s for s in _accumulating(facts) if s not in behaviour.states[0].amounts]
    return f"{words}. It leaves out what only piles up ({some(aside)})" if aside else words


def confirmed(loaded: LoadedModel, certificate: Json) -> list[str]:
    """Replay a certificate of `analyze`. Say what it proves, and which parts were not replayed."""
    long_run, behaviour, uniqueness = replay(loaded, certificate)
    sentences = []
    if behaviour and long_run.stages:
        facts = long_run.stages[0].facts
        coverage = Coverage(loaded, long_run.stages, long_run.certificate.keep_parameters)
        answer, meaning = claim(behaviour, facts)
        if behaviour.kind is Kind.NEVER_RESTS:
            sentences.append("The count of steady states was not replayed.")
            answer = f"If the certificate lists them all, then {answer.lower()}"
        sentences.append(
            f"{answer}: {meaning}. That is for {holds_for(behaviour, coverage, facts)}."
        )
    sentences += proved_of_species(loaded, long_run)
    return [*sentences, of_uniqueness(uniqueness)] if uniqueness else sentences
