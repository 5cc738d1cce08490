"""What a certificate of `analyze` proves, in words."""

from collections.abc import Sequence

from sbml_wr.english import sentence
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.long_run.rules.checker import Replayed
from sbml_wr.long_run.rules.coverage import Coverage
from sbml_wr.long_run.rules.fates import Fact, Generality
from sbml_wr.steady_states.wording.checks import proved

VERBS = {
    Fact.PERSISTS: ("persists", "persist"),
    Fact.VANISHES: ("vanishes", "vanish"),
    Fact.ABSENT: ("is absent", "are absent"),
    Fact.ACCUMULATES: ("only accumulates", "only accumulate"),
    Fact.UNBOUNDED: ("grows without bound", "grow without bound"),
}


def who(species: Sequence[str]) -> str:
    if len(species) > 3:
        return f"{len(species)} species"
    return " and ".join(filter(None, [", ".join(species[:-1]), species[-1]]))


def _scope(loaded: LoadedModel, replayed: Replayed) -> str:
    """Give the scope of the narrowest claim."""
    certificate = replayed.certificate
    used = {generality for facts in certificate.claims.values() for generality in facts.values()}
    coverage = Coverage(loaded, replayed.stages, certificate.keep_parameters)
    scope = coverage.words(max(used, key=list(Generality).index))
    return f"{'This holds' if len(used) == 1 else 'Each of these holds at least'} for {scope}."


def proved_of_species(loaded: LoadedModel, replayed: Replayed) -> list[str]:
    """Say what a certificate has proved of the species' fates and of the steady states."""
    claims = replayed.certificate.claims
    verbs = {Fact.BOUNDED: ("is bounded", "are bounded")} | VERBS
    groups = {fact: [s for s in claims if fact in claims[s]] for fact in verbs}
    clauses = [f"{who(own)} {verbs[f][len(own) > 1]}" for f, own in groups.items() if own]
    sentences = [f"{'; '.join(clauses)}.", _scope(loaded, replayed)] if clauses else []
    return [*sentences, sentence(proved(replayed.steady))] if replayed.steady else sentences
