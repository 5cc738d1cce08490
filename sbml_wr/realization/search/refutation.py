"""The shortest proof that we can find that no realization exists."""

from collections.abc import Sequence

from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.numbers import ONE, smallest_integers
from sbml_wr.odes.polynomial.system import KineticSystem, Term
from sbml_wr.realization.rules.steps import Direction, Monotone, OneWay, Step
from sbml_wr.solvers.cone import Cone
from sbml_wr.solvers.solver import Solver
from sbml_wr.solvers.support import resolve

from .dense import ExactProcedures
from .explanation import explain

_FAILURES = 20  # of one round, that are traced back


def obvious_refutation(system: KineticSystem, require: str) -> Step | None:
    """What the signs of the ODEs show, for any complexes and any scaling."""
    for term in system.terms:
        present = dict(term.monomial)
        for species, c in term.vector.items():
            if c < 0 and species not in present:
                return Direction({term.monomial: {species: ONE}})
    return None if require == "nothing" else one_sided([term.vector for term in system.terms])


def shortest_refutation(
    procedures: ExactProcedures, solver: Solver, terms: Sequence[Term] = ()
) -> tuple[Step, ...]:
    """`terms` are those that each have a positive multiplier, if not the system's own."""
    proofs = [_steps(procedures, n) for n in range(min(_FAILURES, len(procedures.failures)))]
    best = min(proofs, key=_length)
    if _length(best) > 4 and procedures.problem.require != "nothing":
        vectors = [term.vector for term in terms or procedures.problem.system.terms]
        if (monotone := find_monotone(vectors, solver)) and len(monotone.u) < _length(best):
            return (monotone,)
    return best


def find_monotone(vectors: Sequence[Vector], solver: Solver) -> Monotone | None:
    """Stiemke's alternative: there is one unless a positive combination of the vectors is 0."""
    if plain := one_sided(vectors):
        return plain
    species = list(dict.fromkeys(s for vector in vectors for s in vector))
    row = {s: i for i, s in enumerate(species)}
    cone = Cone([{row[s]: c for s, c in vector.items()} for vector in vectors])
    resolve([cone], solver)
    zeros = [j for j, value in enumerate(cone.point()) if not value]
    if not zeros:
        return None
    u = min((cone.separator([j]) for j in zeros[:_FAILURES]), key=len)
    rows = sorted(u)
    entries = smallest_integers([u[r] for r in rows])
    return Monotone({species[r]: entry for r, entry in zip(rows, entries, strict=True)})


def one_sided(vectors: Sequence[Vector]) -> Monotone | None:
    """A species that only rises, or only falls."""
    rising = {s: None for vector in vectors for s, c in vector.items() if c > 0}
    falling = {s: None for vector in vectors for s, c in vector.items() if c < 0}
    for own, other, sign in ((rising, falling, ONE), (falling, rising, -ONE)):
        for species in own:
            if species not in other:
                return Monotone({species: sign})
    return None


def _steps(procedures: ExactProcedures, failure: int) -> tuple[Step, ...]:
    steps: list[Step] = []
    for inference in explain(procedures, procedures.failures[failure]):
        if not (steps and steps[-1] == inference.step == OneWay()):
            steps.append(inference.step)
    return tuple(steps)


def _length(steps: Sequence[Step]) -> int:
    """Roughly how much there is to read."""
    directions = [u for s in steps if isinstance(s, Direction) for u in s.directions.values()]
    return 2 * len(steps) + sum(map(len, directions))
