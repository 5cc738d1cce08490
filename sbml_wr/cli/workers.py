"""Worker processes, each of which can be killed and replaced without harm to the others."""

import gc
import multiprocessing
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Generic, NamedTuple, TypeVar

T = TypeVar("T")
R = TypeVar("R")

_SPAWN = multiprocessing.get_context("spawn")  # a forked child has hung in HiGHS
_STARTUP_SECONDS = 300


class Lost(NamedTuple):
    """No answer came. `exit_code` is None if the time ran out."""

    exit_code: int | None


def run_all(
    work: Callable[[T], R],
    tasks: Iterable[T],
    prepare: Callable[[], None],
    jobs: int,
    seconds: float,
) -> Generator[tuple[T, R | Lost], None, None]:
    """Each task with its answer, as they finish. `prepare` runs in each worker, off the clock."""
    waiting = deque(tasks)
    workers: list[_Worker[T, R]] = []
    try:
        while waiting or workers:
            while waiting and len(workers) < jobs:
                workers.append(_Worker(work, prepare, seconds, waiting.popleft()))
            soonest = min(worker.deadline for worker in workers)
            wait([worker.pipe for worker in workers], max(0, soonest - time.monotonic()))
            for worker in list(workers):
                if (answer := worker.poll()) is None:
                    continue
                task = worker.task
                if waiting and not isinstance(answer, Lost):
                    worker.give(waiting.popleft())
                else:
                    workers.remove(worker)
                    worker.stop()
                yield task, answer
    finally:
        for worker in workers:
            worker.stop()


class _Worker(Generic[T, R]):
    def __init__(
        self, work: Callable[[T], R], prepare: Callable[[], None], seconds: float, task: T
    ) -> None:
        self.pipe, far_end = _SPAWN.Pipe()
        self._process = _SPAWN.Process(target=_serve, args=(far_end, work, prepare), daemon=True)
        self._process.start()
        far_end.close()
        self._seconds, self._started = seconds, False
        self.task, self.deadline = task, time.monotonic() + _STARTUP_SECONDS

    def give(self, task: T) -> None:
        self.task, self.deadline = task, time.monotonic() + self._seconds
        with suppress(OSError):  # a dead worker shows in `poll`
            self.pipe.send(task)

    def poll(self) -> R | Lost | None:
        try:
            if not self.pipe.poll():
                return Lost(None) if time.monotonic() > self.deadline else None
            answer: R = self.pipe.recv()
        except (EOFError, OSError):
            self._process.join(5)
            return Lost(self._process.exitcode or 0)
        if self._started:
            return answer
        self._started = True
        self.give(self.task)
        return None

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


def _serve(pipe: Connection, work: Callable[[T], R], prepare: Callable[[], None]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    prepare()
    gc.freeze()  # the libraries stay, so no collection need walk them again
    gc.set_threshold(200_000)  # most of a model's objects are freed before anything scans them
    with suppress(EOFError, BrokenPipeError, ConnectionResetError):
        pipe.send("ready")
        while True:
            pipe.send(work(pipe.recv()))
            gc.collect()  # a simulator holds much native memory, which the threshold does not see


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
