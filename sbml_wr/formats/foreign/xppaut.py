"""XPPAUT's .ode files, with the meaning that its parser gives them."""

import re
from dataclasses import replace

from sbml_wr.english import some
from sbml_wr.errors import InputError
from sbml_wr.exact.formula import TIME, Apply, Formula, invalid, symbols, total
from sbml_wr.exact.numbers import ZERO, Rational
from sbml_wr.formats.infix import NUMBER, number
from sbml_wr.formats.typed.lines import at_line
from sbml_wr.model.definition import Model

from .definitions import NAME, Definition, Definitions, Macro, Role, Text, constant
from .xppaut_language import LANGUAGE, Statement, statements

_PLAIN = r"[^\W\d][\w.\"]*"  # a prime on the left marks a derivative
_EQUATION = re.compile(rf"(?i)(?:({_PLAIN})\s*'|d({_PLAIN})/dt)\s*=(.*)")
_CALL = re.compile(rf"({_PLAIN})\(([^()]*)\)\s*=(.*)")
_FORMULA = re.compile(rf"(!?)\s*({_PLAIN})\s*=(.*)")
_COMMAND = re.compile(r"([^\s=/'(]+)(?:\s+([^\s=].*))?")
_ITEM = re.compile(r"([^\s,=]+)(?:\s*=\s*([^\s,]*))?")
_SIGNED = re.compile(rf"([-+]?)\s*({NUMBER})")
_INTEGRAL = re.compile(r"(?i)\bint\s*[\[{]")
_LOOSE_NOT = re.compile(r"(?i)[*/&^<>=]\s*not\s*\(")

_VOLTERRA = "an integral (Volterra) equation"
# Commands, by the letters that XPPAUT looks at.
_UNREAD_NAMES = {
    "w": "the noise (wiener)",
    "ma": "the Markov variable",
    "so": "the algebraic variable",
}
_UNREAD_FUNCTIONS = {"ta": "the table", "sp": "the special function", "ve": "the vector"}
_OBSTACLES = {
    "gr": "a group",
    "g": "a global flag, which resets variables",
    "ex": "an export to compiled code",
}


def read_xppaut(text: str, file_name: str) -> tuple[Model, tuple[float, ...]]:
    """Return the model, and the duration of its runs if the file gives one."""
    reader = _Reader()
    if file_name.lower().endswith((".dis", ".dif")):
        reader.obstacles["extension"] = "an extension that makes it a map for XPPAUT"
    for statement in statements(text, reader.sheet.warnings):
        with at_line(statement.line):
            reader.read(statement)
    return reader.model(), (float(reader.duration),) if reader.duration > 0 else ()


class _Reader:
    def __init__(self) -> None:
        self.sheet = Definitions(LANGUAGE)
        self.duration = ZERO
        self._line = 0
        self._rates: dict[str, tuple[Text | Formula, int]] = {}
        self._starts: list[tuple[str, Text | Formula, int]] = []
        self._array_starts: list[tuple[str, Text | Formula, int]] = []  # XPPAUT applies these last
        self._outputs: list[Definition] = []
        self.obstacles: dict[str, str] = {}
        self._ignored: dict[int, None] = {}

    def read(self, statement: Statement) -> None:
        self._line, text = statement.line, statement.text
        if text.startswith("@"):
            self._options(text[1:])
        elif text.startswith("{"):
            pass  # a row of a Markov variable's rates
        elif re.match(r"0\s*=", text):
            self._refuse("an algebraic equation")
        elif match := _EQUATION.fullmatch(text):
            self._define(name := match[1] or match[2], Role.SPECIES, ZERO)
            self._rates[name.lower()] = _formula(match[3]), self._line
        elif match := _FORMULA.fullmatch(text):
            self._define(match[2], Role.CONSTANT if match[1] else Role.RULE, _formula(match[3]))
        elif match := _CALL.fullmatch(text):
            self._call(match[1], "".join(match[2].split()), match[3].strip(), statement.has_range)
        elif match := _COMMAND.fullmatch(text):
            self._command(match[1].lower(), match[2] or "")
        else:
            raise InputError("expected an XPPAUT statement such as x'=a*y-x^2, or par a=1.5")

    def model(self) -> Model:
        sheet = self.sheet
        if self.obstacles:
            sheet.name_all()
            return sheet.refusal(list(self.obstacles.values()))
        if not self._rates:
            raise InputError("The file holds no differential equation.")
        if self._ignored:
            sheet.warnings.append(f"Lines that XPPAUT skips are skipped: {some(self._ignored)}.")
        self._apply_starts()
        named = list(sheet.entries)
        for place, output in enumerate(self._outputs):
            sheet.define(f"aux {place}", output)  # no formula can name it
        sheet.name_all()
        rates = {sheet.ids[key]: sheet.formula(*rate) for key, rate in self._rates.items()}
        return _with_order_checked(sheet.model((), rates), [sheet.ids[key] for key in named])

    def _define(self, name: str, role: Role, value: Text | Formula) -> None:
        self.sheet.define(name, Definition(name, role, value, self._line))

    def _refuse(self, what: str) -> None:
        self.obstacles.setdefault(what, f"{what} (line {self._line})")

    def _call(self, name: str, inside: str, right: str, has_range: bool) -> None:
        if inside == "0" and has_range:
            self._array_starts.append((name, _formula(right), self._line))
        elif inside == "0":
            self._start(name, right)
        elif inside.lower() == "t+1":
            self._define(name, Role.SPECIES, ZERO)
            self._refuse("a difference equation, in discrete time")
        elif inside.lower() == "t" and _INTEGRAL.search(right):
            self._define(name, Role.SPECIES, ZERO)
            self._refuse(_VOLTERRA)
        elif all(re.fullmatch(NAME, argument) for argument in inside.split(",")):
            self.sheet.define(name, Macro(tuple(inside.split(",")), _formula(right), self._line))
        else:
            raise InputError(f"{name}({inside}) is neither a function nor a start")

    def _command(self, word: str, rest: str) -> None:
        items = _ITEM.findall(rest.rstrip(";"))
        if word.startswith(("p", "n")):
            for name, value in items:
                self._constant(name, value)
        elif word.startswith("i"):
            for name, value in items:
                self._start(name, value or "0")
        elif word.startswith("au") and "=" in rest:
            name, _, right = rest.partition("=")
            if (name := name.strip()).lower() != right.strip().lower():  # as in aux flux=flux
                self._outputs.append(Definition(name, Role.RULE, _formula(right), self._line))
        elif what := _by_prefix(_UNREAD_NAMES, word):
            for name, _ in items if word.startswith("w") else items[:1]:
                self._define(name, Role.RULE, invalid(f"{what} {name}"))
        elif (what := _by_prefix(_UNREAD_FUNCTIONS, word)) and items:
            self.sheet.define(items[0][0], Macro((), invalid(f"{what} {items[0][0]}"), self._line))
        elif word.startswith("v") and "=" in rest:
            self._define(rest.partition("=")[0].strip(), Role.SPECIES, ZERO)
            self._refuse(_VOLTERRA)
        elif rest and (what := _by_prefix(_OBSTACLES, word)):
            self._refuse(what)
        elif word.startswith("o") and not word.startswith("on"):
            self.sheet.warnings.append(f"The file of options in line {self._line} is not read.")
        elif not word.startswith(("se", "b", "on")) and "=" in rest:
            self._ignored[self._line] = None  # sets, boundary conditions and `only` leave the ODEs

    def _constant(self, name: str, text: str) -> None:
        if not re.fullmatch(NAME, name):
            raise InputError(f"{name} is no name for a parameter")
        if text and not _SIGNED.fullmatch(text):
            raise InputError(
                f"XPPAUT reads {name}={text} as {name}={_leading(text)}; write a number, or a line "
                f"!{name}=FORMULA"
            )
        self._define(name, Role.CONSTANT, _leading(text))

    def _start(self, name: str, text: str) -> None:
        self._starts.append((name, value := _leading(text), self._line))
        if not _SIGNED.fullmatch(text.rstrip(";")):
            self.sheet.warnings.append(
                f"{name} starts at {float(value):g}: XPPAUT does not evaluate {text[:40]} there."
            )

    def _options(self, text: str) -> None:
        for name, value in _ITEM.findall(text.lower()):
            if name.startswith("meth") and value.startswith("d"):
                self._refuse("the discrete method, which makes its equations a map")
            elif name.startswith("fold") and value:
                self._refuse("a variable that is folded onto a circle")
            elif name.startswith("total"):
                self.duration = _leading(value)
            elif name == "t0":
                clock = constant(total([TIME, _leading(value)]))
                self.sheet.language = LANGUAGE._replace(builtins={**LANGUAGE.builtins, "t": clock})

    def _apply_starts(self) -> None:
        entries = self.sheet.entries
        for name, value, line in self._starts + self._array_starts:
            key = name.lower()
            if key in self._rates:
                entries[key] = replace(entries[key], value=value, line=line)
            elif key not in entries or not isinstance(entries[key].value, Apply):  # if not Markov's
                raise InputError(f"Line {line}: {name} has a start and no equation.")


def _with_order_checked(model: Model, ids: list[str]) -> Model:
    """XPPAUT evaluates fixed quantities from the top, so a later one has a stale value."""
    later, early = set(model.assignment_rules), dict[str, None]()
    for id in ids:
        later.discard(id)
        early |= dict.fromkeys(
            s for s in symbols(model.assignment_rules.get(id, ZERO)) if s in later
        )
    if not early:
        return model
    warning = (
        f"A fixed quantity uses {some(early)}, defined below it. The present value is taken, "
        "where XPPAUT takes that of its last evaluation."
    )
    return replace(model, warnings=(*model.warnings, warning))


def _formula(text: str) -> Text | Formula:
    if _LOOSE_NOT.search(text):
        raise InputError("XPPAUT misplaces not() after an operator; put it in brackets")
    return invalid("an integral (Volterra)") if _INTEGRAL.search(text) else Text(text.strip())


def _leading(text: str) -> Rational:
    """Read the number that a text starts with, or else 0, as C's atof does."""
    if not (match := _SIGNED.match(text)):
        return ZERO
    return -number(match[2]) if match[1] == "-" else number(match[2])


def _by_prefix(table: dict[str, str], word: str) -> str | None:
    return next((what for prefix, what in table.items() if word.startswith(prefix)), None)
