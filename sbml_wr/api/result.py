"""What `realize` returns."""

from collections.abc import Mapping
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from sbml_wr.causes import Cause
from sbml_wr.convert.generalized import Generalized
from sbml_wr.convert.result import Outcome, steady_states_of
from sbml_wr.convert.rules.relation import Relation, SetAside
from sbml_wr.convert.search.ladder import LADDER
from sbml_wr.convert.wording.coverage import warnings_of
from sbml_wr.convert.wording.meaning import meaning_of, theorems_of
from sbml_wr.convert.wording.notes import provenance_of
from sbml_wr.convert.wording.reasons import reason_of
from sbml_wr.convert.wording.record import record_of
from sbml_wr.convert.wording.summary import summary
from sbml_wr.convert.wording.verdicts import message_of
from sbml_wr.errors import InputError
from sbml_wr.exact.complexes import Edge, Vector
from sbml_wr.exact.numbers import Rational
from sbml_wr.realization.result import Optimality
from sbml_wr.realization.wording import Reason
from sbml_wr.results.status import Status
from sbml_wr.theory.theorems import Statement
from sbml_wr.verification.agreement import Output, first_that_matches
from sbml_wr.verification.wording import runs_message

from .model import KineticModel, Network, public
from .verifying import Verification, verification_of

if TYPE_CHECKING:
    from .steady_states import SteadyStates


class Result:
    """A verdict, and all that goes with it. It is true if the status is "found"."""

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome

    def __bool__(self) -> bool:
        return self.status is Status.FOUND

    @property
    def status(self) -> Status:
        """One of "found", "none", "unsupported", "undecided" and "unverified"."""
        return self._outcome.status

    @property
    def cause(self) -> Cause | None:
        """Why the status is not "found", as a stable word such as "non-polynomial"."""
        return self._outcome.cause

    @property
    def ids(self) -> tuple[str, ...]:
        """The species, reactions or parameters that the cause concerns."""
        return self._outcome.verdict.ids

    @property
    def message(self) -> str:
        """The verdict for people. Its wording may change."""
        return str(message_of(self._outcome))

    @property
    def meaning(self) -> str:
        """What the verdict means for the model, in a sentence or two."""
        return meaning_of(self._outcome)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was doubtful in the model, and what limits the verdict."""
        return warnings_of(self._outcome)

    @cached_property
    def model(self) -> KineticModel:
        """The input, without its events if they were ignored."""
        return KineticModel(self._outcome.loaded)

    @property
    def relation(self) -> Relation | None:
        """How the network that was found relates to the model."""
        return self._outcome.relation

    @cached_property
    def network(self) -> Network | None:
        """The network that was found. In a conjugate one, each id stands for its scaled species."""
        return public(network) if (network := self._outcome.network) else None

    @cached_property
    def before(self) -> Network | None:
        """The model's mass-action network, or else the graph of its written reactions."""
        return public(network) if (network := self._outcome.before) else None

    @property
    def already_weakly_reversible(self) -> bool:
        """Whether the model is a weakly reversible mass-action network as it is written."""
        return self._outcome.already_weakly_reversible

    @property
    def reason(self) -> Reason | None:
        """Why there is none."""
        return reason_of(self._outcome)

    @property
    def scaling(self) -> dict[str, Rational] | None:
        """For a conjugate network, the factor by which each species was multiplied."""
        return self._outcome.scaling

    @property
    def set_aside(self) -> SetAside | None:
        """If the verdict is about the core, the `absent` and the `accumulating` species."""
        return self._outcome.verdict.set_aside

    @property
    def optimality(self) -> Optimality | None:
        """With an objective, its value and a bound that no realization is below."""
        return found.optimality if (found := self._outcome.realization) else None

    @property
    def core(self) -> tuple[Edge, ...] | None:
        """With `core=True`, the reactions that are in every realization."""
        return found.core if (found := self._outcome.realization) else None

    @property
    def theorems(self) -> list[Statement]:
        """Empty for a translated network, and where rates change or are zero."""
        return theorems_of(self._outcome)

    @property
    def conservation_laws(self) -> list[Vector]:
        """A basis of the sums of the model's own amounts that no reaction changes."""
        return self._outcome.conservation_laws

    @property
    def generalized(self) -> Generalized | None:
        """For a translation with polynomial rates: kinetic complexes, and steady states."""
        return self._outcome.generalized

    @property
    def steady_states(self) -> "SteadyStates | None":
        """For a translation: all positive steady states, where formulas give them."""
        from .steady_states import SteadyStates

        return SteadyStates(steady) if (steady := steady_states_of(self._outcome)) else None

    @property
    def certificate(self) -> dict[str, Any] | None:
        """The proof as JSON data, which `check` takes. None where the verdict has none."""
        return self._outcome.certificate

    @cached_property
    def verification(self) -> Verification | None:
        """The simulation of both models, if there was one."""
        runs = self._outcome.runs
        return verification_of(runs.passed, runs_message(runs), runs) if runs else None

    @property
    def seconds(self) -> Mapping[str, float | None]:
        """That each stage took."""
        return self._outcome.seconds

    @cached_property
    def sbml(self) -> str:
        """The model with the new reactions. Raises InputError if there is none."""
        return output_of(self._outcome).sbml

    def to_tellurium(self) -> Any:
        """A new RoadRunner of the model with the new reactions, ready to simulate."""
        from sbml_wr.simulation.runner import load

        return load(self.sbml)

    def to_json(self) -> dict[str, Any]:
        """What `sbml-wr realize --json` prints."""
        return record_of(self._outcome)

    def to_html(self) -> str:
        """The page that `write_report` writes."""
        from sbml_wr.convert.wording.page import report_html

        return report_html(self._outcome)

    def __str__(self) -> str:
        return summary(self._outcome)

    def __repr__(self) -> str:
        return f"<Result {self.status}: {self.message}>"

    def _repr_html_(self) -> str:
        from sbml_wr.convert.wording.page import cell_html

        return cell_html(self._outcome)


def outcome_of(result: Result) -> Outcome:
    """The one way from a public result to the inner one."""
    return result._outcome  # noqa: SLF001


def output_of(outcome: Outcome) -> Output:
    """The found network as a working model. Raises Mismatch if it lacks the input's ODEs."""
    if outcome.output:
        return outcome.output
    if outcome.status is not Status.FOUND:
        raise InputError(f"There is no network to write or simulate. {message_of(outcome)}")
    loaded, verdict = outcome.loaded, outcome.verdict
    models = LADDER[verdict.relation].output_models(loaded, verdict)
    absent = verdict.set_aside.absent if verdict.set_aside else ()
    notes = partial(provenance_of, outcome)
    return first_that_matches(loaded, models, notes, verdict.free, absent=absent)
