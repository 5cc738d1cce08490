"""The seconds that each stage of a job takes."""

import gc
import time
from collections.abc import Iterator
from contextlib import contextmanager

from sbml_wr import progress

_DOING = {
    "read": "Reading the model",
    "solve": "Searching",
    "long_run": "Proving the long run",
    "steady_states": "Solving for the steady states",
    "write": "Writing the network and comparing its ODEs",
    "verify": "Simulating",
}


@contextmanager
def timed(seconds: dict[str, float | None], stage: str) -> Iterator[None]:
    """Also names the stage for the display of progress."""
    start, thresholds = time.perf_counter(), gc.get_threshold()
    if thresholds[0]:
        # Scanning many small, long-lived objects takes a sixth of the time otherwise.
        gc.set_threshold(100_000)
    try:
        with progress.stage(_DOING[stage]):
            yield
    finally:
        gc.set_threshold(*thresholds)
        seconds[stage] = round(time.perf_counter() - start, 6)
