"""Whether two models have the same ODEs, up to a scaling that one of them states."""

import random
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from ..domain.complexes import Complex, Vector, make_complex, show_monomial
from ..domain.formula import TIME, walk
from ..domain.model import Event, Kind, Model
from ..domain.numbers import ONE, ZERO, Rational, brief, rational, real_power, to_float
from ..domain.system import KineticSystem
from ..errors import Unsupported
from .assembly import at_start
from .events import pair_events, switch_times
from .extraction import extract
from .processes import processes
from .scope import Scope
from .twins import RELATIVE, Mismatch, Twin, Values, random_amounts, scope_at

ABSOLUTE = Rational(1, 10**12)  # for a zero, as a share of the largest on its monomial
_STATES = 5
_SWITCHES = 24  # events and times after which the ODEs are compared again

Odes = dict[Complex, Vector]
Sizes = dict[Complex, Rational]


@dataclass(frozen=True)
class Comparison:
    method: str | None  # "coefficients", "rates at random states", or None if neither can be had
    max_relative_error: float = 0.0


def compare_odes(
    a: Model, b: Model, twins: Mapping[str, Twin], parameters: Mapping[str, str]
) -> Comparison:
    """Compare at the start, after events, at later times, and with `parameters` changed in both.

    `parameters` maps ids of the first model to ids of the second. Raises Mismatch.
    """
    method, worst = None, ZERO
    plain = a.without_events(), b.without_events()
    states = zip(plain, random_amounts(Scope(a), twins, random.Random(0)), strict=True)
    with suppress(Unsupported):
        _observables([scope_at(model, amounts, {}, ZERO) for model, amounts in states])
    for given, renamed, time in _settings(a, b, twins, parameters):
        odes = [
            _coefficients(Scope(plain[0], given, time), tuple(twins)),
            _coefficients(Scope(plain[1], renamed, time), tuple(t.id for t in twins.values())),
        ]
        if odes[0] is not None and odes[1] is not None:
            method = method or "coefficients"
            first = {term.monomial: term.vector for term in odes[0].terms}
            worst = max(worst, _compare_coefficients(first, *_unscaled(odes[1], twins)))
            continue
        for error in _compare_rates(plain, (given, renamed), time, twins):
            method, worst = "rates at random states", max(worst, error)
    return Comparison(method, to_float(worst))


def _settings(
    a: Model, b: Model, twins: Mapping[str, Twin], parameters: Mapping[str, str]
) -> Iterator[tuple[Values, Values, Rational]]:
    """What is given to the first model and to the second, and the time."""
    pairs = pair_events(a, b, twins)
    yield {}, {}, ZERO
    if parameters:
        draw, start = random.Random(0), Scope(a)
        moved = {id: start.value(id) * Rational(draw.randint(50, 200), 100) for id in parameters}
        yield moved, {parameters[id]: value for id, value in moved.items()}, ZERO
    seen: list[tuple[Values, Values]] = [({}, {})]
    given = seen[0]
    for first, second in pairs:
        given = (
            _after(first, Scope(a, given[0]), given[0], twins),
            _after(second, Scope(b, given[1]), given[1], {twin.id for twin in twins.values()}),
        )
        if given not in seen and len(seen) <= _SWITCHES:
            seen.append(given)
            yield *given, ZERO
    laws = (r.law for model in (a, b) for r in model.reactions if r.law is not None)
    rules = (f for m in (a, b) for f in (*m.assignment_rules.values(), *m.rate_rules.values()))
    if any(TIME in walk(formula) for formula in (*rules, *laws)):
        for time in [0.7, *switch_times(a, b)[:_SWITCHES]]:
            yield {}, {}, rational(time) * Rational(101, 100)


def _after(event: Event, scope: Scope, before: Values, variables: Collection[str]) -> Values:
    after = dict(before)
    for target, value in event.assignments:
        if target not in variables:
            with suppress(Unsupported):
                after[target] = scope.value(value)
    return after


def _observables(scopes: Sequence[Scope]) -> None:
    """Raises Mismatch if rules give a species of both models two different values."""
    a, b = (scope.model for scope in scopes)
    for id in a.assignment_rules:
        if (
            id in b.assignment_rules
            and a.quantities[id].kind is b.quantities[id].kind is Kind.SPECIES
        ):
            with suppress(Unsupported):
                x, y = (scope.value(id) for scope in scopes)
                if abs(x - y) > RELATIVE * abs(x):
                    raise Mismatch(
                        f"at a random state the rule for {id} gives {brief(x)} in the first model "
                        f"and {brief(y)} in the second"
                    )


def _coefficients(scope: Scope, variables: tuple[str, ...]) -> KineticSystem | None:
    system = extract(scope, variables=variables).system
    return system and at_start(system)


def _unscaled(system: KineticSystem, twins: Mapping[str, Twin]) -> tuple[Odes, Sizes]:
    """The second model's ODEs in the first's variables, and each monomial's largest part."""
    back = {twin.id: Twin(id, twin.factor) for id, twin in twins.items()}
    odes, sizes = {}, {}
    for term in system.terms:
        scale = ONE
        for species, n in term.monomial:
            scale /= real_power(back[species].factor, n)
        y = make_complex({back[s].id: n for s, n in term.monomial})
        odes[y] = {back[s].id: back[s].factor * scale * c for s, c in term.vector.items()}
        parts = (back[s].factor * c for part in term.origins.values() for s, c in part.items())
        sizes[y] = scale * max(map(abs, parts))
    return odes, sizes


def _compare_coefficients(first: Odes, second: Odes, sizes: Sizes) -> Rational:
    worst = ZERO
    for monomial in first | second:
        v, w = first.get(monomial, {}), second.get(monomial, {})
        largest = max(map(abs, v.values())) if v else sizes[monomial]
        for species in v | w:
            x, y = v.get(species, ZERO), w.get(species, ZERO)
            if x and y:
                error, limit = abs(x - y) / abs(x), RELATIVE
            else:  # rounding may leave a trace on one side, but may not remove a real term
                error, limit = (abs(y) / largest, ABSOLUTE) if y else (ONE, RELATIVE)
            if error > limit:
                raise Mismatch(
                    f"the coefficient of {show_monomial(monomial)} in {species}' is "
                    f"{to_float(x):.12g} in the first model and {to_float(y):.12g} in the second"
                )
            worst = max(worst, error)
    return worst


def _compare_rates(
    models: tuple[Model, Model],
    given: tuple[Values, Values],
    time: Rational,
    twins: Mapping[str, Twin],
) -> Iterator[Rational]:
    """The error at each random state at which both right-hand sides have a value."""
    draw = random.Random(0)
    for _ in range(_STATES):
        try:
            start = Scope(models[0], given[0], time)
            state, other = random_amounts(start, twins, draw)
            first, gross = _rates(models[0], given[0], time, state)
            second, _ = _rates(models[1], given[1], time, other)
        except Unsupported:
            continue
        worst = ZERO
        for id, twin in twins.items():
            x, y = first[id], twin.factor * second[twin.id]
            if abs(x - y) > RELATIVE * abs(x) + ABSOLUTE * gross[id]:
                raise Mismatch(
                    f"at a random state {id}' is {brief(x)} in the first model and differs by "
                    f"{brief(y - x)} in the second"
                )
            worst = max(worst, abs(x - y) / (gross[id] or ONE))
        yield worst


def _rates(model: Model, given: Values, time: Rational, amounts: Values) -> tuple[Vector, Vector]:
    """The net rate of each amount, and the sum of the sizes of its parts."""
    if model.obstacles or model.algebraic_rules or any(r.fast for r in model.reactions):
        raise Unsupported("not a system of ODEs")
    scope = scope_at(model, amounts, given, time)
    net: Vector = defaultdict(Rational)
    gross: Vector = defaultdict(Rational)
    for process in processes(model, amounts):
        rate = scope.value(process.law()) if process.change else ZERO
        for species, n in process.change.items():
            net[species] += scope.value(n) * rate
            gross[species] += abs(scope.value(n) * rate)
    return net, gross
