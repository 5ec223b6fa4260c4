"""What the chat asks of a worker process, and what it gets back.

The bot's own process imports this, so the heavy modules load only inside the jobs.
"""

import pickle
from dataclasses import dataclass
from pathlib import Path

from bot.envelopes import ReportRequest
from bot.markup import (
    MAX_TEXT,
    Line,
    Screen,
    compose,
    folded,
    progress_bar,
    telegram_length,
    without_tags,
)
from bot.reports.data.watcher import Folded, ToForward, Watcher
from bot.reports.export.zip import pack
from locales import get_translator


@dataclass(frozen=True)
class Opening:
    """What can be sent before the files are written."""

    summary: Screen
    chart: Path | None
    caption: str = ""  # for the archive


def build_archives(database: Path, request: ReportRequest, folder: Path) -> tuple[Path, ...]:
    """The report as a zip file, or as several if one would be too large. `folder` must exist."""
    from bot.reports.build import read_snapshot, write_snapshot

    news, files = JobNews(folder), folder / "report"
    snapshot = read_snapshot(database, request, news.progress)
    write_snapshot(snapshot, files, news)
    return pack(files, folder / f"{snapshot.archive_name}.zip")


def as_message(blocks: list[list[str]]) -> Screen:
    """A summary as one message. If it is too long, the last folded lines are left to the page."""
    translator = get_translator(blocks.language) if isinstance(blocks, ToForward) else None
    unfolded = (list[Line](block) for block in blocks if not isinstance(block, Folded))
    in_view = compose(*unfolded, translator=translator).html
    lines = [line for block in blocks if isinstance(block, Folded) for line in block]
    while lines:
        html = f"{in_view}\n{folded(compose(list[Line](lines)).html)}"
        if telegram_length(without_tags(html)) <= MAX_TEXT:
            return Screen(html)
        lines.pop()
    return Screen(in_view)


class JobNews(Watcher):
    """Files in a job's folder, through which the worker tells the chat how far it has come."""

    def __init__(self, folder: Path) -> None:
        self._progress, self._opening = folder / "progress.txt", folder / "opening.pickle"
        self._written = ""

    def progress(self, step: str, done: int, total: int) -> None:
        text = f"{step}\n{progress_bar(done, total)} {100 * done // total}%"
        if text != self._written:
            self._written = text
            self._progress.write_text(text, encoding="utf-8")

    def summary(self, blocks: list[list[str]], chart: Path | None) -> None:
        caption = blocks.caption if isinstance(blocks, ToForward) else ""
        opening = Opening(as_message(blocks), chart, caption)
        unfinished = self._opening.with_suffix(".partial")
        unfinished.write_bytes(pickle.dumps(opening))
        unfinished.replace(self._opening)

    def read_progress(self) -> list[str]:
        """No lines before the first step, or while the worker is in the middle of writing."""
        text = self._progress.read_text("utf-8", "ignore") if self._progress.exists() else ""
        return text.splitlines() if text.endswith("%") else []

    def read_opening(self) -> Opening | None:
        return pickle.loads(self._opening.read_bytes()) if self._opening.exists() else None
