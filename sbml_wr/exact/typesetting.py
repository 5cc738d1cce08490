"""Formulas that are results, tidied and set as text or as the MathML that browsers draw."""

from collections.abc import Callable
from html import escape

import gmpy2

from .formula import Apply, Formula, full_text, product, quotient, walk
from .numbers import ONE, Rational

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_ARITHMETIC = {"plus", "minus", "times", "divide", "power", "root"}
_FRACTION = 9  # characters of a fraction that is still easy to read


def short(value: Rational) -> str:
    """Write a number exactly if that takes few digits, and else round it to six."""
    text = f"{gmpy2.mpfr(value):.6g}".removesuffix(".0").replace(".0e", "e")
    return text if Rational(text) == value or len(str(value)) > _FRACTION else str(value)


def is_rounded(formula: Formula) -> bool:
    """Tell whether `short` loses something of one of the formula's numbers."""
    return any(isinstance(n, Rational) and Rational(short(n)) != n for n in walk(formula))


def is_arithmetic(formula: Formula) -> bool:
    return all(node.op in _ARITHMETIC for node in walk(formula) if isinstance(node, Apply))


def infix(formula: Formula, number: Callable[[Rational], str] = str) -> str:
    """Write a result as text, with each number as `number` spells it."""

    def spelled(node: Formula) -> Formula:
        if isinstance(node, Apply):
            degree = node.args[:1] if node.op == "root" else ()  # `full_text` looks for the 2
            return Apply(node.op, (*degree, *map(spelled, node.args[len(degree) :])))
        if isinstance(node, str):
            return node
        above, _, below = number(node).partition("/")
        return Apply("divide", (above, below)) if below else above

    return full_text(spelled(_tidy(formula)))


def mathml_terms(formula: Formula) -> list[str]:
    """Typeset each term of a sum. MathML breaks no line, but a page can break between these."""
    return _terms(_tidy(formula))


def _tidy(formula: Formula) -> Formula:
    """Move each minus to the front of its term, and leave square roots as the only roots."""
    if isinstance(formula, Rational) and formula < 0:
        return Apply("minus", (-formula,))
    if not isinstance(formula, Apply):
        return formula
    match tidied := Apply(formula.op, tuple(map(_tidy, formula.args))):
        case Apply("times", (Apply("minus", (first,)), *rest)):
            return Apply("minus", (product([first, *rest]),))
        case Apply("divide", (Apply("minus", (above,)), below)):
            return Apply("minus", (Apply("divide", (above, below)),))
        case Apply("minus", (first, second)):
            return Apply("plus", (first, Apply("minus", (second,))))
        case Apply("power", (base, 0.5)):
            return Apply("root", (Rational(2), base))
        case Apply("root", (degree, base)) if degree != 2:
            exponent = 1 / degree if isinstance(degree, Rational) else quotient(ONE, degree)
            return Apply("power", (base, exponent))
    return tidied


def _terms(formula: Formula) -> list[str]:
    terms = formula.args if isinstance(formula, Apply) and formula.op == "plus" else (formula,)
    found: list[str] = []
    for term in terms:
        operator = '<mo form="infix">{}</mo>' if found else "<mo>{}</mo>"
        if isinstance(term, Apply) and term.op == "minus":
            found.append(operator.format("−") + _mathml(term.args[0], _PRODUCT))
        else:
            found.append((operator.format("+") if found else "") + _mathml(term))
    return found


def _mathml(formula: Formula, context: int = _SUM) -> str:
    """Write one element, in brackets if the formula binds less tightly than `context`."""
    match formula:
        case Apply("plus" | "minus"):
            text, level = "".join(_terms(formula)), _SUM
        case Apply("times", factors):
            text, level = "<mo>·</mo>".join(_mathml(f, _PRODUCT) for f in factors), _PRODUCT
        case Apply("divide", (above, below)):
            text, level = f"<mfrac>{_mathml(above)}{_mathml(below)}</mfrac>", _POWER
        case Apply("root", (_, base)):
            text, level = f"<msqrt>{_mathml(base)}</msqrt>", _POWER
        case Apply("power", (base, exponent)):
            text, level = f"<msup>{_mathml(base, _ATOM)}{_mathml(exponent)}</msup>", _POWER
        case Apply():
            text, level = f"<mtext>{escape(full_text(formula))}</mtext>", _SUM
        case str():
            text, level = f'<mi mathvariant="normal">{escape(formula)}</mi>', _ATOM
        case _:
            text, level = _number(short(formula))
    return f"<mrow><mo>(</mo>{text}<mo>)</mo></mrow>" if level < context else f"<mrow>{text}</mrow>"


def _number(text: str) -> tuple[str, int]:
    if "/" in text:
        return "<mfrac><mn>{}</mn><mn>{}</mn></mfrac>".format(*text.split("/")), _POWER
    if "e" in text:
        digits, tens = text.split("e")
        power = f"<msup><mn>10</mn><mn>{str(int(tens)).replace('-', '−')}</mn></msup>"
        return f"<mn>{digits}</mn><mo>×</mo>{power}", _PRODUCT
    return f"<mn>{text}</mn>", _ATOM
