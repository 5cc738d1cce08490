"""Linear forms such as 1 - M in the sums of a rate law."""

from collections.abc import Collection, Mapping

from sbml_wr.exact.complexes import make_complex
from sbml_wr.exact.formula import Apply, Formula, negative
from sbml_wr.exact.numbers import ZERO, Rational
from sbml_wr.exact.polynomials import Polynomial

from .terms import Complement


def linear_part(terms: Polynomial, variables: Collection[str]) -> Complement | None:
    """None unless it has both signs."""
    linear = {
        y[0][0]: c
        for y, c in terms.items()
        if len(y) == 1 and y[0][1] == 1 and y[0][0] in variables
    }
    form = Complement(terms.get((), ZERO), make_complex(linear))
    signs = {c > 0 for c in [*linear.values(), form.constant] if c}
    return form if len(signs) == 2 else None


def multiple(form: Complement, complement: Complement) -> Rational | None:
    """The t > 0 for which form - t * complement has no negative part, if the negatives agree."""
    first, second = (dict([*f.weights, ("", f.constant)]) for f in (form, complement))
    lowered = [s for s, c in second.items() if c < 0]
    times = Rational(first.get(lowered[0], 0)) / second[lowered[0]]
    if times <= 0 or any(first.get(s, 0) != times * second[s] for s in lowered):
        return None
    rest = (first.get(s, 0) - times * second.get(s, 0) for s in first | second)
    return times if all(c >= 0 for c in rest) else None


def parts_of(formula: Formula, definitions: Mapping[str, Formula]) -> list[Formula]:
    """The summands as they are written, each with its sign."""
    match formula:
        case str() if formula in definitions:
            return parts_of(definitions[formula], definitions)
        case Apply("plus", args):
            return [part for a in args for part in parts_of(a, definitions)]
        case Apply("minus", (*first, last)):
            kept = [part for a in first for part in parts_of(a, definitions)]
            return kept + [negative(part) for part in parts_of(last, definitions)]
    return [formula]
