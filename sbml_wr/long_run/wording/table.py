"""The result of `analyze` as a table by species."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from sbml_wr.exact.numbers import Rational, brief, round_down, round_up, to_float
from sbml_wr.long_run.result import Analysis
from sbml_wr.long_run.rules.fates import Fact, Generality
from sbml_wr.results.summary import Table, View

from .fates import Reasons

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
    most = analysis.ceilings.get(s)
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


def fates_table(analysis: Analysis, view: View) -> Table:
    table = rows(analysis)
    shown = columns(table)
    if view is not View.PAGE:
        table = [row._replace(species=_shortened(row.species)) for row in table]
    cells = [[row[n] for n in shown] for row in table]
    return Table([HEADS[n] for n in shown], cells, sentences=(len(shown) - 1,))
