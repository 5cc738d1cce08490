"""A model's ODEs as a sum of terms, or the list of what prevents that."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from sbml_wr.causes import Cause
from sbml_wr.english import some
from sbml_wr.errors import Unsupported
from sbml_wr.exact.complexes import Complex, Edge, Vector
from sbml_wr.exact.formula import Formula, show
from sbml_wr.exact.numbers import ONE, Rational
from sbml_wr.exact.polynomials import Quotient
from sbml_wr.model.definition import Kind
from sbml_wr.odes.expansion import Dependence, Expansion, Value, as_quotient
from sbml_wr.odes.processes import Process, find_variables, model_obstacles, processes
from sbml_wr.odes.scope import Scope

from .assembly import Assembly
from .system import Atom, Factor, KineticSystem, Volume

Rounding = Callable[[Value], Value]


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
    obstacles = model_obstacles(expand)
    kinds = {"other"} if obstacles else set()
    has_fluxes = not obstacles
    assembly = Assembly()
    rounded: dict[str, None] = {}

    def read(value: Value) -> Value:
        if exact or not expand.atoms:
            return value
        rounded.update((show(a.formula, 40), None) for a in expand.atoms_of(value) if a.irrational)
        return expand.rounded(value)

    laws, culprits = [], []
    for process in processes(scope.model, expand.variables):
        rate = None
        try:
            rate = expand(process.law())
            kind = _read(process, rate, expand, read, assembly)
            problem = {"rational": "a rational rate", "other": "a rate that is not polynomial"}
            what: object = problem.get(kind)
        except Unsupported as error:
            kind, what = "other", error
        idle = bool(process.change) and isinstance(rate, Rational) and not rate
        laws.append(RateLaw(process.id, process.is_rule, kind, process.rate, idle))
        if what and process.change:
            kinds.add(kind)
            has_fluxes &= not isinstance(what, Unsupported)
            if f"it has {what}" not in obstacles:
                obstacles.append(process.obstacle(what))
                culprits.append(process.id)
    if obstacles:
        return Dynamics(
            variables=variables,
            kinetics="other" if "other" in kinds else "rational",
            laws=tuple(laws),
            obstacles=tuple(obstacles),
            culprits=tuple(culprits),
            has_fluxes=has_fluxes,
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


def _read(
    process: Process, rate: Value, expand: Expansion, read: Rounding, assembly: Assembly
) -> str:
    """Add a process to the ODEs if it is polynomial. Returns its kind."""
    rate = read(rate)
    change = {species: read(expand(n)) for species, n in process.change.items()}
    numbers = {s: n for s, n in change.items() if not isinstance(n, Quotient) and n}
    varying = {s: expand.product([n, rate]) for s, n in change.items() if isinstance(n, Quotient)}
    dependence = max(map(expand.dependence, [rate, *varying.values()]))
    if dependence > Dependence.POLYNOMIAL:
        return "rational" if dependence is Dependence.RATIONAL else "other"
    terms = list(_split(rate))
    edge: Edge | None = None
    if not process.is_rule and not varying:
        edge = process.edge(expand.scope)
    if edge and assembly.add_mass_action(process.label, edge, numbers, terms):
        return "mass action"
    assembly.add(process.label, numbers, terms)
    for species, value in varying.items():
        vector: Vector = {species: ONE}
        assembly.add(process.label, vector, _split(value))
    return "polynomial"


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
        try:
            value = expand.scope.value(atom.formula)
        except Unsupported:
            value = None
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


def negative_starts(scope: Scope, variables: Iterable[str]) -> list[str]:
    negative = []
    for id in variables:
        try:
            if scope.value(id) < 0:
                negative.append(id)
        except Unsupported:  # the ODEs need no initial value
            continue
    if not negative:
        return []
    return [f"Network theory is about nonnegative states, and {some(negative)} starts below zero."]
