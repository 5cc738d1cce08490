"""The sentences that lead a result."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Message:
    headline: str  # a clause
    reason: str = ""  # a clause that follows it after a colon
    more: tuple[str, ...] = ()  # sentences

    def __str__(self) -> str:
        first = f"{self.headline}: {self.reason}" if self.reason else self.headline
        return " ".join([first.removesuffix(".") + ".", *self.more])

    def then(self, sentence: str | None) -> "Message":
        return replace(self, more=(*self.more, sentence)) if sentence else self
