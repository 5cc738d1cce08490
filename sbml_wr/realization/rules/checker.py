"""Checks a claim in rational arithmetic, with no solver and none of the search code.

The ODEs are x' = Σ w_y x^y. A mass-action network has them, in species scaled by d > 0, when
Σ_t k_yt (t − y) = d∘w_y at each complex y. For equivalence d is 1. With modulated rates, a complex
can have several terms, and each needs such rates of its own.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from sbml_wr.exact.complexes import Complex, Edge, Vector, dot, reaction_vector, show_complex
from sbml_wr.exact.enclosed import UNITY, Constant, Enclosed, span
from sbml_wr.exact.graph import adjacency, find_cross_component_edges, find_one_way_edges
from sbml_wr.exact.linear import reduced_echelon, subtract, transpose
from sbml_wr.exact.numbers import ONE, Rational
from sbml_wr.results.certificate import Invalid, demand

from .certificate import Claim, Closed, Direction, Monotone, OneWay, TermDirection

Terms = Mapping[Complex, Sequence[Enclosed]]

_ROUNDING = Rational(1, 10**6)  # by which a listed rate may miss one that is irrational


def check_terms(claim: Claim, terms: Terms, species: Sequence[str]) -> None:
    if not claim.exists:
        return _check_refutation(claim, terms)
    demand(claim.scaled or not claim.scaling, "an equivalent network has no scaling")
    demand(all(n > 0 for n in claim.scaling.values()), "a number is not positive")
    edges = {edge: None for rates in (claim.rates, *claim.shares) for edge in rates}
    known = {s for edge in edges for y in edge for s, _ in y} <= set(species)
    demand(known, "a complex holds what is no species of the model")
    check_graph(claim, edges)
    return _check_shares(claim, terms) if claim.modulated else _check_rates(claim, terms)


def check_graph(claim: Claim, edges: Iterable[Edge]) -> None:
    edges = list(edges)
    graph = adjacency((y for edge in edges for y in edge), edges)
    faults = find_one_way_edges if claim.graph == "reversible" else find_cross_component_edges
    demand(bool(edges) and (claim.graph == "any" or not faults(graph)), "the graph is not as said")


def gives(rates: Mapping[Edge, Rational], w: Enclosed, d: Mapping[str, Rational]) -> bool:
    """Whether Σ k (t − y) = d∘w, for these positive rates or, if w is irrational, ones as near."""
    if any(k <= 0 for k in rates.values()):
        return False
    gap = {c: {s: d.get(s, 1) * n for s, n in part.items()} for c, part in w.items()}
    vectors = {edge: reaction_vector(*edge) for edge in rates}
    for edge, k in rates.items():
        subtract(gap.setdefault(UNITY, {}), k, vectors[edge])
    if w.keys() <= {UNITY}:
        return not any(gap.values())
    columns: dict[Edge | Constant, Vector] = {**vectors, **gap}  # type: ignore[dict-item]
    pivots = reduced_echelon(transpose(columns).values(), prefer=lambda key: key in gap)
    for pivot, row in pivots.items():
        if isinstance(pivot, Constant):
            return False
        low, high = span({c: n for c, n in row.items() if isinstance(c, Constant)})
        if max(-low, high) > _ROUNDING * rates[pivot]:
            return False
    return True


def _check_rates(claim: Claim, terms: Terms) -> None:
    demand(not claim.shares, "only modulated rates come in shares")
    leaving: dict[Complex, dict[Edge, Rational]] = {y: {} for y in terms}
    for edge, k in claim.rates.items():
        leaving.setdefault(edge[0], {})[edge] = k
    for y, rates in leaving.items():
        [w] = terms.get(y, [{}])
        demand(gives(rates, w, claim.scaling), f"the rates from {show_complex(y)} miss the ODEs")


def _check_shares(claim: Claim, terms: Terms) -> None:
    """Each share gives one term. One that is left over must cancel."""
    demand(not claim.rates, "modulated rates come in shares")
    waiting = {y: list(own) for y, own in terms.items()}
    for share in claim.shares:
        demand(len({y for y, _ in share}) == 1, "a share leaves more than one complex, or none")
        y = next(iter(share))[0]
        w = next((w for w in waiting.get(y, ()) if _is_multiple(share, w)), None)
        if w is None:
            demand(gives(share, {}, {}), f"the rates from {show_complex(y)} miss the ODEs")
        else:
            waiting[y].remove(w)
    demand(not any(waiting.values()), "a term of the ODEs has no reactions")


def _is_multiple(share: Mapping[Edge, Rational], w: Enclosed) -> bool:
    """Whether the rates give w up to a positive factor, which the modulation takes up."""
    sizes = {s: _change({s: ONE}, w)[0] for part in w.values() for s in part}
    s, size = max(sizes.items(), key=lambda entry: abs(entry[1]))
    given = sum(k * reaction_vector(*edge).get(s, 0) for edge, k in share.items())
    return given * size > 0 and gives({e: k * size / given for e, k in share.items()}, w, {})


def _check_refutation(claim: Claim, terms: Terms) -> None:
    """Keep the targets that each term may still have, until some term can have none.

    A weakly reversible or reversible realization exists only if one does on the monomials: a
    complex with w = 0 is an average of its targets, so reactions into it can bypass it.
    """
    demand(claim.complexes is not None or not claim.excluded, "exclusions need their complexes")
    allowed = Allowed(terms, [*terms, *(claim.complexes or ())], claim.excluded)
    for number, step in enumerate(claim.steps, 1):
        match step:
            case Direction() | TermDirection():
                directions = _directions(step, allowed)
                if claim.graph == "any" and claim.complexes is None:  # nothing can be bypassed
                    entries = [(y, s, n) for (y, _), u in directions.items() for s, n in u.items()]
                    plain = all(n > 0 and s not in dict(y) for y, s, n in entries)
                    demand(plain, f"step {number} does not hold for every set of complexes")
                if _apply_direction(directions, allowed, claim.scaled, number):
                    return None
            case Monotone(u) if claim.graph != "any":
                # Of the sources that change u·x, one with the largest u·y must lower it.
                return _check_lows([_change(u, w)[0] for own in terms.values() for w in own])
            case Closed(complexes) if claim.graph != "any":
                inside = set(complexes)
                demand(all(allowed.of(y) <= inside for y in inside), f"step {number} can be left")
                allowed.close(inside)
            case OneWay() if claim.graph == "reversible":
                for y in allowed.complexes:
                    for targets in allowed[y]:
                        targets -= {t for t in targets if y not in allowed.of(t)}
            case _:
                raise Invalid(f"the rule of step {number} does not hold for this kind of graph")
    raise Invalid("the steps end in no contradiction")


def _directions(
    step: Direction | TermDirection, allowed: "Allowed"
) -> dict[tuple[Complex, int], Vector]:
    """By complex, and the number of the term there.

    Each term has targets of its own, so a `TermDirection` is for those that meet its premises.
    """
    if isinstance(step, Direction):
        each = step.directions.items()
        return {(y, n): u for y, u in each for n in range(len(allowed.terms(y)))}
    y, u = step.source, step.u
    return {
        (y, n): u
        for n, (w, targets) in enumerate(zip(allowed.terms(y), allowed[y], strict=True))
        if _change(u, w)[1] <= 0 and all(dot(u, t) >= dot(u, y) for t in targets)
    }


def _apply_direction(
    directions: Mapping[tuple[Complex, int], Vector], allowed: "Allowed", scaled: bool, step: int
) -> bool:
    """Σ_y u_y·(d∘w_y) = Σ k u_y·(t − y). The right side is ≥ 0 and the left ≤ 0.

    Tells whether the left side is below zero, which is a contradiction.
    """
    left: dict[str, dict[Constant, Rational]] = defaultdict(lambda: defaultdict(Rational))
    for (y, n), u in directions.items():
        gains = {t: dot(u, t) - dot(u, y) for t in allowed[y][n]}
        demand(all(g >= 0 for g in gains.values()), f"in step {step}, a reaction lowers u·x")
        allowed[y][n] = {t for t, gain in gains.items() if gain == 0}
        for constant, part in allowed.terms(y)[n].items():
            for s, c in part.items():  # by the unknown factor that multiplies it
                left[s if scaled else ""][constant] += u.get(s, 0) * c
    highs = [span(coefficients)[1] for coefficients in left.values()]
    demand(all(n <= 0 for n in highs), f"in step {step}, the ODEs may raise u·x")
    return any(highs)


def check_monotone(u: Vector, vectors: Iterable[Iterable[tuple[str, int | Rational]]]) -> None:
    _check_lows([dot(u, vector) for vector in vectors])


def _check_lows(changes: Sequence[Rational]) -> None:
    demand(all(n >= 0 for n in changes), "something lowers the sum that is said never to fall")
    demand(any(changes), "nothing raises the sum that is said to rise")


def _change(u: Vector, w: Enclosed) -> tuple[Rational, Rational]:
    """The least and the most that u·w can be."""
    return span({constant: dot(u, part.items()) for constant, part in w.items()})


class Allowed(dict[Complex, list[set[Complex]]]):
    """The targets of each term of each complex, worked out when they are first asked for."""

    def __init__(self, terms: Terms, complexes: list[Complex], excluded: Iterable[Edge]) -> None:
        self.complexes = {y: {s for s, _ in y} for y in complexes}
        self._terms, self._excluded = terms, set(excluded)
        self._closed: list[set[Complex]] = []

    def terms(self, y: Complex) -> Sequence[Enclosed]:
        return self._terms.get(y) or [{}]

    def of(self, y: Complex) -> set[Complex]:
        return set().union(*self[y])

    def __missing__(self, y: Complex) -> list[set[Complex]]:
        demand(y in self.complexes, f"{show_complex(y)} is no complex of the model")
        barred = {y}.union(*(inside for inside in self._closed if y not in inside))
        self[y] = []
        for w in self.terms(y):
            # If y lacks a species and w does not produce it, no target can hold it.
            named = {s for part in w.values() for s in part}
            species = self.complexes[y] | {s for s in named if _change({s: ONE}, w)[1] > 0}
            targets = {t for t, own in self.complexes.items() if own <= species} - barred
            self[y].append({t for t in targets if (y, t) not in self._excluded})
        return self[y]

    def close(self, inside: set[Complex]) -> None:
        self._closed.append(inside)
        for y in self.keys() - inside:
            self[y] = [targets - inside for targets in self[y]]
