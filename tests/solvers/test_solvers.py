import sys
from dataclasses import replace
from random import Random

import generators
import gurobipy
import pytest
from support import MODELS, SOLVERS, python

from sbml_wr import InputError, realize
from sbml_wr.exact.linear import inner, transpose
from sbml_wr.exact.numbers import Rational
from sbml_wr.solvers import gurobi, highs
from sbml_wr.solvers.cone import Cone
from sbml_wr.solvers.program import Outcome, Program, Solution
from sbml_wr.solvers.solver import Solver
from sbml_wr.solvers.support import resolve

NEEDS_A_SOLVER = generators.as_crn(generators.disguised(generators.tight(20)))


def solved(**options):
    return realize(NEEDS_A_SOLVER, complexes="sources", verify=False, **options)


@pytest.fixture
def new_environment():
    gurobi._environment.cache_clear()
    yield
    gurobi._environment.cache_clear()


@pytest.mark.parametrize(("choice", "ran"), [("auto", "gurobi"), *((s, s) for s in SOLVERS)])
def test_the_solver_that_ran_is_recorded(choice, ran):
    assert solved(solver=choice).to_json()["solver"] == ran


@pytest.mark.parametrize("fault", ["missing", "unlicensed"])
def test_highs_takes_over_from_a_gurobi_that_cannot_start(fault, monkeypatch, new_environment):
    def refuse(**_):
        raise gurobipy.GurobiError(10009, "No licence")

    if fault == "missing":
        monkeypatch.setitem(sys.modules, "gurobipy", None)
    else:
        monkeypatch.setattr(gurobipy, "Env", refuse)
    assert solved().to_json()["solver"] == "highs"
    with pytest.raises(InputError, match="Use --solver highs"):
        solved(solver="gurobi")


def test_highs_takes_over_past_the_size_of_the_licence():
    program = Program()
    program.constrain({program.variable(cost=1 + n): 1 for n in range(2500)}, 1, 1)
    solver = Solver("auto")
    assert solver.solve(program).x[0] == 1
    if solver.ran == {"gurobi"}:
        pytest.skip("this Gurobi licence has no limit on size")
    assert solver.ran == {"highs"}


@pytest.mark.parametrize(
    "lie",
    [
        lambda solution: Solution(Outcome.INFEASIBLE),
        lambda solution: Solution(Outcome.STOPPED),
        lambda solution: replace(solution, x=[0.0] * len(solution.x)),
        lambda solution: replace(solution, x=[1.0] * len(solution.x)),
        lambda solution: replace(solution, x=[float("nan")] * len(solution.x)),
    ],
)
def test_no_answer_of_a_solver_is_a_verdict(lie, monkeypatch):
    honest, solve = solved(solver="highs"), highs.solve
    monkeypatch.setattr(highs, "solve", lambda *given: lie(solve(*given)))
    assert solved(solver="highs").network.reactions == honest.network.reactions


@pytest.mark.parametrize("solver", SOLVERS)
def test_an_lp_that_does_not_end_is_stopped_and_solved_exactly(solver, monkeypatch):
    expected, outcomes, solve = solved(solver=solver), set(), Solver.solve

    def watched(self, program):
        solution = solve(self, program)
        outcomes.add(solution.outcome)
        return solution

    monkeypatch.setattr(Program, "pivot_limit", lambda _: 1)
    monkeypatch.setattr(Solver, "solve", watched)
    assert solved(solver=solver).network.reactions == expected.network.reactions
    assert Outcome.STOPPED in outcomes


@pytest.mark.parametrize("outcome", [Outcome.INFEASIBLE, Outcome.STOPPED])
def test_a_failing_milp_is_undecided(outcome, monkeypatch):
    monkeypatch.setattr(highs, "solve", lambda *_: Solution(outcome))
    assert realize(MODELS / "paper_1.crn", method="milp", solver="highs").status == "undecided"


@pytest.mark.parametrize("solver", [*SOLVERS, None])
@pytest.mark.parametrize("seed", range(25))
def test_each_variable_of_a_cone_is_positive_or_proved_zero(seed, solver):
    draw = Random(seed)
    scales = [Rational(10) ** draw.randint(-16, 16) if seed % 2 else 1 for _ in range(9)]
    columns = [
        {r: Rational(a) * scale for r in range(4) if (a := draw.randint(-2, 3))} for scale in scales
    ]
    cone = Cone(columns)
    resolve([cone], solver and Solver(solver))
    z = cone.point()
    assert min(z) >= 0
    assert not any(
        inner(row, dict(enumerate(z))) for row in transpose(dict(enumerate(columns))).values()
    )
    u = cone.separator(j for j, value in enumerate(z) if not value)
    assert all(
        inner(u, c) > 0 if not value else inner(u, c) == 0
        for c, value in zip(columns, z, strict=True)
    )


def test_solvers_print_nothing():
    code = """import sys, sbml_wr
for solver in sys.argv[2:]:
    assert sbml_wr.realize(sys.argv[1], method="milp", solver=solver, verify=False)"""
    done = python(code, MODELS / "paper_1.crn", *SOLVERS)
    assert done.stdout + done.stderr == ""
