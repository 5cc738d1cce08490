import numpy as np
import pytest
from support import SHARED, biomodel, needs_shared

from sbml_wr import realize, verify
from sbml_wr.api.verifying import runs_of

pytestmark = needs_shared
CASES = SHARED / "cases"


@pytest.mark.parametrize("name", ["late_switch", "event_value", "tiny_seed"])
def test_pairs_that_differ(name):
    found = verify(CASES / f"{name}_a.ant", CASES / f"{name}_b.ant", starts=0)
    assert not found
    assert found.message.startswith("The models differ")


def test_a_delay_is_no_priority_but_an_event_that_never_fires_shows_no_difference():
    found = verify(*(CASES / f"delay_or_priority_{side}.ant" for side in "ab"), starts=0)
    assert not found
    assert "not shown to be the same: event E1 has a delay only in the first" in found.message


@pytest.mark.parametrize("name", ["chatter", "sampler", "ticking"])
def test_restless_events(name):
    result = realize(CASES / f"{name}.ant", allow="translated")
    assert result.status == "found"
    assert "shortened" in result.verification.message


def test_every_spike_of_the_oregonator_is_drawn_at_its_height():
    result = realize(biomodel(40), allow="conjugate", starts=0)
    runs = runs_of(result.verification)
    x = runs.trials[0].course.amounts[:, runs.species.index("HBrO2")]
    tops = x[1:-1][(x[1:-1] > x[:-2]) & (x[1:-1] >= x[2:]) & (x[1:-1] > 0.05 * x.max())]
    assert len(tops) >= 3
    assert np.ptp(tops[1:]) < 0.01 * tops[-1]
