"""Infix formulas: those that people type, and those of SBML Level 1."""

import math
import re

from sbml_wr import limits
from sbml_wr.errors import InputError
from sbml_wr.exact.formula import Apply, Formula, invalid, negative
from sbml_wr.exact.numbers import Rational

NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(rf"\s*(?:({NUMBER})|({NAME})|(\*\*|[-+*/^(),]))")

_FUNCTIONS = {name: name for name in ("abs", "exp", "floor", "sin", "cos", "tan", "tanh", "ln")} | {
    "acos": "arccos", "asin": "arcsin", "atan": "arctan", "ceil": "ceiling", "log": "ln",
    "pow": "power", "power": "power", "ceiling": "ceiling",
}  # fmt: skip
FUNCTIONS = {*_FUNCTIONS, "sqrt", "log10"}


def number(text: str) -> Rational:
    """A decimal, exactly as typed."""
    size = float(text)
    if (
        len(text) > 1000
        or math.isinf(size)
        or (not size and text.lower().split("e")[0].strip("0."))
    ):
        raise InputError(f"the number {text[:30]} is outside the range of SBML's numbers")
    if not size:
        return Rational(0)
    digits, _, tens = text.lower().partition("e")
    whole, _, decimals = digits.partition(".")
    return int(whole + decimals) * Rational(10) ** (int(tens or 0) - len(decimals))


def parse(text: str, level_one: bool = False) -> Formula:
    """In Level 1, a sign binds tighter than a power, and powers group to the left."""
    parser = _Parser(text, level_one)
    formula = parser.sum()
    if parser.next:
        raise parser.unexpected()
    return formula


class _Parser:
    def __init__(self, text: str, level_one: bool) -> None:
        self._level_one = level_one
        self._tokens = [*_tokens(text), ""]
        self._at = 0
        self._depth = 0

    @property
    def next(self) -> str:
        return self._tokens[self._at]

    def unexpected(self) -> InputError:
        if self.next == ",":
            return InputError("a comma is ambiguous here; write decimals with a point, as in 1.5")
        return InputError(f"{self.next!r} is out of place" if self.next else "it ends too early")

    def sum(self) -> Formula:
        terms = [self._product()]
        while sign := self._take("+", "-"):
            terms.append(self._product() if sign == "+" else negative(self._product()))
        return terms[0] if len(terms) == 1 else Apply("plus", tuple(terms))

    def _product(self) -> Formula:
        above, below = [self._signed()], list[Formula]()
        divided = False
        while True:
            if sign := self._take("*", "/"):
                divided = sign == "/"
                (below if divided else above).append(self._signed())
            elif not self._level_one and (self.next == "(" or re.match(NAME, self.next)):
                if divided:
                    raise InputError("a product after '/' is ambiguous; write '*' or brackets")
                above.append(self._signed())  # as in 2 x y
            else:
                break
        parts = [p[0] if len(p) == 1 else Apply("times", tuple(p)) for p in (above, below) if p]
        return Apply("divide", tuple(parts)) if below else parts[0]

    def _signed(self) -> Formula:
        self._deepen()
        if self._level_one:
            formula = self._sign_first()
            while self._take("^"):
                formula = Apply("power", (formula, self._sign_first()))
        elif sign := self._take("-", "+"):
            formula = negative(self._signed()) if sign == "-" else self._signed()
        else:
            formula = self._primary()
            if self._take("^", "**"):
                formula = Apply("power", (formula, self._signed()))
        self._depth -= 1
        return formula

    def _sign_first(self) -> Formula:
        flips = 0
        while sign := self._take("-", "+"):
            flips += sign == "-"
        return negative(self._primary()) if flips % 2 else self._primary()

    def _primary(self) -> Formula:
        token = self.next
        if self._take("("):
            formula = self.sum()
            self._close()
            return formula
        if not re.match(rf"{NUMBER}|{NAME}", token):
            raise self.unexpected()
        self._at += 1
        if re.match(NUMBER, token):
            return number(token)
        is_function = self._level_one or token in FUNCTIONS
        if not (is_function and self._take("(")):
            return token
        args = [self.sum()]
        while self._take(","):
            args.append(self.sum())
        self._close()
        return _call(token, tuple(args))

    def _close(self) -> None:
        if not self._take(")"):
            raise self.unexpected() if self.next else InputError("a ')' is missing")

    def _take(self, *wanted: str) -> str:
        token = self.next
        if token not in wanted:
            return ""
        self._at += 1
        return token

    def _deepen(self) -> None:
        self._depth += 1
        if self._depth > limits.FORMULA_DEPTH:
            raise InputError(f"it is nested deeper than the limit of {limits.FORMULA_DEPTH} levels")


def _tokens(text: str) -> list[str]:
    tokens, at, end = [], 0, len(text.rstrip())
    while at < end:
        if not (match := _TOKEN.match(text, at)):
            raise InputError(f"the character {text[at:].lstrip()[0]!r} has no meaning here")
        tokens.append(match[0].lstrip())
        at = match.end()
    return tokens


def _call(function: str, args: tuple[Formula, ...]) -> Formula:
    match function:
        case "sqrt":
            return Apply("root", (Rational(2), *args))
        case "sqr":
            return Apply("power", (*args, Rational(2)))
        case "log10":
            return Apply("log", (Rational(10), *args))
    if function in _FUNCTIONS:
        return Apply(_FUNCTIONS[function], args)
    return invalid(f"the function {function}")
