"""The core of a model as rational ODEs in positive constants, each with a name."""

import itertools
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

from sbml_wr.causes import Cause
from sbml_wr.errors import Unsupported
from sbml_wr.exact.complexes import Complex, Vector, add
from sbml_wr.exact.formula import Formula, substitute, symbols
from sbml_wr.exact.numbers import Rational
from sbml_wr.model.definition import Kind, Model
from sbml_wr.odes.parameters import free_symbols, inputs_of, inputs_of_rates, without_values
from sbml_wr.odes.polynomial.system import Factor
from sbml_wr.odes.provisos import HiddenTotals, hidden_totals
from sbml_wr.odes.rational.core import Core, find_core
from sbml_wr.odes.rational.orthant import flaws
from sbml_wr.odes.rational.reading import Reading
from sbml_wr.odes.rational.terms import Complement, RationalSystem, RationalTerm
from sbml_wr.odes.scope import AtStart, Scope, amount_formula

from .equations import Enclosure, Odes, Rate

_MOST_SUMMANDS = 10_000  # in all terms, above and below the line


class Gap(StrEnum):
    """Why nothing is said about steady states."""

    EMPTY_CORE = "empty-core"
    EVENTS = "events"  # they set species of the core
    CHANGING = "changing-rates"  # with events or time
    NOT_RATIONAL = "not-rational"
    UNSIGNED = "unsigned-constant"
    TOO_LARGE = "too-large"


class Unknown(NamedTuple):
    gap: Gap
    culprits: tuple[Formula, ...] = ()
    origins: tuple[str, ...] = ()  # the labels of reactions and rate rules

    @property
    def cause(self) -> Cause:
        return {
            Gap.EMPTY_CORE: Cause.NO_DYNAMICS,
            Gap.EVENTS: Cause.VARYING_RATES,
            Gap.CHANGING: Cause.VARYING_RATES,
            Gap.NOT_RATIONAL: Cause.NON_RATIONAL,
            Gap.UNSIGNED: Cause.SIGN_UNPROVED,
            Gap.TOO_LARGE: Cause.SIZE_LIMIT,
        }[self.gap]


@dataclass(frozen=True, kw_only=True)
class CoreOdes:
    odes: Odes
    core: Core
    parameters: Mapping[str, str]  # the id of each kept parameter, by its name in the formulas
    values: Mapping[str, Rational]  # of those that have one, by name
    derived: Mapping[str, Formula]  # the other constants, in numbers and kept parameters
    start: Mapping[str, Enclosure]  # the amounts that have a value
    fixed: tuple[str, ...] = ()  # the constants at their values, where others are names
    totals: HiddenTotals = HiddenTotals()  # noqa: RUF009
    origins: Mapping[Rate, Mapping[str, Vector]]
    reading: Reading

    def barriers(self) -> Mapping[str, Complement]:
        """Linear forms in the core's species, such as 1 - M, that never become negative."""
        system = self.reading.best()
        return {
            name: form
            for name, form in system.complements.items()
            if not flaws(system) and all(s in self.odes.rows for s, _ in form.weights)
        }


def core_odes(
    model: Model, keep_parameters: bool, whole: bool = False, keep: Collection[str] = ()
) -> CoreOdes | Unknown:
    """Parameters with no value are always kept. Those that are not positive never are.

    With `whole`, no species is set aside, whatever the start. `keep` names more that are kept.
    """
    scope = Scope(model)
    offered = free_symbols(model, volumes=False) if keep_parameters else set()
    kept = {id for id in {*offered, *keep} if (ends := _enclosure(scope, id)) and ends[0] > 0}
    fixed: set[str] = set()
    held: tuple[str, ...] = ()
    while True:
        reading = Reading(model, kept - fixed)
        system = reading.on_orthant()
        core = Core((), (), system, system) if whole else find_core(system)
        if unknown := _obstacle(core.system):
            return unknown
        if not whole and (idle := _idle(core.system, scope)):
            model, held = _holding(model, idle), (*held, *idle)
            continue
        plain = _inliner(scope, kept - fixed)
        formulas = {name: plain(atom.formula) for name, atom in core.system.atoms.items()}
        unsigned = [f for a, f in formulas.items() if not _is_positive(core.system, a, f, scope)]
        more = kept & {*system.fixed, *(id for f in unsigned for id in symbols(f))} - fixed
        if not more:
            break
        fixed |= more
    if unsigned:
        return Unknown(Gap.UNSIGNED, tuple(unsigned))
    if keep_parameters or without_values(model):
        fixed |= _constants(scope, system.species) - kept
    totals = hidden_totals(scope.model, (*system.variables, *held))
    totals = totals._replace(catalysts=totals.catalysts + held)
    named = _named(reading, core, scope, formulas)
    return replace(named, fixed=tuple(sorted(fixed)), totals=totals)


def _obstacle(system: RationalSystem) -> Unknown | None:
    if not system.species:
        return Unknown(Gap.EMPTY_CORE)
    if sum(1 + len(term.summands) for term in system.terms) > _MOST_SUMMANDS:
        return Unknown(Gap.TOO_LARGE)
    irregular = [
        term
        for term in system.terms
        if any(system.atoms[atom].species for atom in term.atoms)
        or any(n.denominator != 1 for _, n in term.denominator)
    ]
    if irregular:
        labels = dict.fromkeys(origin for term in irregular for origin in term.origins)
        return Unknown(Gap.NOT_RATIONAL, origins=tuple(labels))
    if changing := [atom.formula for atom in system.atoms.values() if atom.changes]:
        return Unknown(Gap.CHANGING, tuple(changing))
    return Unknown(Gap.EVENTS, tuple(system.jumps)) if system.jumps else None


def _constants(scope: Scope, variables: Collection[str]) -> set[str]:
    """The parameters and held species that have a value of their own, and that the ODEs use."""
    model = scope.model
    sizes = [id for id, q in model.quantities.items() if q.kind is Kind.COMPARTMENT]
    used = free_symbols(model, volumes=True) & (inputs_of_rates(model) | inputs_of(model, sizes))
    return used - {*sizes, *variables, *scope.definitions, *without_values(model)}


def _idle(system: RationalSystem, scope: Scope) -> list[str]:
    """The species that no term changes. They are constants, as a catalyst is."""
    changed = {s for term in system.terms for s in term.vector}
    return [s for s in system.species if s not in changed and _enclosure(scope, s)]


def _holding(model: Model, species: Collection[str]) -> Model:
    constant = {s: replace(model.quantities[s], boundary=True, constant=True) for s in species}
    rules = {s: rule for s, rule in model.rate_rules.items() if s not in species}
    return replace(model, quantities={**model.quantities, **constant}, rate_rules=rules)


def _enclosure(scope: Scope, formula: Formula) -> Enclosure | None:
    with suppress(Unsupported):
        return scope.enclose(formula)
    return None


def _inliner(scope: Scope, kept: Collection[str]) -> AtStart:
    """It writes a constant in numbers, kept parameters and parameters that have no value."""
    model = scope.model
    blank = {id for id, q in model.quantities.items() if q.value is None}
    return AtStart(scope, {*kept, *blank.difference(model.initial_assignments)}.__contains__)


def _is_positive(system: RationalSystem, atom: str, formula: Formula, scope: Scope) -> bool:
    if symbols(formula):
        return system.atoms[atom].nonnegative and system.atoms[atom].positive
    ends = _enclosure(scope, formula)
    return ends is not None and ends[0] > 0


def _named(
    reading: Reading,
    core: Core,
    scope: Scope,
    formulas: Mapping[str, Formula],
) -> CoreOdes:
    taken = scope.model.ids()
    ids = dict.fromkeys(id for formula in formulas.values() for id in symbols(formula))
    names = {id: _parameter_name(id, taken) for id in ids}
    fresh = _fresh("c", taken)
    constants: dict[str, str] = {}
    derived: dict[str, Formula] = {}
    for atom, formula in formulas.items():
        constants[atom] = names[formula] if isinstance(formula, str) else next(fresh)
        if not isinstance(formula, str):
            derived[constants[atom]] = substitute(formula, names)
    enclosures = {
        constants[atom]: None if symbols(formula) else scope.enclose(formula)
        for atom, formula in formulas.items()
    }
    terms = {_rate(term, constants): term for term in core.system.terms}
    if len(terms) < len(core.system.terms):
        raise AssertionError("two constants have one name")
    amounts = {s: _enclosure(scope, amount_formula(scope.model, s)) for s in core.system.species}
    return CoreOdes(
        odes=Odes(core.system.species, {rate: t.vector for rate, t in terms.items()}, enclosures),
        core=core,
        parameters={name: id for id, name in names.items()},
        values={name: ends[0] for id, name in names.items() if (ends := _enclosure(scope, id))},
        derived=derived,
        start={s: ends for s, ends in amounts.items() if ends},
        origins={rate: term.origins for rate, term in terms.items()},
        reading=reading,
    )


def _parameter_name(id: str, taken: set[str]) -> str:
    """A local parameter is reaction.name, which is no identifier."""
    if "." not in id:
        return id
    stem = id.replace(".", "_")
    name = next(_fresh(f"{stem}_", taken)) if stem in taken else stem
    taken.add(name)
    return name


def _fresh(stem: str, taken: Collection[str]) -> Iterator[str]:
    return (name for n in itertools.count(1) if (name := f"{stem}{n}") not in taken)


def _rate(term: RationalTerm, names: Mapping[str, str]) -> Rate:
    def joined(y: Complex, factor: Factor) -> Complex:
        return add(y, [(names[atom], n) for atom, n in factor])

    denominator = [
        (tuple((joined(s.monomial, s.factor), s.coefficient) for s in below), int(n))
        for below, n in term.denominator
    ]
    return Rate(joined(term.monomial, term.factor), tuple(denominator))
