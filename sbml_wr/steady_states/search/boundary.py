"""Finds the faces of the orthant that could hold a steady state with the start's totals."""

from collections.abc import Iterator

from sbml_wr.limits import Budget
from sbml_wr.steady_states.rules.classes import CompatibilityClass
from sbml_wr.steady_states.rules.equations import Rate

Species = frozenset[str]


def zero_sets(system: CompatibilityClass, budget: Budget) -> Iterator[Species]:
    """Yields each nonempty set of zero species that signs and totals do not rule out.

    It branches on whether a species is zero, and ends early if the budget is spent.
    """
    odes = system.odes
    needs = {rate: frozenset(s for s, _ in rate.monomial if s in odes.rows) for rate in odes.terms}
    rows = [[(rate, needs[rate], n > 0) for rate, n in row.items()] for row in odes.rows.values()]
    poles = set(odes.poles)

    def closure(zero: Species, positive: Species) -> Species | None:
        """Adds the species that must be zero too. Where all terms have one sign, each is zero."""
        while True:
            budget.spend(sum(map(len, rows)))
            forced: set[str] = set()
            for row in rows:
                live = [term for term in row if term[1].isdisjoint(zero)]
                if len({rises for _, _, rises in live}) != 1:
                    continue
                if poles and not all(_has_positive_denominator(term[0], zero) for term in live):
                    continue
                undecided = [needed - positive for _, needed, _ in live]
                if not all(undecided):
                    return None
                forced.update(s for left in undecided if len(left) == 1 for s in left)
            if not forced:
                return None if zero and system.misses(zero) else zero
            zero |= forced

    stack: list[tuple[Species, Species]] = [(frozenset(), frozenset())]
    while stack and not budget.is_spent:
        given, positive = stack.pop()
        if (zero := closure(given, positive)) is None:
            continue
        if s := next((s for s in odes.species if s not in zero and s not in positive), None):
            stack += [(zero, positive | {s}), (zero | {s}, positive)]
        elif zero:
            yield zero


def _has_positive_denominator(rate: Rate, zero: Species) -> bool:
    return all(
        c > 0 or any(s in zero for s, _ in y) for below, _ in rate.denominator for y, c in below
    )


def has_rates_on_all_faces(system: CompatibilityClass) -> bool:
    """Whether no rate divides by zero just because some species are zero."""
    species = system.odes.rows
    for monomial, denominator in system.odes.terms:
        if any(n < 0 and s in species and not system.misses({s}) for s, n in monomial):
            return False
        for below, _ in denominator:
            needs = [{s for s, _ in y if s in species} for y, _ in below]
            alone = {s for needed in needs if len(needed) == 1 for s in needed}
            if all(needs) and not system.misses(alone):
                return False
    return True
