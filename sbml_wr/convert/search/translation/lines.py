"""Fluxes with parallel vectors, which rescaling puts between the same two vertices."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sbml_wr.exact.complexes import Complex, Vector, add
from sbml_wr.exact.numbers import ONE, Rational, exact_text, is_decimal, log10, smallest_integers
from sbml_wr.odes.fluxes.system import Flux

from .graph_realization import Block

Load = tuple[tuple[int, int], list[Flux]]  # an arc, and the fluxes that have its vector


class Line(NamedTuple):
    vector: Vector  # that of the first flux
    fluxes: list[tuple[Flux, Rational]]  # and what multiple of the vector each has

    @property
    def two_way(self) -> bool:
        return any(multiple < 0 for _, multiple in self.fluxes)


def lines_of(fluxes: Iterable[Flux]) -> list[Line]:
    lines: dict[Complex, Line] = {}
    for flux in fluxes:
        species, n = flux.vector[0]
        new = Line({s: Rational(c) for s, c in flux.vector}, [])
        line = lines.setdefault(add((), flux.vector, ONE / n), new)
        line.fluxes.append((flux, n / line.vector[species]))
    return list(lines.values())


def loads_of(block: Block, lines: Sequence[Line]) -> list[Load]:
    """The arcs of a block, with its fluxes rescaled to fit them."""
    scales = [
        (ends if multiple > 0 else (ends[1], ends[0]), e, flux, block.lengths[e] / abs(multiple))
        for e, ends in block.ends.items()
        for flux, multiple in lines[e].fluxes
    ]
    unit = _unit([(flux, c) for _, _, flux, c in scales])
    loads: dict[tuple[int, tuple[int, int]], list[Flux]] = {}
    for arc, e, flux, c in scales:
        loads.setdefault((e, arc), []).append(flux.rescaled(unit * c))
    return [(arc, fluxes) for (_, arc), fluxes in loads.items()]


def _unit(scales: list[tuple[Flux, Rational]]) -> Rational:
    """A block can be scaled as a whole. Keep its reactions whole, or else its numbers short."""
    factors = sorted(c for _, c in scales)
    if factors[0] == factors[-1]:
        return 1 / factors[0]
    entries = [abs(n * c) for flux, c in scales for _, n in flux.vector]
    coprime = smallest_integers(entries)[0] / entries[0]
    if all(isinstance(n, int) for flux, _ in scales for _, n in flux.vector):
        return coprime
    # Measured stoichiometries, such as 0.37, stay decimals of about their own size.
    decimal = coprime / Rational(10) ** round(log10(coprime * factors[len(factors) // 2]))
    distinct = set(entries)
    units = [1 / c for c in dict.fromkeys(factors) if all(is_decimal(n / c) for n in distinct)]
    return min([*units, decimal], key=lambda unit: sum(len(exact_text(unit * n)) for n in entries))
