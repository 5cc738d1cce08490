"""The main job, from a model to a checked result; and the list of all structures."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from sbml_wr.causes import Cause
from sbml_wr.convert.result import Outcome, Setback
from sbml_wr.convert.search.ladder import decide, structures
from sbml_wr.convert.search.question import Question, ask
from sbml_wr.convert.verdict import Verdict
from sbml_wr.errors import InputError, LimitReached
from sbml_wr.model.options import (
    Allowed,
    Candidates,
    Method,
    Objective,
    Requirement,
    SolverName,
    Values,
)
from sbml_wr.progress import stage
from sbml_wr.results.status import Status
from sbml_wr.verification.agreement import simulate_output
from sbml_wr.verification.formulas.twins import Mismatch

from .arguments import checks_keywords, options_among, timed
from .reading import ModelSource, loaded_model
from .result import Result, output_of


@checks_keywords
def realize(
    model: ModelSource,
    *,
    set: Values | None = None,
    allow: Allowed = (),
    objective: Objective = "dense",
    require: Requirement = "weakly-reversible",
    keep_parameters: bool = False,
    ignore_events: bool = False,
    complexes: Candidates = "model",
    add_complex: str | Sequence[str] = (),
    exclude: str | Sequence[str] = (),
    core: bool = False,
    time_limit: float | None = None,
    solver: SolverName = "auto",
    method: Method = "lp",
    epsilon: float | None = None,
    bound: float | None = None,
    verify: bool = True,
    duration: float | None = None,
    starts: int = 3,
    seed: int = 0,
) -> Result:
    """Find a weakly reversible network with the dynamics of `model`, or prove that there is none.

    Only a wrong call or an unreadable model raises (InputError). Every other end is the result's
    `status`. Each keyword is the option of `sbml-wr realize` with the same name.

    Args:
        model: Anything that `read` takes.
        set: Other values for parameters and starts, by name.
        allow: Weaker relations to try where no equivalent network exists.
        objective: The most reactions, the fewest, or the least deficiency.
        require: What the network must be.
        keep_parameters: Give the rates as formulas in the model's own parameters.
        ignore_events: Treat the model as if it had no events.
        complexes: The candidates: the model's complexes and the ODEs' monomials, or those alone.
        add_complex: Further candidates, such as "2 A + B".
        exclude: Reactions to do without, such as "A + B -> C".
        core: Also find the reactions that every realization has.
        time_limit: Seconds for the search. An objective then gives its best so far.
        solver: "auto" is Gurobi where it can run, else HiGHS.
        method: "milp" is the paper's own procedure.
        epsilon: The least rate constant, for that procedure.
        bound: The largest rate constant, for that procedure.
        verify: Confirm by simulation. The ODEs are compared either way.
        duration: The time to simulate. By default it follows from the model.
        starts: Random states to simulate from, besides the initial one.
        seed: Of those states.
    """
    options = options_among(locals())
    seconds: dict[str, float | None] = dict.fromkeys(("read", "solve", "write", "verify"))
    with timed(seconds, "read"):
        loaded = loaded_model(model, set).ignoring_events(ignore_events)
        with suppress(LimitReached):  # it becomes the verdict
            _ = loaded.dynamics
    with timed(seconds, "solve"):
        question = ask(loaded, options)
        outcome = replace(_outcome(question, [*decide(question)]), seconds=seconds)
    if outcome.status is Status.FOUND:
        with timed(seconds, "write"):
            outcome = _written(outcome)
    if outcome.status is Status.FOUND and verify and not loaded.unknowns:
        with timed(seconds, "verify"):
            outcome = _simulated(outcome)
    return Result(outcome)


@checks_keywords
def enumerate_realizations(
    model: ModelSource,
    *,
    set: Values | None = None,
    allow: Allowed = (),
    objective: Objective = "dense",
    require: Requirement = "weakly-reversible",
    keep_parameters: bool = False,
    ignore_events: bool = False,
    complexes: Candidates = "model",
    add_complex: str | Sequence[str] = (),
    exclude: str | Sequence[str] = (),
    core: bool = False,
    time_limit: float | None = None,
    solver: SolverName = "auto",
    method: Method = "lp",
    epsilon: float | None = None,
    bound: float | None = None,
    verify: bool = True,
    duration: float | None = None,
    starts: int = 3,
    seed: int = 0,
) -> Iterator[Result]:
    """A result for each structure that `realize` could give, densest first, as they are found.

    If there is no structure, the one result says why. If a limit ends the list, its last result
    is "undecided". The keywords are those of `realize`, but nothing is simulated, and translation,
    `objective` and `method` are refused.
    """
    options = replace(options_among(locals()), verify=False)
    if "translated" in options.allow or objective != "dense" or method != "lp":
        raise InputError(
            "enumerate takes no --objective, --method or --allow translated, since translations "
            "are infinitely many. In place of --allow all, give conjugate,reduced,modulated."
        )
    question = ask(loaded_model(model, set).ignoring_events(ignore_events), options)
    with stage("Searching"):
        *earlier, densest = decide(question)
    return (Result(_outcome(question, [*earlier, v])) for v in structures(question, densest))


def _outcome(question: Question, verdicts: list[Verdict]) -> Outcome:
    return Outcome(
        loaded=question.loaded,
        options=question.options,
        verdicts=tuple(verdicts),
        solvers=tuple(sorted(question.solver.ran)),
        rounds=tuple(question.rounds),
    )


def _written(outcome: Outcome) -> Outcome:
    try:
        return replace(outcome, output=output_of(outcome))
    except LimitReached as limit:
        setback = Setback(Status.UNDECIDED, limit.cause, str(limit))
    except Mismatch as difference:
        setback = Setback(Status.UNVERIFIED, Cause.ODES_DIFFER, str(difference))
    return replace(outcome, setback=setback)


def _simulated(outcome: Outcome) -> Outcome:
    loaded, output = outcome.loaded, outcome.output
    assert output
    runs = simulate_output(loaded, output, outcome.options)
    setback = None if runs.passed else Setback(Status.UNVERIFIED, Cause.SIMULATION)
    return replace(outcome, runs=runs, setback=setback)
