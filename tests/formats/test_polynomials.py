from random import Random

import pytest

from sbml_wr.exact.complexes import make_complex
from sbml_wr.exact.numbers import Rational
from sbml_wr.exact.polynomials import UNIT, Algebra, Quotient

EXPONENTS = [-1, 0, 0, 1, 2, Rational(1, 2)]


def polynomial(draw, terms):
    found = {}
    while len(found) < terms:
        monomial = make_complex({s: draw.choice(EXPONENTS) for s in "ABC"})
        found[monomial] = Rational(draw.choice([-3, -1, 1, 2]))
    return Quotient(found)


@pytest.mark.parametrize("seed", range(50))
def test_a_factor_cancels_unless_a_remainder_is_left(seed):
    draw, algebra = Random(seed), Algebra()
    kept, factor = polynomial(draw, draw.randint(1, 4)), polynomial(draw, draw.randint(2, 4))
    product, over_factor = algebra.product(kept, factor), algebra.reciprocal(factor)
    assert algebra.product(product, over_factor) == kept
    with_remainder = algebra.sum([product, polynomial(draw, 1)])
    assert algebra.product(with_remainder, over_factor).denominator is not UNIT
