"""How the making of a report is followed. The bot's own process imports this."""

from collections.abc import Callable
from pathlib import Path

Progress = Callable[[str, int, int], object]  # the step's name, what is done, and of how much


def silent(step: str, done: int, total: int) -> None:
    """The Progress of work that nobody watches."""


class Folded(list[str]):
    """A block of a summary that the chat shows only the start of, until it is tapped."""


class Watcher:
    """Whoever waits for a report. This one takes no notice."""

    def progress(self, step: str, done: int, total: int) -> None:
        pass

    def summary(self, blocks: list[list[str]], chart: Path | None) -> None:
        pass
