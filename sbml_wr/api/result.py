"""What `realize` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..domain.answer import Optimality, Realization, Relation, Round, Status, Translation
from ..domain.complexes import Edge, Vector
from ..domain.network import Network
from ..domain.numbers import Rational, smallest_integers
from ..domain.options import Options
from ..errors import InputError
from ..proof import certificate
from ..proof.reasons import Reason
from ..theory.conservation import conservation_laws
from ..theory.generalized import Generalized, generalized
from ..theory.theorems import Statement, statements
from .model import KineticModel
from .output import Output, build_output
from .verdict import Verdict
from .verification import Verification


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """A verdict, and all that goes with it. It is true if the status is "found"."""

    status: Status
    message: str
    model: KineticModel
    verification: Verification | None
    warnings: tuple[str, ...]
    seconds: Mapping[str, float | None]
    _options: Options
    _verdicts: tuple[Verdict, ...]
    _output: Output | None = None
    _next: str | None = None
    _solver: str | None = None
    _rounds: tuple[Round, ...] = field(default=())

    def __bool__(self) -> bool:
        return self.status is Status.FOUND

    @property
    def relation(self) -> Relation | None:
        return self._verdicts[-1].relation if self._answer else None

    @property
    def network(self) -> Network | None:
        """The network that was found. In a conjugate one, each id stands for its scaled species."""
        return self._answer.network if self._answer else None

    @property
    def before(self) -> Network | None:
        """The model's mass-action network, or else the graph of its written reactions."""
        if self.status is Status.UNDECIDED and self._answer is None:
            return None  # reading it may be what reached the limit
        if self.relation is not Relation.TRANSLATED and self.model._network:
            return self.model._network
        fluxes = None if self.status is Status.UNSUPPORTED else self.model._fluxes
        return fluxes.written if fluxes else None

    @property
    def already_weakly_reversible(self) -> bool:
        """Whether the model is a weakly reversible mass-action network as it is written."""
        system = self.model._dynamics.system if self.before else None
        return bool(
            system and system.mass_action and system.network and system.network.weakly_reversible
        )

    @property
    def reason(self) -> Reason | None:
        """Why there is none."""
        return self._verdicts[-1].reason if self.status is Status.NONE else None

    @property
    def scaling(self) -> dict[str, Rational] | None:
        """For a conjugate network, the factor by which each species was multiplied."""
        if not self._realization or self.relation is not Relation.CONJUGATE:
            return None
        return dict.fromkeys(self.model.species, Rational(1)) | dict(self._realization.scaling)

    @property
    def optimality(self) -> Optimality | None:
        return self._realization.optimality if self._realization else None

    @property
    def core(self) -> tuple[Edge, ...] | None:
        """With `core=True`, the reactions that are in every realization."""
        return self._realization.core if self._realization else None

    @cached_property
    def theorems(self) -> list[Statement]:
        """Empty for a translated network, and where rates change or are zero."""
        answer, system = self._realization, self._verdicts[-1].system
        if not answer or not system or system.changes or not self._verdicts[-1].claim:
            return []
        found = statements(answer.network, nearly_balanced=answer.steady_state is not None)
        caveat = " This is of the ODEs alone: events set species." * self.model._jumps
        return [statement._replace(conclusion=statement.conclusion + caveat) for statement in found]

    @cached_property
    def conservation_laws(self) -> list[Vector]:
        """A basis of the sums of the model's own amounts that no reaction changes."""
        scaling = self.scaling or {}
        laws = conservation_laws(self.network) if self.network else []
        weights = (smallest_integers([n * scaling.get(s, 1) for s, n in u.items()]) for u in laws)
        return [dict(zip(u, own, strict=True)) for u, own in zip(laws, weights, strict=True)]

    @cached_property
    def generalized(self) -> Generalized | None:
        """For a translation with polynomial rates: kinetic complexes, and steady states."""
        return generalized(self._answer) if isinstance(self._answer, Translation) else None

    @property
    def certificate(self) -> dict[str, Any] | None:
        """The proof as JSON data, which `check` takes. None where the verdict has none."""
        if self._verdicts[-1].claim is None:
            return None
        claims = [verdict.claim for verdict in self._verdicts if verdict.claim]
        model = {"id": self.model.id, "sha256": self.model._document.sha256}
        return certificate.to_json(claims, model, self._options.ignore_events)

    @property
    def sbml(self) -> str:
        """The model with the new reactions. Raises InputError if there is none."""
        return self._written.sbml

    def to_tellurium(self) -> Any:
        """A new RoadRunner of the model with the new reactions, ready to simulate."""
        from ..simulation.runner import load

        return load(self.sbml)

    def to_json(self) -> dict[str, Any]:
        """What `sbml-wr realize --json` prints."""
        from ..report.record import record_of

        return record_of(self)

    def __str__(self) -> str:
        from ..report.summary import summary

        return summary(self)

    def __repr__(self) -> str:
        return f"<Result {self.status}: {self.message}>"

    def _repr_html_(self) -> str:
        from ..report.notebook import result_html

        return result_html(self)

    @cached_property
    def _written(self) -> Output:
        if self._output is None and self.status is not Status.FOUND:
            raise InputError(f"There is no network to write or simulate. {self.message}")
        return self._output or build_output(self.model, self._verdicts[-1], self._options)

    @property
    def _answer(self) -> Realization | Translation | None:
        answer = self._verdicts[-1].answer
        return answer if isinstance(answer, Realization | Translation) else None

    @property
    def _realization(self) -> Realization | None:
        return self._answer if isinstance(self._answer, Realization) else None
