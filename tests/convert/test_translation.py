from itertools import combinations, product
from random import Random

import generators
import numpy as np
import pytest
from brute_force import SPECIES, has_translation_of_deficiency_zero
from scipy.optimize import linprog
from support import MODELS, assert_follows, edges

from sbml_wr import check, realize
from sbml_wr.exact.complexes import add, make_complex


def saturating(reactions):
    """Antimony with rates that are not polynomial, so that only a translation can answer."""

    def side(y):
        return " + ".join(f"{n} {s}" for s, n in y)

    species = sorted({s for edge in reactions for y in edge for s, _ in y})
    lines = [f"{side(a)} => {side(b)}; 1/(1 + {' + '.join(species)})" for a, b in reactions]
    return "\n".join([*lines, *(f"{s} = 1" for s in species)])


def translated(model, **options):
    return realize(model, **{"allow": "translated", "verify": False, **options})


@pytest.mark.parametrize("seed", range(40))
def test_a_translated_network_is_recovered(seed):
    draw = Random(seed)
    size = draw.randint(3, 9)
    complexes = [make_complex({f"Y{j}": 1, f"Z{draw.randint(0, 2)}": 1}) for j in range(size)]
    hidden = generators.on_cycles(
        [draw.sample(complexes, draw.randint(2, size)) for _ in range(draw.randint(1, 4))], draw, 0
    )
    shifts = [make_complex({f"Y{draw.randrange(size)}": draw.randint(0, 2)}) for _ in hidden]
    moved = [(add(a, s), add(b, s)) for (a, b), s in zip(hidden, shifts, strict=True)]
    result = translated(saturating(moved))
    assert result, result.message
    assert (result.network.deficiency, result.network.weakly_reversible) == (0, True)
    assert check(result.model, result.certificate)


def test_verdicts_agree_with_brute_force():
    draw, seen = Random(0), []
    lattice = [v for v in product((-1, 0, 1, 2), repeat=3) if any(v)]
    while len(seen) < 90:
        vectors = draw.sample([v for v in lattice if len(seen) % 2 or not v[2]], draw.randint(2, 4))
        closing = tuple(-np.sum(vectors[: draw.randint(2, 4)], axis=0).astype(int))
        vectors = list(dict.fromkeys([*vectors, *[closing] * any(closing)]))
        sides = [
            [
                make_complex({s: int(max(0, sign * n)) for s, n in zip(SPECIES, v, strict=True)})
                for sign in (-1, 1)
            ]
            for v in vectors
        ]
        result = translated(saturating(sides))
        kernel = linprog(
            np.zeros(len(vectors)), None, None, np.transpose(vectors), [0] * 3, (1, None)
        )
        if kernel.status:
            expected = "inconsistent"
        elif has_translation_of_deficiency_zero(vectors):
            expected = "zero"
        else:
            expected = "positive" if has_four_lines_in_a_plane(vectors) else "rescaled zero"
        assert kind_of(result) == expected, vectors
        assert check(result.model, result.certificate)
        seen.append(expected)
    assert min(map(seen.count, ("zero", "rescaled zero", "positive", "inconsistent"))) > 3


def has_four_lines_in_a_plane(vectors):
    """Modulo at most one other. Below seven vectors, nothing else keeps a matroid from a graph."""
    assert len(vectors) <= 5
    rank = np.linalg.matrix_rank
    return any(
        rank([*four, *other]) == 2 + len(other)
        and all(rank([*two, *other]) == 2 + len(other) for two in combinations(four, 2))
        for four in combinations(vectors, 4)
        for other in ([], [v for v in vectors if v not in four])
    )


def kind_of(result):
    if result.status == "none":
        return "inconsistent"
    if result.network.deficiency:
        return "positive"
    return "rescaled zero" if result.to_json()["translation"]["rescaled"] else "zero"


@pytest.mark.parametrize(
    "law",
    [
        "V*S^4/(K^4 + S^4)*ATP",
        "V*ATP*S*(1 + sin(time))",
        "V*(S*ATP - Sp/K)/(1 + S + Sp)",
        "V*S*ATP*exp(-Sp); at (time > 3): V = 5, S = 2",
        "V*ATP*piecewise(S, time > 2, S^2 - Sp/10)",
    ],
)
def test_laws_parameters_and_events_are_kept(law):
    model = f"""J1: S + ATP -> Sp; {law}
    J2: Sp => S; Sp/(K + Sp); J3: => ATP; 0.3; S = 1; Sp = 0; ATP = 1; V = 1; K = 2"""
    result = translated(model, verify=True)
    assert result.relation == "translated"
    assert_follows(result, ["S", "Sp", "ATP"], V=1.7, K=0.6)


def test_a_law_that_runs_both_ways_is_two_fluxes():
    result = translated("J: A => B; (A - B)/(1 + A); A = 1; B = 0")
    fluxes = result.to_json()["translation"]["fluxes"]
    assert [(flux["origin"], flux["backward"]) for flux in fluxes] == [("J", False), ("J", True)]


def test_an_unknown_sign_is_named_as_an_assumption():
    result = translated("J1: A => B; cos(A)*A; J2: B => A; B; A = 1; B = 0")
    assert result
    assert "never to be negative, which could not be proved: reaction J1" in " ".join(
        result.warnings
    )


def test_an_unknown_sign_never_supports_a_none():
    assert translated("J1: A => B; cos(A)*A; A = 1; B = 0").status == "undecided"


def test_it_says_what_was_gained_and_no_more():
    result = translated(MODELS / "lotka_volterra.crn")
    assert "mass-action theorems do not carry over" in result.message
    assert "generalized network" in result.sbml
    assert result.theorems == []
    assert set(result.network.reactions) == edges("0 -> Prey", "Prey -> Predator", "Predator -> 0")


def test_the_steady_states_are_parametrized():
    model = "X -> Xp ; 2\nXp + Y -> X + Yp ; 3\nYp -> Y ; 5"
    general = translated(model).generalized
    assert general.kinetic_deficiency == 0
    free = {"X": 0.7, "Xp": 1.9, "Y": 0.3, "Yp": 4.1}
    x = {
        s: c * np.prod([free[t] ** float(n) for t, n in y])
        for s, (c, y) in general.steady_states.items()
    }
    assert 2 * x["X"] == pytest.approx(3 * x["Xp"] * x["Y"]) == pytest.approx(5 * x["Yp"])
    assert sum(y == ((s, 1),) for s, (_, y) in general.steady_states.items()) == 2


def test_two_monomials_at_a_vertex_give_no_kinetic_deficiency():
    general = translated("A -> 2 A ; 1\n2 A -> 3 A ; 1\nB + A -> B ; 1\nB <-> 0 ; 1, 1").generalized
    assert general.kinetic_deficiency is None
    assert max(map(len, general.kinetic_complexes.values())) > 1


def test_the_square_of_a_difference_has_no_kinetic_complexes():
    result = translated("J1: => A; (B - 1)^2; J2: A => B; A; J3: B => ; A*B; A = 1; B = 2")
    assert result.relation == "translated"
    assert result.generalized is None


def test_an_unchanged_graph_is_announced_as_such():
    result = translated("J1: A => B; A/(1 + A); J2: B => A; B; A = 1; B = 0")
    assert result.status == "found"
    assert result.message.startswith(
        "The written graph is already weakly reversible; nothing was changed."
    )
    assert result.to_json()["translation"]["unchanged"] is True


def test_it_shows_what_was_added_to_each_reaction():
    result = translated(MODELS / "lotka_volterra.crn")
    record = result.to_json()["translation"]
    assert (record["unchanged"], record["rescaled"]) == (False, [])
    assert [flux["added"] for flux in record["fluxes"]] == [{"Prey": -1}, {"Predator": -1}, {}]
    assert "R1: - Prey\n  R2: - Predator\n" in str(result)
    assert "nothing was changed" not in result.message
