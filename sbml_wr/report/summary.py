"""Results and models as plain lines. The terminal and the pages share these sections."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..api.model import KineticModel
from ..api.result import Result
from ..domain.answer import Relation, Round, Translation
from ..domain.complexes import Edge, show_complex, show_edge, show_monomial, show_sum
from ..domain.formula import show
from ..domain.network import Network, show_counts
from ..domain.numbers import brief
from ..domain.wording import count, some
from ..theory.generalized import Generalized


class Section(NamedTuple):
    title: str
    lines: Sequence[str]


def summary(result: Result, most: int | None = 30) -> str:
    """`most` lines of each list are shown."""
    head = [f"{result.status}: {result.message}", *(f"{k + ':':8}{v}" for k, v in facts(result))]
    kinds = {"theorem": "Theorems that apply", "conjecture": "Conjectures, not proved"}
    named = [
        Section(
            title,
            [s.name + " (numerical)" * s.numerical for s in result.theorems if s.kind == kind],
        )
        for kind, title in kinds.items()
    ]
    tail = [f"{title}{_when(result)}: {'; '.join(lines)}" for title, lines in named if lines]
    tail += [f"Warning: {warning}" for warning in result.warnings]
    return "\n".join([*head, *_listed(sections(result), most), *tail])


def structure(number: int, result: Result) -> str:
    """One network of an enumeration."""
    assert result.network
    lines = [*_scaling(result).lines, *reactions(result).lines]
    return "\n  ".join([f"Network {number}: {show_counts(result.network.counts())}", *lines])


def facts(result: Result) -> Iterator[tuple[str, str]]:
    if before := result.before:
        yield "Before", f"{show_counts(before.counts())}; {_shape(result, before)}"
    if result.network:
        yield "After", show_counts(result.network.counts())
    if output := result._output:
        method = output.comparison.method
        odes = f"The ODEs match in their {method}." if method else "The ODEs were not compared."
        simulated = result.verification
        yield "Check", f"{odes} {'Not simulated.' if simulated is None else simulated.message}"


def sections(result: Result) -> list[Section]:
    found = [
        Section("Proof", result.reason.steps if result.reason else ()),
        _scaling(result),
        reactions(result),
        Section(
            "Core reactions, which every realization on the candidate complexes has",
            [] if result.core is None else [*map(show_edge, result.core)] or ["none"],
        ),
        *(_generalized(result.generalized) if result.generalized else ()),
        Section(
            "Conserved amounts" + " of the unscaled species" * bool(result.scaling) + _when(result),
            [show_sum((n, s) for s, n in law.items()) for law in result.conservation_laws],
        ),
    ]
    return [section for section in found if section.lines]


def reactions(result: Result) -> Section:
    if isinstance(answer := result._answer, Translation):
        origins: dict[Edge, list[str]] = defaultdict(list)
        for flux, edge in answer.placement:
            origins[edge].append(flux.origin + " (backward)" * flux.backward)
        lines = [f"{show_edge(edge)} ; {', '.join(own)}" for edge, own in origins.items()]
        return Section("Reactions, and whose rates they carry", lines)
    system = result._verdicts[-1].system
    title = "Reactions, and rate constants for amounts"
    if result.relation is Relation.CONJUGATE:
        title += " of the scaled species"
    elif answer and system and system.atoms:
        rates = answer.coefficients.items()
        return Section(title, [f"{show_edge(e)} ; {show(system.formula(k))}" for e, k in rates])
    title += ", at the start" * bool(system and system.atoms)
    return Section(title, str(result.network or "").splitlines())


def rounds(passes: Sequence[Round]) -> Iterator[str]:
    stage, number = "", 0
    for this in passes:
        if this.stage != stage:
            stage, number = this.stage, 0
            yield f"Rounds ({stage}):"
        number += 1
        if this.edges is None:
            yield f"  {number}. no realization is left"
            continue
        components = count(this.strong_components, "strong component")
        removed = f": {some(map(show_edge, this.removed), '; ', 20)}" if this.removed else ""
        edges = count(this.edges, "edge")
        yield f"  {number}. {edges}, {components}, {len(this.removed)} removed{removed}"


def inspection(model: KineticModel) -> str:
    dynamics, label = model._dynamics, model._model.label
    title = " ".join(filter(None, [model.id, model.name and f"({model.name})"]))
    lines = [f"{title}: {model.kinetics} kinetics, {len(model.species)} species that change"]
    if network := model._network:
        shape = "weakly reversible" if network.weakly_reversible else "not weakly reversible"
        written = dynamics.system and dynamics.system.mass_action
        kind = "as written" if written else "canonical"
        lines.append(f"Network ({kind}): {show_counts(network.counts())}; {shape}")
    if model._model.events:
        lines.append(f"Events: {len(model._model.events)}")
    rates = [
        f"{'rate rule of ' * law.is_rule}{law.id}: {law.kind}"
        + ("" if law.formula is None else f", {show(law.formula)}")
        for law in dynamics.laws
    ]
    listed = [
        Section("Species", [label(s) for s in model.species if label(s) != s]),
        Section("ODEs, in amounts", [f"{s}' = {side}" for s, side in model.odes.items()]),
        Section("Held constant", [f"{label(s)} = {brief(n)}" for s, n in dynamics.held.items()]),
        Section("Changed by events or time, and shown at the initial value", model._varying),
        Section("Rates", rates),
        Section("Obstacles", model.obstacles),
    ]
    warnings = [f"Warning: {warning}" for warning in model.warnings]
    return "\n".join([*lines, *_listed(listed, None), *warnings])


def _listed(found: list[Section], most: int | None) -> Iterator[str]:
    for title, lines in found:
        if lines:
            yield f"{title}:"
            yield from (f"  {line}" for line in lines[:most])
            if most and len(lines) > most:
                yield f"  ... and {len(lines) - most} more (--verbose lists all)"


def _scaling(result: Result) -> Section:
    factors = (result.scaling or {}).items()
    ids = result._output.rewritten.carriers if result._output else {}
    lines = [f"{ids.get(s, s + '_scaled')} = {brief(d)} * {s}" for s, d in factors if d != 1]
    return Section("Scaled species, which the reactions below call by their plain ids", lines)


def _when(result: Result) -> str:
    return ", between events" if result.network and result.model._jumps else ""


def _shape(result: Result, before: Network) -> str:
    if result.already_weakly_reversible:
        return "already weakly reversible"
    shape = "weakly reversible" if before.weakly_reversible else "not weakly reversible"
    system = result.model._dynamics.system
    if before.rates is None:
        return f"the written graph, {shape}"
    return shape if system and system.mass_action else f"the canonical network, {shape}"


def _generalized(general: Generalized) -> Iterator[Section]:
    deficiency = general.kinetic_deficiency
    title = f"one at each vertex; kinetic-order deficiency {deficiency}"
    if deficiency is None:
        title = "more than one at some vertex, so there is no kinetic-order deficiency"
    kinetic = general.kinetic_complexes.items()
    lines = [f"{show_complex(y)} : {' | '.join(map(show_complex, own))}" for y, own in kinetic]
    yield Section(f"Kinetic complexes ({title})", lines)
    if states := general.steady_states:
        free = [s for s, (_, y) in states.items() if y == ((s, 1),)]
        lines = [
            f"{s} = {c:.6g}" + f"*{show_monomial(y)}" * bool(y)
            for s, (c, y) in states.items()
            if s not in free
        ]
        which = f", for any positive {some(free, most=12)}" if free else ""
        yield Section(f"All positive steady states, in amounts{which}", lines)
