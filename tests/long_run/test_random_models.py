"""Random small models, integrated by scipy from their own text, never contradict a claim."""

import math
import warnings
from collections import Counter
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from scipy.integrate import odeint

from sbml_wr import analyze, check, read
from sbml_wr.long_run import result as analysis

TIMES = np.concatenate([[0], np.geomspace(1e-2, 1e3, 300), np.linspace(1e3, 4e3, 601)[1:]])
EARLY, LATE = (TIMES > 100) & (TIMES < 400), TIMES > 2000
DOSED = 150  # the index in TIMES at which a dose is given
FUNCTIONS = vars(math) | {
    "ln": math.log,
    "cosh": lambda x: math.cosh(min(x, 700)),
    "piecewise": lambda value, holds, otherwise: value if holds else otherwise,
}


def goldbeter_koshland(u, v, j, k):
    b = f"({v} - {u} + {v}*{j} + {u}*{k})"
    return f"(2*{u}*{k}/({b} + sqrt({b}^2 - 4*({v} - {u})*{u}*{k})))"


def unusual_factor(draw, m):
    """Draw a factor that is no rational function of the amounts, or an input that settles."""
    return draw.choice(
        [
            goldbeter_koshland(m, draw.choice([0.3, 2]), 0.1, 0.2),
            f"(1 - {goldbeter_koshland(1, m, 0.2, 0.1)})",
            f"({m} + 3 - sqrt(({m} + 3)^2 - 4*{m}*2))",
            f"(1 - exp(-{m}))",
            "time^2/(25 + time^2)",
            "(1 - time/(5 + time))",
            "1/cosh(time/10)",
            "piecewise(2, time < 7, 0)",
            "piecewise(0, time < 7, 2)",
        ]
    )


def random_law(draw, names, reactants, unusual):
    factors = []
    for s in reactants:
        k = draw.choice([1, 2])
        forms = [s] * 6 + [f"{s}/({k} + {s})", f"{s}^2/({k} + {s}^2)", f"{s}^1.5"]
        factors.append(draw.choice([*forms, f"{s}/(1 + {s} + {draw.choice(names)})"]))
    m = draw.choice(names)
    others = [m, f"1/(1 + {m})", f"{m}/(1 + {m})", f"exp(-{m})", f"{m}/(1 + {m}^2)"]
    others += ["(2 + sin(time/20))", "exp(-time)", f"(3 - {m})"]
    if draw.random() < 0.3:
        factors.append(draw.choice(others))
    elif unusual and draw.random() < 0.4:
        factors.append(unusual_factor(draw, m))
    return "*".join(factors) or "1"


def random_model(draw, unusual=False):
    names = list("ABCD"[: draw.randint(1, 4)])
    reactions = []
    for _ in range(draw.randint(2, 7)):
        left, right = (draw.choices(names, k=draw.choice([0, 1, 1, 1, 2])) for _ in range(2))
        for sides in [(left, right), (right, left)][: 1 + (draw.random() < 0.25)]:
            if sorted(left) != sorted(right):
                reactions.append((*sides, random_law(draw, names, sides[0], unusual)))
    constants = [draw.choice([0.5, 1, 1.5, 2, 3]) for _ in reactions]
    return reactions, constants, {s: draw.choice([0, 0.5, 1, 2]) for s in names}


def antimony(reactions, constants, start):
    lines = [
        f"{' + '.join(left)} => {' + '.join(right)}; {k}*{law}"
        for (left, right, law), k in zip(reactions, constants, strict=True)
    ]
    return "\n".join(
        [f"species {', '.join(start)}", *lines, *(f"{s} = {x}" for s, x in start.items())]
    )


def solve(rates, start, times):
    """Integrate, or return None if the solution blows up or the integrator gives in."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            course = odeint(rates, start, times, rtol=1e-8, atol=1e-16, mxstep=2000)
        except (Warning, OverflowError, ValueError, ZeroDivisionError):
            return None
    return course if np.isfinite(course).all() else None


def compiled(laws, names):
    return eval(
        f"lambda time, {', '.join(names)}: [{', '.join(laws).replace('^', '**')}]", FUNCTIONS
    )


def integrate(reactions, constants, start, dose=None):
    """A dose takes the first species from x to dose[0]*x + dose[1]."""
    rates = compiled([f"{k}*{r[2]}" for r, k in zip(reactions, constants, strict=True)], start)
    matrix = np.array([[b.count(s) - a.count(s) for a, b, _ in reactions] for s in start])

    def field(x, t):
        return matrix @ rates(t, *np.maximum(x, 0).tolist())

    course = solve(field, list(start.values()), TIMES[: DOSED + 1] if dose else TIMES)
    if dose and course is not None:
        after = solve(field, [dose[0] * course[-1, 0] + dose[1], *course[-1, 1:]], TIMES[DOSED:])
        course = None if after is None else np.vstack([course[:-1], after])
    return None if course is None else dict(zip(start, course.T, strict=True))


def assert_fate(x, claim):
    early, late = x[EARLY], x[LATE]
    if claim.fate == "absent":
        assert np.abs(x).max() < 1e-12
    elif claim.fate == "vanishes":
        assert late.max() < 1e-9 or late.max() < 0.9 * early.max()
    elif claim.fate == "persists":
        assert late.min() > max(1e-12, 0.25 * early.min())
    elif claim.fate == "accumulates":
        assert np.diff(x).min() > -1e-7 * (1 + x.max())
    if claim.bounded:
        assert late.max() < 1e-9 + 2 * x[TIMES < 400].max()
    elif claim.bounded is False:
        assert late.min() > 1.5 * early.min()


def assert_numbers(x, claim):
    assert x.max() <= (math.inf if claim.at_most is None else claim.at_most * (1 + 1e-6) + 1e-9)
    still = 0.02 + 3 * abs(x[LATE].mean() - x[EARLY].mean())  # it may have some way to go
    assert x[LATE].min() >= (claim.lower_limit or 0) - still
    assert x[LATE].max() <= (math.inf if claim.upper_limit is None else claim.upper_limit + still)


def try_model(seed, unusual=False):
    """The claims that were put to the test."""
    draw, tested = Random(seed), Counter()
    reactions, constants, start = random_model(draw, unusual)
    dose = draw.choice([None, None, (1, 2), (0, 0), (3, 0)]) if unusual else None
    event = f"\nat time > {TIMES[DOSED]}: A = {dose[0]}*A + {dose[1]}" if dose else ""
    model = read(antimony(reactions, constants, start) + event, format="antimony")
    result = analyze(model, verify=False)
    if result.status != "analyzed":
        return tested
    assert result.certificate is None or check(model, result.certificate)
    # Other starts must keep what is absent at zero, and the complements positive.
    other_start = {
        s: draw.choice([0.3, 1, 2.5])
        if s in result.species and result.species[s].fate != "absent"
        else x
        for s, x in start.items()
    }
    other_constants = [k * draw.choice([0.4, 1, 2.5]) for k in constants]
    runs = [
        (constants, start, ("these", "all-starts", "all")),
        (constants, other_start, ("all-starts", "all")),
        (other_constants, other_start, ("all",)),
    ]
    for k, x, covered in runs:
        course = integrate(reactions, k, x, dose)
        for s, claim in result.species.items() if course else ():
            if claim.holds_for in covered:
                assert_fate(course[s], claim)
                tested.update([claim.fate, claim.bounded, claim.holds_for])
                tested["late"] += "have settled" in claim.why_fate
            if x is start:
                assert_numbers(course[s], claim)
    return tested


@pytest.mark.parametrize("batch", range(2))
def test_no_run_contradicts_a_claim(batch, monkeypatch):
    monkeypatch.setattr(analysis, "with_steady_states", lambda found, _: found)  # tested elsewhere
    tested = sum(map(try_model, range(50 * batch, 50 * batch + 50)), Counter())
    kinds = ("persists", "vanishes", "absent", "accumulates", True, False, "all", "all-starts")
    assert min(tested[kind] for kind in kinds) >= 3


def test_no_run_with_unusual_laws_contradicts_a_claim():
    tested = sum((try_model(seed, unusual=True) for seed in range(40)), Counter())
    assert min(tested[kind] for kind in ("persists", "vanishes", True, "late")) >= 3


def random_rate(draw, x, y):
    """Draw a rate for a variable of either sign: a loss, or none, and one or two other parts."""
    a, b = draw.choice([-2, -0.5, 1, 3]), draw.choice([0.5, 1, 2])
    losses = [f"-{x}", f"-{x}^3", f"({a} - {x})*exp({y}/5)", f"{x}*ln({b + 1}/{x})", "0"]
    gate = f"({y} + 0.1)/(1 - exp(-({y} + 0.1)/{b}))"
    parts = [y, f"{x}*{y}", f"tanh({y})", f"{y}/(1 + {y}^2)", f"1/(1 + exp({b} - {y}))", "1"]
    parts += ["sin(time)", f"{gate}*(1 - {x})", f"{x}^2/(1 + {x}^2)", f"piecewise(1, {y} > 1, 0)"]
    drawn = (f"({draw.choice([-2, -0.5, 0.5, 1])})*{part}" for part in draw.sample(parts, 2))
    return " + ".join([draw.choice(losses), *drawn])


def try_box(seed):
    """Count the ranges that a run was found to keep."""
    draw = Random(seed)
    laws = {"x": random_rate(draw, "x", "y"), "y": random_rate(draw, "y", "x")}
    start = [draw.choice([-1, 0, 0.5, 2]) for _ in laws]
    lines = (f"{s}' = {law}; {s} = {x}" for (s, law), x in zip(laws.items(), start, strict=True))
    model = read("\n".join(lines), format="antimony")
    proof = analyze(model, verify=False).certificate
    assert proof is None or check(model, proof)
    steps = [step for stage in proof["stages"] for step in stage["steps"]] if proof else []
    sides = {s: side for step in steps for s, side in step.get("sides", {}).items()}
    rates = compiled(laws.values(), laws)
    course = solve(lambda x, t: rates(t, *x.tolist()), start, TIMES[TIMES < 50]) if sides else None
    if course is None:
        return 0
    for s, (low, high) in sides.items():
        x = course[:, list(laws).index(s)]
        assert low is None or x.min() >= Fraction(low) - 1e-6
        assert high is None or x.max() <= Fraction(high) + 1e-6
    return len(sides)


def test_no_run_leaves_a_box():
    assert sum(map(try_box, range(60))) >= 15
