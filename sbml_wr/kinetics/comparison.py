"""Whether two models have the same ODEs, up to a scaling that one of them states."""

import random
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ..domain.complexes import Complex, Vector, make_complex, show_monomial
from ..domain.formula import TIME, Apply, Formula, symbols, walk
from ..domain.model import Model
from ..domain.numbers import ONE, ZERO, Rational, brief, rational, real_power, to_float
from ..domain.system import KineticSystem
from ..errors import Unsupported
from .assembly import at_start
from .expansion import Expansion, as_quotient
from .extraction import extract
from .polynomial import UNIT
from .processes import find_variables, processes
from .scope import Scope

RELATIVE = Rational(1, 10**9)  # for a coefficient that is not zero
ABSOLUTE = Rational(1, 10**12)  # for one that is, as a share of the largest on its monomial
_STATES = 5
_EVENTS = 4

Odes = dict[Complex, Vector]
Sizes = dict[Complex, Rational]


class Twin(NamedTuple):
    """The amount of a variable of the first model is `factor` times that of `id` in the second."""

    id: str
    factor: Rational


class Mismatch(Exception):
    """The models differ, as the message says."""


@dataclass(frozen=True)
class Comparison:
    method: str | None  # "coefficients", "rates at random states", or None if neither can be had
    max_relative_error: float = 0.0


def pair_variables(a: Model, b: Model) -> dict[str, Twin]:
    """Each variable of either model, by its id in the first."""
    scopes = Scope(a), Scope(b)
    variables = find_variables(scopes[0]), find_variables(scopes[1])
    forward = _scaled(scopes[1], variables[1], variables[0])
    backward = _scaled(scopes[0], variables[0], variables[1])
    twins = forward | {twin.id: Twin(id, 1 / twin.factor) for id, twin in backward.items()}
    paired = {*twins, *(twin.id for twin in twins.values())}
    for own, other, which in ((variables[0], b, "second"), (variables[1], a, "first")):
        for id in own:
            if id in paired:
                continue
            if id not in other.quantities or id in other.assignment_rules:
                raise Mismatch(f"{id} is not a variable of the {which} model")
            twins[id] = Twin(id, ONE)
    return twins


def compare_odes(
    a: Model, b: Model, twins: Mapping[str, Twin], parameters: Mapping[str, str]
) -> Comparison:
    """Compare at the start, after events, at later times, and with `parameters` changed in both.

    `parameters` maps ids of the first model to ids of the second. Raises Mismatch.
    """
    method, worst = None, ZERO
    plain = a.without_events(), b.without_events()
    for given, time in _settings(a, b, twins, parameters):
        renamed = {parameters.get(id, id): value for id, value in given.items()}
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


def switch_times(model: Model) -> list[float]:
    """The constants that the model compares with the time: when its events and pulses come."""
    scope, times = Scope(model), set()
    clocks: list[Formula] = [TIME, *(id for id, f in model.assignment_rules.items() if f == TIME)]
    formulas = [*model.formulas(), *(r.law for r in model.reactions if r.law is not None)]
    for node in (node for formula in formulas for node in walk(formula)):
        if isinstance(node, Apply) and node.op in ("lt", "leq", "gt", "geq", "eq"):
            for other in node.args if any(clock in node.args for clock in clocks) else ():
                try:
                    times.add(to_float(scope.value(other)))
                except Unsupported:
                    continue
    return sorted(time for time in times if time > 0)


def _scaled(scope: Scope, variables: tuple[str, ...], wanted: tuple[str, ...]) -> dict[str, Twin]:
    """Those of `wanted` that this model defines as a multiple of one of its own variables."""
    expand, twins = Expansion(scope, set(variables)), {}
    for id in wanted:
        if id in scope.model.assignment_rules:
            try:
                amount = as_quotient(expand.product([expand(id), expand.volume(id)]))
            except Unsupported:
                continue
            match list(amount.numerator.items()):
                case [(((own, 1),), c)] if own in expand.variables and amount.denominator is UNIT:
                    if own not in wanted:
                        twins[id] = Twin(own, c)
    return twins


def _settings(
    a: Model, b: Model, twins: Mapping[str, Twin], parameters: Mapping[str, str]
) -> Iterator[tuple[dict[str, Rational], Rational]]:
    yield {}, ZERO
    draw = random.Random(0)
    start = Scope(a)
    if parameters:
        yield (
            {id: start.value(id) * Rational(draw.randint(50, 200), 100) for id in parameters},
            ZERO,
        )
    given: dict[str, Rational] = {}
    for event in a.events[:_EVENTS]:
        before = dict(given)
        for target, value in event.assignments:
            try:
                if target not in twins and not set(symbols(value)) & set(twins):
                    given[target] = Scope(a, before).value(value)
            except Unsupported:
                continue
        if given != before:
            yield dict(given), ZERO
    laws = (r.law for model in (a, b) for r in model.reactions if r.law is not None)
    if any(TIME in walk(formula) for formula in (*a.formulas(), *b.formulas(), *laws)):
        for time in [0.7, *switch_times(a)[:_EVENTS]]:
            yield {}, rational(time) * Rational(101, 100)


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
    given: tuple[dict[str, Rational], dict[str, Rational]],
    time: Rational,
    twins: Mapping[str, Twin],
) -> Iterator[Rational]:
    """The error at each random state at which both right-hand sides have a value."""
    draw = random.Random(0)
    for _ in range(_STATES):
        try:
            start = Scope(models[0], given[0], time)
            state = {id: _typical(start, id) * Rational(draw.randint(30, 300), 100) for id in twins}
            other = {twin.id: state[id] / twin.factor for id, twin in twins.items()}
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


def _typical(scope: Scope, id: str) -> Rational:
    try:
        return (scope.value(id) or ONE) * _volume(scope, id)
    except Unsupported:
        return ONE


def _volume(scope: Scope, id: str) -> Rational:
    quantity = scope.model.quantities[id]
    return (scope.value(quantity.compartment) if quantity.concentration else ONE) or ONE


def _rates(
    model: Model, given: dict[str, Rational], time: Rational, amounts: dict[str, Rational]
) -> tuple[Vector, Vector]:
    """The net rate of each amount, and the sum of the sizes of its parts."""
    if model.obstacles or model.algebraic_rules or any(r.fast for r in model.reactions):
        raise Unsupported("not a system of ODEs")
    sizes = Scope(model, given | amounts, time)
    scope = Scope(model, given | {id: x / _volume(sizes, id) for id, x in amounts.items()}, time)
    net: Vector = defaultdict(Rational)
    gross: Vector = defaultdict(Rational)
    for process in processes(model, amounts):
        rate = scope.value(process.law()) if process.change else ZERO
        for species, n in process.change.items():
            net[species] += scope.value(n) * rate
            gross[species] += abs(scope.value(n) * rate)
    return net, gross
