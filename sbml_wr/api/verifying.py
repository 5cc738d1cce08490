"""Whether two models have the same dynamics."""

from dataclasses import dataclass, field, replace
from typing import Any

from sbml_wr.model.options import Values
from sbml_wr.progress import stage
from sbml_wr.verification.agreement import Runs, compare_models
from sbml_wr.verification.wording import agreement_message, verification_record

from .arguments import options_among
from .reading import ModelSource, loaded_model


@dataclass(frozen=True)
class Verification:
    """`max_relative_error` is the largest difference in a run, as a share of that species' peak."""

    passed: bool
    message: str
    max_relative_error: float | None = None
    species: tuple[str, ...] = ()
    _runs: Runs = field(default_factory=Runs, repr=False)
    _differs: bool = field(default=False, repr=False)

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        failure = "no match" if self._differs else "unverified"
        return f"{'match' if self.passed else failure}: {self.message}"

    def to_json(self) -> dict[str, Any]:
        """What `sbml-wr verify --json` prints."""
        return verification_record(self.passed, self.message, self._runs)


def verify(
    first: ModelSource,
    second: ModelSource,
    *,
    set: Values | None = None,
    duration: float | None = None,
    starts: int = 3,
    seed: int = 0,
    ignore_events: bool = False,
) -> Verification:
    """Compare the ODEs, starts and events of two models as formulas, and simulate both.

    Args:
        set: Other values for parameters and starts, by name, in both models.
        first: Anything that `read` takes.
        second: The same.
        duration: The time to simulate. By default it follows from the first model.
        starts: Random states to simulate from, besides the initial one.
        seed: Of those states.
        ignore_events: Treat both models as if they had no events.
    """
    options = options_among(locals())
    a, b = (loaded_model(source, set).ignoring_events(ignore_events) for source in (first, second))
    with stage("Comparing the models"):
        agreement = compare_models(a, b, options)
    runs, message = agreement.runs or Runs(), agreement_message(agreement)
    return replace(verification_of(agreement.passed, message, runs), _differs=agreement.differs)


def verification_of(passed: bool, message: str, runs: Runs) -> Verification:
    return Verification(passed, message, runs.error, runs.species, runs, runs.differ)


def runs_of(verification: Verification) -> Runs:
    return verification._runs  # noqa: SLF001
