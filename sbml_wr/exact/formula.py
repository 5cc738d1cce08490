"""Formulas as immutable trees, with MathML's names for the operators, and their text."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple, TypeAlias

from .numbers import ONE, ZERO, Exponent, Rational, exact_text, is_decimal


class Apply(NamedTuple):
    """An operator on its arguments.

    `root` and `log` take the degree or base first. `piecewise` takes value, condition, ...,
    otherwise. An operator that starts with `?` stands for unreadable math, and says what it is.
    """

    op: str
    args: tuple["Formula", ...] = ()


Formula: TypeAlias = Rational | str | Apply  # a str is a symbol

TIME = Apply("time")


def invalid(what: str) -> Apply:
    """Mark unreadable math, which is an error only if the dynamics depend on it."""
    return Apply("?" + what)


def walk(formula: Formula) -> Iterator[Formula]:
    stack = [formula]
    while stack:
        node = stack.pop()
        yield node
        if isinstance(node, Apply):
            stack.extend(reversed(node.args))


def symbols(formula: Formula) -> list[str]:
    """List the symbols of a formula, each once, in reading order."""
    return list(dict.fromkeys(node for node in walk(formula) if isinstance(node, str)))


def substitute(formula: Formula, bindings: Mapping[str, Formula]) -> Formula:
    """Replace all symbols at once, so that f(x, y) can be called as f(y, x)."""
    if isinstance(formula, str):
        return bindings.get(formula, formula)
    if isinstance(formula, Apply):
        return Apply(formula.op, tuple([substitute(a, bindings) for a in formula.args]))
    return formula


def total(terms: Iterable[Formula]) -> Formula:
    return _joined("plus", terms, ZERO)


def product(factors: Iterable[Formula]) -> Formula:
    factors = list(factors)
    if any(isinstance(factor, Rational) and not factor for factor in factors):
        return ZERO
    return _joined("times", factors, ONE)


def negative(formula: Formula) -> Formula:
    if isinstance(formula, Rational):
        return -formula
    if isinstance(formula, Apply) and formula.op == "minus" and len(formula.args) == 1:
        return formula.args[0]
    return Apply("minus", (formula,))


def quotient(numerator: Formula, denominator: Formula) -> Formula:
    if denominator == ONE or numerator == ZERO:
        return numerator
    return Apply("divide", (numerator, denominator))


def power(base: Formula, exponent: Exponent) -> Formula:
    return base if exponent == 1 else Apply("power", (base, Rational(exponent)))


def monomial(coefficient: Rational, powers: Iterable[tuple[Formula, Exponent]]) -> Formula:
    """Build coefficient * base^exponent * ..., with negative powers below the line."""
    powers = list(powers)
    above = product([coefficient, *(power(b, e) for b, e in powers if e > 0)])
    return quotient(above, product(power(b, -e) for b, e in powers if e < 0))


def _joined(op: str, parts: Iterable[Formula], neutral: Rational) -> Formula:
    args: list[Formula] = []
    for part in parts:
        if isinstance(part, Apply) and part.op == op:
            args += part.args
        elif not isinstance(part, Rational) or part != neutral:  # to compare other types is slow
            args.append(part)
    return Apply(op, tuple(args)) if len(args) > 1 else args[0] if args else neutral


_SUM, _PRODUCT, _POWER = 4, 5, 6  # how tightly an operator binds
_INFIX = {
    "or": (" || ", 1), "and": (" && ", 2),
    "eq": (" == ", 3), "neq": (" != ", 3), "lt": (" < ", 3), "leq": (" <= ", 3),
    "gt": (" > ", 3), "geq": (" >= ", 3),
    "plus": (" + ", _SUM), "minus": (" - ", _SUM),
    "times": ("*", _PRODUCT), "divide": ("/", _PRODUCT), "power": ("^", _POWER),
}  # fmt: skip


def show(formula: Formula, width: int = 160) -> str:
    """Write a formula for a message: cut at `width`, with a local parameter's bare name."""
    text = full_text(substitute(formula, {id: id.rpartition(".")[2] for id in symbols(formula)}))
    return text if len(text) <= width else text[: width - 3] + "..."


def full_text(formula: Formula, context: int = 0) -> str:
    """Write a formula as infix text, in brackets if it binds less tightly than `context`.

    Certificates name factors by this text, so it must not change.
    """
    if isinstance(formula, str):
        return formula
    if not isinstance(formula, Apply):
        text = exact_text(formula)
        return f"({text})" if context > _SUM and (formula < 0 or "/" in text) else text
    op, args = formula
    if op == "minus" and len(args) == 1:
        text, level = "-" + full_text(args[0], _PRODUCT), _SUM
    elif op in _INFIX and len(args) > 1:
        sign, level = _INFIX[op]
        rest = level if op in ("plus", "times") else level + 1
        first = full_text(args[0], rest if op == "power" else level)
        text = sign.join([first, *(full_text(a, rest) for a in args[1:])]).replace("+ -", "- ")
    elif op == "root" and len(args) == 2 and args[0] == 2:
        return f"sqrt({full_text(args[1])})"
    elif args:
        return f"{op}({', '.join([full_text(a) for a in args])})"
    else:
        return f"<{op[1:]}>" if op.startswith("?") else op
    return f"({text})" if level < context else text


def exactly(value: Rational) -> Formula:
    """Spell a number in parts that survive being written as doubles."""
    if is_decimal(value):
        return value
    return Apply("divide", (_whole(int(value.numerator)), _whole(int(value.denominator))))


def _whole(n: int) -> Formula:
    chunk = 10**15  # every whole number below it is a double
    if abs(n) < chunk:
        return Rational(n)
    high, low = divmod(n, chunk)
    return total([product([_whole(high), Rational(chunk)]), Rational(low)])
