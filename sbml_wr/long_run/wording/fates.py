"""Why each species has its bound and its fate, as the rules said, or what stood in the way."""

from sbml_wr.english import some
from sbml_wr.exact.numbers import ONE
from sbml_wr.long_run.result import Analysis
from sbml_wr.long_run.rules.boxes import is_finite
from sbml_wr.long_run.rules.fates import Fact
from sbml_wr.long_run.rules.knowledge import Knowledge
from sbml_wr.long_run.search.prover import Prover
from sbml_wr.odes.rational.orthant import Fault, downstream

_SHOWN = 6  # species of a siphon


class Reasons:
    def __init__(self, analysis: Analysis) -> None:
        self._analysis, self._facts = analysis, analysis.facts
        stages = analysis.long_run.history if analysis.long_run else []
        self._last = {s: p for p in analysis.provers for s in p.known.core.present.species}
        self._last |= {s: p for p in stages for s in p.known.system.species}
        self._blamed: dict[int, dict[str, str]] = {}

    def of_size(self, s: str) -> str:
        for fact in (Fact.ABSENT, Fact.UNBOUNDED, Fact.BOUNDED):
            if s in self._facts[fact]:
                return self._facts[fact][s].reason
        if obstacle := self._outside(s):
            return obstacle
        known = self._last[s].known
        rising = known.rising({s: ONE})
        wild = [j for j in rising if not known.has_bounded_rate(j)]
        if not known.falling({s: ONE}):
            return f"nothing removes what {known.origin(wild or rising, s, 1)} adds"
        return f"its removal is not proved to keep up with {known.origin(wild or rising, s, 1)}"

    def of_fate(self, s: str) -> str:
        if fate := self._analysis.fate(s):
            return self._facts[fate][s].reason
        if (span := self._facts.ranges.get(s)) and is_finite(span) and self._outside(s):
            return "it is not proved where in that range it ends up"
        if obstacle := self._outside(s):
            return obstacle
        prover = self._last[s]
        if s not in prover.known.forward_complete:
            return f"{self._culprit(prover.known, s)} is not proved to stay finite"
        return _emptying(prover, s)

    def _outside(self, s: str) -> str | None:
        """Why no rule applies to a species at all."""
        if s not in self._last or self._analysis.was_stopped:
            return "the search was stopped"
        known = self._last[s].known
        if s in known.system.species:
            return None if s in known.continuous else "events set it"
        culprit = s if s in known.flaws else self._culprit(known, s)
        fault, term = known.flaws[culprit]
        shares = {o: w[culprit] for o, w in term.origins.items() if culprit in w} if term else {}
        by = min(shares, key=shares.__getitem__, default="")
        what = {
            Fault.START: "is not proved to start at zero or above",
            Fault.EVENT: "may be set below zero by an event",
            Fault.OVERDRAWN: f"may go negative: {by} is not proved to stop when it is used up",
            Fault.SINGULAR: f"is changed by {by} at a rate that is not proved to stay finite",
        }[fault]
        return f"it {what}" if culprit == s else f"it depends on {culprit}, which {what}"

    def _culprit(self, known: Knowledge, s: str) -> str:
        """A species upstream that may go negative, or blow up."""
        if id(known) not in self._blamed:
            blamed = self._blamed[id(known)] = {}
            wild = [x for x in known.system.species if x not in self._facts[Fact.NO_BLOW_UP]]
            for source in [*known.flaws, *wild]:
                if source not in blamed:
                    reached = downstream(known.core.present, [source])
                    blamed |= dict.fromkeys(reached - blamed.keys(), source)
        return self._blamed[id(known)][s]


def _emptying(prover: Prover, s: str) -> str:
    known = prover.known
    if s not in prover.obstacles:
        bound = "reached its bound" if prover.is_cut_short else "was stopped"
        return f"the search for siphons {bound}"
    siphon = prover.obstacles[s]
    if wild := [j for j in known.falling({s: ONE}) if not known.has_bounded_rate(j, [s])]:
        return f"{known.origin(wild, s, -1)} removes it at a rate that has no proved bound"
    outside = [
        j for j in known.rising({s: ONE}) if siphon.isdisjoint(dict(known.terms[j].monomial))
    ]
    if outside:
        return f"its supply by {known.origin(outside, s, 1)} is not proved to last"
    members = [x for x in known.system.species if x in siphon]
    return (
        f"it is not ruled out that {some(members, most=_SHOWN)} run{'s' * (len(members) < 2)} out"
    )
