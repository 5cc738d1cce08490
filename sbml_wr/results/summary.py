"""An answer in words, as data. The terminal, the report and a notebook all show a `Summary`."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import NamedTuple

from .status import Status

_LINES_OF_A_SECTION = 30
_WIDEST_COLUMN = 40  # characters


class View(Enum):
    BRIEF = auto()  # the terminal's default
    VERBOSE = auto()
    PAGE = auto()  # the report, or a notebook's cell


@dataclass(frozen=True)
class Message:
    headline: str  # a clause that answers the question
    reason: str = ""  # a clause that follows it after a colon
    more: tuple[str, ...] = ()  # sentences

    def __str__(self) -> str:
        first = f"{self.headline}: {self.reason}" if self.reason else self.headline
        return " ".join([first.removesuffix(".") + ".", *self.more])

    def then(self, sentence: str | None) -> "Message":
        return replace(self, more=(*self.more, sentence)) if sentence else self


class Table(NamedTuple):
    heads: Sequence[str]
    rows: Sequence[Sequence[str]]
    sentences: tuple[int, ...] = ()  # the columns that hold prose, counted from 0


class Section(NamedTuple):
    """A titled part of the details. It has lines, a table, or HTML for the page alone."""

    title: str  # without one, the terminal prints the lines as paragraphs
    lines: Sequence[str] = ()
    is_prose: bool = False  # whether the lines are the numbered sentences of an argument
    table: Table | None = None
    html: str = ""  # from `results.page`, such as a picture

    @property
    def is_empty(self) -> bool:
        return not (self.lines or self.html or (self.table and self.table.rows))


@dataclass(frozen=True, kw_only=True)
class Summary:
    """The parts are shown in this order."""

    status: Status
    message: Message
    warnings: Sequence[str] = ()  # they change how the answer is to be read
    meaning: str = ""  # what follows for the model, for a reader who knows no network theory
    scope: str = ""  # sentences that say for which values and starts the answer holds
    facts: Sequence[tuple[str, str]] = ()  # a label of one short word, and a line of text
    sections: Callable[[View], Iterable[Section]] = lambda view: ()  # only worked out if shown
    next: str = ""  # the one step that is most worth taking

    @property
    def meaning_and_scope(self) -> str:
        return f"{self.meaning} {self.scope}".strip()

    def sections_for(self, view: View) -> list[Section]:
        return [section for section in self.sections(view) if not section.is_empty]


def as_text(summary: Summary, verbose: bool = False) -> str:
    """Write the summary for a terminal."""
    lines = [f"{summary.status}: {summary.message}"]
    lines += (f"Warning: {warning}" for warning in summary.warnings)
    facts = [("Means", summary.meaning), ("Scope", summary.scope), *summary.facts]
    lines += (f"{label + ':':8}{text}" for label, text in facts if text)
    sections = summary.sections_for(View.VERBOSE if verbose else View.BRIEF)
    lines += listed(sections, None if verbose else _LINES_OF_A_SECTION)
    if summary.next not in str(summary.message):
        lines.append(f"{'Next:':8}{summary.next}")
    return "\n".join(lines)


def listed(sections: Iterable[Section], most: int | None) -> Iterator[str]:
    """Write the sections as text, with at most `most` lines or rows of each."""
    for section in sections:
        lines = section.table.rows if section.table else section.lines
        if not lines:
            continue
        if not section.title:
            yield from section.lines
            continue
        yield f"{section.title}:"
        shown = _aligned(section.table, most) if section.table else section.lines[:most]
        yield from (f"  {line}" for line in shown)
        if most and len(lines) > most:
            yield f"  ... and {len(lines) - most} more (--verbose lists all)"


def _aligned(table: Table, most: int | None) -> list[str]:
    rows = [table.heads, *table.rows[:most]]
    widths = [min(_WIDEST_COLUMN, max(map(len, column))) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
