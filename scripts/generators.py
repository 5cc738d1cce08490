"""Seeded weakly reversible networks, and their disguises, for the benchmark and the tests."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise, product
from random import Random

from sbml_wr.exact.complexes import Complex, Edge, add, make_complex, reaction_vector, show_edge
from sbml_wr.exact.numbers import Rational, exact_text

Rates = dict[Edge, Rational]


def wide(size: int, seed: int = 0) -> Rates:
    """Half as many species as complexes, at most two molecules each, cycles among neighbours."""
    draw, species = Random(seed), size // 2
    found: dict[Complex, None] = {}
    while len(found) < size:
        here = len(found) // 2
        molecules = [here, min(species - 1, here + draw.randint(0, 4))][: draw.randint(1, 2)]
        found[make_complex({f"X{i}": molecules.count(i) for i in molecules})] = None
    complexes, cycles, start = list(found), [], 0
    while start < size - 1:
        cycles.append(complexes[start : start + draw.randint(3, 5)])
        start += len(cycles[-1]) - 1
    return on_cycles(cycles, draw, decades=2)


def tight(size: int, seed: int = 0) -> Rates:
    """Four species and high orders, so that nearly every complex can reach every other."""
    draw = Random(seed)
    complexes = _sample(draw, species=4, orders=range(1, 7), size=size)
    return on_cycles([complexes], draw, decades=2)


def small(seed: int, species: int = 3, size: int = 6, decades: int = 2) -> Rates:
    """A few overlapping or separate cycles, with rates over so many orders of magnitude."""
    draw = Random(seed)
    while True:
        complexes = _sample(draw, species, range(3), size)
        cycles = [draw.sample(complexes, draw.randint(2, size)) for _ in range(draw.randint(1, 2))]
        rates = on_cycles(cycles, draw, decades)
        if len({s for w in odes(rates).values() for s, _ in w}) == species:  # none is a constant
            return rates


def odes(rates: Mapping[Edge, Rational]) -> dict[Complex, Complex]:
    """The net vector of each monomial."""
    sums: dict[Complex, Complex] = defaultdict(tuple)
    for (source, target), k in rates.items():
        sums[source] = add(sums[source], reaction_vector(source, target).items(), k)
    return {y: w for y, w in sums.items() if w}


def disguised(rates: Mapping[Edge, Rational]) -> Rates:
    """The canonical network of the same ODEs, in which each reaction changes one species."""
    return {
        (y, add(y, [(s, 1 if c > 0 else -1)])): Rational(max(c, -c))
        for y, w in odes(rates).items()
        for s, c in w
    }


def rescaled(rates: Mapping[Edge, Rational], seed: int = 0) -> Rates:
    """A canonical network whose ODEs are linearly conjugate to these."""
    draw = Random(seed)
    factors: dict[str, Rational] = defaultdict(lambda: Rational(draw.randint(2, 40), 10))
    return {
        edge: k * factors[next(iter(reaction_vector(*edge)))]
        for edge, k in disguised(rates).items()
    }


def as_crn(rates: Mapping[Edge, Rational]) -> str:
    return "".join(f"{show_edge(edge)} ; {exact_text(k)}\n" for edge, k in rates.items())


def _sample(draw: Random, species: int, orders: range, size: int) -> list[Complex]:
    lattice = draw.sample(list(product(orders, repeat=species)), size)
    return [make_complex({f"X{i}": n for i, n in enumerate(point)}) for point in lattice]


def on_cycles(cycles: Sequence[Sequence[Complex]], draw: Random, decades: int) -> Rates:
    def rate() -> Rational:
        exponent = draw.randint(-decades // 2, decades // 2) - 1
        return Rational(draw.randint(10, 99)) * Rational(10) ** exponent

    return {edge: rate() for cycle in cycles for edge in pairwise([*cycle, cycle[0]])}
