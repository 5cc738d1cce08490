"""A translation in words and in JSON."""

from collections import defaultdict
from collections.abc import Iterator

from sbml_wr.convert.result import Outcome
from sbml_wr.convert.verdict import Translation, Verdict
from sbml_wr.english import count, some
from sbml_wr.exact.complexes import Edge, show_complex, show_edge
from sbml_wr.exact.numbers import Rational, brief, exact_text, to_float
from sbml_wr.odes.fluxes.system import Flux, FluxSystem
from sbml_wr.results.certificate import Json
from sbml_wr.results.record import complex_record, edge_record
from sbml_wr.results.status import Status
from sbml_wr.results.summary import Message, Section

from .checks import nonnegative


def found(outcome: Outcome, answer: Translation) -> Message:
    network, system = answer.network, outcome.verdict.fluxes
    assert system
    size = f"{count(len(network.reactions), 'reaction')} and deficiency {network.deficiency}"
    if answer.unchanged:
        headline = "The written graph is already weakly reversible; nothing was changed"
        more = [f"It has {size}.", *_counting(outcome, system)]
    else:
        headline = f"A translated weakly reversible network exists, with {size}"
        more = [*_rescaling(answer), *_sharing(answer)]
    but = ", up to constant factors" if answer.rescaled or answer.shared else ""
    more.append(
        f"It keeps the model's rate laws{but}, so it is a generalized network, and the "
        "mass-action theorems do not carry over."
    )
    return Message(headline, more=(*more, *_gain(answer), *_values(system)))


def _counting(outcome: Outcome, system: FluxSystem) -> Iterator[str]:
    """Where the graph is not simply the file's list of arrows."""
    if outcome.loaded.model.rate_rules:
        yield "The gains and losses of the rate rules count as reactions."
    if any(f.backward and f.origin not in outcome.loaded.model.rate_rules for f in system.fluxes):
        yield "A rate that runs backward counts as a reaction of its own."
    if system.idle:
        yield "What has the rate zero is no part of the graph."


def _rescaling(answer: Translation) -> Iterator[str]:
    if rescaled := _rescaled_ids(answer):
        yield (
            f"It rescales {some(rescaled)}: the stoichiometry is multiplied by a factor, and the "
            "rate is divided by it."
        )


def _sharing(answer: Translation) -> Iterator[str]:
    if answer.shared:
        yield (
            f"To keep the complexes small, it shares the rate of {some(answer.shared)} among "
            "several reactions."
        )


def _gain(answer: Translation) -> Iterator[str]:
    if answer.network.deficiency == 0:
        yield "Every positive steady state balances the fluxes at each complex."
        return
    lower = (
        "" if answer.least_deficiency else f", but {answer.network.deficiency} may not be the least"
    )
    yield f"Deficiency 0 is impossible, with or without rescaling{lower}."
    yield (
        "A positive deficiency proves little: every model whose reactions can balance at positive "
        "rates has such a graph."
    )


def _values(system: FluxSystem) -> Iterator[str]:
    if system.reading.free:
        yield (
            "The graph has each direction in which a rate may run while the parameters keep their "
            "signs (zero, or no value, counts as positive). At values where a rate vanishes, a "
            "cycle may break."
        )


def scope(outcome: Outcome, complexes: str) -> list[str]:
    """What a refutation covers."""
    system, loaded = outcome.verdict.fluxes, outcome.loaded
    assert system
    values = "at these parameter values"
    if system.dormant or loaded.unknowns:
        values = "with every reaction that runs at some positive parameter values"
    elif loaded.varying:
        values += ", with every reaction that runs at some time"
    parts = [f"This covers {complexes}, {values}."]
    if system.taken_nonnegative:
        parts.append(
            f"It assumes {nonnegative(system)}, which the model was not shown to ensure. Below "
            "zero, the rates may change their signs."
        )
    return parts


def warnings(verdict: Verdict) -> list[str]:
    system = verdict.fluxes
    if not system or verdict.status is not Status.FOUND:
        return []
    found = [*system.warnings]
    if one_way := [a.label for a in system.assumptions if a.one_way]:
        found.append(
            "These rates are marked irreversible, and are assumed never to be negative, which "
            f"could not be proved: {some(one_way, most=8)}."
        )
    if two_way := [a.label for a in system.assumptions if not a.one_way]:
        found.append(
            "These rates are assumed to take both signs, which could not be proved: "
            f"{some(two_way, most=8)}."
        )
    if system.dormant:
        found.append(
            "The graph counts directions in which no rate runs at the present values: "
            f"{some(map(_name, system.dormant))}."
        )
    return found


def notes(answer: Translation) -> list[str]:
    """Paragraphs for the written file."""
    but = ", up to constant factors" if answer.rescaled or answer.shared else ""
    paragraphs = [
        f"The rate laws are the original ones{but}, so this is a generalized network, to which the "
        "theorems on mass action do not apply."
    ]
    if answer.unchanged:
        paragraphs.append("The written graph was already weakly reversible, and is kept.")
    if answer.shared:
        paragraphs.append(
            "Each of these reactions became several, whose changes add up to its own: "
            f"{', '.join(answer.shared)}."
        )
    alone = (flux for flux in answer.rescaled if answer.share(flux) == 1)
    if scales := [f"{_name(flux)} by {exact_text(flux.scale)}" for flux in alone]:
        paragraphs.append(
            "These reactions were rescaled, which multiplies the stoichiometry and divides the "
            f"rate: {', '.join(scales)}."
        )
    return paragraphs


def reactions(answer: Translation) -> Section:
    origins: dict[Edge, list[str]] = defaultdict(list)
    for flux, edge in answer.placement:
        share = answer.share(flux)
        origins[edge].append(_name(flux) if share == 1 else f"{_short(share)} of {_name(flux)}")
    lines = [f"{show_edge(edge)} ; {', '.join(own)}" for edge, own in origins.items()]
    return Section("Reactions, and whose rates they carry", lines)


def sections(outcome: Outcome) -> list[Section]:
    """Those that follow the reactions."""
    if not isinstance(answer := outcome.answer, Translation):
        return []
    title = "Added to both sides of the written reactions"
    if answer.rescaled:
        title = "Factors of the rescaled reactions, and what was then added to both sides"
    changes = [f"{_name(f)}: {text}" for f, e in answer.placement if (text := change_of(f, e))]
    return [Section(title, changes)]


def change_of(flux: Flux, edge: Edge) -> str:
    """Such as "times 2, + A - B". It is empty for a reaction that stays as written."""
    parts = [] if flux.scale == 1 else [f"times {exact_text(flux.scale)}"]
    if (added := flux.added(edge)) is None:
        parts.append("written anew, with its true change of amounts")
    elif added:
        terms = sorted(added, key=lambda term: term[1] < 0)
        signed = (f"{'+' if n > 0 else '-'} {show_complex(((s, max(n, -n)),))}" for s, n in terms)
        parts.append(" ".join(signed))
    return ", ".join(parts)


def _short(share: Rational) -> str:
    return str(share) if share.denominator < 100 else brief(share)


def _name(flux: Flux) -> str:
    return f"{flux.origin} (backward)" if flux.backward else flux.origin


def _rescaled_ids(answer: Translation) -> list[str]:
    return list(dict.fromkeys(flux.origin for flux in answer.rescaled))


def record(answer: Translation) -> Json:
    return {
        "unchanged": answer.unchanged,
        "rescaled": _rescaled_ids(answer),
        "shared": answer.shared,
        "least_deficiency": answer.least_deficiency,
        "fluxes": [_flux_record(flux, edge, answer.share(flux)) for flux, edge in answer.placement],
    }


def _flux_record(flux: Flux, edge: Edge, share: Rational) -> Json:
    added = flux.added(edge)
    return {
        "origin": flux.origin,
        "backward": flux.backward,
        **edge_record(edge),
        "scale": to_float(flux.scale),
        "share": to_float(share),
        "added": None if added is None else complex_record(added),
    }
