"""The parts of a summary, which the terminal and the pages both show."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple


@dataclass(frozen=True)
class Message:
    headline: str  # a clause
    reason: str = ""  # a clause that follows it after a colon
    more: tuple[str, ...] = ()  # sentences

    def __str__(self) -> str:
        first = f"{self.headline}: {self.reason}" if self.reason else self.headline
        return " ".join([first.removesuffix(".") + ".", *self.more])

    def then(self, sentence: str | None) -> "Message":
        return replace(self, more=(*self.more, sentence)) if sentence else self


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
