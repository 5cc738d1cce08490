"""All that one call of `analyze` came to, as data."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, NamedTuple

from sbml_wr.causes import Cause
from sbml_wr.errors import LimitReached, Unsupported
from sbml_wr.exact.numbers import ZERO, Rational
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.model.definition import Kind, Model
from sbml_wr.model.network import Network
from sbml_wr.model.options import Options
from sbml_wr.odes.rational.terms import Complement, RationalSystem
from sbml_wr.results.answer import Answer
from sbml_wr.results.status import Status
from sbml_wr.solvers.solver import Solver
from sbml_wr.steady_states.result import Steady, find_steady_states
from sbml_wr.steady_states.rules.certificate import SteadyClaim, write_claim
from sbml_wr.steady_states.rules.core_odes import Unknown
from sbml_wr.theory.theorems import Finding, position

from .rules import certificate
from .rules.checker import reading_of
from .rules.coverage import Coverage
from .rules.fates import Fact, Facts, Generality
from .rules.knowledge import Span
from .run import Run
from .search.prover import Prover
from .search.stages import LongRun, find_ceilings, find_spans

FATES = (Fact.ABSENT, Fact.ACCUMULATES, Fact.VANISHES, Fact.PERSISTS)  # the first that holds


class Applied(NamedTuple):
    """A theorem on a weakly reversible network with the dynamics of the core."""

    finding: Finding
    generality: Generality
    network: Network
    is_scaled: bool


@dataclass(frozen=True, eq=False)
class Analysis(Answer):
    system: RationalSystem | None = None
    long_run: LongRun | None = None
    error: Unsupported | LimitReached | None = None
    steady: Steady | Unknown | None = None
    run: Run | None = None

    @property
    def status(self) -> Status:
        if self.cause is Cause.SIMULATION:
            return Status.UNVERIFIED
        if isinstance(self.error, Unsupported):
            return Status.UNSUPPORTED
        return Status.UNDECIDED if self.error else Status.ANALYZED

    @property
    def cause(self) -> Cause | None:
        if (self.run and self.run.broken) or self.has_false_steady_state:
            return Cause.SIMULATION
        return self.error.cause if self.error else None

    @property
    def ids(self) -> tuple[str, ...]:
        if self.run and self.run.broken:
            return tuple(self.run.broken)
        return tuple(self.error.ids) if self.error else ()

    @property
    def has_false_steady_state(self) -> bool:
        probe = self.steady.probe if isinstance(self.steady, Steady) else None
        return bool(probe and probe.error is not None and not probe.passed)

    @property
    def was_stopped(self) -> bool:
        """Whether a limit ended the search for the long run, and not only for steady states."""
        return self.long_run is not None and not self.long_run.is_finished

    @property
    def species(self) -> tuple[str, ...]:
        return self.system.variables if self.system else ()

    @property
    def facts(self) -> Facts:
        return self.long_run.facts if self.long_run else Facts()

    @property
    def provers(self) -> list[Prover]:
        return self.long_run.provers if self.long_run else []

    @property
    def complements(self) -> Mapping[str, Complement]:
        """Those that the proof rests on."""
        return {s: c for p in self.provers for s, c in p.known.complements.items()}

    @cached_property
    def coverage(self) -> Coverage:
        stages = [prover.known for prover in self.provers]
        return Coverage(self.loaded, stages, self.options.keep_parameters)

    @property
    def without_ode(self) -> list[str]:
        """The species that only rules or events change. Nothing is claimed of them."""
        model = self.loaded.model
        moved = {*model.assignment_rules, *model.event_targets()}.difference(self.species)
        return [s for s, q in model.quantities.items() if s in moved and q.kind is Kind.SPECIES]

    def is_constant(self, s: str) -> bool:
        """Whether a species that accumulates is proved to gain nothing."""
        ground = self.facts[Fact.ACCUMULATES].get(s)
        stages = (
            p.known for p in self.provers if ground and p.known.generality is ground.generality
        )
        return any(known.changing.get(s) == [] for known in stages)

    @cached_property
    def core(self) -> tuple[str, ...]:
        return tuple(s for s in self.species if self.fate(s) not in FATES[:2])

    def is_bounded(self, s: str) -> bool | None:
        if s in self.facts[Fact.UNBOUNDED]:
            return False
        return True if s in self.facts[Fact.BOUNDED] else None

    def fate(self, s: str) -> Fact | None:
        return next((fate for fate in FATES if s in self.facts[fate]), None)

    def generality(self, s: str) -> Generality | None:
        """For what all that is said of a species holds, its numbers aside."""
        facts = (Fact.BOUNDED, Fact.UNBOUNDED, self.fate(s))
        found = [self.facts[f][s].generality for f in facts if f and s in self.facts[f]]
        return max(found, key=list(Generality).index, default=None)

    @cached_property
    def ceilings(self) -> dict[str, Rational]:
        """The most that an amount ever is, by a sum that nothing raises."""
        return dict.fromkeys(self.facts[Fact.ABSENT], ZERO) | find_ceilings(self._numeric)

    @cached_property
    def limits(self) -> dict[str, Span]:
        """Between which the lower and the upper limit of an amount lie."""
        return find_spans(self._numeric)

    @cached_property
    def theorems(self) -> list[Applied]:
        """Each theorem once: proved rather than conjectured, and for as much as it can be."""
        best: dict[object, Applied] = {}
        for prover in self.provers:
            for step, network, findings in prover.known.networks:
                for finding in findings:
                    old = best.get(finding.theorem)
                    if old is None or finding.proved > old.finding.proved:
                        generality = prover.known.generality
                        best[finding.theorem] = Applied(
                            finding, generality, network, bool(step.sums)
                        )
        return sorted(best.values(), key=lambda a: position(a.finding))

    @property
    def has_certificate(self) -> bool:
        return self._steady_claim is not None or any(
            self.fate(s) or self.is_bounded(s) for s in self.species
        )

    @property
    def certificate(self) -> dict[str, Any] | None:
        claims: dict[str, dict[Fact, Generality]] = {
            s: {
                f: self.facts[f][s].generality
                for f in Fact
                if s in self.facts[f] and f is not Fact.NO_BLOW_UP
            }
            for s in self.species
        }
        if self.long_run is None or not self.has_certificate:
            return None
        proof = certificate.Certificate(
            self.options.ignore_events,
            self.options.keep_parameters,
            {s: facts for s, facts in claims.items() if facts},
            self.complements,
            self.long_run.stages,
            self._steady_claim and write_claim(self._steady_claim),
        )
        is_new = any(p.known.core.present.is_sharpened for p in self.provers)
        return certificate.to_json(proof, self.loaded, 2 if is_new else 1)

    @property
    def _numeric(self) -> list[Prover]:
        """The stages whose numbers mean something: constants without values give none."""
        return self.long_run.history if self.long_run and not self.loaded.unknowns else []

    @property
    def _steady_claim(self) -> SteadyClaim | None:
        return self.steady.claim if isinstance(self.steady, Steady) else None


def can_be_read(model: Model) -> bool:
    try:
        reading_of(model, keep_parameters=False)
    except (Unsupported, LimitReached):
        return False
    return True


def analyze_long_run(loaded: LoadedModel, options: Options, solver: Solver) -> Analysis:
    """At a limit, what has been proved until then stands."""
    try:
        reading = reading_of(loaded.model, options.keep_parameters)
        system = reading.best()
    except (Unsupported, LimitReached) as error:
        return Analysis(loaded=loaded, options=options, error=error)
    analysis = Analysis(system, long_run := LongRun(solver), loaded=loaded, options=options)
    try:
        long_run.search(
            system, cache(lambda: None if system.complements else reading.complemented())
        )
    except LimitReached as limit:
        return replace(analysis, error=limit)
    return analysis


def with_steady_states(analysis: Analysis, solver: Solver) -> Analysis:
    if analysis.error:
        return analysis
    try:
        steady = find_steady_states(analysis.loaded.model, analysis.options.keep_parameters, solver)
    except Unsupported:
        return analysis
    except LimitReached as limit:
        return replace(analysis, error=limit) if limit.cause is Cause.TIME_LIMIT else analysis
    return replace(analysis, steady=steady)
