"""What the results of all public functions share."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeAlias

from sbml_wr.causes import Cause
from sbml_wr.english import some
from sbml_wr.errors import InputError
from sbml_wr.loading.values import listed
from sbml_wr.results.record import A, RecordLayout
from sbml_wr.results.status import Status
from sbml_wr.results.summary import Summary, as_text

from .model import KineticModel

if TYPE_CHECKING:
    import pandas


class BaseResult(ABC, Generic[A]):
    """It prints as its command does, and shows itself in Jupyter.

    A question's own class names the layout of its record, and says how it is summarized.
    """

    _LAYOUT: ClassVar[RecordLayout[Any]]

    def __init__(self, answer: A) -> None:
        self._answer = answer

    @abstractmethod
    def _summarize(self) -> Summary: ...

    @cached_property
    def _summary(self) -> Summary:
        summary, values = self._summarize(), listed(self._answer.loaded.model.set_values)
        changed = [("Set", some(values, most=8))] if values else []
        return replace(summary, facts=[*changed, *summary.facts])

    def __bool__(self) -> bool:
        return self.status.is_success

    @property
    def status(self) -> Status:
        """One of "found" or "analyzed", "none", "unsupported", "undecided" and "unverified"."""
        return self._answer.status

    @property
    def cause(self) -> Cause | None:
        """Why the status is no success, as a stable word such as "non-polynomial"."""
        return self._answer.cause

    @property
    def ids(self) -> tuple[str, ...]:
        """The species, reactions or parameters that the cause concerns."""
        return self._answer.ids

    @property
    def message(self) -> str:
        """The answer for people. Its wording may change."""
        return str(self._summary.message)

    @property
    def meaning(self) -> str:
        """What the answer means for the model, in a few sentences."""
        return self._summary.meaning_and_scope

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was doubtful in the model, and what limits the answer."""
        return tuple(self._summary.warnings)

    @cached_property
    def model(self) -> KineticModel:
        """The input, without its events if they were ignored."""
        return KineticModel(self._answer.loaded)

    @property
    def certificate(self) -> dict[str, Any] | None:
        """The proof as JSON data, which `check` takes. None where the answer has none."""
        return self._answer.certificate

    @property
    def seconds(self) -> Mapping[str, float | None]:
        """The time that each stage took."""
        return self._answer.seconds

    def to_json(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        return self._LAYOUT.of(self._answer, self._summary)

    def to_text(self, verbose: bool = False) -> str:
        """What the command prints, without or with `--verbose`."""
        return as_text(self._summary, verbose)

    def to_html(self) -> str:
        """The page that `write_report` saves."""
        from sbml_wr.results.report import report_html

        return report_html(self._summary, self._answer.loaded)

    def _repr_html_(self) -> str:
        from sbml_wr.results.report import notebook_html

        return notebook_html(self._summary, self._answer.loaded)

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.status}: {self.message}>"


class ResultWithTable(BaseResult[A]):
    """Its numbers form a table."""

    @abstractmethod
    def to_dataframe(self) -> "pandas.DataFrame": ...


class ResultWithModel(BaseResult[A]):
    """It may hold a changed model, which `write` and `-o` save."""

    @property
    @abstractmethod
    def sbml(self) -> str | None:
        """The changed model. Where there is none, this is None or raises InputError."""

    def to_antimony(self) -> str:
        """That model as Antimony. Raises InputError."""
        from sbml_wr.convert.export import as_antimony

        if self.sbml is None:
            raise InputError("This result has no model to write.")
        return as_antimony(self.sbml)

    def to_crn(self) -> str:
        """That model as a list of reactions. Raises InputError."""
        raise InputError("This model cannot be written as .crn. Use .xml or .ant.")

    def _output_note(self) -> str | None:
        """Tell a user who asked for the model what was written, or why nothing was."""
        return None


AnyResult: TypeAlias = BaseResult[Any]


# Users see only the public members. These functions are the way in for the rest of the package.


def answer_of(result: BaseResult[A]) -> A:
    return result._answer  # noqa: SLF001


def layout_of(kind: type[AnyResult]) -> RecordLayout[Any]:
    return kind._LAYOUT  # noqa: SLF001


def csv_of(result: AnyResult) -> str:
    assert isinstance(result, ResultWithTable)
    return str(result.to_dataframe().to_csv(index=False))


def output_note_of(result: AnyResult) -> str | None:
    return result._output_note() if isinstance(result, ResultWithModel) else None  # noqa: SLF001
