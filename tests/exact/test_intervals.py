"""The interval arithmetic against values that are exact, or enclosed at 1024 bits."""

import random

import pytest

from sbml_wr.errors import Unsupported
from sbml_wr.exact.arithmetic import evaluate
from sbml_wr.exact.intervals import (
    AMOUNT,
    APART,
    CLOSED,
    INF,
    NONNEGATIVE,
    OPEN,
    POSITIVE,
    POSITIVE_CONSTANT,
    Interval,
    apply,
    around,
    hull,
    widened,
)
from sbml_wr.exact.numbers import ONE, ZERO, Rational

SIZES = [Rational(n) for n in ("1/3", "1/2", "1", "2", "3", "21", "1e-30", "7e-90")]
ENDS = [-INF, INF, ZERO] * 3 + SIZES + [-n for n in SIZES]
UNARY = ["minus", "abs", "exp", "ln", "tanh", "arctan", "arcsinh", "sinh", "cosh", "sech", "floor",
         "ceiling", "sin", "cos"]  # fmt: skip
BINARY = ["plus", "minus", "times", "divide", "power", "root", "log", "min", "max", "rem"]
OPERATIONS = [(op, 1) for op in UNARY] + [(op, 2) for op in BINARY]


def draw(rng):
    low, high = sorted(rng.sample(ENDS, 2))
    if rng.random() < 0.25 or low == high:
        return around(rng.choice([n for n in ENDS if not isinstance(n, float)]))
    return Interval(low, high, *rng.choices([CLOSED, OPEN, APART], k=2))


def inside(rng, x):
    """A point of the interval, most often at an end or very near one."""
    low = min(x.high, ZERO) - 50 if x.low == -INF else x.low
    high = max(x.low, ZERO) + 50 if x.high == INF else x.high
    shares = [Rational(1, 10**40), 1 - Rational(1, 10**40), Rational(rng.randrange(1, 100), 100)]
    shares += [ZERO] * (x.below is CLOSED) + [ONE] * (x.above is CLOSED)
    return low + rng.choice(shares) * (high - low)


def leaves(value, x):
    """Whether the value is certainly outside. A ball compares as true only where all of it does."""
    ends = around(value)
    under = ends.high < x.low or (ends.high == x.low and x.below is not CLOSED)
    return under or ends.low > x.high or (ends.low == x.high and x.above is not CLOSED)


@pytest.mark.parametrize(("op", "arity"), OPERATIONS)
def test_every_value_lies_in_the_interval(op, arity):
    rng, tested = random.Random(op), 0
    for _ in range(120 * arity**2):
        args = [draw(rng) for _ in range(arity)]
        found = apply(op, args)
        assert INF != found.low <= found.high != -INF
        for _ in range(3):
            point = [inside(rng, x) for x in args]
            try:
                value = evaluate(op, point)
            except Unsupported:
                assert op != "ln" or not found.is_bounded, (args, point)
                continue
            assert not leaves(value, found), (args, point, found)
            tested += 1
    assert tested > 100


def test_hull_widening_and_rounding_lose_no_point():
    rng = random.Random(0)
    for _ in range(500):
        x, y = draw(rng), draw(rng)
        point, factor = (
            inside(rng, x),
            Rational(rng.getrandbits(300) + 1, 3**200) ** rng.choice([1, 99, -99]),
        )
        assert not leaves(point, hull([y, x]))
        assert not leaves(point, widened(y, hull([y, x])))
        assert not leaves(point * factor, x.scaled(factor).rounded())


def test_positive_has_no_least_value():
    assert apply("ln", [POSITIVE]).low == -INF
    tiny_power = POSITIVE ** around(Rational(1, 1000))
    assert (tiny_power.low, tiny_power.below) == (0, OPEN)


@pytest.mark.parametrize(
    ("found", "bounded", "floor"),
    [
        (apply("exp", [-NONNEGATIVE]), True, False),
        (apply("exp", [-AMOUNT]), True, True),
        (apply("sech", [NONNEGATIVE]), True, False),
        (AMOUNT / (POSITIVE_CONSTANT + AMOUNT), True, False),
        (POSITIVE_CONSTANT / AMOUNT, False, True),
        (POSITIVE_CONSTANT / POSITIVE, False, False),
        (around(ONE) - apply("tanh", [AMOUNT]), True, True),
        (around(ONE) - apply("tanh", [NONNEGATIVE]), True, False),
        (apply("tanh", [apply("ln", [around(ONE) - NONNEGATIVE])]), False, False),
    ],
)
def test_bounds_of_unknown_size(found, bounded, floor):
    assert (found.is_bounded, found.has_positive_floor) == (bounded, floor)


def test_zero_times_infinity_is_open():
    assert (around(ZERO) * AMOUNT).high == 0
    assert (around(ZERO) * Interval(ZERO, INF)).high == INF
    assert (around(ONE) + AMOUNT.reciprocal()).reciprocal().can_vanish
