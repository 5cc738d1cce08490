"""Steady states in sentences."""

from sbml_wr.english import count, some
from sbml_wr.exact.complexes import dot, show_sum
from sbml_wr.exact.formula import show, symbols
from sbml_wr.exact.numbers import smallest_integers
from sbml_wr.exact.typesetting import infix, is_rounded, short
from sbml_wr.steady_states.result import TOLERANCE, Contradiction, Steady
from sbml_wr.steady_states.rules.core_odes import CoreOdes, Gap, Unknown
from sbml_wr.steady_states.rules.equations import Description, StateCount, SteadyState

from .checks import for_all


def headline(steady: Steady | Unknown) -> str:
    if isinstance(steady, Unknown):
        return f"The steady states are unknown: {_gap(steady)}."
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
        claim = f"Formulas in {free} give all positive steady states of the {_whose(read)}"
    if found.conditions:
        totals = read.totals.clause(read.parameters.values())
        claim += f" {totals}" if totals else ""
        return f"{claim}, if its constants meet the conditions. Otherwise there is none."
    return f"{claim}{for_all(read)}."


def _whose(read: CoreOdes) -> str:
    return "core" if read.core.absent or read.core.accumulating else "model"


def _unknowns(found: Description) -> str:
    used = {s for formula in (*found.equations, *found.conditions) for s in symbols(formula)}
    return some([s for s in found.free if s in used], most=8) or "the constants"


def _gap(unknown: Unknown) -> str:
    culprits = some(show(formula, 60) for formula in unknown.culprits)
    return {
        Gap.EMPTY_CORE: "no rate depends on a species that changes",
        Gap.EVENTS: f"events set {culprits} (--ignore-events gives those of the ODEs alone)",
        Gap.CHANGING: f"time or events change the rates, through {culprits}",
        Gap.NOT_RATIONAL: "formulas need rates that are quotients of polynomials of bounded size, "
        f"unlike that of {some(unknown.origins)}",
        Gap.TOO_LARGE: "the core's ODEs pass the bound on size",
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
    where = "With the conserved totals of the start, the" if has_totals else "The"
    if steady.read.parameters:
        where = f"At its own values{' and totals' if has_totals else ''}, the"
    if not n and counted.complete:
        return f"{where} {whose} has no positive steady state."
    if not n and _are_too_many(steady.description, counted):
        return (
            "There are more free species than conserved totals, so the start need not single out "
            "any of these states."
        )
    if not n:
        scope = " with the conserved totals of the start" if has_totals else ""
        return f"A numerical search found no positive steady state{scope}. There may be some."
    number = "one positive steady state" if n == 1 else f"{n} positive steady states"
    text = f"{where} {whose} has {'exactly' if counted.complete else 'at least'} {number}"
    reachable = [state for state in counted.states if not state.out_of_reach]
    if len(reachable) < n:
        bounds = some((f"{name[1:-1]} >= 0" for name in steady.barriers), " and ")
        text += f". But it keeps {bounds}, and that leaves {len(reachable) or 'none'} of them"
    more = "" if counted.complete else " The search was numerical, and there may be more."
    return f"{text}{_stability(reachable)}.{more}"


def _are_too_many(found: Description, counted: StateCount) -> bool:
    return found.status == "formulas" and len(found.free) > len(counted.totals)


def _stability(states: list[SteadyState]) -> str:
    verdicts = [state.stable for state in states]
    kinds = {True: "stable", False: "unstable", None: "of undecided stability"}
    if len(states) == 1:
        return f", which is {kinds[verdicts[0]]}"
    tally = ", ".join(f"{verdicts.count(v)} {kind}" for v, kind in kinds.items() if v in verdicts)
    return f": {tally}" if tally else ""


def sentences(steady: Steady | Unknown) -> list[str]:
    """The headline, and what else is to be said in words."""
    if isinstance(steady, Unknown):
        return [headline(steady)]
    said = [headline(steady)]
    found, read = steady.description, steady.read
    if read.core.absent:
        said.append(f"All this is with {some(read.core.absent)} kept at zero.")
    if read.fixed:
        said.append(f"This is only at the model's own value of {some(read.fixed, most=8)}.")
    if found.status == "formulas" and found.conditions:
        meets = steady.meets_conditions(steady.values({}))
        if meets is not None:
            said.append(f"The model's own values {'meet' if meets else 'fail'} the conditions.")
    if steady.robust and found.free:
        amounts = [s if x is None else f"{s} = {x:.6g}" for s, x in steady.robust.items()]
        exists = found.status == "formulas" or (steady.counted and steady.counted.states)
        if len(steady.robust) < len(read.odes.species):
            said.append(
                f"Absolute concentration robustness{'' if exists else ', if there are any'}: "
                f"all positive steady states have the same amount of {some(amounts, most=12)}."
            )
    if steady.counted and not steady.lists_all:
        said.append(_counted(steady, steady.counted))
    if steady.probe:
        said.append(probe_message(steady))
    return said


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
