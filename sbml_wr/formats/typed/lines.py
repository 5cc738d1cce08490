"""What .crn and .ode files share: the title, formulas, constants and initial values."""

import re
from collections.abc import Callable, Collection, Iterator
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
from .units import UNITS, Measure, Units, measure_in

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
_START = re.compile(r"(.+?)_?(?:0|init|initial|ini)")
_GREEK = ("eta", "mu", "nu", "xi", "pi", "rho", "tau", "phi", "chi", "psi")
_CALL = re.compile(rf"(?<![^\W\d])({NAME})\(\s*(t\s*\)|t\b|0\s*\))")


class TypedReaction(NamedTuple):
    label: str
    edge: Edge
    k: Formula | None  # None if the line gives none


class _Value(NamedTuple):
    formula: Formula
    is_start: bool  # it is marked (0)
    line: int


class _Use(NamedTuple):
    text: str
    formula: Formula
    line: int
    is_constant: bool
    name: str = ""  # to which it is assigned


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

    A constant needs no value. But in a file that `has_odes`, a name without one may be known names
    in a row, and a value may depend on the species.
    """

    def __init__(self, lines: Collection[str], species: Collection[str], has_odes: bool) -> None:
        self._ahead = {*species, *(name for line in lines for name in _DEFINED.findall(line))}
        self._decorated = {
            name
            for name in self._ahead
            if not re.fullmatch(NAME, name) and (name in species or _SIGNED.fullmatch(name))
        }
        if has_odes:  # where x' = is an equation
            self._decorated = {name for name in self._decorated if not name.endswith("'")}
        self._has_odes, self._species_ahead = has_odes, species
        bare = (part for line in lines for part in re.split("[=;,]", line) if not measure_in(part))
        self._names = {*self._ahead, *(word for part in bare for word in re.findall(NAME, part))}
        self._units = Units()
        self.title = ""
        self.species: dict[str, None] = {}
        self.warnings: list[str] = []
        self.line = 0
        self._observables: dict[str, Formula] = {}
        self._values: dict[str, _Value] = {}
        self._uses: list[_Use] = []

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

    def value(self, text: str, name: str = "", is_rate: bool = False) -> Formula:
        """Read a constant, which may be a number with its unit."""
        measure = measure_in(text)
        if measure and (measure.has_inverse or not is_rate) and self._is_measure(measure, text):
            self._units.note(measure, self.line)
            text = measure.number
        return self.formula(text, constant=True, name=name)

    def _is_measure(self, measure: Measure, text: str) -> bool:
        """Decide between a unit and a name of the model, and say so if both could be meant."""
        if not (both := [word for word in measure.words if word in self._names]):
            return True
        # Among ODEs, 2y and 1/s can be formulas in a species. In a list of reactions they cannot.
        is_apart = not self._has_odes or bool(re.match(r"\s*\S+\s+\w", text))
        is_unit = not measure.is_formula or (both[0] in self._species_ahead and is_apart)
        self.warnings.append(
            f"In line {self.line}, {both[0]} may be a unit or the model's own {both[0]}. "
            + (f"It is read as a unit, so the value is {measure.number}." if is_unit else "")
            + ("" if is_unit else f"It is read as the model's, so the value is {text.strip()}.")
        )
        return is_unit

    def formula(self, text: str, constant: bool = False, name: str = "") -> Formula:
        names: dict[str, Formula] = {}

        def stand_in(match: re.Match[str]) -> str:
            names[word := f"_decorated_{len(names)}"] = match[0]
            return f" {word}"

        if self._has_odes:
            text = self._with_textbook_names(text)
        spelled = pattern_of(self._decorated).sub(stand_in, text) if self._decorated else text
        self._doubt_differences(spelled)
        if self._has_odes or not constant:
            spelled = _WORD.sub(self._apart, spelled)
        formula = infix.parse(_CALL.sub(_without_argument, spelled))
        formula = substitute(formula, names) if names else formula
        self._uses.append(_Use(text, formula, self.line, constant, name))
        return formula

    def _with_textbook_names(self, text: str) -> str:
        """Unless the file defines k or e, k-1 is a rate constant and e^x an exponential."""
        for match in _MINUS_NUMBER.finditer(text):
            if match[1] in ("k", "K") and not self.defines(match[1]):
                self.name_unknown(match[0])
        return text if self.defines("e") else re.sub(r"(?<![\w.])e\s*(?=\^|\*\*)", "exp(1)", text)

    def assign(self, text: str) -> bool:
        """Take `k = 2`, `A(0) = 1` or `T := A + B`, and tell whether the text is one."""
        if not (match := _ASSIGNMENT.fullmatch(text)):
            return False
        if not (re.fullmatch(NAME, match[1]) or match[1] in {*self._decorated, *self.species}):
            return False
        value = self.formula(match[3]) if match[2] == ":" else self.value(match[3], match[1])
        if match[1] in self._values and (match[2] or self._values[match[1]][:2] != (value, False)):
            raise InputError(
                f"{match[1]} already has a value, from line {self._values[match[1]].line}"
            )
        if match[2] == ":":
            self._observables[match[1]] = value
        self._values[match[1]] = _Value(value, match[2] not in (None, ":"), self.line)
        return True

    def model(self, reactions: list[TypedReaction], derivatives: dict[str, Formula]) -> Model:
        """Build the model, with SBML ids. A reaction's numeric rate constant gets a parameter."""
        unused = [s for s, (_, start, _) in self._values.items() if start and s not in self.species]
        self.species |= dict.fromkeys(unused)
        self.warnings += [f"{s} has an initial value, and nothing changes it." for s in unused]
        rules = self._observables | self._moving_values()
        unknowns = self._check_symbols(rules)
        self._settle_unused(rules)
        if self._units.words:
            self.warnings.append(
                f"The units agree ({', '.join(self._units.words)}), so the numbers stand as typed."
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
            value = self._values[name].formula if name in self._values else ONE
            if name not in rules and not isinstance(value, Rational):
                initial[id] = substitute(value, ids)
            is_species = name in self.species or name in self._observables
            quantities[id] = Quantity(
                id,
                Kind.SPECIES if is_species else Kind.PARAMETER,
                None if id in initial or name in rules or name in unknowns else value,
                constant=not is_species and name not in rules,
                name="" if name == id else name,
                compartment=compartment if is_species else "",
            )
        return Model(
            names.fresh(identifier(self.title)[:40].strip("_") or "model_1"),
            quantities,
            tuple(_reaction(reaction, ids, names, quantities) for reaction in reactions),
            self.title,
            initial,
            {ids[s]: substitute(f, meanings) for s, f in rules.items()},
            {ids[s]: substitute(rate, meanings) for s, rate in derivatives.items()},
            warnings=tuple(dict.fromkeys(self.warnings)),
            default_starts=tuple(ids[s] for s in self.species if s not in self._values),
        )

    def _moving_values(self) -> dict[str, Formula]:
        """Among ODEs, a line such as N = S + I + R holds at all times."""
        moving = {*self.species, *self._observables, *({_TIME} - self._values.keys())}
        found: dict[str, Formula] = {}
        while self._has_odes and (
            new := {
                name: formula
                for name, (formula, _, _) in self._values.items()
                if name not in moving and not moving.isdisjoint(symbols(formula))
            }
        ):
            found |= new
            moving.update(new)
        return found

    def _settle_unused(self, rules: dict[str, Formula]) -> None:
        """Take a lone S0 as the start of S, and warn of the other values that nothing uses."""
        used = {name for use in self._uses for name in symbols(use.formula)}
        used.update(self.species, rules)
        in_rates = {name for use in self._uses if not use.name for name in symbols(use.formula)}
        in_rates.update(self.species, (id for rule in rules.values() for id in symbols(rule)))
        idle = []
        for name, value in [*self._values.items()]:
            start = None if name in in_rates or name in rules else _START.fullmatch(name)
            if start and start[1] in self.species and start[1] not in self._values:
                self._values[start[1]] = _Value(name, True, value.line)
                self.warnings.insert(0, f"{name} is read as the start of {start[1]}.")
            elif name not in used:
                idle.append(name)
        for name in self._decorated.intersection(idle):
            with at_line(self._values[name].line):
                raise InputError(f"{name} is no species, and no constant that anything uses")
        if idle:
            self.warnings.append(
                f"Nothing uses {some(idle)}. An initial value is written x(0) = 1."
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

    def _check_symbols(self, rules: Collection[str]) -> dict[str, None]:
        """Check that each name may stand where it does, and return those that have no value."""
        unknowns: dict[str, None] = {}
        for name in self._observables.keys() & self.species.keys():
            with at_line(self._values[name].line):
                raise InputError(f"{name} changes by itself, so := cannot define it")
        for text, formula, line, is_constant, target in self._uses:
            constant = is_constant and target not in rules
            with at_line(line):
                for name in symbols(formula):
                    defined = name in self.species or name in self._values
                    if name == _TIME and not defined:
                        if constant:
                            raise InputError("the time t cannot be part of a constant")
                    elif constant and (name in self.species or name in rules):
                        raise InputError(
                            f"the species {name} cannot be part of a constant (whole rate laws "
                            "need Antimony or SBML)"
                        )
                    elif not defined:
                        self._check_unknown(name, text, is_constant)
                        unknowns[name] = None
                for number, name in re.findall(r"(?<![\w.])([0-9.]+([eE][0-9]+))", text):
                    if name in self.species or name in self._values:
                        raise InputError(f"{number} may be a number or a multiple of {name}")
        if unknowns and self._has_odes:
            self.warnings.append(
                f"No value is given for {some(unknowns, most=8)}, so each is any positive constant."
            )
        return unknowns

    def _check_unknown(self, name: str, text: str, is_constant: bool) -> None:
        """Refuse a name without a value if it is more likely a function, a product or a unit."""
        word = re.escape(name)
        if re.search(rf"(?<!\w){word}\(", text):
            raise InputError(f"{name} is no known function; for a product, write '*'")
        is_factor = re.search(rf"(?<![\w.]){word}\s*\*[^*]|[^*]\*\s*{word}(?!\w)", text)
        ends = [name[n:] for n in (1, 2) if splits(name[n:], self._species_ahead) != []]
        hides_species = len(name) > 1 and name not in _GREEK and "_" not in name and any(ends)
        if not (self._has_odes or is_constant) or (self._has_odes and hides_species):
            if not (self._has_odes and is_factor):
                raise InputError(
                    f"{name} has no value and no equation. If it is a product, write it with '*'"
                )
            self.warnings.append(f"{name} is read as one constant, and not as a product.")
        if re.fullmatch(rf"\s*-?{NUMBER}\s+/?{word}\b.*", text) or (name in UNITS and name[1:]):
            if self._has_odes and is_constant:
                raise InputError(f"{name} has no value, and is no unit that can stand here")
            self.warnings.append(f"{name} is read as a constant with no value, and not as a unit.")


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
