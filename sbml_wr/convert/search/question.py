"""The question that each relation is asked: a model, the options, and a solver."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from sbml_wr.english import some
from sbml_wr.errors import InputError
from sbml_wr.exact.complexes import Complex, Edge, make_complex
from sbml_wr.formats.typed.complexes import parse_complex, parse_edges
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.model.definition import Model
from sbml_wr.model.options import Options
from sbml_wr.realization.result import Round
from sbml_wr.solvers.solver import Solver


@dataclass(frozen=True)
class Question:
    loaded: LoadedModel
    options: Options
    solver: Solver
    rounds: list[Round] = field(default_factory=list)  # each search appends its own


def ask(loaded: LoadedModel, options: Options) -> Question:
    """The clock of the time limit starts here."""
    return Question(loaded, options, Solver(options.solver, options.time_limit))


def added_complexes(texts: Iterable[str], model: Model, species: Sequence[str]) -> list[Complex]:
    added = []
    for text in texts:
        with _blaming("--add-complex", text):
            added.append(_by_ids(parse_complex(text), model, species))
    return added


def excluded_reactions(texts: Iterable[str], model: Model, species: Sequence[str]) -> list[Edge]:
    excluded = []
    for text in texts:
        with _blaming("--exclude", text):
            for a, b in parse_edges(text):
                excluded.append((_by_ids(a, model, species), _by_ids(b, model, species)))
    return excluded


def _by_ids(y: Complex, model: Model, species: Sequence[str]) -> Complex:
    """A species can also go by its name, such as ERK-P, if no other has that."""
    counts = {}
    for word, n in y:
        ids = (
            [word] if word in species else [s for s in species if model.quantities[s].name == word]
        )
        if len(ids) != 1:
            known = some(species, most=12)
            raise InputError(f"{word} is none of the species that change ({known})")
        counts[ids[0]] = n
    return make_complex(counts)


@contextmanager
def _blaming(flag: str, text: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{flag} {text!r}: {error}.") from None
