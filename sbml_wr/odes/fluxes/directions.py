"""A model of any kinetics as fluxes: reactions in each direction that their rate drives."""

from collections.abc import Iterator
from functools import reduce

from sbml_wr.causes import Cause
from sbml_wr.errors import Unsupported
from sbml_wr.exact.complexes import Complex, add, make_complex
from sbml_wr.exact.formula import Apply, Formula, negative, product, quotient, show, total
from sbml_wr.exact.numbers import ZERO, Rational
from sbml_wr.odes.expansion import Dependence, Expansion, as_quotient
from sbml_wr.odes.processes import Process, Walk, find_variables, negative_starts
from sbml_wr.odes.scope import Memo, Scope

from .system import Assumption, Flux, FluxSystem, Reading

Parts = tuple[Formula, Formula]  # a rate is the first minus the second; neither is ever negative


def find_fluxes(scope: Scope, reading: Reading | None = None) -> FluxSystem:
    """Raises Unsupported with all obstacles. A rate of unknown sign is taken to run both ways."""
    reader = _Reader(scope, reading or Reading())
    walk = Walk(reader.expand)
    for process in walk:
        if process.change:
            with walk.reading(process):
                reader.add(process)
    walk.finish()
    return reader.system()


class _Reader:
    def __init__(self, scope: Scope, reading: Reading) -> None:
        self._scope, self._reading = scope, reading
        self.variables = find_variables(scope)
        self.expand = self._at_present = Expansion(scope, set(self.variables))
        if reading.free:
            self.expand = Expansion(scope, set(self.variables), reading.free, fixed_orders=False)
        self._signs = Signs(self.expand)
        self._marked = {r.id for r in scope.model.reactions if not r.reversible}
        self._fluxes: list[Flux] = []
        self._assumptions: list[Assumption] = []
        self._idle: list[str] = []
        self._by_parts = False

    def add(self, process: Process) -> None:
        vector = self._vector(process)
        parts = self._parts(process)
        edge = process.edge(self._scope)
        if vector and parts == (ZERO, ZERO):
            self._idle.append(process.id)
        for sign, rate in zip((1, -1), parts, strict=True):
            if vector and rate != ZERO:
                flux = Flux(
                    origin=process.id,
                    label=process.label,
                    backward=sign < 0,
                    written=edge if sign > 0 else (edge[1], edge[0]),
                    vector=add((), vector, sign),
                    rate=rate,
                    terms=self._terms(rate),
                )
                self._fluxes.append(flux)

    def system(self) -> FluxSystem:
        if not self._fluxes:
            raise Unsupported("it has no dynamics: every rate is zero", cause=Cause.NO_DYNAMICS)
        return FluxSystem(
            species=self.variables,
            fluxes=tuple(self._fluxes),
            assumptions=tuple(self._assumptions),
            warnings=tuple(negative_starts(self._scope, self.variables)),
            idle=tuple(self._idle),
            reading=self._reading._replace(by_parts=self._by_parts),
        )

    def _vector(self, process: Process) -> Complex:
        change = {}
        for species, formula in process.change.items():
            n = self._at_present(formula)
            if not isinstance(n, Rational):
                kind = "irrational" if self._at_present.is_constant(n) else "varying"
                raise Unsupported(f"the {kind} stoichiometry {show(formula, 40)} of {species}")
            change[species] = n
        return make_complex(change)

    def _parts(self, process: Process) -> Parts:
        law = process.law()
        parts, known = _directions(law, self.expand)
        # Atoms hide signs, as that of 1 - k/(1 + k) with a free k, or of a ramp in time.
        doubtful = not known or (ZERO not in parts and any(self.expand.atoms_of(self.expand(law))))
        if doubtful and self._reading.by_parts and (sign := self._signs(law)):
            self._by_parts = True
            return (law, ZERO) if sign > 0 else (ZERO, negative(law))
        if known:
            return parts
        one_way = self._trusts_flag(process)
        self._assumptions.append(Assumption(process.id, process.label, one_way))
        return (law, ZERO) if one_way else parts

    def _trusts_flag(self, process: Process) -> bool:
        """The mark "irreversible" does not count if only free parameters leave the sign open."""
        if not self._reading.trusts_flags or process.id not in self._marked:
            return False
        try:
            return not self._reading.free or not _directions(process.law(), self._at_present)[1]
        except Unsupported:  # a parameter has no value
            return True

    def _terms(self, rate: Formula) -> dict[Complex, Rational] | None:
        """The terms of a polynomial rate, if all are positive. (x - y)^2 is no mass action."""
        expand = self._at_present
        try:
            exact = expand(rate)
            value = expand.rounded(exact)
        except Unsupported:
            return None
        if expand.dependence(value) > Dependence.POLYNOMIAL or any(expand.atoms_of(value)):
            return None
        terms = as_quotient(value).numerator
        return terms if terms and expand.signs(exact) == {1} else None


def _directions(law: Formula, expand: Expansion) -> tuple[Parts, bool]:
    """The forward and backward rates, and whether the signs that they rest on are known."""
    rate = expand(law)
    signs = expand.signs(rate)
    if None in signs or (len(signs) > 1 and any(expand.atoms_of(rate))):
        sign = expand.bounds(law).sign
        if sign is not None:
            signs = {sign} if sign else set()
    if signs <= {1}:
        return (law if signs else ZERO, ZERO), True
    if signs == {-1}:
        return (ZERO, negative(law)), True
    splitter = _Splitter(expand)
    return splitter.split(law), splitter.known or None not in signs


class _Splitter:
    """Splits a law along its own sums and products, so that its parameters survive."""

    def __init__(self, expand: Expansion) -> None:
        self._expand = expand
        self.known = True

    def split(self, formula: Formula) -> Parts:
        sign = self._expand.bounds(formula).sign
        if sign is not None:
            return (formula, ZERO) if sign >= 0 else (ZERO, negative(formula))
        definitions = self._expand.scope.definitions
        match formula:
            case str() if formula in definitions:
                return self.split(definitions[formula])
            case Apply("plus", terms):
                return _sum([self.split(term) for term in terms])
            case Apply("minus", (x,)):
                return _swapped(self.split(x))
            case Apply("minus", (x, y)):
                return _sum([self.split(x), _swapped(self.split(y))])
            case Apply("times", factors) if sum(map(self._unsigned, factors)) <= 3:
                return reduce(_product, map(self.split, factors))
            case Apply("divide", (x, y)) if not self._unsigned(y):
                positive = self._expand.bounds(y).sign == 1
                parts = self.split(x) if positive else _swapped(self.split(x))
                below = y if positive else negative(y)
                return quotient(parts[0], below), quotient(parts[1], below)
            case Apply("piecewise", args):
                pieces = [(a, a) if n % 2 else self.split(a) for n, a in enumerate(args)]
                forward, backward = zip(*pieces, strict=True)
                return Apply("piecewise", forward), Apply("piecewise", backward)
        self.known = False
        return _positive_part(formula), _positive_part(negative(formula))

    def _unsigned(self, formula: Formula) -> bool:
        return self._expand.bounds(formula).sign is None


def _swapped(parts: Parts) -> Parts:
    return parts[1], parts[0]


def _sum(terms: list[Parts]) -> Parts:
    return total(p for p, _ in terms), total(n for _, n in terms)


def _product(first: Parts, second: Parts) -> Parts:
    (a, b), (c, d) = first, second
    return total([product([a, c]), product([b, d])]), total([product([a, d]), product([b, c])])


def _positive_part(formula: Formula) -> Formula:
    """max(f, 0) is written with abs, since libroadrunner cannot nest piecewise functions."""
    return quotient(total([Apply("abs", (formula,)), formula]), Rational(2))


class Signs:
    """Writes |f| or -|f| for each part f whose sign is proved, so that ranges can go on from it."""

    def __init__(self, expand: Expansion) -> None:
        self._expand = expand
        self._defined = Memo(lambda id: self(expand.scope.definitions[id]))

    def __call__(self, formula: Formula) -> int | None:
        """1 if it is never negative, -1 if never positive, 0 if both, and None if not known."""
        try:
            return self._expand.bounds(self._marked(formula)).sign
        except Unsupported:  # in a piece that never applies
            return None

    def _marked(self, formula: Formula) -> Formula:
        if self._expand.bounds(formula).sign is not None:
            return formula
        if isinstance(formula, str) and formula in self._expand.scope.definitions:
            return _with_sign(formula, self._defined(formula))
        if not isinstance(formula, Apply):
            return formula
        args = _guarded(formula.args) if formula.op == "piecewise" else formula.args
        marked = Apply(formula.op, tuple(map(self._marked, args)))
        if marked.op != "plus" or self._expand.bounds(marked).sign is not None:
            return marked
        return _with_sign(marked, self._of_sum(formula) or self._of_sum(marked))

    def _over_one_line(self, formula: Apply) -> Formula:
        """a - n/d has the sign of a*d - n where d is positive, as in 1 - x/(x + K)."""
        for k, term in enumerate(formula.args):
            match term:
                case Apply("divide", (n, d)) if self._is_positive(d):
                    above = n
                case Apply("minus", (Apply("divide", (n, d)),)) if self._is_positive(d):
                    above = negative(n)
                case _:
                    continue
            rest = total(formula.args[:k] + formula.args[k + 1 :])
            return total([product([rest, d]), above])
        return formula

    def _is_positive(self, formula: Formula) -> bool:
        """A denominator that is never negative is positive wherever its quotient has a value."""
        return self._expand.bounds(formula).sign == 1

    def _of_sum(self, formula: Apply) -> int | None:
        signs = self._expand.signs(self._expand(self._over_one_line(formula)))
        return signs.pop() if len(signs) == 1 else None


def _with_sign(formula: Formula, sign: int | None) -> Formula:
    if sign is None:
        return formula
    size = Apply("abs", (formula,))
    return size if sign >= 0 else negative(size)


def _guarded(args: tuple[Formula, ...]) -> Iterator[Formula]:
    """A piece applies only where its own condition holds, and none before it."""
    failed: dict[Formula, Formula] = {}
    for n in range(0, len(args), 2):
        condition = args[n + 1] if n + 1 < len(args) else None
        yield _replaced(args[n], failed | _differences(condition, holds=True))
        if condition is not None:
            yield condition
            failed |= _differences(condition, holds=False)


def _differences(condition: Formula | None, holds: bool) -> dict[Formula, Formula]:
    """The differences to which a comparison gives a sign, each marked with that sign."""
    match condition:
        case Apply("gt" | "geq", (a, b)) | Apply("lt" | "leq", (b, a)):
            sign = 1 if holds else -1
            signs = {total([a, negative(b)]): sign, total([b, negative(a)]): -sign}
            return {difference: _with_sign(difference, s) for difference, s in signs.items()}
    return {}


def _replaced(formula: Formula, parts: dict[Formula, Formula]) -> Formula:
    if not parts or not isinstance(formula, Apply):
        return formula
    if formula in parts:
        return parts[formula]
    return Apply(formula.op, tuple([_replaced(a, parts) for a in formula.args]))
