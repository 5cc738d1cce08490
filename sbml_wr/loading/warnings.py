"""The warnings that come from reading a model."""

from contextlib import suppress

from sbml_wr.english import count, some
from sbml_wr.errors import LimitReached

from .loaded import LoadedModel


def reading_warnings(loaded: LoadedModel) -> list[str]:
    """For any job on a model."""
    warnings = []
    if loaded.ignored_events:
        warnings.append(f"{count(loaded.ignored_events, 'event')} of the model ignored, as asked.")
    with suppress(LimitReached):  # it is the verdict
        warnings += model_warnings(loaded)
    return warnings


def model_warnings(loaded: LoadedModel) -> list[str]:
    warnings = [*loaded.model.warnings, *loaded.dynamics.warnings]
    if errors := some(loaded.model.validation_errors, "; "):
        warnings.insert(0, f"The file has validation errors outside its dynamics: {errors}.")
    return warnings
