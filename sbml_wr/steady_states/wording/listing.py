"""Steady states as lists of formulas, in JSON and in HTML."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from sbml_wr.english import some
from sbml_wr.exact.arithmetic import nearest
from sbml_wr.exact.complexes import show_sum
from sbml_wr.exact.formula import Apply, Formula, symbols
from sbml_wr.exact.numbers import ZERO, to_float
from sbml_wr.exact.typesetting import infix, is_arithmetic, is_rounded, mathml_terms, short
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.loading.units import Units
from sbml_wr.results.summary import Section, View
from sbml_wr.steady_states.result import Steady
from sbml_wr.steady_states.rules.core_odes import Unknown
from sbml_wr.steady_states.rules.equations import Description, StateCount

from .numbers import state_record, states_section
from .summary import sentences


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


def sections(steady: Steady | Unknown) -> list[Section]:
    if isinstance(steady, Unknown):
        return []
    found = [Section(title, [*map(_text, lines)]) for title, lines in _blocks(steady)]
    found.append(Section("Conserved totals, in amounts", _totals(steady.counted)))
    return [section for section in found if section.lines]


def _text(line: Line) -> str:
    return f"{infix(line.left, short)} {line.sign} {infix(line.right, short)}"


def view(steady: Steady, units: Units) -> dict[str, Any]:
    """What the macro of templates/steady_states.html takes."""
    blocks = [
        (title, [(mathml_terms(a), sign, mathml_terms(b)) for a, sign, b in lines])
        for title, lines in _blocks(steady)
    ]
    totals = _totals(steady.counted)
    return {"sentences": sentences(steady, units), "blocks": blocks, "totals": totals}


def numbers(steady: Steady, loaded: LoadedModel) -> Section:
    states = steady.counted.nonnegative if steady.counted else ()
    return states_section(loaded, [x for x in states if not x.out_of_reach], View.VERBOSE)


def notebook_html(steady: Steady, loaded: LoadedModel) -> str:
    from sbml_wr.results.page import render

    table = numbers(steady, loaded)
    return render("steady_states_cell.html", steady=view(steady, loaded.units), numbers=table)


def record(steady: Steady, loaded: LoadedModel) -> dict[str, Any]:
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
        "message": " ".join(sentences(steady, loaded.units)),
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
        "at_totals": counted and _count_record(counted, loaded),
        "verification": steady.probe
        and {"passed": steady.probe.passed, "max_relative_rate": steady.probe.error},
    }


def _count_record(counted: StateCount, loaded: LoadedModel) -> dict[str, Any]:
    return {
        "totals": [
            {"weights": {s: to_float(n) for s, n in law.items()}, "value": value}
            for law, value in counted.totals
        ],
        "states": [state_record(loaded, state) for state in counted.states],
        "boundary": [state_record(loaded, state) for state in counted.boundary],
        "boundary_complete": counted.boundary_complete,
        "complete": counted.complete,
    }
