"""For which constants and starts a proof holds. `analyze` and `check` both ask here."""

from collections.abc import Sequence

from sbml_wr.english import some
from sbml_wr.exact.formula import show
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.odes.provisos import find_provisos

from .fates import Generality
from .knowledge import Knowledge


class Coverage:
    """It follows from what the stages of a proof assumed, and not from what is claimed."""

    def __init__(
        self, loaded: LoadedModel, stages: Sequence[Knowledge], keeps_parameters: bool
    ) -> None:
        self._system = max((known.whole for known in stages), key=lambda s: len(s.complements))
        self._held, self._totals, self.gapped = find_provisos(
            loaded.model, self._system, keeps_parameters
        )
        self._keeps_parameters = keeps_parameters
        # A certificate's own names for these are only labels, and could say anything.
        self._forms = [form.name(self._system.laws) for form in self._system.complements.values()]
        self._is_free = keeps_parameters or bool(loaded.unknowns)
        absent = {s for known in stages for s in known.core.absent}
        self._absent = [s for s in self._system.variables if s in absent]

    def words(self, generality: Generality) -> str:
        """Complete the sentence "This holds for ..."."""
        values = "all values of the free parameters" if self._is_free else "these rate constants"
        if generality is Generality.ALL:
            values = f"all rate constants{self._provisos()}"
        if assumed := self._system.assumed:
            values += f" at which the start of {some(assumed)} is not negative"
        if generality is Generality.THESE:
            return f"{values} and this start"
        # A free constant for each term stands for any positive amount of a catalyst too.
        is_general = generality is Generality.ALL or self._keeps_parameters
        free = set(self._totals.catalysts) - {*self._system.zeros, *self._held, *self._system.fixed}
        totals = self._totals.clause(free if is_general else ())
        return f"{values} and {self._starts()}{f', {totals}' if totals else ''}"

    def kept(self) -> list[str]:
        """Give the clauses for what a claim on one compatibility class keeps as it is."""
        return [
            self._totals.clause(),
            f"with {some(self._absent)} at zero" if self._absent else "",
            f"with {some(self._forms)} positive" if self._forms else "",
        ]

    def _starts(self) -> str:
        conditions = []
        if absent := self._absent:
            conditions.append(f"{some(absent)} {'start' if absent[1:] else 'starts'} at zero")
        if forms := self._forms:
            conditions.append(f"{some(forms)} {'are' if forms[1:] else 'is'} positive")
        return "all positive starts" + f" in which {' and '.join(conditions)}" * bool(conditions)

    def _provisos(self) -> str:
        """Name what was read as a number before the rates were cut into terms."""
        system, provisos = self._system, []
        if system.zeros:
            provisos.append(f"with {some(dict.fromkeys(map(show, system.zeros)), most=3)} at zero")
        if held := self._held:
            inner = "" if all(isinstance(f, str) for f in held) else "the constants in "
            parts = some(dict.fromkeys(show(f, 40) for f in held), most=3)
            provisos.append(f"with {inner}{parts} unchanged")
        if system.differences:
            sums = some(dict.fromkeys(show(f, 40) for f in system.differences), " and in ", 2)
            provisos.append(f"while the net terms in {sums} keep their signs")
        return f" ({'; '.join(provisos)})" if provisos else ""
