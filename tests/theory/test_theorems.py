import pytest
from support import MODELS

from sbml_wr import realize
from sbml_wr.theory.theorems import Theorem

ZERO, ONE, BALANCE = "Deficiency Zero", "Deficiency One", "Complex balance"
GLOBAL, BOROS, PERMANENCE = "Global stability", "Existence", "Permanence ("
CHAIN = "A <-> B ; 1, 2\nB <-> F ; 1, 1\nC <-> D ; 1, 2\nB + D <-> E ; 1, 1"  # of rank 4


def names(result, kind):
    return [statement.name for statement in result.theorems if statement.kind == kind]


@pytest.mark.parametrize(
    ("model", "theorems", "conjectures"),
    [
        ("A <-> B ; 1, 2", [ZERO, BALANCE, GLOBAL, BOROS, PERMANENCE], []),
        ("A <-> B ; 1, 2\nC <-> D ; 1, 2", [ZERO, BALANCE, GLOBAL, BOROS, PERMANENCE], []),
        (CHAIN, [ZERO, BALANCE, BOROS], ["Global", "Permanence"]),
        (CHAIN.replace("B + D <-> E", "D <-> E"), [ZERO, BALANCE, GLOBAL, BOROS, PERMANENCE], []),
        (MODELS / "paper_1.crn", [ONE, BOROS, PERMANENCE], []),
        (MODELS / "edelstein.crn", [BOROS], ["Permanence"]),
    ],
)
def test_only_theorems_whose_hypotheses_hold(model, theorems, conjectures):
    result = realize(model, verify=False)
    for kind, expected in (("theorem", theorems), ("conjecture", conjectures)):
        found = names(result, kind)
        assert len(found) == len(expected)
        assert all(map(str.startswith, found, expected))


def test_deficiency_zero_without_weak_reversibility_has_no_steady_state():
    (statement,) = realize("A -> B ; 1", require="nothing", verify=False).theorems
    assert "no positive steady state" in statement.conclusion


@pytest.mark.parametrize("change", ["k = 1; at (time > 1): k = 2", "k := 2 + sin(time)"])
def test_none_where_rates_change(change):
    result = realize(f"A -> B; k*A - B; A = 1; B = 0; {change}", verify=False)
    assert result
    assert result.theorems == []


def test_events_that_set_species_limit_what_follows():
    result = realize("A -> B; A - B; A = 1; B = 1; at (time > 5): A = 0", verify=False)
    assert all("events set species" in statement.conclusion for statement in result.theorems)
    assert "Theorems that apply, between events" in str(result)
    assert "Conserved amounts, between events" in str(result)


def test_conservation_laws_are_of_the_models_own_amounts():
    assert realize("2 A <-> B ; 1, 2", verify=False).conservation_laws == [{"A": 1, "B": 2}]
    conjugate = realize("A -> 2 B ; 1\nB -> 0.5 A ; 3", allow="conjugate", verify=False)
    assert conjugate.conservation_laws == [{"A": 2, "B": 1}]


@pytest.mark.parametrize(
    ("model", "name"),
    [
        ("A <-> B ; 1, 2\nB + C <-> D ; 1, 2\nC <-> 0 ; 1, 1", "Global stability (Pantea)"),
        ("A <-> B ; 1, 2\nB + C <-> D ; 1, 2", "Permanence (from global stability)"),
        ("A <-> 0 ; 1, 2\n2 A <-> 3 A ; 1, 2\n5 B <-> 6 B + 5 A ; 1, 2", "Permanence (Craciun,"),
        ("A + C <-> B ; 1, 2\n3 A + 3 C <-> 2 A + B + 2 C ; 1, 7", "Permanence (Gopalkrishnan,"),
    ],
)
def test_a_proved_case_is_no_conjecture(model, name):
    result = realize(model, verify=False, objective="sparse")
    assert any(found.startswith(name) for found in names(result, "theorem"))


def test_what_holds_for_the_network_as_written_is_not_lost():
    result = realize("2A <-> A + B ; 1, 1\nA + B <-> 2B ; 1, 1", verify=False)
    [stable] = [s for s in result.theorems if s.name.startswith(GLOBAL)]
    assert (stable.kind, stable.as_written) == ("theorem", True)
    assert "the model's own network" in stable.hypotheses


@pytest.mark.parametrize("theorem", Theorem)
def test_a_theorem_is_whole_and_in_the_manual(theorem):
    definition = theorem.value
    manual = (MODELS.parent / "docs" / "theorems.md").read_text(encoding="utf-8")
    assert all(part.source in manual for part in (definition, *definition.cases))
    assert bool(definition.cases) == bool(definition.conjecture)
    assert set(definition.implies) <= Theorem.__members__.keys()
