"""An answer in words, as data. The terminal, the report and a notebook all show a `Summary`."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import NamedTuple

from .status import Status

_SCREEN, _WIDTH = 37, 100  # lines and characters; a command adds a line for each file that it wrote
_FIRST_LINE = 198  # characters
_LONGEST_LINE = 200  # of a section, on that screen
_LONGEST_REASON = 400
_WARNINGS = 5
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
    plain: str = ""  # stands in for a reason that needs the method, unless all details are wanted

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
    is_folded: bool = False  # on the page, until the reader opens it

    @property
    def size(self) -> int:
        return len(self.table.rows if self.table else self.lines)

    @property
    def is_empty(self) -> bool:
        return not (self.size or self.html)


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

    @property
    def next_after_page(self) -> str:
        """Whoever reads the page need not be told to ask for it."""
        return "" if self.next.startswith("--report") else self.next

    @property
    def notes(self) -> list[str]:
        """These are the message's further sentences, as far as nothing else says them."""
        said = {self.next, *(text for _, text in self.facts)}
        return [text for text in self.message.more if text not in said]

    def sections_for(self, view: View) -> list[Section]:
        return [section for section in self.sections(view) if not section.is_empty]


def as_text(summary: Summary, verbose: bool = False) -> str:
    """Write the summary for a terminal. Unless it is `verbose`, it fits one screen."""
    message = summary.message
    reason = message.reason if verbose else message.plain or _shortened(message.reason)
    first, why = _first_line(f"{summary.status}: {message.headline}", reason)
    facts = [("Why", why), ("Means", summary.meaning), ("Scope", summary.scope)]
    facts += [("Note", " ".join(summary.notes)), *summary.facts]
    lines = [first, *warning_lines(summary.warnings, verbose)]
    lines += (f"{label + ':':8}{text}" for label, text in facts if text)
    last = [f"{'Next:':8}{summary.next}"] if summary.next else []
    sections = summary.sections_for(View.VERBOSE if verbose else View.BRIEF)
    details = listed(sections) if verbose else fitted(sections, [*lines, *last])
    return "\n".join([*lines, *details, *last])


def warning_lines(warnings: Sequence[str], verbose: bool) -> list[str]:
    shown = warnings if verbose or len(warnings) <= _WARNINGS else warnings[: _WARNINGS - 1]
    more = [f"--verbose has {len(warnings) - len(shown)} more."] if shown is not warnings else []
    return [f"Warning: {warning}" for warning in (*shown, *more)]


def _shortened(reason: str) -> str:
    """Of a long list of obstacles, give the first without its formula."""
    if len(reason) <= _LONGEST_REASON:
        return reason
    return f"{re.split('[;:] ', reason)[0]} (--verbose has the rest)"


def _first_line(headline: str, reason: str) -> tuple[str, str]:
    """Keep the reason in the first line if it fits there. Return what is left for a later one."""
    whole = f"{headline}: {reason}" if reason else headline
    if len(whole) < _FIRST_LINE:
        return whole.removesuffix(".") + ".", ""
    if len(headline) < _FIRST_LINE:
        return headline.removesuffix(".") + ".", reason.removesuffix(".") + "."
    end = headline.rindex(" ", 0, _FIRST_LINE - 4)
    return f"{whole[:end]} ...", f"...{whole[end:].removesuffix('.')}."


def listed(sections: Iterable[Section]) -> list[str]:
    """Write the sections as text, in full."""
    return [line for section in sections for line in _lines(section, section.size, section.size)]


def fitted(sections: Sequence[Section], others: Sequence[str]) -> list[str]:
    """Share what the `others` leave of a screen. A formula is given whole or not at all."""
    short = [
        s._replace(lines=[x for x in s.lines if len(x) <= _LONGEST_LINE or not s.title])
        for s in sections
    ]
    shown, room = [0] * len(short), _SCREEN - _height(others)

    def text() -> list[str]:
        parts = zip(short, shown, sections, strict=True)
        return [line for part, most, whole in parts for line in _lines(part, most, whole.size)]

    turns = [n for n, section in enumerate(short) if section.size]
    while turns:
        n = turns.pop(0)
        shown[n] += 1
        if _height(text()) >= room:
            shown[n] -= 1
        elif shown[n] < short[n].size:
            turns.append(n)
    is_cut = shown != [section.size for section in sections]
    return [*text(), "--verbose shows all."] if is_cut else text()


def _lines(section: Section, most: int, of: int) -> list[str]:
    if not most or not section.title:
        return list(section.lines[:most])
    shown = _aligned(section.table, most) if section.table else section.lines[:most]
    part = f", {most} of {of}" if most < of else ""
    return [f"{section.title}{part}:", *(f"  {line}" for line in shown)]


def _height(lines: Iterable[str]) -> int:
    """Count the lines that a terminal shows, where long ones go on under their own text."""
    return sum(1 + max(0, math.ceil((len(line) - _WIDTH) / (_WIDTH - 16))) for line in lines)


def _aligned(table: Table, most: int) -> list[str]:
    rows = [table.heads, *table.rows[:most]]
    widths = [min(_WIDEST_COLUMN, max(map(len, column))) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
