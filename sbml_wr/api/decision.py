"""Tries the relations in order."""

from collections.abc import Iterator

from ..domain.answer import Relation, Round, Status
from ..domain.options import Options
from ..errors import LimitReached, Unsupported
from ..proof.reasons import Reason
from ..solvers.solver import Solver
from .mass_action import MassActionAttempt
from .model import KineticModel
from .translated import attempt_translation
from .verdict import Verdict


class Decision:
    def __init__(self, model: KineticModel, options: Options) -> None:
        self.model, self.options = model, options
        self.solver = Solver(options.solver, options.time_limit)
        self.rounds: list[Round] = []

    def verdicts(self) -> Iterator[Verdict]:
        """The last one stands: to rule out a weaker relation is to rule out the stronger."""
        for relation in map(Relation, ("equivalent", *self.options.allow)):
            try:
                verdict = self._attempt(relation)
            except Unsupported as obstacle:
                verdict = Verdict(relation, Status.UNSUPPORTED, Reason(str(obstacle)))
            except LimitReached as limit:
                verdict = Verdict(relation, Status.UNDECIDED, Reason(str(limit)))
            yield verdict
            at_a_limit = verdict.status is Status.UNDECIDED and not verdict.remedy
            if verdict.status is Status.FOUND or at_a_limit:
                return

    def structures(self, densest: Verdict) -> Iterator[Verdict]:
        """A verdict for each structure inside the densest, or that one alone if it found none."""
        relation, system = densest.relation, densest.system
        if densest.status is not Status.FOUND or system is None:
            yield densest
            return
        try:
            yield from self._mass_action(relation).structures(densest, system)
        except LimitReached as limit:
            yield Verdict(relation, Status.UNDECIDED, Reason(f"{limit} The list is not complete."))

    def _attempt(self, relation: Relation) -> Verdict:
        if relation is Relation.TRANSLATED:
            return attempt_translation(self.model, self.options, self.solver)
        return self._mass_action(relation).verdict()

    def _mass_action(self, relation: Relation) -> MassActionAttempt:
        return MassActionAttempt(self.model, self.options, self.solver, relation, self.rounds)
