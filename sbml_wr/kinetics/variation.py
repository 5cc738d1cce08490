"""The same ODEs at other positive values of their parameters."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random

from ..domain.formula import symbols
from ..domain.model import Model
from ..domain.numbers import ONE, Rational
from ..domain.system import KineticSystem
from ..errors import Unsupported
from .assembly import at_start
from .extraction import Dynamics
from .scope import Scope

_ALONE, _TOGETHER = 20, 10


def at_other_values(
    model: Model, dynamics: Dynamics
) -> Iterator[tuple[dict[str, Rational], KineticSystem]]:
    """With single parameters moved far, and then with all of them moved at random."""
    if (system := dynamics.system) is None:
        return
    start, draw = Scope(model), Random(0)
    constant = [
        atom for atom in system.atoms.values() if not atom.changes and atom.value is not None
    ]
    named = dict.fromkeys(id for atom in constant for id in symbols(atom.formula))
    sizes = {
        id: abs(start.value(id)) or ONE
        for id in named
        if id not in start.definitions and id not in dynamics.fixed
    }
    settings = [{id: sizes[id] * Rational(10) ** n} for id in list(sizes)[:_ALONE] for n in (3, -3)]
    settings += [
        {
            id: x * draw.randint(1, 9) * Rational(10) ** draw.randint(-4, 3)
            for id, x in sizes.items()
        }
        for _ in range(_TOGETHER)
    ]
    for values in settings:
        scope = Scope(model, values)
        try:
            atoms = {n: a._replace(value=scope.value(a.formula)) for n, a in system.atoms.items()}
        except Unsupported:
            continue
        if (moved := at_start(replace(system, atoms=atoms))) and moved.terms:
            yield values, replace(moved, complexes=system.complexes)
