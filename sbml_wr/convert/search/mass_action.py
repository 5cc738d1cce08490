"""Finds, claims and writes a mass-action network, for each relation that gives one."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from sbml_wr import limits
from sbml_wr.causes import Cause
from sbml_wr.convert.rewriting import with_realization
from sbml_wr.convert.rules.core import accumulation
from sbml_wr.convert.rules.relation import Relation
from sbml_wr.convert.verdict import Caveat, Doubt, Verdict, caveat_about
from sbml_wr.errors import LimitReached
from sbml_wr.exact.formula import show, symbols
from sbml_wr.exact.numbers import ZERO
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.model.draft import Rewritten
from sbml_wr.model.options import Options
from sbml_wr.odes.polynomial.extraction import Dynamics
from sbml_wr.odes.polynomial.system import KineticSystem, initial_value
from sbml_wr.realization.result import Realization, Refutation
from sbml_wr.realization.rounding import confirm, confirm_factors
from sbml_wr.realization.rules.certificate import Claim, Direction, Monotone, TermDirection
from sbml_wr.realization.search.realizer import Search
from sbml_wr.results.status import Status

from .question import Question, added_complexes, excluded_reactions

_GRAPHS = {"reversible": "reversible", "detailed-balanced": "reversible", "nothing": "any"}


@dataclass(frozen=True)
class MassAction:
    """The search for one relation at the model's own parameter values."""

    question: Question
    relation: Relation

    def verdict(self) -> Verdict:
        verdict = self.at_these_values(self.question.options)
        laws = self.question.loaded.dynamics.laws
        idle = (law.id for law in laws if law.idle and not law.is_rule)
        return replace(verdict, caveats=verdict.caveats + caveat_about(Doubt.LEFT_OUT, idle))

    def search(self, system: KineticSystem, options: Options) -> Search:
        model = self.question.loaded.model
        return Search(
            system,
            options,
            self.question.solver,
            conjugate=self.relation is Relation.CONJUGATE,
            added=added_complexes(options.add_complex, model, system.species),
            excluded=excluded_reactions(options.exclude, model, system.species),
            rounds=self.question.rounds,
        )

    def at_these_values(self, options: Options) -> Verdict:
        loaded = self.question.loaded
        plain = loaded.dynamics
        symbolic = plain.system is None or bool(plain.system.atoms)
        if symbolic:
            if not options.balanced and (verdict := self.term_by_term(plain, options)):
                return verdict
            options = replace(options, objective="dense", core=False)
        if loaded.frozen is None or not loaded.frozen.terms:
            raise plain.refusal(idle=loaded.frozen is not None)
        verdict = self._solve(loaded.frozen, options)
        if loaded.is_rounded:
            _confirm_at_start(loaded, verdict, claim(self.question, verdict))
        if verdict.status is Status.FOUND and symbolic:
            factors = (id for atom in loaded.varying for id in symbols(atom.formula))
            return Verdict(
                relation=self.relation,
                status=Status.UNSUPPORTED,
                cause=Cause.VARYING_RATES,
                ids=plain.culprits or tuple(dict.fromkeys(factors)),
            )
        return verdict

    def term_by_term(
        self, dynamics: Dynamics, options: Options, free: Collection[str] = ()
    ) -> Verdict | None:
        """Realize each term by itself, so that the network serves at all values of its factor."""
        system = dynamics.system
        if not (system and system.terms and all(a.nonnegative for a in system.atoms.values())):
            return None
        answer = self.search(system, options).best()
        if not isinstance(answer, Realization):
            return None
        if dynamics.rounded:
            confirm_factors(self.question.loaded, answer, dynamics, free)
        return self.found(system, answer)

    def _solve(self, system: KineticSystem, options: Options) -> Verdict:
        search = self.search(system, options)
        answer = search.best()
        if isinstance(answer, Realization):
            return self.found(system, answer)
        return refuted(self.relation, search, answer)

    def found(self, system: KineticSystem, answer: Realization) -> Verdict:
        if self.question.loaded.unknowns:
            answer = without_rates(answer)
        caveats = vanishing_factors(system)
        if counts_idle := _counts_idle(answer):
            caveats += (Caveat(Doubt.ZERO_AT_START),)
        return Verdict(
            relation=self.relation,
            status=Status.FOUND,
            answer=answer,
            system=system,
            scaled=self.relation is Relation.CONJUGATE,
            counts_idle=counts_idle,
            caveats=caveats,
        )


def vanishing_factors(system: KineticSystem) -> tuple[Caveat, ...]:
    """Warn of the factors of rates that are zero, or can become so during a run."""
    atoms = (a for a in system.atoms.values() if a.value == 0 or (a.changes and a.can_vanish))
    return caveat_about(Doubt.CAN_VANISH, (show(atom.formula, 60) for atom in atoms))


def without_rates(answer: Realization) -> Realization:
    return replace(answer, network=replace(answer.network, rates=None))


def refuted(relation: Relation, search: Search, answer: Refutation) -> Verdict:
    cause, ids = _cause_of(answer)
    return Verdict(
        relation=relation,
        status=Status.NONE,
        cause=cause,
        ids=ids,
        answer=answer,
        system=search.system,
        scaled=search.conjugate,
        excluded=tuple(search.excluded),
    )


def claim(question: Question, verdict: Verdict) -> Claim | None:
    answer, system = verdict.answer, verdict.system
    if isinstance(answer, Refutation) and answer.steps:
        excluded = () if answer.complexes is None else verdict.excluded
        proof = bare_claim(question, verdict)
        return replace(proof, steps=answer.steps, complexes=answer.complexes, excluded=excluded)
    if not isinstance(answer, Realization) or not answer.network.rates or verdict.counts_idle:
        return None
    assert system
    rates = {e: initial_value(k, system.atoms) or ZERO for e, k in answer.coefficients.items()}
    return replace(bare_claim(question, verdict), rates=rates, scaling=answer.scaling)


def bare_claim(question: Question, verdict: Verdict) -> Claim:
    """State what is claimed, without its proof. A reduced network is claimed of the core."""
    relation = verdict.relation
    if relation is Relation.REDUCED:
        relation = Relation.CONJUGATE if verdict.scaled else Relation.EQUIVALENT
    absent, accumulating = verdict.set_aside or ((), ())
    return Claim(
        relation,
        _GRAPHS.get(question.options.require, "weakly-reversible"),
        exists=verdict.status is Status.FOUND,
        absent=absent,
        accumulating=accumulating,
    )


def output_models(loaded: LoadedModel, verdict: Verdict) -> Iterator[Rewritten]:
    answer, system = verdict.answer, verdict.system
    assert isinstance(answer, Realization)
    assert system
    if len(answer.coefficients) > limits.OUTPUT_REACTIONS:
        raise LimitReached(
            f"A network exists, but its {len(answer.coefficients):,} reactions are more than the "
            f"limit of {limits.OUTPUT_REACTIONS:,}. Try --complexes sources."
        )
    rules = accumulation(loaded.model, verdict.set_aside)
    yield with_realization(loaded.model, system, answer, rules)
    # Rates that nearly cancel need more digits than a double has.
    yield with_realization(loaded.model, system, answer, rules, precise=True)


def structures(question: Question, densest: Verdict) -> Iterator[Verdict]:
    assert isinstance(densest.answer, Realization)
    assert densest.system
    loaded, system = question.loaded, densest.system
    relation = Relation.CONJUGATE if densest.scaled else Relation.EQUIVALENT
    for answer in MassAction(question, relation).search(system, question.options).every():
        if densest.answer.network.rates is None:
            answer = without_rates(answer)
        verdict = replace(densest, answer=answer, counts_idle=_counts_idle(answer))
        if not loaded.unknowns and loaded.is_rounded:
            _confirm_at_start(loaded, verdict, claim(question, verdict))
        yield verdict


def _counts_idle(answer: Realization) -> bool:
    return not all((answer.network.rates or {}).values())


def _cause_of(answer: Refutation) -> tuple[Cause | None, tuple[str, ...]]:
    """Name the cause of a refutation, and the species of the sum that ends its proof."""
    match answer.steps:
        case [*_, Monotone(u)]:
            return Cause.MONOTONE_SUM, tuple(u)
        case [*_, Direction() | TermDirection() as last]:
            directions = last.directions
            species = dict.fromkeys(s for u in directions.values() for s in u)
            absent = all(
                n > 0 and s not in dict(y) for y, u in directions.items() for s, n in u.items()
            )
            return Cause.NOT_KINETIC if absent else Cause.NO_CYCLE, tuple(species)
    return answer.cause, ()


def _confirm_at_start(loaded: LoadedModel, verdict: Verdict, claim: Claim | None) -> None:
    """Raises LimitReached if the verdict may rest on the rounding."""
    if not verdict.counts_idle:
        confirm(claim, loaded.enclosed, loaded.species)
