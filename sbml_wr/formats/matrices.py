"""A network given as the matrices Y and A_k, checked and turned into a list of reactions."""

import re
from collections.abc import Sequence
from fractions import Fraction
from numbers import Rational as Exact
from typing import TYPE_CHECKING, Any

from sbml_wr.errors import InputError
from sbml_wr.exact.complexes import Edge, make_complex
from sbml_wr.exact.numbers import Rational, rational
from sbml_wr.model.network import network_of

from .typed.crn import write_crn

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_COLUMN_SUM = 1e-9  # of the diagonal entry


def crn_of_matrices(
    Y: "ArrayLike", A_k: "ArrayLike", species: Sequence[str] | None, start: Sequence[float] | None
) -> str:
    """Floats count as their shortest decimals, and fractions as themselves."""
    rows, kirchhoff = _matrix(Y, "Y"), _matrix(A_k, "A_k")
    size = len(rows[0])
    if (len(kirchhoff), len(kirchhoff[0])) != (size, size):
        raise InputError(f"Y has {size} complexes as columns, so A_k must be {size} by {size}.")
    if any(n < 0 for row in rows for n in row):
        raise InputError("Y has a negative entry.")
    names = [f"X{i + 1}" for i in range(len(rows))] if species is None else list(species)
    ids = {s for s in names if isinstance(s, str) and re.fullmatch(r"[A-Za-z_]\w*", s, re.ASCII)}
    if not len(ids) == len(names) == len(rows):
        raise InputError(f"Y has {len(rows)} rows, so species must be as many different SBML ids.")
    complexes = [make_complex(dict(zip(names, y, strict=True))) for y in zip(*rows, strict=True)]
    if len(set(complexes)) < size:
        raise InputError("Two columns of Y are the same complex.")
    rates: dict[Edge, Rational] = {}
    for j, column in enumerate(zip(*kirchhoff, strict=True)):
        leaving = {(complexes[j], complexes[i]): k for i, k in enumerate(column) if k and i != j}
        if min(leaving.values(), default=0) < 0 or abs(sum(column)) > _COLUMN_SUM * abs(column[j]):
            raise InputError(
                f"A_k is no Kirchhoff matrix: column {j} must sum to zero, with no negative entry "
                "off the diagonal. Entry (i, j) is the rate constant from complex j to complex i."
            )
        rates |= leaving
    if not rates:
        raise InputError("A_k has no reaction.")
    amounts = _matrix([[1] * len(names) if start is None else start], "start")[0]
    if len(amounts) != len(names):
        raise InputError(f"start must have a value for each of the {len(names)} species.")
    return write_crn(network_of(names, rates, rates), dict(zip(names, amounts, strict=True)))


def _matrix(given: Any, name: str) -> list[list[Rational]]:
    import numpy as np

    try:
        array = np.asarray(given.toarray() if hasattr(given, "toarray") else given, dtype=object)
        if array.ndim == 2 and array.size:
            return [[_number(entry) for entry in row] for row in array]
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{name} must be a full table of finite numbers.")


def _number(entry: Any) -> Rational:
    if isinstance(entry, Exact):
        return Rational(int(entry.numerator), int(entry.denominator))
    Fraction(float(entry))  # refuses what is not finite
    return rational(entry)
