"""The steady states with given totals, and all claims against a plain numerical search."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import null_space, orth
from scipy.optimize import least_squares
from support import MODELS

import sbml_wr
from sbml_wr.api.reading import loaded_model
from sbml_wr.simulation.runner import Simulator
from sbml_wr.steady_states.probe import probed
from sbml_wr.steady_states.result import find_steady_states


def states_of(model, **options):
    return sbml_wr.analyze(model, verify=False, **options).steady_states


@pytest.mark.parametrize("keep", [False, True])
def test_edelsteins_network_is_bistable_in_one_class(keep):
    found = states_of(MODELS / "edelstein.crn", keep_parameters=keep)
    assert found.complete
    assert [state.stable for state in found.states] == [True, False, True]
    for x, *_ in found.states:
        assert x["B"] + x["C"] == pytest.approx(30)
        assert 8.5 * x["A"] + x["C"] == pytest.approx(x["A"] ** 2 + x["A"] * x["B"])
    other = states_of((MODELS / "edelstein.crn").read_text().replace("= 29", "= 5"))
    assert (len(other.states), other.complete) == (1, True)


@pytest.mark.parametrize(
    ("constant", "stability"),
    [("1", [None]), ("0.99999999999999999999", [True, False]), ("1.00000000000000000001", [])],
)
def test_roots_are_counted_exactly_at_a_fold(constant, stability):
    found = states_of(f"0 -> A ; {constant}\nA -> 0 ; 2\n2 A -> 3 A ; 1")
    assert ([state.stable for state in found.states], found.complete) == (stability, True)


@pytest.mark.parametrize(("b", "stable"), [(1.999999, True), (2, None), (2.000001, False)])
def test_stability_is_not_claimed_at_a_hopf_point(b, stable):
    found = states_of(f"0 <-> X ; 1, 1\nX -> Y ; {b}\n2 X + Y -> 3 X ; 1")
    assert [state.stable for state in found.states] == [stable]


def test_irrational_constants_are_counted_in_balls():
    found = states_of("J1: => A; 0.1 + ln(20)*A^2/(1 + A^2); J2: A => ; 1.5*A; A = 1")
    assert ([state.stable for state in found.states], found.complete) == ([True, False, True], True)


def test_a_state_beyond_a_bound_of_the_model_is_marked():
    found = states_of("J1: => M; 2*(1 - M)/(1.1 - M); J2: M => ; M; M = 0.5")
    assert [(s.amounts["M"] > 1, s.out_of_reach) for s in found.states] == [
        (False, False),
        (True, True),
    ]


def test_tellurium_has_zero_rates_at_the_states_and_not_in_another_model():
    text = (MODELS / "edelstein.crn").read_text()
    assert sbml_wr.analyze(text).to_json()["steady_states"]["verification"]["passed"]
    steady = find_steady_states(loaded_model(text).model)
    other = Simulator(loaded_model(text.replace("8.5", "8.50001")).sbml, "ABC")
    assert not probed(steady, other).probe.passed
    assert not probed(replace(steady, counted=None), other).probe.passed


class RandomNetwork:
    """Mass action, with some rates that saturate. It knows its own ODEs."""

    def __init__(self, seed):
        self.draw = draw = random.Random(seed)
        self.names = names = list("ABCD"[: draw.randint(2, 4)])
        self.steps = []
        for _ in range(draw.randint(2, 4)):
            held = [draw.choices(names, k=draw.randint(seed % 2, 2)) for _ in range(2)]
            pair = [np.array([y.count(s) for s in names]) for y in held]
            for y, z in [pair, pair[::-1]][: draw.choice([1, 2, 2])]:
                below = draw.randrange(len(names)) if draw.random() < 0.2 else None
                self.steps.append((y, z - y, draw.randint(1, 9), below))
        self.matrix = np.array([v for _, v, _, _ in self.steps]).T

    def text(self):
        odes = dict.fromkeys(self.names, "0")
        for y, v, k, below in self.steps:
            rate = "*".join([str(k), *(f"{s}^{n}" for s, n in zip(self.names, y, strict=True))])
            rate += "" if below is None else f"/(2 + {self.names[below]})"
            for s, n in zip(self.names, v, strict=True):
                odes[s] += f" + ({n})*{rate}"
        return "\n".join(f"{s}' = {ode}; {s} = 1" for s, ode in odes.items())

    def fluxes(self, x):
        return np.array(
            [k * np.prod(x**y) / (1 if i is None else 2 + x[i]) for y, _, k, i in self.steps]
        )

    def solutions(self, laws=()):
        def residuals(logs):
            fluxes = self.fluxes(x := np.exp(logs))
            shares = self.matrix @ fluxes / (np.abs(self.matrix) @ fluxes + 1e-300)
            return [*shares, *(law @ (x - 1) for law in laws)]

        for _ in range(4):
            start = [self.draw.uniform(-2, 2) for _ in self.names]
            fit = least_squares(residuals, start, bounds=(-7, 7), max_nfev=40, gtol=1e-15)
            if np.abs(fit.fun).max() < 1e-11:
                yield np.exp(fit.x)

    def jacobian(self, x):
        steps = 1e-20j * np.eye(len(x))
        return np.array([(self.matrix @ self.fluxes(x + h)).imag / 1e-20 for h in steps]).T


def value(text, names):
    return eval(text.replace("^", "**"), {"sqrt": math.sqrt}, dict(names))


def test_numerical_steady_states_of_random_networks_lie_on_the_formulas():
    seen = dict.fromkeys(("formulas", "implicit", "none", "counted", "stability"), 0)
    for seed in range(60):
        network = RandomNetwork(seed)
        found = states_of(network.text())
        if found is None or is_in_part(found._steady.read):
            continue  # the core is not the whole network
        solutions = list(network.solutions())
        assert found.status != "none" or not solutions, seed
        seen[found.status] += len(solutions) or found.status == "none"
        for x in solutions:
            amounts = dict(zip(network.names, x, strict=True))
            for s, text in found.formulas.items():
                assert value(text, amounts) == pytest.approx(amounts[s], rel=1e-5), seed
            for text in found.equations:
                size = value(text.replace("-", "+"), amounts)
                assert abs(value(text, amounts)) < 1e-5 * size, seed
            assert all(value(text, amounts) > 0 for text in found.conditions), seed
            assert all(amounts[s] == pytest.approx(c, rel=1e-5) for s, c in found.robust.items())
        if found.status != "none":
            check_class(network, found, seen)
    assert min(seen.values()) >= 5, seen


def is_in_part(read):
    return read.core.absent or read.core.accumulating or read.totals.ids


def check_class(network, found, seen):
    points = np.exp(np.random.default_rng(0).normal(size=(8, len(network.names))))
    samples = [network.matrix @ network.fluxes(x) for x in points]
    laws, span = null_space(np.array(samples)).T, orth(np.array(samples).T)
    listed = [np.array([state.amounts[s] for s in network.names]) for state in found.states]
    for x, state in zip(listed, found.states, strict=True):
        fluxes = network.fluxes(x)
        assert np.abs(network.matrix @ fluxes).max() < 1e-12 * fluxes.max()
        assert np.allclose(laws @ (x - 1), 0)
        growth = np.linalg.eigvals(span.T @ network.jacobian(x) @ span).real.max()
        if abs(growth) > 1e-8:
            assert state.stable == (growth < 0)
            seen["stability"] += 1
    for x in network.solutions(laws) if found.complete else ():
        assert any(np.allclose(x, y, rtol=1e-4) for y in listed)
        seen["counted"] += 1
