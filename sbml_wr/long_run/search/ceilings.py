"""The numeric bounds that follow from the steps of a proof, for the model's own run."""

from collections.abc import Sequence

from sbml_wr.exact.complexes import Vector
from sbml_wr.exact.numbers import ZERO, Rational
from sbml_wr.long_run.rules.fates import Generality, Rule
from sbml_wr.long_run.rules.knowledge import Knowledge, Span

from .prover import Prover


def find_ceilings(provers: Sequence[Prover]) -> dict[str, Rational]:
    found: dict[str, Rational] = {}
    steps = [step for p in provers for step in p.steps]
    sums = [c for step in steps if step.rule in (Rule.MONOTONE, Rule.LIMITS) for c in step.sums]
    for known in (p.known for p in provers if p.known.generality is Generality.THESE):
        for c in sums:
            for s, most in _ceilings(known, c).items():
                found[s] = min(most, found.get(s, most))
    return found


def find_spans(provers: Sequence[Prover]) -> dict[str, Span]:
    found: dict[str, Span] = {}
    for known in (p.known for p in provers):
        for s, (low, high) in known.limits.items():
            if s in known.bounded:
                old = found.get(s, (low, high))
                found[s] = max(low, old[0]), min(high, old[1])
    return found


def _ceilings(known: Knowledge, whole: Vector) -> dict[str, Rational]:
    c = {s: weight for s, weight in whole.items() if s not in known.core.absent}
    if not c or min(c.values()) < 0 or not c.keys() <= known.continuous.keys() or known.rising(c):
        return {}
    amounts = {s: a for s in c if (a := known.system.start[s].amount) is not None}
    total = sum((c[s] * amount for s, amount in amounts.items()), ZERO)
    return {s: total / c[s] for s in c} if len(amounts) == len(c) else {}
