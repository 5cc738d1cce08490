"""The signs that two positive steady states with the same totals must have, as SMT-LIB.

The ODEs are a sum of fluxes `vector * rate`, with `rate = k * x^y / D(x)`. The conditions are
linear, with disjunctions, and no rate constant enters them. If they cannot hold, each set of totals
has at most one positive steady state. docs/methods/multistationarity.md has the proof.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

from sbml_wr.exact.complexes import Complex, make_complex
from sbml_wr.exact.linear import kernel, reduced_echelon, transpose
from sbml_wr.exact.numbers import Exponent, Rational, smallest_integers
from sbml_wr.odes.rational.orthant import is_positive
from sbml_wr.odes.rational.terms import Denominator, RationalSystem, RationalTerm, Sum

K = TypeVar("K")

_PREAMBLE = """\
(set-logic QF_LRA)
; Two positive steady states with the same totals are compared.
; m: the logarithm of a species' ratio. x: its difference.
; d: the logarithm of a denominator's ratio. r, s: a flux at each state. t: a mean.
(define-fun alike ((a Real) (b Real)) Bool (and (= (> a 0) (> b 0)) (= (< a 0) (< b 0))))"""


class Flux(NamedTuple):
    """A term of a rate, without its constant."""

    monomial: Complex
    denominator: Denominator
    direction: Complex  # in coprime integers


def sign_problem(system: RationalSystem) -> str | None:
    """Return conditions that two positive steady states with the same totals would satisfy.

    They hold for all positive values of the atoms, and of the species that the rates name and the
    system lacks. Complements count as species. The result is None if events set species, or if a
    rate is not a constant times a monomial over sums that are sure to be positive.
    """
    if system.jumps or not all(_is_regular(system, term) for term in system.terms):
        return None
    return _Problem(system.species, _fluxes(system)).text()


def _is_regular(system: RationalSystem, term: RationalTerm) -> bool:
    return not any(system.atoms[name].changes for name in term.atoms) and all(
        s.coefficient > 0 and is_positive(system, s.factor) for s in term.summands
    )


def _fluxes(system: RationalSystem) -> list[Flux]:
    """A constant of unknown sign is a difference of two positive ones, so it makes two fluxes."""
    found = [
        Flux(term.monomial, term.denominator, tuple((s, sign * n) for s, n in direction))
        for term in system.terms
        for direction in [make_complex(_integers(term.vector))]
        for sign in ([1] if is_positive(system, term.factor) else [1, -1])
    ]
    return list(dict.fromkeys(found))


class _Problem:
    def __init__(self, species: Sequence[str], fluxes: Sequence[Flux]) -> None:
        self._species = {s: i for i, s in enumerate(species)}
        self._fluxes = fluxes
        sums = dict.fromkeys(below for flux in fluxes for below, _ in flux.denominator)
        self._sums: dict[Sum, str] = {below: f"d{i}" for i, below in enumerate(sums)}
        self._vectors = {
            j: {s: Rational(n) for s, n in flux.direction} for j, flux in enumerate(fluxes)
        }
        self._ratios = [self._log_ratio(f.monomial, f.denominator) for f in fluxes]
        rows = [_integers(row) for row in transpose(self._vectors).values()]
        self._basis = [_integers(row) for row in reduced_echelon(rows).values()]
        # Each order of the fluxes has an echelon form of its own, with other short rows.
        others = (reduced_echelon(rows, prefer) for prefer in (lambda j: j, lambda j: -j))
        self._rows = rows + self._basis + [_integers(r) for form in others for r in form.values()]

    def text(self) -> str:
        assertions = [*self._states(), *self._denominators(), *self._rates(), *self._balances()]
        names = [f"{letter}{i}" for i in self._species.values() for letter in "mx"]
        names += [f"{letter}{j}" for j in self._vectors for letter in "rs"]
        names += [*self._sums.values(), *(f"t{i}" for i in range(len(self._rows)))]
        lines = [_PREAMBLE, *(f"; m{i}: {s!a}" for s, i in self._species.items())]
        lines += [f"(declare-const {name} Real)" for name in names]
        lines += [f"(assert {assertion})" for assertion in dict.fromkeys(assertions)]
        return "\n".join([*lines, "(check-sat)", ""])

    def _states(self) -> Iterator[str]:
        """The states differ and share their totals. The one with a larger amount goes first."""
        yield _any(f"(> m{i} 0)" for i in self._species.values())
        for i in self._species.values():
            yield f"(alike m{i} x{i})"
        for law in kernel(self._vectors.values(), self._species).values():
            yield f"(= {_sum((n, f'x{self._species[s]}') for s, n in _integers(law).items())} 0)"

    def _denominators(self) -> Iterator[str]:
        """The ratio of a sum is a mean of the ratios of its summands."""
        for below, name in self._sums.items():
            yield _mean(name, [self._log_ratio(summand.monomial) for summand in below])

    def _rates(self) -> Iterator[str]:
        """The fluxes are positive and cancel at both states, and each changes as its rate does."""
        for j, ratio in enumerate(self._ratios):
            yield f"(and (> r{j} 0) (> s{j} 0) (alike {ratio} (- r{j} s{j})))"
        for row in self._basis:
            for letter in "rs":
                yield f"(= {_sum((n, f'{letter}{j}') for j, n in row.items())} 0)"

    def _balances(self) -> Iterator[str]:
        """In each row, what is made and what is used are equal, and so have the same ratio."""
        seen = set()
        for i, row in enumerate(self._rows):
            made = frozenset(self._ratios[j] for j, n in row.items() if n > 0)
            used = frozenset(self._ratios[j] for j, n in row.items() if n < 0)
            if (sides := frozenset([made, used])) not in seen:
                seen.add(sides)
                yield _mean(f"t{i}", sorted(made))
                yield _mean(f"t{i}", sorted(used))

    def _log_ratio(self, monomial: Complex, denominator: Denominator = ()) -> str:
        above = [(n, f"m{self._species[s]}") for s, n in monomial if s in self._species]
        return _sum(above + [(-n, self._sums[below]) for below, n in denominator])


def _mean(mean: str, values: Sequence[str]) -> str:
    """A mean with positive weights equals all the values, or lies strictly between two."""
    values = list(dict.fromkeys(values))
    if len(values) < 2:
        return _any(f"(= {mean} {value})" for value in values)
    below, above = (_any(f"({sign} {value} {mean})" for value in values) for sign in "<>")
    return f"(= {below} {above})"


def _any(options: Iterable[str]) -> str:
    return _joined("or", list(options), "false")


def _sum(terms: Iterable[tuple[Exponent, str]]) -> str:
    return _joined("+", [x if n == 1 else f"(* {_number(n)} {x})" for n, x in terms], "0")


def _joined(operator: str, parts: list[str], neutral: str) -> str:
    if len(parts) < 2:
        return parts[0] if parts else neutral
    return f"({operator} {' '.join(parts)})"


def _number(n: Exponent) -> str:
    size = str(abs(n)) if n.denominator == 1 else f"(/ {abs(n.numerator)} {n.denominator})"
    return size if n > 0 else f"(- {size})"


def _integers(vector: Mapping[K, Rational]) -> dict[K, Rational]:
    return dict(zip(vector, smallest_integers(list(vector.values())), strict=True))
