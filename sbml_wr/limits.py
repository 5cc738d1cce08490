"""Bounds on the work that one input can cause. All are far above real models."""

from collections.abc import Callable

FILE_BYTES = 128 * 2**20
UNPACKED_BYTES = 128 * 2**20
XML_TAGS = 6_000_000
XML_DEPTH = 2_000
FORMULA_DEPTH = 150  # a chain of sums, or of products, counts as one level
FORMULA_NODES = 2_000_000  # what calls to function definitions may unfold into
FLATTENED_ELEMENTS = 500_000
EXPANDED_TERMS = 1_000_000
NUMBER_BITS = 100_000
CANDIDATE_REACTIONS = 300_000  # that signs alone do not rule out
OUTPUT_REACTIONS = 100_000


class Budget:
    """Work is counted, not timed, so that a search ends at the same place on every machine.

    With `overdrawn`, spending past the limit raises the error that it returns. Without it, the
    search asks `is_spent` where it can stop.
    """

    def __init__(self, limit: int, overdrawn: Callable[[], Exception] | None = None) -> None:
        self.left = limit
        self._overdrawn = overdrawn

    @property
    def is_spent(self) -> bool:
        return self.left < 0

    def spend(self, work: int = 1) -> None:
        self.left -= work
        if self.left < 0 and self._overdrawn:
            raise self._overdrawn()
