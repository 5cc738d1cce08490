"""Whether some values give a model several positive steady states with the same totals."""

from dataclasses import dataclass, replace

from sbml_wr.causes import Cause
from sbml_wr.errors import LimitReached, Unsupported
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.model.options import Options
from sbml_wr.results.answer import Answer
from sbml_wr.results.certificate import Json
from sbml_wr.results.status import Status
from sbml_wr.solvers.solver import Solver
from sbml_wr.steady_states.probe import Approach, approaches, probe
from sbml_wr.steady_states.result import Probe
from sbml_wr.steady_states.rules.core_odes import CoreOdes, Unknown, core_odes

from .rules.certificate import to_json
from .rules.family import Family
from .rules.uniqueness import Uniqueness
from .rules.witness import Witness
from .search.uniqueness import QUICK, THOROUGH, by_signs, by_theorem


@dataclass(frozen=True, kw_only=True, eq=False)
class SwitchAnswer(Answer):
    witness: Witness | None = None
    uniqueness: Uniqueness | None = None  # for all values
    obstacle: Unsupported | LimitReached | Unknown | None = None
    probe: Probe | None = None  # of the witness's states in tellurium
    outcomes: tuple[Approach, ...] = ()

    @property
    def status(self) -> Status:
        if self.witness:
            return Status.UNVERIFIED if self.cause else Status.FOUND
        return Status.NONE if self.uniqueness else Status.UNDECIDED

    @property
    def cause(self) -> Cause | None:
        if self.witness:
            return Cause.SIMULATION if self.probe and not self.probe.passed else None
        if self.uniqueness:
            return Cause.ONE_STEADY_STATE
        if isinstance(self.obstacle, Unknown):
            return self.obstacle.cause
        return self.obstacle.cause if self.obstacle else Cause.NO_WITNESS

    @property
    def certificate(self) -> Json | None:
        proof = self.witness or self.uniqueness
        return to_json(proof, self.loaded) if proof else None


def decide_switching(loaded: LoadedModel, options: Options) -> SwitchAnswer:
    """A quick proof of no comes first, then the search for a yes, and then a longer try at no."""
    answer, solver = (
        SwitchAnswer(loaded=loaded, options=options),
        Solver("highs", options.time_limit),
    )
    try:
        family = Family(loaded)
        if unique := by_theorem(family, solver) or by_signs(family, all_values=True, work=QUICK):
            return replace(answer, uniqueness=unique)
        from .search.witness import find_witness  # numpy

        if isinstance(found := find_witness(loaded, solver), Witness):
            return replace(answer, witness=found)
        solver.seconds_left()
        unique = by_signs(family, all_values=True, work=THOROUGH)
        return replace(answer, uniqueness=unique, obstacle=None if unique else found)
    except (Unsupported, LimitReached) as error:
        return replace(answer, obstacle=error)


def confirmed(answer: SwitchAnswer, witness: Witness) -> SwitchAnswer:
    """Ask tellurium for the rates at each state, and let it run to each stable one."""
    from sbml_wr.simulation.runner import SimulationFailed, Simulator

    read = core_odes(witness.loaded.model, keep_parameters=False)
    assert isinstance(read, CoreOdes), "the witness was proved in it"
    try:
        simulator = Simulator(witness.loaded.sbml, witness.loaded.species)
    except SimulationFailed as failure:
        return replace(answer, probe=Probe(None, str(failure)))
    rates = probe(simulator, read.odes, (state.amounts for state in witness.states))
    return replace(answer, probe=rates, outcomes=approaches(simulator, witness.states))
