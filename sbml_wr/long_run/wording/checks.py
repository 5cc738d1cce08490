"""What a certificate of `analyze` proves, in words."""

from collections.abc import Sequence

from sbml_wr.english import sentence
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.long_run.rules.certificate import Certificate
from sbml_wr.long_run.rules.checker import replay
from sbml_wr.long_run.rules.fates import Fact, Generality
from sbml_wr.results.certificate import Json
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


def _scope(proved: Certificate) -> str:
    """That of the narrowest claim. A certificate names its complements freely."""
    used = {generality for facts in proved.claims.values() for generality in facts.values()}
    narrowest = max(used, key=list(Generality).index)
    values = "all values of the parameters" if proved.keep_parameters else "these rate constants"
    if narrowest is Generality.THESE:
        scope = f"{values} and this start"
    else:
        absent = any(Fact.ABSENT in facts for facts in proved.claims.values())
        conditions = ["the absent species are zero"] if absent else []
        conditions += [f"{form} is positive" for form in proved.complements.values()]
        scope = "all rate constants" if narrowest is Generality.ALL else values
        scope += " and all positive starts"
        scope += f" in which {' and '.join(conditions)}" if conditions else ""
        scope += ", with any provisos that `analyze` names"
    return f"{'This holds' if len(used) == 1 else 'Each of these holds at least'} for {scope}."


def confirmed(loaded: LoadedModel, certificate: Json) -> list[str]:
    """Replay a certificate of `analyze`, and say what it proves."""
    replayed, steady = replay(loaded, certificate)
    claims = replayed.claims
    verbs = {Fact.BOUNDED: ("is bounded", "are bounded")} | VERBS
    groups = {fact: [s for s in claims if fact in claims[s]] for fact in verbs}
    clauses = [f"{who(own)} {verbs[f][len(own) > 1]}" for f, own in groups.items() if own]
    sentences = [f"{'; '.join(clauses)}.", _scope(replayed)] if clauses else []
    return [*sentences, sentence(proved(steady))] if steady else sentences
