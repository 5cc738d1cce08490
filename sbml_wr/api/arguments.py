"""What the public functions share: checked keywords, and the seconds that each stage takes."""

import gc
import os
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import fields
from functools import wraps
from inspect import signature
from typing import TYPE_CHECKING, Any, ParamSpec, TypeAlias, TypeVar

from sbml_wr import progress
from sbml_wr.english import some
from sbml_wr.errors import InputError
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.model.options import Options

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

FileName: TypeAlias = str | os.PathLike[str]

P = ParamSpec("P")
R = TypeVar("R")

_DOING = {
    "read": "Reading the model",
    "solve": "Searching",
    "long_run": "Proving the long run",
    "steady_states": "Solving for the steady states",
    "behaviour": "Putting the facts together",
    "write": "Writing the network and comparing its ODEs",
    "verify": "Simulating",
}


def checks_keywords(function: Callable[P, R]) -> Callable[P, R]:
    """A wrong call raises InputError, as promised, and not Python's TypeError."""
    known = signature(function).parameters

    @wraps(function)
    def checked(*args: P.args, **keywords: P.kwargs) -> R:
        if unknown := keywords.keys() - known:
            options = (name for name, p in known.items() if p.kind is p.KEYWORD_ONLY)
            raise InputError(f"{min(unknown)} is no option. These are: {', '.join(options)}.")
        return function(*args, **keywords)

    return checked


def chosen(
    loaded: LoadedModel, species: Sequence[str] | str | None, changing: Sequence[str] = ()
) -> tuple[str, ...]:
    """Find the ids of the species that the user wants to see. Names will do too."""
    quantities, names = loaded.model.quantities, [species] if isinstance(species, str) else species
    known = [*(changing or loaded.species), *loaded.model.assignment_rules] if names else []
    ids = {quantities[id].name: id for id in known} | {id: id for id in known}
    if unknown := [name for name in names or () if name not in ids]:
        raise InputError(
            f"{unknown[0]} is no species that changes. There are {some(known, most=12)}."
        )
    return tuple(ids[name] for name in names or ())


def axes(ax: "Axes | None") -> "Axes":
    """Give the user's axes, or new ones."""
    if ax is None:
        from matplotlib.pyplot import subplots

        return subplots(layout="constrained")[1]
    return ax


def data_frame(rows: Sequence[Mapping[str, Any]], index: str | None = None) -> "pandas.DataFrame":
    import pandas

    frame = pandas.DataFrame(rows)
    return frame.set_index(index) if index and rows else frame


def options_among(arguments: Mapping[str, Any]) -> Options:
    """From a function's `locals()`."""
    return Options(**{f.name: arguments[f.name] for f in fields(Options) if f.name in arguments})


@contextmanager
def timed(seconds: dict[str, float | None], stage: str) -> Iterator[None]:
    """Also names the stage for the display of progress."""
    start = time.perf_counter()
    try:
        with rare_collections(100_000), progress.stage(_DOING[stage]):
            yield
    finally:
        seconds[stage] = round(time.perf_counter() - start, 6)


@contextmanager
def rare_collections(objects: int) -> Iterator[None]:
    """Collect garbage only after so many new objects. It takes a sixth of the time otherwise."""
    thresholds = gc.get_threshold()
    if thresholds[0]:
        gc.set_threshold(max(objects, thresholds[0]))
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
