"""Steady states as SymPy's expressions."""

from collections.abc import Callable, Mapping
from typing import Any

import sympy

from sbml_wr.errors import Unsupported
from sbml_wr.exact.formula import Apply, Formula
from sbml_wr.steady_states.result import Steady

_OPERATORS: dict[str, Callable[..., Any]] = {
    "plus": sympy.Add, "times": sympy.Mul, "power": sympy.Pow,
    "minus": lambda x, y=None: -x if y is None else x - y,
    "divide": lambda x, y: x / y,
    "root": lambda degree, x: x ** (1 / degree),
    "log": lambda base, x: sympy.log(x, base),
    "pi": lambda: sympy.pi, "exponentiale": lambda: sympy.E,
    "abs": sympy.Abs, "min": sympy.Min, "max": sympy.Max,
}  # fmt: skip
_ALIKE = {"exp", "ln", "floor", "ceiling", "factorial"} | {
    f"{inverse}{name}{hyperbolic}"
    for name in ("sin", "cos", "tan", "sec", "csc")
    for inverse in ("", "arc")
    for hyperbolic in ("", "h")
}


def expressions(steady: Steady) -> tuple[dict[str, Any], list[Any]]:
    """The species in the free ones and the parameters, and the relations that must hold."""
    found = steady.description
    if found.status == "none":
        return {}, [sympy.false]
    known = {name: sympy.Symbol(name) for name in (*found.free, *steady.read.parameters)}
    for name, formula in {**steady.read.derived, **found.formulas}.items():
        known[name] = _expression(formula, known)
    relations = [sympy.Eq(_expression(formula, known), 0) for formula in found.equations]
    relations += [_expression(formula, known) > 0 for formula in found.conditions]
    return {s: known[s] for s in steady.read.odes.species}, relations


def _expression(formula: Formula, known: Mapping[str, Any]) -> Any:
    if isinstance(formula, str):
        return known[formula]
    if not isinstance(formula, Apply):
        return sympy.Rational(int(formula.numerator), int(formula.denominator))
    if formula.op not in _OPERATORS and formula.op not in _ALIKE:
        raise Unsupported(f"a constant with the function {formula.op}, for SymPy")
    function = _OPERATORS.get(formula.op) or getattr(sympy, formula.op.replace("arc", "a"))
    return function(*(_expression(a, known) for a in formula.args))
