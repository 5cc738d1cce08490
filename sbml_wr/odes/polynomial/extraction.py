"""A model's ODEs as a sum of terms, or the list of what prevents that."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from sbml_wr.causes import Cause
from sbml_wr.english import some
from sbml_wr.errors import Unsupported
from sbml_wr.exact.complexes import Complex, Edge, Vector, add, reaction_vector, show_monomial
from sbml_wr.exact.enclosed import UNITY, Constant, Enclosed
from sbml_wr.exact.formula import Formula, show
from sbml_wr.exact.linear import subtract
from sbml_wr.exact.numbers import ONE, ZERO, Rational
from sbml_wr.exact.polynomials import RESIDUE
from sbml_wr.model.definition import Kind
from sbml_wr.model.network import network_of
from sbml_wr.odes.expansion import Dependence, Expansion, Value, as_quotient
from sbml_wr.odes.processes import (
    Process,
    Walk,
    find_variables,
    negative_starts,
    require_polynomial,
)
from sbml_wr.odes.scope import Scope

from .system import Atom, Factor, KineticSystem, Term, Volume, initial_value

Rounding = Callable[[Value], Value]

Part = tuple[Complex, Factor, Rational]  # monomial, factor and coefficient of a rate's term
Key = tuple[Complex, Factor]


class RateLaw(NamedTuple):
    id: str
    is_rule: bool
    kind: str  # "mass action", "polynomial", "rational" or "other"
    formula: Formula | None
    idle: bool = False  # its rate is zero


@dataclass(frozen=True, kw_only=True)
class Dynamics:
    """What was understood. There is a `system` if and only if there are no `obstacles`."""

    variables: tuple[str, ...]
    kinetics: str  # "polynomial", "rational" or "other"
    laws: tuple[RateLaw, ...]
    obstacles: tuple[str, ...] = ()
    culprits: tuple[str, ...] = ()  # the reactions and rate rules that the obstacles name
    system: KineticSystem | None = None
    held: Mapping[str, Rational] = field(default_factory=dict)  # species inside rate constants
    fixed: tuple[str, ...] = ()  # symbols that were to stay free, and could not
    rounded: tuple[str, ...] = ()  # the irrational constants in the system
    warnings: tuple[str, ...] = ()
    has_fluxes: bool = True  # whether no obstacle is worse than the form of a rate

    def refusal(self, idle: bool = False) -> Unsupported:
        """Why there are no polynomial ODEs to search on. `idle` says that they are all zero."""
        if not self.obstacles and idle:
            return Unsupported("its ODEs are zero at the start", cause=Cause.NO_DYNAMICS)
        if not self.obstacles:
            return Unsupported("a rate has no value at the start")
        cause = Cause.NON_POLYNOMIAL if self.has_fluxes else Cause.NOT_ODES
        return Unsupported(
            some(self.obstacles, "; ", 2 if self.has_fluxes else 8),
            cause=cause if self.variables else Cause.NO_DYNAMICS,
            ids=self.culprits,
        )


def extract(
    scope: Scope,
    free: Collection[str] = (),
    variables: tuple[str, ...] | None = None,
    exact: bool = False,
) -> Dynamics:
    """Expand every rate. `free` symbols, and all that events or time change, stay symbolic.

    Irrational constants are rounded, or with `exact`, stay symbolic too.
    """
    variables = find_variables(scope) if variables is None else variables
    expand = Expansion(scope, set(variables), free)
    walk = Walk(expand)
    kinds = {"other"} if walk.obstacles else set()
    assembly = Assembly()
    rounded: dict[str, None] = {}

    def read(value: Value) -> Value:
        if exact or not expand.atoms:
            return value
        rounded.update((show(a.formula, 40), None) for a in expand.atoms_of(value) if a.irrational)
        return expand.rounded(value)

    laws = []
    for process in walk:
        rate, kind = None, "other"
        with walk.reading(process):
            rate = expand(process.law())
            parts = process.parts(rate, expand, read)
            if max(expand.dependence(part) for part, _ in parts) is Dependence.RATIONAL:
                kind = "rational"
            kind = _add(process, parts, expand, assembly)
        idle = bool(process.change) and isinstance(rate, Rational) and not rate
        laws.append(RateLaw(process.id, process.is_rule, kind, process.rate, idle))
        if process.change:
            kinds.add(kind)
    if walk.obstacles:
        return Dynamics(
            variables=variables,
            kinetics="other" if "other" in kinds else "rational",
            laws=tuple(laws),
            obstacles=tuple(walk.obstacles),
            culprits=tuple(walk.culprits),
            has_fluxes=walk.cause is Cause.NON_POLYNOMIAL,
        )
    volumes = _volumes(expand, variables, read)
    atoms = _atoms(expand, [*assembly.factors(), *(v.factor for v in volumes.values())])
    system = assembly.system(variables, atoms, volumes)
    timed = any(expand.atoms[name].dependence is Dependence.TIME for name in atoms)
    held = {
        id: scope.value(id)
        for id, value in expand.symbol.known.items()
        if expand.is_constant(value)
        and id not in scope.definitions
        and scope.model.quantities[id].kind is Kind.SPECIES
    }
    return Dynamics(
        variables=variables,
        kinetics="other" if timed else "polynomial",
        laws=tuple(laws),
        system=system,
        held=held,
        fixed=tuple(expand.fixed),
        rounded=tuple(rounded),
        warnings=_warnings(scope, variables, [*rounded], [*scope.residues, *assembly.residues]),
    )


def _split(value: Value) -> Iterable[tuple[Complex, Factor, Rational]]:
    for powers, c in as_quotient(value).numerator.items():
        atoms = sum(name[0] == "#" for name, _ in powers)  # they sort first
        yield powers[atoms:], powers[:atoms], c


def _volumes(expand: Expansion, variables: Iterable[str], read: Rounding) -> dict[str, Volume]:
    volumes = {}
    for id in variables:
        quantity = expand.scope.model.quantities[id]
        if quantity.concentration:
            [(_, factor, c)] = _split(read(expand.volume(id)))
            volumes[id] = Volume(quantity.compartment, c, factor)
    return volumes


def _atoms(expand: Expansion, factors: Iterable[Factor]) -> dict[str, Atom]:
    atoms = {}
    for name in dict.fromkeys(name for factor in factors for name, _ in factor):
        atom = expand.atoms[name]
        value = expand.scope.value_or_none(atom.formula)
        changes = atom.dependence > Dependence.PARAMETERS
        signed = atom.bounds.sign is not None
        atoms[name] = Atom(atom.formula, value, changes, signed, atom.bounds.can_vanish)
    return atoms


def _warnings(
    scope: Scope, variables: Iterable[str], rounded: list[str], residues: list[str]
) -> tuple[str, ...]:
    warnings = []
    if rounded:
        warnings.append(f"Irrational constants were taken at double precision: {some(rounded)}.")
    if residues:
        warnings.append(
            "The verdict may rest on rounding: what is left of a cancellation is below 1e-12 of "
            f"what cancelled, in {some(residues)}."
        )
    return (*warnings, *negative_starts(scope, variables))


class Assembly:
    def __init__(self) -> None:
        self._origins: dict[Key, dict[str, Vector]] = defaultdict(dict)
        self._written: dict[Key, Vector] = defaultdict(dict)  # the share of mass-action reactions
        self._reactions: dict[Key, dict[Complex, Rational]] = defaultdict(dict)
        self._complexes: dict[Complex, None] = {}
        self._mass_action = True
        self.residues: list[str] = []

    def add(self, origin: str, vector: Vector, parts: Iterable[Part]) -> None:
        for monomial, factor, c in parts:
            if vector:
                self._mass_action = False
                subtract(self._origins[monomial, factor].setdefault(origin, {}), -c, vector)

    def add_mass_action(self, origin: str, edge: Edge, vector: Vector, parts: list[Part]) -> bool:
        """Add a reaction if it is mass action as written, and tell whether it is."""
        if any(monomial != edge[c < 0] for monomial, _, c in parts):
            return False
        if vector != reaction_vector(*edge) or any(n < 0 for y in edge for _, n in y):
            return False
        if vector:
            self._complexes |= dict.fromkeys(edge)
            for monomial, factor, c in parts:
                self._origins[monomial, factor][origin] = {s: c * n for s, n in vector.items()}
                subtract(self._written[monomial, factor], -c, vector)
                targets = self._reactions[monomial, factor]
                targets[edge[c > 0]] = targets.get(edge[c > 0], ZERO) + abs(c)
        return True

    def factors(self) -> list[Factor]:
        return [factor for _, factor in self._origins]

    def system(
        self, species: tuple[str, ...], atoms: dict[str, Atom], volumes: dict[str, Volume]
    ) -> KineticSystem:
        terms = []
        rates: dict[Edge, dict[Factor, Rational]] = defaultdict(dict)
        for (monomial, factor), origins in self._origins.items():
            w = self._sum(monomial, origins)
            if w:
                terms.append(Term(monomial, factor, w, origins))
            for target, k in self._column(monomial, factor, w).items():
                rates[monomial, target][factor] = k
        complexes = tuple(self._complexes | dict.fromkeys(y for edge in rates for y in edge))
        network = None
        if all(_is_kinetic(term.monomial, term.vector) for term in terms):
            values = {edge: initial_value(rate, atoms) or ZERO for edge, rate in rates.items()}
            network = network_of(species, rates, values, complexes)
        return KineticSystem(
            species, tuple(terms), complexes, network, self._mass_action, atoms, volumes
        )

    def _sum(self, monomial: Complex, origins: Mapping[str, Vector]) -> Vector:
        w: Vector = {}
        for vector in origins.values():
            subtract(w, -ONE, vector)
        if len(origins) > 1:
            tiny = {s for v in origins.values() for s, c in v.items() if _is_residue(w.get(s), c)}
            self.residues += [f"the term {show_monomial(monomial)} of {s}'" for s in sorted(tiny)]
        return w

    def _column(self, monomial: Complex, factor: Factor, w: Vector) -> dict[Complex, Rational]:
        """The written mass-action reactions, and canonical ones for the rest of the term."""
        targets = dict(self._reactions.get((monomial, factor), {}))
        rest = dict(w)
        subtract(rest, ONE, self._written.get((monomial, factor), {}))
        if not _is_kinetic(monomial, rest):
            targets, rest = {}, w if _is_kinetic(monomial, w) else {}
        for target, k in _canonical(monomial, rest):
            targets[target] = targets.get(target, ZERO) + k
        return targets


def _add(
    process: Process, parts: list[tuple[Value, Vector]], expand: Expansion, assembly: Assembly
) -> str:
    """Add a process to the ODEs, and return its kind. Raises Unsupported if it is no polynomial."""
    require_polynomial([part for part, _ in parts], expand)
    if not process.is_rule and len(parts) == 1:
        [(rate, vector)] = parts
        if assembly.add_mass_action(
            process.label, process.edge(expand.scope), vector, [*_split(rate)]
        ):
            return "mass action"
    for rate, vector in parts:
        assembly.add(process.label, vector, _split(rate))
    return "polynomial"


def at_start(system: KineticSystem) -> KineticSystem | None:
    """The ODEs with every factor at its initial value, if all have one."""
    if not system.atoms:
        return system
    assembly = Assembly()
    for term in system.terms:
        value = initial_value({term.factor: ONE}, system.atoms)
        if value is None:
            return None
        for origin, vector in term.origins.items():
            assembly.add(origin, vector, [(term.monomial, (), value)] if value else [])
    return assembly.system(system.species, {}, {})


def _is_residue(net: Rational | None, part: Rational) -> bool:
    return net is not None and abs(net) < RESIDUE * abs(part)


def _is_kinetic(monomial: Complex, w: Vector) -> bool:
    """Hárs and Tóth: a term can consume only what is in its monomial."""
    present = dict(monomial)
    return all(c > 0 or s in present for s, c in w.items())


def _canonical(monomial: Complex, w: Vector) -> Iterator[tuple[Complex, Rational]]:
    """Hárs and Tóth: one reaction for each species, which adds or removes one of it."""
    present = dict(monomial)
    for species, c in w.items():
        step = 1 if c > 0 else -min(1, present[species])
        yield add(monomial, [(species, step)]), c / step


def enclosed_terms(
    system: KineticSystem, scope: Scope, kept: Collection[str] = ()
) -> dict[tuple[Complex, Factor], Enclosed]:
    """By monomial and factor, with all atoms but the `kept` ones at their initial values."""
    terms: dict[tuple[Complex, Factor], dict[Constant, Vector]] = defaultdict(dict)
    for term in system.terms:
        factor = tuple(power for power in term.factor if power[0] in kept)
        rest = tuple(power for power in term.factor if power[0] not in kept)
        low, high = scope.enclose(system.formula({rest: ONE})) if rest else (ONE, ONE)
        constant, size = (UNITY, low) if low == high else (Constant(rest, low, high), ONE)
        subtract(terms[term.monomial, factor].setdefault(constant, {}), -size, term.vector)
    return {key: parts for key, parts in terms.items() if any(parts.values())}
