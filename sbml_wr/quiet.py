"""Keeps native libraries from writing to the user's streams."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress


@contextmanager
def silenced() -> Iterator[None]:
    """Discard what reaches descriptors 1 and 2: solvers and integrators write there directly."""
    _flush()
    with ExitStack() as stack, open(os.devnull, "wb") as sink:  # noqa: PTH123
        for descriptor in (1, 2):
            with suppress(OSError):  # a closed stream needs no silencing
                saved = os.dup(descriptor)
                stack.callback(os.close, saved)
                stack.callback(os.dup2, saved, descriptor)
                os.dup2(sink.fileno(), descriptor)
        stack.callback(_flush)
        yield


def _flush() -> None:
    import ctypes

    for stream in (sys.__stdout__, sys.__stderr__):
        if stream and not stream.closed:
            stream.flush()
    if os.name == "posix":
        ctypes.CDLL(None).fflush(None)  # C's own buffer would surface at exit
