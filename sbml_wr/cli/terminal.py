"""What reaches the user's streams, and the exit codes."""

import json
import os
import re
import sys
from typing import Any

import click

EXIT_CODES = {"found": 0, "error": 2, "none": 3, "unsupported": 4, "undecided": 5, "unverified": 6}
INTERRUPTED = 130
# By these, a name in a model could steer the terminal.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_COLOURS = {"found": "blue", "none": "yellow", "error": "red", "unverified": "red"}


def say(text: str | bytes, err: bool = False) -> bool:
    """Print a line, or bytes as they are. Tells whether anyone is still reading."""
    stream = sys.stderr if err else sys.stdout
    if isinstance(text, str):
        status, colon, rest = (text := _CONTROL.sub("\ufffd", text)).partition(":")
        if status in EXIT_CODES and stream.isatty() and not os.environ.get("NO_COLOR"):
            text = click.style(status, _COLOURS.get(status), bold=True) + colon + rest
        text = f"{text}\n".encode(stream.encoding or "utf-8", "backslashreplace")
    try:
        stream.buffer.write(text)
        stream.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())  # or Python complains at exit
        return False
    return True


def say_json(record: dict[str, Any]) -> bool:
    return say(json.dumps(record))
