"""Units after the numbers of a typed file. They are not converted, so they must agree."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from sbml_wr.errors import InputError
from sbml_wr.exact.numbers import ONE, Rational
from sbml_wr.formats.infix import NUMBER


class Unit(NamedTuple):
    dimension: str
    size: Rational  # in seconds, moles, litres, moles per litre or grams


class Measure(NamedTuple):
    """A number with its unit, as they were typed."""

    number: str
    words: tuple[str, ...]  # the units in it
    is_formula: bool  # it could also be a product of the number and some names
    has_inverse: bool


_PREFIXES = {"": 0, "m": 3, "u": 6, "μ": 6, "n": 9, "p": 12, "f": 15}
_SPELLED = {"": 0, "milli": 3, "micro": 6, "nano": 9, "pico": 12}
_DAY = 86_400
_TIMES: dict[str, Rational | int] = {
    "ms msec millisecond": Rational(1, 1000), "s sec second": 1, "min minute": 60,
    "h hr hour": 3600, "d day": _DAY, "wk week": 7 * _DAY, "mo month": 30 * _DAY,
    "y yr year": 365 * _DAY,
}  # fmt: skip
_COUNTS = "cell individual person people virion copy copies unit IU"


def _known_units() -> Iterator[tuple[str, Unit]]:
    for words, seconds in _TIMES.items():
        yield from ((word, Unit("time", Rational(seconds))) for word in words.split())
    for dimension, symbols, words in (
        ("amount", "mol", "mole"),
        ("concentration", "M", "molar"),
        ("volume", "L l", "litre liter"),
        ("mass", "g", "gram"),
    ):
        for prefixes, stems in ((_PREFIXES, symbols), (_SPELLED, words)):
            for prefix, n in prefixes.items():
                yield from ((prefix + s, Unit(dimension, ONE / 10**n)) for s in stems.split())
    yield from ((word, Unit("volume", ONE / 10)) for word in ("dL", "dl"))
    yield "molecule", Unit("amount", 1 / Rational("6.02214076e23"))
    yield "kg", Unit("body mass", ONE)
    yield "mV", Unit("voltage", ONE)
    yield from ((word, Unit(word, ONE)) for word in _COUNTS.split())


UNITS = dict(_known_units())
UNITS |= {word + "s": unit for word, unit in UNITS.items() if len(word) > 2 or word == "hr"}
UNITS |= {word.capitalize(): unit for word, unit in UNITS.items() if len(word) > 3}

_NUMBER = rf"[-+]?(?:10\s*\^\s*[-+]?\d+|{NUMBER}(?:\s*\*\s*10\s*\^\s*\(?[-+]?\d+\)?)?)"
_MEASURE = re.compile(rf"\s*({_NUMBER})(?![\d.])(\s*(?:[(\[/]|1\s*/|[^\W\d]).*?)\s*")
_EXPONENT = r"(?:\s*(?:\^|\*\*)\s*[({]?-?\d[)}]?|-\d\b)?"
_WORD = re.compile(rf"([^\W\d]+){_EXPONENT}")
_JOINTS = re.compile(r"(?:[\s*./()\[\]]|\b1(?=\s*/))*")


def measure_in(text: str) -> Measure | None:
    """Recognise a value such as `0.1 1/h`, `500 mg`, `2 per day` or `1e6 M^-1 s^-1`."""
    if not (match := _MEASURE.fullmatch(text)):
        return None
    number, unit = match.groups()
    words = tuple(word for word in _WORD.findall(unit) if word != "per")
    if not words or not all(word in UNITS for word in words):
        return None
    if not _JOINTS.fullmatch(_WORD.sub(" ", unit)):
        return None
    looks_like_a_unit = re.search(r"^\s+/\S|^\s+1\s*/|\bper\b|\[|-\d", unit)
    return Measure(number, words, not looks_like_a_unit, bool(re.search(r"/|\bper\b|-\d", unit)))


class Units:
    """Holds the one unit that each dimension has in a file."""

    def __init__(self) -> None:
        self._first: dict[str, tuple[str, int]] = {}  # the word, and its line

    @property
    def words(self) -> list[str]:
        return [word for word, _ in self._first.values()]

    def note(self, measure: Measure, line: int) -> None:
        """Raise InputError if the units differ from those of earlier numbers."""
        for word in measure.words:
            self._first.setdefault(UNITS[word].dimension, (word, line))
            if rival := self._rival(word):
                raise InputError(
                    f"the unit {word} does not agree with {rival[0]} in line {rival[1]}. Units are "
                    "not converted: give all numbers in the same ones"
                )

    def _rival(self, word: str) -> tuple[str, int] | None:
        dimension, size = UNITS[word]
        sizes = {name: UNITS[first].size for name, (first, _) in self._first.items()}
        if sizes[dimension] != size:
            return self._first[dimension]
        clash: set[str] = set()
        if "mass" in sizes:  # a molar mass would be needed
            clash = sizes.keys() & {"amount", "concentration"}
            clash |= {"mass"} if clash else set()
        elif sizes.keys() >= {"amount", "concentration"}:
            agree = sizes["amount"] == sizes["concentration"] * sizes.get("volume", ONE)
            clash = set() if agree else {"amount", "concentration"}
        return next((self._first[name] for name in sorted(clash - {dimension})), None)
