"""The one parser of infix formulas: typed ones, those of SBML Level 1, and other programs'.

A `Syntax` says how a language groups its operators. A `Meaning` says what its names stand for.
"""

import math
import re
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from sbml_wr import limits
from sbml_wr.errors import InputError
from sbml_wr.exact.formula import Apply, Formula, invalid, negative
from sbml_wr.exact.numbers import Rational

NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
NAME = r"[^\W\d]\w*"
SUMS, PRODUCTS, POWERS = ("+", "-"), ("*", "/"), ("^", "**")

_MATHML_NAMES = {
    "abs": "abs", "exp": "exp", "floor": "floor", "ceil": "ceiling", "ceiling": "ceiling",
    "sin": "sin", "cos": "cos", "tan": "tan", "tanh": "tanh", "ln": "ln", "log": "ln",
    "acos": "arccos", "asin": "arcsin", "atan": "arctan", "pow": "power", "power": "power",
}  # fmt: skip
FUNCTIONS = frozenset({*_MATHML_NAMES, "sqrt", "log10"})

# It gets a name with its arguments, or with None if no brackets follow. It also gets each
# operator that is not arithmetic, such as "<", with its two operands.
Meaning: TypeAlias = Callable[[str, tuple[Formula, ...] | None], Formula]


class Syntax(NamedTuple):
    levels: tuple[tuple[str, ...], ...] = (SUMS, PRODUCTS, POWERS)  # the loosest operators first
    powers_to_the_right: bool = True  # a^b^c is a^(b^c)
    signs_before_powers: bool = False  # -a^2 is (-a)^2
    implicit_products: bool = False  # 2 x (y + 1) is a product, so only FUNCTIONS can be called
    name: str = NAME
    prefixes: tuple[str, ...] = ()  # words that bind as a sign does, such as "not"
    links: tuple[str, ...] = ()  # words that carry a call on, as in if(a)then(b)else(c)


TYPED = Syntax(implicit_products=True)
LEVEL_ONE = Syntax((SUMS, PRODUCTS, ("^",)), powers_to_the_right=False, signs_before_powers=True)


def number(text: str) -> Rational:
    """Read a decimal exactly as it is typed."""
    size = float(text)
    digits, _, tens = text.lower().partition("e")
    underflows = not size and digits.strip("0.")
    if len(text) > 1000 or math.isinf(size) or underflows:
        raise InputError(f"the number {text[:30]} is outside the range of SBML's numbers")
    if not size:
        return Rational(0)
    whole, _, decimals = digits.partition(".")
    return int(whole + decimals) * Rational(10) ** (int(tens or 0) - len(decimals))


def _usual_meaning(name: str, args: tuple[Formula, ...] | None) -> Formula:
    if args is None:
        return name
    if not args:
        raise InputError(f"{name}() lacks its argument")
    match name:
        case "sqrt":
            return Apply("root", (Rational(2), *args))
        case "sqr":
            return Apply("power", (*args, Rational(2)))
        case "log10":
            return Apply("log", (Rational(10), *args))
    if name in _MATHML_NAMES:
        return Apply(_MATHML_NAMES[name], args)
    return invalid(f"the function {name}")


def parse(text: str, syntax: Syntax = TYPED, meaning: Meaning = _usual_meaning) -> Formula:
    parser = _Parser(text, syntax, meaning)
    formula = parser.chain(0)
    parser.expect("")
    return formula


class _Parser:
    def __init__(self, text: str, syntax: Syntax, meaning: Meaning) -> None:
        self._syntax, self._meaning = syntax, meaning
        self._tightest = len(syntax.levels) - 1
        self._ahead = ["", *reversed(_tokens(text, syntax))]  # the next token is the last
        self._depth = 0

    def chain(self, level: int) -> Formula:
        """Read operands that the operators of one level join. A sum or a product stays flat."""
        is_tightest = level == self._tightest
        if is_tightest:
            self._descend()
        run = [("", self._operand() if is_tightest else self.chain(level + 1))]
        while op := self._operator(level, run[-1][0]):
            if op in POWERS and self._syntax.powers_to_the_right:
                operand = self.chain(level)
            else:
                operand = self._operand() if is_tightest else self.chain(level + 1)
            if op in SUMS or op in PRODUCTS:
                run.append((op, operand))
            else:
                pair = _joined(run), operand
                run = [("", Apply("power", pair) if op in POWERS else self._meaning(op, pair))]
        if is_tightest:
            self._depth -= 1
        return _joined(run)

    def expect(self, wanted: str) -> None:
        if (token := self._ahead.pop()) != wanted:
            raise _out_of_place(token) if token else InputError(f"a {wanted!r} is missing")

    def _operator(self, level: int, previous: str) -> str:
        """Take the next operator if it is of this level. It may be the unwritten one of `2 x`."""
        operators, following = self._syntax.levels[level], self._ahead[-1]
        may_be_unwritten = self._syntax.implicit_products and "*" in operators
        if may_be_unwritten and (following == "(" or re.match(NAME, following)):
            if previous == "/":
                raise InputError("a product after '/' is ambiguous; write '*' or brackets")
            return "*"
        return self._take(*operators)

    def _operand(self) -> Formula:
        syntax, token = self._syntax, self._ahead.pop()
        if token in SUMS:
            signed = self._operand() if syntax.signs_before_powers else self.chain(self._tightest)
            return negative(signed) if token == "-" else signed
        if token == "(":
            formula = self.chain(0)
            self.expect(")")
            return formula
        if re.match(NUMBER, token):
            return number(token)
        if not re.match(NAME, token):
            raise _out_of_place(token)
        if token.lower() in syntax.prefixes:
            return self._meaning(token, (self.chain(self._tightest),))
        args = self._arguments() if token in FUNCTIONS or not syntax.implicit_products else None
        while args and self._ahead[-1].lower() in syntax.links:
            token += " " + self._ahead.pop()
            args += self._arguments() or ()
        return self._meaning(token, args)

    def _arguments(self) -> tuple[Formula, ...] | None:
        if not self._take("("):
            return None
        args = [] if self._ahead[-1] == ")" else [self.chain(0)]
        while self._take(","):
            args.append(self.chain(0))
        self.expect(")")
        return tuple(args)

    def _take(self, *wanted: str) -> str:
        return self._ahead.pop() if self._ahead[-1] in wanted else ""

    def _descend(self) -> None:
        self._depth += 1
        if self._depth > limits.FORMULA_DEPTH:
            raise InputError(f"it is nested deeper than the limit of {limits.FORMULA_DEPTH} levels")


def _tokens(text: str, syntax: Syntax) -> list[str]:
    signs = sorted((op for level in syntax.levels for op in level), key=len, reverse=True)
    known = "|".join([NUMBER, syntax.name, *map(re.escape, signs), "[(),]"])
    found = re.findall(rf"({known})|(\S)", text)
    if stray := next((character for _, character in found if character), None):
        raise InputError(f"the character {stray!r} has no meaning here")
    return [token for token, _ in found]


def _out_of_place(token: str) -> InputError:
    if token == ",":
        return InputError("a comma is ambiguous here; write decimals with a point, as in 1.5")
    return InputError(f"{token!r} is out of place" if token else "a formula ends too early")


def _joined(run: list[tuple[str, Formula]]) -> Formula:
    """Make one sum or quotient of operands, each of which comes with the operator before it."""
    if len(run) == 1:
        return run[0][1]
    if run[1][0] in SUMS:
        return Apply("plus", tuple(negative(term) if op == "-" else term for op, term in run))
    above = tuple(factor for op, factor in run if op != "/")
    below = tuple(factor for op, factor in run if op == "/")
    parts = [part[0] if len(part) == 1 else Apply("times", part) for part in (above, below) if part]
    return Apply("divide", tuple(parts)) if below else parts[0]
