import copy
from fractions import Fraction
from random import Random

import generators
import numpy as np
import pytest
from support import MODELS, SOLVERS, assert_follows

from sbml_wr import check, realize
from sbml_wr.api.reading import loaded_model
from sbml_wr.convert.search.translation import cycles, sharing
from sbml_wr.convert.search.translation.translator import find_translation
from sbml_wr.exact.complexes import add, make_complex
from sbml_wr.solvers.program import Outcome, Solution
from sbml_wr.solvers.solver import Solver

DOUBLE = "J1: => 2 A; V/(1 + A); J2: A => ; k*A; A = 1; V = 3; k = 1"
FOUR_LINES = """J1: => A; 1/(1 + B); J2: A => B; A; J3: B => ; B; J4: A + B => ; A*B
    A = 1; B = 1"""


def translated(model, **options):
    return realize(model, **{"allow": "translated", "verify": False, **options})


def model_of(reactions):
    def side(y):
        return " + ".join(f"{n} {s}" for s, n in y)

    species = sorted({s for edge in reactions for y in edge for s, _ in y})
    lines = [
        f"J{j}: {side(a)} => {side(b)}; 1/(1 + {species[0]})" for j, (a, b) in enumerate(reactions)
    ]
    return "\n".join([*lines, *(f"{s} = 1" for s in species)])


def consistent(draw, species, size):
    """Random vectors, and one more that a positive combination of them undoes."""
    names = [f"S{i}" for i in range(species)]
    vectors = [
        make_complex({s: draw.choice([-2, -1, -1, 1, 1, 3]) for s in draw.sample(names, 2)})
        for _ in range(size)
    ]
    closing = ()
    for vector in vectors:
        closing = add(closing, vector, -draw.randint(1, 3))
    return [
        tuple(make_complex({s: max(0, sign * n) for s, n in vector}) for sign in (-1, 1))
        for vector in [*vectors, closing]
        if vector
    ]


def assert_carries(result, reactions):
    """By the JSON alone: each edge is its reaction, rescaled and shifted as it says."""
    assert result.network.weakly_reversible
    shares = [0] * len(reactions)
    for flux in result.to_json()["translation"]["fluxes"]:
        a, b = reactions[j := int(flux["origin"][1:])]
        shares[j] += flux["share"]
        for end, written in (("source", dict(a)), ("target", dict(b))):
            for s in result.network.species:
                expected = flux["scale"] * written.get(s, 0) + flux["added"].get(s, 0)
                assert flux[end].get(s, 0) == pytest.approx(expected, abs=1e-9)
                assert flux[end].get(s, 0) >= 0
    assert shares == pytest.approx([1] * len(reactions))
    assert check(result.model, result.certificate)


@pytest.mark.parametrize("seed", range(25))
def test_a_rescaled_network_of_deficiency_zero_is_recovered(seed):
    draw = Random(seed)
    size = draw.randint(3, 8)
    complexes = [make_complex({f"Y{j}": 1, f"Z{draw.randint(0, 2)}": 1}) for j in range(size)]
    hidden = generators.on_cycles(
        [draw.sample(complexes, draw.randint(2, size)) for _ in range(draw.randint(1, 4))], draw, 0
    )
    reactions = []
    for a, b in hidden:
        c, shift = (
            draw.randint(1, 7),
            make_complex({f"Y{draw.randrange(size)}": draw.randint(0, 2)}),
        )
        reactions.append((add(shift, a, c), add(shift, b, c)))
    result = translated(model_of(reactions))
    assert result.network.deficiency == 0
    assert_carries(result, reactions)
    changes = {abs(n) for a, b in result.network.reactions for _, n in add(b, a, -1)}
    assert changes <= {1} or all(isinstance(n, int) and n <= 7 for n in changes)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("objective", ["dense", "deficiency"])
def test_every_consistent_model_has_a_translation(seed, objective):
    draw = Random(seed)
    reactions = consistent(draw, draw.randint(2, 5), draw.randint(4, 9))
    assert_carries(translated(model_of(reactions), objective=objective), reactions)


class Useless(Solver):
    def solve(self, program):
        return Solution(Outcome.STOPPED)


@pytest.mark.parametrize("work", [0, 2_000])
@pytest.mark.parametrize("solver", [Solver, Useless])
@pytest.mark.parametrize("search", [cycles, sharing])
def test_neither_a_lack_of_work_nor_of_a_solver_loses_the_answer(work, solver, search, monkeypatch):
    monkeypatch.setattr(search, "_WORK", work)
    for seed in range(2):
        fluxes = loaded_model(model_of(consistent(Random(seed), 4, 10))).fluxes
        answer = find_translation(fluxes, solver(), lowest=search is cycles)
        assert answer.network.weakly_reversible
        vectors = {flux.key: flux.vector for flux in fluxes.fluxes}
        assert answer.weights.keys() == vectors.keys()
        for flux, (a, b) in answer.placement:
            assert flux.scale > 0
            assert add(a, vectors[flux.key], flux.scale) == b


def test_a_long_cycle_keeps_small_complexes():
    reactions = [(((f"S{j}", 2),), ((f"S{(j + 1) % 60}", 2), ("P", 1))) for j in range(60)]
    reactions = [(a, make_complex(dict(b))) for a, b in reactions] + [((("P", 1),), ())]
    Random(0).shuffle(reactions)
    result = translated(model_of(reactions))
    assert result.network.deficiency == 0
    assert max(map(len, result.network.complexes)) <= 3


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_positive_deficiency_is_said_to_prove_little(solver):
    result = translated(FOUR_LINES, solver=solver, objective="deficiency")
    assert (result.network.deficiency, result.network.weakly_reversible) == (1, True)
    assert result.to_json()["translation"]["least_deficiency"]
    assert "Deficiency 0 is impossible" in result.message
    assert "proves little" in result.message
    assert "balances the fluxes" not in result.message


def test_results_repeat():
    model = model_of(consistent(Random(1), 4, 9))
    assert translated(model).network == translated(model).network


def test_it_says_which_reactions_were_rescaled():
    result = translated(DOUBLE, verify=True)
    assert result.verification.passed
    assert str(result.network) == "0 -> A\nA -> 0"
    assert "It rescales J1:" in result.message
    assert "J1: times 0.5" in str(result)
    assert "J1 by 0.5" in result.sbml
    assert result.to_json()["translation"]["rescaled"] == ["J1"]
    assert_follows(result, ["A"], V=1.7, k=0.6)


def test_whole_reactions_are_kept_where_they_do():
    result = translated("J1: => 2 A; 1/(1 + A); J2: 3 A => A; A; A = 1")
    assert str(result.network) == "0 -> 2 A\n2 A -> 0"
    assert result.certificate["version"] == 1


def test_measured_stoichiometries_stay_short_decimals():
    result = translated("J1: => A; 1/(1 + A); J2: A => 0.37 B; A; J3: B => ; B; A = 1; B = 0")
    numbers = {Fraction(str(n)) for y in result.network.complexes for _, n in y}
    assert numbers == {1, Fraction("0.37")}


def test_a_formula_that_names_a_rescaled_reaction_keeps_its_rate():
    model = "J1: => 2 A; V/(1 + A); J2: A => ; J1*A; A = 1; V = 3; at (time > 2): V = J1"
    result = translated(model, verify=True)
    assert result.to_json()["translation"]["rescaled"] == ["J1"]
    assert_follows(result, ["A"], V=1.7)


def test_steady_states_use_the_rescaled_rates():
    model = "J1: A => 3 A; 2*A; J2: A + B => 2 B; A*B; J3: B => ; 5*B; A = 1; B = 1"
    result = translated(model)
    assert result.to_json()["translation"]["rescaled"] == ["J1"]
    states = result.generalized.steady_states
    np.testing.assert_allclose([states["A"][0], states["B"][0]], [5, 4])


def test_only_a_rescaled_certificate_needs_version_2():
    assert translated(MODELS / "lotka_volterra.crn").certificate["version"] == 1
    assert translated(DOUBLE).certificate["version"] == 2


@pytest.mark.parametrize("scale", ["1", "0", "-1/2", "1/3", 0.5, None])
def test_a_wrong_scale_fails_the_check(scale):
    certificate = copy.deepcopy(translated(DOUBLE).certificate)
    assert "J1 rescaled" in check(DOUBLE, certificate).message
    certificate["claims"][-1]["fluxes"][0]["scale"] = scale
    assert not check(DOUBLE, certificate)


def test_a_negative_scale_cannot_turn_a_reaction_round():
    model = "J1: => A; 1/(1 + A); J2: => A; 1; A = 1"
    certificate = translated(DOUBLE).certificate
    first, second = certificate["claims"][-1]["fluxes"]
    first["scale"], second["scale"] = "1", "-1"
    assert "not positive" in check(model, certificate).message
