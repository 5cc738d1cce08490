"""A translation keeps the model's own rate laws, and moves its reactions to other complexes."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from sbml_wr.causes import Cause
from sbml_wr.convert.rewriting import with_translation
from sbml_wr.convert.rules.negativity import with_orthant_examined
from sbml_wr.convert.rules.relation import Relation
from sbml_wr.convert.verdict import Caveat, Doubt, Translation, Verdict, caveat_about
from sbml_wr.errors import InputError, Unsupported
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.model.draft import Rewritten
from sbml_wr.odes.fluxes.directions import find_fluxes
from sbml_wr.odes.fluxes.system import FluxSystem, Reading
from sbml_wr.odes.parameters import free_symbols, inputs_of, stoichiometric_symbols
from sbml_wr.odes.scope import Scope
from sbml_wr.realization.result import Refutation
from sbml_wr.realization.rules.certificate import Claim, Monotone, Placed, Placement
from sbml_wr.results.status import Status

from .question import Question
from .translation.translator import find_translation, refute_translation


def verdicts(question: Question) -> Iterator[Verdict]:
    yield _verdict(question)


def claim(question: Question, verdict: Verdict) -> Claim | None:
    answer, system = verdict.answer, verdict.fluxes
    if answer is None or system is None:
        return None
    reading = system.reading
    if isinstance(answer, Refutation):
        placement = Placement(reading._replace(trusts_flags=False))
        return Claim("translated", "weakly-reversible", False, answer.steps, placement=placement)
    assert isinstance(answer, Translation)
    fluxes = tuple(Placed(flux.key, edge, flux.scale) for flux, edge in answer.placement)
    return Claim("translated", "weakly-reversible", True, placement=Placement(reading, fluxes))


def output_models(loaded: LoadedModel, verdict: Verdict) -> Iterator[Rewritten]:
    assert isinstance(verdict.answer, Translation)
    yield with_translation(loaded.model, verdict.answer)


def structures(question: Question, densest: Verdict) -> Iterator[Verdict]:
    raise InputError("Translations cannot be listed: there are infinitely many.")


def _verdict(question: Question) -> Verdict:
    loaded = question.loaded
    system = _fluxes(loaded, question.options.keep_parameters)
    answer = find_translation(system, question.solver, question.options.objective == "deficiency")
    if isinstance(answer, Translation):
        return _found(question, system, answer)
    if not system.assumptions:
        return _none(loaded, system, answer)
    cautious = _read(loaded, Reading(trusts_flags=False, free=system.reading.free))
    if proved := refute_translation(cautious, question.solver):
        return _none(loaded, cautious, proved)
    return Verdict(
        relation=Relation.TRANSLATED,
        status=Status.UNDECIDED,
        cause=Cause.SIGN_UNPROVED,
        ids=tuple(a.id for a in system.assumptions if a.one_way),
        fluxes=system,
    )


def _fluxes(loaded: LoadedModel, keep_parameters: bool) -> FluxSystem:
    if not keep_parameters:
        return _read(loaded, Reading(free=frozenset(loaded.unknowns)))
    try:
        return _read(loaded, Reading(free=_kept(loaded, volumes=True)))
    except Unsupported:  # a size may not be positive at other values
        return _read(loaded, Reading(free=_kept(loaded, volumes=False)))


def _kept(loaded: LoadedModel, volumes: bool) -> frozenset[str]:
    model = loaded.model
    fixed = inputs_of(model, stoichiometric_symbols(model)).union(loaded.species)
    return frozenset(free_symbols(model, volumes) - fixed).union(loaded.unknowns)


def _read(loaded: LoadedModel, reading: Reading) -> FluxSystem:
    """Find the fluxes, and mark as dormant those that need other values of the parameters."""
    if reading == Reading() and loaded.fluxes:
        return loaded.fluxes
    system = find_fluxes(Scope(loaded.model), reading)
    if not reading.free or loaded.unknowns:
        return system
    present: set[tuple[str, bool]] = set()
    with suppress(Unsupported):  # all rates may be zero now
        present = {flux.key for flux in _read(loaded, reading._replace(free=frozenset())).fluxes}
    return replace(system, dormant=tuple(f for f in system.fluxes if f.key not in present))


def _found(question: Question, system: FluxSystem, answer: Translation) -> Verdict:
    loaded, free = question.loaded, system.reading.free
    caveats = caveat_about(Doubt.LEFT_OUT, system.idle)
    if question.options.keep_parameters:
        fixed = sorted(stoichiometric_symbols(loaded.model))
        caveats += caveat_about(Doubt.FIXED_STOICHIOMETRIES, fixed)
        if free != _kept(loaded, volumes=True):
            caveats += (Caveat(Doubt.FIXED_VOLUMES),)
    return Verdict(
        relation=Relation.TRANSLATED,
        status=Status.FOUND,
        answer=answer,
        fluxes=system,
        free=free,
        counts_idle=bool(system.dormant),
        caveats=caveats + caveat_about(Doubt.NO_VALUES, loaded.unknowns),
    )


def _none(loaded: LoadedModel, system: FluxSystem, answer: Refutation) -> Verdict:
    [step] = answer.steps
    assert isinstance(step, Monotone)
    return Verdict(
        relation=Relation.TRANSLATED,
        status=Status.NONE,
        cause=Cause.MONOTONE_SUM,
        ids=tuple(step.u),
        answer=answer,
        fluxes=with_orthant_examined(Scope(loaded.model), system, step),
        counts_idle=bool(system.dormant),
        caveats=caveat_about(Doubt.LEFT_OUT, system.idle),
    )
