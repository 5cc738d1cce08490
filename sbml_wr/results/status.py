"""How a question ended, which decides the exit code."""

from enum import StrEnum

from sbml_wr.errors import Error, InputError, Unsupported


class Status(StrEnum):
    FOUND = "found"
    ANALYZED = "analyzed"
    ERROR = "error"
    NONE = "none"
    UNSUPPORTED = "unsupported"
    UNDECIDED = "undecided"
    UNVERIFIED = "unverified"

    @property
    def is_success(self) -> bool:
        return self in (Status.FOUND, Status.ANALYZED)


def status_after(error: Error) -> Status:
    """A limit that was reached leaves the question undecided."""
    if isinstance(error, InputError):
        return Status.ERROR
    return Status.UNSUPPORTED if isinstance(error, Unsupported) else Status.UNDECIDED
