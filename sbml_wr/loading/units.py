"""All work is in amounts. People are shown the model's own measure of each species."""

from collections.abc import Iterable, Mapping

from sbml_wr.exact.numbers import ONE, Rational, to_float
from sbml_wr.formats.document import Document
from sbml_wr.formats.sbml.units import DeclaredUnits
from sbml_wr.model.definition import Kind, Model
from sbml_wr.odes.scope import Scope


class Units:
    """A species is shown as a concentration if its formulas mean one, and its volume is fixed."""

    def __init__(self, document: Document, model: Model) -> None:
        tree = document.tree() if "nit" in (document.sbml or "") else None  # as in "units"
        self._declared = None if tree is None else DeclaredUnits(tree)
        self._model, scope = model, Scope(model)
        moving = {*model.rate_rules, *model.assignment_rules, *model.event_targets()}
        self._sizes = {
            id: size
            for id, q in model.quantities.items()
            if q.concentration and q.compartment not in moving
            if (size := scope.value_or_none(q.compartment)) and size > 0
        }

    def size(self, id: str) -> Rational:
        """Give the number by which an amount is divided before it is shown."""
        return self._sizes.get(id, ONE)

    def shown(self, amounts: Mapping[str, float]) -> dict[str, float]:
        return {id: amount / to_float(self.size(id)) for id, amount in amounts.items()}

    def concentrations(self, amounts: Mapping[str, float]) -> dict[str, float]:
        """Convert those that the model gives as concentrations, and leave out the others."""
        return {id: x for id, x in self.shown(amounts).items() if id in self._sizes}

    def of(self, id: str) -> str:
        return self._declared.of(id, id in self._sizes) if self._declared else ""

    @property
    def time(self) -> str:
        return self._declared.time if self._declared else ""

    def moment(self, time: float) -> str:
        return f"{float(f'{time:.4g}'):g} {self.time}".strip()

    def measure(self, ids: Iterable[str]) -> str:
        """Say what the numbers of these species are, as in "concentration in µM"."""
        ids = list(ids)
        kinds = {self._kind(id) for id in ids}
        kind = kinds.pop() if len(kinds) == 1 else "value"
        return f"{kind} in {unit}" if (unit := self.common(ids)) else kind

    def common(self, ids: Iterable[str]) -> str:
        """Give the unit that all these have, if there is one."""
        units = set(map(self.of, ids))
        return units.pop() if len(units) == 1 else ""

    def _kind(self, id: str) -> str:
        if id in self._sizes:
            return "concentration"
        quantity, is_typed = self._model.quantities[id], self._declared is None
        is_ruled = is_typed and id in self._model.rate_rules
        return "amount" if quantity.kind is Kind.SPECIES and not is_ruled else "value"
