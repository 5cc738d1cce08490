"""Finds one mass-action network for all values of the parameters that are kept or unset."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from random import Random
from typing import NamedTuple

from sbml_wr.causes import Cause
from sbml_wr.convert.rules.relation import Relation
from sbml_wr.convert.verdict import Caveat, Condition, Doubt, Verdict, caveat_about
from sbml_wr.errors import LimitReached, Unsupported
from sbml_wr.exact.formula import Formula
from sbml_wr.exact.numbers import ONE, Rational
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.model.definition import Model
from sbml_wr.model.options import Options
from sbml_wr.odes.bounds import Bounds
from sbml_wr.odes.parameters import (
    follows,
    free_symbols,
    inputs_of,
    inputs_of_rates,
    stoichiometric_symbols,
    with_values,
)
from sbml_wr.odes.polynomial.extraction import Dynamics, extract
from sbml_wr.odes.polynomial.system import KineticSystem
from sbml_wr.odes.scope import Scope
from sbml_wr.rate_constants.rules.certificate import check_never
from sbml_wr.rate_constants.rules.terms import plain_terms
from sbml_wr.rate_constants.search.network import network_for_all
from sbml_wr.rate_constants.search.region import find_region
from sbml_wr.realization.result import Realization, Refutation
from sbml_wr.realization.rules.certificate import RefutationStep
from sbml_wr.results.certificate import Invalid
from sbml_wr.results.status import Status
from sbml_wr.solvers.solver import Solver

from .mass_action import MassAction
from .question import Question

_MOVED_ALONE = 20  # parameters that are each moved in search of values with no network
_RANDOM_DRAWS = 10  # of all parameters at once, in the same search


class Freedom(NamedTuple):
    """The symbols that stay formulas."""

    free: frozenset[str]
    volumes: bool = True  # whether the compartments' sizes are among them, if parameters are kept


def verdicts(relation: Relation, question: Question) -> Iterator[Verdict]:
    """Look for an equivalent or a conjugate network, at all values if the question needs that."""
    loaded, attempt = question.loaded, MassAction(question, relation)
    if loaded.unknowns or (question.options.keep_parameters and loaded.dynamics.system):
        verdict = _for_all_values(attempt)
    else:
        verdict = attempt.verdict()
    if isinstance(verdict.answer, Refutation) and _asks_for_cycles(attempt):
        proved = _none_at_any_constants(loaded, question.solver, verdict.answer.steps)
        verdict = replace(verdict, any_constants=proved)
    yield verdict


def freedoms(loaded: LoadedModel, options: Options) -> Iterator[Freedom]:
    """Yield the sets of symbols to try as free, from the widest claim to the narrowest."""
    if not options.keep_parameters:
        yield Freedom(frozenset(loaded.unknowns))
        return
    for volumes in (True, False):
        free = frozenset(free_symbols(loaded.model, volumes)).union(loaded.unknowns)
        yield Freedom(free, volumes)
        if unsigned := _of_open_sign(loaded, free):
            yield Freedom(free | unsigned, volumes)


def with_conditions(
    verdict: Verdict, loaded: LoadedModel, freedom: Freedom, orders: tuple[str, ...]
) -> Verdict:
    """Add to a found verdict the values that it holds for. `orders` of reaction stay fixed."""
    assert isinstance(verdict.answer, Realization)
    assert verdict.system
    model, caveats = loaded.model, verdict.caveats
    if not freedom.volumes:
        caveats += (Caveat(Doubt.FIXED_VOLUMES),)
    caveats += caveat_about(Doubt.FIXED_ORDERS, orders)
    if len(freedom.free) > len(loaded.unknowns):
        named = stoichiometric_symbols(model)
        fixed = [
            id for id in named if id not in freedom.free and not follows(model, id, freedom.free)
        ]
        caveats += caveat_about(Doubt.FIXED_STOICHIOMETRIES, sorted(fixed))
    caveats += caveat_about(Doubt.NO_VALUES, loaded.unknowns)
    free = freedom.free - inputs_of(model, orders)
    conditions = [*_signs(loaded, free), *_positive_rates(verdict.system, verdict.answer, free)]
    return replace(verdict, free=free, conditions=(*dict.fromkeys(conditions),), caveats=caveats)


def _for_all_values(attempt: MassAction) -> Verdict:
    loaded, options = attempt.question.loaded, attempt.question.options
    for freedom in freedoms(loaded, options):
        dynamics = extract(Scope(loaded.model), freedom.free, loaded.species)
        if not options.balanced and (
            verdict := attempt.term_by_term(dynamics, options, freedom.free)
        ):
            return with_conditions(verdict, loaded, freedom, dynamics.fixed)
    if verdict := _with_terms_together(attempt, dynamics):
        return with_conditions(verdict, loaded, freedom, dynamics.fixed)
    if loaded.unknowns:
        return _without_values(attempt, dynamics)
    exists = Options(
        require=options.require,
        complexes=options.complexes,
        add_complex=options.add_complex,
        exclude=options.exclude,
    )
    numeric = attempt.at_these_values(exists)
    return _at_other_values(attempt, exists) if numeric.status is Status.FOUND else numeric


def _asks_for_cycles(attempt: MassAction) -> bool:
    """Tell whether a refutation for free rate constants would answer this question too."""
    return attempt.relation is Relation.EQUIVALENT and attempt.question.options.require != "nothing"


def _with_terms_together(attempt: MassAction, dynamics: Dynamics) -> Verdict | None:
    """A network may serve for all values though no term can be realized by itself."""
    options = attempt.question.options
    plain = (options.require, options.objective) == ("weakly-reversible", "dense")
    narrowed = options.exclude or options.core or options.method != "lp"
    if not (plain and _asks_for_cycles(attempt)) or narrowed or dynamics.rounded:
        return None
    if dynamics.system is None or dynamics.system.changes or not dynamics.system.terms:
        return None
    found = _network_for_any_factors(dynamics.system, attempt.question.solver)
    return attempt.found(*found) if found else None


def _without_values(attempt: MassAction, dynamics: Dynamics) -> Verdict:
    if dynamics.system is None:
        raise dynamics.refusal()
    question = attempt.question
    if _asks_for_cycles(attempt) and _none_at_any_constants(question.loaded, question.solver):
        return Verdict(
            relation=attempt.relation, status=Status.NONE, cause=Cause.NO_CYCLE, any_constants=True
        )
    return Verdict(
        relation=attempt.relation,
        status=Status.UNSUPPORTED,
        cause=Cause.NO_VALUES,
        ids=tuple(attempt.question.loaded.unknowns),
    )


def _at_other_values(attempt: MassAction, options: Options) -> Verdict:
    """Terms that fail one by one prove nothing. Values at which there is no network do."""
    question, relation = attempt.question, attempt.relation
    for values in _other_values(question.loaded.model, question.loaded.species):
        moved = replace(question.loaded, model=with_values(question.loaded.model, values))
        with suppress(Unsupported):
            there = MassAction(replace(question, loaded=moved), relation)
            if there.at_these_values(options).status is Status.NONE:
                return Verdict(
                    relation=relation,
                    status=Status.NONE,
                    cause=Cause.OTHER_VALUES,
                    ids=tuple(values),
                    values=values,
                )
    return Verdict(relation=relation, status=Status.UNDECIDED, cause=Cause.TERM_BY_TERM)


def _of_open_sign(loaded: LoadedModel, free: frozenset[str]) -> frozenset[str]:
    """Find the symbols that are computed from the parameters and can take either sign."""
    model = loaded.model
    bounds, found = Bounds(Scope(model), loaded.species, free), set()
    for id in inputs_of_rates(model) - set(loaded.species):
        with suppress(Unsupported):
            if follows(model, id, free) and bounds(id).sign is None:
                found.add(id)
    return frozenset(found)


def _signs(loaded: LoadedModel, free: frozenset[str]) -> Iterator[Condition]:
    """Yield a condition for each free symbol that is negative or has an initial assignment."""
    model, scope = loaded.model, Scope(loaded.model)
    for id in sorted(free & inputs_of_rates(model) - {*loaded.species, *scope.definitions}):
        with suppress(Unsupported):
            value = scope.value(id)
            if value < 0 or id in model.initial_assignments:
                formula: Formula = model.initial_assignments.get(id, id)
                yield Condition(formula, positive=value >= 0)


def _positive_rates(
    system: KineticSystem, answer: Realization, free: frozenset[str]
) -> Iterator[Condition]:
    """Require each rate constant to be positive that could be zero, and so break a cycle."""
    doubtful = {
        name
        for name, atom in system.atoms.items()
        if atom.can_vanish and not atom.changes and atom.formula not in free
    }
    for rate in answer.coefficients.values():
        parts = [tuple(p for p in factor if p[0] in doubtful) for factor in rate]
        if all(parts):
            yield Condition(system.formula(dict.fromkeys(parts, ONE)), positive=True)


def _none_at_any_constants(
    loaded: LoadedModel, solver: Solver, steps: Sequence[RefutationStep] = ()
) -> bool:
    """Whether it is proved that no constants give a weakly reversible equivalent.

    `steps`, which refute one at the model's values, often hold term by term and spare the search.
    """
    with suppress(Unsupported, LimitReached):
        odes = plain_terms(loaded.model, loaded.species)
        with suppress(Invalid):
            check_never(steps, odes)
            return bool(odes.terms)
        return isinstance(find_region(odes.system, solver), Refutation)
    return False


def _network_for_any_factors(
    system: KineticSystem, solver: Solver
) -> tuple[KineticSystem, Realization] | None:
    """Find one network for all positive values of the factors, with the terms taken together."""
    if not all(a.nonnegative and not a.can_vanish for a in system.atoms.values()):
        return None  # the rates divide by the factors
    region = find_region(system, solver)
    if isinstance(region, Refutation) or not region.is_everything(solver):
        return None
    return network_for_all(system, region, solver)


def _other_values(model: Model, variables: tuple[str, ...]) -> Iterator[dict[str, Rational]]:
    """Yield values with one parameter moved far, and then with all of them moved at random."""
    sizes, draw = _sizes(model, variables), Random(0)
    for id in list(sizes)[:_MOVED_ALONE]:
        yield from ({id: sizes[id] * Rational(10) ** n} for n in (3, -3))
    for _ in range(_RANDOM_DRAWS if sizes else 0):
        yield {
            id: x * draw.randint(1, 9) * Rational(10) ** draw.randint(-4, 3)
            for id, x in sizes.items()
        }


def _sizes(model: Model, variables: tuple[str, ...]) -> dict[str, Rational]:
    scope, free = Scope(model), free_symbols(model, volumes=False)
    orders = inputs_of(model, extract(scope, free, variables).fixed)
    movable = free & inputs_of_rates(model) - {*variables, *scope.definitions, *orders}
    sizes = {}
    for id in model.quantities:
        with suppress(Unsupported):
            if id in movable:
                sizes[id] = scope.value(id) or ONE
    return sizes
