"""The certificate that no positive constants give a weakly reversible equivalent, and its check.

The ODEs are x' = Σ c · v · x^y, with an unknown c > 0 for each term of each rate. The steps are
those of `checker`, with what is asked there of u·w_y asked here of each u·v.
"""

from collections import defaultdict
from collections.abc import Sequence

from sbml_wr.exact.complexes import Complex, Vector, dot
from sbml_wr.exact.enclosed import UNITY
from sbml_wr.exact.numbers import ONE
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.realization.rules.certificate import (
    Closed,
    Direction,
    Monotone,
    RefutationStep,
    read_step,
    write_step,
)
from sbml_wr.realization.rules.checker import Allowed, check_monotone
from sbml_wr.results.certificate import Envelope, Invalid, Json, demand, well_formed

from .free_odes import FreeOdes
from .terms import named_terms

ENVELOPE = Envelope("sbml-wr rates certificate")


def to_json(steps: Sequence[RefutationStep], loaded: LoadedModel) -> Json:
    return ENVELOPE.around({"claim": "never", "steps": [*map(write_step, steps)]}, loaded)


@well_formed()
def from_json(data: Json) -> list[RefutationStep]:
    if data.get("claim") != "never":
        raise ValueError(f"the claim {data.get('claim')!r} is unknown")
    return [read_step(step) for step in data["steps"]]


def replay(loaded: LoadedModel, data: Json) -> FreeOdes:
    """Check the certificate, and return the ODEs of which it is proved. Raises Invalid."""
    steps, odes = from_json(data), named_terms(loaded.model)
    check_never(steps, odes)
    return odes


def check_never(steps: Sequence[RefutationStep], odes: FreeOdes) -> None:
    """The steps must end in a contradiction, or leave no reaction. Raises Invalid."""
    vectors: dict[Complex, list[Vector]] = defaultdict(list)
    for term in odes.terms:
        vectors[term.monomial].append(term.vector)
    produced = {
        y: [{UNITY: {s: ONE for v in own for s, c in v.items() if c > 0}}]
        for y, own in vectors.items()
    }
    allowed = Allowed(produced, list(vectors), ())
    for number, step in enumerate(steps, 1):
        match step:
            case Monotone(u):
                check_monotone(u, [v.items() for own in vectors.values() for v in own])
                return
            case Direction(directions):
                for y, u in directions.items():
                    gains = {t: dot(u, t) - dot(u, y) for t in allowed.of(y)}
                    changes = [dot(u, v.items()) for v in vectors[y]]
                    rising = all(gain >= 0 for gain in gains.values())
                    demand(rising, f"in step {number}, a reaction lowers u·x")
                    demand(max(changes) <= 0, f"in step {number}, a term raises u·x")
                    if any(changes):
                        return
                    allowed[y] = [{t for t, gain in gains.items() if not gain}]
            case Closed(complexes):
                inside = set(complexes)
                demand(all(allowed.of(y) <= inside for y in inside), f"step {number} can be left")
                allowed.close(inside)
            case _:
                raise Invalid(f"the rule of step {number} does not hold for free constants")
    demand(not any(map(allowed.of, vectors)), "the steps end in no contradiction")
