"""The terms of a model's rates, each with a constant that is left free.

The terms are those at the model's own values at the start: one that is zero there is left out, and
each keeps its sign. A second expansion, with the parameters as symbols, only names the constants.
"""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple, TypeAlias

from sbml_wr.errors import Unsupported
from sbml_wr.exact.complexes import Complex, Vector
from sbml_wr.exact.formula import (
    Apply,
    Formula,
    full_text,
    monomial,
    negative,
    show,
    symbols,
    total,
)
from sbml_wr.exact.numbers import ONE, ZERO, Exponent, Rational, real_power
from sbml_wr.model.definition import Kind, Model, Names
from sbml_wr.odes.expansion import Dependence, Expansion, Opaque, as_quotient
from sbml_wr.odes.parameters import free_symbols, inputs_of, stoichiometric_symbols
from sbml_wr.odes.processes import Process, Walk, find_variables, require_polynomial
from sbml_wr.odes.scope import Scope

from .free_odes import Constant, FreeOdes, Parameter, RateTerm

_LONGEST = 60  # characters of a formula that serves as a name
_PARAMETERS = (Kind.PARAMETER, Kind.LOCAL)


class _Part(NamedTuple):
    """size * the product of the powers, which is positive and has this value."""

    size: Rational
    powers: tuple[tuple[Formula, Exponent], ...]
    value: Rational | None
    doubtful: bool = False  # whether other values could change its sign
    can_vanish: bool = False  # whether they could make it zero, through a piecewise or a floor


_Rate: TypeAlias = dict[Complex, list[_Part]]


def plain_terms(model: Model, variables: tuple[str, ...] | None = None) -> FreeOdes:
    """The terms with numbered constants, which is all that a proof needs. Raises Unsupported."""
    reader = _Reader(model, variables)
    terms: list[RateTerm] = []
    for process, change, rate in reader.rates():
        for y, parts in rate.items():
            for part in parts:
                k = Constant(f"k{len(terms)}", part.value)
                terms.append(RateTerm(process.id, process.label, change, y, part.size, k))
    return FreeOdes(reader.variables, tuple(terms))


def named_terms(model: Model) -> FreeOdes:
    """The terms with constants in the model's own parameters. Raises Unsupported."""
    reader = _Reader(model)
    namer = _Namer(reader)
    terms = [
        RateTerm(process.id, process.label, change, y, part.size, namer.constant(process, part))
        for process, change, rate in reader.rates()
        for y, parts in namer.rate(process, rate).items()
        for part in parts
    ]
    return FreeOdes(
        reader.variables,
        tuple(terms),
        left_out=tuple(namer.left_out),
        signed=tuple(namer.signed),
        traced=not namer.untraced,
        reshaped=tuple(namer.reshaped),
        timed=reader.timed,
        parameters=namer.parameters(),
    )


class _Reader:
    def __init__(self, model: Model, variables: tuple[str, ...] | None = None) -> None:
        self.model = model = model.without_events()
        self.scope = Scope(model)
        self.variables = find_variables(self.scope) if variables is None else variables
        self._species = {id for id, q in model.quantities.items() if q.kind is Kind.SPECIES}
        self.unknown = {
            id
            for id, q in model.quantities.items()
            if q.value is None and q.kind is not Kind.STOICHIOMETRY
            if id not in model.initial_assignments and id not in model.assignment_rules
        }
        self.timed = False

    def expansion(self, free: Collection[str] = ()) -> Expansion:
        return Expansion(self.scope, set(self.variables), self.unknown.union(free))

    def rates(self) -> list[tuple[Process, Vector, _Rate]]:
        expand = self.expansion()
        walk, found = Walk(expand), []
        for process in walk:
            with walk.reading(process):
                if change := self._change(process, expand):
                    rate = self.parts(process, expand, rounded=True)
                    summed = {y: own for y, parts in rate.items() if (own := _summed(parts))}
                    found.append((process, change, summed))
        walk.finish()
        self.timed = any(atom.dependence is Dependence.TIME for atom in expand.atoms.values())
        return found

    def parts(self, process: Process, expand: Expansion, rounded: bool = False) -> _Rate:
        value = expand(process.law())
        value = expand.rounded(value) if rounded else value
        require_polynomial([value], expand)
        rate: _Rate = defaultdict(list)
        for powers, c in as_quotient(value).numerator.items():
            y = tuple([power for power in powers if power[0] not in expand.atoms])
            rate[y].append(self._part(c, [p for p in powers if p[0] in expand.atoms], expand))
        return rate

    def _part(self, size: Rational, atoms: list[tuple[str, Exponent]], expand: Expansion) -> _Part:
        powers: list[tuple[Formula, Exponent]] = []
        value: Rational | None = ONE
        for name, n in atoms:
            atom = expand.atoms[name]
            formula, base = atom.formula, self.scope.value_or_none(atom.formula)
            if base is None and (atom.bounds.sign is None or atom.dependence is Dependence.TIME):
                raise Unsupported(f"the factor {show(formula, 40)}, whose sign is not known")
            if base == 0 and n < 0:
                raise Unsupported("a division by zero")
            if base is not None and base < 0:
                formula, base, size = negative(formula), -base, size * real_power(-ONE, n)
            value = None if base is None or value is None else value * real_power(base, n)
            powers.append((formula, n))
        powers.sort(key=lambda power: power[0] in self._species)  # k*E reads better than E*k
        doubtful = any(expand.atoms[name].bounds.sign is None for name, _ in atoms)
        can_vanish = any(_is_switch(expand.atoms[name], self.model) for name, _ in atoms)
        return _Part(size, tuple(powers), value, doubtful, can_vanish) if powers else _number(size)

    def _change(self, process: Process, expand: Expansion) -> Vector:
        change = {}
        for species, formula in process.change.items():
            if not isinstance(n := expand(formula), Rational):
                what = f"the stoichiometry {show(formula, 40)} of {species}"
                raise Unsupported(f"{what}, which is no fixed rational number")
            if n:
                change[species] = n
        return change


class _Namer:
    def __init__(self, reader: _Reader) -> None:
        model = reader.model
        self._reader, self._names = reader, Names(model.ids())
        free = free_symbols(model, volumes=False) - inputs_of(model, stoichiometric_symbols(model))
        free -= {*reader.variables, *model.assignment_rules}
        zeros = {id for id in free if reader.scope.value_or_none(id) == 0}
        self._expand = reader.expansion(free - zeros)
        self._with_zeros = reader.expansion(free) if zeros else None
        self._defined = {*model.initial_assignments, *reader.scope.definitions}
        self.left_out: list[str] = []
        self.signed: dict[str, None] = {}
        self.reshaped: list[str] = []
        self.untraced: set[str] = set()  # origins whose constants do not show all their inputs
        self._opaque: set[str] = set()  # symbols that may do more than to change constants
        self._exponents: dict[str, dict[str, Exponent | None]] = defaultdict(dict)

    def rate(self, process: Process, plain: _Rate) -> _Rate:
        named = self._parts(process, self._expand)
        full = self._parts(process, self._with_zeros) if self._with_zeros else named
        below_the_line = full is None and named is not None  # as z in k*A/(1 + z*A)
        if not plain or below_the_line or (full or named or plain).keys() - plain.keys():
            self.left_out.append(process.id)
        if any(_signs((full or {}).get(y, own)) != _signs(own) for y, own in plain.items()):
            self.signed[process.id] = None
        inputs = inputs_of(self._reader.model, symbols(process.law()))
        switches = any(p.can_vanish and p.value != 0 for own in (named or {}).values() for p in own)
        if named is None or switches or not inputs.isdisjoint(self._expand.fixed):
            self.reshaped.append(process.id)
        rate = {
            y: self._matched(process.id, (named or {}).get(y, []), own) for y, own in plain.items()
        }
        dormant = any(part.value == 0 for own in (named or {}).values() for part in own)
        cancelled = (named or {}).keys() - plain.keys()
        if dormant or cancelled or process.id in (*self.signed, *self.reshaped, *self.untraced):
            self._opaque |= inputs
        return rate

    def parameters(self) -> dict[str, Parameter | None]:
        found: dict[str, Parameter | None] = {}
        for id, exponents in self._exponents.items():
            value = self._reader.scope.value_or_none(id)
            if id not in self._defined:
                is_plain = value is not None and value > 0 and id not in self._opaque
                found[id] = Parameter(value, exponents) if value and is_plain else None
        return found

    def constant(self, process: Process, part: _Part) -> Constant:
        if not part.powers:
            return Constant(self._names.fresh(f"k_{process.id}"), part.value)
        formula, model = monomial(ONE, part.powers), self._reader.model
        if hidden := self._defined.intersection(symbols(formula)):
            self.untraced.add(process.id)
            self._opaque |= inputs_of(model, hidden)
        inner = {id for base, _ in part.powers if isinstance(base, Apply) for id in symbols(base)}
        levers = {
            base: int(n)
            for base, n in part.powers
            if isinstance(base, str) and abs(n) == 1 and model.quantities[base].kind in _PARAMETERS
            if base not in inner and base not in self._defined
        }
        name, powers = _name(formula), dict(part.powers)
        for id in symbols(formula):
            self._exponents[id][name] = None if id in inner else powers[id]
        return Constant(name, part.value, formula, levers)

    def _parts(self, process: Process, expand: Expansion) -> _Rate | None:
        try:
            return self._reader.parts(process, expand)
        except Unsupported:  # it is polynomial only at these values
            return None

    def _matched(self, origin: str, named: list[_Part], plain: list[_Part]) -> list[_Part]:
        """The named parts, if they are short and say what the plain ones do."""
        named = [part for part in named if part.value != 0]
        same_signs = _signs(named) == _signs(plain)
        if not same_signs or any(part.doubtful for part in named + plain):
            self.signed[origin] = None
        whole = _value(plain)
        if whole is None and same_signs:
            return named
        if whole is not None and whole == _value(named):
            named = named if same_signs else [_difference(named, whole)]
            if all(len(full_text(monomial(ONE, part.powers))) <= _LONGEST for part in named):
                return named
        self.untraced.add(origin)
        return plain


def _is_switch(atom: Opaque, model: Model) -> bool:
    """Tell whether a factor that is never negative is a formula that could be zero."""
    is_formula = isinstance(atom.formula, Apply) or atom.formula in model.initial_assignments
    return is_formula and atom.bounds.sign is not None and atom.bounds.can_vanish


def _difference(parts: list[_Part], whole: Rational) -> _Part:
    """Write parts of both signs as one factor that is positive at the model's values."""
    size = min(abs(part.size) for part in parts) * (1 if whole > 0 else -1)
    ordered = sorted(parts, key=lambda part: part.size / size < 0)
    formula = total(_scaled(part.size / size, part) for part in ordered)
    return _Part(size, ((formula, 1),), whole / size)


def _signs(parts: list[_Part]) -> set[bool]:
    return {part.size > 0 for part in parts}


def _value(parts: list[_Part]) -> Rational | None:
    values = [part.size * part.value for part in parts if part.value is not None]
    return sum(values, ZERO) if len(values) == len(parts) else None


def _summed(parts: list[_Part]) -> list[_Part]:
    """Add up the parts that have a value."""
    known = _value([part for part in parts if part.value is not None])
    unknown = [part for part in parts if part.value is None]
    return [_number(known), *unknown] if known else unknown


def _number(value: Rational) -> _Part:
    return _Part(value / abs(value), (), abs(value))


def _scaled(size: Rational, part: _Part) -> Formula:
    term = monomial(abs(size) * (ONE if part.powers else part.value or ONE), part.powers)
    return term if size > 0 else negative(term)


def _name(formula: Formula) -> str:
    """A sum is put in brackets, so that the name can stand in a product."""
    is_sum = isinstance(formula, Apply) and formula.op in ("plus", "minus")
    return f"({full_text(formula)})" if is_sum else full_text(formula)
