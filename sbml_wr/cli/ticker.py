"""One line on a terminal that tells what a slow command is doing."""

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from sbml_wr.progress import stages

PATIENCE = 2.0  # seconds without output before the line appears
_ERASE = "\r\x1b[K"
_lock = threading.Lock()
_running: list["_Ticker"] = []


class _Ticker:
    def __init__(self) -> None:
        self.descriptor = os.dup(sys.stderr.fileno())  # `quiet.silenced` takes the stream's own
        self.done = threading.Event()
        self._since, self._shown = time.monotonic(), False

    def run(self) -> None:
        while not self.done.wait(0.25):
            with _lock, suppress(OSError):  # the terminal may be gone
                if doing := stages():
                    self._show(": ".join(dict.fromkeys(doing)))
                else:
                    self.erase()

    def erase(self) -> None:
        if self._shown:
            with suppress(OSError):
                os.write(self.descriptor, _ERASE.encode())
        self._since, self._shown = time.monotonic(), False

    def _show(self, doing: str) -> None:
        seconds = time.monotonic() - self._since
        if seconds >= PATIENCE:
            width = os.get_terminal_size(self.descriptor).columns or 80
            line = "".join(filter(str.isprintable, f"{seconds:.0f} s  {doing} ..."))
            os.write(self.descriptor, (_ERASE + line[: width - 1]).encode(errors="replace"))
            self._shown = True


@contextmanager
def ticking() -> Iterator[None]:
    """Show the stages of `progress` meanwhile, if standard error is a terminal."""
    if not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
        yield
        return
    _running.append(ticker := _Ticker())
    thread = threading.Thread(target=ticker.run, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ticker.done.set()
        thread.join()
        ticker.erase()
        _running.remove(ticker)
        os.close(ticker.descriptor)


@contextmanager
def line_erased() -> Iterator[None]:
    """For other output to the terminal."""
    with _lock:
        for ticker in _running:
            ticker.erase()
        yield
