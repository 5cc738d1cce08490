"""Tries the relations in order, and says what each attempt proves."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from ..domain.answer import Realization, Refutation, Relation, Round, Status, Translation
from ..domain.formula import show
from ..domain.numbers import brief
from ..domain.options import Options
from ..domain.system import KineticSystem
from ..domain.wording import some
from ..errors import InputError, LimitReached, Unsupported
from ..formats.typed.crn import parse_complex, parse_edges
from ..kinetics.extraction import Dynamics, extract, free_symbols, stoichiometric_symbols
from ..kinetics.fluxes import find_fluxes
from ..kinetics.scope import Scope
from ..kinetics.variation import at_other_values
from ..proof.certificate import Claim
from ..proof.reasons import Reason, mass_action_reason, translation_reason
from ..realization.loop import TWO_WAY
from ..realization.search import Search
from ..solvers.solver import Solver
from ..translation.search import find_translation, refute_translation
from . import claims
from .model import KineticModel

_ZERO_AT_START = "Some rates are zero at the start, and the graph counts their reactions."


@dataclass(frozen=True)
class Verdict:
    """The end of the attempt at one relation."""

    relation: Relation
    status: Status
    reason: Reason | None = None  # unless it is found
    answer: Realization | Translation | Refutation | None = None
    system: KineticSystem | None = None
    claim: Claim | None = None
    free: frozenset[str] = frozenset()  # the parameters for whose every value the answer holds
    warnings: tuple[str, ...] = ()
    remedy: str = ""  # the next option, where the cause dictates it


class Decision:
    def __init__(self, model: KineticModel, options: Options) -> None:
        self.model, self.options = model, options
        self.solver = Solver(options.solver, options.time_limit)
        self.rounds: list[Round] = []

    def verdicts(self) -> Iterator[Verdict]:
        """The last one stands: to rule out a weaker relation is to rule out the stronger."""
        for relation in map(Relation, ("equivalent", *self.options.allow)):
            attempt = self._translated if relation is Relation.TRANSLATED else self._mass_action
            try:
                verdict = attempt(relation)
            except Unsupported as obstacle:
                verdict = Verdict(relation, Status.UNSUPPORTED, Reason(str(obstacle)))
            except LimitReached as limit:
                verdict = Verdict(relation, Status.UNDECIDED, Reason(str(limit)))
            yield verdict
            at_a_limit = verdict.status is Status.UNDECIDED and not verdict.remedy
            if verdict.status is Status.FOUND or at_a_limit:
                return

    def structures(self, densest: Verdict) -> Iterator[Verdict]:
        """A verdict for each structure inside the densest, or that one alone if it found none."""
        relation, system = densest.relation, densest.system
        if densest.status is not Status.FOUND or system is None:
            yield densest
            return
        try:
            for answer in self._search(system, relation, self.options).every():
                claim = claims.realized(relation, self.options, answer, system)
                yield replace(densest, answer=answer, claim=claim)
        except LimitReached as limit:
            yield Verdict(relation, Status.UNDECIDED, Reason(f"{limit} The list is not complete."))

    def _search(self, system: KineticSystem, relation: Relation, options: Options) -> Search:
        added, excluded = [], []
        for flag, texts in (("--add-complex", options.add_complex), ("--exclude", options.exclude)):
            for text in texts:
                try:
                    edges = parse_edges(text) if flag == "--exclude" else []
                    complexes = [y for edge in edges for y in edge] or [parse_complex(text)]
                    if unknown := {s for y in complexes for s, _ in y} - set(system.species):
                        known = some(system.species, most=12)
                        raise InputError(
                            f"{min(unknown)} is none of the species that change ({known})"
                        )
                except InputError as error:
                    raise InputError(f"{flag} {text!r}: {error}.") from None
                excluded += edges
                added += [] if edges else complexes
        conjugate = relation is Relation.CONJUGATE
        return Search(system, options, self.solver, conjugate, added, excluded, self.rounds)

    def _mass_action(self, relation: Relation) -> Verdict:
        plain = self.model._dynamics
        if self.options.keep_parameters and plain.system:
            for volumes in (True, False):
                free = free_symbols(self.model._model, volumes)
                dynamics = extract(Scope(self.model._model), free, plain.variables)
                if verdict := self._symbolic(relation, dynamics, self.options):
                    return self._kept(verdict, dynamics, free, volumes)
            exists = Options(
                require=self.options.require,
                complexes=self.options.complexes,
                add_complex=self.options.add_complex,
                exclude=self.options.exclude,
            )
            numeric = self._at_these_values(relation, exists)
            if numeric.status is not Status.FOUND:
                return numeric
            return self._not_for_all_values(relation, dynamics, exists)
        verdict = self._at_these_values(relation, self.options)
        idle = [law.id for law in plain.laws if law.idle and not law.is_rule]
        return replace(verdict, warnings=(*verdict.warnings, *self._left_out(idle)))

    def _not_for_all_values(self, relation: Relation, free: Dynamics, options: Options) -> Verdict:
        """Terms that fail one by one prove nothing. Values at which there is no network do."""
        remedy = "One does exist at the present values: drop --keep-parameters."
        for values, system in at_other_values(self.model._model, free):
            if isinstance(self._search(system, relation, options).best(), Refutation):
                where = some(f"{id} = {brief(value)}" for id, value in values.items())
                return Verdict(
                    relation, Status.NONE, Reason(f"there is none at {where}"), remedy=remedy
                )
        why = (
            "The terms of the ODEs cannot each be realized on one common graph, which is how "
            "--keep-parameters searches, but no values were found at which there is none."
        )
        return Verdict(relation, Status.UNDECIDED, Reason(why), remedy=remedy)

    def _left_out(self, idle: Sequence[str]) -> list[str]:
        hint = " --keep-parameters keeps them." * (not self.options.keep_parameters)
        warning = f"Left out, because their rate is zero at these values: {some(idle)}.{hint}"
        return [warning] * bool(idle)

    def _at_these_values(self, relation: Relation, options: Options) -> Verdict:
        plain, frozen = self.model._dynamics, None
        if plain.system is None or plain.system.atoms:
            if not options.balanced and (verdict := self._symbolic(relation, plain, options)):
                return verdict
            options = replace(options, objective="dense", core=False)
        if (frozen := self.model._frozen) is None or not frozen.terms:
            idle = (
                "its ODEs are zero at the start" if frozen else "a rate has no value at the start"
            )
            raise Unsupported(some(plain.obstacles, "; ", 8) or idle)
        verdict = self._solve(relation, frozen, options)
        if verdict.status is Status.FOUND and (plain.system is None or plain.system.atoms):
            return self._only_frozen(relation)
        return verdict

    def _symbolic(self, relation: Relation, dynamics: Dynamics, options: Options) -> Verdict | None:
        """A realization for all values of the factors that stay formulas, if one is found."""
        system = dynamics.system
        if not (system and system.terms and all(a.nonnegative for a in system.atoms.values())):
            return None
        answer = self._search(system, relation, options).best()
        return self._found(relation, system, answer) if isinstance(answer, Realization) else None

    def _solve(self, relation: Relation, system: KineticSystem, options: Options) -> Verdict:
        search = self._search(system, relation, options)
        answer = search.best()
        if isinstance(answer, Realization):
            return self._found(relation, system, answer)
        reason = Reason(answer.reason)
        if answer.steps:
            label, complexes = self.model._model.label, answer.complexes or system.sources
            two_way = options.require in TWO_WAY
            reason = mass_action_reason(
                answer.steps, system, label, complexes, search.excluded, two_way
            )
        claim = claims.refuted(relation, options, answer, search.excluded)
        return Verdict(relation, Status.NONE, reason, answer, system, claim)

    def _found(self, relation: Relation, system: KineticSystem, answer: Realization) -> Verdict:
        vanishing = [
            show(atom.formula, 60)
            for atom in system.atoms.values()
            if atom.value == 0 or (atom.changes and atom.can_vanish)
        ]
        warning = (
            f"{some(vanishing)} can be zero. Reactions then stop, and weak reversibility may end."
        )
        claim = claims.realized(relation, self.options, answer, system)
        warnings: tuple[str, ...] = (warning,) if vanishing else ()
        if claim is None:
            warnings += (_ZERO_AT_START,)
        return Verdict(relation, Status.FOUND, None, answer, system, claim, warnings=warnings)

    def _kept(self, verdict: Verdict, dynamics: Dynamics, free: set[str], volumes: bool) -> Verdict:
        warnings = list(verdict.warnings)
        if not volumes:
            warnings.append("The network holds only for the present sizes of the compartments.")
        if dynamics.fixed:
            warnings.append(f"Orders of reaction cannot stay free: {some(dynamics.fixed)}.")
        warnings += _fixed_stoichiometries(set(stoichiometric_symbols(self.model._model)) - free)
        return replace(verdict, free=frozenset(free) - {*dynamics.fixed}, warnings=(*warnings,))

    def _only_frozen(self, relation: Relation) -> Verdict:
        model = self.model
        what = some(model.obstacles, "; ") or f"{some(model._varying)} changes during a run"
        why = f"{what}. There is a network at the initial values, but none was found for all times"
        remedy = "Try --ignore-events for the network at the initial values."
        if model._without_events()._varying:
            remedy = (
                "Time changes the rates, so --ignore-events will not do: try --allow translated."
            )
        return Verdict(relation, Status.UNSUPPORTED, Reason(why), remedy=remedy)

    def _translated(self, relation: Relation) -> Verdict:
        model = self.model._model
        # A reaction whose parameter is zero now must stay, if the parameter is to.
        zeros = [id for id in free_symbols(model, False) if model.quantities[id].value == 0]
        free = zeros if self.options.keep_parameters else []
        system = find_fluxes(Scope(model), True, free)
        answer = find_translation(system, self.solver)
        provable = not free or len(system.fluxes) == len(getattr(self.model._fluxes, "fluxes", ()))
        if isinstance(answer, Translation):
            assumed = (
                f"Its sign could not be established, so it is assumed that {a}."
                for a in system.assumptions
            )
            claim = claims.translated(answer) if provable else None
            warnings = (*system.warnings, *assumed, *self._left_out(system.idle))
            if self.options.keep_parameters:
                warnings += _fixed_stoichiometries(stoichiometric_symbols(model))
            if not provable:
                warnings += (_ZERO_AT_START,)
            return Verdict(relation, Status.FOUND, None, answer, None, claim, warnings=warnings)
        if system.assumptions:
            cautious = find_fluxes(Scope(model), False, free)
            if (proved := refute_translation(cautious, self.solver)) is None:
                marked = [a for a in system.assumptions if a not in cautious.assumptions]
                raise LimitReached(
                    f"There is none if {some(marked, '; ')}; but that could not be proved."
                )
            system, answer = cautious, proved
        reason = translation_reason(answer.steps[-1], system, model.label)
        claim = claims.refuted(relation, self.options, answer, ()) if provable else None
        warnings = (*self._left_out(system.idle),)
        return Verdict(relation, Status.NONE, reason, answer, None, claim, warnings=warnings)


def _fixed_stoichiometries(ids: Collection[str]) -> tuple[str, ...]:
    return (f"Stoichiometries keep their present values: {some(sorted(ids))}.",) * bool(ids)
