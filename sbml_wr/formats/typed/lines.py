"""What .crn and .ode files share: the title, formulas, constants and initial values."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from sbml_wr.english import some
from sbml_wr.errors import InputError
from sbml_wr.exact.complexes import Edge, make_complex
from sbml_wr.exact.formula import TIME, Formula, substitute, symbols
from sbml_wr.exact.numbers import ONE, Rational
from sbml_wr.formats import infix
from sbml_wr.formats.infix import NAME, NUMBER
from sbml_wr.model.definition import Kind, Model, Names, Quantity, Reaction, identifier, mass_action

from .spelling import DECORATED, pattern_of, plain, splits

VERSION = 1
_TIME = "t"  # unless the file defines it
_LONGEST_WORD = 60  # that is tried as a product
HEADER = re.compile(r"\s*#\s*sbml-wr\s+(crn|ode)\s+(\d{1,9})\b")

_NOT_A_TITLE = re.compile(r"[=<>]|;\s*[^\s;]+(\s*,\s*\S+)?\s*$|^\s*\w+\s*'(?!s\b)|/\s*dt\b")
_DECIMAL_COMMA = re.compile(r"(?<![\w.])[0-9]+,[0-9]+(?![0-9.])")
_ODD_ARROW = re.compile(
    r"(.+?)\s*(--+|~+|-[|/\\]+|(?<=\s)-[ox*.](?=\s)|\\\w+|[^\w\s\x00-\x7f]+)\s*(.+)"
)
_LEFT = rf"{NAME}\+\d\w*|{DECORATED}"  # of an assignment, where k+1 is no sum
_DEFINED = re.compile(rf"(?:^|[;,])\s*({_LEFT})\s*(?:\(\s*0\s*\)|:)?\s*=(?!>)")
_SIGNED = re.compile(rf"{NAME}([-+]\w*|'+|\*)")  # the decorations of a constant
_MINUS_NUMBER = re.compile(rf"(?<![\w.])({NAME})-([0-9]+)(?![\w.])")
_WORD = re.compile(rf"({NUMBER})|({NAME})")
_ASSIGNMENT = re.compile(rf"\s*({_LEFT})\s*(\(\s*0\s*\)|:)?\s*=(?!>)(.*)")
_CALL = re.compile(rf"(?<![^\W\d])({NAME})\(\s*(t\s*\)|t\b|0\s*\))")


class TypedReaction(NamedTuple):
    label: str
    edge: Edge
    k: Formula | None  # None if the line gives none


def plain_lines(text: str) -> list[str]:
    """Prepare the lines for a look ahead. A bad line is left out, and refused when it is read."""
    lines = []
    for line in text.split("\n"):
        with suppress(InputError):
            lines.append(plain(line))
    return lines


@contextmanager
def at_line(number: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"Line {number}: {error}.") from None


class Sheet:
    """Collects what the lines of a typed file define, and makes a model of it.

    With `takes_unknowns`, a constant needs no value. Otherwise, a name that has none may be known
    names in a row.
    """

    def __init__(
        self, lines: Iterable[str], species: Collection[str], takes_unknowns: bool
    ) -> None:
        self._ahead = {*species, *(name for line in lines for name in _DEFINED.findall(line))}
        self._decorated = {
            name
            for name in self._ahead
            if not re.fullmatch(NAME, name) and (name in species or _SIGNED.fullmatch(name))
        }
        if not takes_unknowns:  # where x' = is an equation
            self._decorated = {name for name in self._decorated if not name.endswith("'")}
        self._takes_unknowns, self._species_ahead = takes_unknowns, species
        self.title = ""
        self.species: dict[str, None] = {}
        self.warnings: list[str] = []
        self.line = 0
        self._observables: dict[str, Formula] = {}
        self._values: dict[str, tuple[Formula, bool, int]] = {}  # is it marked (0); its line
        self._uses: list[tuple[str, Formula, int, bool]] = []

    def read(self, text: str, statement: Callable[[str], None]) -> None:
        """Hand each line to `statement`, but for comments and the title."""
        if (header := HEADER.match(text)) and int(header[2]) > VERSION:
            raise InputError(f"The file is in version {header[2]} of its format. Update sbml-wr.")
        first = True
        for self.line, raw in enumerate(text.split("\n"), 1):
            with at_line(self.line):
                if not (line := plain(raw)).strip(";, \t"):
                    continue
                if first and not _NOT_A_TITLE.search(line):
                    self._take_title(raw.strip(), line)
                elif comma := _DECIMAL_COMMA.search(line):
                    raise InputError(
                        f"{comma[0]} is ambiguous: write decimals with a point, and put a space "
                        "after a comma that separates"
                    )
                else:
                    statement(line)
                first = False

    def defines(self, name: str | None) -> bool:
        return name in self._ahead

    def name_unknown(self, name: str) -> None:
        """Accept a name such as k-1 for a constant that has no value."""
        if name not in self._decorated:
            self.warnings.append(f"{name} is read as the name of a constant.")
        self._decorated.add(name)

    def formula(self, text: str, constant: bool) -> Formula:
        names: dict[str, Formula] = {}

        def stand_in(match: re.Match[str]) -> str:
            names[word := f"_decorated_{len(names)}"] = match[0]
            return f" {word}"

        spelled = pattern_of(self._decorated).sub(stand_in, text) if self._decorated else text
        self._doubt_differences(spelled)
        if not self._takes_unknowns or not constant:
            spelled = _WORD.sub(self._apart, spelled)
        formula = infix.parse(_CALL.sub(_without_argument, spelled))
        formula = substitute(formula, names) if names else formula
        self._uses.append((text, formula, self.line, constant))
        return formula

    def assign(self, text: str) -> bool:
        """Take `k = 2`, `A(0) = 1` or `T := A + B`, and tell whether the text is one."""
        if not (match := _ASSIGNMENT.fullmatch(text)):
            return False
        if not (re.fullmatch(NAME, match[1]) or match[1] in {*self._decorated, *self.species}):
            return False
        value = self.formula(match[3], constant=match[2] != ":")
        if match[1] in self._values and (match[2] or self._values[match[1]][:2] != (value, False)):
            raise InputError(
                f"{match[1]} already has a value, from line {self._values[match[1]][2]}"
            )
        if match[2] == ":":
            self._observables[match[1]] = value
        self._values[match[1]] = value, match[2] not in (None, ":"), self.line
        return True

    def model(self, reactions: list[TypedReaction], derivatives: dict[str, Formula]) -> Model:
        """Build the model, with SBML ids. A reaction's numeric rate constant gets a parameter."""
        unused = [s for s, (_, start, _) in self._values.items() if start and s not in self.species]
        self.species |= dict.fromkeys(unused)
        unknowns = self._check_symbols()
        used = {name for _, formula, _, _ in self._uses for name in symbols(formula)}
        used.update(self.species, self._observables)
        idle = [name for name in self._values if name not in used]
        for name in self._decorated.intersection(idle):
            with at_line(self._values[name][2]):
                raise InputError(f"{name} is no species, and no constant that anything uses")
        self.warnings += [f"{s} has an initial value, and nothing changes it." for s in unused]
        if idle:
            self.warnings.append(
                f"Nothing uses {some(idle)}. An initial value is written x(0) = 1."
            )
        typed = dict.fromkeys([*self.species, *self._values, *unknowns])
        legal = {name for name in typed if identifier(name) == name}
        names = Names(legal)
        ids = {name: name if name in legal else names.fresh(name) for name in typed}
        compartment = names.fresh("compartment_1")
        quantities = {compartment: Quantity(compartment, Kind.COMPARTMENT, ONE)}
        meanings: dict[str, Formula] = {_TIME: TIME, **ids}
        initial = {}
        for name, id in ids.items():
            value = self._values[name][0] if name in self._values else ONE
            if name not in self._observables and not isinstance(value, Rational):
                initial[id] = substitute(value, ids)
            is_species = name in self.species or name in self._observables
            quantities[id] = Quantity(
                id,
                Kind.SPECIES if is_species else Kind.PARAMETER,
                None if id in initial or name in self._observables or name in unknowns else value,
                constant=not is_species,
                name="" if name == id else name,
                compartment=compartment if is_species else "",
            )
        return Model(
            names.fresh(identifier(self.title)[:40].strip("_") or "model_1"),
            quantities,
            tuple(_reaction(reaction, ids, names, quantities) for reaction in reactions),
            self.title,
            initial,
            {ids[s]: substitute(f, meanings) for s, f in self._observables.items()},
            {ids[s]: substitute(rate, meanings) for s, rate in derivatives.items()},
            warnings=tuple(dict.fromkeys(self.warnings)),
        )

    def _take_title(self, raw: str, line: str) -> None:
        arrow = _ODD_ARROW.fullmatch(line)
        if arrow and set(re.findall(NAME, f"{arrow[1]} {arrow[3]}")) & set(self._species_ahead):
            words = (len(term.split()) for side in arrow.group(1, 3) for term in side.split("+"))
            if max(words) <= 2:
                raise InputError(f"{arrow[2]} is no arrow that is known; write -> or <->")
        self.title = raw

    def _doubt_differences(self, text: str) -> None:
        for match in _MINUS_NUMBER.finditer(text):
            name, whole = match[1], match[0] == text.strip()
            if name not in self._species_ahead and (whole or name[0] in "kK"):
                self.warnings.append(
                    f"{match[0]} is not defined, so it is read as {name} minus {match[2]}."
                )

    def _apart(self, match: re.Match[str]) -> str:
        """Read βSI as β S I, if it splits into known names in one way only."""
        word = match[2]
        if not word or word in self._ahead or word in infix.FUNCTIONS or len(word) > _LONGEST_WORD:
            return match[0]
        match splits(word, self._ahead):
            case []:
                return word
            case [factors]:
                if re.search(r"(\^|\*\*)[\s+-]*$", match.string[: match.start()]):
                    raise InputError(f"{word} in an exponent is ambiguous; write '*' or brackets")
                self.warnings.append(f"{word} is read as {'*'.join(factors)}.")
                return " ".join(factors)
            case ways:
                raise InputError(f"{word} may be {' or '.join(map('*'.join, ways))}; write '*'")

    def _check_symbols(self) -> dict[str, None]:
        """Check that each name may stand where it does, and return those that have no value."""
        unknowns: dict[str, None] = {}
        for name in self._observables.keys() & self.species.keys():
            with at_line(self._values[name][2]):
                raise InputError(f"{name} changes by itself, so := cannot define it")
        for text, formula, line, constant in self._uses:
            with at_line(line):
                for name in symbols(formula):
                    defined = name in self.species or name in self._values
                    if name == _TIME and not defined:
                        if constant:
                            raise InputError("the time t cannot be part of a constant")
                    elif constant and (name in self.species or name in self._observables):
                        raise InputError(
                            f"the species {name} cannot be part of a constant (whole rate laws "
                            "need Antimony or SBML)"
                        )
                    elif not defined:
                        _check_unknown(name, text, constant and self._takes_unknowns)
                        unknowns[name] = None
                for number, name in re.findall(r"(?<![\w.])([0-9.]+([eE][0-9]+))", text):
                    if name in self.species or name in self._values:
                        raise InputError(f"{number} may be a number or a multiple of {name}")
        return unknowns


def _check_unknown(name: str, text: str, allowed: bool) -> None:
    """The advice names no value: that could build another model than was meant."""
    if re.search(rf"(?<!\w){re.escape(name)}\(", text):
        raise InputError(f"{name} is no known function; for a product, write '*'")
    if not allowed:
        raise InputError(
            f"{name} has no value and no equation. If it is a product, write it with '*'"
        )


def _without_argument(call: re.Match[str]) -> str:
    """x(t) is x. As a product, x(0) or x(t - 1) would be misread."""
    if call[1] in infix.FUNCTIONS:
        return call[0]
    if not re.fullmatch(r"t\s*\)", call[2]):
        raise InputError(f"{call[1]} is taken at another time; for a product, write '*'")
    return call[1] + " "


def _reaction(
    typed: TypedReaction, ids: dict[str, str], names: Names, quantities: dict[str, Quantity]
) -> Reaction:
    id, k = names.fresh(typed.label), None if typed.k is None else substitute(typed.k, ids)
    if k is None or isinstance(k, Rational):
        parameter = names.fresh(f"k_{id}")
        quantities[parameter], k = Quantity(parameter, Kind.PARAMETER, k), parameter
    source, target = (make_complex({ids[s]: n for s, n in y}) for y in typed.edge)
    return mass_action(id, (source, target), k)
