"""Steady states in sentences."""

from collections.abc import Iterator

from sbml_wr.english import count, some
from sbml_wr.exact.complexes import dot, show_sum
from sbml_wr.exact.formula import show, symbols
from sbml_wr.exact.numbers import smallest_integers
from sbml_wr.exact.typesetting import infix, is_rounded, short
from sbml_wr.loading.units import Units
from sbml_wr.steady_states.result import TOLERANCE, Contradiction, Steady
from sbml_wr.steady_states.rules.core_odes import CoreOdes, Gap, Unknown
from sbml_wr.steady_states.rules.equations import Description, StateCount, SteadyState

from .checks import STABILITY, for_all, stabilities


def headline(steady: Steady | Unknown) -> str:
    if isinstance(steady, Unknown):
        return f"The steady states are unknown: {why_unknown(steady)}."
    found, read = steady.description, steady.read
    if steady.contradiction:
        why = _contradiction(steady.contradiction, read)
        return f"The {_whose(read)} has no positive steady state{for_all(read)}: {why}."
    if steady.counted and steady.lists_all:
        return _counted(steady, steady.counted)
    if found.status == "implicit":
        left = count(len(found.equations), "equation") if found.equations else "conditions"
        cause = ", as the elimination reached its bound on size" if steady.limited else ""
        return (
            f"The positive steady states of the {_whose(read)} are known only implicitly{cause}: "
            f"what remains is {left} in {_unknowns(found)}."
        )
    claim = f"The {_whose(read)} has exactly one positive steady state"
    if found.free:
        free = some(found.free, most=8)
        claim = f"The {_whose(read)} has formulas in {free} for all its positive steady states"
    if found.conditions:
        totals = read.totals.clause(read.parameters.values())
        claim += f" {totals}" if totals else ""
        return f"{claim}, if its constants meet the conditions. Otherwise there is none."
    return f"{claim}{for_all(read)}."


def _whose(read: CoreOdes) -> str:
    """Name the core by what it leaves out."""
    absent, piling = (some(own, most=2) for own in (read.core.absent, read.core.accumulating))
    aside = [f"with {absent} at zero"] * bool(absent) + [f"leaving out {piling}"] * bool(piling)
    return f"model, {' and '.join(aside)}," if aside else "model"


def _unknowns(found: Description) -> str:
    used = {s for formula in (*found.equations, *found.conditions) for s in symbols(formula)}
    return some([s for s in found.free if s in used], most=8) or "the constants"


def why_unknown(unknown: Unknown) -> str:
    culprits = some(show(formula, 60) for formula in unknown.culprits)
    return {
        Gap.EMPTY_CORE: "on balance, no rate depends on a species that changes",
        Gap.EVENTS: f"events set {culprits} (--ignore-events gives those of the ODEs alone)",
        Gap.CHANGING: f"time or events change the rates, through {culprits}",
        Gap.NOT_RATIONAL: "the method needs rates that are quotients of small polynomials, "
        f"unlike {some(unknown.origins, most=2)}",
        Gap.TOO_LARGE: "the ODEs are larger than the method takes",
        Gap.UNSIGNED: f"the constant {culprits} is not proved to be positive",
    }[unknown.gap]


def _contradiction(why: Contradiction, read: CoreOdes) -> str:
    if why.monotone:
        species = [s for s in read.odes.species if s in why.monotone]
        weights = smallest_integers([why.monotone[s] for s in species])
        if max(weights) < 0:
            weights = [-n for n in weights]
        c = dict(zip(species, weights, strict=True))
        net = {rate: n for rate, w in read.odes.terms.items() if (n := dot(c, w.items()))}
        causes = dict.fromkeys(
            origin
            for rate, n in net.items()
            for origin, share in read.origins[rate].items()
            if dot(c, share.items()) * n > 0
        )
        amount = show_sum(sorted(zip(weights, species, strict=True), key=lambda term: term[0] < 0))
        trend = "rises" if max(net.values()) > 0 else "falls"
        return f"at all positive amounts, {amount} {trend}, through {some(causes)}"
    if why.by_isolation:
        return "no positive root of the resultants of its equations solves them"
    solved = some(why.eliminated, most=8)
    if why.equation is None:
        return f"its equations cannot hold with {solved} all positive and all rates defined"
    equation = infix(why.equation, short)
    if why.equation == 1 or len(equation) > 160:
        equation = "an equation"
    else:
        equation = f"{equation} {'≈' if is_rounded(why.equation) else '='} 0"
    if not solved:
        return f"its equations come to {equation}, which no positive amounts solve"
    return f"eliminating {solved} leaves {equation}, which cannot hold with all amounts positive"


def _counted(steady: Steady, counted: StateCount) -> str:
    n, whose = len(counted.states), _whose(steady.read)
    has_totals = counted.totals or steady.read.totals.ids
    hidden = f" ({some(steady.read.totals.ids)} among them)" if steady.read.totals.ids else ""
    where = f"With the conserved totals of the start{hidden}, the" if has_totals else "The"
    if steady.read.parameters:
        where = f"At its own values{' and totals' if has_totals else ''}, the"
    if not n and counted.complete:
        return f"{where} {whose} has no positive steady state."
    if not n and _are_too_many(steady.description, counted):
        return "The positive steady states form a continuum, in which the totals single out none."
    if not n:
        scope = " with the conserved totals of the start" if has_totals else ""
        return f"A numerical search found no positive steady state{scope}. There may be some."
    reachable = [state for state in counted.states if not state.out_of_reach]
    is_all, within = steady.has_all_within_reach, ""
    if len(reachable) < n or (is_all and not counted.complete):
        bounds = reach_of(steady.at_values) if steady.at_values else ""
        within = f" within its reach ({bounds})" if bounds else " within its reach"
    number = {0: "no positive steady state", 1: "one positive steady state"}.get(len(reachable))
    number = number or f"{len(reachable)} positive steady states"
    amount = ("exactly " if is_all else "at least ") * bool(reachable)
    has = "has" if is_all or reachable else "was found to have"
    text = f"{where} {whose} {has} {amount}{number}{within}{_stability(reachable)}."
    if not is_all:
        return f"{text} The search was numerical, and there may be more."
    if ground := steady.grounds.at_most_one if steady.grounds.completes_count else None:
        solver = ", as decided by z3" if ground.endswith("conditions") else ""
        return f"{text} That there is no other follows from {ground}{solver}."
    return text


def reach_of(read: CoreOdes) -> str:
    """Name the bounds that the model never crosses, such as 1 - M >= 0."""
    return some((f"{name[1:-1]} >= 0" for name in read.barriers()), " and ", 3)


def _are_too_many(found: Description, counted: StateCount) -> bool:
    is_free = found.status == "formulas" and not found.conditions
    return is_free and len(found.free) > len(counted.totals)


def _stability(states: list[SteadyState]) -> str:
    if len(states) == 1:
        word = "of undecided stability" if states[0].stable is None else STABILITY[states[0].stable]
        return f", which is {word}"
    return f": {stabilities(states)}" if states else ""


def in_brief(steady: Steady | Unknown, units: Units) -> list[str]:
    """Say what a modeller needs: how many there are with the start's totals, and what is robust."""
    if isinstance(steady, Unknown):
        return [headline(steady)]
    if steady.contradiction:
        whose = _whose(steady.read)
        present = "all species" if whose == "model" else "all the rest"
        first = (
            f"The {whose} has no positive steady state (one with {present} present)"
            f"{for_all(steady.read)}."
        )
    else:
        first = _counted(steady, steady.counted) if steady.counted else headline(steady)
    is_general = steady.read.parameters and steady.counted and not steady.contradiction
    return [*[headline(steady)] * bool(is_general), first, *_further(steady, units)]


def sentences(steady: Steady | Unknown, units: Units) -> list[str]:
    """The headline, and all else that is to be said in words."""
    if isinstance(steady, Unknown):
        return [headline(steady)]
    said, found = [headline(steady)], steady.description
    if found.status == "formulas" and found.conditions:
        meets = steady.meets_conditions(steady.values({}))
        if meets is not None:
            said.append(f"The model's own values {'meet' if meets else 'fail'} the conditions.")
    if steady.counted and not steady.lists_all and not steady.contradiction:
        said.append(_counted(steady, steady.counted))
    said += _further(steady, units)
    return [*said, probe_message(steady)] if steady.probe else said


def _further(steady: Steady, units: Units) -> Iterator[str]:
    read, counted = steady.read, steady.counted
    boundary = [x for x in counted.boundary if not x.out_of_reach] if counted else []
    if any(state.stable is not None for state in boundary):  # or they may lie in a continuum
        least = "" if counted and counted.boundary_complete else "at least "
        yield (
            f"It has {least}{count(len(boundary), 'steady state')} with some species at zero"
            f"{_stability(boundary)}."
        )
    if signed := steady.signed:
        yield f"States in which {some(signed, ' or ')} is negative were not looked at."
    if read.fixed:
        yield f"This is only at the model's own value of {some(read.fixed, most=8)}."
    if steady.description.free and 0 < len(steady.robust) < len(read.odes.species):
        shown = units.shown({s: x for s, x in steady.robust.items() if x is not None})
        values = [
            f"{s} = {shown[s]:.6g} {units.of(s)}".strip() if s in shown else s
            for s in steady.robust
        ]
        exists = steady.description.status == "formulas" or (counted and counted.states)
        yield (
            f"Absolute concentration robustness: whatever the totals, every positive steady state"
            f"{'' if exists else ', if there is one,'} has the same {some(values, most=6)}."
        )


def probe_message(steady: Steady) -> str:
    if steady.probe is None:
        return "No steady state was tried in tellurium."
    error, failure = steady.probe
    if error is None:
        return f"tellurium could not give the rates at a steady state: {failure}"
    if steady.probe.passed:
        return "Where a steady state was tried in tellurium, the rates are zero up to rounding."
    return (
        f"tellurium has a rate of {error:.1e} of its terms at a steady state, over {TOLERANCE:g}."
    )
