"""Rewrites a form by the laws of exponentials and logarithms, and by sin² + cos² = 1.

The new form has the old one's value wherever that has one. So two formulas that are spelled
differently, such as exp(A + B) and exp(A)*exp(B), are proved equal and need not be sampled.
"""

from sbml_wr.exact.complexes import Complex
from sbml_wr.exact.numbers import ONE, ZERO, Rational
from sbml_wr.exact.polynomials import UNIT

from .forms import Form, Forms, constant, minus, monic, number, scaled, summed, symbol

_LARGEST_EXPONENT = 100  # the exponential of a larger constant is not worked out


def rewritten(forms: Forms, form: Form) -> Form:
    """Return the form with these laws applied at every depth."""
    terms = []
    for monomial, c in form.items():
        term = constant(c)
        for name, n in monomial:
            term = forms.times(term, _power(forms, name, Rational(n)))
        terms.append(term)
    return with_exponentials_joined(forms, summed(terms))


def with_exponentials_joined(forms: Forms, form: Form) -> Form:
    """Return the form with at most one exponential in each term."""
    return summed(scaled(_with_one_exponential(forms, y), c) for y, c in form.items())


def _power(forms: Forms, name: str, n: Rational) -> Form:
    if name not in forms.atoms:
        return forms.power(symbol(name), n)
    op, args = forms.atoms[name].op, [rewritten(forms, arg) for arg in forms.atoms[name].args]
    if op == "cos" and n > 0 and n % 2 == 0:
        sine = forms.function("sin", *args)
        return forms.power(minus(UNIT, forms.times(sine, sine)), n / 2)
    return forms.power(_function(forms, op, args), n)


def _function(forms: Forms, op: str, args: list[Form]) -> Form:
    match op, args:
        case "sum", [x]:
            return x
        case "ln", [x] if x:
            return _logarithm(forms, x)
        case "log", [base, x] if base and x:
            return forms.times(_logarithm(forms, x), forms.power(_logarithm(forms, base), -ONE))
        case "power", [base, x] if (number(base) or ZERO) > 0:
            return forms.function("exp", forms.times(x, _logarithm(forms, base)))
        case "sinh" | "cosh" | "tanh", [x]:
            rising, falling = (forms.function("exp", scaled(x, sign)) for sign in (ONE, -ONE))
            odd, even = minus(rising, falling), summed([rising, falling])
            if op == "tanh":
                return forms.times(odd, forms.power(even, -ONE))
            return scaled(odd if op == "sinh" else even, Rational(1, 2))
    return symbol(forms.atom(op, *args))


def _logarithm(forms: Forms, form: Form) -> Form:
    """Return ln|form|, which is ln(form) where that has a value, and splits for any signs."""
    lead, rest = monic(form)
    parts = [forms.function("ln", constant(abs(lead)))]
    for name, n in next(iter(rest)) if len(rest) == 1 else [(forms.atom("sum", rest), 1)]:
        part = _exponent(forms, name) or symbol(forms.atom("ln of the size", symbol(name)))
        parts.append(scaled(part, Rational(n)))
    return summed(parts)


def _with_one_exponential(forms: Forms, monomial: Complex) -> Form:
    exponents = {name: x for name, _ in monomial if (x := _exponent(forms, name))}
    exponent = summed(scaled(exponents[s], Rational(n)) for s, n in monomial if s in exponents)
    factors = {tuple(power for power in monomial if power[0] not in exponents): ONE}
    if 0 < abs(exponent.get((), ZERO)) <= _LARGEST_EXPONENT:
        factors = forms.times(factors, forms.function("exp", constant(exponent.pop(()))))
    return forms.times(factors, symbol(forms.atom("exp", exponent))) if exponent else factors


def _exponent(forms: Forms, name: str) -> Form | None:
    atom = forms.atoms.get(name)
    return atom.args[0] if atom and atom.op == "exp" else None
