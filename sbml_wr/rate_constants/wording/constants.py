"""Free constants in words: conditions on them, their ranges, and what a claim about them covers."""

from collections import defaultdict
from collections.abc import Iterator

from sbml_wr.english import some
from sbml_wr.exact.complexes import Vector, show_monomial
from sbml_wr.exact.numbers import Rational, decimal, exact_text, is_decimal
from sbml_wr.loading.loaded import LoadedModel, reading_warnings
from sbml_wr.rate_constants.rules.certificate import replay
from sbml_wr.rate_constants.rules.free_odes import Condition, FreeOdes, Range, RateTerm
from sbml_wr.results.certificate import Json

_SHORT = 1000  # whole coefficients up to this read better than decimals
_LONGEST = 30  # characters of a value


def show_condition(condition: Condition) -> str:
    text = _comparison(condition.form, condition.relation)
    where = " and ".join(_comparison(form, "=") for form in condition.where)
    return f"if {where}, then {text}" if where else text


def show_value(value: Rational) -> str:
    text = exact_text(value)
    return text if len(text) <= _LONGEST else f"about {decimal(value)}"


def show_range(name: str, interval: Range) -> str:
    low, high, includes_low, includes_high = interval
    if low == high:
        return f"{name} = {show_value(low)} only"
    if high is None:
        return f"{name} {'>=' if includes_low else '>'} {show_value(low)}"
    lower = f"{show_value(low)} {'<=' if includes_low else '<'}"
    return f"{lower} {name} {'<=' if includes_high else '<'} {show_value(high)}"


def terms_by_constant(odes: FreeOdes) -> dict[str, list[RateTerm]]:
    found: dict[str, list[RateTerm]] = defaultdict(list)
    for term in odes.terms:
        found[term.constant.name].append(term)
    return found


def meaning(term: RateTerm) -> str:
    """Of a constant that stands for a plain number."""
    what = f"coefficient of {show_monomial(term.monomial)}" if term.monomial else "constant term"
    return f"the size of the {what} in {term.label}, for amounts"


def proviso(odes: FreeOdes) -> str:
    """The end of each claim's own sentence, since one more or one reversed term can overturn it."""
    parts = []
    if odes.left_out:
        parts.append(f"the terms that are zero at the start stay zero (in {some(odes.left_out)})")
    if odes.signed:
        parts.append(f"each term whose sign rests on the values keeps it (in {some(odes.signed)})")
    if odes.reshaped:
        parts.append(f"no term is switched on or off, or changes order (in {some(odes.reshaped)})")
    return f", if {' and '.join(parts)}" if parts else ""


def scope_of(loaded: LoadedModel, odes: FreeOdes) -> Iterator[str]:
    """What else a claim about all constants leaves as it is."""
    if loaded.model.events or odes.timed:
        yield "The terms and their values are those at the start, whatever events or time change."


def confirmed(loaded: LoadedModel, certificate: Json) -> list[str]:
    """Replay a certificate of `rates`, and say what it proves."""
    odes = replay(loaded, certificate)
    never = f"No positive rate constants give a weakly reversible equivalent network{proviso(odes)}"
    return [f"{never}.", *scope_of(loaded, odes), *reading_warnings(loaded)]


def _comparison(form: Vector, relation: str) -> str:
    """Exact, with positive coefficients on each side."""
    sizes = sorted(map(abs, form.values()))
    if sizes[-1] > _SHORT:
        unit = next((u for u in sizes if all(is_decimal(c / u) for c in sizes)), 1)
        form = {name: c / unit for name, c in form.items()}
    signs = (-1, 1) if relation == "=" and form[min(form)] < 0 else (1, -1)
    sides = [[(abs(c), name) for name, c in form.items() if c * sign > 0] for sign in signs]
    return f" {relation} ".join(map(_side, sides))


def _side(terms: list[tuple[Rational, str]]) -> str:
    return " + ".join(name if c == 1 else f"{exact_text(c)}*{name}" for c, name in terms) or "0"
