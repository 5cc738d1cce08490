"""Which variables may go negative, although the signs of the fluxes take them not to."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from sbml_wr.errors import Unsupported
from sbml_wr.exact.complexes import dot
from sbml_wr.exact.formula import Apply, Formula, total
from sbml_wr.odes.bounds import Bounds
from sbml_wr.odes.fluxes.system import FluxSystem
from sbml_wr.odes.scope import Memo, Scope, symbols_through
from sbml_wr.realization.rules.certificate import Monotone, RefutationStep


def with_orthant_examined(scope: Scope, system: FluxSystem, proof: RefutationStep) -> FluxSystem:
    """Note which variables this refutation takes to be nonnegative without proof."""
    assert isinstance(proof, Monotone)
    moving = [flux.origin for flux in system.fluxes if dot(proof.u, flux.vector)]
    return replace(system, taken_nonnegative=_unproved(scope, system, [*moving, *system.idle]))


def _unproved(scope: Scope, system: FluxSystem, origins: Iterable[str]) -> tuple[str, ...]:
    """Of the variables that bear on these rates, those that are not shown to stay nonnegative.

    One stays so if it starts so, no event sets it below zero, and each flux that consumes it
    stops at zero. That in turn rests on the signs of the fluxes that change it.
    """
    free = system.reading.free
    bounds, model = Bounds(scope, system.species, free), scope.model
    losses, assigned = defaultdict(list), defaultdict(list)
    needs = defaultdict(list)
    for flux in system.fluxes:
        for s, n in flux.vector:
            needs[s].append(flux.origin)
            if n < 0:
                losses[s].append(flux.rate)
    for target, value in (pair for event in model.events for pair in event.assignments):
        assigned[target].append(value)
    starts = model.initial_assignments if free else {}
    for id, formula in starts.items():
        assigned[id].append(formula)
    rates = {**model.rate_rules, **scope.definitions}

    def stays(s: str) -> bool:
        try:
            return (
                scope.value(s) >= 0
                and all(bounds(value).low >= 0 for value in assigned[s])
                and all(map(_AtZero(s, scope, bounds).vanishes, losses[s]))
            )
        except Unsupported:
            return False

    # The rate of a rule has the id of its variable, on which it need not depend.
    inputs = {
        id: total([*assigned[id], *needs[id], rates.get(id, id)])
        for id in {*assigned, *needs, *rates}
    }
    found = symbols_through([model.rate_rules.get(o, o) for o in origins], inputs)
    return tuple(s for s in system.species if s in found and not stays(s))


class _AtZero:
    """Whether a formula is zero wherever one variable is, by its form alone."""

    def __init__(self, variable: str, scope: Scope, bounds: Bounds) -> None:
        self._variable, self._definitions, self._bounds = variable, scope.definitions, bounds
        self._defined = Memo(lambda id: self.vanishes(scope.definitions[id]))
        self._finite = Memo(lambda id: self._is_finite(scope.definitions[id]))

    def vanishes(self, formula: Formula) -> bool:
        match formula:
            case str() if formula in self._definitions:
                return self._defined(formula)
            case Apply("times", factors):
                return any(map(self.vanishes, factors)) and all(map(self._is_finite, factors))
            case Apply("plus" | "minus" | "abs" | "tanh" | "max", args):
                return all(map(self.vanishes, args))
            case Apply("piecewise", args):
                return all(map(self.vanishes, args[::2]))
            case Apply("divide", (above, _)):
                return self.vanishes(above) and self._is_finite(formula)
            case Apply("power", (base, exponent)):
                return self.vanishes(base) and self._bounds(exponent).low > 0
        return formula == self._variable or self._bounds(formula).sign == 0

    def _is_finite(self, formula: Formula) -> bool:
        """x*(1/x) does not stop at zero."""
        match formula:
            case str() if formula in self._definitions:
                return self._finite(formula)
            case Apply("divide", (_, below)) if self._bounds(below).can_vanish:
                return False
            case Apply("power", (base, exponent)) if self._bounds(exponent).low < 0:
                return not self._bounds(base).can_vanish and self._is_finite(base)
            case Apply(_, args):
                return all(map(self._is_finite, args))
        return True
