import math
from itertools import combinations, product
from random import Random

import generators
import pytest
from support import MODELS, SOLVERS, edges

from sbml_wr import enumerate_realizations, realize
from sbml_wr.api.base import answer_of
from sbml_wr.exact.complexes import make_complex
from sbml_wr.exact.numbers import Rational

KINDS = ("complex-balanced", "detailed-balanced")
SQUARE = "0 <-> X ; 2, 1\nX <-> X + Y ; 1, 1\nX + Y <-> Y ; 3, 1\nY <-> 0 ; 1, 1"


def balanced(model, require="complex-balanced", **options):
    return realize(model, require=require, verify=False, **options)


def detailed_balanced(seed):
    """At a state whose square is rational. Complexes that react differ by even numbers."""
    draw = Random(seed)
    step = 1 + seed % 2
    squares = [Rational(draw.randint(1, 30), 10) for _ in "AB"]
    points = draw.sample(list(product(range(3), repeat=2)), 5)
    rates = {}
    for pair in draw.sample(list(combinations(points, 2)), draw.randint(3, 5)):
        flux = Rational(10) ** draw.randint(-2, 2)
        for a, b in (pair, pair[::-1]):
            edge = tuple(make_complex({"A": step * i, "B": step * j}) for i, j in (a, b))
            rates[edge] = flux / (squares[0] ** a[0] * squares[1] ** a[1])
    return rates


@pytest.mark.parametrize("require", KINDS)
def test_networks_that_were_built_balanced_are_found(require):
    for seed in range(60):
        rates = detailed_balanced(seed)
        result = balanced(generators.as_crn(rates), require)
        assert result, (seed, result.message)
        assert len(result.network.reactions) >= len(rates)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("model", "options"),
    [(MODELS / "paper_1.crn", {}), (SQUARE, {}), (SQUARE, {"objective": "sparse"})],
)
def test_the_fluxes_balance_at_each_complex(model, options, solver):
    result = balanced(model, solver=solver, **options)
    x = answer_of(result).realization.steady_state
    flux = {e: k * math.prod(x[s] ** n for s, n in e[0]) for e, k in result.network.rates.items()}
    for y in result.network.complexes:
        entering, leaving = (
            float(sum(v for e, v in flux.items() if e[end] == y)) for end in (1, 0)
        )
        assert entering == pytest.approx(leaving, rel=1e-12)


def test_a_far_point_where_one_pair_drowns_the_rest_is_no_steady_state():
    assert balanced("A <-> A + B ; 0.2, 1\n2 A + B <-> A + 2 B ; 2, 5\nB <-> A ; 0.5, 0.2")


@pytest.mark.parametrize("fast", [1, 1e6, 1e12, 1e20])
def test_fast_reactions_hide_no_imbalance(fast):
    bistable = "0 <-> B ; 6, 11\n2 B <-> 3 B ; 6, 1\n"
    bistable += "".join(f"{n} B <-> {n} B + 2 A ; {2 * fast}, {fast}\n" for n in range(4))
    assert balanced(bistable).status == "none"


@pytest.mark.parametrize("k", [2, 3, 4])
def test_an_irrational_steady_state_admits_no_further_reactions(k):
    model = f"0 <-> 2 A ; {k}, 1\n3 A <-> 5 A ; {k}, 1"
    (result,) = enumerate_realizations(model, require="complex-balanced")
    assert set(result.network.reactions) == edges("0 <-> 2 A", "3 A <-> 5 A")


def test_a_verdict_on_an_approximate_steady_state_says_so():
    result = balanced("0 <-> A ; 6, 11.5\n2 A <-> 3 A ; 6.5, 1\n0 <-> 2 B ; 2, 1")
    assert result.status == "none"
    assert result.certificate is None
    assert "numerical" in result.message
    assert (
        "Its balance is numerical"
        in balanced("0 <-> A ; 1, 1\n2 A -> A ; 1\nA -> 2 A ; 0.3").message
    )


def test_balance_with_a_scaling():
    result = balanced(MODELS / "burst.crn", allow="conjugate")
    assert result.relation == "conjugate"
    assert "Complex balance (Horn and Jackson)" in [s.name for s in result.theorems]


def test_no_steady_state_found_is_undecided(monkeypatch):
    monkeypatch.setattr(
        "sbml_wr.realization.search.realizer.find_steady_state", lambda system: None
    )
    assert balanced(MODELS / "paper_1.crn").status == "undecided"
