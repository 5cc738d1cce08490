"""MathML to formulas and back.

It is read as XML: libsbml's nodes keep only 15 digits on the way out, and turn into libsedml's
class once tellurium is imported.
"""

import math
import re
from collections.abc import Mapping
from functools import lru_cache
from itertools import islice

from sbml_wr import limits
from sbml_wr.errors import InputError
from sbml_wr.exact.formula import Apply, Formula, invalid, negative, substitute, walk
from sbml_wr.exact.numbers import Rational, decimal, is_decimal, rational
from sbml_wr.formats.infix import NUMBER
from sbml_wr.formats.xml import Element, children, escaped, fragment, name

MATHML = "http://www.w3.org/1998/Math/MathML"
_SYMBOLS = "http://www.sbml.org/sbml/symbols/"
_CONSTANTS = ("pi", "exponentiale", "true", "false", "infinity", "notanumber")
_QUALIFIERS = {"root": ("degree", Rational(2)), "log": ("logbase", Rational(10))}
_NUMBER = re.compile(rf"[-+]?{NUMBER}")


@lru_cache(maxsize=4096)
def double(value: float) -> Formula:
    if math.isfinite(value):
        return rational(value)
    infinity = Apply("infinity")
    return (
        Apply("notanumber") if math.isnan(value) else infinity if value > 0 else negative(infinity)
    )


def math_of(element: Element | None) -> Element | None:
    """The expression inside an element's <math>."""
    for inner in () if element is None else element:
        if isinstance(inner.tag, str) and name(inner) == "math":
            return _first(inner)
    return None


def _first(element: Element) -> Element | None:
    for inner in element:
        if isinstance(inner.tag, str):
            return inner
    return None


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
        parts = children(node)
        if tag == "apply" and len(parts) == 1 and name(parts[0]) in ("apply", "piecewise"):
            return self._read(parts[0], rename, depth + 1)  # brackets, as some exporters write
        if tag == "apply" and parts:
            return self._apply(parts, rename, depth + 1)
        if tag == "piecewise":
            shape = [(name(part), len(children(part))) for part in parts]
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
            operands = [[*children(e), e][0] if name(e) == qualifier else e for e in operands]
        args = tuple([self._read(e, rename, depth) for e in operands])
        return self._call(_text(head), args) if op == "ci" else Apply(op, args)

    def _chain(self, parts: list[Element], rename: Mapping[str, str], depth: int) -> Formula:
        """A sum or product with its nested sums or products, read without recursion."""
        op = "times" if name(parts[0]) == "times" else "plus"
        args = []
        stack = _operands(parts, op, False) or []
        while stack:
            node, minus = stack.pop()
            inner = _operands(children(node), op, minus) if name(node) == "apply" else None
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
                node = _first(node)
            parts = children(node)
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
    return _value(node.get("type", "real"), node.get("base", "10"), *parts)


@lru_cache(maxsize=4096)
def _value(kind: str, base: str, *texts: str) -> Formula:
    kind, parts = kind.strip(), [text.strip() for text in texts]
    if base == "10" and all(map(_NUMBER.fullmatch, parts)):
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
    math = fragment(math_text(formula, rename))
    if (old := parent.find("{*}math")) is None:
        parent.append(math)
    else:
        math.tail = old.tail
        parent.replace(old, math)


def math_text(formula: Formula, rename: Mapping[str, str] = {}) -> str:
    """Text, since parsing it is quicker than building elements one by one."""
    return f'<math xmlns="{MATHML}">{_content(formula, rename)}</math>'


def _content(formula: Formula, rename: Mapping[str, str]) -> str:
    if isinstance(formula, str):
        return f"<ci>{escaped(rename.get(formula, formula))}</ci>"
    if not isinstance(formula, Apply):
        return _number_text(formula)
    op, args = formula.op, [_content(arg, rename) for arg in formula.args]
    if op.startswith("?"):
        raise InputError(f"The model cannot be written, because it has {op[1:]}.")
    if op == "piecewise":
        pairs = zip(args[::2], args[1::2], strict=False)
        pieces = "".join(f"<piece>{value}{condition}</piece>" for value, condition in pairs)
        otherwise = f"<otherwise>{args[-1]}</otherwise>" if len(args) % 2 else ""
        return f"<piecewise>{pieces}{otherwise}</piecewise>"
    if op in _QUALIFIERS and args:
        args[0] = "<{0}>{1}</{0}>".format(_QUALIFIERS[op][0], args[0])
    head = f"<{op}/>"
    if op in ("time", "avogadro", "delay", "rateOf") or not op.isidentifier():
        url = escaped(op if ":" in op else _SYMBOLS + op)
        head = f'<csymbol encoding="text" definitionURL="{url}">{url.rpartition("/")[2]}</csymbol>'
    if op in (*_CONSTANTS, "time", "avogadro"):
        return head
    return f"<apply>{head}{''.join(args)}</apply>"


@lru_cache(maxsize=4096)
def _number_text(value: Rational) -> str:
    small = max(abs(value.numerator), value.denominator) < 2**31
    digits, _, tens = decimal(value).partition("e")
    if small and value.denominator == 1:
        return f'<cn type="integer">{digits}</cn>'
    if small and not is_decimal(value):
        return f'<cn type="rational">{value.numerator}<sep/>{value.denominator}</cn>'
    return f'<cn type="e-notation">{digits}<sep/>{int(tens)}</cn>' if tens else f"<cn>{digits}</cn>"
