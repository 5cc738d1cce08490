"""XPPAUT's statements, operators and functions. Its comparisons bind as tightly as its powers."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from sbml_wr.errors import InputError
from sbml_wr.exact.formula import TIME, Apply, Formula, invalid
from sbml_wr.exact.numbers import ONE, ZERO
from sbml_wr.formats.infix import POWERS, PRODUCTS, SUMS, Syntax
from sbml_wr.formats.typed.lines import at_line

from .definitions import (
    COMPARISONS,
    NAME,
    Function,
    Language,
    call,
    common_builtins,
    condition_of,
    constant,
    indicator,
    unary,
)

_WITHOUT_MATHML = ("erf", "erfc", "besseli", "besselj", "bessely", "lgamma", "atan2", "hom_bcs")
_UNREAD = {
    "delay": "a delay",
    "del_shft": "a delay",
    "sum of": "a sum over an index",
    "set": "a formula that sets a variable",
    **{name: f"noise ({name})" for name in ("ran", "normal", "poisson")},
    **{name: f"a variable found by its place ({name})" for name in ("shift", "ishift")},
    **{name: f"a function that SBML lacks ({name})" for name in _WITHOUT_MATHML},
}

_ARRAY_CHARACTERS = 2_000_000  # that a file's arrays may unfold into

_RANGE = re.compile(r"\[\s*(-?\d{1,9})\s*\.\.\s*(-?\d{1,9})\s*\]")
_INDEX = re.compile(r"(?i:(?<!\bint))\[([^\]]*)\]")
_OFFSET = re.compile(r"j(?:([-+*])(\d{1,9}))?")
_COMMENT = re.compile(r"#(?![^{]*\})")  # in int{a#b}, the sign is a convolution
_OLD_STYLE = re.compile(r"[ \t]*[1-9]\d*\s")
_END = re.compile(r"(?i)(d[^\s=/'(]*)(\s+[^\s=].*)?")


def _truth(x: Formula) -> Formula:
    return condition_of(x) or call("neq", x, ZERO)


def _remainder(x: Formula, y: Formula) -> Formula:
    """XPPAUT's mod is no remainder for y < 0, so it is left undefined there."""
    value = call("minus", x, call("times", y, call("floor", call("divide", x, y))))
    return call("piecewise", value, call("gt", y, ZERO))


def _unread(what: str) -> Function:
    return Function(None, lambda *_: invalid(what))


LANGUAGE = Language(
    "XPPAUT",
    Syntax(
        ((*SUMS, "|"), (*PRODUCTS, "&"), POWERS + COMPARISONS),
        powers_to_the_right=False,
        name=NAME,
        prefixes=("not",),
        links=("then", "else", "of"),
    ),
    str.lower,
    {
        **common_builtins(_truth),
        **{name: _unread(what) for name, what in _UNREAD.items()},
        "t": constant(TIME),
        "pi": constant(Apply("pi")),
        "i'": constant(invalid(_UNREAD["sum of"])),
        "log": unary("ln"),
        "flr": unary("floor"),
        "ceil": unary("ceiling"),
        "mod": Function(2, _remainder),
        "heav": Function(1, lambda x: indicator(call("geq", x, ZERO))),
        "sign": Function(
            1,
            lambda x: call("piecewise", ONE, call("gt", x, ZERO), -ONE, call("lt", x, ZERO), ZERO),
        ),
        "not": Function(1, lambda x: indicator(call("not", _truth(x)))),
        "if then else": Function(3, lambda test, yes, no: call("piecewise", yes, _truth(test), no)),
    },
)


class Statement(NamedTuple):
    line: int
    text: str
    has_range: bool = False


def statements(text: str, warnings: list[str]) -> Iterator[Statement]:
    if _OLD_STYLE.match(text):
        raise InputError(
            "The file starts with a number, which marks XPPAUT's old syntax. "
            "Convert it with xppaut -convert."
        )
    lines, size = _code(text, warnings), 0
    for number, line in lines:
        with at_line(number):
            ranges = [] if line.startswith("@") else _RANGE.findall(line)
            if len(set(ranges)) > 1:
                raise InputError("a line can have only one range")
        if line.startswith("%"):
            body = list(_block(lines)) if ranges else []
        else:
            body = [(number, _RANGE.sub("[j]", line))]
        indices = _indices(*map(int, ranges[0])) if ranges else [None]
        size += len(indices) * sum(len(line) for _, line in body) if ranges else 0
        if size > _ARRAY_CHARACTERS:
            raise InputError(
                f"Line {number}: the arrays unfold into more than the limit of "
                f"{_ARRAY_CHARACTERS:,} characters."
            )
        has_range = bool(ranges) and not line.startswith("%")
        for j in indices if body else ():
            for place, template in body:
                with at_line(place):
                    written_out = _at_index(template, j)
                yield Statement(place, written_out, has_range)


def _code(text: str, warnings: list[str]) -> Iterator[tuple[int, str]]:
    """Yield the lines up to `done`, or any word that starts with d, without their comments.

    A line that starts with % is a comment, unless it opens or closes a block.
    """
    for number, line in _joined(text, warnings):
        if line.startswith("#include"):
            raise InputError(
                f"Line {number}: #include is not read; put the file's text in its place."
            )
        if line.startswith("%"):
            yield number, line if _RANGE.match(line[1:].lstrip()) else "%"
        elif line.startswith("@"):  # XPPAUT takes options after a # too
            yield number, line
        elif not line.startswith(("#", '"')) and (
            code := _COMMENT.split(line, maxsplit=1)[0].strip()
        ):
            if end := _END.fullmatch(code):
                if not "done".startswith(end[1].lower()[:4]) or "=" in code:
                    warnings.append(f"XPPAUT takes {end[1]} in line {number} for done, and stops.")
                return
            yield number, code


def _joined(text: str, warnings: list[str]) -> Iterator[tuple[int, str]]:
    """A backslash drops the rest of its line and joins the next, even in a comment."""
    lines = enumerate(text.split("\n"), 1)
    for number, line in lines:
        is_comment = line.lstrip().startswith(("#", '"', "%"))
        parts = [line]
        while "\\" in parts[-1] and not (is_comment and number == 1):
            parts[-1] = parts[-1].partition("\\")[0]
            place, following = next(lines, (0, ""))
            parts.append(following)
            if is_comment and following.strip()[:1] not in ("", "#", '"', "%"):
                warnings.append(f"A backslash makes line {place} part of the comment above it.")
        yield number, "".join(parts).strip()


def _block(lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    for number, line in lines:
        if line.startswith("%"):
            return
        yield number, line
    raise InputError("A block that starts with %[..] has no closing %.")


def _indices(first: int, last: int) -> range:
    return range(first, last + 1) if first <= last else range(first, last - 1, -1)


def _at_index(line: str, j: int | None) -> str:
    """The index is put in as text, so that [j-3]^2 can become -2^2, as in XPPAUT."""

    def index(match: re.Match[str]) -> str:
        inside = "".join(match[1].split())
        if re.fullmatch(r"\d{1,9}", inside):
            return str(int(inside))
        if j is None or not (offset := _OFFSET.fullmatch(inside)):
            raise InputError(f"{match[0]} is no index; with a range, write [j], [j+1] or [j*2]")
        n = int(offset[2] or 0)
        return str({"*": j * n, "-": j - n}.get(offset[1], j + n))

    return line if line.startswith("@") else _INDEX.sub(index, line)
