"""The model at the nearest constants as text, which is reread to confirm that it has them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace

from sbml_wr.errors import InputError, Unsupported
from sbml_wr.exact.complexes import Complex, Vector
from sbml_wr.exact.formula import (
    TIME,
    Formula,
    exactly,
    power,
    product,
    quotient,
    symbols,
    total,
    walk,
)
from sbml_wr.exact.linear import subtract
from sbml_wr.exact.numbers import ONE, Rational, is_decimal
from sbml_wr.formats import antimony
from sbml_wr.formats.document import load
from sbml_wr.formats.files import Source
from sbml_wr.formats.sbml.provenance import Provenance
from sbml_wr.formats.sbml.writer import write_sbml
from sbml_wr.formats.typed.crn import write_crn
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.model.definition import Model
from sbml_wr.odes.parameters import inputs_of, with_values
from sbml_wr.odes.processes import processes
from sbml_wr.odes.scope import Scope, amount_of, symbols_through

from .result import RatesAnswer
from .rules.free_odes import FreeOdes, RateTerm
from .rules.terms import plain_terms


def as_sbml(answer: RatesAnswer, provenance: Provenance, held: Collection[str] = ()) -> str:
    """Write the model. The `held` reactions and rules keep their constants of the start."""
    assert answer.odes
    assert answer.nearest
    loaded, document = answer.loaded, answer.loaded.document
    varies = loaded.is_frozen_in_part
    for model in with_constants(loaded.model, answer.odes, answer.nearest.values, varies, held):
        text = write_sbml(document.tree(), document.model, model, provenance)
        if _has_the_odes(text, "moved.xml", answer):
            return text
    raise InputError(
        "The nearest constants cannot be written: no parameters set them alone, and the laws "
        "change during a run or depend on one another."
    )


def as_antimony(answer: RatesAnswer, provenance: Provenance, held: Collection[str]) -> str:
    comments = "".join(f"// {' '.join(text.split())}\n" for text in provenance.paragraphs)
    text = comments + antimony.from_sbml(as_sbml(answer, provenance, held))
    if not _has_the_odes(text, "moved.ant", answer):
        raise InputError("Antimony cannot hold these constants exactly. Write SBML.")
    return text


def as_crn(answer: RatesAnswer, provenance: Provenance, held: Collection[str]) -> str:
    document = load(Source(as_sbml(answer, provenance, held).encode()))
    moved = LoadedModel(document, document.model)
    system, scope = moved.dynamics.system, Scope(moved.model)
    if (
        system
        and system.network
        and system.mass_action
        and not (system.atoms or moved.model.events)
    ):
        with suppress(Unsupported):
            start = {id: amount_of(scope, id) for id in system.species}
            notes = [*provenance.paragraphs, "Rate constants and initial values are for amounts."]
            text = write_crn(system.network, start, notes)
            if _has_the_odes(text, "moved.crn", answer):
                return text
    raise InputError(
        "A .crn file holds only mass action with fixed numbers and initial amounts, and no events. "
        "Write SBML or Antimony."
    )


def _has_the_odes(text: str, name: str, answer: RatesAnswer) -> bool:
    assert answer.odes
    assert answer.nearest
    try:
        reread = plain_terms(load(Source(text.encode(), name)).model)
    except (InputError, Unsupported):
        return False
    wanted = _odes(answer.odes, answer.nearest.values)
    return reread.values is not None and _odes(reread, reread.values) == wanted


def _odes(odes: FreeOdes, values: Vector) -> dict[Complex, Vector]:
    sums: dict[Complex, Vector] = defaultdict(dict)
    for term in odes.terms:
        subtract(sums[term.monomial], -values[term.constant.name], term.vector)
    return {y: w for y, w in sums.items() if w}


def with_constants(
    model: Model, odes: FreeOdes, values: Vector, varies: bool, held: Collection[str]
) -> Iterator[Model]:
    """First by its parameters, as far as they serve, and then by its laws alone.

    The caller confirms one. If events or time vary the rates, only the `held` become numbers.
    """
    assert odes.values
    folds = {name: values[name] / x for name, x in odes.values.items() if values[name] != x}
    parameters, rest = _by_parameters(model, odes, folds)
    terms: dict[str, list[RateTerm]] = defaultdict(list)
    for term in odes.terms:
        terms[term.origin].append(term)
    for moved, left in ((with_values(model, parameters), rest), (model, folds)):
        for origin, own in terms.items():
            if own_folds := {left.get(term.constant.name, ONE) for term in own} - {ONE}:
                if len(own) == 1 and (varies or own[0].constant.formula is not None):
                    moved = _with_rate(moved, origin, _scaled(moved, origin, *own_folds))
                elif not varies:
                    moved = _with_rate(moved, origin, _rebuilt(moved, origin, own, values))
        for origin in held:
            moved = _with_rate(
                moved, origin, _rebuilt(moved, origin, terms.get(origin, []), values)
            )
        yield moved


def varying_rates(loaded: LoadedModel) -> list[str]:
    """List the reactions and rules whose rates events or time change."""
    model, found = loaded.model, []
    definitions, switched = Scope(model).definitions, model.event_targets() - set(loaded.species)
    for process in processes(model, loaded.species):
        if process.change and process.rate is not None:
            used = symbols_through(symbols(process.rate), definitions)
            formulas = [process.rate, *(definitions[id] for id in used if id in definitions)]
            if used & switched or any(TIME in walk(formula) for formula in formulas):
                found.append(process.id)
    return found


def _by_parameters(model: Model, odes: FreeOdes, folds: Vector) -> tuple[Vector, Vector]:
    """New values of parameters that do nothing else, and the folds that are left."""
    formulas = [c.formula for c in odes.constants.values() if c.formula is not None]
    users = Counter(id for formula in formulas for id in symbols(formula))
    starts = [id for id in odes.species if id in model.initial_assignments]
    timing = [
        f for event in model.events for f in (*event.timing, *dict(event.assignments).values())
    ]
    busy = inputs_of(model, starts + [id for formula in timing for id in symbols(formula)])
    parameters, rest = {}, dict(folds)
    for name, fold in folds.items():
        for id, n in odes.constants[name].levers.items():
            old = model.quantities[id].value
            alone = users[id] == 1 and id not in busy
            if alone and isinstance(old, Rational) and is_decimal(old * fold**n):
                parameters[id] = old * fold**n
                del rest[name]
                break
    return parameters, rest


def _scaled(model: Model, origin: str, fold: Rational) -> Formula:
    law = next((r.law for r in model.reactions if r.id == origin), None)
    return product([exactly(fold), model.rate_rules[origin] if law is None else law])


def _rebuilt(model: Model, origin: str, terms: list[RateTerm], values: Vector) -> Formula:
    def amount(id: str) -> Formula:
        quantity = model.quantities[id]
        return product([id, quantity.compartment]) if quantity.concentration else id

    rate = total(
        product(
            [
                exactly(t.size * values[t.constant.name]),
                *(power(amount(s), n) for s, n in t.monomial),
            ]
        )
        for t in terms
    )
    if origin in model.rate_rules and model.quantities[origin].concentration:
        return quotient(rate, model.quantities[origin].compartment)
    return rate


def _with_rate(model: Model, origin: str, rate: Formula) -> Model:
    if origin in model.rate_rules:
        return replace(model, rate_rules={**model.rate_rules, origin: rate})
    reactions = tuple(
        replace(r, law=rate, mass_action=False) if r.id == origin else r for r in model.reactions
    )
    return replace(model, reactions=reactions)
