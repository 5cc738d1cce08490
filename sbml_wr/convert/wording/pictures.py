"""The graphs of a model before and after its conversion."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from sbml_wr.convert.result import Outcome
from sbml_wr.convert.verdict import Translation
from sbml_wr.errors import InputError
from sbml_wr.model.network import Network
from sbml_wr.results.drawing.pictures import _LONGEST_NOTE, Picture, written_picture

from .reasons import reason_of
from .translation import change_of


def pictures_of(outcome: Outcome) -> dict[str, Picture]:
    """The graphs "before" and "after", as far as the result has them."""
    before, after, label = outcome.before, outcome.network, outcome.loaded.model.label
    if before and isinstance(outcome.answer, Translation):
        return _shifted(before, outcome.answer, label)
    old, new = (set(network.reactions) if network else set() for network in (before, after))
    pictures = {}
    marked = reason.complexes if (reason := reason_of(outcome)) else ()
    if before:
        shown = tuple(dict.fromkeys([*before.complexes, *marked]))
        whole = Network(before.species, shown, before.reactions, before.rates)
        pictures["before"] = Picture(whole, old - new if after else (), "removed", marked, label)
    elif written := written_picture(outcome.loaded):
        pictures["before"] = written
    if after:
        pictures["after"] = Picture(after, new - old, "new", (), label)
    return pictures


def picture_of(outcome: Outcome, which: str | None = None) -> Picture:
    pictures = pictures_of(outcome)
    if (which := which or next(reversed(pictures), "after")) not in pictures:
        raise InputError(f"This result has no graph {which!r} to draw.")
    return pictures[which]


def _shifted(
    before: Network, answer: Translation, label: Callable[[str], str]
) -> dict[str, Picture]:
    """A translation moves reactions, each to one edge or several. It removes none."""
    moved, changes = set(), defaultdict(set)
    for flux, edge in answer.placement:
        if change := change_of(flux, edge):
            moved.add(flux.written)
            changes[edge].add(change)
    notes = {edge: " | ".join(sorted(own)) for edge, own in changes.items()}
    notes = {edge: note for edge, note in notes.items() if len(note) <= _LONGEST_NOTE}
    old = Picture(before, moved, "shifted", (), label)
    new = replace(old, network=answer.network, changed=set(changes), notes=notes)
    return {"before": old, "after": new}
