"""MathML to formulas and back.

It is read as XML: libsbml's nodes keep only 15 digits on the way out, and turn into libsedml's
class once tellurium is imported.
"""

import math
import re
from collections.abc import Mapping
from itertools import islice

from lxml import etree

from ... import limits
from ...domain.formula import Apply, Formula, invalid, negative, substitute, walk
from ...domain.numbers import Rational, decimal, is_decimal, rational
from ...errors import InputError
from ..infix import NUMBER
from ..xml import Element, children, name

MATHML = "http://www.w3.org/1998/Math/MathML"
_SYMBOLS = "http://www.sbml.org/sbml/symbols/"
_CONSTANTS = ("pi", "exponentiale", "true", "false", "infinity", "notanumber")
_QUALIFIERS = {"root": ("degree", Rational(2)), "log": ("logbase", Rational(10))}
_NUMBER = re.compile(rf"[-+]?{NUMBER}")


def double(value: float) -> Formula:
    if math.isfinite(value):
        return rational(value)
    infinity = Apply("infinity")
    return (
        Apply("notanumber") if math.isnan(value) else infinity if value > 0 else negative(infinity)
    )


def math_of(element: Element | None) -> Element | None:
    """The expression inside an element's <math>."""
    return None if element is None else next(children(element.find("{*}math")), None)


class MathReader:
    """Reads one model's formulas, with calls to its function definitions unfolded."""

    def __init__(self, functions: Mapping[str, Element | None]) -> None:
        self._definitions = functions
        self._functions: dict[str, tuple[list[str], Formula] | None] = {}
        self._budget = limits.FORMULA_NODES

    def read(self, element: Element | None, rename: Mapping[str, str] = {}) -> Formula | None:
        """The math of an element, with local names replaced as in `rename`."""
        expression = math_of(element)
        return None if expression is None else self._read(expression, rename, 0)

    def _read(self, node: Element, rename: Mapping[str, str], depth: int) -> Formula:
        tag = name(node)
        if tag == "ci":
            id = _text(node)
            return rename.get(id, id)
        if tag == "cn":
            return _number(node)
        if depth > limits.FORMULA_DEPTH:
            raise InputError(
                f"The formula at line {node.sourceline} is nested deeper than the limit of "
                f"{limits.FORMULA_DEPTH} levels."
            )
        parts = list(children(node))
        if tag == "apply" and parts:
            return self._apply(parts, rename, depth + 1)
        if tag == "piecewise":
            shape = [(name(part), len(list(children(part)))) for part in parts]
            if set(shape[:-1]) - {("piece", 2)} or set(shape) - {("piece", 2), ("otherwise", 1)}:
                return invalid("a malformed piecewise function")
            args = [self._read(e, rename, depth + 1) for part in parts for e in children(part)]
            return Apply("piecewise", tuple(args))
        if tag == "semantics" and parts:
            return self._read(parts[0], rename, depth + 1)
        if tag == "csymbol" or tag in _CONSTANTS:
            return Apply(_operator(node))
        return invalid(f"the MathML element {tag}")

    def _apply(self, parts: list[Element], rename: Mapping[str, str], depth: int) -> Formula:
        head, *operands = parts
        op = _operator(head)
        if op in ("plus", "times") or (op == "minus" and len(operands) == 2):
            return self._chain(parts, rename, depth)
        if op in _QUALIFIERS:
            qualifier, default = _QUALIFIERS[op]
            if len(operands) == 1:
                return Apply(op, (default, self._read(operands[0], rename, depth)))
            operands = [next(children(e), e) if name(e) == qualifier else e for e in operands]
        args = tuple([self._read(e, rename, depth) for e in operands])
        return self._call(_text(head), args) if op == "ci" else Apply(op, args)

    def _chain(self, parts: list[Element], rename: Mapping[str, str], depth: int) -> Formula:
        """A sum or product with its nested sums or products, read without recursion."""
        op = "times" if name(parts[0]) == "times" else "plus"
        args = []
        stack = _operands(parts, op, False) or []
        while stack:
            node, minus = stack.pop()
            inner = _operands(list(children(node)), op, minus) if name(node) == "apply" else None
            if inner is None:
                arg = self._read(node, rename, depth)
                args.append(negative(arg) if minus else arg)
            else:
                stack += inner
        return args[0] if len(args) == 1 else Apply(op, tuple(args))

    def _call(self, id: str, args: tuple[Formula, ...]) -> Formula:
        function = self._function(id)
        if function is None:
            return invalid(f"a call of {id}, which is undefined or calls itself")
        names, body = function
        if len(names) != len(args):
            return invalid(f"a call of {id} with {len(args)} arguments for its {len(names)}")
        unfolded = substitute(body, dict(zip(names, args, strict=True)))
        self._budget -= sum(1 for _ in islice(walk(unfolded), self._budget + 1))
        if self._budget < 0:
            raise InputError(
                f"Calls of {id} unfold into more than the limit of {limits.FORMULA_NODES:,} terms."
            )
        return unfolded

    def _function(self, id: str) -> tuple[list[str], Formula] | None:
        if id not in self._functions:
            self._functions[id] = None  # what a recursive call finds
            node = self._definitions.get(id)
            if node is not None and name(node) == "semantics":
                node = next(children(node), None)
            parts = list(children(node))
            if node is not None and name(node) == "lambda" and parts and name(parts[-1]) != "bvar":
                names = [_text(variable) for variable in parts[:-1]]
                self._functions[id] = names, self._read(parts[-1], {}, 0)
        return self._functions[id]


def _operands(parts: list[Element], op: str, minus: bool) -> list[tuple[Element, bool]] | None:
    """The signed operands in reverse, if `parts` continue a chain of `op`."""
    head = name(parts[0]) if parts else ""
    if head == op:
        return [(e, minus) for e in reversed(parts[1:])]
    if op == "plus" and head == "minus" and len(parts) == 3:
        return [(parts[2], not minus), (parts[1], minus)]
    return None


def _text(node: Element) -> str:
    return ("".join(node.itertext()) if len(node) else node.text or "").strip()  # type: ignore[arg-type]


def _operator(node: Element) -> str:
    tag = name(node)
    return node.get("definitionURL", "").strip().removeprefix(_SYMBOLS) if tag == "csymbol" else tag


def _number(node: Element) -> Formula:
    parts = [node.text or ""]
    for inner in node:
        if isinstance(inner.tag, str):
            parts.append("")
        parts[-1] += inner.tail or ""
    parts = [part.strip() for part in parts]
    kind = node.get("type", "real").strip()
    if node.get("base", "10") == "10" and all(map(_NUMBER.fullmatch, parts)):
        try:
            match kind, parts:
                case "integer", [text]:
                    return Rational(int(text))
                case "real" | "double" | "e-notation", [text]:
                    return double(float(text))
                case "e-notation", [mantissa, tens]:
                    digits, _, own = mantissa.lower().partition("e")
                    return double(float(f"{digits}e{int(tens) + int(own or 0)}"))
                case "rational", [above, below]:
                    return Rational(int(above), int(below))
        except (ValueError, ZeroDivisionError):
            pass
    return invalid(f"the malformed number {' '.join(parts)[:30]!r}")


def write_math(parent: Element, formula: Formula, rename: Mapping[str, str] = {}) -> None:
    """Put a formula in place of the parent's <math>, or after its other children."""
    old = parent.find("{*}math")
    math = etree.SubElement(parent, f"{{{MATHML}}}math", nsmap={None: MATHML})  # type: ignore[dict-item]
    _write(math, formula, rename)
    if old is not None:
        math.tail = old.tail
        parent.replace(old, math)


def _add(parent: Element, tag: str, text: str | None = None, **attributes: str) -> Element:
    element = etree.SubElement(parent, f"{{{MATHML}}}{tag}", attributes)
    element.text = text
    return element


def _write(parent: Element, formula: Formula, rename: Mapping[str, str]) -> None:
    if isinstance(formula, str):
        _add(parent, "ci", rename.get(formula, formula))
    elif not isinstance(formula, Apply):
        _write_number(parent, formula)
    elif formula.op == "piecewise":
        piecewise = _add(parent, "piecewise")
        for n in range(0, len(formula.args), 2):
            piece = _add(piecewise, "piece" if n + 1 < len(formula.args) else "otherwise")
            for arg in formula.args[n : n + 2]:
                _write(piece, arg, rename)
    elif formula.op.startswith("?"):
        raise InputError(f"The model cannot be written, because it has {formula.op[1:]}.")
    else:
        op, args = formula
        holder = parent if op in (*_CONSTANTS, "time", "avogadro") else _add(parent, "apply")
        if op in ("time", "avogadro", "delay", "rateOf"):
            _add(holder, "csymbol", op, encoding="text", definitionURL=_SYMBOLS + op)
        else:
            _add(holder, op)
        for n, arg in enumerate(args):
            qualified = op in _QUALIFIERS and n == 0
            _write(_add(holder, _QUALIFIERS[op][0]) if qualified else holder, arg, rename)


def _write_number(parent: Element, value: Rational) -> None:
    small = max(abs(value.numerator), value.denominator) < 2**31
    digits, _, tens = decimal(value).partition("e")
    if small and value.denominator == 1:
        _add(parent, "cn", digits, type="integer")
    elif small and not is_decimal(value):
        cn = _add(parent, "cn", str(value.numerator), type="rational")
        _add(cn, "sep").tail = str(value.denominator)
    elif tens:
        _add(_add(parent, "cn", digits, type="e-notation"), "sep").tail = str(int(tens))
    else:
        _add(parent, "cn", digits)
