"""Small pieces of English that many messages need."""

from collections.abc import Iterable


def some(items: Iterable[object], separator: str = ", ", most: int = 4) -> str:
    """The first few of a list, and how many more there are."""
    texts = [str(item) for item in items]
    more = f" (and {len(texts) - most} more)" if len(texts) > most else ""
    return separator.join(texts[:most]) + more


def count(n: int, noun: str) -> str:
    return f"{n} {noun}" + ("" if n == 1 else "es" if noun.endswith(("x", "s")) else "s")


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + ("" if text.endswith(".") else ".")
