"""The units that an SBML file declares, as people write them. They never enter the dynamics."""

import math
from contextlib import suppress
from typing import NamedTuple

from sbml_wr.formats import xml
from sbml_wr.formats.xml import Element

_PREFIXES = {3: "k", 0: "", -1: "d", -2: "c", -3: "m", -6: "µ", -9: "n", -12: "p", -15: "f"}
_SYMBOLS = {
    "mole": "mol", "litre": "L", "liter": "L", "second": "s", "gram": "g", "metre": "m",
    "meter": "m", "volt": "V", "ampere": "A", "farad": "F", "siemens": "S", "item": "items",
}  # fmt: skip
_TIMES = {60: "min", 3600: "h", 86_400: "days", 604_800: "weeks", 31_536_000: "years"}


class _Part(NamedTuple):
    kind: str
    factor: float
    exponent: float


class DeclaredUnits:
    """A unit that the file leaves at SBML's default, or that has no usual name, is empty."""

    def __init__(self, root: Element) -> None:
        [self._model] = root.iterfind("{*}model")
        self._is_level_two = root.get("level") != "3"
        self._defined: dict[str, list[_Part]] = {}
        for definition in self._model.iterfind("{*}listOfUnitDefinitions/{*}unitDefinition"):
            with suppress(ValueError, OverflowError):
                self._defined[_id(definition)] = [*map(_part, definition.iterfind("*/{*}unit"))]
        self._elements = {
            _id(element): element
            for name in ("Species", "Compartments", "Parameters")
            for element in self._model.iterfind(f"{{*}}listOf{name}/*")
        }

    @property
    def time(self) -> str:
        return _text(self._parts(self._default("time")))

    def of(self, id: str, as_concentration: bool = False) -> str:
        if (element := self._elements.get(id)) is None:
            return ""
        if not xml.name(element).startswith("specie"):
            return _text(self._parts(element.get("units")))
        substance = self._parts(element.get("substanceUnits") or self._default("substance"))
        if not as_concentration or not substance:
            return _text(substance)
        home = self._elements.get(element.get("compartment", ""))
        if home is None or not (home.get("units") or home.get("spatialDimensions", "3")[0] == "3"):
            return ""
        litres = "litre" if self._is_level_two else None
        volume = self._parts(home.get("units") or self._default("volume") or litres)
        below = [part._replace(exponent=-part.exponent) for part in volume]
        return _text(substance + below) if volume else ""

    def _default(self, dimension: str) -> str | None:
        if self._is_level_two:
            return dimension if dimension in self._defined else None
        return self._model.get(f"{dimension}Units")

    def _parts(self, name: str | None) -> list[_Part]:
        return self._defined.get(name or "") or ([_Part(name, 1, 1)] if name in _SYMBOLS else [])


def _id(element: Element) -> str:
    return element.get("id") or element.get("name", "")


def _part(unit: Element) -> _Part:
    factor = float(unit.get("multiplier", 1)) * 10.0 ** int(unit.get("scale", 0))
    return _Part(unit.get("kind", ""), factor, float(unit.get("exponent", 1)))


def _text(parts: list[_Part]) -> str:
    parts = sorted((p for p in parts if p[:2] != ("dimensionless", 1)), key=lambda p: -p.exponent)
    match parts:
        case [("mole", above, 1), ("litre" | "liter", below, -1)] if below:
            return _prefixed("M", above / below)
    words = [_word(part) for part in parts]
    if not all(words):
        return ""
    above_line = [word for word, part in zip(words, parts, strict=True) if part.exponent > 0]
    return "/".join([" ".join(above_line) or "1", *words[len(above_line) :]]) if words else ""


def _word(part: _Part) -> str:
    time = _TIMES.get(round(part.factor)) if part.kind == "second" else None
    word = time or (_prefixed(_SYMBOLS[part.kind], part.factor) if part.kind in _SYMBOLS else "")
    return word if not word or abs(part.exponent) == 1 else f"{word}^{abs(part.exponent):g}"


def _prefixed(symbol: str, factor: float) -> str:
    power = round(math.log10(factor)) if 0 < factor < math.inf else None
    if power is None or power not in _PREFIXES or not math.isclose(factor, 10.0**power):
        return ""
    return _PREFIXES[power] + symbol if symbol != "items" or not power else ""
