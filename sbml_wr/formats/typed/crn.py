"""Lists of mass-action reactions: `2 A + B -> C ; 1.5`."""

import re
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress

from sbml_wr.english import some
from sbml_wr.errors import InputError
from sbml_wr.exact.complexes import show_edge
from sbml_wr.exact.formula import Formula
from sbml_wr.exact.numbers import Rational, exact_text
from sbml_wr.formats.infix import NAME, NUMBER
from sbml_wr.model.definition import Model
from sbml_wr.model.network import Network

from .complexes import ARROW, parse_steps, terms_of
from .lines import VERSION, Sheet, TypedReaction, plain_lines

_LABEL = re.compile(rf"\s*({NAME})\s*:")
_USUAL_LABEL = re.compile(r"(?i)_?(r|j|v|re|rx|rxn|reaction|step|eq)_?\d+\w?")
_LIST_NUMBER = re.compile(r"([0-9]+\.)\s")
_SIGNED_NAME = re.compile(rf"\s*(({NAME})[-+]\d*|{NAME}')\s*")
_ION_AT_ARROW = re.compile(rf"({NAME}-)-+>")
_EQUALS = re.compile(r"[^=]*[^=:]=[^=]*")
_WITH_NUMBER = re.compile(rf"(?:^|[;,])\s*({NAME})\s*=\s*{NUMBER}\s*(?=[;,]|$)")
_PHI = ("φ", "Φ")


def read_crn(text: str) -> Model:
    lines = plain_lines(text)
    arrows = with_arrows(lines)
    reader = _Reader([arrows.get(line, line) for line in lines])
    if doubtful := [line for line in arrows if re.fullmatch(rf"{NAME}\s*=[^;]*", line)]:
        reader.sheet.warnings.append(f"{some(doubtful)} is read as a reversible reaction.")
    reader.sheet.read(text, lambda line: reader.statement(arrows.get(line, line)))
    return reader.model()


def with_arrows(lines: list[str]) -> dict[str, str]:
    """Rewrite the lines in which = is a reversible reaction, as it is in COPASI.

    `A = B` could also give a value. It is a reaction only if A is a species of another one.
    """
    known = {s for line in lines if ARROW.search(line) for s in _species_of(line)}
    constants = {name for line in lines for name in _WITH_NUMBER.findall(line)} - known
    waiting = {
        line: line.replace("=", " <-> ", 1)
        for line in lines
        if not ARROW.search(line) and _EQUALS.fullmatch(line.partition(";")[0])
        if line.partition(";")[0].partition("=")[2].strip() not in constants
    }
    found: dict[str, str] = {}
    while new := {line: text for line, text in waiting.items() if _reacts(text, known, found)}:
        found |= new
        known.update(s for text in new.values() for s in _species_of(text))
        waiting = {line: text for line, text in waiting.items() if line not in new}
    return found


def _reacts(text: str, species: set[str], others: Collection[str]) -> bool:
    equation, _, rest = text.partition(";")
    left, right = equation.rpartition(": ")[2].split("<->")
    reactants, products = _species_in(left), _species_in(right)
    if not reactants or not (products or not right.strip()):
        return False
    has_constants = bool(rest.strip()) and "=" not in _parts(rest + ";")[0]
    is_sum = bool(re.search(r"\s\+|\+\s*[^\W\d]|^\s*\d", left))
    goes_on = bool(others) and not right.strip().endswith("0")  # A = A0 is a start
    is_linked = reactants[0] in species and (goes_on or not species.isdisjoint(products))
    return is_sum or has_constants or is_linked


def _species_of(line: str) -> list[str]:
    return [s for side in _sides(line.partition(";")[0]) for s in _species_in(side)]


class _Reader:
    def __init__(self, lines: list[str]) -> None:
        equations = [line.partition(";")[0] for line in lines if ARROW.search(line)]
        # What the first word of a line means can turn on the other lines.
        later = [side for text in equations for side in _sides(text)]
        self._named = {s for side in later for s in _species_in(side)}
        self._empty = {
            phi
            for phi in _PHI
            if all(side.strip() == phi or phi not in _species_in(side) for side in later)
            and not any(re.search(rf"{phi}\s*(\(\s*0\s*\))?\s*=(?!>)", line) for line in lines)
        }
        self.sheet = Sheet(lines, self._named - self._empty, has_odes=False)
        self._reactions: list[TypedReaction] = []

    def statement(self, line: str) -> None:
        if not ARROW.search(line):
            if not all(self.sheet.assign(part) for part in _parts(line)):
                raise InputError("expected a reaction such as 2 A + B -> C ; 1.5")
            return
        if number := _LIST_NUMBER.match(line):
            raise InputError(f"{number[1]} may number the line or be a coefficient; leave it out")
        label, line = self._label(line)
        equation, _, rest = line.partition(";")
        if (ion := _ION_AT_ARROW.search(equation)) and ion[1] in self._named:
            raise InputError(f"{ion[1]} may be the species; put a space before the arrow")
        sides = ["0" if side.strip() in self._empty else side for side in ARROW.split(equation)]
        self._note_species(sides)
        arrows = [*ARROW.findall(equation), ""]
        steps = parse_steps(" ".join(f"{s} {a}" for s, a in zip(sides, arrows, strict=True)))
        constants = iter(self._constants(rest, sum(map(len, steps)), len(steps) > 1))
        for place, edges in enumerate(steps, 1):
            name = f"R{len(self._reactions) + 1}"
            if label:
                name = label if place == 1 else f"{label}_{place}"
            for edge, suffix in zip(edges, ("", "_back"), strict=False):
                self._reactions.append(TypedReaction(name + suffix, edge, next(constants)))

    def model(self) -> Model:
        if not self._reactions:
            raise InputError("The file holds no reaction.")
        words = ("null", "nil", "none", "empty", "nothing", "phi", "emptyset")
        if word := next((s for s in self.sheet.species if s.lower() in words), None):
            self.sheet.warnings.append(f"{word} is read as a species. Write 0 for nothing.")
        return self.sheet.model(self._reactions, {})

    def _label(self, line: str) -> tuple[str, str]:
        """Split a line into its label and the rest. Without a space, `E:S` can be a species."""
        if not (label := _LABEL.match(line)):
            return "", line
        name, rest = label[1], line[label.end() :]
        first = re.match(rf"{NAME}", rest) if label[0].strip() == f"{name}:" else None
        if first is None or _USUAL_LABEL.fullmatch(name):
            if name in self._named:
                self.sheet.warnings.append(
                    f"The species {name} is also read as a reaction's label."
                )
            return name, rest
        word = f"{name}:{first[0]}"
        if name in self._named or any(s.startswith(word) for s in self._named):
            return "", line
        if first[0] in self._named or name.islower():
            self.sheet.warnings.append(f"In {word}, {name} is read as the label of the reaction.")
            return name, rest
        self.sheet.warnings.append(f"{word} is read as a species. After a label, put a space.")
        return "", line

    def _note_species(self, sides: list[str]) -> None:
        for side in sides:
            for species, _ in terms_of(side):
                self.sheet.species[species] = None
                ion = re.search(rf"(?<!\w){re.escape(species)}\+\w+", side)
                if ion and f"{species}+" in self._named:
                    raise InputError(f"{ion[0]} may be one species or two; put spaces around a +")

    def _constants(self, text: str, needed: int, is_chain: bool) -> list[Formula | None]:
        parts = _parts(text)
        if len(parts) == 1 and re.fullmatch(rf"(\s*{NUMBER}\s)+\s*{NUMBER}\s*", parts[0]):
            parts = parts[0].split()
        if not parts:
            return [None] * needed
        # `k = 1` gives the constant too, unless the line has named them all before.
        bare = [part for part in parts if "=" not in part]
        for part in parts:
            if "=" in part and not self.sheet.assign(part):
                raise InputError(f"{part.strip()[:40]!r} is not a name with its value")
        rates = bare if len(bare) == needed else [part.partition("=")[0] for part in parts]
        if len(rates) != needed:
            two = "A -> B -> C" if is_chain else "A <-> B"
            examples = {1: "one rate constant, as in A -> B ; 1.5"}
            examples[2] = f"two rate constants, as in {two} ; 1.5, 2"
            raise InputError(
                f"this reaction needs {examples.get(needed, f'{needed} rate constants')}"
            )
        return [self._constant(rate) for rate in rates]

    def _constant(self, text: str) -> Formula:
        signed = _SIGNED_NAME.fullmatch(text)
        if signed and not self.sheet.defines(signed[1]) and not self.sheet.defines(signed[2]):
            self.sheet.name_unknown(signed[1])
        k = self.sheet.value(text, is_rate=True)
        if isinstance(k, Rational) and k < 0:
            raise InputError("a rate constant cannot be negative")
        return k


def _parts(text: str) -> list[str]:
    """Split at semicolons, and at commas outside brackets."""
    return [part for part in re.split(r";|,(?![^(]*\))", text) if part.strip()]


def _sides(equation: str) -> list[str]:
    """Split a reaction at its arrows, and drop a first word that may be or hold a label."""
    first, *others = ARROW.split(equation)
    if label := _LABEL.match(first):
        first = first[label.end() :]
        if not first[:1].isspace():
            first = first.partition("+")[2]
    return [first, *others]


def _species_in(side: str) -> list[str]:
    with suppress(InputError):  # the reader names it, with its line
        return [species for species, _ in terms_of(side)]
    return []


def write_crn(
    network: Network,
    start: Mapping[str, Rational],
    comments: Iterable[str] = (),
    observables: Mapping[str, str] = {},
) -> str:
    """Rate constants and initial values are for amounts, and exact."""
    assert network.rates is not None
    lines = [f"# sbml-wr crn {VERSION}", *(f"# {' '.join(c.split())}" for c in comments), ""]
    lines += [f"{show_edge(edge)} ; {exact_text(k)}" for edge, k in network.rates.items()]
    lines += ["", *(f"{s}(0) = {exact_text(amount)}" for s, amount in start.items())]
    lines += [f"{s} := {formula}" for s, formula in observables.items()]
    return "\n".join(lines) + "\n"
