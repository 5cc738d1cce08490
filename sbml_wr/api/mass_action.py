"""The attempt at a mass-action network: an equivalent or a conjugate one."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..domain.answer import Realization, Refutation, Relation, Round, Status
from ..domain.formula import show
from ..domain.numbers import brief
from ..domain.options import Options
from ..domain.system import KineticSystem
from ..domain.wording import some
from ..errors import InputError, Unsupported
from ..formats.typed.crn import parse_complex, parse_edges
from ..kinetics.extraction import Dynamics, extract, free_symbols, stoichiometric_symbols
from ..kinetics.scope import Scope
from ..kinetics.variation import at_other_values
from ..proof.reasons import Reason, mass_action_reason
from ..realization.loop import TWO_WAY
from ..realization.search import Search
from ..solvers.solver import Solver
from . import claims
from .model import KineticModel
from .verdict import ZERO_AT_START, Verdict, fixed_stoichiometries, left_out


@dataclass(frozen=True)
class MassActionAttempt:
    model: KineticModel
    options: Options
    solver: Solver
    relation: Relation
    rounds: list[Round]  # each search appends its own

    def verdict(self) -> Verdict:
        plain = self.model._dynamics
        if self.options.keep_parameters and plain.system:
            for volumes in (True, False):
                free = free_symbols(self.model._model, volumes)
                dynamics = extract(Scope(self.model._model), free, plain.variables)
                if verdict := self._symbolic(dynamics, self.options):
                    return self._kept(verdict, dynamics, free, volumes)
            exists = Options(
                require=self.options.require,
                complexes=self.options.complexes,
                add_complex=self.options.add_complex,
                exclude=self.options.exclude,
            )
            numeric = self._at_these_values(exists)
            if numeric.status is not Status.FOUND:
                return numeric
            return self._not_for_all_values(dynamics, exists)
        verdict = self._at_these_values(self.options)
        idle = [law.id for law in plain.laws if law.idle and not law.is_rule]
        return replace(verdict, warnings=(*verdict.warnings, *left_out(idle, self.options)))

    def structures(self, densest: Verdict, system: KineticSystem) -> Iterator[Verdict]:
        for answer in self._search(system, self.options).every():
            claim = claims.realized(self.relation, self.options, answer, system)
            yield replace(densest, answer=answer, claim=claim)

    def _not_for_all_values(self, free: Dynamics, options: Options) -> Verdict:
        """Terms that fail one by one prove nothing. Values at which there is no network do."""
        remedy = "One does exist at the present values: drop --keep-parameters."
        for values, system in at_other_values(self.model._model, free):
            if isinstance(self._search(system, options).best(), Refutation):
                where = some(f"{id} = {brief(value)}" for id, value in values.items())
                return Verdict(
                    self.relation, Status.NONE, Reason(f"there is none at {where}"), remedy=remedy
                )
        why = (
            "The terms of the ODEs cannot each be realized on one common graph, which is how "
            "--keep-parameters searches, but no values were found at which there is none."
        )
        return Verdict(self.relation, Status.UNDECIDED, Reason(why), remedy=remedy)

    def _at_these_values(self, options: Options) -> Verdict:
        plain = self.model._dynamics
        if plain.system is None or plain.system.atoms:
            if not options.balanced and (verdict := self._symbolic(plain, options)):
                return verdict
            options = replace(options, objective="dense", core=False)
        if (frozen := self.model._frozen) is None or not frozen.terms:
            idle = (
                "its ODEs are zero at the start" if frozen else "a rate has no value at the start"
            )
            raise Unsupported(some(plain.obstacles, "; ", 8) or idle)
        verdict = self._solve(frozen, options)
        if verdict.status is Status.FOUND and (plain.system is None or plain.system.atoms):
            return self._only_frozen()
        return verdict

    def _symbolic(self, dynamics: Dynamics, options: Options) -> Verdict | None:
        """A realization for all values of the factors that stay formulas, if one is found."""
        system = dynamics.system
        if not (system and system.terms and all(a.nonnegative for a in system.atoms.values())):
            return None
        answer = self._search(system, options).best()
        return self._found(system, answer) if isinstance(answer, Realization) else None

    def _solve(self, system: KineticSystem, options: Options) -> Verdict:
        search = self._search(system, options)
        answer = search.best()
        if isinstance(answer, Realization):
            return self._found(system, answer)
        reason = Reason(answer.reason)
        if answer.steps:
            label, complexes = self.model._model.label, answer.complexes or system.sources
            two_way = options.require in TWO_WAY
            reason = mass_action_reason(
                answer.steps, system, label, complexes, search.excluded, two_way
            )
        claim = claims.refuted(self.relation, options, answer, search.excluded)
        return Verdict(self.relation, Status.NONE, reason, answer, system, claim)

    def _found(self, system: KineticSystem, answer: Realization) -> Verdict:
        vanishing = [
            show(atom.formula, 60)
            for atom in system.atoms.values()
            if atom.value == 0 or (atom.changes and atom.can_vanish)
        ]
        warning = (
            f"{some(vanishing)} can be zero. Reactions then stop, and weak reversibility may end."
        )
        claim = claims.realized(self.relation, self.options, answer, system)
        warnings: tuple[str, ...] = (warning,) if vanishing else ()
        if claim is None:
            warnings += (ZERO_AT_START,)
        return Verdict(self.relation, Status.FOUND, None, answer, system, claim, warnings=warnings)

    def _kept(self, verdict: Verdict, dynamics: Dynamics, free: set[str], volumes: bool) -> Verdict:
        warnings = list(verdict.warnings)
        if not volumes:
            warnings.append("The network holds only for the present sizes of the compartments.")
        if dynamics.fixed:
            warnings.append(f"Orders of reaction cannot stay free: {some(dynamics.fixed)}.")
        warnings += fixed_stoichiometries(set(stoichiometric_symbols(self.model._model)) - free)
        return replace(verdict, free=frozenset(free) - {*dynamics.fixed}, warnings=(*warnings,))

    def _only_frozen(self) -> Verdict:
        model = self.model
        what = some(model.obstacles, "; ") or f"{some(model._varying)} changes during a run"
        why = f"{what}. There is a network at the initial values, but none was found for all times"
        remedy = "Try --ignore-events for the network at the initial values."
        if model._without_events()._varying:
            remedy = (
                "Time changes the rates, so --ignore-events will not do: try --allow translated."
            )
        return Verdict(self.relation, Status.UNSUPPORTED, Reason(why), remedy=remedy)

    def _search(self, system: KineticSystem, options: Options) -> Search:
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
        conjugate = self.relation is Relation.CONJUGATE
        return Search(system, options, self.solver, conjugate, added, excluded, self.rounds)
