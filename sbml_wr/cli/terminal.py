"""What reaches the user's streams, and the exit codes."""

import json
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TextIO

import click

from sbml_wr.errors import InputError, LimitReached

from .ticker import line_erased, ticking

if TYPE_CHECKING:
    from sbml_wr.results.record import RecordLayout

EXIT_CODES = {
    "found": 0,
    "analyzed": 0,
    "error": 2,
    "none": 3,
    "unsupported": 4,
    "undecided": 5,
    "unverified": 6,
}
INTERRUPTED = 130
# By these, a name in a model could steer the terminal.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_COLOURS = {
    "found": "blue",
    "analyzed": "blue",
    "none": "yellow",
    "error": "red",
    "unverified": "red",
}
_LABEL = re.compile(r"[A-Z][a-z]{1,7}: +")  # such as "Check:  "
_COLUMNS = re.compile(r" +\S.*  (?=\S)")  # of a table's row, all but the last
_WIDEST, _NARROWEST = 110, 20  # characters of a line, and of a table's last column


def say(text: str | bytes, err: bool = False) -> bool:
    """Print lines, or bytes as they are. Tells whether anyone is still reading."""
    stream = sys.stderr if err else sys.stdout
    if isinstance(text, str):
        text = _CONTROL.sub("\ufffd", text)
        if stream.isatty():  # programs match patterns on whole lines
            text = _coloured(wrapped(text, _width(stream)))
        text = f"{text}\n".encode(stream.encoding or "utf-8", "backslashreplace")
    try:
        with line_erased():
            stream.buffer.write(text)
            stream.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())  # or Python complains at exit
        return False
    return True


def say_json(record: dict[str, Any]) -> bool:
    return say(f"{json.dumps(record)}\n".encode())


def wrapped(text: str, width: int) -> str:
    """Each long line goes on under its own text. No word, option or path is broken."""
    import textwrap

    lines = []
    for line in text.split("\n"):
        indent = " " * _indent(line, width)
        wrapper = textwrap.TextWrapper(
            width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
        )
        lines.append(wrapper.fill(line))
    return "\n".join(lines)


def _indent(line: str, width: int) -> int:
    if label := _LABEL.match(line):
        return label.end()
    if (columns := _COLUMNS.match(line)) and columns.end() <= width - _NARROWEST:
        return columns.end()
    return len(line) - len(line.lstrip()) + 2


def _width(stream: TextIO) -> int:
    columns = os.get_terminal_size(stream.fileno()).columns or 80
    return max(30, min(columns, _WIDEST))


def _coloured(text: str) -> str:
    status, colon, rest = text.partition(":")
    if status not in EXIT_CODES or os.environ.get("NO_COLOR"):
        return text
    return click.style(status, _COLOURS.get(status), bold=True) + colon + rest


@contextmanager
def ending_cleanly(
    json_file: str | None = None, layout: "RecordLayout[Any] | None" = None
) -> Iterator[None]:
    """Show progress. An error is one line; and one record too, if there is a file to name.

    By default the record has the layout of `realize`.
    """
    try:
        with ticking():
            yield
    except (InputError, LimitReached) as error:
        from sbml_wr.results.status import status_after

        status = status_after(error)
        if json_file:
            from sbml_wr.convert.wording.record import LAYOUT

            say_json((layout or LAYOUT).blank(json_file, status, error.cause, str(error)))
        say(f"{status}: {error}", err=True)
        sys.exit(EXIT_CODES[status])
    except KeyboardInterrupt:
        say("Interrupted.", err=True)
        sys.exit(INTERRUPTED)
