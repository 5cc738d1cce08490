"""Sums the rates into ODEs, and builds the network that the model stands for."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping

from sbml_wr.exact.complexes import Complex, Edge, Vector, add, reaction_vector, show_monomial
from sbml_wr.exact.enclosed import UNITY, Constant, Enclosed
from sbml_wr.exact.linear import subtract
from sbml_wr.exact.numbers import ONE, ZERO, Rational
from sbml_wr.exact.polynomials import RESIDUE
from sbml_wr.model.network import network_of
from sbml_wr.odes.scope import Scope

from .system import Atom, Factor, KineticSystem, Term, Volume, initial_value

Part = tuple[Complex, Factor, Rational]  # monomial, factor and coefficient of a rate's term
Key = tuple[Complex, Factor]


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
