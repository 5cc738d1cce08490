"""Typed lines in keyboard characters, and the names that people run together or decorate."""

import re
import unicodedata
from collections.abc import Collection
from functools import cache

from sbml_wr.errors import InputError
from sbml_wr.formats.infix import NAME

# S*, ERK-P, Ca2+, E:S, Ca2+-CaM. A plus sign before a name or a number joins two terms instead.
DECORATED = rf"{NAME}(?:[-:.~*/]\w+|[-*']|\+(?!\s*[\w.])|\(\w*[^\W\d]\w*\))*"

_SPELLINGS = {
    "-": "−–—‐‑", "*": "·×⋅∗∙", "'": "′’´‘ʹ", "0": "∅⌀", "/": "⁄∕÷",
    "": "\u200b\u2060\ufeff\u00ad\ufe0f",
}  # fmt: skip
_PLAIN = {ord(c): plain for plain, variants in _SPELLINGS.items() for c in variants}
_LATEX = {
    "<->": r"\\(?:long)?(?:leftrightarrows?|rightleftarrows|rightleftharpoons|leftrightharpoons)\b",
    "->": r"\\(?:to|(?:long)?rightarrow)\b",
    "<-": r"\\(?:long)?leftarrow\b",
    "φ": r"\\(?:var)?phi\b",
    "0": r"\\(?:emptyset|varnothing)\b",
}
_CHARGE = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹]*[⁺⁻](?![⁰¹²³⁴⁵⁶⁷⁸⁹])")
_SUPERSCRIPT = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_FRACTION = re.compile("(?<![0-9])[¼½¾⅓⅔]")
_COMMENT = re.compile(r"#|//|^\s*%")


def plain(line: str) -> str:
    """Spell a line in keyboard characters, without its comment."""
    line = _COMMENT.split(line, maxsplit=1)[0]
    for sign, command in _LATEX.items() if "\\" in line else ():
        line = re.sub(command, f" {sign} ", line)
    if not line.isascii():
        line = _CHARGE.sub(lambda m: unicodedata.normalize("NFKC", m[0]), line)
        line = _SUPERSCRIPT.sub(r"^\g<0> ", line)
        line = _FRACTION.sub(lambda m: unicodedata.normalize("NFKC", m[0]) + " ", line)
        if vulgar := re.search("[¼½¾⅐-⅞]", line):  # 1½ would become 11/2
            raise InputError(f"write {vulgar[0]} as a decimal")
        line = unicodedata.normalize("NFKC", line.translate(_PLAIN)).translate(_PLAIN)
        line = "".join(map(_arrow, line))
    return line.strip()


def splits(word: str, names: Collection[str]) -> list[list[str]]:
    """Find up to two ways to write a word as names in a row."""
    ways: dict[int, list[list[str]]] = {len(word): [[]]}
    for start in reversed(range(len(word))):
        heads = (word[start:end] for end in range(start + 1, len(word) + 1))
        ways[start] = [
            [head, *rest] for head in heads if head in names for rest in ways[start + len(head)]
        ][:2]
    return ways[0]


def pattern_of(names: Collection[str]) -> re.Pattern[str]:
    """Match the decorated names in a formula. In `S*k`, the star is a product."""
    ends = {True: r"(?![\w.])", False: r"(?=\s*(?:[-+*/^),]|$))"}
    each = (re.escape(name) + ends[name[-1].isalnum()] for name in sorted(names, key=len)[::-1])
    return re.compile(rf"(?<![^\W\d])(?<![^\W\d]\d)(?:{'|'.join(each)})")


@cache
def _arrow(character: str) -> str:
    """Spell an arrow of Unicode as ->, <- or <->, unless it is crossed out or vertical."""
    name = re.sub(r"BARB \w+", "", unicodedata.name(character, ""))
    if not re.search("ARROW|HARPOON", name) or re.search("STROKE|UP|DOWN|THROUGH|CROSS", name):
        return character
    left, right = "LEFT" in name, "RIGHT" in name
    return {(True, True): "<->", (False, True): "->", (True, False): "<-"}.get(
        (left, right), character
    )
