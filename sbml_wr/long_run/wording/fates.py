"""Why each species has its bound and its fate, or what stood in the way."""

from collections.abc import Iterable

from sbml_wr.english import some
from sbml_wr.exact.complexes import Vector, show_sum
from sbml_wr.exact.numbers import ONE
from sbml_wr.long_run.result import Analysis
from sbml_wr.long_run.rules.fates import Fact, Rule, Step
from sbml_wr.long_run.rules.knowledge import Knowledge
from sbml_wr.long_run.search.prover import Prover
from sbml_wr.odes.rational.orthant import Fault, downstream

_SHOWN = 6  # species of a sum


class Reasons:
    def __init__(self, analysis: Analysis) -> None:
        self._analysis, self._facts = analysis, analysis.facts
        self._last = {s: p for p in analysis.provers for s in p.known.core.present.species}
        self._last |= {s: p for p in analysis.provers for s in p.known.system.species}
        self._proved: dict[tuple[int, Fact], str] = {}
        self._owners = {id(step): p.known for p in analysis.provers for step in p.steps}
        self._blamed: dict[int, dict[str, str]] = {}

    def of_size(self, s: str) -> str:
        for fact in (Fact.ABSENT, Fact.UNBOUNDED, Fact.BOUNDED):
            if s in self._facts[fact]:
                return self._why(fact, s)
        if obstacle := self._outside(s):
            return obstacle
        known = self._last[s].known
        rising = known.rising({s: ONE})
        wild = [j for j in rising if not known.is_tame(j)]
        if not known.falling({s: ONE}):
            return f"nothing removes what {_origins(known, wild or rising, s, 1)} adds"
        return f"nothing is proved to drain what {_origins(known, wild or rising, s, 1)} adds"

    def of_fate(self, s: str) -> str:
        if fate := self._analysis.fate(s):
            return self._why(fate, s)
        if obstacle := self._outside(s):
            return obstacle
        prover = self._last[s]
        if s not in prover.known.enduring:
            return f"{self._culprit(prover.known, s)} is not proved to stay finite"
        return _emptying(prover, s)

    def _why(self, fact: Fact, s: str) -> str:
        step = self._facts[fact][s].step
        if fact is Fact.ABSENT:
            return "it starts at zero, and nothing present can make it"
        if fact is Fact.ACCUMULATES:
            if self._analysis.is_constant(s):
                return "nothing that is present changes it"
            return "it never falls, and no rate of the core depends on it"
        if step.rule is Rule.LIMITS:
            return _narrowed(self._owners[id(step)], step, fact, s)
        if step.rule is Rule.SIPHONS:
            return _kept(self._owners[id(step)], step, s)
        key = id(step), fact
        if key not in self._proved:
            self._proved[key] = _by_step(self._owners[id(step)], step, fact)
        return self._proved[key]

    def _outside(self, s: str) -> str | None:
        """Why no rule applies to a species at all."""
        if s not in self._last or self._analysis.was_stopped:
            return "the search was stopped"
        known = self._last[s].known
        if s in known.system.species:
            return None if s in known.continuous else "events set it"
        culprit = s if s in known.flaws else self._culprit(known, s)
        fault, term = known.flaws[culprit]
        by = next(iter(term.origins)) if term else ""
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
            wild = [x for x in known.system.species if x not in self._facts[Fact.LASTS]]
            for source in [*known.flaws, *wild]:
                if source not in blamed:
                    reached = downstream(known.core.present, [source])
                    blamed |= dict.fromkeys(reached - blamed.keys(), source)
        return self._blamed[id(known)][s]


def sum_of(c: Vector) -> str:
    parts = sorted(((weight, s) for s, weight in c.items()), key=lambda part: part[0] < 0)
    if len(parts) <= _SHOWN:
        return show_sum(parts)
    return f"{show_sum(parts[: _SHOWN - 2])} + ... ({len(parts)} species)"


def _by_step(known: Knowledge, step: Step, fact: Fact) -> str:
    if step.rule is Rule.NETWORK:
        return "by the permanence of a weakly reversible network"
    [c] = step.sums
    name = "it" if len(c) == 1 and min(c.values()) > 0 else sum_of(c)
    if step.rule is Rule.GROWS:
        return f"{name} keeps rising, at a rate that does not fade"
    if step.rule is Rule.DRAINED:
        return f"{name} is drained faster than it is fed, once it is large"
    if fact is Fact.VANISHES:
        if min(c.values()) > 0:
            drains = "it drains away, and" if len(c) == 1 else f"it drains {name}, which"
            return f"{drains} has no lasting supply"
        opposite = sum_of({s: -weight for s, weight in c.items()})
        return f"it feeds {opposite}, which can gain only a finite amount"
    if (forms := [s for s in c if s in known.complements]) and not known.slopes(c):
        return f"{some(form[1:-1] for form in forms)} cannot go negative"
    if known.rising(c):
        return f"{name} gains only from what runs out"
    return f"{name} {'never rises' if known.falling(c) else 'is conserved'}"


def _narrowed(known: Knowledge, step: Step, fact: Fact, s: str) -> str:
    if fact is not Fact.VANISHES:
        side = "from above" if fact is Fact.BOUNDED else "away from zero"
        return f"the ranges of its inflow and outflow bound it {side}"
    for c in [{s: ONE}, *step.sums[::-1]]:
        if s in c and min(c.values()) > 0 and not set(c).difference(known.facts[Fact.VANISHES]):
            feeding = [j for j in known.rising(c) if not c.keys().isdisjoint(dict(known.scarce(j)))]
            if feeding:
                name = sum_of(dict.fromkeys(c, ONE)) if len(c) > 1 else "it"
                return f"{name} is lost faster than it renews itself (invasion test)"
    return "in the end nothing is left that could keep it up"


def _kept(known: Knowledge, step: Step, s: str) -> str:
    own = min((c for c in step.sums if c.get(s, 0) > 0), key=len, default=None)
    if own is None:
        lasting = [j for j in known.rising({s: ONE}) if known.floor(j) is not None]
        if makers := [j for j in lasting if not known.scarce(j)]:
            return f"{_origins(known, makers[:1], s, 1)} keeps making it"
        return "no siphon that holds it can empty"
    if known.falling(own):
        name = sum_of(dict.fromkeys(own, ONE)) if len(own) > 1 else "it"
        return f"{name} grows back wherever it is rare (invasion test)"
    if min(own.values()) < 0:
        return f"{sum_of(own)} starts above zero, and never falls"
    return "it never falls" if len(own) == 1 else "no siphon that holds it can empty"


def _emptying(prover: Prover, s: str) -> str:
    known = prover.known
    if s not in prover.obstacles:
        bound = "reached its bound" if prover.is_cut_short else "was stopped"
        return f"the search for siphons {bound}"
    siphon = prover.obstacles[s]
    if wild := [j for j in known.falling({s: ONE}) if not known.is_tame(j, [s])]:
        return f"{_origins(known, wild, s, -1)} removes it at a rate that has no proved bound"
    outside = [
        j for j in known.rising({s: ONE}) if siphon.isdisjoint(dict(known.terms[j].monomial))
    ]
    if outside:
        return f"its supply by {_origins(known, outside, s, 1)} is not proved to last"
    members = [x for x in known.system.species if x in siphon]
    return f"the siphon {{{some(members, most=_SHOWN)}}} could empty"


def _origins(known: Knowledge, terms: Iterable[int], s: str, sign: int) -> str:
    shares = [(o, share.get(s, 0)) for j in terms for o, share in known.terms[j].origins.items()]
    named = [o for o, w in shares if sign * w > 0] or [o for o, w in shares if w]
    return named[0] if named else "its equation"
