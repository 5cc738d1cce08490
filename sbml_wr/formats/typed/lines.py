"""What .crn and .ode files share: spelling, comments, the title, constants and initial values."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ...domain.complexes import Edge, make_complex
from ...domain.formula import TIME, Formula, substitute, symbols
from ...domain.model import Kind, Model, Quantity, Reaction, mass_action
from ...domain.names import Names, identifier
from ...domain.numbers import ONE, Rational
from ...domain.wording import some
from ...errors import InputError
from .. import infix
from ..infix import NAME

VERSION = 1
_TIME = "t"  # unless the file defines it
HEADER = re.compile(r"\s*#\s*sbml-wr\s+(crn|ode)\s+(\d{1,9})\b")

_SPELLINGS = {
    "-": "−–—‐‑", "*": "·×⋅∗∙", "'": "′’´‘ʹ", "->": "→⟶➔➝⇒⟹", "<-": "←⟵",
    "<->": "⇌⇄↔⟷⇋⇆⇔", "0": "∅⌀", "/": "⁄∕÷", "": "\u200b\u2060\ufeff\u00ad\ufe0f",
}  # fmt: skip
_PLAIN = {ord(c): plain for plain, variants in _SPELLINGS.items() for c in variants}
_SUPERSCRIPT = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_FRACTION = re.compile("(?<![0-9])[¼½¾⅓⅔]")
_COMMENT = re.compile(r"#|//|^\s*%")
_NOT_A_TITLE = re.compile(r"[=<>]|;\s*[^\s;]+(\s*,\s*\S+)?\s*$|^\s*\w+\s*'(?!s\b)|/\s*dt\b")
_DECIMAL_COMMA = re.compile(r"(?<![\w.])[0-9]+,[0-9]+(?![0-9.])")
_ASSIGNMENT = re.compile(rf"\s*({NAME})\s*(\(\s*0\s*\)|:)?\s*=(?!>)(.*)")
_CALL = re.compile(rf"(?<![^\W\d])({NAME})\(\s*(t\s*\)|t\b|0\s*\))")


class TypedReaction(NamedTuple):
    label: str
    edge: Edge
    k: Formula


def plain(line: str) -> str:
    """A line in keyboard characters, without its comment."""
    line = _COMMENT.split(line, maxsplit=1)[0]
    if not line.isascii():
        line = _SUPERSCRIPT.sub(r"^\g<0> ", line)
        line = _FRACTION.sub(lambda m: unicodedata.normalize("NFKC", m[0]) + " ", line)
        if vulgar := re.search("[¼½¾⅐-⅞]", line):  # 1½ would become 11/2
            raise InputError(f"write {vulgar[0]} as a decimal")
        line = unicodedata.normalize("NFKC", line.translate(_PLAIN)).translate(_PLAIN)
    return line.strip()


@contextmanager
def at_line(number: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"Line {number}: {error}.") from None


class Sheet:
    """Collects what the lines of a typed file define, and makes a model of it."""

    def __init__(self) -> None:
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
                    self.title = raw.strip()
                elif comma := _DECIMAL_COMMA.search(line):
                    raise InputError(
                        f"{comma[0]} is ambiguous: write decimals with a point, and put a space "
                        "after a comma that separates"
                    )
                else:
                    statement(line)
                first = False

    def formula(self, text: str, constant: bool) -> Formula:
        formula = infix.parse(_CALL.sub(_without_argument, text))
        self._uses.append((text, formula, self.line, constant))
        return formula

    def assign(self, text: str) -> bool:
        """Take `k = 2`, `A(0) = 1` or `T := A + B`, and tell whether the text is one."""
        if not (match := _ASSIGNMENT.fullmatch(text)):
            return False
        if match[1] in self._values:
            raise InputError(
                f"{match[1]} already has a value, from line {self._values[match[1]][2]}"
            )
        value = self.formula(match[3], constant=match[2] != ":")
        if match[2] == ":":
            self._observables[match[1]] = value
        self._values[match[1]] = value, match[2] not in (None, ":"), self.line
        return True

    def model(self, reactions: list[TypedReaction], derivatives: dict[str, Formula]) -> Model:
        """The model, with SBML ids. A reaction's numeric rate constant gets a parameter."""
        unused = [s for s, (_, start, _) in self._values.items() if start and s not in self.species]
        self.species |= dict.fromkeys(unused)
        self._check_symbols()
        used = {name for _, formula, _, _ in self._uses for name in symbols(formula)}
        used.update(self.species, self._observables)
        idle = [name for name in self._values if name not in used]
        self.warnings += [f"{s} has an initial value, and nothing changes it." for s in unused]
        if idle:
            self.warnings.append(
                f"Nothing uses {some(idle)}. An initial value is written x(0) = 1."
            )
        typed = [*self.species, *(name for name in self._values if name not in self.species)]
        names = Names(name for name in typed if name.isascii())
        ids = {name: name if name.isascii() else names.fresh(name) for name in typed}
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
                None if id in initial or name in self._observables else value,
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
            warnings=tuple(self.warnings),
        )

    def _check_symbols(self) -> None:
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
                        raise InputError(f"{name} has no value; add a line such as {name} = 1")
                for number, name in re.findall(r"(?<![\w.])([0-9.]+([eE][0-9]+))", text):
                    if name in self.species or name in self._values:
                        raise InputError(f"{number} may be a number or a multiple of {name}")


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
    id, k = names.fresh(typed.label), substitute(typed.k, ids)
    if isinstance(k, Rational):
        parameter = names.fresh(f"k_{id}")
        quantities[parameter], k = Quantity(parameter, Kind.PARAMETER, k), parameter
    source, target = (make_complex({ids[s]: n for s, n in y}) for y in typed.edge)
    return mass_action(id, (source, target), k)
