"""What `realize` returns."""

from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from sbml_wr.convert.export import as_crn
from sbml_wr.convert.generalized import Generalized
from sbml_wr.convert.result import Outcome, steady_states_of
from sbml_wr.convert.rules.relation import Relation, SetAside
from sbml_wr.convert.search.ladder import LADDER
from sbml_wr.convert.wording.meaning import theorems_of
from sbml_wr.convert.wording.notes import provenance_of
from sbml_wr.convert.wording.reasons import reason_of
from sbml_wr.convert.wording.record import LAYOUT
from sbml_wr.convert.wording.summary import summary_of
from sbml_wr.convert.wording.verdicts import message_of
from sbml_wr.errors import InputError
from sbml_wr.exact.complexes import Edge, Vector
from sbml_wr.exact.numbers import Rational
from sbml_wr.realization.result import Optimality
from sbml_wr.realization.wording import Reason
from sbml_wr.results.status import Status
from sbml_wr.results.summary import Summary
from sbml_wr.theory.theorems import Statement
from sbml_wr.verification.agreement import Output, first_that_matches
from sbml_wr.verification.wording import runs_message

from .base import ResultWithModel
from .model import Network, public
from .verifying import Verification, verification_of

if TYPE_CHECKING:
    from .steady_states import SteadyStates


class Result(ResultWithModel[Outcome]):
    """A verdict, and all that goes with it. It is true if the status is "found"."""

    _LAYOUT = LAYOUT

    def _summarize(self) -> Summary:
        return summary_of(self._answer)

    @property
    def relation(self) -> Relation | None:
        """How the network that was found relates to the model."""
        return self._answer.relation

    @cached_property
    def network(self) -> Network | None:
        """The network that was found. In a conjugate one, each id stands for its scaled species."""
        return public(network) if (network := self._answer.network) else None

    @cached_property
    def before(self) -> Network | None:
        """The model's mass-action network, or else the graph of its written reactions."""
        return public(network) if (network := self._answer.before) else None

    @property
    def already_weakly_reversible(self) -> bool:
        """Whether the model is a weakly reversible mass-action network as it is written."""
        return self._answer.already_weakly_reversible

    @property
    def reason(self) -> Reason | None:
        """Why there is none."""
        return reason_of(self._answer)

    @property
    def scaling(self) -> dict[str, Rational] | None:
        """For a conjugate network, the factor by which each species was multiplied."""
        return self._answer.scaling

    @property
    def set_aside(self) -> SetAside | None:
        """If the verdict is about the core, the `absent` and the `accumulating` species."""
        return self._answer.verdict.set_aside

    @property
    def optimality(self) -> Optimality | None:
        """With an objective, its value and a bound that no realization is below."""
        return found.optimality if (found := self._answer.realization) else None

    @property
    def core(self) -> tuple[Edge, ...] | None:
        """With `core=True`, the reactions that are in every realization."""
        return found.core if (found := self._answer.realization) else None

    @property
    def theorems(self) -> list[Statement]:
        """Empty for a translated network, and where rates change or are zero."""
        return theorems_of(self._answer)

    @property
    def conservation_laws(self) -> list[Vector]:
        """A basis of the sums of the model's own amounts that no reaction changes."""
        return self._answer.conservation_laws

    @property
    def generalized(self) -> Generalized | None:
        """For a translation with polynomial rates: kinetic complexes, and steady states."""
        return self._answer.generalized

    @property
    def steady_states(self) -> "SteadyStates | None":
        """For a translation: all positive steady states, where formulas give them."""
        from .steady_states import SteadyStates

        return (
            SteadyStates(steady, self._answer.loaded)
            if (steady := steady_states_of(self._answer))
            else None
        )

    @cached_property
    def verification(self) -> Verification | None:
        """The simulation of both models, if there was one."""
        runs = self._answer.runs
        return verification_of(runs.passed, runs_message(runs), runs) if runs else None

    @cached_property
    def sbml(self) -> str:
        """The model with the new reactions. Raises InputError if there is none."""
        return output_of(self._answer).sbml

    def to_tellurium(self) -> Any:
        """A new RoadRunner of the model with the new reactions, ready to simulate."""
        from sbml_wr.simulation.runner import load

        return load(self.sbml)

    def to_crn(self) -> str:
        """That model as a list of reactions. Raises InputError."""
        return as_crn(self._answer, output_of(self._answer))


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
