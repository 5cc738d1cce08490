"""Which rate constants give a model a weakly reversible equivalent."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from sbml_wr.causes import Cause
from sbml_wr.errors import InputError
from sbml_wr.exact.complexes import Edge
from sbml_wr.exact.numbers import Rational
from sbml_wr.formats.sbml.provenance import Provenance
from sbml_wr.model.options import Options, SolverName
from sbml_wr.rate_constants import export as moved
from sbml_wr.rate_constants.result import Extent, Survey, survey
from sbml_wr.rate_constants.rules.free_odes import Range
from sbml_wr.rate_constants.search.nearest import Nearest
from sbml_wr.rate_constants.wording.constants import show_condition
from sbml_wr.rate_constants.wording.record import rates_record
from sbml_wr.rate_constants.wording.summary import (
    moved_provenance,
    network_rates,
    rates_meaning,
    rates_message,
    rates_reason,
    rates_summary,
    rates_warnings,
)
from sbml_wr.realization.wording import Reason
from sbml_wr.results.status import Status

from .arguments import checks_keywords, timed
from .model import KineticModel
from .reading import ModelSource, loaded_model


class Rates:
    """What `rates` returns. It is true if some constants serve.

    All beyond the verdict is worked out when it is first asked for. What does not apply is None,
    and so is what reached a limit, which `warnings` then names.
    """

    def __init__(self, found: Survey) -> None:
        self._survey = found

    def __bool__(self) -> bool:
        return self.status is Status.FOUND

    @property
    def status(self) -> Status:
        """One of "found", "none", "unsupported" and "undecided"."""
        return self._survey.status

    @property
    def verdict(self) -> Extent | None:
        """One of "never", "some" and "always"."""
        return self._survey.extent

    @property
    def cause(self) -> Cause | None:
        """Why the status is not "found"."""
        return self._survey.cause

    @property
    def message(self) -> str:
        """The verdict for people. Its wording may change."""
        return str(rates_message(self._survey))

    @property
    def meaning(self) -> str:
        """What the verdict means for the model, in a sentence or two."""
        return rates_meaning(self._survey)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was doubtful in the model, and the details that reached a limit."""
        return tuple(rates_warnings(self._survey))

    @cached_property
    def model(self) -> KineticModel:
        return KineticModel(self._survey.loaded)

    @property
    def constants(self) -> dict[str, Rational | None]:
        """The value of each in the model, by the name that all else here uses."""
        odes = self._survey.odes
        return {name: k.value for name, k in odes.constants.items()} if odes else {}

    @property
    def holds(self) -> bool | None:
        """Whether the model's own values serve, if it has them all."""
        return self._survey.holds

    @property
    def conditions(self) -> list[str] | None:
        """Such as "kd >= ktl". `to_json` has them as linear forms too."""
        found = self._survey.description
        return [*map(show_condition, found.conditions)] if found else None

    @property
    def conditions_complete(self) -> bool | None:
        """If not, constants that make a >= an equality may have to meet more."""
        return found.complete if (found := self._survey.description) else None

    @property
    def example(self) -> dict[str, Rational] | None:
        """Values that serve: the model's own, or the nearest, or else small whole numbers."""
        return dict(values) if (values := self._survey.example) else None

    @property
    def example_respects_sharing(self) -> bool:
        """Whether the example is known to keep what the rates have in common."""
        return bool(self) and self._survey.example_respects_sharing

    @property
    def nearest(self) -> Nearest | None:
        """If the model's values do not serve: `values`, their `fold`, and a lower `bound` of it."""
        return self._survey.nearest

    @property
    def ranges(self) -> dict[str, Range] | None:
        """If they do: how far each constant can move alone."""
        return self._survey.ranges

    @property
    def reactions(self) -> dict[Edge, str] | None:
        """For "always": the network, with its rate constants for amounts as formulas."""
        return network_rates(self._survey)

    @property
    def reason(self) -> Reason | None:
        """For "never": why."""
        return rates_reason(self._survey)

    @property
    def certificate(self) -> dict[str, Any] | None:
        """For "never": the proof as JSON data, which `check` takes."""
        return self._survey.certificate

    @property
    def seconds(self) -> Mapping[str, float | None]:
        """That reading and the verdict took."""
        return self._survey.seconds

    @cached_property
    def sbml(self) -> str | None:
        """The model at the `nearest` values, which has other dynamics. `write` saves it."""
        return self._moved(moved.as_sbml) if self.nearest else None

    def to_antimony(self) -> str:
        """That model as Antimony. Raises InputError."""
        return self._moved(moved.as_antimony)

    def to_crn(self) -> str:
        """That model as a list of reactions. Raises InputError."""
        return self._moved(moved.as_crn)

    def to_json(self) -> dict[str, Any]:
        """What `sbml-wr rates --json` prints."""
        return rates_record(self._survey)

    def to_html(self) -> str:
        """The page that `write_report` saves."""
        from sbml_wr.rate_constants.wording.page import rates_html

        return rates_html(self._survey)

    def _moved(self, as_text: Callable[[Survey, Provenance], str]) -> str:
        if self.nearest is None:
            raise InputError(f"There are no nearest values to write. {self.message}")
        return as_text(self._survey, moved_provenance(self._survey))

    def __str__(self) -> str:
        return rates_summary(self._survey)

    def __repr__(self) -> str:
        return f"<Rates {self.status}: {rates_message(replace(self._survey, verdict_only=True))}>"


@checks_keywords
def rates(
    model: ModelSource,
    *,
    verdict_only: bool = False,
    time_limit: float | None = None,
    solver: SolverName = "auto",
) -> Rates:
    """Decide whether no, some or all positive rate constants give a weakly reversible equivalent.

    Only a wrong call or an unreadable model raises (InputError).

    Args:
        model: Anything that `read` takes. Its constants need no values.
        verdict_only: Leave the details out of the message, the JSON and the report.
        time_limit: Seconds for the verdict, and again for each detail.
        solver: "auto" is Gurobi where it can run, else HiGHS.
    """
    options = Options(time_limit=time_limit, solver=solver)
    seconds: dict[str, float | None] = dict.fromkeys(("read", "solve"))
    with timed(seconds, "read"):
        loaded = loaded_model(model)
    with timed(seconds, "solve"):
        found = survey(loaded, options)
    return Rates(replace(found, seconds=seconds, verdict_only=verdict_only))


def survey_of(answer: Rates) -> Survey:
    """The one way from the public answer to the inner one."""
    return answer._survey  # noqa: SLF001
