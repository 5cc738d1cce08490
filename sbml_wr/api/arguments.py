"""What the public functions share about their arguments."""

import os
from collections.abc import Callable, Mapping
from dataclasses import fields
from functools import wraps
from inspect import signature
from typing import Any, ParamSpec, TypeAlias, TypeVar

from sbml_wr.errors import InputError
from sbml_wr.model.options import Options

FileName: TypeAlias = str | os.PathLike[str]

P = ParamSpec("P")
R = TypeVar("R")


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


def options_among(arguments: Mapping[str, Any]) -> Options:
    """From a function's `locals()`."""
    return Options(**{f.name: arguments[f.name] for f in fields(Options) if f.name in arguments})
