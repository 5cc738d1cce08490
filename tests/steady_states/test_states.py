"""Single states and their proofs, states on the boundary, and facts that complete a count."""

import pytest

from sbml_wr.api.reading import loaded_model
from sbml_wr.results.certificate import Invalid
from sbml_wr.steady_states.result import Grounds, find_steady_states, with_facts
from sbml_wr.steady_states.rules.states import judge_states, prove_states, write_states

SWITCH = "x' = 5*x^2/(4 + x^2) - x"
RIVALS = "u' = u*(2 - u - 2*v)\nv' = v*(2 - v - 2*u)"


def steady_of(text):
    return find_steady_states(loaded_model(text).model)


def listed(states):
    return [([round(x, 6) for x in state.amounts.values()], state.stable) for state in states]


def test_guesses_lead_to_distinct_proved_states():
    read = steady_of(SWITCH).read
    found = prove_states(read, [{"x": x} for x in (0, 0.9, 1.1, 4.5, -1, float("nan"))])
    assert listed(found) == [([0], True), ([1], False), ([4], True)]


def test_a_certificate_of_states_is_replayed():
    model = loaded_model(RIVALS).model
    states = find_steady_states(model).counted.nonnegative
    assert judge_states(model, write_states(states)) == list(states)


@pytest.mark.parametrize(
    "claims",
    [
        [{"amounts": {"x": 4.001}, "stable": True}],
        [{"amounts": {"x": 1}, "stable": True}],
        [{"amounts": {"x": 4}, "stable": True}, {"amounts": {"x": 4 + 1e-12}, "stable": True}],
        [{"amounts": {"y": 4}, "stable": True}],
    ],
)
def test_false_states_are_refused(claims):
    with pytest.raises(Invalid):
        judge_states(loaded_model(SWITCH).model, claims)


@pytest.mark.parametrize(
    ("text", "boundary"),
    [
        (SWITCH, [([0], True)]),
        (RIVALS, [([0, 0], False), ([0, 2], True), ([2, 0], True)]),
        ("S + I -> 2 I ; 1\nI -> S ; 3\nS(0) = 1; I(0) = 1", [([2, 0], True)]),
        ("S + I -> 2 I ; 1\nI -> S ; 3\nS(0) = 3; I(0) = 1", [([4, 0], False)]),
        ("S + I -> 2 I ; 1\nI -> S ; 3\nS(0) = 2; I(0) = 1", [([3, 0], None)]),
        ("x' = sqrt(x) - x", [([0], None)]),
        ("x' = 1/(1 + x) - 1/(1 + 3*x) - x", [([0], None)]),
        ("A <-> B ; 1, 2", []),
    ],
)
def test_all_states_on_the_boundary_with_their_stability(text, boundary):
    counted = steady_of(text).counted
    assert (listed(counted.boundary), counted.boundary_complete) == (boundary, True)


@pytest.mark.parametrize(
    "text", ["S + I -> 2 I ; 1\nI -> R ; 1\nR + I -> S + I ; 1", "x' = x*y/(x + y) - x\ny' = x - y"]
)
def test_a_line_of_states_or_an_undefined_rate_leaves_the_boundary_open(text):
    assert not steady_of(text).counted.boundary_complete


def test_at_most_one_completes_a_list_of_one():
    steady = steady_of("A <-> B ; 1, 2")
    partial = steady.counted._replace(complete=False, states=())
    steady = type(steady)(**{**vars(steady), "counted": partial})
    assert not with_facts(steady, Grounds("a theorem")).counted.complete
    counted = with_facts(steady, Grounds("a theorem", exists=True)).counted
    assert (len(counted.states), counted.complete) == (1, True)
