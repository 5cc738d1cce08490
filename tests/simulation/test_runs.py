"""Runs end, repeat, and show what happens."""

import os
import re
import signal
import threading

import numpy as np
import pytest

from sbml_wr import read, realize, verify
from sbml_wr.api.verifying import runs_of
from sbml_wr.simulation import runner, trials
from sbml_wr.simulation.pilot import Pilot, explore
from sbml_wr.simulation.runner import Course, Simulator, Stop, Work

CYCLE = "J1: A -> B; k*A; J2: B -> A; B; k = 1; A = 2; B = 1; n = 0\n"
RESTLESS = {
    "chatter": "at A < 1.8: A = 1.8000001",
    "samples": "at time > n: n = n + 0.01, A = A + 0.01; at time > 1e6: A = 0",
    "delayed ticks": "at 0.001 after n < 1, t0 = false: n = 1; at n > 0: n = 0, k = 3 - k",
    "a cascade": "at time > 1 && n == 0: n = 1, A = 2; at n == 1: n = 0",
    "a sliding switch": "k := piecewise(5, A > 1.2, 0)",
    "a square wave": "k := piecewise(1, sin(1e4*time) > 0, 2); at time > 1e6: A = 0",
}
SWING = "x' = y; y' = -x; x = 1; y = 0"


@pytest.mark.parametrize("events", RESTLESS.values(), ids=RESTLESS)
def test_a_restless_model_gets_a_shorter_span_that_repeats(events):
    first, second = (realize(CYCLE + events, allow="translated", starts=0) for _ in range(2))
    assert first.status == "found", first.message
    assert "shortened" in first.verification.message
    assert first.verification.to_json() == second.verification.to_json()


def test_a_second_model_that_chatters_ends_too():
    found = verify(CYCLE, CYCLE + RESTLESS["chatter"], starts=0)
    assert not found
    assert "shortened" in found.message


def test_events_need_no_id():
    text = re.sub(r'(<event[^>]*) id="\w+"', r"\1", read(CYCLE + "at time > 1: A = 9").sbml)
    assert explore(Simulator(text, ["A"]), switches=[1]).peaks[0] == pytest.approx(9, rel=0.01)


def test_a_run_inherits_nothing_from_the_last():
    events = "at 5 after time > 1: n = n + 1; at time > 2: k = 3; at time >= 0, t0 = false: A = 2*A"
    model = Simulator(read(CYCLE + events).sbml, ["A", "k", "n"])
    courses = []
    for end in (10, 3, 10):
        model.begin(None, 1e-8, np.full(3, 1e-12), Work(10_000, 100))
        courses.append(model.advance(np.linspace(0, end, 7)).amounts)
    assert courses[0][[0, -1]][:, 1:].tolist() == [[1, 0], [3, 1]]
    np.testing.assert_array_equal(courses[2], courses[0])


def test_each_file_is_loaded_once(monkeypatch):
    loaded, load = [], runner._load
    monkeypatch.setattr(runner, "_load", lambda text: loaded.append(text) or load(text))
    assert realize(CYCLE + "at 1 after time > 1: A = 5")
    assert len(loaded) == 2


def test_work_is_counted():
    model = Simulator(read(SWING).sbml, ["x", "y"])
    model.begin(None, 1e-8, np.full(2, 1e-12), Work(500, 1))
    course = model.advance(np.linspace(0, 1000, 1001))
    assert course.stop is Stop.WORK
    assert 400 < model.spent.steps <= 500
    np.testing.assert_allclose(course.amounts[:, 0], np.cos(course.times), atol=1e-5)


@pytest.mark.parametrize("glance", [1e-4, 0.05])
def test_a_switch_that_chatters_between_two_samples_is_counted(glance, monkeypatch):
    """It is in one native call, and when that is noticed has no effect on the course."""
    monkeypatch.setattr(runner, "_GLANCE", glance)
    model = Simulator(read(CYCLE + RESTLESS["a sliding switch"]).sbml, ["A", "B"])
    for _ in range(2):
        model.begin(None, 1e-8, np.full(2, 2e-11), Work(20_000, 100))
        course = model.advance(np.array([0, 0.1, 1e6]))
        assert (course.stop, course.times.tolist()) == (Stop.WORK, [0, 0.1])


def endless(monkeypatch):
    """One call into native code that would take days."""
    monkeypatch.setattr(runner, "STEPS", 2 * 10**9)
    model = Simulator(read(SWING).sbml, ["x", "y"])
    model.begin(None, 1e-10, np.full(2, 1e-12), Work(2 * 10**9, 1))
    return lambda: model.advance(np.array([0, 1e9]))


def test_the_clock_is_the_last_resort(monkeypatch):
    monkeypatch.setattr(runner, "SECONDS", 0.05)
    with pytest.raises(runner.OutOfTime):
        endless(monkeypatch)()
    monkeypatch.setattr(runner, "SECONDS", 0)
    result = realize(CYCLE + RESTLESS["samples"])
    assert result.status == "unverified"
    assert "stopped at the limit of 0 seconds" in result.message


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
def test_ctrl_c_ends_a_run(monkeypatch):
    run, threads = endless(monkeypatch), threading.active_count()
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.2, signal.pthread_kill, [threading.get_ident(), signal.SIGINT])
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            run()
    finally:
        signal.signal(signal.SIGINT, before)
    timer.join()
    assert threading.active_count() == threads


def test_the_course_shows_spikes_that_fall_between_the_compared_times():
    kicks = "x => ; 1e4*x; x = 0; n = 1.2345\nat time > n: x = 1, n = n + 7.77\n"
    [trial] = runs_of(verify(kicks, kicks, duration=50, starts=0)).trials
    x = trial.course.amounts[:, 0]
    assert trial.first.max() < 0.1
    assert ((x[1:] > 0.9) & (x[:-1] <= 0.9)).sum() == 7


@pytest.mark.parametrize("name", ["time", "Time"])
def test_a_variable_called_time_is_not_the_clock(name):
    sbml = read(f"{name}'=t-{name}\ninit {name}=3\ndone\n").sbml
    simulator = Simulator(sbml, [name])
    simulator.begin(None, 1e-10, np.array([1e-12]), Work(10_000, 10))
    course = simulator.advance(np.array([0.0, 2.0]))
    assert course.amounts[:, 0] == pytest.approx([3, 1 + 4 * np.exp(-2)])


class Scripted:
    """A simulator that stalls at some tolerances, and is off by so much at the others."""

    def __init__(self, errors):
        self.errors = errors

    def begin(self, state, tolerance, absolute, budget):
        self.error = self.errors.get(tolerance)

    def advance(self, times):
        if self.error is None:
            return Course(times[:3], np.exp(-times[:3, None]), Stop.WORK)
        return Course(times, np.exp(-times[:, None]) + self.error * (times[:, None] > 0.5))


@pytest.mark.parametrize(("again", "agree"), [(0, True), (1e-5, False)])
def test_a_difference_gets_a_second_opinion_that_reaches_it(again, agree):
    times = np.linspace(0, 1, 5)
    pilot = Pilot(0.1, 1.0, Course(times, np.exp(-times[:, None])), Work(10, 0), None)
    first, second = Scripted({1e-10: 0, 1e-11: 0}), Scripted({1e-10: 1e-5, 1e-11: again})
    assert (trials._trial(first, second, None, pilot).error <= trials.THRESHOLD) == agree
