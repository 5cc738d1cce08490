from functools import cache
from itertools import islice

import brute_force
import generators
import pytest
from support import MODELS, SOLVERS, edges, exact_odes

from sbml_wr import InputError, check, enumerate_realizations, realize
from sbml_wr.realization.search import objectives

PAPER = MODELS / "paper_1.crn"
REQUIREMENTS = {
    "weakly-reversible": brute_force.is_weakly_reversible,
    "reversible": lambda graph: all((b, a) in graph for a, b in graph),
    "nothing": lambda graph: True,
}


@cache
def case(number):
    """A small network with several weakly reversible structures, and all its structures."""
    for seed in range(1000 * number, 1000 * number + 1000):
        rates = brute_force.random_network(seed, size=4 + number % 2, reactions=6)
        dense = realize(generators.as_crn(rates), require="nothing", verify=False).network
        if len(dense.reactions) < 15 and len(brute_force.densest_by_linprog(rates)) > 6:
            return rates, list(brute_force.structures(rates, dense.reactions))
    raise AssertionError("no such network")


@pytest.mark.parametrize("require", REQUIREMENTS)
@pytest.mark.parametrize("number", range(8))
def test_every_answer_agrees_with_brute_force(number, require):
    rates, structures = case(number)
    expected = list(filter(REQUIREMENTS[require], structures))
    model = generators.as_crn(rates)
    listed = list(enumerate_realizations(model, require=require))
    if not expected:
        assert [result.status for result in listed] == ["none"]
        return
    assert len(listed) == len(expected)
    assert {frozenset(result.network.reactions) for result in listed} == set(expected)
    assert all(exact_odes(result.network.rates) == exact_odes(rates) for result in listed)
    for solver in SOLVERS:
        options = {"require": require, "solver": solver, "verify": False}
        sparse = realize(model, objective="sparse", core=True, **options)
        assert len(sparse.network.reactions) == min(map(len, expected))
        assert sparse.optimality.optimal
        assert set(sparse.core) == frozenset.intersection(*expected)
        if require != "nothing":
            least = realize(model, objective="deficiency", **options)
            assert least.network.deficiency == min(map(brute_force.deficiency, expected))
            assert least.optimality.optimal


@pytest.mark.parametrize("seed", range(6))
def test_conjugate_objectives_agree_with_the_enumeration(seed):
    scaled = generators.as_crn(generators.rescaled(generators.small(seed, 2, 4), seed))
    options = {"allow": "conjugate", "complexes": "sources", "verify": False}
    networks = [result.network for result in enumerate_realizations(scaled, **options)]
    sparse, least = (realize(scaled, objective=o, **options) for o in ("sparse", "deficiency"))
    assert len(sparse.network.reactions) == min(len(network.reactions) for network in networks)
    assert least.network.deficiency == min(network.deficiency for network in networks)


def test_deficiency_zero_needs_no_milp(monkeypatch):
    monkeypatch.delattr(objectives._Search, "run")
    model = "0 <-> 2 A ; 1, 1\nB <-> C ; 1, 1"
    assert realize(model, add_complex="A", verify=False).network.deficiency > 0
    assert realize(model, add_complex="A", objective="deficiency").network.deficiency == 0


def test_enumeration_is_streamed():
    model = generators.as_crn(generators.disguised(generators.tight(12)))
    first = list(islice(enumerate_realizations(model, complexes="sources"), 20))
    assert len({result.network.reactions for result in first}) == 20


def test_a_limit_gives_the_best_so_far_and_its_gap(monkeypatch):
    monkeypatch.setattr("sbml_wr.realization.search.realizer.SEARCH_SECONDS", 1e-9)
    result = realize(PAPER, objective="sparse", verify=False)
    assert result
    assert not result.to_json()["optimality"]["optimal"]
    assert "a gap of 4" in result.message


def test_excluded_reactions_are_absent():
    spare = "2 X1 + X2 -> X1 + X2"
    result = realize(PAPER, exclude=spare, verify=False)
    assert result
    assert not edges(spare) & set(result.network.reactions)


def test_a_none_under_exclusions_says_what_it_covers():
    result = realize(PAPER, exclude="X1 + X2 -> 2 X1 + X2")
    assert result.status == "none"
    assert "only the 7 candidate complexes without the excluded reactions" in result.message
    assert "without 1 excluded reaction" in check(PAPER, result.certificate).message


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"epsilon": 0.1}, "--method milp"),
        ({"method": "milp", "objective": "sparse"}, "--objective"),
        ({"allow": "translated", "require": "reversible"}, "does not go with"),
        ({"require": "complex-balanced", "keep_parameters": True}, "--keep-parameters"),
        ({"objective": "deficiency", "require": "nothing"}, "--require nothing"),
        ({"allow": "anything"}, "translated or all"),
        ({"exclude": "X1 -> Z"}, "Z is none of the species"),
        ({"add_complex": "X1 +"}, "not a complex"),
        ({"time_limit": 0}, "positive"),
        ({"objectve": "sparse"}, "objectve is no option"),
    ],
)
def test_options_that_do_not_go_together(options, cause):
    with pytest.raises(InputError, match=cause):
        realize(PAPER, **options)


@pytest.mark.parametrize(
    ("model", "options", "words"),
    [
        ("A <-> B ; 1, 1", {"exclude": "A -> B"}, "none of those (to B) is allowed"),
        ("A -> B ; 1\nB -> C ; 1\nC -> A ; 1", {"require": "reversible"}, "can have its reverse"),
        ("A -> B ; 1", {"require": "reversible"}, "only --allow reduced"),
        (MODELS / "burst.crn", {"objective": "sparse"}, "all (without --method"),
        ("0 <-> 2 A ; 1, 1", {"objective": "sparse", "add_complex": "A", "exclude": "0 <-> 2 A"},
         "without the excluded reactions"),
    ],
)  # fmt: skip
def test_messages_take_the_options_into_account(model, options, words):
    assert words in realize(model, verify=False, **options).message
