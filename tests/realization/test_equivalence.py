from random import Random

import generators
import networkx as nx
import pytest
from brute_force import densest_by_linprog, random_network
from support import SOLVERS, edges, exact_odes

from sbml_wr import check, read, realize
from sbml_wr.exact.complexes import make_complex


def is_weakly_reversible(network):
    graph = network.graph
    return nx.number_strongly_connected_components(graph) == len(network.linkage_classes)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("seed", range(40))
def test_a_hidden_network_comes_back_in_a_supergraph(seed, solver):
    hidden = generators.small(seed, species=2 + seed % 3, size=4 + seed % 5, decades=12)
    result = realize(generators.as_crn(generators.disguised(hidden)), solver=solver, verify=False)
    assert result, result.message
    assert set(result.network.reactions) >= hidden.keys()
    assert is_weakly_reversible(result.network)
    assert exact_odes(result.network.rates) == exact_odes(hidden)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("hidden", [generators.wide(120), generators.tight(25)], ids=len)
def test_both_methods_agree_on_the_shapes_of_the_benchmark(hidden, solver):
    model = read(generators.as_crn(generators.disguised(hidden)))
    lp, milp = (
        realize(model, complexes="sources", method=method, solver=solver, verify=False)
        for method in ("lp", "milp")
    )
    assert lp.network.reactions == milp.network.reactions
    assert set(lp.network.reactions) >= hidden.keys()


def test_verdicts_agree_with_one_lp_for_each_edge():
    statuses = []
    for seed in range(120):
        rates = random_network(seed)
        result = realize(generators.as_crn(rates), verify=False)
        expected = densest_by_linprog(rates)
        assert set(result.network.reactions if result else ()) == expected, seed
        assert check(result.model, result.certificate), seed
        statuses.append(result.status)
    assert min(statuses.count("found"), statuses.count("none")) > 15


@pytest.mark.parametrize("seed", range(30))
def test_order_and_names_change_no_answer(seed):
    draw = Random(seed)
    rates = generators.disguised(generators.small(seed)) if seed % 2 else random_network(seed)
    names = dict(zip(["X0", "X1", "X2"], draw.sample(["S", "E", "gamma"], 3), strict=True))

    def renamed(edge):
        return tuple(make_complex({names[s]: n for s, n in y}) for y in edge)

    shuffled = {renamed(e): rates[e] for e in draw.sample(list(rates), len(rates))}
    first, second = (realize(generators.as_crn(r), verify=False) for r in (rates, shuffled))
    assert first.status == second.status
    if first:
        assert set(map(renamed, first.network.reactions)) == set(second.network.reactions)


@pytest.mark.parametrize("exponent", [8, 14, 30, 200])
def test_a_tiny_term_decides_the_verdict(exponent):
    leak = f"A <-> B ; 1, 1\nB -> C ; 1e-{exponent}\n"
    assert realize(leak).status == "none"
    assert realize(leak + f"C -> A ; 1e{exponent // 2}", verify=False)


def test_a_tenth_is_exact():
    result = realize("x' = 0.1*y + 0.2*y - x\ny' = x - 0.3*y", verify=False)
    assert set(result.network.reactions) == edges("x <-> y")


def test_fractional_orders_and_stoichiometry():
    result = realize("x' = 2*y^1.5 - x^0.5\ny' = 3*x^0.5 - 6*y^1.5")
    assert set(result.network.reactions) == edges("0.5 x <-> 1.5 y")
    assert result.verification.passed


def test_odes_that_no_network_has_are_none():
    result = realize("x' = -y\ny' = x")
    assert result.status == "none"
    assert "consumes x, which is not in its rate" in result.message


def test_further_complexes_make_the_answer_denser():
    model = "0 <-> 2 A ; 1, 1"
    assert len(realize(model, verify=False).network.reactions) == 2
    assert len(realize(model, add_complex="A", verify=False).network.reactions) == 6


@pytest.mark.parametrize("seed", range(10))
def test_the_output_is_not_needlessly_stiffer(seed):
    hidden = generators.small(seed, decades=6)
    network = realize(generators.as_crn(hidden), verify=False).network
    for y in network.complexes:
        old, new = (sum(k for e, k in r.items() if e[0] == y) for r in (hidden, network.rates))
        assert new <= 10 * (old or max(hidden.values()))


def test_a_time_limit_is_undecided_and_never_none():
    model = generators.as_crn(generators.disguised(generators.tight(40)))
    result = realize(model, time_limit=1e-9)
    assert result.status == "undecided"
    assert result.certificate is None
