"""How a question ended, which decides the exit code."""

from enum import StrEnum


class Status(StrEnum):
    FOUND = "found"
    ERROR = "error"
    NONE = "none"
    UNSUPPORTED = "unsupported"
    UNDECIDED = "undecided"
    UNVERIFIED = "unverified"
