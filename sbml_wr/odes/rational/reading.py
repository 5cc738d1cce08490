"""A model's ODEs as a sum of rational terms, whatever its rate laws."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from sbml_wr.causes import Cause
from sbml_wr.english import some
from sbml_wr.errors import Unsupported
from sbml_wr.exact.complexes import Complex, Vector, add, dot, make_complex
from sbml_wr.exact.formula import TIME, Formula, product, total, walk
from sbml_wr.exact.linear import subtract
from sbml_wr.exact.numbers import ONE, ZERO, Exponent, Rational
from sbml_wr.exact.polynomials import RESIDUE, Quotient
from sbml_wr.limits import Budget
from sbml_wr.model.definition import Model
from sbml_wr.odes.expansion import Dependence, Expansion
from sbml_wr.odes.field import VectorField
from sbml_wr.odes.parameters import inputs_of, inputs_of_events, with_values, without_values
from sbml_wr.odes.polynomial.system import Factor
from sbml_wr.odes.processes import Walk, find_variables
from sbml_wr.odes.scope import AtStart, Scope, amount_formula

from .core import absent_species, summed
from .fractions import Fractions, multiple
from .orthant import downstream, flaws
from .terms import Coefficient, Complement, Denominator, RationalSystem, RationalTerm, Start

Origins = dict[tuple[Complex, Factor, Denominator], dict[str, Vector]]

_ATTEMPTS = 6  # at choosing complements
_WORK = 4_000  # terms and summands, over those attempts


class Reading:
    """Reads a model as rational terms, without and with complements. Raises `Unsupported`.

    `free` symbols, and parameters with no value, stay atoms. `idle` species are taken as
    variables, though nothing changes them. A `thorough` reading is for the long run: it looks
    harder for ranges and complements, and takes a start such as N - 1 as not negative.
    """

    def __init__(
        self,
        model: Model,
        free: Collection[str] = (),
        idle: Collection[str] = (),
        *,
        thorough: bool = False,
    ) -> None:
        self._unknown = set(without_values(model))
        changing = {*find_variables(Scope(model)), *idle}
        self._variables = tuple(s for s in model.quantities if s in changing)
        self._unset = {
            s
            for s in self._variables
            if model.quantities[s].value is None and s not in model.initial_assignments
        }
        if named := self._unset and self._unset & inputs_of(model, model.initial_assignments):
            raise Unsupported(f"an initial assignment needs {min(named)}, which has no start")
        self._free = {*free, *self._unknown}.difference(self._variables)
        self._model = with_values(model, dict.fromkeys(self._unset, ONE))  # any positive start
        self._scope, self._moved = Scope(self._model), model.event_targets()
        still = Scope(self._model.without_events())
        self._at_start = AtStart(still, self._is_plain_constant)
        self._constants = Expansion(still, (), self._free)
        self._start = {s: self._start_of(s) for s in self._variables}
        self._is_thorough = thorough
        self._assumed = tuple(s for s in self._variables if thorough and self._is_trusted(s))
        self._start |= dict.fromkeys(self._assumed, Start(None, None, True))
        self._laws = VectorField(Scope(self._model), self._variables, self._free, self._unset)
        self._forms: dict[Complement, None] = {}
        self._has_doubtful_root = False
        self.plain = self.with_complements({})

    def best(self) -> RationalSystem:
        """The plain reading, or one with complements if only that keeps amounts nonnegative."""
        faults = len(flaws(self.plain))
        if faults and (other := self.complemented()) and len(flaws(other)) < faults:
            return other
        return self.plain

    def on_orthant(self) -> RationalSystem:
        """The plain reading for claims on states with no negative amount, where all roots split."""
        if not self._has_doubtful_root:
            return self.plain
        system = self._system(self._expansion({}), {})
        return system if absent_species(system) == absent_species(self.plain) else self.plain

    def complemented(self) -> RationalSystem | None:
        """The reading in which each linear form that provably stays nonnegative is a species."""
        forms = [f for f in dict.fromkeys(map(self._scaled, self._forms)) if self._is_viable(f)]
        totals = [f for f in forms if f.constant > 0]
        found = self._invariant(totals)
        if len(totals) < len(forms) and flaws(found or self.plain):
            wider = self._invariant(forms)
            if wider and len(flaws(wider)) < len(flaws(found or self.plain)):
                return wider
        return found

    def _invariant(self, forms: list[Complement]) -> RationalSystem | None:
        """Drop the forms that may go negative, until the rest keep one another nonnegative."""
        size = sum(1 + len(term.summands) for term in self.plain.terms)
        budget = Budget(_WORK)
        for _ in range(_ATTEMPTS):
            budget.spend(size + 1)
            least = [f for f in forms if not any(g != f and multiple(f, g) for g in forms)]
            if not least or budget.is_spent:
                break
            system = self.with_complements({f.name(self._laws): f for f in least})
            failed = [system.complements[s] for s in flaws(system) if s in system.complements]
            if not failed:
                return system
            forms = [f for f in forms if f not in failed]
        return None

    def with_complements(self, complements: Mapping[str, Complement]) -> RationalSystem:
        """A sum such as 1 - exp(-x) stays whole, unless its parts keep more species in bounds."""
        system, expand = self._with_sound_roots(complements, splits_sums=False)
        if not (expand.has_whole_sum and flaws(system)):
            return system
        split, _ = self._with_sound_roots(complements, splits_sums=True)
        return min(system, split, key=lambda one: len(_doubtful(one)))

    def _with_sound_roots(
        self, complements: Mapping[str, Complement], splits_sums: bool
    ) -> tuple[RationalSystem, Fractions]:
        """What a root has taken as nonnegative must be proved so, or the root is read anew."""
        unsigned: set[str] = set()
        while True:
            expand = self._expansion(complements, unsigned, splits_sums)
            system = self._system(expand, complements)
            if not (expand.rooted and (doubtful := expand.rooted & _doubtful(system))):
                return system, expand
            unsigned, self._has_doubtful_root = unsigned | doubtful, True

    def _expansion(
        self,
        complements: Mapping[str, Complement],
        unsigned: Collection[str] = (),
        splits_sums: bool = False,
    ) -> Fractions:
        scope, variables = Scope(self._model), set(self._variables)
        laws = self._laws if self._is_thorough else None
        return Fractions(scope, variables, self._free, complements, unsigned, laws, splits_sums)

    def _system(self, expand: Fractions, complements: Mapping[str, Complement]) -> RationalSystem:
        origins, residues = _origins(expand)
        if missing := self._unknown.intersection(expand.fixed):
            raise Unsupported(f"the exponent {some(sorted(missing))}, which has no value")
        self._forms = self._forms or expand.forms
        for shares in origins.values():
            for vector in shares.values():
                vector |= {s: w for s, c in complements.items() if (w := dot(vector, c.weights))}
        is_rewritten = self._is_thorough and _in_complements(origins, complements)
        terms = summed(origins)
        for term in terms:
            residues |= {
                (origin, s)
                for origin, share in term.origins.items()
                for s, c in share.items()
                if s in term.vector and abs(term.vector[s]) < RESIDUE * abs(c)
            }
        kept = (
            {(term.monomial, term.factor, term.denominator) for term in terms}
            if len(terms) < len(origins)
            else origins.keys()
        )
        cancelled = [RationalTerm(*key, {}, origins[key]) for key in origins if key not in kept]
        names = sorted(set().union(*(term.atoms for term in (*terms, *cancelled))))
        system = RationalSystem(
            (*self._variables, *complements),
            terms,
            self._start | {s: self._start_of_form(c) for s, c in complements.items()},
            self._laws,
            {name: self._coefficient(expand, name) for name in names},
            complements,
            residues=frozenset(residues),
            cancelled=tuple(cancelled),
            differences=tuple(expand.differences),
            coincidences=tuple(expand.coincidences),
            divisors=frozenset(expand.divisors.intersection(self._variables)),
            zeros=tuple(
                s
                for s, value in expand.symbol.known.items()
                if value == 0 and s not in self._scope.definitions
            ),
            fixed=tuple(expand.fixed),
            assumed=self._assumed,
            is_sharpened=expand.is_sharpened or is_rewritten or bool(self._assumed),
        )
        return self._with_events(system, expand)

    def _with_events(self, system: RationalSystem, expand: Fractions) -> RationalSystem:
        jumps: dict[str, bool] = {}
        read: list[Formula] = []
        for event in self._model.events:
            read += [*event.timing, *(value for _, value in event.assignments)]
            for s, value in event.assignments:
                if s in self._variables:
                    jumps[s] = jumps.get(s, True) and expand.bounds.or_unknown(value).low >= 0
        for name, form in system.complements.items():
            if any(s in jumps for s, _ in form.weights):
                jumps[name] = False
        watched = self._scope.reached(read).intersection(self._variables)
        return replace(system, jumps=jumps, watched=frozenset(watched))

    def _coefficient(self, expand: Fractions, name: str) -> Coefficient:
        atom = expand.atoms[name]
        value, span = expand.scope.value_or_none(atom.formula), atom.bounds
        changes = atom.dependence > Dependence.PARAMETERS
        nonnegative = span.low >= 0
        inputs, definitions = self._scope.reached([atom.formula]), self._scope.definitions
        parts = [atom.formula, *(definitions[id] for id in inputs if id in definitions)]
        is_set = not self._moved.isdisjoint(inputs.difference(self._variables))
        return Coefficient(
            atom.formula,
            value,
            changes,
            frozenset(inputs.intersection(self._variables) if changes else ()),
            nonnegative,
            span.is_bounded or (not changes and (value is not None or bool(self._unknown))),
            span.has_positive_floor or (not changes and nonnegative and not span.can_vanish),
            None if isinstance(span.low, float) else span.low,
            None if isinstance(span.high, float) else span.high,
            is_driven=is_set or any(TIME in walk(part) for part in parts),
            is_defined=span.defined or not changes,
        )

    def _is_plain_constant(self, id: str) -> bool:
        """Whether a symbol keeps one value, which no initial assignment computes."""
        changes = id in self._variables or (id in self._moved and id not in self._free)
        return not changes and id not in self._model.initial_assignments

    def _start_of(self, species: str) -> Start:
        start = self._start_value(amount_formula(self._model, species))
        return start._replace(amount=None) if species in self._unset else start

    def _is_trusted(self, species: str) -> bool:
        """Tell whether a start may be negative only at other values of the free parameters."""
        if self._start[species].nonnegative or not self._free:
            return False
        value = self._scope.value_or_none(amount_formula(self._model, species))
        return self._start[species].sign is None and value is not None and value >= 0

    def _start_of_form(self, form: Complement) -> Start:
        if not self._unset.isdisjoint(dict(form.weights)):
            return Start(None, None, False)
        parts = [product([Rational(c), amount_formula(self._model, s)]) for s, c in form.weights]
        return self._start_value(total([form.constant, *parts]))

    def _start_value(self, formula: Formula) -> Start:
        expand = self._constants
        try:
            value = expand(self._at_start(formula))
        except Unsupported:
            return Start(None, None, False)
        if not isinstance(value, Quotient):
            return Start(value, (value > 0) - (value < 0), value >= 0)
        signs = expand.signs(value)
        strict = not any(atom.bounds.can_vanish for atom in expand.atoms_of(value))
        return Start(None, next(iter(signs)) if len(signs) == 1 and strict else None, signs == {1})

    def _is_viable(self, form: Complement) -> bool:
        return self._moved.isdisjoint(dict(form.weights)) and self._start_of_form(form).nonnegative

    def _scaled(self, form: Complement) -> Complement:
        unit = abs(Rational(next((c for _, c in form.weights if c < 0), form.weights[0][1])))
        weights = make_complex({s: Rational(c) / unit for s, c in form.weights})
        return Complement(form.constant / unit, weights)


def _in_complements(origins: Origins, complements: Mapping[str, Complement]) -> bool:
    """Rewrite what would overdraw a complement u = T - X, and tell whether there was any.

    If T and X decay alike, then u loses k T and gains k X. With u + X in place of T, it loses k u.
    """
    is_rewritten = False
    for u, form in complements.items():
        totals = [(s, c) for s, c in form.weights if c > 0]
        if len(totals) != 1 or form.constant > 0:
            continue
        [(whole, size)] = totals
        pieces: dict[Complex, Exponent] = {(): -form.constant} if form.constant else {}
        pieces[(u, 1),] = 1
        pieces |= {((s, 1),): -c for s, c in form.weights if s != whole}
        for (y, factor, below), shares in list(origins.items()):
            is_lowered = sum(vector.get(u, ZERO) for vector in shares.values()) < 0
            if not is_lowered or u in dict(y) or dict(y).get(whole, 0) < 1:
                continue
            is_rewritten = True
            for origin in [o for o, vector in shares.items() if vector.get(u, ZERO) < 0]:
                # Its own label keeps the loss from cancelling where each term has a free constant.
                label, loss = f"{origin} (through {whole})", {u: shares[origin].pop(u) / size}
                for piece, c in pieces.items():
                    key = add(add(y, [(whole, -1)]), piece), factor, below
                    subtract(origins.setdefault(key, {}).setdefault(label, {}), -Rational(c), loss)
    return is_rewritten


def _doubtful(system: RationalSystem) -> set[str]:
    return downstream(system, flaws(system))


def _diluted(expand: Fractions) -> list[str]:
    """An event may copy a concentration that changes with its volume, and has no ODE."""
    model = expand.scope.model
    read = inputs_of_events(model).difference(expand.scope.definitions)
    try:
        for s in model.quantities:
            if s in read:
                expand.volume(s)
    except Unsupported as what:
        return [f"an event reads a concentration with {what}"]
    return []


def _origins(expand: Fractions) -> tuple[Origins, set[tuple[str, str]]]:
    """What each process adds to each term, and where that is only what rounding has left."""
    walk = Walk(expand)
    if not walk.obstacles and (diluted := _diluted(expand)):
        walk.obstacles, walk.cause = diluted, Cause.NOT_ODES
    origins: Origins = {}
    residues: set[tuple[str, str]] = set()
    for process in (process for process in walk if process.change):
        with walk.reading(process):
            before = expand.algebra.residues + len(expand.scope.residues)
            parts = process.parts(expand.rate(process.law()), expand)
            if expand.algebra.residues + len(expand.scope.residues) > before:
                residues |= {(process.label, s) for s in process.change}
            for rate, vector in parts:
                for key, c in expand.parts(rate) if vector else ():
                    subtract(origins.setdefault(key, {}).setdefault(process.label, {}), -c, vector)
    walk.finish()
    return origins, residues
