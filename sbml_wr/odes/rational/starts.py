"""The starting amounts of a model, in terms of the parameters that are left free."""

from collections.abc import Collection

from sbml_wr.errors import Unsupported
from sbml_wr.exact.formula import TIME, Apply, Formula, product
from sbml_wr.exact.numbers import ZERO
from sbml_wr.exact.polynomials import Quotient
from sbml_wr.model.definition import Model
from sbml_wr.odes.expansion import Expansion, Value
from sbml_wr.odes.scope import Memo, Scope, initial_formula

from .terms import Start


class Beginning:
    """Formulas at time zero, with nothing left in them but plain constants."""

    def __init__(self, model: Model, variables: Collection[str], free: Collection[str]) -> None:
        self._scope = Scope(model.without_events())
        self._changing = {*variables, *model.event_targets()}
        self._free = free
        self._symbol = Memo(self._look_up)
        self._expand = Expansion(self._scope, (), free)

    def __call__(self, formula: Formula) -> Formula:
        if isinstance(formula, str):
            return self._symbol(formula)
        if not isinstance(formula, Apply):
            return formula
        return ZERO if formula == TIME else Apply(formula.op, tuple(map(self, formula.args)))

    def _look_up(self, id: str) -> Formula:
        model = self._scope.model
        if id in self._scope.definitions:
            return self(self._scope.definitions[id])
        if id in model.initial_assignments or (id in self._changing and id not in self._free):
            return self(initial_formula(model, id))
        return id

    def amount(self, id: str) -> Formula:
        quantity = self._scope.model.quantities[id]
        return product([id, quantity.compartment]) if quantity.concentration else id

    def start(self, formula: Formula) -> Start:
        try:
            value: Value = self._expand(self(formula))
        except Unsupported:
            return Start(None, None, False)
        if not isinstance(value, Quotient):
            return Start(value, (value > 0) - (value < 0), value >= 0)
        signs = self._expand.signs(value)
        strict = not any(atom.bounds.can_vanish for atom in self._expand.atoms_of(value))
        return Start(None, next(iter(signs)) if len(signs) == 1 and strict else None, signs == {1})
