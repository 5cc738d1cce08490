"""Inputs that time or events drive, and what is left of them late in a run."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

from sbml_wr.exact.complexes import add
from sbml_wr.exact.expressions import FALSE, TRUE, Box
from sbml_wr.exact.formula import TIME, Apply, Formula, monomial
from sbml_wr.exact.intervals import INF, Interval, between
from sbml_wr.exact.numbers import ONE, ZERO, Rational
from sbml_wr.limits import Budget
from sbml_wr.model.definition import Event
from sbml_wr.odes.field import CLOCK, VectorField
from sbml_wr.odes.polynomial.system import Factor
from sbml_wr.odes.rational.orthant import is_finite
from sbml_wr.odes.rational.terms import Coefficient, RationalSystem, Start

_LATE = between(Rational(10**100), INF)  # any time would do; a later one decides more


def with_bounded_inputs(system: RationalSystem) -> RationalSystem:
    """Take time^n and 1/(K + time^n) as one input, since only their product is bounded."""
    return _joined(system, lambda factor: not is_finite(system, factor), {})


def late_system(system: RationalSystem, positive: Collection[str]) -> RationalSystem | None:
    """Give the ODEs from a late time on, or None if no input is proved to settle.

    The amounts are then unknown, but nonnegative, and those in `positive` are above zero.
    """
    laws = system.laws
    if not system.jumps and not any(atom.is_driven for atom in system.atoms.values()):
        return None
    box = {CLOCK: _LATE, **_last_values(laws)}
    lasting = {
        s for e in laws.scope.model.events if not _ends(laws, e, box) for s, _ in e.assignments
    }
    late = _joined(system, lambda factor: len(factor) > 1 or factor[0][1] != 1, box)
    atoms, off = dict(late.atoms), set()
    for name, atom in late.atoms.items():
        if atom.is_driven:
            expression = laws.expression(atom.formula)
            span = expression.over(laws.orthant | box, Budget(0))
            if span == FALSE:
                off.add(name)
            atoms[name] = atom = _within(atom, span)
            if not atom.species and atom.nonnegative and expression.fades(CLOCK):
                atoms[name] = atom._replace(high=ZERO)  # it bounds the limit, and rules ask no more
    jumps = {s: safe for s, safe in system.jumps.items() if s in lasting}
    if jumps == system.jumps and atoms == system.atoms:
        return None
    terms = [t for t in late.terms if not any(name in off and n > 0 for name, n in t.factor)]
    start = {s: Start(None, 1 if s in positive else None, True) for s in system.species}
    return replace(late, terms=tuple(terms), atoms=atoms, jumps=jumps, start=start)


def _joined(
    system: RationalSystem, is_wanted: Callable[[Factor], bool], box: Box
) -> RationalSystem:
    """Replace the inputs of a term by one atom for their product, if that is bounded in a box."""
    inputs = {name for name, atom in system.atoms.items() if atom.is_driven and not atom.species}
    atoms, terms = dict(system.atoms), []
    for term in system.terms if inputs else ():
        own = tuple((name, n) for name, n in term.factor if name in inputs)
        if own and is_wanted(own):
            formula = monomial(ONE, [(atoms[name].formula, n) for name, n in own])
            span = system.laws.expression(formula).over(box, Budget(0))
            if span.is_bounded and span.low >= 0:
                blank = Coefficient(
                    formula, None, True, frozenset(), False, False, False, is_driven=True
                )
                atoms[name := f"#{own}"] = _within(blank, span)
                term = replace(term, factor=add(add(term.factor, own, -1), [(name, 1)]))
        terms.append(term)
    if len(atoms) == len(system.atoms):
        return system
    return replace(system, terms=tuple(terms), atoms=atoms, is_sharpened=True)


def _within(atom: Coefficient, span: Interval) -> Coefficient:
    """Add to what is known of an atom that it lies in an interval."""
    if not span.defined:
        return atom
    lows = [x for x in (atom.low, span.low) if isinstance(x, Rational)]
    highs = [x for x in (atom.high, span.high) if isinstance(x, Rational)]
    return atom._replace(
        nonnegative=atom.nonnegative or span.low >= 0,
        finite=atom.finite or span.is_bounded,
        positive=atom.positive or span.has_positive_floor,
        low=max(lows, default=None),
        high=min(highs, default=None),
    )


def _ends(laws: VectorField, event: Event, box: Box) -> bool:
    """An event stops firing if its trigger stops changing. Its values must have been finite."""
    values = (laws.span(value) for s, value in event.assignments if s in laws.variables)
    trigger = laws.expression(event.trigger).over(box, Budget(0))
    return trigger in (TRUE, FALSE) and all(value.defined for value in values)


def _last_values(laws: VectorField) -> Mapping[str, Interval]:
    """Find the inputs that only events at fixed times set, with what the last of those gives."""
    settings: dict[str, list[tuple[Rational | None, Formula]]] = {}
    quantities = laws.scope.model.quantities
    for event in laws.scope.model.events:
        time = _fixed_time(laws, event)
        for s, value in event.assignments:
            if s in quantities and s not in laws.variables and laws.volume(s) == ONE:
                settings.setdefault(s, []).append((time, value))
    found = {}
    for s, own in settings.items():
        times = [time for time, _ in own if time is not None]
        if len(times) == len(own) and times.count(max(times)) == 1:
            last = laws.expression(dict(own)[max(times)])
            if not last.uses and (span := last.over({}, Budget(0))).defined:
                found[s] = span
    return found


def _fixed_time(laws: VectorField, event: Event) -> Rational | None:
    """Find the time of an event that is sure to fire once, after the start and with no delay."""
    match event.trigger:
        case Apply("gt" | "geq", (clock, level)) | Apply("lt" | "leq", (level, clock)):
            time = laws.expression(level).over({}, Budget(0))
            if clock == TIME and event.delay is None and 0 < time.low == time.high:
                return Rational(time.low)
    return None
