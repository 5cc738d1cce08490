"""Tries the relations in order, and says what each attempt proves."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..domain.answer import Realization, Refutation, Relation, Round, Status, Translation
from ..domain.formula import show
from ..domain.options import Options
from ..domain.system import KineticSystem
from ..domain.wording import some
from ..errors import InputError, LimitReached, Unsupported
from ..formats.typed.crn import parse_complex, parse_edges
from ..kinetics.extraction import Dynamics, extract, free_symbols
from ..kinetics.fluxes import find_fluxes
from ..kinetics.scope import Scope
from ..proof.certificate import Claim
from ..proof.reasons import Reason, mass_action_reason, translation_reason
from ..realization.search import Search
from ..solvers.solver import Solver
from ..translation.search import find_translation, refute_translation
from . import claims
from .model import KineticModel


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
            if verdict.status in (Status.FOUND, Status.UNDECIDED):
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
            why = (
                "the terms of the ODEs cannot each be realized on one common graph, as all "
                "positive parameter values would need. One does exist at the present values"
            )
            return Verdict(relation, Status.NONE, Reason(why), remedy="Drop --keep-parameters.")
        return self._at_these_values(relation, self.options)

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
            reason = mass_action_reason(answer.steps, system, label, complexes)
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
        warnings = (warning,) if vanishing else ()
        return Verdict(relation, Status.FOUND, None, answer, system, claim, warnings=warnings)

    def _kept(self, verdict: Verdict, dynamics: Dynamics, free: set[str], volumes: bool) -> Verdict:
        warnings = list(verdict.warnings)
        if not volumes:
            warnings.append("The network holds only for the present sizes of the compartments.")
        if dynamics.fixed:
            warnings.append(f"Orders of reaction cannot stay free: {some(dynamics.fixed)}.")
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
            warnings = (*system.warnings, *assumed)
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
        return Verdict(relation, Status.NONE, reason, answer, None, claim)
