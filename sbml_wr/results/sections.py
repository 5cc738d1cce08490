"""A titled list of lines, which the terminal and the pages both show."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple


class Section(NamedTuple):
    title: str
    lines: Sequence[str]
    is_prose: bool = False  # whether the lines are the numbered sentences of an argument


def listed(sections: Iterable[Section], most: int | None) -> Iterator[str]:
    """As text, with `most` lines of each."""
    for title, lines, _ in sections:
        if lines:
            yield f"{title}:"
            yield from (f"  {line}" for line in lines[:most])
            if most and len(lines) > most:
                yield f"  ... and {len(lines) - most} more (--verbose lists all)"
