"""A proof that no mass-action network exists, in the model's own ids and names."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from sbml_wr.english import count, sentence, some
from sbml_wr.exact.complexes import (
    Complex,
    Edge,
    Vector,
    dot,
    show_complex,
    show_monomial,
    show_sum,
)
from sbml_wr.exact.numbers import Rational
from sbml_wr.odes.polynomial.system import KineticSystem, Term
from sbml_wr.results.summary import Section, View

from .result import Refutation
from .rules.certificate import Closed, Direction, Monotone, RefutationStep, TermDirection

Label = Callable[[str], str]


@dataclass(frozen=True)
class Reason:
    """Why no network exists."""

    summary: str  # a clause that can follow "none exists:"
    steps: tuple[str, ...] = ()  # sentences, where the summary is not the whole proof
    complexes: tuple[Complex, ...] = ()  # the offending ones
    plain: str = ""  # the summary for a reader who does not know the method, if that differs


def proof_section(reason: Reason, view: View) -> Section:
    """The page leads with the plain words, so the exact ones go here."""
    exact = [sentence(reason.summary)] if view is View.PAGE and reason.plain else []
    return Section("Proof", [*reason.steps, *exact], is_prose=True, is_folded=True)


def of_terms(
    system: KineticSystem,
    answer: Refutation,
    label: Label,
    excluded: Collection[Edge] = (),
    two_way: bool = False,
) -> Reason:
    """Say why no network has these terms. With `two_way`, each reaction needs its reverse."""
    steps = answer.steps
    *earlier, last = steps
    if isinstance(last, Monotone):
        return _monotone_terms(last.u, system, label)
    assert isinstance(last, Direction | TermDirection)
    words = _Words(system, label, answer.complexes or system.sources)
    sentences = [words.step(step) for step in earlier]
    marked = [y for step in steps if isinstance(step, Closed) for y in step.complexes]
    words.focus(last)
    contradiction = words.contradiction(last.directions, excluded, two_way)
    plain = words.plain(last.directions, two_way)
    if not earlier:
        return Reason(contradiction, (), tuple(last.directions), plain)
    sentences = list(dict.fromkeys(sentences))
    return Reason(
        contradiction,
        tuple(map(sentence, [*sentences, "so " + words.conclusion(last.directions)])),
        tuple(dict.fromkeys([*last.directions, *marked])),
        plain,
    )


def _monotone_terms(u: Vector, system: KineticSystem, label: Label) -> Reason:
    moving = [term for term in system.terms if dot(u, term.vector.items())]
    parts = [(o, dot(u, v.items())) for term in system.terms for o, v in term.origins.items()]
    along = dict.fromkeys(origin for origin, change in parts if change > 0)
    against = (
        f"the rest of {origin}" if origin in along else origin
        for origin, change in parts
        if change < 0
    )
    summary = one_way_change(u, label, some(along), some(dict.fromkeys(against)))
    summary += ", while a weakly reversible network can undo every change"
    return Reason(summary, (), tuple(term.monomial for term in moving))


def one_way_change(u: Vector, label: Label, along: str, against: str) -> str:
    what, sign = _quantity(u, label)
    done, undoes = ("produced", "consumes") if sign > 0 else ("consumed", "produces")
    if len(u) > 1:
        done, undoes = ("raised", "lowers") if sign > 0 else ("lowered", "raises")
    if against:
        return (
            f"{what} is {done} by {along}, and at every nonnegative state this offsets or "
            f"outweighs {against}"
        )
    return f"{what} is {done} by {along}, and nothing in the ODEs {undoes} it"


def _quantity(u: Vector, label: Label) -> tuple[str, int]:
    """u·x or its negative, whichever reads better, and the sign that was taken."""
    sign = 1 if sum(n > 0 for n in u.values()) * 2 >= len(u) else -1
    if len(u) == 1:
        return label(next(iter(u))), sign
    largest = max(map(abs, u.values()))
    unit = largest if largest > 1000 else 1  # whole numbers, unless they are long
    terms = sorted(((sign * n / unit, s) for s, n in u.items()), key=lambda term: term[0] < 0)
    more = f" ... ({len(terms)} species)" if len(terms) > 12 else ""
    return f"the amount {show_sum(terms[:12])}{more}", sign


class _Words:
    def __init__(self, system: KineticSystem, label: Label, complexes: Sequence[Complex]) -> None:
        self._all, self._terms = system.terms, {term.monomial: term for term in system.terms}
        self._label, self._complexes = label, complexes
        self._others = (
            "monomial of the ODEs" if len(complexes) == len(self._terms) else "candidate complex"
        )

    def focus(self, step: RefutationStep) -> None:
        """Of the several terms that a source can have, speak of the one that the step is about."""
        if isinstance(step, TermDirection):
            own = (term for term in self._all if term.monomial == step.source)
            if term := min(own, key=partial(_misfit, step), default=None):
                self._terms[step.source] = term

    def step(self, step: RefutationStep) -> str:
        self.focus(step)
        if isinstance(step, Closed):
            many = len(step.complexes) > 1
            inside = some(map(show_complex, step.complexes), "; ", 6)
            if not many:
                return f"no reaction can leave the complex {inside}, so none on a cycle enters it"
            return (
                f"the complexes {{{inside}}} could be entered but never left, so no reaction on a "
                "cycle enters them"
            )
        if not isinstance(step, Direction | TermDirection):
            return "a reaction whose reverse is ruled out is ruled out too"
        if len(step.directions) > 1:
            return f"whatever the scaling, {self._all_of(step.directions)} allow fewer reactions"
        [(y, u)] = step.directions.items()
        what, sign = _quantity(u, self._label)
        down, up = ("lower", "raise")[::sign]
        return (
            f"{self._term(y, u)} leaves {what} unchanged, and no reaction left from "
            f"{show_complex(y)} can {down} it, so none can {up} it either"
        )

    def contradiction(
        self, directions: Mapping[Complex, Vector], excluded: Collection[Edge], two_way: bool
    ) -> str:
        if len(directions) > 1:
            return f"no one scaling of the species suits {self._all_of(directions)}"
        [(y, u)] = directions.items()
        what, sign = _quantity(u, self._label)
        term, source = self._term(y, u), show_complex(y)
        if len(u) == 1 and sign > 0 and not dot(u, y):
            return (
                f"{term} consumes {what}, which is not in its rate, and no mass-action reaction "
                "does that"
            )
        verb, more = ("lowers", "less") if sign > 0 else ("raises", "more")
        if len(u) == 1:
            verb = "consumes" if sign > 0 else "produces"
        needs = f"{term} {verb} {what}, so a reaction must lead from {source} to {more} of it"
        if targets := self._targets(y, u):
            barred = [(y, t) in excluded for t in targets]
            can = "can have its reverse" if two_way else "can lie on a cycle"
            if any(barred):
                can = "is allowed" if all(barred) else f"is allowed and {can}"
            return f"{needs}, but none of those (to {some(map(show_complex, targets), '; ')}) {can}"
        return (
            f"{needs}, but no {self._others} that holds only {some(self._species(y), most=8)} "
            f"has {more}"
        )

    def plain(self, directions: Mapping[Complex, Vector], two_way: bool) -> str:
        y, u = next(iter(directions.items()))
        if len(directions) == len(u) == 1 and min(u.values()) > 0 and not dot(u, y):
            return ""  # a species is used up at a rate that does not hold it
        origins = self._origins(y, u).removeprefix(" (from ").removesuffix(")")
        what = f"the effect of {origins}" if origins else self._term(y, u)
        kind = "each have their reverse" if two_way else "all lie on cycles"
        others = ", together with the rest," if len(directions) > 1 else ""
        return f"{what}{others} cannot be had from mass-action reactions that {kind}"

    def conclusion(self, directions: Mapping[Complex, Vector]) -> str:
        return f"no reactions are left that could give {self._all_of(directions)}"

    def _all_of(self, directions: Mapping[Complex, Vector]) -> str:
        if len(directions) == 1:
            return self._term(*next(iter(directions.items())))
        terms = some(f"{show_monomial(y)}{self._origins(y, u)}" for y, u in directions.items())
        return f"the {count(len(directions), 'term')} in {terms} together"

    def _term(self, y: Complex, u: Vector) -> str:
        if y not in self._terms:
            return f"the complex {show_complex(y)}, which has no term,"
        name = f"the term in {show_monomial(y)}" if y else "the constant term"
        return name + self._origins(y, u)

    def _origins(self, y: Complex, u: Vector) -> str:
        origins = self._terms[y].origins if y in self._terms else {}
        moving = [origin for origin, v in origins.items() if dot(u, v.items()) < 0]
        return f" (from {some(moving or origins)})" if origins else ""

    def _species(self, y: Complex) -> list[str]:
        return list(dict.fromkeys([*(s for s, _ in y), *_produced(self._terms.get(y))]))

    def _targets(self, y: Complex, u: Vector) -> list[Complex]:
        species = set(self._species(y))
        return [
            t for t in self._complexes if dot(u, t) < dot(u, y) and all(s in species for s, _ in t)
        ]


def _misfit(step: TermDirection, term: Term) -> tuple[bool, Rational]:
    return term.factor != step.factor, dot(step.u, term.vector.items())


def _produced(term: Term | None) -> Iterable[str]:
    return [s for s, c in term.vector.items() if c > 0] if term else []
