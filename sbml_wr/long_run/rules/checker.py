"""Judges a certificate of `analyze` against a model. It imports none of the search."""

from collections.abc import Iterator
from typing import NamedTuple

from sbml_wr.errors import LimitReached
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.model.definition import Model
from sbml_wr.odes.parameters import free_symbols
from sbml_wr.odes.rational.reading import Reading
from sbml_wr.results.certificate import Invalid, Json, demand
from sbml_wr.steady_states.rules.checker import Confirmed, judge_steady_states

from .certificate import Certificate, from_json
from .fates import Facts, Generality
from .knowledge import Knowledge
from .steps import apply

_ORDER = list(Generality)


class Replayed(NamedTuple):
    certificate: Certificate
    stages: list[Knowledge]
    steady: Confirmed | None


def reading_of(model: Model, keep_parameters: bool, thorough: bool = True) -> Reading:
    """A species that reactions name and leave at zero is read too, so that it is called absent."""
    named = {s for r in model.reactions for s, _ in (*r.reactants, *r.products)}
    defined = {*model.assignment_rules, *model.initial_assignments, *model.event_targets()}
    quantities = [model.quantities[s] for s in named - defined if s in model.quantities]
    idle = [q.id for q in quantities if q.value == 0 and not (q.boundary or q.constant)]
    free = free_symbols(model, volumes=False) if keep_parameters else ()
    return Reading(model, free, idle, thorough=thorough)


def replay(loaded: LoadedModel, data: Json, claims_more: bool = False) -> Replayed:
    """Check the claims on the long run and on steady states. Raises Invalid."""
    certificate, steady = from_json(data), None
    claims = any(certificate.claims.values()) or bool(certificate.steady_states)
    demand(claims or claims_more, "it claims nothing")
    try:
        facts = Facts()
        # A proof is replayed on the reading that its version had, since more can change the terms.
        reading = reading_of(loaded.model, certificate.keep_parameters, data["version"] != 1)
        stages = list(_replayed(reading, certificate, facts))
        _check_claims(certificate, facts)
        if certificate.steady_states is not None:
            steady = judge_steady_states(loaded.model, certificate.steady_states)
    except LimitReached as limit:
        raise Invalid(str(limit)) from None
    return Replayed(certificate, stages, steady)


def _replayed(reading: Reading, certificate: Certificate, facts: Facts) -> Iterator[Knowledge]:
    plain = other = reading.plain
    if certificate.complements:
        named = {s for form in certificate.complements.values() for s, _ in form.weights}
        demand(named <= set(plain.species), "a complement holds what is no species of the model")
        other = reading.with_complements(certificate.complements)
    ranks = [_ORDER.index(stage.generality) for stage in certificate.stages]
    demand(ranks == sorted(ranks), "a stage rests on one that holds for less")
    for n, stage in enumerate(certificate.stages, 1):
        known = Knowledge(other if stage.has_complements else plain, stage.generality, facts)
        yield known
        if stage.is_late:
            if (late := known.late()) is None:
                raise Invalid(f"stage {n} is about inputs that have settled, and none is proved to")
            known = late
        for m, step in enumerate(stage.steps, 1):
            try:
                apply(known, step)
            except Invalid as fault:
                raise Invalid(f"in step {m} of stage {n}, {fault}") from None


def _check_claims(certificate: Certificate, facts: Facts) -> None:
    for s, claims in certificate.claims.items():
        for fact, generality in claims.items():
            ground = facts[fact].get(s)
            proved = ground and _ORDER.index(ground.generality) <= _ORDER.index(generality)
            demand(bool(proved), f'no step proves "{fact}" of {s}, or not for as much as is said')
