"""A model with other values of its parameters and starts: `--set`, scans and witnesses."""

import difflib
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from numbers import Real

from sbml_wr.english import some
from sbml_wr.errors import InputError, Unsupported
from sbml_wr.exact.formula import show, symbols
from sbml_wr.exact.numbers import Rational, decimal, rational, to_float
from sbml_wr.formats import infix, xml
from sbml_wr.formats.sbml.provenance import add_notes
from sbml_wr.formats.sbml.writer import write_sbml
from sbml_wr.formats.typed.spelling import plain
from sbml_wr.model.definition import Kind, Model
from sbml_wr.odes.parameters import with_values
from sbml_wr.odes.scope import Scope

from .loaded import LoadedModel


def set_values(loaded: LoadedModel, values: Mapping[str, object]) -> LoadedModel:
    """Give the model these values, as if its file had them. Initial assignments follow.

    A value is a number or its text. It is rounded to a double, so that SBML holds it exactly.
    """
    model, numbers = loaded.model, dict[str, Rational]()
    for name, value in values.items():
        if (id := settable_id(model, name)) in numbers:
            raise InputError(f"{id} is set twice.")
        numbers[id] = _allowed(model, id, number_of(name, value))
    if not numbers:
        return loaded
    doubts = [doubt for id, value in numbers.items() for doubt in _doubts(model, id, value)]
    changed = replace(
        with_values(model, numbers),
        set_values={**model.set_values, **numbers},
        warnings=tuple(dict.fromkeys([*doubts, *model.warnings])),
    )
    return replace(loaded, model=changed)


def settable_id(model: Model, name: str) -> str:
    """Find the id for what the user typed: an id, a name, `A(0)`, or a local parameter's name."""
    wanted = name.strip().removesuffix("(0)")
    spellings = _spellings(model)
    ids = [wanted] if wanted in model.quantities else spellings.get(plain(wanted), [])
    if len(ids) > 1:
        raise InputError(f"{name} may be {some(ids, ' or ')}. Say which.")
    if not ids:
        raise InputError(_unknown(model, wanted, spellings))
    if reason := _why_fixed(model, ids[0]):
        raise InputError(f"{name} cannot be set, because {reason}.")
    return ids[0]


def number_of(name: str, value: object) -> Rational:
    """Read the value for a name: a number, or text such as 1e-3, 1/4 or 10^3."""
    number = None
    with suppress(InputError, Unsupported, ValueError, OverflowError):
        if isinstance(value, str):
            number = Scope(Model("", {})).value(infix.parse(plain(value)))
        elif isinstance(value, Real) and not isinstance(value, bool):
            number = value if isinstance(value, Rational) else rational(float(value))
    if number is None:
        raise InputError(f"{name} needs a finite number such as 0.5, with no unit, not {value!r}.")
    if number and not sys.float_info.min <= abs(number) <= sys.float_info.max:
        raise InputError(f"The value of {name} is beyond the range of numbers in SBML.")
    return rational(to_float(number))


def listed(values: Mapping[str, Rational]) -> list[str]:
    return [f"{id} = {decimal(value)}" for id, value in values.items()]


def sbml_with_notes(loaded: LoadedModel, paragraphs: Iterable[str] = ()) -> str:
    """Write the model with notes that say which values were set. Nothing else in it changes."""
    model, document = loaded.model, loaded.document
    root = xml.parse(write_sbml(document.tree(), document.model, replace(model)))
    values = ", ".join(listed(model.set_values))
    add_notes(root, [*paragraphs, *([f"sbml-wr set these values: {values}."] if values else [])])
    return xml.serialize(root)


def _spellings(model: Model) -> dict[str, list[str]]:
    """The ids that each way to write a quantity may mean."""
    spellings: dict[str, list[str]] = {}
    for id, q in model.quantities.items():
        for text in {id, q.name, id.rpartition(".")[2], id.replace(".", "_")} - {""}:
            spellings.setdefault(text, []).append(id)
    return spellings


def _unknown(model: Model, name: str, spellings: Mapping[str, list[str]]) -> str:
    if any(reaction.id == name for reaction in model.reactions):
        return f"{name} is a reaction. Set one of the parameters of its rate."
    free = [id for id in model.quantities if not _why_fixed(model, id)]
    folded: dict[str, list[str]] = {}
    for text in sorted(spellings):
        folded.setdefault(text.lower(), []).extend(spellings[text])
    close = difflib.get_close_matches(name.lower(), folded, n=4, cutoff=0.5)
    near = [*dict.fromkeys(id for text in close for id in folded[text] if id in free)][:4]
    advice = f"The nearest names are {some(near)}" if near else f"It has {some(free, most=8)}"
    return f"The model has no parameter or species {name}. {advice}."


def _why_fixed(model: Model, id: str) -> str | None:
    q = model.quantities[id]
    if (rule := model.assignment_rules.get(id)) is not None:
        advice = "Set what the rule uses" if symbols(rule) else "Change the rule in the file"
        return f"a rule gives its value at all times: {id} = {show(rule, 60)}. {advice}"
    if q.kind is Kind.STOICHIOMETRY:
        return "it is a stoichiometry, and neither a parameter nor a start"
    in_algebra = any(id in symbols(rule) for rule in model.algebraic_rules)
    if in_algebra and not (q.constant or id in model.rate_rules or _reacts(model, id)):
        return "an algebraic rule gives its value"
    return None


def _reacts(model: Model, id: str) -> bool:
    return any(s == id for r in model.reactions for s, _ in r.reactants + r.products)


def _allowed(model: Model, id: str, value: Rational) -> Rational:
    if value <= 0 and model.quantities[id].kind is Kind.COMPARTMENT:
        raise InputError(f"The size of the compartment {id} must be positive.")
    if value < 0 and _reacts(model, id) and (Scope(model).value_or_none(id) or 0) >= 0:
        raise InputError(f"The species {id} cannot start below zero.")
    return value


def _doubts(model: Model, id: str, value: Rational) -> Iterator[str]:
    """Say where a value may do something other than the user expects."""
    q, scope = model.quantities[id], Scope(model)
    if (formula := model.initial_assignments.get(id)) is not None:
        if symbols(formula):
            yield f"The value set for {id} replaces its initial assignment, {show(formula, 60)}."
    elif q.concentration != q.value_is_concentration and scope.value_or_none(q.compartment) != 1:
        unit = "a concentration" if q.concentration else "an amount"
        yield f"The value set for {id} is {unit}, as in the model's formulas."
    if id in model.event_targets() and q.kind is not Kind.SPECIES and id not in model.rate_rules:
        yield f"The value set for {id} holds only until an event changes it."
    if local := [other for other in model.quantities if other.endswith(f".{id}")]:
        yield f"Setting {id} does not change the local parameters of that name: {some(local)}."
    if value < 0 and (scope.value_or_none(id) or 0) >= 0:
        yield f"The value set for {id} is negative."
