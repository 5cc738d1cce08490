"""A model with values set is the model whose file has them."""

from fractions import Fraction

import pytest
from support import sbml

from sbml_wr.api.reading import loaded_model
from sbml_wr.errors import InputError
from sbml_wr.exact.numbers import Rational
from sbml_wr.loading.values import sbml_with_notes, set_values
from sbml_wr.odes.scope import Scope
from sbml_wr.simulation.runner import load

CELL = """compartment c = 2; species A in c, B in c
J: A => B; c*k2*A; k2 = 2*k1; k1 = 1; A = 3; B = total - A; total = 10; sum := A + B
at time > 5: k1 = 0
"""
LOCAL = sbml(
    '<listOfCompartments><compartment id="c" size="4"/></listOfCompartments>'
    '<listOfSpecies><species id="A" name="free A" compartment="c" initialAmount="8"/>'
    '</listOfSpecies><listOfParameters><parameter id="k" value="9"/></listOfParameters>'
    "<listOfReactions>"
    + "".join(
        f'<reaction id="{id}"><listOfReactants><speciesReference species="A"/></listOfReactants>'
        f"<kineticLaw>{{k*{own}*A}}<listOfParameters>"
        f'<parameter id="k" value="1"/><parameter id="{own}" value="1"/>'
        "</listOfParameters></kineticLaw></reaction>"
        for id, own in (("R1", "p"), ("R2", "q"))
    )
    + "</listOfReactions>",
    level=2,
    version=4,
)


def values_of(loaded):
    model = loaded.model
    own = [id for id in model.quantities if id not in model.assignment_rules]
    return {id: Scope(model).value_or_none(id) for id in own}


def test_initial_assignments_follow_in_the_model_and_in_its_file():
    changed = set_values(loaded_model(CELL), {"k1": "0.1", "A": 4})
    expected = {"c": 2, "A": 4, "B": 6, "k1": Rational(1, 10), "k2": Rational(1, 5), "total": 10}
    text = sbml_with_notes(changed, ["A remark."])
    assert values_of(changed) == values_of(loaded_model(text)) == expected
    assert "A remark." in text
    assert "k1 = 0.1, A = 4" in text
    runner = load(text)
    assert (runner["[B]"], runner["k2"]) == (6, 0.2)


@pytest.mark.parametrize(
    "text",
    [
        "A -> 0 ; k2\nk2 = 2*k1\nk1 = 1\nA(0) = 3*k1",
        "A' = -k2*A\nk2 = 2*k1\nk1 = 1\nA(0) = 3*k1",
        "par k1=1\n!k2=2*k1\nA'=-k2*A\ninit A=15\ndone",
        "begin parameters\n1 k1 1\n2 k2 2*k1\n3 A0 3*k1\nend parameters\n"
        "begin species\n1 A() A0\nend species\nbegin reactions\n1 1 0 k2\nend reactions",
    ],
)
def test_derived_constants_follow_in_every_format(text):
    changed = set_values(loaded_model(text), {"k1": 5})
    runner = load(changed.sbml)
    assert runner[changed.species[0]] == 15
    assert runner["k2"] == 10


def test_local_parameters_and_names():
    changed = set_values(loaded_model(LOCAL), {"R1.k": 2, "q": Fraction(1, 2), "free A": 1, "k": 7})
    assert list(changed.model.set_values) == ["R1.k", "R2.q", "A", "k"]
    assert load(changed.sbml)["A'"] == -2.5
    assert "A is a concentration" in " ".join(changed.model.warnings)
    assert "local parameters of that name: R1.k, R2.k" in " ".join(changed.model.warnings)


def test_a_value_replaces_an_initial_assignment_and_says_so():
    changed = set_values(loaded_model(CELL), {"B(0)": 1, "k1": 3})
    assert values_of(loaded_model(changed.sbml))["B"] == 1
    assert "replaces its initial assignment, total - A" in changed.model.warnings[0]
    assert "until an event" in changed.model.warnings[1]


def test_a_constant_without_a_value_gets_one():
    assert set_values(loaded_model("A -> B ; k-1\nB -> A"), {"k-1": 1}).unknowns == ["k_R2"]


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ({"K1": 1}, "nearest names are k1"),
        ({"zzz": 1}, "It has c, A"),
        ({"sum": 1}, r"a rule gives its value at all times: sum = A \+ B"),
        ({"J": 1}, "is a reaction"),
        ({"A": -1}, "below zero"),
        ({"c": 0}, "must be positive"),
        ({"A": 1, "A(0)": 2}, "set twice"),
        ({"k1": "1e400"}, "number"),
        *(({"k1": bad}, "finite number") for bad in ("", "k2", "1,5", "2 mM", "1/0", "inf", None)),
        *(({"k1": float(bad)}, "finite number") for bad in ("inf", "nan")),
    ],
)
def test_what_cannot_be_set_gets_the_reason(values, reason):
    with pytest.raises(InputError, match=reason):
        set_values(loaded_model(CELL), values)
