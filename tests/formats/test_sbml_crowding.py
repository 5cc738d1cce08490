import pytest

from sbml_wr import read, realize, verify
from sbml_wr.formats.sbml import loadable as crowding

CARRIED = " + ".join(f"{n}.5 C{n}" for n in range(12))


@pytest.fixture(autouse=True)
def small_files_count_too(monkeypatch):
    monkeypatch.setattr(crowding, "LISTED", 10)


def crowded(left, right):
    starts = "; ".join(f"C{n} = 1" for n in range(12))
    reactions = f"J1: {left} + {CARRIED} => {right} + {CARRIED}; A*C1; J2: B => A; B"
    return read(f"{reactions}; A = 1; B = 2; {starts}").sbml


@pytest.mark.parametrize(
    ("left", "right"),
    [("A", "B"), ("420.3 A", "419.1 A + B"), ("A + B", "A + 3 B"), ("A + B", "A"), ("A", "A")],
)
def test_cancelling_keeps_the_odes(left, right):
    text = crowded(left, right)
    lean = crowding.without_crowding(text)
    assert lean.count("<speciesReference") <= 4
    assert read(lean).odes == read(text).odes


def test_a_file_without_crowded_reactions_is_simulated_as_it_stands():
    model = "".join(f"A{n} + E <-> B{n} + E ; 1, 1\n" for n in range(5))
    assert crowding.without_crowding(read(model).sbml) is None


def test_the_runs_say_that_they_cancelled_and_still_see_a_difference():
    assert "were cancelled" in realize(crowded("A", "B"), allow="translated").verification.message
    assert "simulations differ" in verify(crowded("2 A", "A + B"), crowded("3 A", "A + B")).message
