"""Steady states as lists of formulas, in JSON and in HTML."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from sbml_wr.english import some
from sbml_wr.exact.arithmetic import nearest
from sbml_wr.exact.complexes import show_sum
from sbml_wr.exact.formula import Apply, Formula, symbols
from sbml_wr.exact.numbers import ZERO, Rational, to_float
from sbml_wr.exact.typesetting import infix, is_arithmetic, is_rounded, mathml_terms, short
from sbml_wr.results.summary import Section
from sbml_wr.steady_states.result import Steady
from sbml_wr.steady_states.rules.core_odes import Unknown
from sbml_wr.steady_states.rules.equations import Description, StateCount, SteadyState

from .summary import sentences

_LONGEST_LINE = 200
_STABILITY = {True: "stable", False: "unstable", None: "undecided"}


class Line(NamedTuple):
    left: Formula
    sign: str
    right: Formula = ZERO


def _blocks(steady: Steady) -> Iterator[tuple[str, list[Line]]]:
    found = steady.description
    named = {**_derived(steady), **found.formulas}
    for title, lines in (
        (
            f"All positive steady states, in amounts{_where(found)}",
            [Line(s, "=", f) for s, f in named.items()],
        ),
        ("Equations that remain", [Line(formula, "=") for formula in found.equations]),
        ("Conditions", [_condition(formula) for formula in found.conditions]),
    ):
        if any(is_rounded(line.left) or is_rounded(line.right) for line in lines):
            title += " (long numbers are rounded here, and exact in the JSON)"
        if lines:
            yield title, lines


def _where(found: Description) -> str:
    free = some(found.free, most=12)
    kinds = (("equations", found.equations), ("conditions", found.conditions))
    if below := " and ".join(kind for kind, relations in kinds if relations):
        which = f"at each positive {free} for which" if free else "if"
        return f", {which} the {below} below hold"
    return f", for any positive {free}" if free else ""


def _condition(formula: Formula) -> Line:
    if isinstance(formula, Apply) and formula.op == "power" and formula.args[1] == 2:
        return Line(formula.args[0], "≠")
    return Line(formula, ">")


def _derived(steady: Steady) -> dict[str, Formula]:
    """The constants that are no parameters, as far as they are used."""
    found = steady.description
    shown = [*found.formulas.values(), *found.equations, *found.conditions]
    if steady.contradiction and steady.contradiction.equation is not None:
        shown.append(steady.contradiction.equation)
    used = {s for formula in shown for s in symbols(formula)}
    return {name: formula for name, formula in steady.read.derived.items() if name in used}


def _totals(counted: StateCount | None) -> list[str]:
    return [
        f"{show_sum((n, s) for s, n in law.items())} = {value:.6g}"
        for law, value in (counted.totals if counted else ())
    ]


def _kind(state: SteadyState) -> str:
    return _STABILITY[state.stable] + (", out of reach" if state.out_of_reach else "")


def _table(steady: Steady) -> list[list[str]]:
    """A column for each state, under its stability. Nothing, if the formulas are those numbers."""
    counted, found = steady.counted, steady.description
    are_numbers = all(isinstance(formula, Rational) for formula in found.formulas.values())
    if not counted or not counted.states or (are_numbers and not found.free):
        return []
    rows = [["Species", *(f"State {n} ({_kind(x)})" for n, x in enumerate(counted.states, 1))]]
    for s in counted.states[0].amounts:
        rows.append([s, *(f"{state.amounts[s]:.6g}" for state in counted.states)])
    return rows


def sections(steady: Steady | Unknown, brief: bool = False) -> list[Section]:
    """If `brief`, a line that is too long to read is cut."""
    if isinstance(steady, Unknown):
        return []
    found = [
        Section(title, [_text(line, brief) for line in lines]) for title, lines in _blocks(steady)
    ]
    table = _table(steady)
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    rows = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
    found.append(Section("Conserved totals, in amounts", _totals(steady.counted)))
    found.append(Section("Steady states as numbers, in amounts", rows))
    return [section for section in found if section.lines]


def _text(line: Line, brief: bool) -> str:
    text = f"{infix(line.left, short)} {line.sign} {infix(line.right, short)}"
    if not brief or len(text) <= _LONGEST_LINE:
        return text
    return f"{text[:60].rpartition(' ')[0] or text[:60]} ... (--json gives the rest)"


def view(steady: Steady | Unknown) -> dict[str, Any]:
    """What the macro of templates/steady_states.html takes."""
    known = steady if isinstance(steady, Steady) else None
    counted = known.counted if known else None
    blocks = [
        (title, [(mathml_terms(a), sign, mathml_terms(b)) for a, sign, b in lines])
        for title, lines in (_blocks(known) if known else ())
    ]
    return {
        "sentences": sentences(steady),
        "blocks": blocks,
        "totals": _totals(counted),
        "table": _table(known) if known else [],
    }


def notebook_html(steady: Steady) -> str:
    from sbml_wr.results.page import render

    return render("steady_states_cell.html", steady=view(steady))


def record(steady: Steady) -> dict[str, Any]:
    found, read, counted = steady.description, steady.read, steady.counted
    values = steady.values({})
    derived = _derived(steady)
    # Readers of `formulas` need only arithmetic, so a constant such as ln(2) is a decimal there.
    constants = {
        name: infix(f) if is_arithmetic(f) or symbols(f) else repr(to_float(nearest(values[name])))
        for name, f in derived.items()
    }
    return {
        "status": found.status,
        "message": " ".join(sentences(steady)),
        "free": list(found.free),
        "formulas": constants | {name: infix(f) for name, f in found.formulas.items()},
        "equations": [*map(infix, found.equations)],
        "conditions": [*map(infix, found.conditions)],
        "robust": dict(steady.robust),
        "constants": {name: infix(formula) for name, formula in derived.items()},
        "parameters": {
            name: to_float(read.values[name]) if name in read.values else None
            for name in read.parameters
        },
        "at_totals": counted and _count_record(counted),
        "verification": steady.probe
        and {"passed": steady.probe.passed, "max_relative_rate": steady.probe.error},
    }


def _count_record(counted: StateCount) -> dict[str, Any]:
    return {
        "totals": [
            {"weights": {s: to_float(n) for s, n in law.items()}, "value": value}
            for law, value in counted.totals
        ],
        "states": [state._asdict() for state in counted.states],
        "complete": counted.complete,
    }
