"""How far the slow part of a report has come. A file carries that from the worker to the chat."""

from collections.abc import Callable
from pathlib import Path

Progress = Callable[[str, int, int], object]  # the step's name, what is done, and of how much

_NAME = "progress.txt"


def silent(step: str, done: int, total: int) -> None:
    """For work that nobody watches."""


class ProgressFile:
    def __init__(self, folder: Path) -> None:
        self._path = folder / _NAME
        self._written = ""

    def write(self, step: str, done: int, total: int) -> None:
        filled = 10 * done // total
        text = f"{step}\n{'█' * filled}{'░' * (10 - filled)} {100 * done // total}%"
        if text != self._written:
            self._written, draft = text, self._path.with_suffix(".new")
            draft.write_text(text, encoding="utf-8")
            draft.replace(self._path)

    def read(self) -> list[str]:
        return self._path.read_text(encoding="utf-8").splitlines() if self._path.exists() else []
