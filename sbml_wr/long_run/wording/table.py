"""The result of `analyze` as a table by species."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from sbml_wr.english import some
from sbml_wr.exact.numbers import ZERO, Rational, brief, round_down, round_up, to_float
from sbml_wr.long_run.result import Analysis
from sbml_wr.long_run.rules.fates import Fact, Generality
from sbml_wr.results.summary import Table, View

from .fates import Reasons

_REASONS = 3  # for one conclusion, beyond which a short summary gives just the first
_COLUMN = 40  # characters
HEADS = ("Species", "Bounded", "Fate", "Holds for", "Why")
WIDTHS = {Generality.ALL: "all", Generality.ALL_STARTS: "all starts", Generality.THESE: "this run"}


class Row(NamedTuple):
    species: str
    bounded: str
    fate: str
    holds_for: str
    why: str


def rows(analysis: Analysis) -> list[Row]:
    reasons, model = Reasons(analysis), analysis.loaded.model
    found = []
    for s in analysis.species:
        generality = analysis.generality(s)
        why = dict.fromkeys([reasons.of_size(s), reasons.of_fate(s)])
        holds_for = WIDTHS[generality] if generality else ""
        found.append(
            Row(model.label(s), _size(analysis, s), _fate(analysis, s), holds_for, "; ".join(why))
        )
    return found


def _size(analysis: Analysis, s: str) -> str:
    if (bounded := analysis.is_bounded(s)) is not True:
        return "unknown" if bounded is None else "no"
    if (span := analysis.facts.ranges.get(s)) and -math.inf < span.low < 0 and span.high < math.inf:
        low, high = (Rational(end) / analysis.loaded.units.size(s) for end in span)
        return f"from {brief(low)} to {brief(high)}"
    most = analysis.ceilings.get(s, ZERO) / analysis.loaded.units.size(s)
    return f"at most {_above(most)}" if most else "yes"


def _fate(analysis: Analysis, s: str) -> str:
    if analysis.is_constant(s):
        return "constant"
    word, end = str(analysis.fate(s) or "unknown"), ending(analysis, s)
    return f"{word}, ends {end}" if end else word


def ending(analysis: Analysis, s: str) -> str | None:
    """Where the lower and the upper limit lie, if that says more than the bound."""
    low, high = analysis.limits.get(s, (0, math.inf))
    gone = analysis.fate(s) in (Fact.ABSENT, Fact.VANISHES)
    if gone or isinstance(high, float) or isinstance(low, float):
        return None
    low, high = (end / analysis.loaded.units.size(s) for end in (low, high))
    if low > 0 and high < low * Rational(1001, 1000):
        return f"near {brief(Rational(f'{to_float(high):.3g}'))}"
    if low > high / 1000:
        return f"in [{brief(round_down(low, 3))}, {_above(high, 3)}]"
    return None if s in analysis.ceilings else f"below {_above(high, 3)}"


def _above(value: Rational, digits: int = 6) -> str:
    """Rounded up, so that it is still a bound."""
    return brief(round_up(value, digits))


def columns(table: Sequence[Row]) -> list[int]:
    """All but that of what the claims hold for, if it says the same throughout."""
    varies = len({row.holds_for for row in table} - {""}) > 1
    return [n for n in range(len(HEADS)) if varies or HEADS[n] != "Holds for"]


def _shortened(label: str) -> str:
    """The name gives way, and never the id."""
    if len(label) <= _COLUMN:
        return label
    id = label.partition(" ")[0]
    return f"{label[: _COLUMN - 4]}...)" if len(id) < _COLUMN - 12 else id


def groups_table(analysis: Analysis) -> Table:
    """Give one row to the species that share a conclusion and its reason."""
    reasons, facts = Reasons(analysis), analysis.facts
    groups: dict[tuple[str, str], dict[str, list[str]]] = {}
    for s in [s for s in analysis.shown if s in analysis.species] or analysis.species:
        bounded, fate = analysis.is_bounded(s), analysis.fate(s)
        size = {True: Fact.BOUNDED, False: Fact.UNBOUNDED, None: None}[bounded]
        found = [(fate, reasons.of_fate(s)), (size, reasons.of_size(s))]
        is_repeat = not fate and not size and found[0][1] == found[1][1]
        if fate in (Fact.ABSENT, Fact.VANISHES) or is_repeat:
            found.pop()
        for n, (fact, why) in enumerate(found):
            word = str(fact or ("fate unknown", "bound unknown")[n])
            width = WIDTHS[facts[fact][s].generality] if fact else ""
            groups.setdefault((word, width), {}).setdefault(why, []).append(s)
    varies = len({width for _, width in groups} - {""}) > 1
    rows = []
    for (word, width), by_reason in sorted(
        groups.items(), key=lambda item: "unknown" in item[0][0]
    ):
        if len(by_reason) > _REASONS:
            every = [s for own in by_reason.values() for s in own]
            first = next(iter(by_reason))
            by_reason = {f"such as {by_reason[first][0]}: {first}": every}
        for why, own in by_reason.items():
            rows.append([_names(own), word, *[width] * varies, why])
    heads = ["Which", "Conclusion", *["Holds for"] * varies, "Why"]
    return Table(heads, rows, sentences=(len(heads) - 1,))


def _names(species: Sequence[str]) -> str:
    options = (some(species, most=n) for n in range(min(len(species), 8), 0, -1))
    return next((text for text in options if len(text) <= _COLUMN - 10), some(species, most=1))


def fates_table(analysis: Analysis, view: View) -> Table:
    table = rows(analysis)
    shown = columns(table)
    if view is not View.PAGE:
        table = [row._replace(species=_shortened(row.species)) for row in table]
    cells = [[row[n] for n in shown] for row in table]
    return Table([HEADS[n] for n in shown], cells, sentences=(len(shown) - 1,))
