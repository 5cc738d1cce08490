"""Formulas in another program's language, in the mathematics that SBML Level 3 Version 1 has.

These languages have no truth values: a comparison is the number 1 or 0.
"""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

from sbml_wr.errors import InputError
from sbml_wr.exact.formula import Apply, Formula, negative
from sbml_wr.exact.numbers import ONE, ZERO, Rational
from sbml_wr.formats.infix import NUMBER, number

NAME = r"""[^\W\d][\w.'"]*"""  # XPPAUT's users write k2' and k2"

_TOKEN = re.compile(rf"\s*(?:{NUMBER}|{NAME}|\*\*|&&|\|\||[<>=!]=|\S)")
_RELATIONS = {"<": "lt", "<=": "leq", ">": "gt", ">=": "geq", "==": "eq", "!=": "neq"}
COMPARISONS, POWERS = tuple(_RELATIONS), ("^", "**")


class Precedence(NamedTuple):
    """From the loosest operators to the tightest. A sign applies to all that the last join."""

    levels: tuple[tuple[str, ...], ...]
    powers_to_the_right: bool


USUAL = Precedence((("||", "|"), ("&&", "&"), COMPARISONS, ("+", "-"), ("*", "/"), POWERS), True)


class Function(NamedTuple):
    arguments: int | None  # None for any number but 0
    apply: Callable[..., Formula]


class Language(NamedTuple):
    program: str
    precedence: Precedence
    key: Callable[[str], str]  # the same for two spellings of one name
    truth: Callable[[Formula], Formula]  # of an operand of "and" and "or"
    builtins: Mapping[str, Function]  # if(a)then(b)else(c) is "if then else", of three arguments


# What a name means, with its arguments if it has any.
Meaning: TypeAlias = Callable[[str, tuple[Formula, ...]], Formula]


def call(op: str, *args: Formula) -> Apply:
    return Apply(op, args)


def indicator(condition: Formula) -> Formula:
    return call("piecewise", ONE, condition, ZERO)


def condition_of(formula: Formula) -> Formula | None:
    """That of an indicator."""
    match formula:
        case Apply("piecewise", [yes, condition, no]) if (yes, no) == (ONE, ZERO):
            return condition
    return None


def unary(op: str, *first: Formula) -> Function:
    return Function(1, lambda x: call(op, *first, x))


def constant(value: Formula) -> Function:
    return Function(0, lambda: value)


def _extreme(relation: str, first: Formula, *rest: Formula) -> Formula:
    """Each in turn, if none that follows it is beyond it."""
    values, pieces = (first, *rest), list[Formula]()
    for place, value in enumerate(values[:-1], 1):
        tests = [call(relation, value, other) for other in values[place:]]
        pieces += [value, call("and", *tests) if len(tests) > 1 else tests[0]]
    return call("piecewise", *pieces, values[-1]) if rest else first


COMMON = {
    **{op: unary(op) for op in ("abs", "exp", "ln", "sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{f"a{op}": unary(f"arc{op}") for op in ("sin", "cos", "tan")},
    "sqrt": unary("root", Rational(2)),
    "log10": unary("log", Rational(10)),
    "min": Function(None, lambda *values: _extreme("leq", *values)),
    "max": Function(None, lambda *values: _extreme("geq", *values)),
}


def parse(text: str, language: Language, meaning: Meaning) -> Formula:
    parser = _Parser(text, language, meaning)
    formula = parser.chain(0)
    parser.expect("")
    return formula


class _Parser:
    def __init__(self, text: str, language: Language, meaning: Meaning) -> None:
        self._language, self._meaning = language, meaning
        self._levels = language.precedence.levels
        self._tokens = ["", *(token.strip() for token in reversed(_TOKEN.findall(text.rstrip())))]

    def chain(self, level: int) -> Formula:
        """Operands joined by the operators of one level. A sum or a product stays flat."""
        if level == len(self._levels):
            return self._operand()
        run = [("", self.chain(level + 1))]
        while op := self._take(*self._levels[level]):
            to_the_right = op in POWERS and self._language.precedence.powers_to_the_right
            operand = self.chain(level if to_the_right else level + 1)
            if op in ("+", "-", "*", "/"):
                run.append((op, operand))
            else:
                run = [("", self._binary(op, _joined(run), operand))]
        return _joined(run)

    def expect(self, wanted: str) -> None:
        if (token := self._tokens.pop()) != wanted:
            raise _out_of_place(token)

    def _binary(self, op: str, left: Formula, right: Formula) -> Formula:
        if op in POWERS:
            return call("power", left, right)
        if op in _RELATIONS:
            return indicator(call(_RELATIONS[op], left, right))
        truth = self._language.truth
        return indicator(call("and" if "&" in op else "or", truth(left), truth(right)))

    def _operand(self) -> Formula:
        token, tightest = self._tokens.pop(), len(self._levels) - 1
        if token in ("+", "-"):
            return self.chain(tightest) if token == "+" else negative(self.chain(tightest))
        if token == "(":
            formula = self.chain(0)
            self.expect(")")
            return formula
        if re.match(NUMBER, token):
            return number(token)
        if not re.match(NAME, token):
            raise _out_of_place(token)
        if self._language.key(token) == "not" and "not" in self._language.builtins:
            return self._meaning(token, (self.chain(tightest),))  # it binds as a sign does
        args = self._arguments()
        while args and self._tokens[-1].lower() in ("then", "else", "of"):
            token += " " + self._tokens.pop()
            args += self._arguments()
        return self._meaning(token, args)

    def _arguments(self) -> tuple[Formula, ...]:
        if not self._take("(") or self._take(")"):
            return ()
        args = [self.chain(0)]
        while self._take(","):
            args.append(self.chain(0))
        self.expect(")")
        return tuple(args)

    def _take(self, *wanted: str) -> str:
        return self._tokens.pop() if self._tokens[-1] in wanted else ""


def _out_of_place(token: str) -> InputError:
    return InputError(f"{token!r} is out of place" if token else "a formula ends too early")


def _joined(run: list[tuple[str, Formula]]) -> Formula:
    if len(run) == 1:
        return run[0][1]
    if run[1][0] in ("+", "-"):
        return call("plus", *(negative(term) if op == "-" else term for op, term in run))
    above, below = [x for op, x in run if op != "/"], [x for op, x in run if op == "/"]
    parts = [part[0] if len(part) == 1 else call("times", *part) for part in (above, below) if part]
    return call("divide", *parts) if below else parts[0]
