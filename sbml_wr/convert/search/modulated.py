"""A network whose rates are mass action times positive functions of the state.

Each term w·x^y/D is realized by itself, on one graph that all share.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from sbml_wr.causes import Cause
from sbml_wr.convert.rules.core import core_of
from sbml_wr.convert.rules.modulation import Modulation, modulation
from sbml_wr.convert.rules.relation import Relation, SetAside
from sbml_wr.convert.verdict import Doubt, Verdict, caveat_about, stopped
from sbml_wr.errors import Unsupported
from sbml_wr.exact.complexes import Complex, Edge, dot
from sbml_wr.exact.enclosed import UNITY
from sbml_wr.exact.numbers import Rational
from sbml_wr.odes.polynomial.system import Factor, KineticSystem
from sbml_wr.realization.result import Realization
from sbml_wr.realization.rounding import confirm
from sbml_wr.realization.rules.certificate import Claim, Direction, RefutationStep, TermDirection
from sbml_wr.realization.search.realizer import Search
from sbml_wr.results.status import Status

from . import mass_action
from .all_values import freedoms, with_conditions
from .mass_action import MassAction, vanishing_factors, without_rates
from .question import Question
from .reduced import about_core, left_out, set_aside


def verdicts(question: Question) -> Iterator[Verdict]:
    """Try the whole model, then its core. A stronger relation has decided polynomial ODEs."""
    aside = set_aside(question) if Relation.REDUCED in question.options.allow else None
    core_is_polynomial = core_of(question.loaded, aside).dynamics.system is not None
    if question.loaded.dynamics.system is None:
        whole = _attempt(question, None)
        if not core_is_polynomial or whole.status is not Status.UNSUPPORTED:
            yield whole
    if aside and not core_is_polynomial:
        yield _attempt(question, aside)


def claim(question: Question, verdict: Verdict) -> Claim | None:
    answer = verdict.answer
    if not isinstance(answer, Realization):
        return mass_action.claim(question, verdict)
    if question.options.keep_parameters:
        return None  # its terms are not those that the checker reads
    shares: dict[tuple[Complex, Factor], dict[Edge, Rational]] = defaultdict(dict)
    for edge, coefficients in answer.coefficients.items():
        for factor, k in coefficients.items():
            shares[edge[0], factor][edge] = k
    return replace(mass_action.bare_claim(question, verdict), shares=tuple(shares.values()))


def structures(question: Question, densest: Verdict) -> Iterator[Verdict]:
    assert densest.system
    for answer in _search(about_core(question, densest.set_aside), densest.system).every():
        yield replace(densest, answer=without_rates(answer))


def _attempt(question: Question, aside: SetAside | None) -> Verdict:
    try:
        verdict = _verdict(about_core(question, aside))
    except Unsupported as error:
        verdict = stopped(Relation.MODULATED, error)
    caveats = verdict.caveats + left_out(question, verdict)
    return replace(verdict, set_aside=aside, caveats=caveats)


def _verdict(question: Question) -> Verdict:
    loaded, options = question.loaded, question.options
    failures: list[Unsupported] = []
    for freedom in freedoms(loaded, options):
        try:
            terms = modulation(loaded.model, freedom.free)
        except Unsupported as error:
            failures.append(error)
            continue
        verdict = _decide(question, terms)
        if verdict.status is Status.FOUND and freedom.free:
            return with_conditions(verdict, loaded, freedom, terms.fixed)
        if verdict.status is Status.FOUND or (terms.is_rational and not freedom.free):
            return verdict
    if loaded.unknowns:
        raise failures[0] if failures else Unsupported(cause=Cause.NO_VALUES, ids=loaded.unknowns)
    return _at_these_values(question)


def _at_these_values(question: Question) -> Verdict:
    """Terms with symbolic factors failed one by one. A proof of "none" needs their sums."""
    loaded = question.loaded
    terms = modulation(loaded.ignoring_events().model)
    if not terms.is_rational:
        raise Unsupported(
            "its terms cannot each be realized on one common graph, but that proves nothing of "
            "rates that are not rational in the species",
            cause=Cause.NON_POLYNOMIAL,
        )
    verdict = _decide(question, terms)
    if verdict.status is Status.NONE:
        return verdict
    if not modulation(loaded.model).is_rational:
        raise Unsupported("events change its rates", cause=Cause.VARYING_RATES)
    return Verdict(relation=Relation.MODULATED, status=Status.UNDECIDED, cause=Cause.TERM_BY_TERM)


def _decide(question: Question, terms: Modulation) -> Verdict:
    if not terms.system.terms:
        raise Unsupported("its ODEs are zero", cause=Cause.NO_DYNAMICS)
    fluxes = question.loaded.fluxes
    written = fluxes.written.complexes if fluxes else ()
    system = replace(terms.system, complexes=tuple(y for y in written if all(n > 0 for _, n in y)))
    search = _search(question, system)
    if isinstance(answer := search.best(), Realization):
        verdict = Verdict(
            relation=Relation.MODULATED,
            status=Status.FOUND,
            answer=without_rates(answer),
            system=system,
            caveats=vanishing_factors(system) + caveat_about(Doubt.COMPLEMENTS, terms.complements),
            bounded_with=terms.bounded_with,
        )
    else:
        steps = tuple(own for step in answer.steps for own in _term_by_term(step, system))
        verdict = mass_action.refuted(
            Relation.MODULATED, search, replace(answer, steps=_to_contradiction(steps, system))
        )
    if any(w.keys() - {UNITY} for own in terms.enclosed.values() for w in own):
        plain = replace(question, options=replace(question.options, keep_parameters=False))
        confirm(claim(plain, verdict), terms.enclosed, system.species)
    return verdict


def _search(question: Question, system: KineticSystem) -> Search:
    return MassAction(question, Relation.MODULATED).search(system, question.options)


def _term_by_term(step: RefutationStep, system: KineticSystem) -> Iterator[RefutationStep]:
    """The search keys a direction by its term's factor and monomial, in one tuple."""
    if not isinstance(step, Direction):
        yield step
        return
    for powers, u in step.directions.items():
        factor = tuple(power for power in powers if power[0] in system.atoms)
        yield TermDirection(powers[len(factor) :], u, factor)


def _to_contradiction(
    steps: tuple[RefutationStep, ...], system: KineticSystem
) -> tuple[RefutationStep, ...]:
    """Cut the steps off after the first that is a contradiction."""
    for number, step in enumerate(steps, 1):
        if isinstance(step, TermDirection):
            own = (t for t in system.terms if (t.monomial, t.factor) == (step.source, step.factor))
            if any(dot(step.u, term.vector.items()) < 0 for term in own):
                return steps[:number]
    return steps
