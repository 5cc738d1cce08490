"""Complexes and edges in the JSON of a result."""

from sbml_wr.exact.complexes import Complex, Edge
from sbml_wr.exact.numbers import to_float

from .record import Json


def edge_record(edge: Edge) -> Json:
    return {"source": complex_record(edge[0]), "target": complex_record(edge[1])}


def complex_record(y: Complex) -> dict[str, float]:
    return {s: n if isinstance(n, int) else to_float(n) for s, n in y}
