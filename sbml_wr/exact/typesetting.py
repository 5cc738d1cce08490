"""Formulas of arithmetic as infix text and as MathML, with exact or with short numbers."""

from collections.abc import Callable
from html import escape

import gmpy2

from .formula import Apply, Formula, product, show, walk
from .numbers import ONE, Rational

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_ARITHMETIC = {"plus", "minus", "times", "divide", "power", "root"}
_FRACTION = 9  # characters of a fraction that is still easy to read


def short(value: Rational) -> str:
    """Exact if a decimal or a fraction of few digits is, and else rounded to six."""
    text = f"{gmpy2.mpfr(value):.6g}".removesuffix(".0").replace(".0e", "e")
    return text if Rational(text) == value or len(str(value)) > _FRACTION else str(value)


def is_rounded(formula: Formula) -> bool:
    """Whether `short` loses something of one of its numbers."""
    return any(isinstance(n, Rational) and Rational(short(n)) != n for n in walk(formula))


def is_arithmetic(formula: Formula) -> bool:
    return all(node.op in _ARITHMETIC for node in walk(formula) if isinstance(node, Apply))


def _without_sign(formula: Formula) -> Formula | None:
    """The opposite of a formula that is written with a minus in front."""
    match formula:
        case Apply("minus", (inner,)):
            return inner
        case Apply("times", (first, *rest)) if (size := _without_sign(first)) is not None:
            return product([size, *rest])
        case Apply("divide", (above, below)) if (size := _without_sign(above)) is not None:
            return Apply("divide", (size, below))
        case Rational() if formula < 0:
            return -formula
    return None


def _signed_terms(formula: Formula) -> list[tuple[bool, Formula]] | None:
    """Of a sum, or of anything with a minus in front: whether each is subtracted, and its size."""
    match formula:
        case Apply("plus", terms):
            sizes = [_without_sign(term) for term in terms]
            return [
                (s is not None, t if s is None else s) for s, t in zip(sizes, terms, strict=True)
            ]
        case Apply("minus", (first, second)):
            return [(False, first), (True, second)]
    return None if (size := _without_sign(formula)) is None else [(True, size)]


def _exponent(degree: Formula) -> Formula:
    return 1 / degree if isinstance(degree, Rational) else Apply("divide", (ONE, degree))


def infix(formula: Formula, number: Callable[[Rational], str] = str, least: int = _SUM) -> str:
    """With + - * / ^ and sqrt. It is in brackets if it binds less tightly than `least`."""

    def part(inner: Formula, level: int) -> str:
        return infix(inner, number, level)

    if terms := _signed_terms(formula):
        text = "".join((" - " if minus else " + ") + part(size, _PRODUCT) for minus, size in terms)
        text, level = ("-" if terms[0][0] else "") + text[3:], _SUM
    else:
        match formula:
            case Apply("times", factors):
                text, level = "*".join(part(factor, _PRODUCT) for factor in factors), _PRODUCT
            case Apply("divide", (above, below)):
                text, level = f"{part(above, _PRODUCT)}/{part(below, _POWER)}", _PRODUCT
            case Apply("root", (2, base)) | Apply("power", (base, 0.5)):
                text, level = f"sqrt({part(base, _SUM)})", _ATOM
            case Apply("root", (degree, base)):
                return part(Apply("power", (base, _exponent(degree))), least)
            case Apply("power", (base, exponent)):
                text, level = f"{part(base, _ATOM)}^{part(exponent, _ATOM)}", _POWER
            case Apply():
                text, level = (
                    f"({show(formula, 10_000)})" if least > _SUM else show(formula, 10_000),
                    _ATOM,
                )
            case str():
                text, level = formula, _ATOM
            case _:
                text = number(formula)
                level = _PRODUCT if "/" in text or "e" in text else _ATOM
    return f"({text})" if level < least else text


def mathml_terms(formula: Formula) -> list[str]:
    """The terms of a sum with their signs. MathML breaks no line, but a page can between these."""
    if not (terms := _signed_terms(formula)):
        return [mathml(formula)]
    signs = [
        '<mo form="infix">−</mo>' if minus else '<mo form="infix">+</mo>' for minus, _ in terms
    ]
    signs[0] = "<mo>−</mo>" if terms[0][0] else ""
    return [sign + mathml(size, _PRODUCT) for sign, (_, size) in zip(signs, terms, strict=True)]


def mathml(formula: Formula, least: int = _SUM) -> str:
    """One element of presentation MathML, which browsers typeset by themselves."""
    if _signed_terms(formula):
        text, level = "".join(mathml_terms(formula)), _SUM
    else:
        match formula:
            case Apply("times", factors):
                text, level = "<mo>·</mo>".join(mathml(f, _PRODUCT) for f in factors), _PRODUCT
            case Apply("divide", (above, below)):
                text, level = f"<mfrac>{mathml(above)}{mathml(below)}</mfrac>", _POWER
            case Apply("root", (2, base)) | Apply("power", (base, 0.5)):
                text, level = f"<msqrt>{mathml(base)}</msqrt>", _POWER
            case Apply("root", (degree, base)):
                text, level = f"<mroot>{mathml(base)}{mathml(degree)}</mroot>", _POWER
            case Apply("power", (base, exponent)):
                text, level = f"<msup>{mathml(base, _ATOM)}{mathml(exponent)}</msup>", _POWER
            case Apply():
                text, level = f"<mtext>{escape(show(formula, 10_000))}</mtext>", _SUM
            case str():
                text, level = f'<mi mathvariant="normal">{escape(formula)}</mi>', _ATOM
            case _:
                text, level = _number(short(formula))
    return f"<mrow><mo>(</mo>{text}<mo>)</mo></mrow>" if level < least else f"<mrow>{text}</mrow>"


def _number(text: str) -> tuple[str, int]:
    if "/" in text:
        return "<mfrac><mn>{}</mn><mn>{}</mn></mfrac>".format(*text.split("/")), _POWER
    if "e" in text:
        digits, tens = text.split("e")
        power = f"<msup><mn>10</mn><mn>{str(int(tens)).replace('-', '−')}</mn></msup>"
        return f"<mn>{digits}</mn><mo>×</mo>{power}", _PRODUCT
    return f"<mn>{text}</mn>", _ATOM
