"""How the making of a report is followed. The bot's own process imports this."""

from collections.abc import Callable
from pathlib import Path

Progress = Callable[[str, int, int], object]  # the step's name, what is done, and of how much


def silent(step: str, done: int, total: int) -> None:
    """The Progress of work that nobody watches."""


class Folded(list[str]):
    """A block of a summary that the chat shows only the start of, until it is tapped."""


class ToForward(list[list[str]]):
    """A summary for a group's members, in their `language`. The archive gets the `caption`."""

    def __init__(self, blocks: list[list[str]], language: str, caption: str) -> None:
        super().__init__(blocks)
        self.language, self.caption = language, caption


class Watcher:
    """Whoever waits for a report. This one takes no notice."""

    def progress(self, step: str, done: int, total: int) -> None:
        pass

    def summary(self, blocks: list[list[str]], chart: Path | None) -> None:
        pass
