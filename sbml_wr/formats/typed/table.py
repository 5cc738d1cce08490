"""A table of mass-action reactions, as a spreadsheet saves it in CSV or TSV.

Each row becomes the line of a `.crn` file, so the two formats mean the same.
"""

import csv
import io
import re
from contextlib import suppress
from dataclasses import replace

from sbml_wr.english import some
from sbml_wr.errors import InputError
from sbml_wr.formats.infix import NAME
from sbml_wr.model.definition import Model, identifier

from .complexes import ARROW
from .crn import read_crn
from .lines import at_line
from .spelling import plain

Row = dict[str, str]  # the cells, by what their columns hold

_HEADS = {
    "reaction": r"(chemical )?(reaction|equation|rxn|scheme|formula)s?( equation| formula)?",
    "reactants": r"reactants?|substrates?|educts?",
    "products": r"products?",
    "label": r"(reaction )?(id|name|label|no|nr|number|step)|#|",
    "forward": r"k ?(f|fwd|forward|on|plus|\+)?|forward|rate"
    r"|(forward )?(rate )?(constant|parameter)",
    "backward": r"k ?(r|b|rev|reverse|back|backward|off|minus|-)"
    r"|(reverse|backward)( rate)?( constant)?",
    "value": r"value",
    "unit": r"units?",
    "species": r"species",
    "start": r"(initial|start)( value| amount| concentration)?",
    "note": r"(note|comment|description|reference|ref|source|remark)s?",
}
_HEAD = re.compile(r"(.*?)\s*(?:[(\[](.*)[)\]])?")  # such as "k (1/s)"
_DELIMITERS = "\t;,"
_LINES_AHEAD = 30  # in which the header is looked for
_NUMBERS = ("forward", "backward", "value", "start")


def is_table(text: str, name: str) -> bool:
    return name.endswith((".csv", ".tsv")) or _header(text) is not None


def read_table(text: str) -> Model:
    delimiter, first = _header(text) or (_delimiter(text), None)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows = {}
    try:
        for cells in reader:
            rows[reader.line_num] = [" ".join(cell.split()) for cell in cells]
    except csv.Error as error:
        raise InputError(f"Line {reader.line_num}: this is no table ({error}).") from None
    has_decimal_comma = any(re.fullmatch(r"\d+,\d+([eE].*)?", c) for r in rows.values() for c in r)
    table = _Table(has_decimal_comma)
    lines = [""] * max(rows, default=0)
    for number, cells in rows.items():
        if any(cells) and number >= (first or 0) and not re.match(r"#.|sep=", cells[0]):
            with at_line(number):
                lines[number - 1] = table.line(cells)
    model = read_crn("\n".join(lines))
    warnings = [f"These columns are not read: {some(table.unread)}."] if table.unread else []
    blank = [n for n, line in enumerate(lines, 1) if line.endswith("; ")]
    if 0 < len(blank) < sum(";" in line for line in lines):
        warnings.append(f"Line {some(blank)} gives no rate constant, so that one has no value.")
    return replace(model, warnings=(*warnings, *model.warnings))


class _Table:
    """Turns rows into lines. A header row sets the meaning of the rows below it."""

    def __init__(self, has_decimal_comma: bool) -> None:
        self.unread: dict[str, None] = {}
        self._has_decimal_comma = has_decimal_comma
        self._heads: list[str] | None = None

    def line(self, cells: list[str]) -> str:
        if _is_header(cells):
            self._heads = cells
            return ""
        row = self._by_position(cells) if self._heads is None else self._by_head(cells, self._heads)
        if "species" in row and "reaction" not in row:
            return f"{row['species']}(0) = {self._number(row, 'start')}" if "start" in row else ""
        if "reaction" not in row and not row.keys() & {"reactants", "products"}:
            raise InputError("this row holds no reaction")
        if "species" in row or "start" in row:
            raise InputError("put the table of species below that of the reactions, not beside it")
        constants = [self._number(row, role) for role in ("forward", "backward") if role in row]
        if "value" in row:
            value = self._number(row, "value")
            constants[:1] = [f"{row['forward']} = {value}" if "forward" in row else value]
        equation = row.get("reaction")
        if equation is None:
            arrow = "<->" if "backward" in row else "->"
            equation = f"{row.get('reactants', '0')} {arrow} {row.get('products', '0')}"
        if "backward" in row and not re.search("<|=(?!>)", plain(equation)):
            if not re.fullmatch(r"0[.,]?0*", row["backward"]):
                raise InputError("a reverse constant needs the arrow <->")
            constants.pop()
        label = f"{identifier(row['label'])}: " if re.fullmatch(NAME, row.get("label", "")) else ""
        return f"{label}{equation} ; {', '.join(constants)}"

    def _by_position(self, cells: list[str]) -> Row:
        while not cells[-1]:
            cells = cells[:-1]
        at = next((n for n, cell in enumerate(cells) if _is_reaction(cell)), None)
        if at is None or at > 1 or len(cells) - at > 3:
            raise InputError("expected a header such as reaction,k or a row such as A + B -> C,1.5")
        roles = ("label", "reaction", "forward", "backward")[1 - at :]
        return {role: cell for role, cell in zip(roles, cells, strict=False) if cell}

    def _by_head(self, cells: list[str], heads: list[str]) -> Row:
        if any(cells[len(heads) :]):
            raise InputError("this row has more cells than the header; write decimals with a point")
        row: Row = {}
        for head, cell in zip(heads, cells, strict=False):
            role, unit = _role(head)
            is_blank = cell.lower() in ("na", "n/a") and role in _NUMBERS  # Na is also sodium
            if cell in ("", "-") or is_blank or role == "note":
                continue
            if role == "reaction" and not _is_reaction(cell) and any(map(_is_reaction, cells)):
                role = "label"
            if role is None or (not head and not re.fullmatch(NAME + r"|\d+", cell)):
                self.unread[head or "one with no name"] = None
            elif role in row and role != "label":
                raise InputError(f"two columns give the {role}: take out {head} or the other")
            else:
                row.setdefault(role, f"{cell} {unit}".strip() if _is_number(cell) else cell)
        return row

    def _number(self, row: Row, role: str) -> str:
        text = row[role]
        grouped = r"[1-9]\d{0,2}(,\d{3})+" if "," in text else r"[1-9]\d{0,2}(\.\d{3})+"
        if re.match(rf"{grouped}(?!\d)", text) and self._has_decimal_comma:
            raise InputError(f"{text} is ambiguous: write no thousands separator, and a point")
        if "<" not in row.get("reaction", "") or "backward" in row:  # else 1,2 may be two numbers
            text = re.sub(r"^(\d*),(\d+)", r"\1.\2", text)
        has_unit = "unit" in row and role != "backward" and _is_number(text)
        return f"{text} {row['unit']}" if has_unit else text


def _role(head: str) -> tuple[str | None, str]:
    """Say what a column holds, and in which unit."""
    match = _HEAD.fullmatch(head)
    assert match
    words = " ".join(match[1].lower().replace("_", " ").rstrip(".:").split())
    role = next((role for role, pattern in _HEADS.items() if re.fullmatch(pattern, words)), None)
    return role, match[2] or ""


def _is_header(cells: list[str]) -> bool:
    roles = {_role(cell)[0] for cell in cells if cell}
    if any(map(_is_reaction, cells)):
        return False
    is_of_reactions = "reaction" in roles and len(cells) > 1
    return is_of_reactions or roles >= {"reactants", "products"} or roles >= {"species", "start"}


def _is_number(cell: str) -> bool:
    return bool(re.match(r"[-+]?[.,]?\d", cell))


def _is_reaction(cell: str) -> bool:
    with suppress(InputError):
        return bool(ARROW.search(plain(cell))) or "=" in cell
    return False


def _header(text: str) -> tuple[str, int] | None:
    """Find the delimiter, and the number of the line that names the columns."""
    for number, line in enumerate(text.split("\n", _LINES_AHEAD)[:_LINES_AHEAD], 1):
        for delimiter in _DELIMITERS if not re.match(r"\s*(# |//)", line) else ():
            cells = [cell.strip(' "') for cell in line[:2000].split(delimiter)]
            if _is_header(cells) and sum(_role(cell)[0] is not None for cell in cells) > 1:
                return delimiter, number
    return None


def _delimiter(text: str) -> str:
    return next((delimiter for delimiter in _DELIMITERS if delimiter in text), ",")
