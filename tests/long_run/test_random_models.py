"""Random small models, integrated by scipy from their own text, never contradict a claim."""

import math
import warnings
from collections import Counter
from random import Random

import numpy as np
import pytest
from scipy.integrate import odeint

from sbml_wr import analyze, check, read
from sbml_wr.long_run import result as analysis

TIMES = np.concatenate([[0], np.geomspace(1e-2, 1e3, 300), np.linspace(1e3, 4e3, 601)[1:]])
EARLY, LATE = (TIMES > 100) & (TIMES < 400), TIMES > 2000


def random_law(draw, names, reactants):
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
    return "*".join(factors) or "1"


def random_model(draw):
    names = list("ABCD"[: draw.randint(1, 4)])
    reactions = []
    for _ in range(draw.randint(2, 7)):
        left, right = (draw.choices(names, k=draw.choice([0, 1, 1, 1, 2])) for _ in range(2))
        for sides in [(left, right), (right, left)][: 1 + (draw.random() < 0.25)]:
            if sorted(left) != sorted(right):
                reactions.append((*sides, random_law(draw, names, sides[0])))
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


def integrate(reactions, constants, start):
    """None if the solution blows up, or the integrator gives in."""
    laws = ", ".join(f"{k}*{r[2]}" for r, k in zip(reactions, constants, strict=True))
    rates = eval(f"lambda time, {', '.join(start)}: [{laws.replace('^', '**')}]", vars(math))
    matrix = np.array([[b.count(s) - a.count(s) for a, b, _ in reactions] for s in start])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            course = odeint(
                lambda x, t: matrix @ rates(t, *np.maximum(x, 0).tolist()),
                list(start.values()), TIMES, rtol=1e-8, atol=1e-16, mxstep=2000,
            )  # fmt: skip
        except (Warning, OverflowError):
            return None
    return dict(zip(start, course.T, strict=True)) if np.isfinite(course).all() else None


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


def try_model(seed):
    """The claims that were put to the test."""
    draw, tested = Random(seed), Counter()
    reactions, constants, start = random_model(draw)
    model = read(antimony(reactions, constants, start), format="antimony")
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
        course = integrate(reactions, k, x)
        for s, claim in result.species.items() if course else ():
            if claim.holds_for in covered:
                assert_fate(course[s], claim)
                tested.update([claim.fate, claim.bounded, claim.holds_for])
            if x is start:
                assert_numbers(course[s], claim)
    return tested


@pytest.mark.parametrize("batch", range(2))
def test_no_run_contradicts_a_claim(batch, monkeypatch):
    monkeypatch.setattr(analysis, "with_steady_states", lambda found, _: found)  # tested elsewhere
    tested = sum(map(try_model, range(50 * batch, 50 * batch + 50)), Counter())
    kinds = ("persists", "vanishes", "absent", "accumulates", True, False, "all", "all-starts")
    assert min(tested[kind] for kind in kinds) >= 3
