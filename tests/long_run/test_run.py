"""The run in tellurium beside the claims."""

import pytest

from sbml_wr.api.reading import loaded_model
from sbml_wr.exact.numbers import Rational
from sbml_wr.long_run.run import run_beside
from sbml_wr.simulation import pilot
from sbml_wr.simulation.runner import Simulator

DECAY = "J1: A => B; A; A = 1; B = 0"


def broken(model, most):
    loaded = loaded_model(model)
    return run_beside(loaded, Simulator(loaded.sbml, "AB"), {"B": most}).broken


@pytest.mark.parametrize("model", [DECAY, "J1: => B; B^2; J2: A => ; A; A = 1; B = 0.1"])
def test_a_false_bound_is_seen_to_be_broken(model):
    assert list(broken(model, Rational(1, 2))) == ["B"]


@pytest.mark.parametrize(("reach", "stands"), [(1, False), (0.5, True)])
def test_a_finer_run_overrules_only_if_it_gets_as_far(monkeypatch, reach, stands):
    explore = pilot.explore

    def astray_at_first(model, switches, tolerances=None):
        found = explore(model, switches=switches)
        times, amounts, *_ = found.course
        change = {"times": reach * times} if tolerances else {"amounts": 2 * amounts}
        return found._replace(course=found.course._replace(**change))

    monkeypatch.setattr(pilot, "explore", astray_at_first)
    assert bool(broken(DECAY, Rational(1))) is stands
