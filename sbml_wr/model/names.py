"""Ids that SBML accepts and that nothing else in a model has."""

import re
import unicodedata
from collections.abc import Iterable

_SIGNS = {"+": "_plus", "-": "_minus", "*": "_star", "'": "_prime", '"': "_prime_prime"}


class Names:
    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(taken)

    def fresh(self, wanted: str) -> str:
        id = stem = identifier(wanted)
        number = 1
        while id in self._taken:
            number += 1
            id = f"{stem}_{number}"
        self._taken.add(id)
        return id


def identifier(text: str) -> str:
    """The nearest SBML id: α becomes alpha, é becomes e, S* becomes S_star."""
    if not text.isascii():
        text = "".join(map(_letter, unicodedata.normalize("NFKD", text)))
    text = re.sub(
        r"(?<=\w)[-+*'\"]+$", lambda signs: "".join(map(_SIGNS.__getitem__, signs[0])), text
    )
    text = re.sub(r"\W+", "_", text, flags=re.ASCII)
    return text if re.match(r"[A-Za-z_]", text) else "_" + text


def _letter(character: str) -> str:
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        word = name.split()[-1].replace("LAMDA", "LAMBDA")
        return word.capitalize() if "CAPITAL" in name else word.lower()
    return "" if unicodedata.combining(character) else character
