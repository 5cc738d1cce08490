"""Which rate constants give a model a weakly reversible equivalent."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from sbml_wr.errors import InputError
from sbml_wr.exact.complexes import Edge
from sbml_wr.exact.numbers import Rational
from sbml_wr.formats.sbml.provenance import Provenance
from sbml_wr.model.options import Options, SolverName, Values
from sbml_wr.rate_constants import export
from sbml_wr.rate_constants.result import Extent, RatesAnswer, decide_rates
from sbml_wr.rate_constants.rules.free_odes import Range
from sbml_wr.rate_constants.search.nearest import Nearest
from sbml_wr.rate_constants.wording.constants import show_condition
from sbml_wr.rate_constants.wording.record import LAYOUT
from sbml_wr.rate_constants.wording.summary import (
    nearest_provenance,
    network_rates,
    output_note,
    rates_message,
    rates_reason,
    summary_of,
)
from sbml_wr.realization.wording import Reason
from sbml_wr.results.summary import Summary

from .arguments import checks_keywords, timed
from .base import ResultWithModel
from .reading import ModelSource, loaded_model
from .realizing import realize


class Rates(ResultWithModel[RatesAnswer]):
    """What `rates` returns. It is true if some constants serve.

    All beyond the verdict is worked out when it is first asked for. What does not apply is None,
    and so is what reached a limit, which `warnings` then names.
    """

    _LAYOUT = LAYOUT

    def _summarize(self) -> Summary:
        return summary_of(self._answer)

    @property
    def verdict(self) -> Extent | None:
        """One of "never", "some" and "always"."""
        return self._answer.extent

    @property
    def constants(self) -> dict[str, Rational | None]:
        """The value of each in the model, by the name that all else here uses."""
        odes = self._answer.odes
        return {name: k.value for name, k in odes.constants.items()} if odes else {}

    @property
    def holds(self) -> bool | None:
        """Whether the model's own values serve, if it has them all."""
        return self._answer.holds

    @property
    def conditions(self) -> list[str] | None:
        """Such as "kd >= ktl". `to_json` has them as linear forms too."""
        found = self._answer.description
        return [*map(show_condition, found.conditions)] if found else None

    @property
    def conditions_complete(self) -> bool | None:
        """If not, constants that make a >= an equality may have to meet more."""
        return found.complete if (found := self._answer.description) else None

    @property
    def example(self) -> dict[str, Rational] | None:
        """Values that serve: the model's own, or the nearest, or else small whole numbers."""
        return dict(values) if (values := self._answer.example) else None

    @property
    def example_respects_sharing(self) -> bool:
        """Whether the example is known to keep what the rates have in common."""
        return bool(self) and self._answer.example_respects_sharing

    @property
    def nearest(self) -> Nearest | None:
        """If the model's values do not serve: `values`, their `fold`, and a lower `bound` of it."""
        return self._answer.nearest

    @property
    def ranges(self) -> dict[str, Range] | None:
        """If they do: how far each constant can move alone."""
        return self._answer.ranges

    @property
    def parameter_ranges(self) -> dict[str, Range | None] | None:
        """The same for each parameter of the model, with None where that is not known."""
        return self._answer.parameter_ranges

    @property
    def reactions(self) -> dict[Edge, str] | None:
        """For "always": the network, with its rate constants for amounts as formulas."""
        return network_rates(self._answer)

    @property
    def reason(self) -> Reason | None:
        """For "never": why."""
        return rates_reason(self._answer)

    @cached_property
    def sbml(self) -> str | None:
        """The model at the `nearest` values, which has other dynamics. `write` saves it."""
        return self._at_nearest(export.as_sbml) if self.nearest else None

    def to_antimony(self) -> str:
        """That model as Antimony. Raises InputError."""
        return self._at_nearest(export.as_antimony)

    def to_crn(self) -> str:
        """That model as a list of reactions. Raises InputError."""
        return self._at_nearest(export.as_crn)

    def _output_note(self) -> str:
        return output_note(self._answer, self._held)

    @cached_property
    def _held(self) -> list[str]:
        """The rates to fix at their start, which the verdict is about, if `realize` needs that."""
        answer = self._answer
        if not self.nearest or not (varying := export.varying_rates(answer.loaded)):
            return []
        with suppress(InputError):
            text = export.as_sbml(answer, nearest_provenance(answer))
            if realize(text, verify=False):
                return []
        return varying

    def _at_nearest(self, as_text: Callable[[RatesAnswer, Provenance, list[str]], str]) -> str:
        if self.nearest is None:
            raise InputError(f"There are no nearest values to write. {self.message}")
        return as_text(self._answer, nearest_provenance(self._answer, self._held), self._held)

    def __repr__(self) -> str:
        return f"<Rates {self.status}: {rates_message(replace(self._answer, verdict_only=True))}>"


@checks_keywords
def rates(
    model: ModelSource,
    *,
    set: Values | None = None,
    verdict_only: bool = False,
    time_limit: float | None = None,
    solver: SolverName = "auto",
) -> Rates:
    """Decide whether no, some or all positive rate constants give a weakly reversible equivalent.

    Only a wrong call or an unreadable model raises (InputError).

    Args:
        model: Anything that `read` takes. Its constants need no values.
        set: Other values for parameters and starts, by name.
        verdict_only: Leave the details out of the message, the JSON and the report.
        time_limit: Seconds for the verdict, and again for each detail.
        solver: "auto" is Gurobi where it can run, else HiGHS.
    """
    options = Options(time_limit=time_limit, solver=solver)
    seconds: dict[str, float | None] = dict.fromkeys(LAYOUT.stages)
    with timed(seconds, "read"):
        loaded = loaded_model(model, set)
    with timed(seconds, "solve"):
        found = decide_rates(loaded, options)
    return Rates(replace(found, seconds=seconds, verdict_only=verdict_only))
